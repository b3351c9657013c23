"""Transposing to a named key."""

from dataclasses import replace

from cnconvert.analysis.keys.centres import infer_centres, main_centre, signatures
from cnconvert.diagnostics import Log
from cnconvert.model import Centre, Mode, Movement
from cnconvert.model.pitch import pitch_class_of, spelling_name
from cnconvert.model.walk import part_events
from cnconvert.transforms.transpose import transpose

_MOST_SIGNS = 7
_TRITONE = 6


def with_stated_keys(movement: Movement) -> Movement:
    """The keys of the whole, written into its bars: a part or a few bars alone might suggest others."""
    found = zip(movement.bars, signatures(movement), infer_centres(movement), strict=True)
    return replace(movement, bars=[replace(bar, key=key, centre=centre) for bar, key, centre in found])


def to_key(movement: Movement, wanted: Centre, log: Log) -> Movement:
    """Moves the home key's tonic to that of `wanted` by the nearer interval. Fails if `wanted` names another mode."""
    if not any(not note.unpitched for part in movement.parts for event in part_events(part) for note in event.notes):
        return movement
    home = main_centre(movement) or _centre_of_signature(movement, log)
    mode = home.mode or Mode.MAJOR
    if wanted.mode not in (None, mode):
        tonic = spelling_name(wanted.tonic)
        log.fail("to-key", f"the music is in {_name(home)}, and --to-key keeps the mode; give just {tonic}")
    target = Centre(wanted.tonic, mode)
    if abs(target.key.fifths) > _MOST_SIGNS:
        target = Centre.on(target.pitch_class, mode)
        log.note("to-key", f"no signature has the sharps or flats of that key, so it is written as {_name(target)}")
    fifths = target.tonic - home.tonic
    up = pitch_class_of(fifths)
    semitones = up if up < _TRITONE or (up == _TRITONE and fifths > 0) else up - 12
    way = f"{'up' if semitones > 0 else 'down'} {abs(semitones)} semitone{'s' * (abs(semitones) > 1)}"
    log.note("to-key", f"from {_name(home)} to {_name(target)}, {way if semitones else 'at the same pitch'}")
    return transpose(with_stated_keys(movement), semitones, log, fifths)


def _centre_of_signature(movement: Movement, log: Log) -> Centre:
    key = signatures(movement)[0]
    centre = Centre(key.fifths + (key.mode or Mode.MAJOR).fifths, key.mode)
    log.tally("to-key", f"the notes show no clear key, so they are taken to be in {_name(centre)}")
    return centre


def _name(centre: Centre) -> str:
    return f"{spelling_name(centre.tonic)} {(centre.mode or Mode.MAJOR).value}"
