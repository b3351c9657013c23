"""Pieces that follow one another in one row of bars, where a Fine ends only its own."""

from dataclasses import replace
from itertools import pairwise

from cnconvert.analysis.play_order import usual_jump_words
from cnconvert.limits import Limits
from cnconvert.model import Bar, BarSign, SignDetail
from cnconvert.notations.jump_words import SignKind, sign_in_words
from cnconvert.readers.builder.order import order_of_signs


def keep_sections_apart(bars: list[Bar], starts: list[int]) -> None:
    """Makes play go on from each section's Fine to the next section. No jump may cross one of `starts`."""
    if len(starts) < 2 or not any(bar.fine for bar in bars):
        return
    orders = {
        (first, end): [first + index for index in order_of_signs(bars[first:end], Limits())]
        for first, end in pairwise([*starts, len(bars)])
    }
    if [index for order in orders.values() for index in order] == order_of_signs(bars, Limits()):
        return
    for (first, end), order in orders.items():
        if order and end < len(bars) and bars[order[-1]].fine:
            _lead_on(bars[first:end], order[-1] - first, order.count(order[-1]), bars[end], f"section {end}")


def _lead_on(section: list[Bar], last: int, visits: int, following: Bar, name: str) -> None:
    """The Fine keeps its words and becomes the way to a coda, which is the next section and is not printed."""
    has_own_coda = any(bar.to_coda for bar in section)
    for index, words in usual_jump_words(section).items():
        jump = section[index].detail(BarSign.JUMP)
        _set_detail(section[index], replace(jump, text=words if jump.text is None else jump.text))
    bar = section[last]
    text = bar.detail(BarSign.FINE).text
    bar.fine, bar.to_coda, following.coda = False, True, True
    bar.details = tuple(detail for detail in bar.details if detail.sign is not BarSign.FINE)
    passes = (visits,) if has_own_coda else ()
    _set_detail(bar, SignDetail(BarSign.TO_CODA, "Fine" if text is None else text, name, passes))
    _set_detail(following, SignDetail(BarSign.CODA, "", name))


def is_leading_fine(bar: Bar) -> bool:
    """Whether the bar has a To Coda that is printed as a Fine."""
    named = sign_in_words(bar.detail(BarSign.TO_CODA).text or "") if bar.to_coda else None
    return named is not None and named.kind is SignKind.FINE


def aim_at_leading_fines(bars: list[Bar]) -> None:
    """Where the Fine before a jump "al Fine" leads on to a coda, the jump plays until that."""
    leads_on = False
    for bar in bars:
        if is_leading_fine(bar):
            leads_on = not bar.detail(BarSign.TO_CODA).passes
        elif bar.fine:
            leads_on = False
        if leads_on and bar.jump and (jump := bar.detail(BarSign.JUMP)).until is BarSign.FINE:
            _set_detail(bar, replace(jump, until=BarSign.TO_CODA))


def _set_detail(bar: Bar, detail: SignDetail) -> None:
    bar.details = (*(other for other in bar.details if other.sign is not detail.sign), detail)
