"""From the events of each <voice> on each staff to voices in which nothing overlaps."""

from bisect import bisect_left
from collections import defaultdict
from itertools import chain, pairwise
from operator import attrgetter

from cnconvert.model import Bar, Event, Voice
from cnconvert.model.events import is_plain_rest
from cnconvert.model.walk import bar_index
from cnconvert.readers.musicxml.drafts import PartDraft, VoiceOnStaff
from cnconvert.transforms.assign_voices import stack, take_overlaps
from cnconvert.transforms.split_at_bars import split_at_bars

_by_onset = attrgetter("onset")
_USUAL_VOICES = 4  # on one staff


def build_voices(draft: PartDraft) -> None:
    """By staff, and then by their numbers in the file."""
    _host_graces(draft)
    by_name: defaultdict[str, dict[int, list[Event]]] = defaultdict(dict)
    for (name, staff), events in draft.voices.items():
        if events:
            by_name[name][staff] = events
    staves: defaultdict[int, list[Voice]] = defaultdict(list)
    spare: defaultdict[int, list[Event]] = defaultdict(list)
    for name in sorted(by_name, key=lambda name: (len(name), name)):
        for voice in _across_staves(by_name[name]):
            if not _is_orderly(voice.events):
                spare[voice.staff] += take_overlaps(voice)
            if not all(map(is_plain_rest, voice.events)):
                staves[voice.staff].append(voice)
    for staff in sorted(staves.keys() | spare.keys()):
        further = stack(spare[staff], staff, draft.grid.limits, draft.grid.log)
        draft.part.voices += _fewer(staves[staff] + further, draft)
    for voice in draft.part.voices if draft.grace_count else ():
        _place_graces(voice)


def cut_overhangs(draft: PartDraft) -> None:
    """Ties over the bar line what a chord's longer notes hold past it."""
    for voice in draft.part.voices:
        voice.events = split_at_bars(voice.events, draft.grid.bars)


def _is_orderly(events: list[Event]) -> bool:
    end = 0
    for event in events:
        if event.onset < end:
            return False
        end = event.onset + event.length
    return True


def _across_staves(by_staff: dict[int, list[Event]]) -> list[Voice]:
    """One voice that crosses staves, unless the file gives the same number to a voice on each."""
    if len(by_staff) == 1:
        return [Voice(events, staff) for staff, events in by_staff.items()]
    home = max(sorted(by_staff), key=lambda staff: len(by_staff[staff]))
    away = sum(len(events) for staff, events in by_staff.items() if staff != home)
    merged = sorted(chain.from_iterable(by_staff.values()), key=_by_onset)
    abroad = {id(event): staff for staff, events in by_staff.items() if staff != home for event in events}
    clashes = sum(
        abroad.get(id(one)) != abroad.get(id(other))
        for one, other in pairwise(merged)
        if one.onset + one.length > other.onset
    )
    if 4 * clashes > away:
        return [Voice(events, staff) for staff, events in sorted(by_staff.items())]
    for staff, events in by_staff.items():
        for event in events if staff != home else ():
            for note in event.notes:
                note.staff = staff if note.staff is None else None if note.staff == home else note.staff
    return [Voice(merged, home)]


def _fewer(voices: list[Voice], draft: PartDraft) -> list[Voice]:
    """Some exporters number their voices afresh as they go. Those that never share a bar are then one."""
    if len(voices) <= _USUAL_VOICES:
        return voices
    merged: list[tuple[Voice, set[int]]] = []
    for voice in voices:
        bars = {index for event in voice.events for index in _bars_under(event, draft.grid.bars)}
        host = next((pair for pair in merged if pair[1].isdisjoint(bars)), None)
        if host:
            host[0].events += voice.events
            host[1].update(bars)
        else:
            merged.append((voice, bars))
            draft.grid.limits.check("voices", len(merged), draft.grid.log)
    for voice, _ in merged:
        voice.events.sort(key=_by_onset)
    return [voice for voice, _ in merged]


def _bars_under(event: Event, bars: list[Bar]) -> range:
    return range(bar_index(bars, event.onset), bar_index(bars, event.end - 1) + 1)


def _place_graces(voice: Voice) -> None:
    """A grace note has named its staff so far, since its host was not known."""
    for event in voice.events:
        if event.graces or event.after_graces:
            for grace in event.graces + event.after_graces:
                for note in grace.notes:
                    if note.staff == voice.staff:
                        note.staff = None


def _host_graces(draft: PartDraft) -> None:
    """Grace notes that stood alone go to the event of their voice that starts or ends there, or else to a new rest."""
    for voice_on_staff in {voice_on_staff for voice_on_staff, _, _ in draft.hostless}:
        draft.voices[voice_on_staff].sort(key=_by_onset)
    for voice_on_staff, index, graces in draft.hostless:
        bar = draft.grid.bars[min(index, len(draft.grid.bars) - 1)]
        _host(draft, voice_on_staff, graces, bar.start, bar.end)


def _host(draft: PartDraft, voice_on_staff: VoiceOnStaff, graces: list[Event], start: int, end: int) -> None:
    events, tick = draft.voices[voice_on_staff], min(graces[0].onset, end)
    index = bisect_left(events, tick, key=_by_onset)
    following = events[index].onset if index < len(events) else end
    free_from = max(start, events[index - 1].end if index else 0)
    if tick < end:
        if following > tick:
            events.insert(index, Event(tick, min(following, end) - tick))
        host = events[index]
        host.graces = (*graces, *host.graces)
    else:
        if free_from < end:
            events.insert(index, Event(free_from, end - free_from))
        host = events[index - (free_from >= end)]
        host.after_graces += tuple(graces)
    for grace in graces:
        grace.onset = host.onset
