"""Adding tablature to a movement's parts."""

from dataclasses import replace
from statistics import median

from cnconvert.analysis.fretting import choose_frets
from cnconvert.diagnostics import Log, Place
from cnconvert.losses import place_of
from cnconvert.model import ChordSymbol, ClefChange, ClefSign, InstrumentChange, Movement, Part, StaffLines
from cnconvert.model.walk import notes_of
from cnconvert.notations.fretboards import BASS_TUNING, GUITAR_TUNING
from cnconvert.notations.general_midi import STRUMMED, program_of
from cnconvert.transforms.copying import with_own_events
from cnconvert.transforms.written_pitch import has_pitches, melody_parts

_BASSES = frozenset({*range(32, 40), 43})  # programs


def with_tablature(movement: Movement, tuning: tuple[int, ...], log: Log) -> Movement:
    """For the parts that are for such an instrument, or else for the melody parts."""
    programs = _BASSES if max(tuning) < max(BASS_TUNING) + 12 else STRUMMED
    fretted = [
        index
        for index, part in enumerate(movement.parts)
        if program_of(part.instrument, part.name) in programs and has_pitches(part)
    ]
    parts = list(movement.parts)
    for index in fretted or melody_parts(movement, "--tab", log):
        part = parts[index] = _tuned(parts[index], tuning)
        for onset, problem in choose_frets(part):
            log.tally("unplayable", problem, place_of(movement, onset, part))
        if not fretted and _lies_an_octave_high(part):
            message = "the tablature lies high on the neck; --transpose -12 plays it an octave lower"
            log.note("high-tablature", message, Place(part=part.name))
    return replace(movement, parts=parts)


def _lies_an_octave_high(part: Part) -> bool:
    """As a fiddle tune does on a guitar."""
    pitches = [note.pitch for voice in part.voices for note in notes_of(voice) if not note.unpitched]
    return min(pitches) - 12 >= min(part.instrument.tuning) and median(pitches) > max(part.instrument.tuning) + 5


def _tuned(part: Part, tuning: tuple[int, ...]) -> Part:
    """A copy with a tablature staff. What was typed for another tuning goes."""
    part = with_own_events(part)
    tab_staves = {
        found.staff for found in part.directions if isinstance(found, ClefChange) and found.clef.sign is ClefSign.TAB
    }
    is_guitar = program_of(part.instrument, part.name) in STRUMMED or part.tab_twin or tab_staves
    is_retuned = (part.instrument.tuning or (GUITAR_TUNING if is_guitar else ())) != tuning
    part.tab_twin = part.tab_twin or not tab_staves
    part.instrument = replace(part.instrument, tuning=tuning, capo=0 if is_retuned else part.instrument.capo)
    if not is_retuned:
        return part
    for voice in part.voices:
        for note in notes_of(voice):
            note.string = note.fret = None
    directions = []
    for direction in part.directions:
        if isinstance(direction, InstrumentChange):
            direction = replace(direction, instrument=replace(direction.instrument, tuning=tuning, capo=0))
        elif isinstance(direction, ChordSymbol) and direction.diagram and len(direction.diagram.frets) != len(tuning):
            direction = replace(direction, diagram=None)
        if not (isinstance(direction, StaffLines) and direction.staff in tab_staves):
            directions.append(direction)
    return replace(part, directions=directions)
