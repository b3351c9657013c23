"""Pickups: short bars that are the end of a full bar, so that their beats count back from the bar line."""

from collections.abc import Sequence

from cnconvert.model import Bar, Movement


def lead_in(bars: Sequence[Bar], index: int, resolution: int) -> int:
    """The ticks that a pickup lacks at its start; 0 for any other bar, such as one that ends early."""
    bar = bars[index]
    missing = bar.meter.ticks(resolution) - bar.length if bar.meter else 0
    return missing if missing > 0 and _is_pickup(bars, index, missing) else 0


def opens_with_pickup(movement: Movement) -> bool:
    return bool(movement.bars) and lead_in(movement.bars, 0, movement.resolution) > 0


def _is_pickup(bars: Sequence[Bar], index: int, missing: int) -> bool:
    """Of a bar that is `missing` ticks short of its meter."""
    bar = bars[index]
    if bar.number == 0:
        return True
    if index == 0:
        # Many sources count a pickup as bar 1. A bar that leads to nothing is only unfinished.
        # An excerpt may open with the first half of a bar that a repeat sign divides.
        is_first_half = len(bars) > 1 and bar.number > 1 and bars[1].length == missing
        return len(bars) > 1 and not is_first_half
    before = bars[index - 1]
    opens_section = before.barline is not None or before.repeat_times > 0
    # A pickup has no first half for this bar to complete.
    follows_pickup = index == 1 or before.number == 0 or bars[index - 2].length == bar.length
    is_second_half = bar.number == before.number or (before.length == missing and not follows_pickup)
    return opens_section or is_second_half
