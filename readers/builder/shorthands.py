"""The signs that repeat a bar or a beat, and rests of several bars. The IR has what they stand for in full."""

from bisect import bisect_left
from operator import attrgetter

from cnconvert.model import Bar, Event, MultiRest, Shorthand, ShorthandKind, Voice
from cnconvert.model.events import is_plain_rest
from cnconvert.model.walk import bar_index, with_graces
from cnconvert.readers.builder.part import PartBuilder
from cnconvert.readers.builder.voices import add_further_voices
from cnconvert.transforms.assign_voices import take_overlaps
from cnconvert.transforms.copying import moved_event

_by_onset = attrgetter("onset")
_REPEATS = (ShorthandKind.BAR_REPEAT, ShorthandKind.BEAT_REPEAT)


def fill_repeat_signs(builder: PartBuilder) -> None:
    """Writes out what a sign repeats, where its staff has only rests under it."""
    part = builder.part
    signs = [sign for sign in part.directions if type(sign) is Shorthand and sign.kind in _REPEATS]
    for sign in sorted(signs, key=_by_onset):
        period = builder.beat_repeats.get(id(sign)) or _period(sign, builder.bars, builder.movement.resolution)
        if period:
            _fill(builder, sign, period)
    for voice in list(part.voices) if signs else ():
        if overlapping := take_overlaps(voice):
            add_further_voices(builder, overlapping, voice.staff)


def _period(sign: Shorthand, bars: list[Bar], resolution: int) -> int:
    index = bar_index(bars, sign.onset)
    if sign.kind is ShorthandKind.BAR_REPEAT:
        return bars[index].start - bars[max(0, index - sign.size)].start
    meter = bars[index].meter
    return 4 * resolution * meter.beat_groups()[0] // meter.unit if meter else resolution


def _fill(builder: PartBuilder, sign: Shorthand, period: int) -> None:
    voices = [voice for voice in builder.part.voices if voice.staff == sign.staff]
    last_end = min(sign.end, builder.bars[-1].end)
    for start in range(sign.onset, last_end, period) if voices else ():
        end = min(start + period, last_end)
        builder.reporter.spend("notes", len(voices))
        if not any(event.notes for voice in voices for event in _within(voice, start, end)):
            for voice in voices:
                builder.reporter.spend("notes", _copy(voice, start, end, period))


def _within(voice: Voice, start: int, end: int) -> list[Event]:
    events = voice.events
    return events[bisect_left(events, start, key=_by_onset) : bisect_left(events, end, key=_by_onset)]


def _copy(voice: Voice, start: int, end: int, period: int) -> int:
    """Returns the number of notes that it made."""
    copies = [moved_event(event, period) for event in _within(voice, start - period, end - period)]
    if not any(copy.notes for copy in copies):
        return 0
    for copy in with_graces(Voice(copies)):
        copy.lyrics = ()
        copy.length = min(copy.length, end - copy.onset)
    first, last = (bisect_left(voice.events, tick, key=_by_onset) for tick in (start, end))
    kept = [event for event in voice.events[first:last] if not is_plain_rest(event)]
    voice.events[first:last] = sorted(copies + kept, key=_by_onset)
    return sum(len(copy.notes) or 1 for copy in copies)


def settle_long_rests(builder: PartBuilder) -> None:
    """Keeps those of two bars or more in which the whole part is silent."""
    bars, voices = builder.bars, builder.part.voices
    free_from = 0
    for tick, count in sorted(builder.long_rests.items()):
        first = bar_index(bars, tick)
        last = min(first + count, len(bars)) - 1
        start, end = bars[first].start, bars[last].end
        if last <= first or start < free_from:
            continue
        free_from = end
        if not any(event.notes for voice in voices for event in _within(voice, start, end)):
            builder.add_direction(MultiRest(start, 0, end))
