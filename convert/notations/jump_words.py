"""The words that mean a jump, or a place for one, in any format."""

import re
from enum import Enum
from functools import lru_cache
from typing import NamedTuple

from cnconvert.model import BarSign


class SignKind(Enum):
    DA_CAPO = "da-capo"
    DAL_SEGNO = "dal-segno"
    SEGNO = "segno"
    FINE = "fine"
    TO_CODA = "to-coda"
    CODA = "coda"
    CODA_SYMBOL = "coda-symbol"  # it marks both the coda and where to leave for it


class NamedSign(NamedTuple):
    kind: SignKind
    is_mention: bool  # the words say more than its name: "Menuetto D.C."


_DA_CAPO = r"(?:d\. ?c\b\.?|\bda ?capo\b|^dc(?=\b|al))"
_DAL_SEGNO = r"(?:d\. ?s\b\.?|\bdal ?segno\b(?: ?𝄋)?|\bdal 𝄋|^ds(?=\b|al))"
_GOAL = r"(?:,? ?(?:al|alla) ?(?:fine|coda|𝄌))?"
_WHOLE_SIGNS = {
    SignKind.DA_CAPO: _DA_CAPO + _GOAL,
    SignKind.DAL_SEGNO: _DAL_SEGNO + _GOAL,
    SignKind.FINE: r"(?:il )?fine",
    SignKind.TO_CODA: r"(?:to|al|alla|da) ?(?:coda ?𝄌?|𝄌)",
    SignKind.CODA: r"𝄌? ?coda",
    SignKind.CODA_SYMBOL: "𝄌",
    SignKind.SEGNO: "𝄋|segno",
}
_ANY_SIGN = re.compile(r"d\. ?[cs]|^d[cs]|capo|segno|fine|coda|[𝄋𝄌]")
_GOALS = {BarSign.FINE: r"al(la)? ?fine", BarSign.TO_CODA: r"al(la)? ?(coda|𝄌)"}
_LONGEST_SIGN = 80


def goal_in_words(text: str) -> BarSign | None:
    """Returns the sign up to which the words of a jump say to play, if they name just one."""
    goals = [goal for goal, pattern in _GOALS.items() if re.search(pattern, text.lower())]
    return goals[0] if len(goals) == 1 else None


def sign_in_words(text: str) -> NamedSign | None:
    return _sign_in(text) if len(text) <= _LONGEST_SIGN else None


@lru_cache(maxsize=512)
def _sign_in(text: str) -> NamedSign | None:
    plain = " ".join(text.lower().split()).strip("()[]. ")
    if not _ANY_SIGN.search(plain):
        return None
    for kind, pattern in _WHOLE_SIGNS.items():
        if re.fullmatch(pattern, plain):
            return NamedSign(kind, is_mention=False)
    for kind, pattern in ((SignKind.DAL_SEGNO, _DAL_SEGNO), (SignKind.DA_CAPO, _DA_CAPO)):
        if re.search(rf"(?<!\w){pattern}", plain) and "senza d" not in plain:
            return NamedSign(kind, is_mention=True)
    return None
