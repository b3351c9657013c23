"""Strings and frets that one hand can reach with the least movement.

A beam search goes through the onsets. Its state is where the hand may be, and which strings still sound.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import groupby, product
from operator import attrgetter
from typing import NamedTuple

from cnconvert.analysis.ties import tie_chain, tie_links
from cnconvert.model import Note, Part
from cnconvert.notations.fretboards import open_strings

_FRETS, _SMALL_FRETS = 22, 18
_SMALL_INSTRUMENT = 55  # no open string of a ukulele or mandolin is below this pitch
_FINGERS = 4
_EASY_SPAN, _WIDEST_SPAN = 3, 4  # frets between the first finger and the fourth; a small instrument allows one more
_BEAM = 16
_MOST_SHAPES = 50_000  # tried for one chord
# Costs, in frets of movement
_SHIFT = 2.0  # for moving at all
_HEIGHT = 0.1  # for each fret up the neck, on each chord
_STRETCH = 2.0
_CROSSING = 0.5  # for each string from one chord to the next
_GAP = 1.0  # for each string left out inside a chord
_CUT = 20.0  # for a note that must be let go early

Stop = tuple[int, int]  # string and fret

_OUT_OF_RANGE = "a note is outside the instrument's range, and has no fret; try --transpose 12 or -12"
_OUT_OF_REACH = "one hand cannot play the whole of a chord, so a note of it has no fret"
_LET_GO = "a note cannot be held for its whole length, as its string or finger is needed"


class _Sound(NamedTuple):
    """A note with those that hold it on."""

    onset: int
    turn: int  # grace notes come before 0, and after-graces after
    end: int
    notes: list[Note]


class _Shape(NamedTuple):
    """A way to play a chord. The first finger may be at any fret from `lowest` to `highest`."""

    stops: tuple[Stop, ...]
    lowest: int
    highest: int
    middle: float  # of its strings
    cost: float


@dataclass(frozen=True, slots=True)
class _Path:
    cost: float
    lowest: int
    highest: int
    held: tuple[tuple[int, int, int], ...] = ()  # string, fret and end
    shape: _Shape | None = None
    lets_go: bool = False
    before: "_Path | None" = None


def choose_frets(part: Part) -> list[tuple[int, str]]:
    """Sets the string and fret of each note that lacks them. Returns the onsets and words of what cannot be played."""
    strings = open_strings(part.instrument)
    is_small = min(strings.values()) >= _SMALL_INSTRUMENT
    frets, span = (_SMALL_FRETS if is_small else _FRETS) - part.instrument.capo, _WIDEST_SPAN + is_small
    problems: list[tuple[int, str]] = []
    chords: list[list[_Sound]] = []
    paths = [_Path(0.0, 1, _FRETS)]
    for (onset, _), group in groupby(_sounds(part), attrgetter("onset", "turn")):
        chord, choices = [], []
        for sound in _without_unisons(list(group)):
            if stops := _stops(sound.notes[0], strings, frets):
                chord.append(sound)
                choices.append(stops)
            else:
                _assign(sound, None)
                problems.append((onset, _OUT_OF_RANGE))
        while chord and not (len(chord) <= len(strings) and _shapes(tuple(choices), span)):
            index = _least_missed(choices, len(strings), span)
            _assign(chord.pop(index), None)
            del choices[index]
            problems.append((onset, _OUT_OF_REACH))
        if chord:
            chords.append(chord)
            paths = _step(paths, chord, _shapes(tuple(choices), span), span)
    path = paths[0]
    for chord in reversed(chords):
        assert path.shape and path.before
        for sound, stop in zip(chord, path.shape.stops, strict=True):
            _assign(sound, stop)
        if path.lets_go:
            problems.append((chord[0].onset, _LET_GO))
        path = path.before
    return sorted(problems)


def _sounds(part: Part) -> list[_Sound]:
    links, sounds = tie_links(part), []
    for voice in part.voices:
        for event in voice.events:
            for turn, sound in enumerate((*event.graces, event, *event.after_graces), -len(event.graces)):
                for note in sound.notes:
                    if not note.tie_stop and not note.unpitched:
                        chain = tie_chain(sound, note, links)
                        # A grace note after the beat follows its host's release.
                        end = sound.onset if event.after_graces else chain[-1][0].end
                        sounds.append(_Sound(event.onset, turn, end, [held for _, held in chain]))
    return sorted(sounds, key=lambda sound: (sound.onset, sound.turn, sound.notes[0].pitch))


def _without_unisons(chord: Sequence[_Sound]) -> Iterator[_Sound]:
    """Voices that meet on a pitch share its string."""
    for _, group in groupby(chord, lambda sound: (sound.notes[0].pitch, sound.notes[0].string)):
        same = list(group)
        yield same[0]._replace(end=max(one.end for one in same), notes=[note for one in same for note in one.notes])


def _stops(note: Note, strings: dict[int, int], frets: int) -> tuple[Stop, ...]:
    """Where the note can be played: only where it is typed, if that is possible."""
    if note.string in strings and note.fret is not None:
        return ((note.string, note.fret),)
    stops = tuple((string, note.pitch - pitch) for string, pitch in strings.items() if 0 <= note.pitch - pitch <= frets)
    return tuple(stop for stop in stops if stop[0] == note.string) or stops


def _assign(sound: _Sound, stop: Stop | None) -> None:
    for note in sound.notes:
        note.string, note.fret = stop or (None, None)


def _least_missed(choices: list[tuple[Stop, ...]], strings: int, span: int) -> int:
    """The note to leave out: an inner one before the bass, and the bass before the melody."""
    order = [*range(1, len(choices) - 1), 0]
    if len(choices) <= strings + 1:
        for index in order:
            if _shapes((*choices[:index], *choices[index + 1 :]), span):
                return index
    return order[0]


@lru_cache(maxsize=4096)
def _shapes(choices: tuple[tuple[Stop, ...], ...], span: int) -> list[_Shape]:
    """The ways to play a chord whose notes have these stops."""
    grips: list[tuple[Stop, ...]] = [()]
    for stops in choices:
        longer = ((*grip, stop) for grip, stop in product(grips, stops) if all(stop[0] != other[0] for other in grip))
        grips = [grip for grip in longer if _is_in_reach(grip, span)][:_MOST_SHAPES]
    return [_shape(grip) for grip in grips]


def _is_in_reach(grip: tuple[Stop, ...], span: int) -> bool:
    frets = [fret for _, fret in grip if fret]
    if not frets:
        return True
    if max(frets) - min(frets) > span:
        return False
    if len(frets) <= _FINGERS:
        return True
    # The first finger lies across the strings, so none under it is open.
    barred = max(string for string, fret in grip if fret == min(frets))
    is_open_under = any(not fret and string < barred for string, fret in grip)
    return not is_open_under and sum(fret > min(frets) for fret in frets) < _FINGERS


def _shape(grip: tuple[Stop, ...]) -> _Shape:
    strings, frets = [string for string, _ in grip], [fret for _, fret in grip if fret]
    middle, cost = sum(strings) / len(strings), _GAP * (max(strings) - min(strings) + 1 - len(strings))
    if not frets:
        return _Shape(grip, 1, _FRETS, middle, cost)
    cost += _HEIGHT * max(frets) + _STRETCH * max(0, max(frets) - min(frets) - _EASY_SPAN)
    return _Shape(grip, min(min(frets), max(1, max(frets) - _EASY_SPAN)), min(frets), middle, cost)


def _step(paths: Sequence[_Path], chord: Sequence[_Sound], shapes: Sequence[_Shape], span: int) -> list[_Path]:
    """The cheapest paths that go on to play `chord`, in order of cost."""
    best: dict[object, _Path] = {}
    for path in paths:
        sounding = [held for held in path.held if held[2] > chord[0].onset]
        for shape in shapes:
            kept = [held for held in sounding if _can_hold(held[0], held[1], shape, span)]
            cost = path.cost + shape.cost + _CUT * (len(sounding) - len(kept))
            if path.shape:
                cost += _CROSSING * abs(shape.middle - path.shape.middle)
            lowest, highest = max(path.lowest, shape.lowest), min(path.highest, shape.highest)
            if lowest > highest:
                cost += _SHIFT + lowest - highest
                lowest, highest = shape.lowest, shape.highest
            held = (*kept, *((*stop, sound.end) for stop, sound in zip(shape.stops, chord, strict=True)))
            state = (lowest, highest, held)
            if state not in best or cost < best[state].cost:
                best[state] = _Path(cost, lowest, highest, held, shape, len(kept) < len(sounding), path)
    return sorted(best.values(), key=attrgetter("cost"))[:_BEAM]


def _can_hold(string: int, fret: int, shape: _Shape, span: int) -> bool:
    return all(other != string and (not fret or not place or abs(place - fret) <= span) for other, place in shape.stops)
