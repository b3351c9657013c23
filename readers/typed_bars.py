"""What the readers of hand-typed, bar-by-bar notations share: places in the text, and bars that do not add up."""

import re
from bisect import bisect_right
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import accumulate, islice
from typing import TypeVar

from cnconvert.diagnostics import Log, Place
from cnconvert.limits import Limits
from cnconvert.model import Bar, Meter

_FENCE = re.compile(r"^[ \t]*(?:```|~~~)[\w-]*[ \t]*$", re.M)
_SHOWN = 30
_Value = TypeVar("_Value")


class Text:
    """An input's text, with Markdown fences blanked out."""

    def __init__(self, content: str) -> None:
        self.content = _FENCE.sub("", content) if "```" in content or "~~~" in content else content

    def place(self, offset: int, bar: int | None = None, part: str = "") -> Place:
        line = bisect_right(self._starts, offset) - 1
        return Place(line + 1, offset - self._starts[line] + 1, bar, part, self._lines[line])

    def check_count(self, pattern: re.Pattern[str], limit: str, limits: Limits, log: Log) -> None:
        """Refuses a text with more matches than the limit allows, at the first one too many."""
        most: int = getattr(limits, limit)
        if len(self.content) > most and (extra := next(islice(pattern.finditer(self.content), most, None), None)):
            limits.check(limit, most + 1, log, Place(line=self.content.count("\n", 0, extra.start()) + 1))

    @cached_property
    def _lines(self) -> list[str]:
        return self.content.split("\n")

    @cached_property
    def _starts(self) -> list[int]:
        return list(accumulate((len(line) + 1 for line in self._lines[:-1]), initial=0))


def quoted(word: str) -> str:
    """Input as a message shows it."""
    return f"`{word[:_SHOWN]}…`" if len(word) > _SHOWN else f"`{word}`"


def fitted_length(full: int, fills: Iterable[int], is_first: bool) -> int:
    """A bar grows to hold its longest voice. A first bar that is short in every voice is a pickup."""
    longest = max(fills, default=0)
    return longest if longest > full or (is_first and longest) else full


def warn_misfit(fill: int, wanted: int, resolution: int, place: Place, log: Log) -> None:
    """Reports a voice that is longer or shorter than its bar."""
    has, takes = Fraction(fill, resolution), Fraction(wanted, resolution)
    code, repair = ("long-bar", "the bar grows to fit") if fill > wanted else ("short-bar", "it is padded")
    log.warn(code, f"the voice lasts {_quarters(has)} and its bar {_quarters(takes)}; {repair}", place)


def printable_meter(meter: Meter, before: list[Bar]) -> Meter | None:
    """A length such as 13/12 is no time signature: it makes an odd bar of the meter before."""
    if meter.unit.bit_count() == 1:
        return meter
    return before[-1].meter if before else None


def _quarters(count: Fraction) -> str:
    whole, part = divmod(count, 1)
    return f"{whole} {part} quarters" if whole and part else f"{count} quarter{'s' if count > 1 else ''}"


def in_force(changes: Mapping[int, _Value], bars: Sequence[Bar], value: _Value) -> Iterator[_Value]:
    """For each bar, the latest change at or before its start."""
    waiting = sorted(changes, reverse=True)
    for bar in bars:
        while waiting and waiting[-1] <= bar.start:
            value = changes[waiting.pop()]
        yield value
