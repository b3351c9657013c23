"""Labels for a movement's voices, as a musician would choose them."""

import re
import unicodedata
from collections import Counter
from dataclasses import replace
from itertools import count

from cnconvert.analysis.choir import SATB, choir_lines, is_sung, voice_types_in
from cnconvert.model import Movement, Part
from cnconvert.notations.general_midi import KEYBOARDS, STRUMMED, program_for_name
from cnconvert.writers.counternote.rows import Row, Section

_LABEL = re.compile(r"[A-Za-z][A-Za-z0-9_]{0,19}")
_HANDS = ("r", "l", "ped")
_GUITAR, _VOICE, _DRUMS, _COMP = "g", "v", "d", "c"
_PROGRAMS = {
    "p": range(6),
    "hpd": (6,),
    "org": range(16, 21),
    "acc": (21, 23),
    _GUITAR: range(24, 32),
    "b": range(32, 40),
    "vln": (40, 110),
    "vla": (41,),
    "vc": (42,),
    "cb": (43,),
    "hp": (46,),
    "timp": (47,),
    "str": (44, 45, *range(48, 52)),
    _VOICE: range(52, 55),
    "tpt": (56, 59),
    "tbn": (57,),
    "tba": (58,),
    "hn": (60,),
    "sax": range(64, 68),
    "ob": (68,),
    "eh": (69,),
    "bsn": (70,),
    "cl": (71,),
    "picc": (72,),
    "fl": (73,),
    "rec": (74,),
}
_INSTRUMENTS = {program: stem for stem, programs in _PROGRAMS.items() for program in programs}


def label_rows(sections: list[Section], movement: Movement) -> None:
    """Gives every row a label. A voice that still has one of its own keeps it."""
    taken: set[str] = set()
    for row in (row for section in sections for row in section.rows):
        if _LABEL.fullmatch(row.voice.label) and row.voice.label not in taken:
            row.label = row.voice.label
            taken.add(row.label)
    if not taken:
        _label_choir(sections, movement, taken)
    waiting = [section for section in sections if not all(row.label for row in section.rows)]
    has_one_keyboard = sum(_has_hands(section) for section in waiting) == 1
    for section, stem in zip(waiting, _stems(waiting), strict=True):
        has_hands = _has_hands(section)
        hands = [hand if has_one_keyboard else stem + hand for hand in _HANDS] if has_hands else [stem]
        above: Row | None = None
        for row in section.rows:
            if row.label:
                above = row
            elif above and above.voice.staff == row.voice.staff:
                row.label = _numbered(above.label, taken)
            else:
                row.label = _numbered(hands[min(row.voice.staff, len(hands) - 1)], taken)
    for section in sections:
        if section.comp:
            section.comp.label = _numbered(_COMP if _COMP not in taken else "ch", taken)


def _label_choir(sections: list[Section], movement: Movement, taken: set[str]) -> None:
    """`s a t b`, or `sa` and `tb` where two lines share their stems."""
    parts = [section.part for section in sections]
    names = [part.name for part in parts] + [voice.name for part in parts for voice in part.voices]
    is_named = any(map(voice_types_in, filter(None, names)))
    is_one_singer = len(parts) > 1 and sum(part.staves == 1 for part in parts) == 1
    if not is_named and (is_one_singer or not any(map(is_sung, parts))):
        return
    initials: dict[Row, str] = {}
    for voice_type, line in choir_lines(replace(movement, parts=parts)):
        rows = [row for row in sections[line.part].rows if row.voice.staff == line.staff and row.notes]
        if len(rows) > line.lines:  # the others hold a few divided notes
            fullest = sorted(rows, key=lambda row: len(row.notes))[-line.lines :]
            rows = [row for row in rows if row in fullest]
        if rows:
            row = rows[min(line.place, len(rows) - 1)]
            initials[row] = initials.get(row, "") + voice_type[0]
    if not is_named and len(initials) == len(SATB):
        by_range = sorted(initials, key=lambda row: -sum(note.pitch for note in row.notes) / len(row.notes))
        initials = {row: voice_type[0] for row, voice_type in zip(by_range, SATB, strict=True)}
    for row, label in zip(initials, _told_apart(list(initials.values())), strict=True):
        row.label = _numbered(label, taken)


def _program(part: Part) -> int | None:
    """A name says more than a program, which is often only a stand-in for playback."""
    named = (program_for_name(part.name), program_for_name(part.instrument.name), part.instrument.program)
    return next((program for program in named if program is not None), None)


def _has_hands(section: Section) -> bool:
    part = section.part
    return part.staves > 1 and not part.instrument.tuning and _program(part) in (None, *KEYBOARDS)


def _stems(sections: list[Section]) -> list[str]:
    stems = [_usual_stem(section) for section in sections]
    names = [section.part.name for section in sections]
    # Several singers, or drums, go by their names.
    for shared in (_VOICE, _DRUMS):
        if len({name for name, stem in zip(names, stems, strict=True) if stem == shared}) > 1:
            stems = ["" if stem == shared else stem for stem in stems]
    for index, name in enumerate(names):
        stems[index] = stems[index] or _initials(name, {*stems, *_HANDS, _COMP})
    return _told_apart(stems) if any(names) else stems


def _usual_stem(section: Section) -> str:
    """Empty for a part that only its own name describes."""
    part = section.part
    notes = [note for row in section.rows for note in row.notes[:1]]
    if notes and all(note.unpitched for note in notes):
        return _DRUMS
    program = program_for_name(part.name)
    # A singer's part is often named after the wind instrument that plays it back.
    if program not in (*KEYBOARDS, *STRUMMED) and any(row.is_sung for row in section.rows):
        return _VOICE
    if program is None and (part.instrument.program or part.instrument.name):
        program = _program(part)
        program = program if part.staves > 1 or program else None  # a piano plays whatever has no sound of its own
    if program in _INSTRUMENTS:
        return _INSTRUMENTS[program]
    if part.instrument.tuning and not part.name:
        return _GUITAR
    return "" if part.name else _VOICE


def _initials(name: str, taken: set[str]) -> str:
    letters = unicodedata.normalize("NFKD", name).lower().encode("ascii", "ignore").decode()
    first, *others = re.findall("[a-z]+", letters) or [_VOICE]
    choices: list[str] = [first[0], *(first[0] + word[0] for word in others[:1]), first[:3]]
    return next((choice for choice in choices if choice not in taken), choices[-1])


def _told_apart(stems: list[str]) -> list[str]:
    """Numbers those that are alike: `vln1`, `vln2`."""
    counts = Counter(stems)
    numbers = {stem: count(1) for stem in counts}
    return [f"{stem}{next(numbers[stem])}" if counts[stem] > 1 else stem for stem in stems]


def _numbered(stem: str, taken: set[str]) -> str:
    """The first of `r`, `r2`, `r3` that is free, which it then takes. After a digit, letters count instead."""
    marks = (chr(ord("b") + index) if stem[-1].isdigit() and index < 25 else str(index + 2) for index in count())
    label = stem if stem not in taken else next(stem + mark for mark in marks if stem + mark not in taken)
    taken.add(label)
    return label
