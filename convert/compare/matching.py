"""Finding each note's and marking's counterpart in another score, once both are on one timeline."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass
from operator import attrgetter

from cnconvert.compare.alignment import SLACK
from cnconvert.compare.items import Item, Sheet

PITCH_SLACK = 0.02  # semitones
_at = attrgetter("at")

Key = Callable[[Item], Hashable]
Distance = Callable[[Item, Item], float | None]  # None if the two cannot be paired


@dataclass(slots=True)
class Leftovers:
    """The items of each score that have no counterpart yet."""

    first: list[Item]
    second: list[Item]

    def pair_off(self, key: Key, distance: Distance, reach: float = SLACK) -> list[tuple[Item, Item]]:
        """Removes and returns pairs with equal keys that lie within `reach` of each other, each the nearest."""
        index, pairs, alone = _indexed(self.second, key), [], []
        for item in self.first:
            others = index.get(key(item), [])
            nearest: tuple[float, int] | None = None
            for place in _window(others, item.at, reach):
                far = distance(item, others[place])
                if far is not None and (nearest is None or far < nearest[0]):
                    nearest = (far, place)
                    if not far:
                        break
            if nearest is None:
                alone.append(item)
            else:
                pairs.append((item, others.pop(nearest[1])))
        self.first, self.second = alone, [item for others in index.values() for item in others]
        return pairs


def unanswered(items: list[Item], others: list[Item], key: Key, agree: Callable[[Item, Item], bool]) -> list[Item]:
    """The items that none of `others` agrees with. One may answer several: a split chord repeats its signs."""
    index = _indexed(others, key)
    return [
        item
        for item in items
        if not (near := index.get(key(item)))
        or not any(agree(item, near[place]) for place in _window(near, item.at, SLACK))
    ]


def pitch_key(note: Item) -> Hashable:
    # Cells centred on eighth tones: no common pitch lies near an edge.
    return round(note.pitch * 4), note.value


def length_gap(first: Item, second: Item) -> float:
    return abs(first.end - first.time - second.end + second.time)


def same_note(first: Item, second: Item) -> float | None:
    gap = length_gap(first, second)
    return gap if gap <= SLACK and abs(first.pitch - second.pitch) <= PITCH_SLACK else None


def group_parts(first: Sheet, second: Sheet) -> tuple[list[int], list[int]]:
    """A group for each part of each score. Parts that hold the same notes share one, however they are divided."""
    shared = _shared_attacks(first.notes, second.notes)

    def rank(pair: tuple[int, int]) -> tuple[int, bool, int]:
        return -shared[pair], first.parts[pair[0]] != second.parts[pair[1]], abs(pair[0] - pair[1])

    lefts: dict[int, int] = {}
    rights: dict[int, int] = {}
    ranked = sorted(shared, key=rank)
    for left, right in ranked:
        if left not in lefts and right not in rights:
            lefts[left] = rights[right] = left
    # A part that is still alone joins the one that holds most of its notes: a hand joins its piano.
    left_sizes, right_sizes = (Counter(note.part for note in sheet.notes) for sheet in (first, second))
    for left, right in ranked:
        if left not in lefts and right in rights and 2 * shared[left, right] > left_sizes[left]:
            lefts[left] = rights[right]
        elif right not in rights and left in lefts and 2 * shared[left, right] > right_sizes[right]:
            rights[right] = lefts[left]
    _join_resting_staves(first, second, rights, right_sizes)
    spare_lefts = [left for left in range(len(first.parts)) if left not in lefts]
    spare_rights = [right for right in range(len(second.parts)) if right not in rights]
    rights.update(zip(spare_rights, spare_lefts, strict=False))
    return (
        [lefts.get(left, left) for left in range(len(first.parts))],
        [rights.get(right, len(first.parts) + right) for right in range(len(second.parts))],
    )


def _join_resting_staves(first: Sheet, second: Sheet, groups: dict[int, int], sizes: Counter[int]) -> None:
    """A part of the second score that only rests joins the one above it, if that is short of a staff."""
    for part in range(1, len(second.parts)):
        if not sizes[part] and (group := groups.get(part - 1)) is not None:
            staves = sum(second.staves[other] for other, own in groups.items() if own == group)
            if staves + second.staves[part] <= first.staves[group]:
                groups[part] = group


def _shared_attacks(first: Iterable[Item], second: Iterable[Item]) -> Counter[tuple[int, int]]:
    holders: defaultdict[tuple[int, Hashable], set[int]] = defaultdict(set)
    for note in second:
        holders[_attack(note)].add(note.part)
    return Counter((note.part, part) for note in first for part in holders.get(_attack(note), ()))


def _attack(note: Item) -> tuple[int, Hashable]:
    return round(note.at * 12), pitch_key(note)


def _indexed(items: Iterable[Item], key: Key) -> dict[Hashable, list[Item]]:
    index: defaultdict[Hashable, list[Item]] = defaultdict(list)
    for item in sorted(items, key=_at):
        index[key(item)].append(item)
    return index


def _window(items: list[Item], time: float, reach: float) -> Iterator[int]:
    place = bisect_left(items, time - reach, key=_at)
    while place < len(items) and items[place].at <= time + reach:
        yield place
        place += 1
