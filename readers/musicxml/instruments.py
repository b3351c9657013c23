"""A part's instruments: their sounds, which of them are drums, and where the player changes from one to another."""

from dataclasses import replace
from itertools import groupby
from operator import itemgetter

from cnconvert.model import Control, ControlKind, Instrument, InstrumentChange
from cnconvert.notations.general_midi import DRUM_CHANNEL, program_for_name
from cnconvert.notations.musicxml import CENTRE_PAN, USUAL_VOLUME, pan_from_degrees, volume_from_percent
from cnconvert.readers.musicxml.drafts import PartDraft, Patch
from cnconvert.readers.musicxml.values import Element, fields, number, tidy, within

KIT_PROGRAMS = (None, 0, 8, 16, 24, 25, 32, 40, 48, 56)  # General MIDI 2's
_VOLUME, _PAN = 7, 10  # controllers
_COUNTED = (  # from 1 in the file: the field, its tag and its highest value
    ("channel", "midi-channel", 16),
    ("bank", "midi-bank", 16_384),
    ("program", "midi-program", 128),
    ("key", "midi-unpitched", 128),
)
_DRUM_BANKS = (120 * 128, 127 * 128)  # General MIDI 2's and XG's
_USUAL_BANKS = (0, 121 * 128, *_DRUM_BANKS)
_DRUM_FAMILIES = ("drum.", "metal.", "wood.", "rattle.")
_TUNED_DRUMS = {"drum.timpani": 47, "metal.steel-drums": 114}
# For standard sounds whose words mislead, or name nothing that General MIDI has. The first that matches counts.
_PROGRAMS_OF_SOUNDS = _TUNED_DRUMS | {"pluck.bass.acoustic": 32, "pluck.bass.fretless": 35, "pluck.bass": 33}
_PROGRAMS_OF_FAMILIES = {"pluck.": 24, "wind.flutes.": 73, "wind.": 71, "pitched-percussion.": 12}


def read_patches(entry: Element) -> dict[str, Patch]:
    patches: dict[str, Patch] = {}
    for element in entry.iter("score-instrument", "midi-instrument"):
        _update(patches.setdefault(element.get("id", ""), Patch()), element)
    return patches


def _update(patch: Patch, element: Element) -> None:
    found = fields(element)
    patch.name = found.get("instrument-name", patch.name)
    patch.sound = found.get("instrument-sound", patch.sound)
    for name, tag, most in _COUNTED:
        if counted := within(found.get(tag), 1, most):
            setattr(patch, name, counted - 1)
    if (volume := number(found.get("volume"))) is not None:
        patch.volume = volume_from_percent(float(volume))
    if (pan := number(found.get("pan"))) is not None:
        patch.pan = pan_from_degrees(float(pan))


def is_kit(patch: Patch) -> bool:
    """Whether its sounds are a drum kit's. Some programs give channel 10 to whatever part is the tenth."""
    if patch.bank in _DRUM_BANKS or (patch.key is not None and not plays_keys(patch)):
        return True
    if patch.channel == DRUM_CHANNEL:
        return patch.program in KIT_PROGRAMS
    is_drum = patch.sound.startswith(_DRUM_FAMILIES) and not patch.sound.startswith(tuple(_TUNED_DRUMS))
    return is_drum and not patch.program


def plays_keys(patch: Patch) -> bool:
    """Whether its unpitched notes would be keys of a melodic program."""
    return (
        patch.channel not in (None, DRUM_CHANNEL)
        and patch.program not in KIT_PROGRAMS[:-1]
        and patch.bank not in _DRUM_BANKS
    )


def first_instrument(patches: dict[str, Patch], part_name: str) -> tuple[str, Instrument]:
    """The id and the sound of the first that is no drum, with the kit of those that are."""
    kits = [patch for patch in patches.values() if is_kit(patch)]
    identity = next((identity for identity, patch in patches.items() if not is_kit(patch)), None)
    if identity is not None:
        instrument = _instrument(patches[identity], part_name)
    elif kits:
        whole = next((patch for patch in kits if patch.key is None), replace(kits[0], name=""))
        instrument = _instrument(replace(whole, program=None, sound="", bank=None, key=None), part_name)
    else:
        instrument = Instrument()
    instrument.kit = next((patch.program for patch in kits if patch.program), None)
    instrument.unpitched_on_program = any(patch.key is not None and not is_kit(patch) for patch in patches.values())
    return identity or "", instrument


def _instrument(patch: Patch, part_name: str) -> Instrument:
    is_struck = patch.key is not None
    return Instrument(
        name="" if patch.name == part_name else patch.name,
        program=program_of(patch),
        channel=patch.channel if is_struck else None,
        bank=None if patch.bank in _USUAL_BANKS else patch.bank,
        unpitched_on_program=is_struck,
        volume=None if patch.volume == USUAL_VOLUME else patch.volume,
        pan=None if patch.pan == CENTRE_PAN else patch.pan,
    )


def program_of(patch: Patch) -> int | None:
    if patch.program is not None or not patch.sound:
        return patch.program
    sound = patch.sound[:100]
    stated = (program for start, program in _PROGRAMS_OF_SOUNDS.items() if sound.startswith(start))
    family = (program for start, program in _PROGRAMS_OF_FAMILIES.items() if sound.startswith(start))
    # "wind.reed.saxophone.alto" is an alto saxophone.
    named = program_for_name(" ".join(word for word in reversed(sound.split(".")) if word != "flutes"))
    return next(stated, next(family, None) if named is None else named)


def note_instrument(draft: PartDraft, identity: str, tick: int) -> None:
    if len(draft.patches) > 1 and identity in draft.patches and not is_kit(draft.patches[identity]):
        draft.playing = identity
        draft.instruments.append((tick, identity, False))


def read_instrument_change(draft: PartDraft, element: Element, tick: int) -> None:
    """An <instrument-change> or a <midi-instrument> in a <sound>."""
    inner = element.find("score-instrument")  # as MuseScore 4 writes it
    element = element if inner is None else inner
    identity = element.get("id") or draft.playing
    before = draft.patches.get(identity) or Patch()
    patch = replace(before)
    _update(patch, element)
    if element.tag == "midi-instrument" and (identity == draft.playing or is_kit(patch)) and patch.bank == before.bank:
        draft.part.directions += _controls(element, patch, tick)
        return
    if patch.sound != before.sound and element.tag == "instrument-change":
        patch.program = None
    if is_kit(patch):
        draft.skip("changes to another drum sound")
        return
    draft.playing = identity
    # Under an id of its own, since the notes before it keep the old sound.
    changed = identity if patch == before else f"{identity} at {tick}"
    draft.patches[changed] = patch
    draft.instruments.append((tick, changed, True))


def _controls(element: Element, patch: Patch, tick: int) -> list[Control]:
    said = {child.tag for child in element if tidy(child.text)}
    wanted = (
        ("midi-program", ControlKind.PROGRAM, 0, None if is_kit(patch) else patch.program),
        ("volume", ControlKind.CONTROLLER, _VOLUME, patch.volume),
        ("pan", ControlKind.CONTROLLER, _PAN, patch.pan),
    )
    return [
        Control(tick, 0, tick, kind, own, value)
        for tag, kind, own, value in wanted
        if tag in said and value is not None
    ]


def pan_control(degrees: float, tick: int) -> Control:
    return Control(tick, 0, tick, ControlKind.CONTROLLER, _PAN, pan_from_degrees(degrees))


def settle_instruments(draft: PartDraft) -> None:
    """Where notes name another instrument with the same sound, as two flutes on a staff do, nothing changes."""
    part = draft.part
    current = part.instrument
    changed_to: dict[str, str] = {}
    for tick, group in groupby(sorted(draft.instruments, key=itemgetter(0)), itemgetter(0)):
        uses = list(group)
        stated = [identity for _, identity, by_sound in uses if by_sound]
        changed_to.update((identity.partition(" at ")[0], identity) for identity in stated)
        named = stated[-1:] or list(dict.fromkeys(changed_to.get(identity, identity) for _, identity, _ in uses))
        wanted = [_with_strings(_instrument(draft.patches[identity], part.name), current) for identity in named]
        if len({(each.program, each.bank) for each in wanted}) > 1:
            message = "different instruments that play together in one part are not told apart"
            draft.grid.reporter.warn("musicxml-skipped", message, draft.builder.place(tick))
        elif wanted[0] != current and (
            stated or (wanted[0].program, wanted[0].bank) != (current.program, current.bank)
        ):
            current = wanted[0]
            if tick:
                part.directions.append(InstrumentChange(tick, 0, current))
            else:
                part.instrument = current


def _with_strings(instrument: Instrument, before: Instrument) -> Instrument:
    return replace(
        instrument,
        tuning=before.tuning,
        capo=before.capo,
        kit=before.kit,
        unpitched_on_program=before.unpitched_on_program,
    )
