"""The General MIDI keys of unpitched notes."""

import re
from dataclasses import replace
from functools import lru_cache

from cnconvert.model import ClefSign, Note, Notehead
from cnconvert.model.pitch import alter_of, octave_of, step_of
from cnconvert.notations.general_midi import DRUM_CHANNEL, DRUMS, drum, drum_at, program_for_name
from cnconvert.readers.musicxml.drafts import PartDraft, Patch
from cnconvert.readers.musicxml.heads import HEADS
from cnconvert.readers.musicxml.instruments import is_kit, plays_keys, program_of
from cnconvert.readers.musicxml.pitches import LETTERS, STEPS, natural_pitch
from cnconvert.readers.musicxml.values import Element, fields, tidy, within

_STRUCK_PROGRAMS = (47, *range(112, 128))  # timpani, and General MIDI's percussive sounds and effects
_MIDDLE_C = 60
_DRUM_STAFF = range(28, 43)  # the positions from C4 to C6
# Our writer ends an instrument's id so when its name, not its key, is what identifies the sound.
_NAMED = "-named"
# What scores call the drums, in English, Italian, German and French. The first that matches counts.
_EVERYDAY_NAMES = {
    37: "side ?stick|cross ?stick|rim",
    36: "bass drum|kick|gran ?cassa|gro(ss|ß)e trommel|grosse caisse",
    54: "tambourine?|tamburino?|tamburello|tambour de basque",
    38: "snare|side drum|tamburo|kleine trommel|caisse claire",
    46: "open hi.?hat|hi.?hat open",
    44: "pedal hi.?hat|hi.?hat (pedal|foot)",
    42: "hi.?hat",
    51: "ride",
    52: "china|gong|tam.?tam",
    55: "splash",
    49: "crash|cymbale?|piatti|becken",
    81: "triangle|triangolo|triangel",
    56: "cow ?bell",
    76: "wood ?block|temple block",
    75: "clave|castanet",
    70: "maraca|shaker",
    39: "clap",
    60: "bongo",
    63: "conga",
    67: "agogo",
    74: "g[uü]iro",
    43: "floor tom",
}


def unpitched_note(draft: PartDraft, element: Element, details: list[Element], staff: int) -> Note:
    """Its key is the instrument's own, else that of its name, else that of the note's place on a drum staff."""
    found = fields(element)
    step, octave = found.get("display-step", ""), within(found.get("display-octave"), 0, 9)
    position = 7 * octave + LETTERS.index(step) if step in STEPS and octave is not None else None
    identity, patch = _patch_of(draft, details)
    head = _head(details)
    key = patch.key
    if key is None and not is_kit(patch) and patch.program in _STRUCK_PROGRAMS and plays_keys(patch):
        key = natural_pitch(step, octave or 0) if position else _MIDDLE_C
        draft.part.instrument.unpitched_on_program = True
    elif key is None and _is_only_rhythm(draft, patch, head, staff):
        draft.guess("musicxml-drum", "an unpitched note of a pitched instrument is printed, but not played")
        return Note(_key_placed(position, head), unpitched=True, silent=True, position=position)
    elif key is None:
        key = _guessed_key(draft, patch, position, head)
    return _drum_note(key, position, patch.name if identity.endswith(_NAMED) else "")


def drum_for_pitch(draft: PartDraft, pitch: int, spelling: int, details: list[Element], staff: int) -> Note:
    """For a <pitch> in a drum part: a place if it lies on a percussion staff, and otherwise a General MIDI key."""
    _, patch = _patch_of(draft, details)
    position = 7 * octave_of(pitch, spelling) + LETTERS.index(step_of(spelling))
    is_placed = draft.clefs.get(staff) is ClefSign.PERCUSSION and position in _DRUM_STAFF and not alter_of(spelling)
    if patch.key is not None:
        return _drum_note(patch.key, position if is_placed else None)
    if is_placed:
        return _drum_note(_guessed_key(draft, patch, position, _head(details)), position)
    return _drum_note(min(pitch, 127), None)


def further_drums(draft: PartDraft, note: Note, details: list[Element]) -> list[Note]:
    """One note may name several instruments, which all play it."""
    identities = [child.get("id", "") for child in details if child.tag == "instrument"]
    patches = [draft.patches[identity] for identity in identities[1:] if identity in draft.patches]
    keys = {_guessed_key(draft, patch, None, None) if patch.key is None else patch.key for patch in patches}
    return [replace(note, pitch=key, name="", position=None) for key in sorted(keys - {note.pitch})]


def has_drums_as_pitches(draft: PartDraft, staff: int) -> bool:
    patch = draft.patches.get(draft.playing) or next(iter(draft.patches.values()), Patch())
    if draft.clefs.get(staff) is ClefSign.PERCUSSION:
        return is_kit(patch) or not program_of(patch)
    is_named = any(
        program_for_name(name) is not None and not _key_named(name) for name in (patch.name, draft.part.name)
    )
    return is_kit(patch) and patch.key is None and patch.channel == DRUM_CHANNEL and not is_named


def _patch_of(draft: PartDraft, details: list[Element]) -> tuple[str, Patch]:
    identity = next((child.get("id", "") for child in details if child.tag == "instrument"), "")
    if identity not in draft.patches:
        identity = next(iter(draft.patches)) if len(draft.patches) == 1 else draft.playing
    return identity, draft.patches.get(identity) or Patch()


def _head(details: list[Element]) -> Notehead | None:
    head = next((HEADS.get(tidy(child.text)) for child in details if child.tag == "notehead"), None)
    return None if head is Notehead.NORMAL else head


def _is_only_rhythm(draft: PartDraft, patch: Patch, head: Notehead | None, staff: int) -> bool:
    """As a guitar's slashes are, and a singer's spoken notes."""
    if is_kit(patch) or _key_named(patch.name) or _key_named(draft.part.name):
        return False
    names = (patch.name, draft.part.name)
    is_melodic = bool(program_of(patch)) or any(program_for_name(name) is not None for name in names)
    if draft.clefs.get(staff) is ClefSign.PERCUSSION:
        return is_melodic and head is Notehead.SLASH
    return is_melodic or (head is Notehead.SLASH and staff in draft.clefs)


def _guessed_key(draft: PartDraft, patch: Patch, position: int | None, head: Notehead | None) -> int:
    draft.guess("musicxml-drum", "an unpitched note names no MIDI key; its drum is guessed")
    names = (patch.name, patch.sound.replace("-", " ").partition(".")[2], draft.part.name)
    return next(filter(None, map(_key_named, names)), None) or _key_placed(position, head)


def _drum_note(key: int, position: int | None, name: str = "") -> Note:
    usual = drum(key)
    is_usual = position == 7 * usual.octave + LETTERS.index(usual.step)
    return Note(key, unpitched=True, name=name, position=None if is_usual else position)


def _key_placed(position: int | None, head: Notehead | None) -> int:
    octave, letter = divmod(position or 0, 7)
    return drum_at(LETTERS[letter], octave, head)


@lru_cache(maxsize=256)
def _key_named(name: str) -> int | None:
    name = name[:100].lower()
    exact = (key for key, sound in DRUMS.items() if sound.name.lower() == name)
    usual = (key for key, pattern in _EVERYDAY_NAMES.items() if re.search(rf"\b({pattern})s?\b", name))
    return next(exact, None) or next(usual, None)
