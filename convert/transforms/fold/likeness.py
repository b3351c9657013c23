"""Which bars of a movement are the same music."""

from collections import Counter
from collections.abc import Hashable
from dataclasses import fields
from itertools import accumulate
from operator import attrgetter
from typing import NamedTuple

from cnconvert.analysis.tempo_map import written_tempos
from cnconvert.model import Direction, Dynamic, Event, Hairpin, Line, Movement, Note, Part
from cnconvert.model.events import is_plain_rest
from cnconvert.model.walk import bar_index, part_events
from cnconvert.transforms.copying import moved_direction
from cnconvert.transforms.settings import restated, setting_of

_COMPARED_APART = ("onset", "notes", "lyrics", "slurs_opened", "slurs_closed", "graces", "after_graces")
_event_fields = attrgetter(*(field.name for field in fields(Event) if field.name not in _COMPARED_APART))
_note_fields = attrgetter(*(field.name for field in fields(Note)))
_bar_fields = attrgetter("length", "meter", "key", "centre", "swing", "remarks", "fermata", "spelled_as")


class Content(NamedTuple):
    """What a bar prints and how it sounds, but for its words and its rehearsal mark."""

    music: Hashable
    settings: dict[Hashable, str]  # in force as it starts, such as each part's clefs and dynamic
    set_here: set[Hashable]


def bar_contents(movement: Movement) -> list[Content]:
    settings: list[dict[Hashable, str]] = [{} for _ in movement.bars]
    set_here: list[set[Hashable]] = [set() for _ in movement.bars]
    columns = [
        list(map(_bar_fields, movement.bars)),
        _tempos(movement),
        bound_bars(movement),
        *(_notes(part, movement) for part in movement.parts),
        *(_directions(number, movement, settings, set_here) for number in range(len(movement.parts))),
    ]
    return list(map(Content, zip(*columns, strict=True), settings, set_here))


def play_alike(one: list[Content], other: list[Content]) -> bool:
    return [(bar.music, bar.settings) for bar in one] == [(bar.music, bar.settings) for bar in other]


def numbered(movement: Movement, contents: list[Content]) -> list[int]:
    """A number for each bar, which is equal for bars that one written bar can stand for."""
    labels = Counter(bar.section for bar in movement.bars)
    first_settings: dict[Hashable, dict[Hashable, str]] = {}
    numbers: dict[Hashable, int] = {}
    result = []
    for bar, content in zip(movement.bars, contents, strict=True):
        # A repeat goes back to the settings of the first time. What had none then, it leaves as it is.
        restored = first_settings.setdefault(content.music, content.settings).keys() | content.set_here
        settings = frozenset(item for item in content.settings.items() if item[0] in restored)
        only_label = bar.section if labels[bar.section] == 1 else ""
        result.append(numbers.setdefault((content.music, settings, only_label), len(numbers)))
    return result


def bound_bars(movement: Movement) -> list[bool]:
    """For each bar, whether a slur, a line or a change of tempo runs into it. Play cannot jump there."""
    bars = movement.bars
    spans = [
        (bar.start + tempo.offset, bar.start + tempo.offset + tempo.ramp.length - 1)
        for bar in bars
        for tempo in bar.tempos
        if tempo.ramp
    ]
    for part in movement.parts:
        spans += [(line.onset, line.end - 1) for line in part.directions if isinstance(line, Line)]
        events = list(part_events(part))
        opened = {slur: event.onset for event in events for slur in event.slurs_opened}
        spans += [(opened[slur], event.onset) for event in events for slur in event.slurs_closed]
    changes = [0] * (len(bars) + 1)
    for first_tick, last_tick in spans:
        if first_tick < last_tick:
            changes[bar_index(bars, first_tick) + 1] += 1
            changes[bar_index(bars, last_tick) + 1] -= 1
    return [count > 0 for count in accumulate(changes[:-1])]


def _tempos(movement: Movement) -> list[Hashable]:
    """The speed counts, and not whether a bar says it again. So it is with the words that the piece opens with."""
    speeds = written_tempos(movement)
    opening = {"", *(tempo.text for tempo in movement.bars[0].tempos)}
    return [
        (
            speeds.speed(bar.start / movement.resolution),
            tuple(tempo for tempo in bar.tempos if tempo.offset or tempo.ramp or tempo.text not in opening),
        )
        for bar in movement.bars
    ]


def _notes(part: Part, movement: Movement) -> list[Hashable]:
    bars = movement.bars
    counts = [Counter[Hashable]() for _ in bars]
    for number, voice in enumerate(part.voices):
        # The voices of a recording are our own guess, which may differ from one time to the next.
        lane = None if part.take else number
        for event in voice.events:
            if not is_plain_rest(event):
                index = bar_index(bars, event.onset)
                place = (lane, event.onset - bars[index].start, _signs(event))
                counts[index].update((place, note) for note in list(map(_note_fields, event.notes)) or [()])
    return [frozenset(count.items()) for count in counts]


def _signs(event: Event) -> Hashable:
    graces = [
        tuple((_signs(grace), *map(_note_fields, grace.notes)) for grace in group)
        for group in (event.graces, event.after_graces)
    ]
    return _event_fields(event), len(event.slurs_opened), len(event.slurs_closed), *graces


def _directions(
    number: int, movement: Movement, settings: list[dict[Hashable, str]], set_here: list[set[Hashable]]
) -> list[Hashable]:
    """The directions in each bar of one part, but for those that only set what it starts with."""
    bars = movement.bars
    by_bar: list[list[Direction]] = [[] for _ in bars]
    for direction in movement.parts[number].directions:
        by_bar[bar_index(bars, direction.onset)].append(direction)
    in_force: dict[Hashable, str] = {}
    contents: list[Hashable] = []
    for index, bar in enumerate(bars):
        within = []
        for direction in by_bar[index]:
            if direction.onset == bar.start and setting_of(direction) and not _lasts(direction):
                _apply(direction, in_force)
                set_here[index].add((number, setting_of(direction)))
            else:
                within.append(direction)
        settings[index].update(((number, setting), value) for setting, value in in_force.items())
        contents.append(tuple(sorted(repr(moved_direction(direction, -bar.start)) for direction in within)))
        for direction in within:
            _apply(direction, in_force)
    return contents


def _lasts(direction: Direction) -> bool:
    return isinstance(direction, Line) and direction.end > direction.onset


def _apply(direction: Direction, in_force: dict[Hashable, str]) -> None:
    if isinstance(direction, Hairpin):
        in_force[Hairpin] = "a level that a hairpin has moved"
    elif setting := setting_of(direction):
        if isinstance(direction, Dynamic):
            in_force.pop(Hairpin, None)
        in_force[setting] = repr(restated(direction, 0))
