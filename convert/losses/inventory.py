"""Finds where a score has a kind of content. Nothing is walked until a kind needs it."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import fields
from functools import cache
from itertools import chain
from operator import attrgetter
from typing import Any

from cnconvert import model
from cnconvert.losses.finders import Spot
from cnconvert.losses.kinds import Kind, Row
from cnconvert.model import Bar, Direction, Event, Mark, Movement, Part, Score
from cnconvert.model.walk import notes_of

# For each class that a row can name, the class that holds it and how. Directions are all held by their part.
_HOLDERS: dict[type, tuple[type, Callable[[Any], Iterable[Any]]]] = {
    Bar: (Movement, attrgetter("bars")),
    model.PartGroup: (Movement, attrgetter("groups")),
    model.Tempo: (Bar, attrgetter("tempos")),
    model.SignDetail: (Bar, attrgetter("details")),
    model.Meter: (Bar, lambda bar: (bar.meter,) if bar.meter else ()),
    model.Instrument: (Part, lambda part: (part.instrument,)),
    model.Voice: (Part, attrgetter("voices")),
    Direction: (Part, attrgetter("directions")),
    Event: (model.Voice, lambda voice: _with_graces(voice.events)),
    model.Note: (Event, attrgetter("notes")),
    model.Lyric: (Event, attrgetter("lyrics")),
    model.GraceStyle: (Event, lambda event: (event.grace,) if event.grace else ()),
}

Found = tuple[Spot, int]  # with how often


class Inventory:
    def __init__(self, score: Score) -> None:
        self._score = score
        parts = [part for movement in score.movements for part in movement.parts]
        metadata = [score.metadata, *(movement.metadata for movement in score.movements)]
        self._objects: dict[type, list[Any]] = {Movement: score.movements, Part: parts, model.Metadata: metadata}
        self._marks: dict[Mark, list[Found]] | None = None

    def find(self, kind: Kind) -> list[Found]:
        if isinstance(kind, Mark):
            return self._marked().get(kind, [])
        row: Row = kind.value
        if row.find:
            return [(spot, 1) for spot in row.find(self._score)]
        wanted = self._having(row.owner, row.fields)
        counts = {id(owner): int(row.count(owner)) if row.count else 1 for owner in wanted}
        if not any(counts.values()):
            return []
        return [(spot, count) for owner, spot in self._placed(row.owner) if (count := counts.get(id(owner)))]

    def _marked(self) -> dict[Mark, list[Found]]:
        if self._marks is None:
            self._marks = {}
            for event, spot in self._placed(Event):
                for mark in event.marks:
                    self._marks.setdefault(mark, []).append((spot, 1))
        return self._marks

    def marks(self) -> set[Mark]:
        return set(chain.from_iterable(map(attrgetter("marks"), self._all(Event))))

    def _having(self, owner: type, names: tuple[str, ...]) -> list[Any]:
        """Most scores lack most kinds, which `list.count` shows without a loop in Python."""
        objects = self._all(owner)
        having = [] if names else objects
        for name in names:
            values, default = list(map(attrgetter(name), objects)), _defaults(owner)[name]
            if values.count(default) < len(values):
                having += [found for found, value in zip(objects, values, strict=True) if value != default]
        return having

    def _all(self, owner: type) -> list[Any]:
        if owner is model.Note and owner not in self._objects:
            self._objects[owner] = list(chain.from_iterable(map(notes_of, self._all(model.Voice))))
        elif owner not in self._objects:
            holder, held = _holder(owner)
            self._objects[owner] = list(chain.from_iterable(map(held, self._all(holder))))
        return self._objects[owner]

    def _placed(self, owner: type) -> Iterator[tuple[Any, Spot]]:
        movements = list(enumerate(self._score.movements))
        if owner is Movement:
            return ((movement, Spot(index, 0)) for index, movement in movements)
        if owner is Part:
            return ((part, Spot(index, 0, part)) for index, movement in movements for part in movement.parts)
        if owner is model.Metadata:
            return ((metadata, Spot()) for metadata in self._all(owner))
        holder, held = _holder(owner)
        pairs = ((found, spot) for outer, spot in self._placed(holder) for found in held(outer))
        if not issubclass(owner, Bar | Event | Direction):
            return pairs
        time = attrgetter("start" if owner is Bar else "onset")
        return ((found, Spot(spot.movement, time(found), spot.part)) for found, spot in pairs)


def _holder(owner: type) -> tuple[type, Callable[[Any], Iterable[Any]]]:
    if owner is not Direction and issubclass(owner, Direction):
        return Direction, lambda direction: (direction,) if isinstance(direction, owner) else ()
    return _HOLDERS[owner]


def _with_graces(events: list[Event]) -> Iterator[Event]:
    """In no order, which is quicker than `walk.with_graces`."""
    before, after = (filter(None, map(held, events)) for held in (attrgetter("graces"), attrgetter("after_graces")))
    return chain(events, *before, *after)


@cache
def _defaults(owner: type) -> dict[str, object]:
    return {
        field.name: field.default_factory() if callable(field.default_factory) else field.default
        for field in fields(owner)
    }
