"""Turns velocities into a few dynamics, and accents.

Each chord counts as its loudest note. A cumulative sum (CUSUM) of departures from the level in force finds lasting
changes, and each stretch gets the mark nearest to its median. Levels are MIDI velocities.

Pianists keep to a narrower range than programs do, and it lies higher on some keyboards than on others.
"""

from itertools import pairwise
from operator import attrgetter
from statistics import median

from cnconvert.model import Mark
from cnconvert.performance.dynamics import VELOCITIES
from cnconvert.transcription.recording import Strike, chords_by_onset

_MARKS = ("ppp", "pp", "p", "mp", "mf", "f", "ff", "fff")
# What programs give every note when nobody has chosen a loudness.
_UNCHOSEN = frozenset({64, 80, 90, 100, 127})
# Tuned on the pieces of `benchmarks.midi_markings` that are not held out.
_PIANISTS_VELOCITIES = {"pp": 48, "p": 61, "mp": 68, "mf": 76, "f": 85, "ff": 104}
_PIANISTS_MEDIAN = 70
_FEW_VELOCITIES = 8  # so few were set by a program, a mark at a time
_KEYBOARDS_SHARE = 0.5  # of a piece's distance from that median, what is put down to the keyboard
_LEAST_CHANGE = 11  # most of the way from one mark to the next
_ACCENT = 1.13  # times the velocity of the chords on either side
_EVEN_CHORDS = 2  # that a new level must last in even playing
_UNEVEN_CHORDS = 4  # and in uneven playing
_UNEVENNESS_PER_CHORD = 3  # velocity; each such step of unevenness asks for one chord more
_UNEVEN_QUARTERS = 8  # that a new level must last in uneven playing


def find_dynamics(strikes: list[Strike], quarter: int, by_pianist: bool = False) -> list[tuple[int, str]]:
    """The onset and mark of each lasting change of loudness. A lone louder chord gets an accent instead."""
    velocities = {strike.velocity for strike in strikes}
    if len(velocities) == 1 and velocities <= _UNCHOSEN:
        return []
    chords = [max(chord, key=attrgetter("velocity")) for _, chord in sorted(chords_by_onset(strikes).items())]
    levels = [strike.velocity for strike in chords]
    scale: dict[str, float] = {mark: VELOCITIES[mark] for mark in _MARKS}
    if by_pianist and len(velocities) > _FEW_VELOCITIES:
        offset = _KEYBOARDS_SHARE * (median(levels) - _PIANISTS_MEDIAN)
        scale = {mark: velocity + offset for mark, velocity in _PIANISTS_VELOCITIES.items()}
    steps = sorted([abs(later - level) for level, later in pairwise(levels)])
    unevenness = steps[len(steps) // 2] if steps else 0
    if unevenness <= 1:
        _mark_accents(chords, levels)
    starts = _changes(chords, levels, quarter, unevenness)
    marks: list[tuple[int, str]] = []
    for first, last in pairwise([*starts, len(chords)]):
        level = median(levels[first:last])
        mark = min(scale, key=lambda mark: abs(scale[mark] - level))
        if not marks or mark != marks[-1][1]:
            marks.append((chords[first].onset, mark))
    return marks


def _mark_accents(chords: list[Strike], levels: list[int]) -> None:
    for index in range(1, len(levels) - 1):
        before = levels[index - 1]
        if levels[index] > _ACCENT * before and abs(before - levels[index + 1]) <= 1:
            chords[index].marks = (*chords[index].marks, Mark.ACCENT)
            levels[index] = before


def _changes(chords: list[Strike], levels: list[int], quarter: int, unevenness: int) -> list[int]:
    """Where each level starts, by a running sum of how far the notes stray from the level in force."""
    # Even playing shows a change within a beat; uneven playing, or a gradual change, needs a bar or two.
    fewest, shortest = (
        (_EVEN_CHORDS, quarter)
        if not unevenness
        else (_UNEVEN_CHORDS + unevenness // _UNEVENNESS_PER_CHORD, _UNEVEN_QUARTERS * quarter)
    )
    starts = [0]
    level = median(levels[: 2 * fewest - 1])
    first, excess, side = 0, 0.0, 0
    for index, velocity in enumerate(levels):
        if not excess:
            if abs(velocity - level) <= _LEAST_CHANGE:
                continue
            first, side = index, 1 if velocity > level else -1
        excess = max(0.0, excess + side * (velocity - level) - _LEAST_CHANGE)
        lasts = index - first + 1 >= fewest and chords[index].end - chords[first].onset >= shortest
        if lasts and excess > 2 * unevenness:
            level, excess = median(levels[first : index + 1]), 0.0
            if first > starts[-1]:
                starts.append(first)
    return starts
