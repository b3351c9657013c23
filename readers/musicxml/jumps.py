"""D.C., D.S., coda and Fine, from <sound> or from the words and symbols that a player reads."""

import re
from dataclasses import replace
from functools import lru_cache

from cnconvert.model import Bar, BarSign, Jump, SignDetail, Words
from cnconvert.readers.musicxml.drafts import GridDraft, PartDraft, Sign
from cnconvert.readers.musicxml.sign_details import drop_idle_details
from cnconvert.readers.musicxml.values import Element, passes_in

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
_SYMBOL_OF = {"segno": "segno", "coda": "coda", "coda-sign": "coda", "to-coda": "coda"}
_CODA = "𝄌"
_GLYPHS = ("𝄋", _CODA, "\ue047", "\ue048")
_UNTIL = {BarSign.FINE: r"\bal(la)? fine", BarSign.TO_CODA: r"\bal(la)? (coda|[𝄌\ue048])"}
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


def read_signs(draft: PartDraft, words: Words, symbols: list[str], sound: Element | None, is_tempo: bool) -> bool:
    """Returns whether the words belong to a sign, which then prints them or gives them back."""
    if sound is not None and any(map(sound.get, SOUND_SIGNS)):
        words.text = _without_markup(words.text)
    named, only_sign = sign_in_words(words.text) if words.text else (None, False)
    grid = draft.grid
    signs = []
    if sound is not None:
        passes = passes_in(sound.get("time-only"))
        for attribute, kind in SOUND_SIGNS.items():
            if (value := sound.get(attribute, "no")) != "no":
                name = "" if attribute in ("dacapo", "fine") else value
                signs.append(Sign(kind, grid.index, words.onset, True, name=name, passes=passes))
    if not signs and named:
        signs.append(Sign(named, grid.index, words.onset, False, is_mention=not only_sign))
    elif not signs:
        signs += [Sign("coda-sign" if kind == "coda" else kind, grid.index, words.onset, False) for kind in symbols]
    grid.signs += signs
    for sign in signs:
        sign.is_symbol = _SYMBOL_OF.get(sign.kind) in symbols or words.text in _GLYPHS
    # Words beside a segno or a coda sign stay words.
    owners = [sign for sign in signs if not (sign.is_symbol and sign.kind in ("segno", "coda", "coda-sign"))]
    if words.text in _GLYPHS and signs:
        return True
    if not words.text or not owners or (is_tempo and not only_sign):
        return False
    next((sign for sign in owners if sign.kind == named), owners[0]).words = (draft.part, replace(words))
    return True


def _without_markup(text: str) -> str:
    """MuseScore leaves its own tags, and its font's characters, in the words of jumps."""
    text = re.sub(r"</?(?:font|[biu])\b[^<>]{0,200}>", "", text)
    text = re.sub(r"<sym>(?:var)?[Cc]oda\w*</sym>|[\ue048\ue049]", _CODA, text)
    return re.sub(r"<sym>segno\w*</sym>|[\ue047\ue04a\ue04b]", "𝄋", text).strip()


def settle_jumps(grid: GridDraft) -> None:
    """Marks the bars. Words that turn out to lead nowhere, such as a Fine with no D.C., stay words."""
    bars = grid.bars
    signs = [sign for sign in grid.signs if sign.bar < len(bars)]
    if not signs:
        return
    states_jumps = any(sign.stated and sign.kind in _JUMPS for sign in signs)
    _read_coda_symbols(signs, bars)
    kinds = {sign.kind for sign in signs}
    jumps = Jump.DA_CAPO.value in kinds or {Jump.DAL_SEGNO.value, "segno"} <= kinds
    has_coda = jumps and {"coda", "to-coda"} <= kinds
    useful = {"fine": jumps, "coda": has_coda, "to-coda": has_coda, Jump.DAL_SEGNO.value: "segno" in kinds}
    stated_at = {(sign.kind, _bar_of(sign, bars)) for sign in signs if sign.stated}
    marked: dict[tuple[str, int], list[Sign]] = {}
    for sign in signs:
        place = (sign.kind, _bar_of(sign, bars))
        # Longer words may only speak of a jump that is made elsewhere.
        counts = useful.get(sign.kind, True) and not (sign.is_mention and states_jumps)
        if place in stated_at or counts or (sign.words is None and sign.kind not in _JUMPS):
            marked.setdefault(place, []).append(sign)
        elif sign.words:
            sign.words[0].directions.append(sign.words[1])
    for (kind, index), same in marked.items():
        _mark(bars[index], kind, same)
    drop_idle_details(bars)


def _read_coda_symbols(signs: list[Sign], bars: list[Bar]) -> None:
    """One symbol serves both for leaving and for the coda itself, which is the last and stands after the jump."""
    if not any(sign.kind == "to-coda" for sign in signs):
        last = max((sign.bar for sign in signs if sign.kind in ("coda", "coda-sign")), default=0)
        first_jump = min((sign.bar for sign in signs if sign.kind in _JUMPS), default=-1)
        for sign in signs:
            if sign.kind == "coda" and sign.bar < last and sign.bar <= first_jump:
                sign.kind = "coda-sign"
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


def _printed_text(which: BarSign, signs: list[Sign]) -> str | None:
    """None for the usual symbol. Words that the sign does not print go back to their part."""
    has_symbol = any(sign.is_symbol for sign in signs)
    printed = [sign.words for sign in signs if sign.words]
    text = printed[0][1].text if printed and not (has_symbol and which is not BarSign.TO_CODA) else None
    for part, words in printed:
        if words.text != text:
            part.directions.append(words)
    if has_symbol and which is BarSign.TO_CODA:
        return f"{text} {_CODA}" if text and _CODA not in text else text or _CODA
    return "" if text is None and not has_symbol else text


def _mark(bar: Bar, kind: str, signs: list[Sign]) -> None:
    """`signs` are all that stand for this one, in any part."""
    if kind in _JUMPS:
        bar.jump, which = _JUMPS[kind], BarSign.JUMP
    else:
        which = BarSign(kind)
        setattr(bar, which.name.lower(), True)
    text = _printed_text(which, signs)
    goals = [
        goal for goal, pattern in _UNTIL.items() if which is BarSign.JUMP and re.search(pattern, (text or "").lower())
    ]
    detail = SignDetail(
        which,
        text,
        next((sign.name for sign in signs if sign.name), ""),
        next((sign.passes for sign in signs if sign.passes), ()),
        goals[0] if len(goals) == 1 else None,
    )
    bar.details = (*(other for other in bar.details if other.sign is not which), detail)
