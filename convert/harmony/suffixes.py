"""What a chord's suffix means, as people type it into notation programs: `MA7`, `-^9`, `13sus`, `7(9,13)`, `7alt`."""

import re
from dataclasses import replace

from cnconvert.harmony.chord_symbols import chord_from_intervals, chord_intervals
from cnconvert.model import ChordKind, ChordSymbol, Degree, DegreeChange

_MAJOR = r"(?i:major|maj|ma(?!dd))|M(?![iI])|[Δ△^tj](?![a-z])"
_SUFFIX = re.compile(
    r"(?:(?P<minor>(?i:minor|min|mi)|m(?!a(?!dd))|[-=−])|(?P<diminished>(?i:dim)|[°º]|o(?!mit))|(?P<half>[øØ0])"
    rf"|(?P<augmented>(?i:aug)|\+)|dom)?(?:\(?(?P<major>{_MAJOR}))?(?P<top>6/?9|6|7|9|11|13)?(?P<changes>.*)"
)
_LIKELY_SUFFIX = re.compile(r"\(?(?:m|mi|min|ma|maj|M|mM|dim|aug|sus|add|[-+°øΔ△^#b])*\(?(?:[245679]|1[13])\S{0,12}")
_CHANGE = re.compile(r"(add|no|omit|)([#♯+b♭-]?)(1[13]|[1-79])")
_SUSPENSION = re.compile(r"sus([24]?)")
_PUNCTUATION = re.compile(r"[\s(),./]")
_SHORT_FORMS = {"alt": "b5add#5b9add#9", "lyd": "#11"}
_SEMITONES = {1: 0, 2: 2, 3: 4, 4: 5, 5: 7, 6: 9, 7: 10, 9: 14, 11: 17, 13: 21}  # by degree, in a dominant chord
_ALTERS = dict.fromkeys("#♯+", 1) | dict.fromkeys("b♭-", -1)


def with_suffix_understood(symbol: ChordSymbol) -> ChordSymbol:
    """Gives a chord of no known kind the kind and degrees that its text stands for, if it stands for any."""
    found = _SUFFIX.fullmatch(symbol.text) if symbol.kind is ChordKind.OTHER and symbol.text else None
    if not found:
        return symbol
    typed = _PUNCTUATION.sub("", found["changes"]).lower()
    changes = _SUSPENSION.sub("", typed, count=1)
    for short, full in _SHORT_FORMS.items():
        changes = changes.replace(short, full)
    if _CHANGE.sub("", changes):
        return symbol
    tones = _stacked_thirds(found)
    if suspension := _SUSPENSION.search(typed):
        kind = ChordKind.SUSPENDED_SECOND if suspension[1] == "2" else ChordKind.SUSPENDED_FOURTH
        degrees = tuple(Degree(number, step - _SEMITONES[number]) for number, step in tones.items() if number > 5)
    elif found["half"] and 9 not in tones:
        kind, degrees = ChordKind.HALF_DIMINISHED, ()
    else:
        kind, degrees = chord_from_intervals(tones.values())
    chord = replace(symbol, kind=kind, degrees=degrees, text=None)
    for word, sign, number in _CHANGE.findall(changes):
        chord = _changed(chord, word, _ALTERS.get(sign, 0), int(number))
    if (chord.kind, chord.degrees) == (ChordKind.MINOR_SEVENTH, (Degree(5, -1, DegreeChange.ALTER),)):
        chord.kind, chord.degrees = ChordKind.HALF_DIMINISHED, ()
    if "alt" in typed:  # it leaves the choice of notes to the player, so it is printed as it was typed
        chord.text = symbol.text
    return chord


def is_surely_a_chord(chord: ChordSymbol) -> bool:
    """A suffix that is not known must start like one: "C7alt" is a chord, and "Coda" and "Bar2" are none."""
    return chord.text is None or bool(_LIKELY_SUFFIX.fullmatch(chord.text))


def _stacked_thirds(found: re.Match[str]) -> dict[int, int]:
    """Returns the semitones above the root, by degree."""
    is_diminished = found["diminished"] or found["half"]
    tones = {3: 3 if found["minor"] or is_diminished else 4, 5: 6 if is_diminished else 8 if found["augmented"] else 7}
    # "maj" alone is a triad, and after another quality it is the seventh.
    top = found["top"] or ("7" if found["half"] or (found["major"] and found.start("major")) else "")
    if top.startswith("6"):
        return tones | {number: _SEMITONES[number] for number in (6, 9) if str(number) in top}
    tones |= {number: _SEMITONES[number] for number in (7, 9, 11, 13) if number <= int(top or 0)}
    if 7 in tones and (found["major"] or found["diminished"]):
        tones[7] = 11 if found["major"] else 9
    return tones


def _changed(chord: ChordSymbol, word: str, alter: int, number: int) -> ChordSymbol:
    others = chord.degrees if word == "add" else tuple(own for own in chord.degrees if own != Degree(number))
    if word in ("no", "omit"):
        degree = Degree(number, 0, DegreeChange.OMIT)
    elif not word and alter and _SEMITONES[number] in chord_intervals(replace(chord, degrees=others)):
        degree = Degree(number, alter, DegreeChange.ALTER)
    else:
        degree = Degree(number, alter)
    return replace(chord, degrees=(*others, degree))
