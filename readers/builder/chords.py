"""Chord symbols that are typed as text, with their alternates."""

import re
from collections.abc import Callable

from cnconvert.model import ChordSymbol

# "(Em)", "[Em]", the "(Am7/G)" of "C (Am7/G)", the "(G7(b9))" of "C(G7(b9))", and the ";Am" of "C;Am"
_LAST_ALTERNATE = re.compile(r"(?:\(([A-G](?:[^()]|\([^()]*\))*)\)|\[([A-G][^][]*)\]|[;\n]\s*([A-G][^;\n]*))\Z")
_LIKELY_SUFFIX = re.compile(r"\(?(?:m|mi|min|ma|maj|M|mM|dim|aug|sus|add|[-+°øΔ△^#b])*\(?(?:[245679]|1[13])\S{0,12}")
_LONGEST = 200


def chords_in_text(text: str, parse: Callable[[str], ChordSymbol | None]) -> list[ChordSymbol]:
    """Returns a chord, its alternates or both; or none. `parse` reads one name, in the format's own way."""
    alternates: list[ChordSymbol] = []
    rest = text.strip()
    while len(rest) <= _LONGEST and (last := _LAST_ALTERNATE.search(rest)):
        alternate = parse(last[1] or last[2] or last[3])
        if not alternate or not is_surely_a_chord(alternate):
            break
        alternate.alternate = True
        alternates.insert(0, alternate)
        rest = rest[: last.start()].rstrip()
    if not rest:
        return alternates
    chord = parse(rest)
    return [chord, *alternates] if chord else []


def is_surely_a_chord(chord: ChordSymbol) -> bool:
    """A suffix that is not known must start like one: "C7alt" is a chord, and "Coda" and "Bar2" are none."""
    return chord.text is None or bool(_LIKELY_SUFFIX.fullmatch(chord.text))
