"""D.C., D.S., segno, coda and Fine: from what a source states, or from the words and symbols that a player reads."""

from collections import defaultdict
from dataclasses import dataclass, replace
from typing import Any

from cnconvert.analysis.play_order import usual_jump_words
from cnconvert.limits import Limits
from cnconvert.model import Bar, BarSign, Jump, Part, SignDetail, Words
from cnconvert.model.walk import bar_index
from cnconvert.notations.jump_words import SignKind, goal_in_words
from cnconvert.readers.builder.order import order_of_signs
from cnconvert.readers.builder.sections import aim_at_leading_fines, is_leading_fine, keep_sections_apart

_JUMPS = {SignKind.DA_CAPO: Jump.DA_CAPO, SignKind.DAL_SEGNO: Jump.DAL_SEGNO}
_SEGNO, _CODA = "𝄋", "𝄌"
_USUAL_WORDS = {BarSign.FINE: "Fine", BarSign.TO_CODA: "To Coda", BarSign.SEGNO: _SEGNO, BarSign.CODA: _CODA}
_NO_RULES: dict[str, Any] = {"name": "", "passes": (), "until": None}


@dataclass(slots=True, eq=False, repr=False)
class Sign:
    """A segno, coda, Fine or jump. With no words, it is printed in the usual way."""

    kind: SignKind
    tick: int
    bar: int | None = None  # its index. Without it, a sign on a bar line is in the bar that starts there
    words: tuple[Part, Words] | None = None  # printed for it; they stay words if it turns out to lead nowhere
    is_stated: bool = False  # the source says that it is played, and does not only print it
    is_symbol: bool = False  # printed as a segno or a coda sign
    is_hidden: bool = False
    is_mention: bool = False  # its words say more than its name
    name: str = ""  # these three are as in `SignDetail`
    passes: tuple[int, ...] = ()
    until: BarSign | None = None


def settle_jumps(signs: list[Sign], bars: list[Bar], sections: list[int]) -> None:
    """Marks the bars. Words that turn out to lead nowhere, such as a Fine with no D.C., stay words."""
    indexes = {sign: bar_index(bars, sign.tick) if sign.bar is None else sign.bar for sign in signs}
    signs = [sign for sign in signs if indexes[sign] < len(bars)]
    if not signs:
        return
    for sign in signs:
        if sign.words and sign.words[1].text in (_SEGNO, _CODA):
            sign.words, sign.is_symbol = None, True
    _read_coda_symbols(signs, indexes, bars)
    kinds = {sign.kind for sign in signs}
    has_segno = SignKind.SEGNO in kinds
    has_jump = SignKind.DA_CAPO in kinds or (SignKind.DAL_SEGNO in kinds and has_segno)
    has_coda = has_jump and {SignKind.CODA, SignKind.TO_CODA} <= kinds
    is_useful = {
        SignKind.FINE: has_jump,
        SignKind.CODA: has_coda,
        SignKind.TO_CODA: has_coda,
        SignKind.DAL_SEGNO: has_segno,
    }
    states_jumps = any(sign.is_stated and sign.kind in _JUMPS for sign in signs)
    places = {sign: (sign.kind, _marked_bar(sign, indexes[sign], bars)) for sign in signs}
    stated_places = {places[sign] for sign in signs if sign.is_stated}
    marked: defaultdict[tuple[SignKind, int], list[Sign]] = defaultdict(list)
    for sign in signs:
        # Longer words may only speak of a jump that is made elsewhere.
        counts = is_useful.get(sign.kind, True) and not (sign.is_mention and states_jumps)
        if counts or places[sign] in stated_places or not sign.words:
            marked[places[sign]].append(sign)
        else:
            sign.words[0].directions.append(sign.words[1])
    for (kind, index), same_signs in marked.items():
        _mark(bars[index], kind, same_signs)
    keep_sections_apart(bars, sections)
    aim_at_leading_fines(bars)
    _drop_idle_details(bars)


def keep_as_words(signs: list[Sign]) -> None:
    """For signs that have been taken off their bars again."""
    printed = [sign.words for sign in signs if sign.words]
    parts = {id(part): part for part, _ in printed}
    there = {id(direction) for part in parts.values() for direction in part.directions}
    for part, words in printed:
        if id(words) not in there:
            part.directions.append(words)


def _read_coda_symbols(signs: list[Sign], indexes: dict[Sign, int], bars: list[Bar]) -> None:
    """One symbol serves both for leaving and for the coda itself, which is the last and stands after the jump."""

    def bars_with(*kinds: SignKind) -> list[int]:
        return [indexes[sign] for sign in signs if sign.kind in kinds]

    jumps, ways_out = bars_with(*_JUMPS), set(bars_with(SignKind.TO_CODA))
    if not ways_out:
        last, first_jump = max(bars_with(SignKind.CODA, SignKind.CODA_SYMBOL), default=0), min(jumps, default=-1)
        for sign in signs:
            if sign.kind is SignKind.CODA and indexes[sign] < last and indexes[sign] <= first_jump:
                sign.kind = SignKind.CODA_SYMBOL
    codas = bars_with(SignKind.CODA)
    coda = max(codas or bars_with(SignKind.CODA_SYMBOL), default=0)
    last_jump = max(jumps, default=-1)
    for sign in signs:
        index = indexes[sign]
        if sign.kind is not SignKind.CODA_SYMBOL:
            continue
        if index >= coda and index not in ways_out and (codas or index >= last_jump):
            sign.kind = SignKind.CODA
        else:
            sign.kind = SignKind.TO_CODA
            if sign.tick <= bars[index].start and index > 0 and index not in ways_out:
                indexes[sign] -= 1


def _marked_bar(sign: Sign, index: int, bars: list[Bar]) -> int:
    """A place to jump to that stands late in a bar, on an upbeat or the bar line, is the start of the next."""
    bar = bars[index]
    is_late = sign.tick >= bar.end if sign.is_stated else 2 * (sign.tick - bar.start) > bar.length
    moves_on = is_late and sign.kind in (SignKind.SEGNO, SignKind.CODA)
    return min(index + moves_on, len(bars) - 1)


def _mark(bar: Bar, kind: SignKind, signs: list[Sign]) -> None:
    """`signs` are all that stand for this one, in any part."""
    if kind in _JUMPS:
        bar.jump, which = _JUMPS[kind], BarSign.JUMP
    else:
        which = BarSign(kind.value)
        setattr(bar, which.name.lower(), True)
    text = _printed_text(which, signs)
    until = next((sign.until for sign in signs if sign.until), None)
    if which is BarSign.JUMP and not until:
        until = goal_in_words(text or "")
    name = next((sign.name for sign in signs if sign.name), "")
    passes = next((sign.passes for sign in signs if sign.passes), ())
    others = (detail for detail in bar.details if detail.sign is not which)
    bar.details = (*others, SignDetail(which, text, name, passes, until))


def _printed_text(which: BarSign, signs: list[Sign]) -> str | None:
    """Returns None for the usual words or symbol. Words that the sign does not print go back to their part."""
    has_symbol = any(sign.is_symbol for sign in signs)
    printed = [sign.words for sign in signs if sign.words]
    text = printed[0][1].text if printed and not (has_symbol and which is not BarSign.TO_CODA) else None
    for part, words in printed:
        if words.text != text:
            part.directions.append(words)
    if has_symbol and which is BarSign.TO_CODA:
        return f"{text} {_CODA}" if text and _CODA not in text else text or _CODA
    return "" if text is None and all(sign.is_hidden for sign in signs) else text


def _drop_idle_details(bars: list[Bar]) -> None:
    """Keeps only the names, passes and words that say something. Exporters name every segno and coda."""
    order = order_of_signs(bars, Limits())
    for rule, nothing in _NO_RULES.items():
        # Such a Fine stands before its section's own coda, so only its name says that it leads further.
        if rule == "name" and any(is_leading_fine(bar) and bar.detail(BarSign.TO_CODA).passes for bar in bars):
            continue
        before = [(bar, bar.details) for bar in bars if any(getattr(detail, rule) for detail in bar.details)]
        for bar, details in before:
            bar.details = tuple(replace(detail, **{rule: nothing}) for detail in details)
        if before and (not order or order_of_signs(bars, Limits()) != order):
            for bar, details in before:
                bar.details = details
    jump_words = usual_jump_words(bars) if order else {}
    for index, bar in enumerate(bars):
        if bar.details:
            usual = _USUAL_WORDS | {BarSign.JUMP: jump_words.get(index)}
            plain = [replace(one, text=None) if one.text == usual.get(one.sign) else one for one in bar.details]
            bar.details = tuple(detail for detail in plain if detail != SignDetail(detail.sign))
