"""Thins a tempo map to the few marks that a player needs.

Tempos that last are kept. A run of short ones is cut wherever it turns: a long slope becomes a ramp, and the rest is
averaged over windows. Speeds are in quarters a minute, and changes of speed are shares of the earlier one.
"""

from itertools import groupby, pairwise
from typing import NamedTuple

_DENSE = 4  # changes in a row, none of which lasts, are a curve and not marks
_NOTICED = 0.08  # the least change within a curve that is marked
_LASTS = 8  # quarters for which a lasting tempo holds
_WINDOW = 8  # quarters over which a wavering tempo is averaged
_SLIGHT = 0.02  # the least change that is marked in a busy tempo map
_BUSY = 2 * _DENSE  # changes; a map with more is busy
_BOLD = 0.15  # a change that is meant by itself
_BOLD_QUARTERS = 3  # for which bold changes hold, on average
_RAMP_CHANGE = 1.5 * _NOTICED  # the least change over a rit. or accel.
_LONG_RAMP = 1.5 * _LASTS  # quarters


class TempoMark(NamedTuple):
    tick: int
    speed: float | None  # quarters a minute; None to go on from the mark before
    text: str = ""
    ramp: tuple[float, int] | None = None  # the speed that it reaches, and when


class _TempoStretch(NamedTuple):
    start: int
    end: int
    speed: float


def tempo_marks(tempos: list[tuple[int, float]], quarter: int, end: int) -> list[TempoMark]:
    """Lasting tempos are kept as they are. A steady curve is a rit. or accel., and a wavering one its average."""
    changes = [(tick, speed) for tick, speed in dict(tempos).items() if tick < end]
    changes = [next(same) for _, same in groupby(changes, key=lambda change: change[1])]
    spans = [_TempoStretch(start, until, speed) for (start, speed), (until, _) in pairwise([*changes, (end, 0.0)])]
    marks: list[TempoMark] = []
    for lasting, grouped in groupby(spans, key=lambda span: span.end - span.start >= _LASTS * quarter):
        run = list(grouped)
        if lasting or not _is_curve(run, quarter):
            for span in run:
                _add(marks, span.start, span.speed, _SLIGHT if len(spans) > _BUSY else 0.0)
        else:
            _add_curve(marks, run, quarter)
    return marks


def _is_curve(run: list[_TempoStretch], quarter: int) -> bool:
    """A few bold changes, each for a bar or so, are meant one by one."""
    bold = all(abs(later.speed / span.speed - 1) > _BOLD for span, later in pairwise(run))
    return len(run) >= _DENSE and not (bold and run[-1].end - run[0].start >= _BOLD_QUARTERS * quarter * len(run))


def _speed_after(marks: list[TempoMark]) -> float | None:
    return None if not marks else marks[-1].ramp[0] if marks[-1].ramp else marks[-1].speed


def _add(marks: list[TempoMark], tick: int, speed: float, least: float) -> None:
    current = _speed_after(marks)
    if current is None or abs(speed / current - 1) > least:
        marks.append(TempoMark(tick, speed))


def _add_curve(marks: list[TempoMark], run: list[_TempoStretch], quarter: int) -> None:
    wavering: list[_TempoStretch] = []
    for slope in _slopes(run):
        first, last = slope[0], slope[-1]
        is_ramp = len(slope) >= _DENSE and abs(last.speed / first.speed - 1) > _RAMP_CHANGE
        # Among many swings, only a long one is more than the playing's own breathing.
        if is_ramp and (2 * len(slope) > len(run) or last.end - first.start >= _LONG_RAMP * quarter):
            _add_averages(marks, wavering, quarter)
            wavering = []
            current = _speed_after(marks)
            goes_on = current is not None and abs(first.speed / current - 1) < _NOTICED
            text = "rit." if last.speed < first.speed else "accel."
            marks.append(TempoMark(first.start, None if goes_on else first.speed, text, (last.speed, last.start)))
        else:
            wavering += slope
    _add_averages(marks, wavering, quarter)


def _slopes(run: list[_TempoStretch]) -> list[list[_TempoStretch]]:
    """The run, cut wherever it turns."""
    slopes: list[list[_TempoStretch]] = [[]]
    for span in run:
        slope = slopes[-1]
        if len(slope) > 1 and (span.speed > slope[-1].speed) != (slope[1].speed > slope[0].speed):
            slopes.append([])
        slopes[-1].append(span)
    return slopes


def _add_averages(marks: list[TempoMark], run: list[_TempoStretch], quarter: int) -> None:
    """A mark for each stretch of two windows or more whose speed stands apart from the last stretch's."""
    windows = [list(same) for _, same in groupby(run, key=lambda span: span.start // (_WINDOW * quarter))]
    speeds = [_average(window) for window in windows]
    first, total = 0, 0.0
    for index in range(len(windows) + 1):
        coming = speeds[index : index + 2]
        apart = [speed * (index - first) / total - 1 for speed in coming] if total else [0.0]
        if index > first and (not coming or min(apart) > _NOTICED or max(apart) < -_NOTICED):
            stretch = [span for window in windows[first:index] for span in window]
            _add(marks, stretch[0].start, max(1, round(_average(stretch))), _NOTICED)
            first, total = index, 0.0
        total += sum(coming[:1])


def _average(spans: list[_TempoStretch]) -> float:
    """The steady speed that takes as long."""
    return sum(span.end - span.start for span in spans) / sum((span.end - span.start) / span.speed for span in spans)
