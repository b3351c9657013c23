"""Chord symbols as players write them on a lead sheet."""

import re

from cnconvert.harmony.chord_symbols import usual_suffix
from cnconvert.model import ChordKind, ChordSymbol, Degree, DegreeChange

_SHORTER = {
    "sus4add7": "7sus4",
    "sus2add7": "7sus2",
    "sus4add7add9": "9sus4",
    "sus4add7add9add13": "13sus4",
    "6add9": "69",
    "m6add9": "m69",
    "mMaj7": "mmaj7",
    "aug7": "7#5",
}


def lead_sheet_suffix(symbol: ChordSymbol) -> str:
    """What follows the root, in ASCII: `m7`, `7b9`, `7sus4`, `add9`."""
    if symbol.kind is ChordKind.OTHER and symbol.text:
        return symbol.text
    suffix = "" if symbol.kind is ChordKind.OTHER else usual_suffix(symbol.kind)
    suffix = _SHORTER.get(suffix, suffix)
    for degree in sorted(symbol.degrees, key=lambda degree: (degree.change is DegreeChange.OMIT, degree.number)):
        name = _degree_name(degree, has_seventh=bool(re.search("7|9|11|13", suffix)))
        # Straight after the root, a sharp or flat would be read as the root's.
        suffix += f"({name})" if not suffix and name[0] in "#b" else name
    start = max((long for long in _SHORTER if suffix.startswith(long)), key=len, default="")
    return _SHORTER.get(start, "") + suffix.removeprefix(start)


def _degree_name(degree: Degree, has_seventh: bool) -> str:
    name = "#" * degree.alter + "b" * -degree.alter + str(degree.number)
    if degree.change is DegreeChange.OMIT:
        return f"(no{degree.number})"
    if degree.number == 7 and degree.change is DegreeChange.ADD and degree.alter > 0:
        return "(maj7)"
    return name if degree.alter and (has_seventh or degree.change is DegreeChange.ALTER) else f"add{name}"


def with_accidental_signs(suffix: str) -> str:
    """`7b9` becomes `7♭9`."""
    return re.sub(r"[#b](?=[#b]*\d)", lambda sign: "♯" if sign[0] == "#" else "♭", suffix)
