"""One grid of bars from the bar lines of all the voices, with the meters and sections that fall in it."""

from collections.abc import Sequence
from itertools import accumulate, groupby, pairwise

from cnconvert.model import Bar, Centre
from cnconvert.model.walk import bar_index
from cnconvert.readers.abc.draft import TuneDraft
from cnconvert.readers.abc.keys import Signature
from cnconvert.readers.abc.voices import BarEnd, VoiceDraft
from cnconvert.readers.typed_bars import in_force, warn_misfit


def _bar_lines(voice: VoiceDraft) -> list[int]:
    return sorted(time for time in voice.bar_ends if time)


def padded_bar_lines(tune: TuneDraft, voices: Sequence[VoiceDraft]) -> list[int] | None:
    """Where the bar lines must go, if the voices have the same bars but a slip leaves them out of step for good."""
    lines = [_bar_lines(voice) for voice in voices]
    if len({len(own) for own in lines}) > 1 or len(lines[0]) < 2 or len({own[-2] for own in lines}) == 1:
        return None
    if len({own[-1] for own in lines}) == 1 or len({tuple(voice.meters.values()) for voice in voices}) > 1:
        return None
    lengths = [[end - start for start, end in pairwise([0, *own])] for own in lines]
    longest = [max(each) for each in zip(*lengths, strict=True)]
    context = tune.context
    context.restart()  # the tune is going to be read again
    for voice, times, own in zip(voices, lines, lengths, strict=True):
        for time, length, wanted in zip(times, own, longest, strict=True):
            if length < wanted:
                warn_misfit(length, wanted, context.whole // 4, context.place(voice.bar_ends[time].spot), context.log)
    return list(accumulate(longest))


def bar_ends(tune: TuneDraft, voices: Sequence[VoiceDraft]) -> dict[int, BarEnd]:
    """The bar lines of the voice that has most, in order, with the signs that any voice has at them."""
    leader, *others = sorted(voices, key=lambda voice: -len(_bar_lines(voice)))
    ends = dict(leader.bar_ends)
    for voice in others:
        last, astray = max(ends), None
        for time, end in voice.bar_ends.items():
            if time in ends:
                _merge(ends[time], end)
            elif time > last or not time:
                ends[time] = end
            else:
                astray = astray or end
        if astray:
            message = "the voices' bar lines fall at different times; every note keeps its time, in one set of bars"
            tune.context.warn("abc-bars", message, astray.spot)
    return dict(sorted(ends.items()))


def _merge(end: BarEnd, other: BarEnd) -> None:
    end.style = end.style or other.style
    end.repeat_times = end.repeat_times or other.repeat_times
    end.repeat_start = end.repeat_start or other.repeat_start
    end.ending = end.ending or other.ending
    end.ending_text = end.ending_text or other.ending_text


def lay_bars(tune: TuneDraft, voices: Sequence[VoiceDraft], ends: dict[int, BarEnd]) -> list[Bar]:
    context = tune.context
    times = [0, *(time for time in ends if time)]
    context.spend("bars", len(times) - 1)
    bars = [Bar(start, end - start, 0, barline=ends[end].style) for start, end in pairwise(times)]
    meters = {time: meter for voice in reversed(voices) for time, meter in voice.meters.items()}
    guide = next((voice for voice in voices if not voice.fifths), voices[0])
    centres = {time: _sounding_centre(*written) for time, written in guide.signatures.items()}
    for bar, meter, centre in zip(bars, in_force(meters, bars, None), in_force(centres, bars, None), strict=True):
        bar.meter, bar.centre = meter, centre
        if bar.length > context.whole:
            context.line, context.offset = ends[bar.end].spot
            context.check("bar_length", 4 * bar.length // context.whole)
    _number(tune, bars, ends)
    _add_headings(tune, bars)
    return bars


def _sounding_centre(signature: Signature, fifths: int) -> Centre | None:
    return signature.centre and Centre(signature.centre.tonic + fifths, signature.centre.mode)


def _number(tune: TuneDraft, bars: list[Bar], ends: dict[int, BarEnd]) -> None:
    """A pickup is bar 0, and the halves of a bar that a sign divides share a number."""
    resolution = tune.context.whole // 4
    number, lacking = 0, 0
    for index, bar in enumerate(bars):
        missing = bar.meter.ticks(resolution) - bar.length if bar.meter else 0
        completes = 0 < lacking == bar.length
        is_pickup = missing > 0 and not index and len(bars) > 1
        number += not (completes or is_pickup)
        bar.number = number
        lacking = 0 if completes or is_pickup else missing
        is_between_signs = 0 < index < len(bars) - 1 and not (_is_sign(ends[bar.start]) or _is_sign(ends[bar.end]))
        if missing < 0 or (lacking and is_between_signs and bars[index + 1].length != lacking):
            tune.context.note("abc-bar-length", "a bar does not fit its meter; it is kept as typed", ends[bar.end].spot)


def _is_sign(end: BarEnd) -> bool:
    return bool(end.style or end.repeat_times or end.repeat_start or end.ending)


def _add_headings(tune: TuneDraft, bars: list[Bar]) -> None:
    for time, name in sorted(tune.sections.items()):
        index = bar_index(bars, time)
        # A part that starts with a pickup is marked at its first full bar.
        bar = bars[min(index + (time > bars[index].start), len(bars) - 1)]
        bar.section = f"{bar.section[:200]}: {name}" if bar.section else name
    for index, times in groupby(sorted(tune.remarks), key=lambda time: bar_index(bars, time)):
        bars[index].remarks = tuple(remark for time in times for remark in tune.remarks[time])
    for time in tune.fermatas:
        bars[bar_index(bars, time - 1)].fermata = True
