"""Names for staves. A voice's name is its staff's, with a number if the staff has several."""

import re
from collections.abc import Iterator, Sequence
from itertools import count

from cnconvert.model import Part
from cnconvert.notations.general_midi import program_for_name
from cnconvert.notations.tnote import LEFT, RIGHT

_LONGEST = 12
_WORDS = re.compile(r"[^\W\d_]+|(?<![0-9])[0-9]{1,2}(?![0-9])")
_NUMERALS = (
    (1000, "M"),
    (500, "D"),
    (100, "C"),
    (50, "L"),
    (40, "XL"),
    (10, "X"),
    (9, "IX"),
    (5, "V"),
    (4, "IV"),
    (1, "I"),
)


def staff_names(parts: Sequence[Part]) -> list[list[str]]:
    """For each part, a name for each staff: `R` and `L` for a piano, `HarpR` and `HarpL`, `ViolinII`."""
    taken: set[str] = set()
    unused: dict[str, Iterator[int]] = {}
    found = []
    for part in parts:
        base = _base_name(part.name) or "Voice"
        is_piano = part.staves == 2 and program_for_name(part.name) in (None, 0)
        names = _names("" if is_piano and RIGHT not in taken else base, part.staves)
        while not taken.isdisjoint(names) or _is_a_hand(names, taken):
            names = _names(base + _roman(next(unused.setdefault(base, count(2)))), part.staves)
        taken.update(names)
        found.append(names)
    return found


def _is_a_hand(names: list[str], taken: set[str]) -> bool:
    """Whether a part of one staff would read back as a piano, or as one staff of another part."""
    prefix, last = names[0][:-1], names[0][-1]
    return len(names) == 1 and last in (RIGHT, LEFT) and (not prefix or not taken.isdisjoint(_names(prefix, 2)))


def _names(base: str, staves: int) -> list[str]:
    if staves == 1:
        return [base]
    return [base + RIGHT, base + LEFT, *(f"{base}Staff{_roman(staff)}" for staff in range(3, staves + 1))]


def _base_name(name: str) -> str:
    """Numbers become numerals, since names that differ only by a number share a staff."""
    words = _WORDS.findall(name)
    numeral = _roman(int(words.pop())) if len(words) > 1 and words[-1].isdecimal() else ""
    base = ""
    for word in words:
        if word.isalpha() and (not base or len(base + word) <= _LONGEST):
            base += word[0].upper() + word[1:_LONGEST]
    return base + numeral if base else ""


def _roman(number: int) -> str:
    numeral = ""
    for value, letters in _NUMERALS:
        times, number = divmod(number, value)
        numeral += letters * times
    return numeral
