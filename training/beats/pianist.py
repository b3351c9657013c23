"""A simulated player, who may be anything from a sequencer to a romantic.

The ranges cover what performances in the ASAP dataset show: from one beat to the next the tempo changes by 2 to 20%,
beats are barely louder than other notes, and keys are often let go long before their notes end.
"""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from training.beats.corpus import Note, Role

_STEPS = 12  # points of the tempo curve in a beat
_FASTEST = 0.055  # seconds between the notes of a run


@dataclass(frozen=True)
class Style:
    rubato: float  # 0 is strict time, 1 a classical sonata, 2 a nocturne
    looseness: float  # seconds of error in each note
    touch: float  # 0 makes all notes equally loud and equally held


@dataclass(frozen=True)
class Performance:
    notes: np.ndarray  # rows as `Playing.of` takes them, not yet sorted
    places: np.ndarray  # of each note, in beats; not a number for an ornament
    pedals: np.ndarray
    beats: np.ndarray  # seconds of each beat from 0 on
    periods: np.ndarray  # seconds in each


def wander(count: int, reach: float, chance: Generator) -> np.ndarray:
    """A smooth random curve with a standard deviation of about 1, which changes over `reach` points."""
    return np.interp(np.arange(count) / reach + chance.random(), *_knots(int(count / reach) + 3, chance))


def _knots(count: int, chance: Generator) -> tuple[np.ndarray, np.ndarray]:
    return np.arange(count), 1.2 * chance.normal(size=count)


def _clock(notes: list[Note], beats_in_bar: int, period: float, rubato: float, chance: Generator) -> np.ndarray:
    """The seconds at each point of the tempo curve."""
    onsets = np.array([note.onset for note in notes])
    bar = beats_in_bar * _STEPS
    count = (int(onsets.max()) // beats_in_bar + 3) * bar
    points = np.arange(count)
    slowness = 0.05 * wander(count, 24 * _STEPS, chance) + 0.035 * wander(count, 4 * _STEPS, chance)
    slowness += 0.035 * wander(count, 0.8 * _STEPS, chance)
    for line in range(bar, count, bar):  # phrases broaden into a bar line, and sometimes out of it
        if chance.random() < (0.45 if line % (4 * bar) == 0 else 0.15):
            reach = _STEPS * chance.uniform(0.3, 2.5)
            away = np.where(points < line, (line - points) / reach, (points - line + 1) / (reach * chance.random() + 1))
            slowness += chance.exponential(0.16) * np.exp(-away)
    struck = np.bincount(np.clip(np.round(onsets * _STEPS).astype(int), 0, None), minlength=count)
    gap = np.cumsum(struck > 0)  # which gap between onsets each point lies in
    slowness += 0.05 * chance.standard_t(4, size=gap[-1] + 1).clip(-5, 7)[gap]
    slowness += chance.uniform(0, 0.07) * (gap == gap[points - points % _STEPS])
    slowness += chance.uniform(0, 0.08) * (gap == gap[points - points % bar])
    slowness += chance.uniform(0, 0.12) * (gap == gap[np.minimum(points - points % bar + bar, count - 1) - 1])
    slowness += chance.uniform(0, 0.02) * np.minimum(struck[points[struck > 0]], 6)[np.maximum(gap - 1, 0)]
    # Long notes are cut short, and the quickest held back.
    slowness -= chance.uniform(-0.02, 0.05) * np.log(np.bincount(gap)[gap] / 4)
    slowness *= rubato
    if rubato > 0.3:
        for note in notes:
            if note.sign == "pause":
                slowness[int(note.onset * _STEPS) : int((note.onset + note.length) * _STEPS)] = chance.uniform(0.3, 0.9)
    return np.concatenate([[0], np.cumsum(period / _STEPS * np.exp(slowness.clip(-0.8, 1.5)))])


def perform(
    notes: list[Note], pedals: list, beats_in_bar: int, period: float, style: Style, chance: Generator
) -> Performance:
    """Notes that have a velocity were played already, and only take the rubato."""
    clock = _clock(notes, beats_in_bar, period, style.rubato, chance)

    def seconds(beats: np.ndarray) -> np.ndarray:
        return np.interp(beats * _STEPS, np.arange(len(clock)), clock)

    onsets, lengths, pitches, roles, signs, velocities = map(np.array, zip(*notes, strict=True))
    starts = seconds(onsets)
    held = seconds(onsets + lengths) - starts
    places = onsets
    if is_written := not velocities.all():
        pedals = pedalling(onsets, pitches, beats_in_bar, chance) if chance.random() < 0.8 * style.touch else []
        velocities = _velocities(onsets, held, pitches, roles, signs, beats_in_bar, style, chance)
        held = _articulated(onsets, held, roles, signs, style, chance)
        starts = starts + _asynchrony(onsets, pitches, roles, signs, style, chance)
    rows = np.stack([starts, starts + np.maximum(held, 0.02), pitches, velocities, roles == Role.DRUM], axis=1)
    presses = seconds(np.array(pedals, float).reshape(-1, 2))
    if is_written and style.touch:
        presses += chance.normal((0.13, 0.02), 0.05, presses.shape) + chance.uniform(-0.05, 0.05)
        ornaments = _ornaments(rows, signs, roles, chance)
        kept = chance.random(len(rows)) > 0.015
        rows, places = np.vstack([rows[kept], ornaments]), np.append(onsets[kept], np.full(len(ornaments), np.nan))
    return Performance(rows, places, presses, clock[::_STEPS], np.diff(clock[::_STEPS]))


def _by_stretch(onsets: np.ndarray, roles: np.ndarray, values: np.ndarray, chance: Generator) -> np.ndarray:
    """One of `values` for each hand and each stretch of some beats."""
    stretches = (onsets // chance.integers(6, 25)).astype(int).clip(0)
    return chance.choice(values, (stretches.max() + 1, len(Role)))[stretches, roles]


def _velocities(onsets, held, pitches, roles, signs, beats_in_bar: int, style: Style, chance: Generator) -> np.ndarray:
    beat = onsets.astype(int).clip(0)
    level = 9 * wander(beat.max() + 1, 12, chance)[beat] + 4 * wander(beat.max() + 1, 2, chance)[beat]
    level += np.array([chance.uniform(4, 16), 0, chance.uniform(-9, 2), 0])[roles]
    level += chance.uniform(0, 0.4) * (pitches - 64) + chance.uniform(0, 5) * np.log(held / 0.2 + 0.1).clip(-1, 1.5)
    level += chance.exponential(2.2) * (onsets % 1 == 0) + chance.exponential(1.8) * (onsets % beats_in_bar == 0)
    level += 12 * (signs == "accent") + chance.uniform(4, 8) * chance.normal(size=len(onsets))
    return (64 + style.touch * level).clip(8, 125)


def _articulated(onsets, held, roles, signs, style: Style, chance: Generator) -> np.ndarray:
    if not style.touch:
        return held * chance.uniform(0.8, 1)
    gates = _by_stretch(onsets, roles, chance.choice([1.1, 1.0, 0.95, 0.85, 0.7, 0.5, 0.35], 3), chance)
    longest = _by_stretch(onsets, roles, chance.choice([9, 9, 9, 9, 0.6, 0.3, 0.12], 3), chance)
    played = np.minimum(held * gates, longest + 0.15 * held)
    played = np.where(signs == "short", np.minimum(0.45 * held, 0.09), played)
    spread = np.where(held < 0.3, 0.3, 0.15)
    return np.maximum(played * np.exp(spread * chance.normal(size=len(held))), 0.03)


def _asynchrony(onsets, pitches, roles, signs, style: Style, chance: Generator) -> np.ndarray:
    """Errors of each note and each hand, a tune that leads, and rolled chords."""
    chord = np.unique(onsets.round(3), return_inverse=True)[1]
    count = chord.max() + 1
    errors = 0.6 * chance.standard_t(5, len(onsets)) + 0.7 * chance.standard_t(4, (count, len(Role)))[chord, roles]
    errors -= chance.uniform(0, 2) * (roles == Role.TUNE)
    is_rolled = (chance.random(count) < 0.012 * style.rubato)[chord] | (signs == "roll")
    return style.looseness * errors + is_rolled * style.touch * (pitches - 66) * chance.uniform(0.002, 0.006)


def pedalling(onsets: np.ndarray, pitches: np.ndarray, beats_in_bar: int, chance: Generator) -> list:
    """Changes at most bar lines and new bass notes, and at some other notes; with stretches of no pedal."""
    order = np.lexsort((pitches, onsets))
    times, firsts = np.unique(onsets[order], return_index=True)
    lows = pitches[order][firsts]
    is_bass = np.array([low <= lows[max(0, at - 2) : at + 3].min() + 2 for at, low in enumerate(lows)])
    eagerness = chance.uniform(0.1, 0.9)
    odds = np.where(times % 1 == 0, eagerness * np.where(is_bass, 0.9, 0.35), eagerness**2 * (0.08 + 0.3 * is_bass))
    odds[times % beats_in_bar == 0] = chance.uniform(0.6, 0.95)
    changes = times[chance.random(len(times)) < odds]
    is_used = wander(len(changes), 6, chance) > chance.uniform(-2, 1)
    shares = np.where(chance.random(len(changes)) < chance.random(), 1, chance.uniform(0.3, 1, len(changes)))
    presses = zip(changes, changes[1:], shares, is_used, strict=False)
    return [(down, down + share * (up - down)) for down, up, share, used in presses if used]


def _ornaments(rows: np.ndarray, signs: np.ndarray, roles: np.ndarray, chance: Generator) -> np.ndarray:
    """The added notes of trills, graces and slips. A trilled note in `rows` is cut short."""
    added = []
    is_long = (rows[:, 1] - rows[:, 0] > 0.25) & (roles <= Role.RIGHT)
    luck = chance.random(len(rows)) / (chance.exponential(0.012) + 1e-9)
    for index in np.flatnonzero((signs == "trill") | (signs == "grace") | (is_long & (luck < 2)) | (luck < 0.3)):
        start, stop, pitch, velocity, _ = rows[index]
        step = chance.uniform(_FASTEST, 0.095)
        if signs[index] == "trill" or (signs[index] != "grace" and is_long[index] and luck[index] < 1):
            times = np.arange(start + step, stop - step / 2, step)[: chance.choice((2, 4, 40))]
            rows[index, 1] = start + step
        else:
            times = start - step * np.arange(1, chance.choice((2, 2, 2, 3, 4)))
        added += [(at, at + step, pitch + 2 * (1 - n % 2), velocity - 8, 0) for n, at in enumerate(times)]
    return np.array(added).reshape(-1, 5)
