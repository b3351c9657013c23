"""Keeps of the names, passes and words of jumps only those that say something."""

from dataclasses import replace
from typing import Any

from cnconvert.analysis.play_order import play_order, usual_jump_words
from cnconvert.diagnostics import ConversionError, Log
from cnconvert.limits import Limits
from cnconvert.model import Bar, BarSign, SignDetail

_USUAL_WORDS = {BarSign.FINE: "Fine", BarSign.TO_CODA: "To Coda"}
_RULES: dict[str, Any] = {"name": "", "passes": (), "until": None}


def drop_idle_details(bars: list[Bar]) -> None:
    """Exporters name every segno and coda, though the nearest is nearly always the one meant."""
    order = _order(bars)
    for rule, nothing in _RULES.items():
        before = [(bar, bar.details) for bar in bars if any(getattr(detail, rule) for detail in bar.details)]
        for bar, details in before:
            bar.details = tuple(replace(detail, **{rule: nothing}) for detail in details)
        if before and _order(bars) != order:
            for bar, details in before:
                bar.details = details
    jump_words = usual_jump_words(bars)
    for index, bar in enumerate(bars):
        if bar.details:
            usual = _USUAL_WORDS | {BarSign.JUMP: jump_words.get(index)}
            plain = (replace(each, text=None) if each.text == usual.get(each.sign) else each for each in bar.details)
            bar.details = tuple(detail for detail in plain if detail != SignDetail(detail.sign))


def _order(bars: list[Bar]) -> list[int] | None:
    try:
        return play_order(bars, Limits(), Log())
    except ConversionError:
        return None
