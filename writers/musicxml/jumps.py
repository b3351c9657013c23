"""Segni and codas, and the words that lead to them."""

from collections.abc import Iterator, Sequence
from itertools import count

from cnconvert.analysis.play_order import usual_jump_words
from cnconvert.model import Bar, BarSign, Jump
from cnconvert.writers.musicxml.inserts import ABOVE, Insert, bare_sound, direction
from cnconvert.writers.musicxml.markup import element, time_only
from cnconvert.writers.xml_text import escape

_SYMBOLS = {"𝄋": "<segno/>", "𝄌": "<coda/>"}


class Jumps:
    """In MusicXML every jump names its target, so each segno and coda gets a name."""

    def __init__(self, bars: Sequence[Bar]) -> None:
        self._bars = bars
        self._words = usual_jump_words(bars)
        self._segni, self._codas = _names(bars, BarSign.SEGNO), _names(bars, BarSign.CODA)

    def targets(self, index: int) -> Iterator[Insert]:
        """At the start of a bar."""
        bar = self._bars[index]
        if bar.segno:
            yield _sign(bar, BarSign.SEGNO, bar.start, "𝄋", f' segno="{escape(self._segni[index])}"')
        if bar.coda:
            yield _sign(bar, BarSign.CODA, bar.start, "𝄌", f' coda="{escape(self._codas[index])}"')

    def departures(self, index: int) -> Iterator[Insert]:
        """At its end."""
        bar = self._bars[index]
        if bar.fine:
            yield _sign(bar, BarSign.FINE, bar.end, "Fine", ' fine="yes"')
        if bar.to_coda:
            later = [place for place in self._codas if place > index]
            name = self._target(bar, BarSign.TO_CODA, self._codas, later) or "coda"
            yield _sign(bar, BarSign.TO_CODA, bar.end, "To Coda", f' tocoda="{escape(name)}"')
        if bar.jump is Jump.DA_CAPO:
            yield _sign(bar, BarSign.JUMP, bar.end, self._words[index], ' dacapo="yes"')
        elif bar.jump:
            nearest = sorted(self._segni, key=lambda place: (place > index, abs(index - place)))
            name = self._target(bar, BarSign.JUMP, self._segni, nearest) or "segno"
            yield _sign(bar, BarSign.JUMP, bar.end, self._words[index], f' dalsegno="{escape(name)}"')

    def _target(self, bar: Bar, sign: BarSign, names: dict[int, str], places: list[int]) -> str:
        """The name of the first of `places` that answers to the sign's own name, or else of the first of all."""
        name = bar.detail(sign).name
        marker = BarSign.SEGNO if sign is BarSign.JUMP else BarSign.CODA
        matching = [place for place in places if self._bars[place].detail(marker).name == name]
        return next((names[place] for place in matching or places), name)


def _names(bars: Sequence[Bar], sign: BarSign) -> dict[int, str]:
    """By the index of each bar that has the sign."""
    stated = {index: bar.detail(sign).name for index, bar in enumerate(bars) if bar.has(sign)}
    taken = set(stated.values())
    unused = (name for number in count(1) if (name := f"{sign.value}{number}") not in taken)
    return {index: name or next(unused) for index, name in stated.items()}


def _sign(bar: Bar, sign: BarSign, tick: int, usual: str, sound: str) -> Insert:
    detail = bar.detail(sign)
    text = usual if detail.text is None else detail.text
    sound += time_only(detail.passes)
    if not text:
        return bare_sound(tick, 0, sound)
    printed = _SYMBOLS.get(text) or element("words", text, ' justify="right"' * (tick == bar.end))
    return direction(tick, 0, [printed], ABOVE, f"<sound{sound}/>")
