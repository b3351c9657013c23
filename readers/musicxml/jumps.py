"""D.C., D.S., coda and Fine, from <sound> or from the words and symbols that a player reads."""

import re
from functools import lru_cache

from cnconvert.model import Bar, Jump
from cnconvert.readers.musicxml.drafts import GridDraft, Sign

SOUND_SIGNS = {
    "dacapo": Jump.DA_CAPO.value,
    "dalsegno": Jump.DAL_SEGNO.value,
    "segno": "segno",
    "coda": "coda",
    "tocoda": "to-coda",
    "fine": "fine",
}
_DA_CAPO = r"(?:d\. ?c\b\.?|\bda capo\b|^dc\b)"
_DAL_SEGNO = r"(?:d\. ?s\b\.?|\bdal ?segno\b|\bdal [𝄋\ue047]|^ds\b)"
_GOAL = r"(?: ?(?:al|alla) (?:fine|coda|[𝄌\ue048]))?"
_WHOLE_SIGNS = {
    Jump.DA_CAPO.value: _DA_CAPO + _GOAL,
    Jump.DAL_SEGNO.value: _DAL_SEGNO + _GOAL,
    "fine": r"(?:il )?fine",
    "to-coda": r"(?:to|al|alla) (?:coda ?[𝄌\ue048]?|[𝄌\ue048])",
    "coda": r"[𝄌\ue048]? ?coda",
    "coda-sign": r"[𝄌\ue048]",
    "segno": r"[𝄋\ue047]|segno",
}
_JUMPS = {jump.value: jump for jump in Jump}
_LONGEST_SIGN = 80


def sign_in_words(text: str) -> tuple[str | None, bool]:
    """The sign that the words name, and whether they say nothing else."""
    return _sign_in(text) if len(text) <= _LONGEST_SIGN else (None, False)


@lru_cache(maxsize=512)
def _sign_in(text: str) -> tuple[str | None, bool]:
    plain = " ".join(text.lower().split()).strip("()[]. ")
    if not re.search(r"d\. ?[cs]|^d[cs]\b|capo|segno|fine|coda|[𝄋𝄌\ue047\ue048]", plain):
        return None, False
    for kind, pattern in _WHOLE_SIGNS.items():
        if re.fullmatch(pattern, plain):
            return kind, True
    for jump, pattern in ((Jump.DAL_SEGNO, _DAL_SEGNO), (Jump.DA_CAPO, _DA_CAPO)):
        if re.search(rf"(?<!\w){pattern}", plain) and "senza d" not in plain:
            return jump.value, False
    return None, False


def settle_jumps(grid: GridDraft) -> None:
    """Marks the bars. Words that turn out to lead nowhere, such as a Fine with no D.C., stay words."""
    bars = grid.bars
    signs = [sign for sign in grid.signs if sign.bar < len(bars)]
    stated = {sign.kind for sign in signs if sign.stated}
    _read_coda_symbols(signs, bars)
    kinds = {sign.kind for sign in signs}
    jumps = Jump.DA_CAPO.value in kinds or {Jump.DAL_SEGNO.value, "segno"} <= kinds
    has_coda = jumps and {"coda", "to-coda"} <= kinds
    useful = {"fine": jumps, "coda": has_coda, "to-coda": has_coda, Jump.DAL_SEGNO.value: "segno" in kinds}
    stated_at = {(sign.kind, _bar_of(sign, bars)) for sign in signs if sign.stated}
    for sign in signs:
        index = _bar_of(sign, bars)
        if sign.stated or (sign.kind, index) in stated_at:
            _mark(bars[index], sign.kind)
        elif sign.kind in _JUMPS and sign.words is None and stated & _JUMPS.keys():
            continue  # longer words that speak of a jump made elsewhere; they are kept already
        elif useful.get(sign.kind, True) or (sign.words is None and sign.kind not in _JUMPS):
            _mark(bars[index], sign.kind)
        elif sign.words:
            part, words = sign.words
            part.directions.append(words)


def _read_coda_symbols(signs: list[Sign], bars: list[Bar]) -> None:
    """One symbol serves both for leaving and for the coda itself, which is the last and stands after the jump."""
    symbols = [sign for sign in signs if sign.kind == "coda-sign"]
    codas = [sign.bar for sign in signs if sign.kind == "coda"]
    coda = max(codas or [sign.bar for sign in symbols], default=0)
    last_jump = max((sign.bar for sign in signs if sign.kind in _JUMPS), default=-1)
    leaves = {sign.bar for sign in signs if sign.kind == "to-coda"}
    for sign in symbols:
        if sign.bar >= coda and sign.bar not in leaves and (codas or sign.bar >= last_jump):
            sign.kind = "coda"
        else:
            sign.kind = "to-coda"
            if sign.tick <= bars[sign.bar].start and sign.bar > 0 and sign.bar not in leaves:
                sign.bar -= 1


def _bar_of(sign: Sign, bars: list[Bar]) -> int:
    """A place to jump to that stands at the very end of a bar is the start of the next."""
    moves_on = sign.kind in ("segno", "coda") and sign.tick >= bars[sign.bar].end
    return min(sign.bar + moves_on, len(bars) - 1)


def _mark(bar: Bar, kind: str) -> None:
    if kind in _JUMPS:
        bar.jump = _JUMPS[kind]
    else:
        setattr(bar, kind.replace("-", "_"), True)
