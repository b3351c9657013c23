"""Tempo marks, gradual changes and swing."""

from cnconvert.model import Swing, SwingMark, Tempo, TempoRamp
from cnconvert.readers.builder.tempos import FASTEST, SLOWEST, possible_speed
from cnconvert.readers.musescore.reading import Reading, Staff
from cnconvert.readers.musescore.values import Element, is_hidden, number, word

_DEFAULT_SPEED = 120.0
_SWUNG_VALUES = {"eighth": 8, "16th": 16}
_RETURNS = ("aTempo", "tempoPrimo")


def read_tempo(reading: Reading, staff: Staff, element: Element, tick: int) -> None:
    speed = possible_speed(round(60 * number(element.findtext("tempo"), 0), 2))
    if word(element, "type") in _RETURNS:  # the number stored with these is not what MuseScore plays
        earlier = [reading.speeds[start] for start in sorted(reading.speeds) if start < tick] or [_DEFAULT_SPEED]
        speed = earlier[0 if word(element, "type") == "tempoPrimo" else -1]
    text = "" if is_hidden(element) else reading.text(element.find("text")).replace("\n", " ")
    if speed:
        reading.speeds[tick] = speed
    if speed or text:
        reading.builder.add_tempo(tick, Tempo(0, speed, text))


def read_swing(reading: Reading, bar: int, unit: str | None, ratio: str | None) -> None:
    """Any words for it are words of their own."""
    share, value = number(ratio, 60) / 100, _SWUNG_VALUES.get(unit or "")
    reading.swings[bar] = Swing(share, value, SwingMark.NONE) if value and 0.5 < share < 1 else None


def settle_tempos(reading: Reading) -> None:
    bars, speed, swing = reading.bars, _DEFAULT_SPEED, None
    for tick in sorted(reading.speeds.keys() | reading.tempo_changes.keys()):
        speed = reading.speeds.get(tick, speed)
        if tick in reading.tempo_changes:
            length, factor = reading.tempo_changes[tick]
            speed = min(max(round(speed * factor, 2), SLOWEST), FASTEST)
            reading.builder.add_tempo(tick, Tempo(0, ramp=TempoRamp(speed, length)))
    for index, bar in enumerate(bars):
        bar.swing = swing = reading.swings.get(index, swing)
