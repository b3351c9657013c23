"""Chord symbols and figured bass."""

import re
from functools import partial

from cnconvert.harmony.chord_symbols import parse_chord_name
from cnconvert.model import Figure, FiguredBass, Words
from cnconvert.notations.smufl import with_plain_signs
from cnconvert.readers.builder.chords import chords_in_text
from cnconvert.readers.mei.places import Placed
from cnconvert.readers.mei.values import Element, text_of

_SIGNS = str.maketrans({"♯": "#", "♭": "b", "♮": "n", "𝄪": "##", "𝄫": "bb", "\u20e5": "\\", " ": None})
_FIGURE = re.compile(r"(##|bb|[#bn+])?([0-9]{1,2})?(##|bb|[#bn+/\\|])?([-_–—])?")


def read_harmony(placed: Placed) -> None:
    """What is neither stays words."""
    element, staff = placed.element, placed.staff
    rows = list(element.iter("f"))
    text = "\n".join(map(text_of, rows)) if rows else with_plain_signs(text_of(element))
    found = [_FIGURE.fullmatch(text_of(row).translate(_SIGNS)) for row in rows]
    parse = partial(parse_chord_name, onset=placed.onset, staff=staff.place, any_suffix=True)
    if rows and all(found):
        extends = element.get("extender") == "true"
        figures = tuple(
            Figure(int(own[2]) if own[2] else None, own[1] or "", own[3] or "", extends or _extends(own, row))
            for own, row in zip(filter(None, found), rows, strict=True)
        )
        anchor = placed.start_anchor(sounding=False)
        end = placed.end() or (anchor.event.end if anchor else placed.bar.end)
        staff.say(FiguredBass(placed.onset, staff.place, max(end, placed.onset), figures))
    elif not rows and (symbols := chords_in_text(text, parse)):
        fifths = staff.fifths_at(placed.onset)
        for symbol in symbols:
            symbol.root += fifths
            symbol.bass = None if symbol.bass is None else symbol.bass + fifths
            staff.say(symbol)
    elif text:
        placed.reading.document.note("mei-harmony", "a <harm> that names no chord is kept as words", element)
        staff.say(Words(placed.onset, staff.place, text, element.get("place") == "below"))
    else:
        placed.skip("with no text")


def _extends(figure: re.Match[str], row: Element) -> bool:
    return bool(figure[4]) or row.get("extender") == "true"
