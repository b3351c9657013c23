"""Directions that stand on one part and are for all players."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from operator import attrgetter

from cnconvert.model import Direction, DrawnLine, Dynamic, Hairpin, Part, Scope, Symbol, Words


def system_signs(parts: Iterable[Part]) -> list[Direction]:
    """The words, lines and symbols that are printed once in a score, and in every part."""
    return [
        direction
        for part in parts
        for direction in part.directions
        if isinstance(direction, Words | DrawnLine | Symbol) and direction.system
    ]


def system_dynamics(parts: Iterable[Part]) -> list[Direction]:
    """The dynamics and hairpins that every part plays."""
    return [
        direction
        for part in parts
        for direction in part.directions
        if isinstance(direction, Dynamic | Hairpin) and direction.scope is Scope.SYSTEM
    ]


def with_directions(part: Part, added: Sequence[Direction]) -> Part:
    """The part with these on its top staff, but for those that it has already. Its own dynamic outweighs another's."""
    if not added:
        return part
    directions = list(part.directions)
    present = set(map(_identity, directions))
    for direction in added:
        if (identity := _identity(direction)) not in present:
            present.add(identity)
            directions.append(replace(direction, staff=0))
    return replace(part, directions=sorted(directions, key=attrgetter("onset")))


def _identity(direction: Direction) -> tuple[object, ...]:
    content = direction.text if isinstance(direction, Words) else getattr(direction, "glyph", None)
    return type(direction), direction.onset, content
