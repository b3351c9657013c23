"""Chord symbols as intervals and as text."""

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache

from cnconvert.model import ChordKind, ChordSymbol, Degree, DegreeChange, Key, Mode, Numeral
from cnconvert.model.pitch import spelling_name, spelling_of

# Each kind's suffix, and its degrees against the major scale.
_KINDS = {
    ChordKind.MAJOR: ("", "1 3 5"),
    ChordKind.MINOR: ("m", "1 b3 5"),
    ChordKind.DOMINANT: ("7", "1 3 5 b7"),
    ChordKind.MAJOR_SEVENTH: ("maj7", "1 3 5 7"),
    ChordKind.MINOR_SEVENTH: ("m7", "1 b3 5 b7"),
    ChordKind.DIMINISHED: ("dim", "1 b3 b5"),
    ChordKind.AUGMENTED: ("aug", "1 3 #5"),
    ChordKind.SUSPENDED_FOURTH: ("sus4", "1 4 5"),
    ChordKind.SUSPENDED_SECOND: ("sus2", "1 2 5"),
    ChordKind.MAJOR_SIXTH: ("6", "1 3 5 6"),
    ChordKind.MINOR_SIXTH: ("m6", "1 b3 5 6"),
    ChordKind.DIMINISHED_SEVENTH: ("dim7", "1 b3 b5 bb7"),
    ChordKind.AUGMENTED_SEVENTH: ("aug7", "1 3 #5 b7"),
    ChordKind.HALF_DIMINISHED: ("m7b5", "1 b3 b5 b7"),
    ChordKind.MAJOR_MINOR: ("mMaj7", "1 b3 5 7"),
    ChordKind.DOMINANT_NINTH: ("9", "1 3 5 b7 9"),
    ChordKind.MAJOR_NINTH: ("maj9", "1 3 5 7 9"),
    ChordKind.MINOR_NINTH: ("m9", "1 b3 5 b7 9"),
    ChordKind.DOMINANT_ELEVENTH: ("11", "1 3 5 b7 9 11"),
    ChordKind.MAJOR_ELEVENTH: ("maj11", "1 3 5 7 9 11"),
    ChordKind.MINOR_ELEVENTH: ("m11", "1 b3 5 b7 9 11"),
    ChordKind.DOMINANT_THIRTEENTH: ("13", "1 3 5 b7 9 11 13"),
    ChordKind.MAJOR_THIRTEENTH: ("maj13", "1 3 5 7 9 11 13"),
    ChordKind.MINOR_THIRTEENTH: ("m13", "1 b3 5 b7 9 11 13"),
    ChordKind.POWER: ("5", "1 5"),
    ChordKind.PEDAL: ("ped", "1"),
    ChordKind.OTHER: ("other", "1"),
    ChordKind.NEAPOLITAN: ("N6", "1 3 5"),
    ChordKind.ITALIAN: ("It6", "1 3 #6"),
    ChordKind.FRENCH: ("Fr6", "1 3 #4 #6"),
    ChordKind.GERMAN: ("Ger6", "1 3 5 #6"),
    ChordKind.TRISTAN: ("Tristan", "1 #4 #6 #9"),
    ChordKind.NONE: ("N.C.", ""),
}
_NEVER_GUESSED = frozenset(
    {ChordKind.NEAPOLITAN, ChordKind.ITALIAN, ChordKind.FRENCH, ChordKind.GERMAN, ChordKind.TRISTAN, ChordKind.NONE}
)
_MAJOR_SCALE = (0, 2, 4, 5, 7, 9, 11)
_MAJOR_FIFTHS = (0, 2, 4, -1, 1, 3, 5)

# Other ways to write a suffix, which are read and never written.
_SYNONYMS = {
    "": "maj M",
    "m": "min mi -",
    "maj7": "M7 Maj7 ma7 Δ Δ7 △ △7 ^ ^7",
    "maj9": "M9 Maj9 Δ9 △9 ^9",
    "m7": "min7 mi7 -7",
    "m6": "min6 -6",
    "m9": "min9 -9",
    "dim": "° o",
    "dim7": "°7 o7",
    "aug": "+",
    "aug7": "+7 7+",
    "m7b5": "ø ø7",
    "mMaj7": "mM7 mmaj7 m(maj7)",
    "sus4": "sus",
    "sus4(add7)": "7sus4 7sus",
    "sus4(add7,add9)": "9sus4 9sus",
    "6(add9)": "6/9 69",
    "m6(add9)": "m6/9 m69",
}
_SUFFIXES = {suffix: kind for kind, (suffix, _) in _KINDS.items()}
_USUAL = {other: usual for usual, others in _SYNONYMS.items() for other in others.split()}
_ANY_SUFFIX = "|".join(map(re.escape, sorted([*_SUFFIXES, *_USUAL], key=len, reverse=True)))
_NOTE = r"[A-G](?:#++|b*+)"
_DEGREE = r"(add|alt|no|omit|(?=[#b]))(#++|b*+)([0-9]{1,4})(?![0-9])"
_NAME = rf"(?P<root>{_NOTE})(?P<suffix>{_ANY_SUFFIX})(?P<degrees>(?:[(, ]*{_DEGREE}\)?)*)(?:/(?P<bass>{_NOTE}))?"
_ANY_NAME = rf"(?P<root>{_NOTE})(?P<suffix>.{{1,40}}?)(?:/(?P<bass>{_NOTE}))?"
_CHANGES = {"add": DegreeChange.ADD, "alt": DegreeChange.ALTER, "no": DegreeChange.OMIT, "omit": DegreeChange.OMIT}
_WORDS = {DegreeChange.ADD: "add", DegreeChange.ALTER: "alt", DegreeChange.OMIT: "no"}
# The degree that each interval is taken for when it is added to a chord.
_ADDED = {1: (9, -1), 2: (9, 0), 3: (9, 1), 4: (3, 0), 5: (11, 0), 6: (11, 1), 7: (5, 0), 8: (13, -1), 9: (13, 0)}
_ADDED |= {10: (7, 0), 11: (7, 1)}


def _alter(signs: str) -> int:
    return signs.count("#") - signs.count("b")


def _in_major(number: int) -> int:
    octaves, step = divmod(number - 1, 7)
    return 12 * octaves + _MAJOR_SCALE[step]


def _in_dominant(number: int) -> int:
    return _in_major(number) - (number % 7 == 0)


_TONES = {
    kind: {int(word.lstrip("#b")): _in_major(int(word.lstrip("#b"))) + _alter(word) for word in degrees.split()}
    for kind, (_, degrees) in _KINDS.items()
}


def chord_intervals(symbol: ChordSymbol) -> tuple[int, ...]:
    """Semitones above the root, rising from 0, with a ninth as 14. Empty for N.C. The bass plays no part."""
    if symbol.kind is ChordKind.NONE:
        return ()
    tones = dict(_TONES[symbol.kind])
    added = {0}
    for degree in symbol.degrees:
        if degree.change is DegreeChange.OMIT:
            tones.pop(degree.number, None)
        elif degree.change is DegreeChange.ALTER and degree.number in tones:
            tones[degree.number] += degree.alter
        else:
            added.add(_in_dominant(degree.number) + degree.alter)
    return tuple(sorted({step if step >= 0 else step % 12 for step in (*added, *tones.values())}))


def chord_from_intervals(intervals: Iterable[int]) -> tuple[ChordKind, tuple[Degree, ...]]:
    """The simplest kind and degrees with these pitch classes above the root, in these octaves where it can."""
    wanted = frozenset(intervals)
    return _simplest(wanted | {0}) if wanted else (ChordKind.NONE, ())


@lru_cache(maxsize=1024)
def _simplest(intervals: frozenset[int]) -> tuple[ChordKind, tuple[Degree, ...]]:
    def cost(reading: tuple[ChordKind, tuple[Degree, ...]]) -> float:
        kind, degrees = reading
        misplaced = intervals.difference(chord_intervals(ChordSymbol(0, 0, 0, kind, degrees=degrees)))
        omitted = sum(degree.change is DegreeChange.OMIT for degree in degrees)
        return len(degrees) + 0.25 * omitted + len(misplaced) + (len(_TONES[kind]) < 3)

    return min(((kind, _degrees_from(kind, intervals)) for kind in _KINDS if kind not in _NEVER_GUESSED), key=cost)


def _degrees_from(kind: ChordKind, intervals: frozenset[int]) -> tuple[Degree, ...]:
    classes = {step % 12 for step in intervals}
    extra = classes - {step % 12 for step in _TONES[kind].values()}
    degrees = []
    for number, step in _TONES[kind].items():
        if step % 12 not in classes:
            alters = [alter for alter in (-1, 1) if (step + alter) % 12 in extra]
            if alters and number in (5, 9, 11, 13) and step == _in_major(number):
                extra.remove((step + alters[0]) % 12)
                degrees.append(Degree(number, alters[0], DegreeChange.ALTER))
            else:
                degrees.append(Degree(number, 0, DegreeChange.OMIT))
    for step in extra:
        number, alter = _ADDED[step]
        if number > 7 and step + 12 not in intervals and not alter and 10 not in classes and 11 not in classes:
            number -= 7
        degrees.append(Degree(number, alter))
    return tuple(sorted(degrees, key=lambda degree: (degree.number, degree.alter)))


def chord_name(symbol: ChordSymbol) -> str:
    """`F#m7`, `C7(b9,no5)/E`, `N.C.`: ASCII with no spaces. Detuning is not shown."""
    root = "" if symbol.kind is ChordKind.NONE and symbol.root == 0 else spelling_name(symbol.root)
    degrees = ",".join(_degree_name(degree, symbol.kind) for degree in symbol.degrees)
    bass = "" if symbol.bass is None else "/" + spelling_name(symbol.bass)
    return root + _KINDS[symbol.kind][0] + (f"({degrees})" if degrees else "") + bass


def printed_name(symbol: ChordSymbol) -> str:
    """As `chord_name`, but a chord of no known kind has the suffix that it is printed with: `D7alt`.

    With no such suffix, it has the name of the simplest chord of the same notes.
    """
    if symbol.kind is not ChordKind.OTHER:
        return chord_name(symbol)
    if not symbol.text:
        kind, degrees = chord_from_intervals(chord_intervals(symbol))
        return chord_name(ChordSymbol(0, 0, symbol.root, kind, symbol.bass, degrees))
    return spelling_name(symbol.root) + symbol.text + ("" if symbol.bass is None else "/" + spelling_name(symbol.bass))


def usual_suffix(kind: ChordKind) -> str:
    return _KINDS[kind][0]


def inversion_basses(symbol: ChordSymbol) -> list[int]:
    """The spelling of the bass in root position, in first inversion, and so on."""
    alters = {degree.number: degree.alter for degree in symbol.degrees if degree.change is DegreeChange.ALTER}
    return [
        symbol.root + _MAJOR_FIFTHS[(number - 1) % 7] + 7 * (step - _in_major(number) + alters.get(number, 0))
        for number, step in _TONES[symbol.kind].items()
    ]


def inversion_of(symbol: ChordSymbol) -> int | None:
    """0 for root position; None if the bass is no note of the chord."""
    basses = inversion_basses(symbol)
    return 0 if symbol.bass is None else basses.index(symbol.bass) if symbol.bass in basses else None


def numeral_root(numerals: Sequence[Numeral], key: Key | None) -> int:
    """The spelling that numerals stand for in `key`. Each but the last counts from the next, as in major."""
    key = numerals[-1].key or key or Key(0)
    mode = key.mode or Mode.MAJOR
    root = key.fifths + (mode.fifths + 2 * (numerals[-1].degree - 1) + 1) % 7 - 1
    root += sum(_MAJOR_FIFTHS[numeral.degree - 1] for numeral in numerals[:-1])
    return root + 7 * sum(numeral.alter for numeral in numerals)


def _degree_name(degree: Degree, kind: ChordKind) -> str:
    implied = degree.alter and degree.change is _implied_change(degree.number, kind)
    signs = "#" * degree.alter + "b" * -degree.alter
    return f"{'' if implied else _WORDS[degree.change]}{signs}{degree.number}"


def _implied_change(number: int, kind: ChordKind) -> DegreeChange:
    return DegreeChange.ALTER if number in _TONES[kind] else DegreeChange.ADD


def parse_chord_name(text: str, onset: int, staff: int, any_suffix: bool = False) -> ChordSymbol | None:
    """The inverse of `chord_name`, which also reads usual variants (`C-7`, `B♭Δ`, `G7b9`). None for no chord.

    With `any_suffix` it is the inverse of `printed_name`: a suffix that is not known becomes the symbol's text.
    """
    text = text.strip().replace("♯", "#").replace("♭", "b")
    found = re.fullmatch(_NAME, "C" + text if text.startswith("N.C.") else text)
    if not found:
        found = re.fullmatch(_ANY_NAME, text) if any_suffix else None
        if not found:
            return None
        bass = _spelling(found["bass"]) if found["bass"] else None
        return ChordSymbol(onset, staff, _spelling(found["root"]), ChordKind.OTHER, bass, text=found["suffix"])
    suffix, _, implied = _USUAL.get(found["suffix"], found["suffix"]).partition("(")
    kind = _SUFFIXES[suffix]
    degrees = tuple(
        Degree(int(number), _alter(signs), _CHANGES.get(word) or _implied_change(int(number), kind))
        for word, signs, number in re.findall(_DEGREE, implied + found["degrees"])
    )
    bass = _spelling(found["bass"]) if found["bass"] else None
    return ChordSymbol(onset, staff, _spelling(found["root"]), kind, bass, degrees)


def _spelling(name: str) -> int:
    return spelling_of(name[0], _alter(name[1:]))
