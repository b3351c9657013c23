"""Repeats and endings."""

from itertools import pairwise

from cnconvert.model import Bar, Barline, BarSign, SignDetail
from cnconvert.notations.abc import USUAL_ENDING
from cnconvert.readers.abc.draft import TuneDraft
from cnconvert.readers.abc.voices import BarEnd

_SECTION_ENDS = (Barline.DOUBLE, Barline.FINAL, Barline.REVERSE_FINAL)


def add_repeats(tune: TuneDraft, bars: list[Bar], ends: dict[int, BarEnd]) -> None:
    _add_endings(bars, ends)
    passes = 0  # that the open sign asks for
    restart: Bar | None = None  # after the latest double bar
    for bar, following in pairwise([*bars, None]):
        assert bar
        before, after = ends.get(bar.start), ends[bar.end]
        if before and before.repeat_start:
            bar.repeat_start, passes, restart = True, before.repeat_start, None
        if after.repeat_times:
            bar.repeat_times = max(after.repeat_times, passes)
            if restart and not passes and (not bar.ending or 1 in bar.ending):
                restart.repeat_start = True
                tune.context.note("abc-repeat", "a repeat with no start goes back to the double bar", after.spot)
            passes, restart = 0, None
        elif bar.barline in _SECTION_ENDS and following and not (bar.ending and following.ending):
            restart = None if following.ending else following
    _count_bracketed_repeats(bars)


def _count_bracketed_repeats(bars: list[Bar]) -> None:
    """`|:[1-3 … :|`, with no other ending, is how players that cannot count colons are told to play three times."""
    for first, bar in enumerate(bars):
        if not bar.repeat_start or len(bar.ending) < 3 or bar.ending != tuple(range(1, len(bar.ending) + 1)):
            continue
        last = first
        while not bars[last].repeat_times and last + 1 < len(bars) and bars[last + 1].ending == bar.ending:
            last += 1
        has_other_ending = last + 1 < len(bars) and bars[last + 1].ending and not bars[last + 1].repeat_start
        if bars[last].repeat_times and not has_other_ending and not bar.details:
            bars[last].repeat_times = len(bar.ending)
            for covered in bars[first : last + 1]:
                covered.ending = ()


def _add_endings(bars: list[Bar], ends: dict[int, BarEnd]) -> None:
    """An ending lasts until the next one, a repeat sign or a double bar."""
    length_before, highest = 0, 0
    for first, bar in enumerate(bars):
        start = ends.get(bar.start)
        if not start or not (start.ending or start.ending_text is not None):
            continue
        follows = first > 0 and bool(bars[first - 1].ending)
        passes = start.ending or (highest + 1 if follows else 1,)
        last = first
        while last < len(bars) - 1 and not _closes_ending(ends[bars[last].end]):
            last += 1
        closing = ends[bars[last].end]
        length = last - first + 1
        is_closed = closing.ending or (closing.repeat_times and len(passes) > 1)  # a further pass needs that sign
        if follows and min(passes) > 1 and not is_closed and length > max(length_before, USUAL_ENDING):
            length = length_before
        for covered in bars[first : first + length]:
            covered.ending = passes
        if start.ending_text is not None:
            bar.details += (SignDetail(BarSign.ENDING, start.ending_text),)
        length_before, highest = length, max(passes)


def _closes_ending(end: BarEnd) -> bool:
    has_sign = end.repeat_times or end.repeat_start or end.ending or end.ending_text is not None
    return bool(has_sign) or end.style in _SECTION_ENDS
