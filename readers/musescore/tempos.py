"""Tempo marks, gradual changes and swing."""

import re
from dataclasses import replace
from fractions import Fraction

from cnconvert.model import Swing, SwingMark, Tempo, TempoRamp
from cnconvert.model.walk import bar_index
from cnconvert.readers.musescore.reading import Reading, Staff
from cnconvert.readers.musescore.values import Element, is_hidden, number, word

_DEFAULT_SPEED = 120.0
_SLOWEST, _FASTEST = 0.01, 100_000
_SAME_COUNT = 0.1
# Unicode's notes, and SMuFL's for text, in sixteenths.
_NOTES = {"\U0001d15d\ueca2": 16, "\U0001d15e\ueca3\ue1d3": 8, "♩\U0001d15f\ueca5\ue1d5": 4, "♪\ueca7\ue1d7": 2}
_BEATS = {sign: Fraction(length, 4) for signs, length in (_NOTES | {"\U0001d161\ueca9": 1}).items() for sign in signs}
_BEAT = rf"([{''.join(_BEATS)}]) ?([.\uecb7\ue1e7]?)"
_COUNT = r"\d{1,5}(?:\.\d{1,9})?"
_MARK = re.compile(rf"[(\[]? ?{_BEAT} ?= ?(?:{_BEAT}|((?:ca?\.? ?)?{_COUNT}(?: ?[-–] ?{_COUNT})?)) ?[)\]]?")
_SWUNG_VALUES = {"eighth": 8, "16th": 16}
_RETURNS = ("aTempo", "tempoPrimo")


def read_tempo(reading: Reading, staff: Staff, element: Element, tick: int) -> None:
    speed = round(60 * number(element.findtext("tempo"), 0), 2)
    tempo = Tempo(0, speed if _SLOWEST <= speed <= _FASTEST else None)
    if word(element, "type") in _RETURNS:  # the number stored with these is not what MuseScore plays
        tempo = replace(tempo, quarters_per_minute=_speed_before(reading, tick, word(element, "type") == "tempoPrimo"))
    if not is_hidden(element):
        tempo = _with_text(tempo, reading.text(element.find("text")).replace("\n", " "))
    add_tempo(reading, tick, tempo)


def add_tempo(reading: Reading, tick: int, tempo: Tempo) -> None:
    """A mark may be shown above several staves."""
    own = reading.tempos.setdefault(min(tick, reading.movement.end - 1), [])
    if tempo not in own and tempo != Tempo(0):
        own.append(tempo)


def _speed_before(reading: Reading, tick: int, first: bool) -> float:
    earlier = (tempo for start in sorted(reading.tempos) if start < tick for tempo in reading.tempos[start])
    speeds = [tempo.quarters_per_minute for tempo in earlier if tempo.quarters_per_minute] or [_DEFAULT_SPEED]
    return speeds[0 if first else -1]


def _with_text(tempo: Tempo, text: str) -> Tempo:
    mark = _MARK.search(text)
    if mark is None:
        return replace(tempo, text=text)
    beat, words = _beat(mark[1], mark[2]), " ".join(text.replace(mark[0], " ").split())
    if mark[3]:
        return replace(tempo, text=words, beat=beat, equals=_beat(mark[3], mark[4]))
    is_played = abs(number(mark[5], 0) - (tempo.quarters_per_minute or 0) / beat) < _SAME_COUNT
    return replace(tempo, text=words, beat=beat, count=None if is_played and tempo.quarters_per_minute else mark[5])


def _beat(sign: str, dot: str) -> Fraction:
    return _BEATS[sign] * (Fraction(3, 2) if dot else 1)


def read_swing(reading: Reading, bar: int, unit: str | None, ratio: str | None) -> None:
    """Any words for it are words of their own."""
    share, value = number(ratio, 60) / 100, _SWUNG_VALUES.get(unit or "")
    reading.swings[bar] = Swing(share, value, SwingMark.NONE) if value and 0.5 < share < 1 else None


def settle_tempos(reading: Reading) -> None:
    bars, speed, swing = reading.bars, _DEFAULT_SPEED, None
    for tick in sorted(reading.tempos.keys() | reading.tempo_changes.keys()):
        bar, own = bars[bar_index(bars, tick)], reading.tempos.get(tick) or [Tempo(0)]
        speed = next((tempo.quarters_per_minute for tempo in reversed(own) if tempo.quarters_per_minute), speed)
        if tick in reading.tempo_changes:
            length, factor = reading.tempo_changes[tick]
            speed = min(max(round(speed * factor, 2), _SLOWEST), _FASTEST)
            own[-1] = replace(own[-1], ramp=TempoRamp(speed, length))
        bar.tempos += tuple(replace(tempo, offset=tick - bar.start) for tempo in own if tempo != Tempo(0))
    for index, bar in enumerate(bars):
        bar.swing = swing = reading.swings.get(index, swing)
