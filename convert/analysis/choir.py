"""The lines that share a staff, and which of them are the soprano, alto, tenor and bass."""

import re
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple

from cnconvert.model import Movement, Part
from cnconvert.notations.general_midi import CHOIR_PROGRAMS, program_for_name, program_of

SATB = ("soprano", "alto", "tenor", "bass")

# In English, Italian, German, French and Latin, with no accents.
_NAMES = {
    "soprano": "s sop sopr soprano sopranos soprani sopran dessus cantus superius discantus treble trebles",
    "alto": "a alt alto altos alti altus contralto contralti",
    "tenor": "t ten tenor tenors tenore tenori",
    "bass": "b bas bass basses basso bassi basse bassus",
    "soprano alto": "sa women ladies frauen femmes",
    "tenor bass": "tb men manner hommes",
    "soprano alto tenor bass": "satb",
}
_VOICE_TYPES = {name: types.split() for types, names in _NAMES.items() for name in names.split()}
_FILLERS = frozenset({"and", "und", "et", "e", "i", "ii", "iii", "solo", "voice", "voices", "choir", "chorus", "coro"})
_LEAST_SHARE = 0.25  # of a staff's notes, that a second voice or two-note chords must reach to be a line


class StaffLine(NamedTuple):
    """One of the lines of a staff: a voice, or the upper or lower notes of its chords."""

    part: int  # an index
    staff: int
    place: int  # from 0 at the top
    lines: int  # how many share the staff


def voice_types_in(name: str) -> list[str]:
    """Those of `SATB` that a name consists of: two for "Sopran/Alt", and none for "Alto Sax"."""
    words = re.findall(r"[^\W\d_]+", unicodedata.normalize("NFKD", name).replace("\u0308", "").casefold())
    words = [word for word in words if word not in _FILLERS]
    if not all(word in _VOICE_TYPES for word in words):
        return []
    return [voice_type for word in words for voice_type in _VOICE_TYPES[word]]


def staff_voices(part: Part, staff: int) -> list[int]:
    """The indexes of the staff's voices that have notes."""
    return [
        index
        for index, voice in enumerate(part.voices)
        if voice.staff == staff and any(event.notes for event in voice.events)
    ]


def is_written_in_chords(part: Part, staff: int) -> bool:
    """Whether two lines share the stems of the staff's first voice."""
    voices = staff_voices(part, staff)
    sizes = [len(event.notes) for event in part.voices[voices[0]].events if event.notes] if voices else []
    return sum(size > 1 for size in sizes) > _LEAST_SHARE * len(sizes)


def part_lines(movement: Movement, index: int) -> list[StaffLine]:
    """Every line of a part, from the top."""
    part, lines = movement.parts[index], []
    for staff in range(part.staves):
        count = max(len(staff_voices(part, staff)), 2 * is_written_in_chords(part, staff))
        lines += [StaffLine(index, staff, place, count) for place in range(count)]
    return lines


def choir_lines(movement: Movement) -> list[tuple[str, StaffLine]]:
    """Lines with their voice types: by the names of parts and voices, or else by place in a four-voice setting."""
    named = [pair for index in range(len(movement.parts)) for pair in _named_lines(movement, index)]
    return named or _placed_lines(movement)


def has_words(part: Part) -> bool:
    return any(event.lyrics for voice in part.voices for event in voice.events)


def is_sung(part: Part) -> bool:
    return program_of(part.instrument, part.name) in CHOIR_PROGRAMS or has_words(part)


def _named_lines(movement: Movement, index: int) -> Iterator[tuple[str, StaffLine]]:
    part = movement.parts[index]
    types = voice_types_in(part.name)
    # A band's "Bass" and a French orchestra's "Alto" are instruments.
    if len(types) == 1 and part.instrument.program and not is_sung(part):
        return
    if types and len(types) % part.staves == 0:
        count = len(types) // part.staves
        if count > max(2, len(staff_voices(part, 0))):
            return  # chords of four notes do not say who sings a doubled one
        for number, voice_type in enumerate(types):
            yield voice_type, StaffLine(index, number // count, number % count, count)
        return
    for staff in range(part.staves):
        voices = staff_voices(part, staff)
        for place, voice in enumerate(voices):
            for voice_type in voice_types_in(part.voices[voice].name)[:1]:
                yield voice_type, StaffLine(index, staff, place, len(voices))


def _placed_lines(movement: Movement) -> list[tuple[str, StaffLine]]:
    """A hymn's words stand under one staff only, so a part with no name may be sung too."""
    indexes = [index for index, part in enumerate(movement.parts) if is_sung(part) or not _names_instrument(part)]
    lines: list[StaffLine] = []
    for index in indexes or range(len(movement.parts)):
        part = movement.parts[index]
        for staff in range(part.staves):
            count = _main_lines(part, staff)
            lines += [StaffLine(index, staff, place, count) for place in range(count)]
    if len(lines) == len(SATB) + 1 and lines[0].lines == 1 < lines[1].lines:
        del lines[0]  # a melody or descant over the setting
    return list(zip(SATB, lines, strict=True)) if len(lines) == len(SATB) else []


def _names_instrument(part: Part) -> bool:
    return program_for_name(part.name) not in (None, *CHOIR_PROGRAMS)


def _main_lines(part: Part, staff: int) -> int:
    """How many lines the staff has, not counting a few divided notes."""
    counts = [
        sum(not note.unpitched for event in part.voices[voice].events for note in event.notes[:1])
        for voice in staff_voices(part, staff)
    ]
    if not any(counts):
        return 0
    return max(sum(count > _LEAST_SHARE * max(counts) for count in counts), 2 * is_written_in_chords(part, staff))
