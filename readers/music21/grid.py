"""The bar grid of a music21 score. Notes keep the times that music21 gives them; the bars are laid over those."""

from bisect import bisect_right
from fractions import Fraction
from typing import Any

from cnconvert.diagnostics import Log
from cnconvert.limits import Limits
from cnconvert.model import Bar, Barline, Key, Meter, MeterSymbol, Tempo
from cnconvert.model.walk import bar_index
from cnconvert.notations.jump_words import goal_in_words
from cnconvert.readers.builder import MovementBuilder, Sign, SignKind
from cnconvert.readers.builder.tempos import possible_speed
from cnconvert.readers.builder.vocabulary import MODES
from cnconvert.readers.music21.timeline import Item, Staff

_BARLINES = {
    **{style.value: style for style in Barline},
    **{"dotted": Barline.DASHED, "heavy-heavy": Barline.HEAVY, "none": Barline.INVISIBLE},
}
_SYMBOLS = {symbol.value: symbol for symbol in MeterSymbol}
_SIGNS = {
    "DaCapo": SignKind.DA_CAPO,
    "DalSegno": SignKind.DAL_SEGNO,
    "Segno": SignKind.SEGNO,
    "Coda": SignKind.CODA_SYMBOL,
    "Fine": SignKind.FINE,
}
_UNMETERED_QUARTERS = 4
_MOST_FIFTHS = 14


def things(staves: list[Staff], kind: str) -> list[Item]:
    """The objects of one class, by time and then from the top staff."""
    found = [item for staff in staves for item in staff.items if kind in item.thing.classSet]
    return sorted(found, key=lambda item: item.onset)


def lay_bars(staves: list[Staff], resolution: int, limits: Limits, log: Log) -> list[Bar]:
    """By the staff with the most measures; past those, or with none, by the meter."""
    meters = {item.onset: _meter(item.thing) for item in reversed(things(staves, "TimeSignature"))}
    changes = sorted(meters)

    def meter_at(tick: int) -> Meter | None:
        index = bisect_right(changes, tick)
        return meters[changes[index - 1]] if index else None

    measures = max((staff.measures for staff in staves), key=len, default=[])
    numbers = {item.onset: max(0, item.thing.number or 0) for item in sorted(measures, key=lambda item: item.length)}
    ends = [item.onset + item.length for staff in staves for item in staff.items + staff.measures]
    end = max(ends, default=0)
    if not end and any("GeneralNote" in item.thing.classSet for staff in staves for item in staff.items):
        end = resolution
    measured = max((item.onset + item.length for item in measures), default=0)
    starts = sorted(tick for tick in {0, *numbers} if tick < min(end, measured))
    bars = []
    for start, stop in zip(starts, [*starts[1:], measured], strict=False):
        limits.check("bar_length", (stop - start) // resolution, log)
        bars.append(Bar(start, stop - start, numbers.get(start, 0), meter_at(start)))
    start = bars[-1].end if bars else 0
    while start < end:
        limits.check("bars", len(bars) + 1, log)
        meter = meter_at(start)
        full = meter.ticks(resolution) if meter else _UNMETERED_QUARTERS * resolution
        later = changes[bisect_right(changes, start) :][:1]
        bars.append(Bar(start, min(start + full, end, *later) - start, bars[-1].number + 1 if bars else 1, meter))
        start = bars[-1].end
    _renumber(bars, resolution, limits, log)
    return bars


def _renumber(bars: list[Bar], resolution: int, limits: Limits, log: Log) -> None:
    """music21 leaves measures at 0 where a format has no numbers, and counts ABC's from 0 with or without a pickup."""
    limits.check("bars", max((bar.number for bar in bars), default=0), log)
    if bars and bars[0].number == 0:
        first = bars[0]
        counted = not first.meter or first.length >= first.meter.ticks(resolution)
        if counted or not any(bar.number for bar in bars):
            for number, bar in enumerate(bars, counted):
                bar.number = number


def _meter(signature: Any) -> Meter | None:
    beats, unit = signature.numerator, signature.denominator
    if beats < 1 or unit < 1:
        return None
    groups = tuple(part.numerator * unit // part.denominator for part in signature.displaySequence)
    additive = len(groups) > 1 and sum(groups) == beats and min(groups) > 0
    return Meter(beats, unit, groups if additive else (), _SYMBOLS.get(signature.symbol))


def key_of(signature: Any) -> Key:
    sharps = signature.sharps or 0
    return Key(sharps if abs(sharps) <= _MOST_FIFTHS else 0, MODES.get(getattr(signature, "mode", "")))


def mark_form(builder: MovementBuilder, staves: list[Staff], spanners: list[Any]) -> None:
    """Bar lines, repeats, endings, jumps, rehearsal marks and tempos."""
    bars = builder.bars
    for item in things(staves, "Barline"):
        closed = bars[bar_index(bars, item.onset - 1)] if item.onset else None
        if "Repeat" not in item.thing.classSet:
            if closed and closed.end == item.onset:
                closed.barline = closed.barline or _BARLINES.get(item.thing.type)
        elif item.thing.direction == "start":
            if item.onset < bars[-1].end:
                bars[bar_index(bars, item.onset)].repeat_start = True
        elif closed:
            closed.repeat_times = max(closed.repeat_times, item.thing.times or 2)
            builder.reporter.check("unfolded_bars", closed.repeat_times)
    _mark_endings(bars, staves, spanners)
    for item in things(staves, "RepeatExpression"):
        if kind := _SIGNS.get(type(item.thing).__name__.partition("Al")[0]):
            builder.signs.append(
                Sign(kind, item.onset, bar_of(item, bars), until=goal_in_words(item.thing.getText() or ""))
            )
    for item in things(staves, "RehearsalMark"):
        bars[bar_index(bars, item.onset)].section = str(item.thing.content)
    for item in things(staves, "TempoIndication"):
        if tempo := _tempo(item.thing):
            builder.add_tempo(item.onset, tempo)


def _mark_endings(bars: list[Bar], staves: list[Staff], spanners: list[Any]) -> None:
    onsets = {id(item.thing): item.onset for staff in staves for item in staff.measures}
    for bracket in spanners:
        if "RepeatBracket" in bracket.classSet:
            covered = [bar_index(bars, onsets[id(each)]) for each in bracket.getSpannedElements() if id(each) in onsets]
            for bar in bars[min(covered) : max(covered) + 1] if covered else ():
                bar.ending = tuple(number for number in bracket.numberRange if number > 0)


def bar_of(item: Item, bars: list[Bar]) -> int:
    """What stands at the very end of a measure is still in it."""
    holder = item.thing.activeSite
    is_past_start = holder is not None and holder.isMeasure and item.thing.offset > 0
    return bar_index(bars, item.onset - is_past_start)


def _tempo(mark: Any) -> Tempo | None:
    if "TempoText" in mark.classSet:
        return Tempo(0, text=mark.text or "")
    if "MetronomeMark" not in mark.classSet:
        return None
    text = "" if mark.textImplicit else mark.text or ""
    beat = Fraction(mark.referent.quarterLength)
    printed = None if mark.numberImplicit else mark.number
    speed = float((mark.numberSounding or printed or 0) * beat)
    if not possible_speed(speed):
        return Tempo(0, text=text) if text else None
    return Tempo(0, speed, text, beat if printed else None)
