"""Chord symbols that are typed as text, with their alternates."""

import re
from collections.abc import Callable

from cnconvert.harmony.suffixes import is_surely_a_chord
from cnconvert.model import ChordSymbol

# "(Em)", "[Em]", the "(Am7/G)" of "C (Am7/G)", the "(G7(b9))" of "C(G7(b9))", and the ";Am" of "C;Am"
_LAST_ALTERNATE = re.compile(r"(?:\(([A-G](?:[^()]|\([^()]*\))*)\)|\[([A-G][^][]*)\]|[;\n]\s*([A-G][^;\n]*))\Z")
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
