"""From the events that a reader found to voices in which nothing overlaps or crosses a bar line."""

from bisect import bisect_left
from collections import defaultdict
from itertools import chain, pairwise
from operator import attrgetter

from cnconvert.model import Bar, Event, Movement, Voice
from cnconvert.model.events import is_plain_rest
from cnconvert.model.walk import bar_index
from cnconvert.readers.builder.part import PartBuilder
from cnconvert.readers.builder.survey import event_at
from cnconvert.transforms.assign_voices import stack, take_overlaps
from cnconvert.transforms.split_at_bars import split_at_bars

_by_onset = attrgetter("onset")
_USUAL_VOICES = 4  # on one staff


def settle_voices(builder: PartBuilder) -> None:
    """Orders the voices by staff. What overlaps goes to further voices, and a voice of plain rests is dropped."""
    part, reporter = builder.part, builder.reporter
    named_voices = _named_voices(builder)
    staves: defaultdict[int, list[Voice]] = defaultdict(list)
    overlapping: defaultdict[int, list[Event]] = defaultdict(list)
    for voice in part.voices + named_voices:
        if not builder.survey(voice).is_orderly:
            _host_loose_graces(voice, builder.bars)
            overlapping[voice.staff] += take_overlaps(voice)
        if voice.label or not all(map(is_plain_rest, voice.events)):
            staves[voice.staff].append(voice)
    part.voices = []
    for staff in sorted(staves.keys() | overlapping.keys()):
        voices = staves[staff] + stack(overlapping[staff], staff, reporter.limits, reporter.log)
        part.voices += _fewer(voices, builder) if named_voices and len(voices) > _USUAL_VOICES else voices
    for voice in part.voices:
        for event in builder.survey(voice).ornate:
            _settle_graces_and_tremolo(event, voice)


def add_further_voices(builder: PartBuilder, events: list[Event], staff: int) -> None:
    """Puts the events in as few new voices as hold them, below the staff's own."""
    builder.part.voices += stack(events, staff, builder.reporter.limits, builder.reporter.log)
    builder.part.voices.sort(key=attrgetter("staff"))


def _named_voices(builder: PartBuilder) -> list[Voice]:
    by_name: defaultdict[str, dict[int, list[Event]]] = defaultdict(dict)
    for (name, staff), events in builder.events.items():
        if events:
            by_name[name][staff] = events
    names = sorted(by_name, key=lambda name: (len(name), name))
    return [voice for name in names for voice in _across_staves(by_name[name])]


def _across_staves(by_staff: dict[int, list[Event]]) -> list[Voice]:
    """Makes one voice, on the staff with most of its events, unless the source gives its name to a voice on each."""
    if len(by_staff) == 1:
        return [Voice(events, staff) for staff, events in by_staff.items()]
    home = max(sorted(by_staff), key=lambda staff: len(by_staff[staff]))
    merged = sorted(chain.from_iterable(by_staff.values()), key=_by_onset)
    visiting = {id(event): staff for staff, events in by_staff.items() if staff != home for event in events}
    clashes = sum(
        visiting.get(id(one)) != visiting.get(id(other))
        for one, other in pairwise(merged)
        if one.onset + one.length > other.onset
    )
    if 4 * clashes > len(visiting):
        return [Voice(events, staff) for staff, events in sorted(by_staff.items())]
    for staff, events in by_staff.items():
        if staff != home:
            for note in (note for event in events for note in event.notes):
                if note.staff is None:
                    note.staff = staff
                elif note.staff == home:
                    note.staff = None
    return [Voice(merged, home)]


def _fewer(voices: list[Voice], builder: PartBuilder) -> list[Voice]:
    """Some programs number their voices afresh as they go. Those that never share a bar are then one."""
    merged: list[tuple[Voice, set[int]]] = []
    for voice in voices:
        bars = {index for event in voice.events for index in _bars_under(event, builder.bars)}
        for host, host_bars in merged:
            if host_bars.isdisjoint(bars):
                host.events += voice.events
                host_bars.update(bars)
                break
        else:
            merged.append((voice, bars))
            builder.reporter.check("voices", len(merged))
    for voice, _ in merged:
        voice.events = sorted(voice.events, key=_by_onset)
    return [voice for voice, _ in merged]


def _bars_under(event: Event, bars: list[Bar]) -> range:
    return range(bar_index(bars, event.onset), bar_index(bars, event.end - 1) + 1)


def _host_loose_graces(voice: Voice, bars: list[Bar]) -> None:
    """A grace note goes to the event that starts with it, or else to the note that ends there, or to a new rest."""
    graces_at: defaultdict[int, list[Event]] = defaultdict(list)
    for event in voice.events:
        if event.grace:
            graces_at[event.onset].append(event)
    voice.events = sorted((event for event in voice.events if event.length), key=_by_onset)
    starts = {event.onset for event in voice.events}
    note_ends = {event.end for event in voice.events if event.notes}
    for tick, graces in graces_at.items():
        follows_a_note = tick in note_ends and tick not in starts
        host_graces(voice.events, graces, bars[bar_index(bars, tick - follows_a_note)], follows_a_note)


def host_graces(events: list[Event], graces: list[Event], bar: Bar, after: bool = False) -> None:
    """Hangs grace notes that stand together on one of the events, which are in order, or on a new rest in `bar`."""
    tick = min(graces[0].onset, bar.end)
    index = bisect_left(events, tick, key=_by_onset)
    if tick < bar.end and not after:
        following = events[index].onset if index < len(events) else bar.end
        if following > tick:
            events.insert(index, Event(tick, min(following, bar.end) - tick))
        events[index].graces = (*graces, *events[index].graces)
    else:
        free_from = max(bar.start, events[index - 1].end if index else 0)
        if free_from < tick:
            events.insert(index, Event(free_from, tick - free_from))
            index += 1
        events[index - 1].after_graces += tuple(graces)


def _settle_graces_and_tremolo(event: Event, voice: Voice) -> None:
    for grace in event.graces + event.after_graces:
        grace.onset = event.onset
        for note in grace.notes:
            if note.staff == voice.staff:
                note.staff = None
    if event.tremolo_to_next:
        following = event_at(voice.events, event.end)
        if following and following.notes:
            following.tremolo, following.tremolo_to_next = event.tremolo, False
        else:
            event.tremolo_to_next = False


def cover_last_notes(movement: Movement) -> None:
    """The last bar grows to hold a note that outlasts it. A rest is cut short instead."""
    last_bar = movement.bars[-1]
    voices = [voice for part in movement.parts for voice in part.voices if voice.events]
    overhanging = [voice for voice in voices if voice.events[-1].end > last_bar.end]
    for event in (event for voice in overhanging for event in voice.events):
        if event.notes or (event.onset >= last_bar.end and not is_plain_rest(event)):
            last_bar.length = max(last_bar.length, event.end - last_bar.start)
    for voice in overhanging:
        voice.events = [event for event in voice.events if event.onset < last_bar.end]
        for event in voice.events[-1:]:
            event.length = min(event.length, last_bar.end - event.onset)


def cut_at_bars(builder: PartBuilder) -> None:
    """Ties over the bar line what lasts past it. A long note over many short bars becomes many notes."""
    bars = builder.bars
    for voice in builder.part.voices:
        overlong = builder.survey(voice).overlong
        for event in overlong:
            crossed = bar_index(bars, event.end - 1) - bar_index(bars, event.onset)
            builder.reporter.spend("notes", crossed * max(1, len(event.notes)))
        if overlong:
            voice.events = split_at_bars(voice.events, bars)
