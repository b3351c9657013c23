"""Piano music made from songs. Their tunes, basses and harmonies stay; runs, broken chords and the like are added.

Songs have about two onsets to a beat, and sonatas and studies about four, often with no rhythm to go by.
"""

from bisect import bisect_left
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache
from itertools import pairwise
from random import Random

from training.beats.corpus import Note, Passage, Role

# How often a beat is divided in so many parts.
_SIMPLE_DIVISIONS = {2: 22, 3: 12, 4: 50, 6: 8, 8: 8}
_COMPOUND_DIVISIONS = {3: 42, 6: 52, 9: 1, 12: 5}
# Figures, as steps through a chord or a scale, under their lengths.
_BROKEN = {
    2: ((0, 2), (0, 3), (0, 1), (3, 0), (2, 0)),
    3: ((0, 1, 2), (0, 2, 3), (2, 1, 0), (0, 2, 1), (3, 1, 2), (3, 0, 1), (0, 3, 2)),
    4: ((0, 2, 1, 2), (0, 1, 2, 1), (0, 1, 2, 3), (3, 2, 1, 0), (0, 2, 3, 2), (3, 1, 2, 0), (3, 0, 1, 2), (0, 3, 2, 3)),
    6: ((0, 1, 2, 3, 2, 1), (0, 2, 1, 2, 1, 2), (0, 2, 3, 4, 3, 2), (4, 2, 1, 0, 1, 2), (0, 1, 2, 3, 4, 5)),
    8: ((0, 1, 2, 3, 4, 3, 2, 1), (0, 2, 1, 2, 1, 2, 1, 2), (0, 1, 2, 3, 4, 2, 3, 4), (6, 5, 4, 3, 3, 2, 1, 0)),
}
_TURNING = {
    2: ((0, 1), (0, -1), (0, -2), (0, 2), (1, 0), (0, 0)),
    3: ((0, 1, 0), (0, -1, 0), (0, 1, 2), (0, -1, -2), (0, -2, -1), (1, 0, -1), (0, 2, 1)),
    4: ((0, 1, 0, -1), (0, -1, 0, 1), (0, 1, 2, 0), (0, -1, -2, -1), (1, 0, -1, 0), (0, 2, 1, 0), (0, -2, -1, 0)),
}


@dataclass(frozen=True)
class Beat:
    start: int
    place: int  # in its bar
    chord: tuple[int, ...]  # every key that belongs to it, rising
    scale: tuple[int, ...]
    bass: int
    top: int
    harmony_changes: bool


@dataclass(frozen=True)
class Section:
    notes: list[Note]
    beats: list[Beat]
    beats_in_bar: int
    compound: bool
    division: int


Texture = Callable[[Section, Role, Random], Iterator[Note]]


def pick(weights: dict, chance: Random):
    return chance.choices(list(weights), list(weights.values()))[0]


def usual_division(compound: bool, chance: Random) -> int:
    return pick(_COMPOUND_DIVISIONS if compound else _SIMPLE_DIVISIONS, chance)


def section_of(passage: Passage, first_bar: int, bars: int, division: int) -> Section:
    count = passage.beats_in_bar
    beats = [beat for beat in _beats_of(passage)[first_bar * count : (first_bar + bars) * count] if beat]
    return Section(passage.notes_of(first_bar, bars), beats, count, passage.compound, division)


@cache
def _beats_of(passage: Passage) -> list[Beat | None]:
    """None for a silent beat."""
    sounding: list[list[Note]] = [[] for _ in range(passage.bars * passage.beats_in_bar)]
    for note in passage.notes:
        for heard in sounding[int(note.onset) : int(note.onset + note.length + 0.9)]:
            heard.append(note)
    beats: list[Beat | None] = []
    for index, heard in enumerate(sounding):
        near = [note for others in sounding[max(0, index - 2) : index + 3] for note in others]
        before = beats[-1] if beats else None
        beats.append(_beat(index, index % passage.beats_in_bar, heard, near, before) if heard else None)
    return beats


def _beat(start: int, place: int, heard: list[Note], near: list[Note], before: Beat | None) -> Beat:
    chord, scale = _commonest(heard, 4), _commonest(near, 7)
    bass = min(note.pitch for note in heard)
    top = max(heard, key=lambda note: (note.onset <= start, note.role is Role.TUNE, note.pitch)).pitch
    if before and place and sum(key % 12 in chord for key in before.chord[: len(before.chord) // 9]) >= len(chord):
        return Beat(start, place, before.chord, before.scale, min(bass, before.bass), top, False)
    return Beat(start, place, _keys(chord), _keys(scale | chord), bass, top, True)


def _commonest(notes: list[Note], count: int) -> frozenset[int]:
    weights: dict[int, float] = {}
    for note in notes:
        weights[note.pitch % 12] = weights.get(note.pitch % 12, 0) + min(note.length, 1)
    return frozenset(sorted(weights, key=lambda pitch: -weights[pitch])[:count])


@cache
def _keys(classes: frozenset[int]) -> tuple[int, ...]:
    rising = sorted(classes)
    return tuple([octave + step for octave in range(12, 120, 12) for step in rising])


def _step(keys: tuple[int, ...], pitch: int, steps: int) -> int:
    return keys[max(0, min(len(keys) - 1, bisect_left(keys, pitch) + steps))]


def _anchor(beat: Beat, role: Role) -> int:
    return beat.bass if role is Role.LEFT else beat.top


def _rhythm(division: int, chance: Random) -> list[int]:
    """The parts of a beat on which notes start."""
    parts = list(range(division))
    kind = chance.random()
    if kind < 0.74 or division == 2:
        return parts
    if kind < 0.84:
        return parts[1:]
    return [0, *parts[2:]] if kind < 0.94 else [0, division - 1] if kind < 0.97 else parts[:-1]


def silence(section: Section, role: Role, chance: Random) -> Iterator[Note]:
    yield from ()


def as_written(section: Section, role: Role, chance: Random) -> Iterator[Note]:
    return (note for note in section.notes if note.role is role)


def outer_line(section: Section, role: Role, chance: Random) -> Iterator[Note]:
    """The bass, or else the tune, alone or in octaves."""
    source = role if role is Role.LEFT or all(note.role is not Role.TUNE for note in section.notes) else Role.TUNE
    notes = sorted(as_written(section, source, chance), key=lambda note: note.pitch, reverse=role is Role.LEFT)
    octaves = (0, -12 if role is Role.LEFT else 12) if chance.random() < 0.25 else (0,)
    for note in {note.onset: note for note in notes}.values():
        yield from (note._replace(pitch=note.pitch + octave) for octave in octaves)


def chords(section: Section, role: Role, chance: Random) -> Iterator[Note]:
    """Held for each harmony, struck on each beat or part of it, or answering a bass note."""
    parts = pick({0: 3, 1: 4, 3 if section.division % 3 == 0 else 2: 4, min(section.division, 4): 1}, chance)
    answers, size = chance.random() < 0.5, chance.randint(2, 4)
    length = 1 / parts if parts else chance.choice((0.5, 1, 1))
    for beat in section.beats:
        for part in range(parts or beat.harmony_changes):
            is_strong = not part and (parts > 1 or not beat.place or (section.beats_in_bar, beat.place) == (4, 2))
            if role is not Role.LEFT:
                keys = [] if answers and is_strong and parts else [_step(beat.chord, beat.top, -n) for n in range(size)]
            elif answers and parts:
                keys = [beat.bass] if is_strong else [_step(beat.chord, 53, n) for n in range(size)]
            else:
                keys = [_step(beat.chord, beat.bass, n) for n in range(size)]
            yield from (Note(beat.start + part * length, length, key, role) for key in keys)


def broken_chords(section: Section, role: Role, chance: Random) -> Iterator[Note]:
    division, bar = section.division, section.division * section.beats_in_bar
    sizes = {size: 4 if size == division else 1 for size in _BROKEN if division % size == 0 or size % division == 0}
    sizes = {size: weight for size, weight in sizes.items() if bar % size == 0 or chance.random() < 0.1}
    size = pick(sizes or {3: 1}, chance)
    figure = chance.choice(_BROKEN[size]) if chance.random() < 0.8 else chance.choices(range(5), k=size)
    rhythm, doubled = _rhythm(division, chance), chance.random() < 0.15
    holds_first = chance.random() < 0.2
    for beat in section.beats:
        for part in rhythm:
            index = (beat.place * division + part) % size
            steps = figure[index] - (0 if role is Role.LEFT else figure[0])
            length = (size if holds_first and not index else 1) / division
            for more in (0, 2) if doubled and index % 2 == 0 else (0,):
                key = _step(beat.chord, _anchor(beat, role), steps + more)
                yield Note(beat.start + part / division, length, key, role)


def sweeps(section: Section, role: Role, chance: Random) -> Iterator[Note]:
    """Scales or arpeggios that turn, or start again, on a beat."""
    by_scale = chance.random() < 0.55
    span = pick({1: 2, section.beats_in_bar: 3, 2 if section.beats_in_bar % 2 == 0 else 1: 2}, chance)
    way, turns, late = chance.choice((1, -1)), chance.random() < 0.6, chance.random() < 0.25
    pitch = None
    for index, beat in enumerate(section.beats):
        keys = beat.scale if by_scale else beat.chord
        if pitch is None or (index % span == 0 and (not turns or not 30 < pitch < 98)):
            pitch = _step(beat.chord, _anchor(beat, role) + (12 if way < 0 else -12 * (role is not Role.LEFT)), 0)
        elif index % span == 0:
            way = -way
        for part in range(section.division):
            if not (late and not part and index % span == 0):
                yield Note(beat.start + part / section.division, 1 / section.division, pitch, role)
            way = way if 28 < pitch < 100 else 1 if pitch <= 28 else -1
            pitch = _step(keys, pitch, way)


def running_line(section: Section, role: Role, chance: Random, busy: float = 0.92) -> Iterator[Note]:
    """A line that reaches the tune's or the bass's note on each beat, by a few figures that come back each bar."""
    division = section.division
    size = 4 if division % 4 == 0 else 3 if division == 3 or (division % 3 == 0 and not section.compound) else 2
    habits = [(chance.choice(_TURNING[size]), _rhythm(division, chance), chance.random()) for _ in range(4)]
    kinds = chance.choice((1, 2, 4))
    shift = chance.choice((0, 12)) if role is not Role.RIGHT else chance.choice((0, 0, 12, -7))
    octaves = (0, 12) if chance.random() < 0.08 else (0,)
    ties, line = chance.random() < 0.6, []
    for beat, following in pairwise([*section.beats, *section.beats[-1:]]):
        figure, rhythm, manner = habits[beat.place % kinds] if chance.random() < 0.75 else chance.choice(habits)
        pitch = _step(beat.chord, _anchor(beat, role) + shift, 0)
        goal = bisect_left(beat.scale, _anchor(following, role) + shift) - bisect_left(beat.scale, pitch)
        if chance.random() > busy:
            rhythm = chance.choice(([0], [0], [0, division // 2], [division // 2], []))
            rhythm = [part for part in rhythm if not (part and section.compound)]
        if ties and line:
            line[-1] = line[-1]._replace(length=line[-1].length + [*rhythm, division][0] / division)
        for part, until in pairwise([*rhythm, division]):
            if manner < 0.4 and part:  # leads by step into the next beat
                key = _step(beat.scale, pitch, goal + (part - division) * (1 if goal > 0 else -1))
            else:
                steps = figure[part % size] + goal * (part // size * size) // division
                key = _step(beat.chord if manner > 0.8 else beat.scale, pitch, steps)
            line.append(Note(beat.start + part / division, (until - part) / division, key, role))
    return (Note(onset, length, key + octave, role) for onset, length, key, *_ in line for octave in octaves)


def walking_line(section: Section, role: Role, chance: Random) -> Iterator[Note]:
    division = 3 if section.compound else 2 if section.division % 2 == 0 else 3
    slower = Section(section.notes, section.beats, section.beats_in_bar, section.compound, division)
    return running_line(slower, role, chance, chance.uniform(0.3, 0.95))


def counterpoint(section: Section, role: Role, chance: Random) -> Iterator[Note]:
    return running_line(section, role, chance, chance.uniform(0.35, 0.7))


def oom_pah(section: Section, role: Role, chance: Random) -> Iterator[Note]:
    """A bass note on each strong beat, and chords between."""
    parts = 3 if section.compound else 1 if section.beats_in_bar == 3 or chance.random() < 0.6 else 2
    size, drop = chance.randint(2, 3), chance.choice((0, 12))
    for beat in section.beats:
        for part in range(parts):
            is_strong = not part and (parts > 1 or not beat.place or (section.beats_in_bar, beat.place) == (4, 2))
            keys = (
                [beat.bass - drop * (beat.bass > 44)] if is_strong else [_step(beat.chord, 52, n) for n in range(size)]
            )
            yield from (Note(beat.start + part / parts, 1 / parts, key, role) for key in keys)


def one_rhythm(section: Section, role: Role, chance: Random) -> Iterator[Note]:
    """A tune whose bars all have the same rhythm, with its longer notes mostly on the stronger beats."""
    parts = section.division
    odds = [0.35 if step % parts else 0.75 for step in range(parts * section.beats_in_bar)]
    odds[1] /= 3
    steps = [step for step, odd in enumerate(odds) if not step or chance.random() < odd]
    tones = [0, *chance.choices((-2, -1, 0, 1, 2), k=len(steps) - 1)]
    for beat in section.beats:
        for (step, until), tone in zip(pairwise([*steps, len(odds)]), tones, strict=True):
            if step // parts == beat.place:
                key = _step(beat.scale, beat.top, tone)
                yield Note(beat.start + step % parts / parts, (until - step) / parts, key, role)


# How often each right hand meets each left.
_PAIRS: dict[tuple[Texture, Texture], float] = {
    (running_line, outer_line): 5,
    (running_line, as_written): 5,
    (running_line, chords): 6,
    (running_line, walking_line): 5,
    (running_line, running_line): 2,
    (running_line, broken_chords): 2,
    (running_line, silence): 1.5,
    (sweeps, chords): 3,
    (sweeps, outer_line): 3,
    (sweeps, as_written): 2,
    (sweeps, silence): 1.5,
    (broken_chords, outer_line): 5,
    (broken_chords, as_written): 3,
    (broken_chords, broken_chords): 2,
    (broken_chords, silence): 1,
    (outer_line, broken_chords): 7,
    (outer_line, running_line): 3,
    (outer_line, sweeps): 2,
    (outer_line, chords): 4,
    (as_written, broken_chords): 4,
    (as_written, running_line): 2,
    (as_written, sweeps): 2,
    (chords, running_line): 1.5,
    (chords, outer_line): 2,
    (counterpoint, counterpoint): 5,
    (counterpoint, walking_line): 4,
    (walking_line, counterpoint): 3,
}


def for_piano(section: Section, chance: Random) -> list[Note]:
    right, left = pick(_PAIRS, chance)
    notes = [*right(section, Role.RIGHT, chance), *left(section, Role.LEFT, chance)]
    if right is not outer_line and chance.random() < (0.7 if counterpoint in (left, right) else 0.2):
        notes += outer_line(section, Role.TUNE, chance)
    return notes


# Dances, hymns and easy pieces: what goes under the tune.
_ACCOMPANIMENTS: dict[Texture, float] = {oom_pah: 4, chords: 3, silence: 3, outer_line: 2, broken_chords: 2}


def for_beginners(section: Section, chance: Random) -> list[Note]:
    left = pick(_ACCOMPANIMENTS, chance)
    tune = pick({outer_line: 3, walking_line: 1, one_rhythm: 1.5}, chance)
    return [*left(section, Role.LEFT, chance), *tune(section, Role.TUNE, chance)]


def drum_beat(beats: range, beats_in_bar: int, compound: bool, chance: Random) -> Iterator[Note]:
    """A plain beat with a backbeat, a pattern of its own for the kick, and a crash now and then."""
    parts = 3 if compound else 4
    cymbal, every = chance.choice((42, 42, 51)), chance.choice((1, parts) if compound else (1, 2, 2, 2, 4))
    kicks = {0, *chance.sample(range(0, parts * beats_in_bar, 1 if compound else 2), 2)}
    kicks.add(2 * parts if beats_in_bar == 4 and chance.random() < 0.7 else chance.randrange(parts * beats_in_bar))
    for beat in beats:
        place = beat % beats_in_bar
        for part in range(parts):
            keys = [cymbal] * (part % every == 0) + [36] * (place * parts + part in kicks)
            keys += [38] * ((not part and (place % 2 or (place, beats_in_bar) == (2, 3))) or chance.random() < 0.03)
            keys += [49] * (not part and not place and chance.random() < 0.15)
            yield from (Note(beat + part / parts, 0.1, key, Role.DRUM, "", chance.randint(65, 105)) for key in keys)
