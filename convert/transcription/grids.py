"""The ways to divide a beat, and what each costs in simplicity.

A grid is the set of points that one or two divisions of a beat make. Its cost rises with its rarity, and with each
point that no note uses. Points are in the units of `Beats`, from the start of the beat.
"""

from bisect import bisect_left
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

from cnconvert.transcription.recording import Strike

# Costs are negative log probabilities, like the errors that they are weighed against. A pair of divisions is a beat
# in which they meet: three against two, or a half of each.
_Costs = dict[tuple[int, ...], float]
_SIMPLE: _Costs = {
    (1,): 0.0,
    (2,): 0.6,
    (4,): 1.4,
    (3,): 2.2,
    (8,): 3.6,
    (6,): 3.8,
    (2, 3): 5.0,
    (3, 4): 6.0,
    (4, 6): 6.0,
    (5,): 6.0,
    (16,): 7.0,
    (12,): 7.0,
    (7,): 7.5,
    (6, 8): 7.5,
    (10,): 8.0,
}
_COMPOUND: _Costs = {
    (1,): 0.0,
    (3,): 0.6,
    (6,): 1.6,
    (2,): 3.0,
    (12,): 3.8,
    (9,): 4.5,
    (4,): 5.0,
    (6, 9): 6.5,
    (5,): 7.0,
    (24,): 7.0,
    (18,): 7.0,
    (8,): 7.5,
    (7,): 8.0,
}
# Only exact timing can tell these from their neighbours.
_FINE: _Costs = {
    **{(parts,): 8.0 + parts / 20 for parts in (9, 10, 24, 32, 36, 48)},
    **{(parts,): 10.0 + parts / 10 for parts in (11, 13, 14, 15, 17, 18, 19, 20, 21, 22, 23, 25, 28, 30, 40, 64)},
    **{(one, other): 12.0 for one in (3, 4, 6, 8) for other in (5, 7, 9)},
}
_PLAIN_GAP, _TUPLET_GAP = 0.25, 0.6  # the cost of each unused point
_MOST_FOR_GAPS = 3.0
_RARE_COST = 8  # a dearer tuplet is rare
_FAMILIAR_FINE = ((9,), (24,))  # but for these
_FEWEST_FOR_OFFBEATS = 5  # points, as in a beat of four sixteenths


@dataclass(frozen=True, slots=True, eq=False)
class Grid:
    divisions: tuple[int, ...]
    points: tuple[int, ...]  # from the start of the beat to its end, both included
    cost: float
    plain: bool  # needs no tuplet

    @property
    def is_rare(self) -> bool:
        return self.cost > _RARE_COST and not self.plain and self.divisions not in _FAMILIAR_FINE

    def nearest(self, offset: int) -> int:
        index = bisect_left(self.points, offset, 1, len(self.points) - 1)
        before, after = self.points[index - 1], self.points[index]
        return before if offset - before <= after - offset else after

    def explains(self, length: int, slack: int) -> bool:
        """Whether `length` is a number of the grid's steps, or of their halves, as a staccato makes it."""
        halves = (self.points[-1] // parts // 2 for parts in self.divisions)
        return any((length + slack) % half <= 2 * slack for half in halves)

    def offbeats(self, used: set[int]) -> int:
        """How many of the used points are the grid's weakest, with no note on the stronger point after them."""
        points = self.points
        if len(self.divisions) > 1 or self.divisions[0] % 2 or len(points) < _FEWEST_FOR_OFFBEATS:
            return 0
        return sum(points[index] in used and points[index + 1] not in used for index in range(1, len(points) - 2, 2))

    def cost_of(self, used: set[int]) -> float:
        return self.cost_with_gaps(len(self.points) - len(used | {0, self.points[-1]}))

    def cost_with_gaps(self, gaps: int) -> float:
        """A grid is less likely for each of its inner points that no note uses, a tuplet much less."""
        return self.cost + min(_MOST_FOR_GAPS, max(0, gaps) * (_PLAIN_GAP if self.plain else _TUPLET_GAP))


@dataclass(slots=True)
class Beat:
    start: int
    length: int
    strikes: list[Strike]


@dataclass(slots=True)
class Fit:
    cost: float
    grid: Grid
    points: list[int]  # one for each strike of the beat


@lru_cache(maxsize=256)
def grids_of(length: int, compound: bool, *, fine: bool, least_step: int) -> tuple[Grid, ...]:
    """The grids of a beat, the simplest first. `fine` adds the rare ones."""
    costs = {**(_FINE if fine else {}), **(_COMPOUND if compound else _SIMPLE)}
    grids = []
    for divisions, cost in sorted(costs.items(), key=lambda item: item[1]):
        if any(length % parts for parts in divisions):
            continue
        points = sorted({point for parts in divisions for point in range(0, length + 1, length // parts)})
        if divisions == (1,) or min(b - a for a, b in pairwise(points)) >= least_step:
            grids.append(Grid(divisions, tuple(points), cost, all(_is_plain(parts, compound) for parts in divisions)))
    return tuple(grids)


def _is_plain(parts: int, compound: bool) -> bool:
    if compound and parts > 1:
        return parts % 3 == 0 and (parts // 3).bit_count() == 1
    return parts.bit_count() == 1
