"""How rounds, laps and jumps are played, and the repeat signs that they imply."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, takewhile

ROUND_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_]*( [A-Za-z0-9_]+)*")  # as the writer gives them
FIRST_ROUND = "A"  # as a track's only round, it is no rehearsal mark


@dataclass(slots=True)
class Step:
    """A bar's part in the form."""

    opens_round: bool = False
    laps: tuple[int, ...] = ()
    jumps: tuple[int, ...] = ()  # bar indexes, one for each time that it is played; past the last bar ends the track


def visits(steps: Sequence[Step]) -> Iterator[tuple[int, bool]]:
    """Each bar that the player comes to, and whether it is played or is another lap's."""
    rounds = list(accumulate(int(step.opens_round) for step in steps))
    times = dict.fromkeys(rounds, 0)
    jumps = [iter(step.jumps) for step in steps]
    index, before = 0, len(steps)
    while index < len(steps):
        if index <= before or rounds[index] != rounds[before]:
            times[rounds[index]] += 1
        played = not steps[index].laps or times[rounds[index]] in steps[index].laps
        yield index, played
        index, before = next(jumps[index], index + 1) if played else index + 1, index


def implied_repeats(steps: Sequence[Step], da_capos: Collection[int]) -> tuple[set[int], dict[int, int]]:
    """The bars that start a repeat, and for each bar that ends one, how often it is played in all.

    In each of the bars `da_capos`, the last jump back is a D.C. or D.S. and no repeat.
    """
    starts: set[int] = set()
    times: dict[int, int] = {}
    for index, step in enumerate(steps):
        back = [position for position, target in enumerate(step.jumps) if target <= index]
        jumps = step.jumps[: back[-1]] if back and index in da_capos else step.jumps
        if jumps and jumps[0] <= index:
            times[index] = 1 + len(list(takewhile(jumps[0].__eq__, jumps)))
            starts.add(jumps[0])
    return starts - {0}, times


def counted_through(numbers: Sequence[int], opens_round: Sequence[bool]) -> list[int]:
    """The printed numbers of bars that are numbered afresh in each round, where 0 is the end of the bar before."""
    printed: list[int] = []
    for index, number in enumerate(numbers):
        is_same_bar = number == (0 if opens_round[index] or not index else numbers[index - 1])
        printed.append((printed[-1] if printed else 0) + (not is_same_bar))
    return printed
