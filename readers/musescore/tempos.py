"""Tempo marks, gradual changes and swing."""

from dataclasses import replace

from cnconvert.model import StaffSwing, Swing, SwingMark, Tempo, TempoRamp
from cnconvert.model.walk import bar_index
from cnconvert.notations.smufl import with_plain_signs
from cnconvert.readers.builder.tempos import FASTEST, SLOWEST, TempoMark, metronome_in_words, possible_speed
from cnconvert.readers.musescore.reading import Reading, Staff
from cnconvert.readers.musescore.values import Element, is_hidden, is_off, number, word

_DEFAULT_SPEED = 120.0
_SWUNG_VALUES = {"eighth": 8, "16th": 16}
_EVEN = Swing(0.5, mark=SwingMark.NONE)
RETURNS = ("aTempo", "tempoPrimo")
# What each gradual change multiplies the speed by, unless it says otherwise.
FACTORS = {
    **dict.fromkeys(("allargando", "lentando", "rallentando", "ritardando"), 0.75),
    **dict.fromkeys(("calando", "morendo", "smorzando"), 0.5),
    **{"sostenuto": 0.95, "precipitando": 1.15, "accelerando": 1.33, "stringendo": 1.5},
}


def read_tempo(reading: Reading, staff: Staff, element: Element, tick: int) -> None:
    text = "" if is_hidden(element) else reading.text_in(element).replace("\n", " ")
    if is_off(element, "play"):
        if text:
            printed = metronome_in_words(with_plain_signs(text)) or Tempo(0, text=text)
            reading.builder.tempos.append(TempoMark(tick, replace(printed, quarters_per_minute=None), False))
            reading.speeds.setdefault(tick, "unchanged")
    elif word(element, "type") in RETURNS:  # the number stored with these is not what MuseScore plays
        reading.speeds[tick] = word(element, "type")
        reading.builder.add_tempo(tick, Tempo(0, text=text))
    else:
        if speed := possible_speed(round(60 * number(element.findtext("tempo"), 0), 2)):
            reading.speeds[tick] = speed
        if speed or text:
            reading.builder.add_tempo(tick, Tempo(0, speed, text))


def add_tempo_change(reading: Reading, element: Element, onset: int, end: int, text: str) -> None:
    usual = FACTORS.get(word(element, "tempoChangeType"), FACTORS["ritardando"])
    if onset < end and not is_off(element, "play"):
        reading.tempo_changes[onset] = (end - onset, number(element.findtext("tempoChangeFactor"), usual))
    if text and not is_hidden(element):
        reading.builder.add_tempo(onset, Tempo(0, text=text))


def settle_tempos(reading: Reading) -> None:
    opening = reading.speeds.get(0)
    stated = speed = _DEFAULT_SPEED
    first = opening if isinstance(opening, float) else None
    for tick in sorted(reading.speeds.keys() | reading.tempo_changes.keys()):
        mark = reading.speeds.get(tick)
        if isinstance(mark, float):
            stated = speed = mark
            first = first or mark
        elif mark:
            if mark == "tempoPrimo":
                stated = first or _DEFAULT_SPEED
            speed = stated if mark in RETURNS else speed
            reading.builder.add_tempo(tick, Tempo(0, speed))
        if tick in reading.tempo_changes:
            length, factor = reading.tempo_changes[tick]
            speed = min(max(round(speed * factor, 2), SLOWEST), FASTEST)
            reading.builder.add_tempo(tick, Tempo(0, ramp=TempoRamp(speed, length)))


def read_swing(reading: Reading, staff: Staff | None, tick: int, unit: str | None, ratio: str | None) -> None:
    """With no staff it is for all. Any words for it are words of their own."""
    share, value = number(ratio, 60) / 100, _SWUNG_VALUES.get(unit or "")
    swing = Swing(share, value, SwingMark.NONE) if value and 0.5 < share < 1 else None
    reading.swings.setdefault(tick, []).append((staff.index if staff else None, swing))


def settle_swing(reading: Reading, staves: list[Staff]) -> None:
    """A bar has the swing that all staves have at its start, or else the system's. Staves that differ say so."""
    bars = reading.bars
    ticks = {tick for tick in reading.swings if tick < bars[-1].end}
    ticks |= {bars[index].end for tick in ticks if (index := bar_index(bars, tick)) + 1 < len(bars)}
    reading.spend("expansion", len(ticks) * len(staves))
    of_staves: dict[int, Swing | None] = dict.fromkeys(staff.index for staff in staves)
    said = dict(of_staves)
    of_system = of_bar = None
    of_bars: dict[int, Swing | None] = {}
    for tick in sorted(ticks):
        for owner, swing in reading.swings.get(tick, ()):
            if owner is None:
                of_system, of_staves = swing, dict.fromkeys(of_staves, swing)
            elif owner in of_staves:
                of_staves[owner] = swing
        if bars[bar_index(bars, tick)].start == tick:
            kinds = set(of_staves.values())
            of_bar = of_bars[tick] = kinds.pop() if len(kinds) == 1 else of_system
        for staff in staves:
            own = None if of_staves[staff.index] == of_bar else of_staves[staff.index] or _EVEN
            if own != said[staff.index]:
                said[staff.index] = own
                staff.say(StaffSwing(tick, staff.place, own))
    swing = None
    for bar in bars:
        bar.swing = swing = of_bars.get(bar.start, swing)
