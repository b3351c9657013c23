"""Tempo marks."""

import re
from dataclasses import replace
from fractions import Fraction

from cnconvert.model import Tempo
from cnconvert.model.walk import bar_index
from cnconvert.notations.mei import METRONOME_DOT, METRONOME_NOTES, VALUES
from cnconvert.readers.mei.definitions import speed_of
from cnconvert.readers.mei.places import Placed
from cnconvert.readers.mei.values import number, text_of, whole

_NOTES = METRONOME_NOTES | {"𝅝": 0, "\U0001d15e": 1, "♩": 2, "\U0001d15f": 2, "♪": 3, "\U0001d160": 3}
_NOTES |= {"\ue1d2": 0, "\ue1d3": 1, "\ue1d5": 2, "\ue1d7": 3, "\ue1d9": 4}
_MARK = re.compile(
    rf"(\()?([{''.join(_NOTES)}])((?: ?[.{METRONOME_DOT}\ue1e7]){{0,3}}) ?= ?([0-9]{{1,4}}(?:\.[0-9]{{1,6}})?)(?(1)\))$"
)


def read_tempo(placed: Placed) -> None:
    element, bars = placed.element, placed.reading.bars
    bar = bars[bar_index(bars, placed.onset)]
    text, count, beat = text_of(element), number(element.get("mm")), None
    if count and count > 0:
        unit = VALUES.get(element.get("mm.unit", ""))
        dots = max(0, min(3, whole(element.get("mm.dots"))))
        beat = Fraction(4, bar.meter.unit if bar.meter else 4) if unit is None else _quarters(unit, dots)
    if (found := _MARK.search(text)) and float(found[4]):
        text, count = text[: found.start()].strip(), float(found[4])
        beat = _quarters(_NOTES[found[2]], len(found[3].replace(" ", "")))
    speed = speed_of(element) or (float(count * beat) if count and beat else None)
    if not (text or speed):
        return
    last = bar.length - min(bar.length, placed.reading.quarter // 4)
    offset = placed.onset - bar.start if placed.onset < bar.end else last
    tempo = Tempo(offset, speed, text, beat)
    if speed and beat and count and abs(speed - count * beat) > 1:
        tempo = replace(tempo, count=f"{count:g}")
    others = [own for own in bar.tempos if own.offset != offset]
    for same in (own for own in bar.tempos if own.offset == offset):
        joined = same.text if text in same.text else f"{same.text} {text}".strip()
        tempo = replace(tempo if beat or (speed and not same.beat) else same, text=joined)
    bar.tempos = tuple(sorted([*others, tempo], key=lambda own: own.offset))


def _quarters(value: int, dots: int) -> Fraction:
    return Fraction(32, 1 << value + 3) * (2 - Fraction(1, 1 << dots))
