"""<repeatMark>: D.C., D.S., segno, coda and Fine."""

from cnconvert.model import Words
from cnconvert.notations.jump_words import sign_in_words
from cnconvert.notations.smufl import with_plain_signs
from cnconvert.readers.builder import Sign, SignKind
from cnconvert.readers.mei.places import Placed
from cnconvert.readers.mei.values import text_of

_FUNCTIONS = {
    "daCapo": SignKind.DA_CAPO,
    "dalSegno": SignKind.DAL_SEGNO,
    "fine": SignKind.FINE,
    "segno": SignKind.SEGNO,
    "coda": SignKind.CODA_SYMBOL,
}


def read_repeat_mark(placed: Placed) -> None:
    text = with_plain_signs(text_of(placed.element))
    named = sign_in_words(text)
    kind = _FUNCTIONS.get(placed.element.get("func", ""))
    # Only its words tell the way to a coda from the coda.
    if named and (not kind or (kind is SignKind.CODA_SYMBOL and named.kind in (SignKind.CODA, SignKind.TO_CODA))):
        kind = named.kind
    if not kind:
        placed.skip("of an unknown kind")
        return
    sign = Sign(kind, placed.onset + (not placed.is_placed), placed.index)
    sign.is_stated = kind not in (SignKind.SEGNO, SignKind.CODA_SYMBOL)
    if text:
        sign.words = (placed.staff.part, Words(placed.onset, placed.staff.place, text))
    placed.reading.builder.signs.append(sign)
