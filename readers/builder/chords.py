"""Chord symbols that are typed as text, with their alternates."""

import re
from collections.abc import Callable

from cnconvert.model import ChordSymbol

# "(Em)", "G(D7)", "C (Am7/G)" and "C;Am"
_WITH_ALTERNATE = re.compile(r"(.*?)\s*(?:\(([A-G].*)\)|[;\n]\s*([A-G].*))")


def chords_in_text(text: str, parse: Callable[[str], ChordSymbol | None]) -> list[ChordSymbol]:
    """Returns a chord, an alternate one or both; or none. `parse` reads one name, in the format's own way."""
    names = _WITH_ALTERNATE.fullmatch(text.strip())
    alternate = parse(names[2] or names[3]) if names else None
    if names and alternate and alternate.text is None:
        alternate.alternate = True
        if not names[1]:
            return [alternate]
        if chord := parse(names[1]):
            return [chord, alternate]
    chord = parse(text)
    return [chord] if chord else []
