"""Which lengths one note can print, and where a longer or odder one is cut."""

from bisect import bisect_left, bisect_right

from cnconvert.analysis.rhythm.tuplets import FINEST_VALUE, grain_of

LONGEST_VALUE = -3  # a maxima


def value_of(length: int, whole: int, most_dots: int = 3) -> tuple[int, int] | None:
    """The value and dots of the one note that lasts `length`, if there is one."""
    count, left = divmod(length << FINEST_VALUE, whole)
    if left or not count:
        return None
    odd = count // (count & -count)
    value, dots = FINEST_VALUE + 1 - count.bit_length(), odd.bit_length() - 1
    return (value, dots) if not odd & (odd + 1) and dots <= most_dots and value >= LONGEST_VALUE else None


def cut_at_beats(start: int, end: int, edges: tuple[int, ...], simple: bool, whole: int, rest: bool) -> list[int]:
    """Where the printed values of a note or rest start, so that the beats stay visible."""
    cuts: list[int] = []
    while start < end:
        first, last = bisect_right(edges, start) - 1, bisect_left(edges, end)
        # No value is longer than this many beats, and the bound keeps long bars linear.
        last = min(last, first + 32)
        stop = min(end, edges[last])
        while last > first + 1 and not _stands_whole(start, stop, first, last, edges, simple, whole, rest):
            last -= 1
            stop = edges[last]
        if last > first + 1 or (stop - start == edges[last] - edges[first] and value_of(stop - start, whole, 1)):
            cuts.append(start)
        else:
            cuts += cut_evenly(start, stop, edges[first], whole, rest)
        start = stop
    return cuts


def _stands_whole(
    start: int, end: int, first: int, last: int, edges: tuple[int, ...], simple: bool, whole: int, rest: bool
) -> bool:
    """Whether an engraver would print one value over the beats from `first` up to `last`."""
    found = value_of(end - start, whole)
    if not found:
        return False
    count, on_beat, to_beat = len(edges) - 1, start == edges[first], end == edges[last]
    if rest:
        halves = count == 4 and last - first == 2 and first % 2 == 0
        return on_beat and to_beat and (halves or last - first == count)
    if on_beat and to_beat:
        return simple or found[1] < 2 or last - first == count
    if not simple:
        return False
    if count == 4 and first < 2 < last:
        return start == 0
    half = edges[1] // 2 if edges[1] % 2 == 0 else edges[1]
    return on_beat or (start % half == 0 and end % half == 0 and last - first == 2)


def cut_evenly(start: int, end: int, origin: int, whole: int, rest: bool) -> list[int]:
    """Cuts at the strongest binary division, counted from `origin`, until every part can be printed."""
    length = end - start
    found = value_of(length, whole, 1 if rest else 3)
    if found and rest:
        # A rest starts on a multiple of its value, and only short ones take a dot.
        step = length * 4 // 3 if found[1] else length
        if (start - origin) % step == 0 and (not found[1] or found[0] > 2):
            return [start]
    elif found:
        return [start]
    grain = grain_of(whole)
    low, high = (start - origin) // grain, (end - origin) // grain - 1
    shift = (low ^ high).bit_length() - 1
    cut = origin + (high >> shift << shift) * grain
    return cut_evenly(start, cut, origin, whole, rest) + cut_evenly(cut, end, origin, whole, rest)
