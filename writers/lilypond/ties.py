"""In LilyPond a tie stays in its voice, so a held note that changes voice is moved into one."""

from bisect import bisect_left, insort
from dataclasses import replace
from operator import attrgetter

from cnconvert.analysis.ties import tie_chain, tie_links
from cnconvert.model import Event, Note, Part, Voice
from cnconvert.model.events import has_signs, is_plain_rest
from cnconvert.transforms.copying import bare_event, moved_event

_Link = tuple[Voice, Event, Note]
_onset = attrgetter("onset")


def with_ties_in_one_voice(part: Part) -> tuple[Part, list[int]]:
    """With the ticks of the notes that were moved."""
    if not _wandering(part):
        return part, []
    voices = [replace(voice, events=[moved_event(event, 0) for event in voice.events]) for voice in part.voices]
    part = replace(part, voices=voices)
    spare: list[Voice] = []
    moved = []
    for chain in _wandering(part):
        staff = chain[0][0].staff
        hosts = [*(voice for voice, _, _ in chain), *(voice for voice in spare if voice.staff == staff)]
        host = next((voice for voice in hosts if all(_has_room(voice, link) for link in chain)), None)
        if host is None:
            spare.append(host := Voice(staff=staff))
        for link in (link for link in chain if link[0] is not host):
            _move(link, host)
            moved.append(link[1].onset)
    part.voices = sorted(voices + spare, key=attrgetter("staff"))
    return part, moved


def _wandering(part: Part) -> list[list[_Link]]:
    """The tied notes of each sound that changes voice."""
    links = tie_links(part) if len(part.voices) > 1 else {}
    if not links:
        return []
    voice_of = {id(event): voice for voice in part.voices for event in voice.events}
    chains = (
        [(voice_of[id(holder)], holder, tied) for holder, tied in tie_chain(event, note, links)]
        for voice in part.voices
        for event in voice.events
        for note in event.notes
        if note.tie_start and not note.tie_stop
    )
    return [chain for chain in chains if any(voice is not chain[0][0] for voice, _, _ in chain)]


def _during(voice: Voice, event: Event) -> list[Event]:
    first = max(0, bisect_left(voice.events, event.onset, key=_onset) - 1)
    last = bisect_left(voice.events, event.end, key=_onset)
    return [other for other in voice.events[first:last] if other.end > event.onset]


def _has_room(host: Voice, link: _Link) -> bool:
    voice, event, _ = link
    busy = [other for other in _during(host, event) if not is_plain_rest(other)]
    if voice is host or not busy:
        return True
    is_same_chord = bool(busy[0].notes) and (busy[0].onset, busy[0].end) == (event.onset, event.end)
    return is_same_chord and not (len(event.notes) == 1 and has_signs(event))


def _move(link: _Link, host: Voice) -> None:
    voice, event, note = link
    if note.staff is None and voice.staff != host.staff:
        note.staff = voice.staff
    elif note.staff == host.staff:
        note.staff = None
    others = _during(host, event)
    event.notes = [other for other in event.notes if other is not note]
    if not event.notes:
        del voice.events[bisect_left(voice.events, event.onset, key=_onset)]
    if others and others[0].notes:
        insort(others[0].notes, note, key=attrgetter("pitch"))
        return
    for rest in others:
        del host.events[bisect_left(host.events, rest.onset, key=_onset)]
    arrival = bare_event(event, event.onset, event.length, [note]) if event.notes else replace(event, notes=[note])
    insort(host.events, arrival, key=_onset)
