"""Joins up a part's ties, slurs, trill lines, hairpins, pedal marks and octave lines, once its voices stand."""

from bisect import bisect_right
from collections import defaultdict
from itertools import pairwise
from operator import attrgetter

from cnconvert.analysis.ties import drop_loose_ties
from cnconvert.model import Event, Mark, Part, Pedal, PedalKind, PedalStyle, Voice
from cnconvert.model.walk import bar_index, with_graces
from cnconvert.readers.musicxml.drafts import PartDraft
from cnconvert.readers.musicxml.lines import join_ends
from cnconvert.readers.musicxml.marks import add_mark
from cnconvert.readers.musicxml.pairing import pair_ends

# A part with so many stops for each tie that lacks one was written by a program that means it: the note rings on.
_STOPS_FOR_A_SLIP = 4
_sound = attrgetter("pitch", "cents", "hidden", "silent")


class _Successors:
    """The next event or grace note in each one's voice. Few files need it, so it is worked out on first use."""

    def __init__(self, part: Part) -> None:
        self._part = part
        self._next: dict[int, Event] | None = None

    def after(self, event: Event) -> Event | None:
        if self._next is None:
            self._next = {id(one): other for voice in self._part.voices for one, other in pairwise(with_graces(voice))}
        return self._next.get(id(event))


def settle_ties(draft: PartDraft) -> list[tuple[Event, Event | None]]:
    """Leaves only ties with both ends. Returns the tied grace notes, each with the note it is tied from, if it is."""
    _close_gaps(draft)
    _undo_lone_ties(draft)
    _add_missing_stops(draft)
    graces: list[tuple[Event, Event | None]] = []
    tied: defaultdict[str, dict[int, Event]] = defaultdict(dict)
    starts: dict[tuple[str, int], Event] = {}
    for event, note, voice in draft.ties:
        if event.grace:
            before = starts.get((voice, note.pitch))
            if note.tie_stop and before and before.onset <= event.onset <= before.end:
                graces.append((event, before))
            if note.tie_start:
                graces.append((event, None))
            note.tie_start = note.tie_stop = False
            _guess(draft, "a tie to or from a grace note is read as a slur", event.onset)
        else:
            tied[voice][id(event)] = event
            if note.tie_start:
                starts[voice, note.pitch] = event
    slurred = {id(before) for _, before in graces}
    stops = [(event, note) for event, note, _ in draft.ties if note.tie_stop]
    for event in drop_loose_ties(Part(voices=[Voice(list(events.values())) for events in tied.values()])):
        if id(event) not in slurred:
            add_mark(event, Mark.LET_RING)
            _guess(draft, "a tie that leads to no note is read as let ring", event.onset)
    for event, note in stops:
        if not note.tie_stop and not event.graces:
            _guess(draft, "a tie that comes from no note just before is left out", event.onset)
    return graces


def _undo_lone_ties(draft: PartDraft) -> None:
    """A start and then a stop on one note is a tie with one side, unless an ordinary tie leads into that note."""
    arriving: set[tuple[int, int]] = set()
    for event, note, _ in sorted(draft.ties, key=lambda tie: tie[0].onset) if draft.lone_ties else ():
        if id(note) in draft.lone_ties and (note.pitch, event.onset) not in arriving:
            note.tie_start = note.tie_stop = False
            add_mark(event, Mark.LET_RING)
        elif note.tie_start:
            arriving.add((note.pitch, event.end))


def _add_missing_stops(draft: PartDraft) -> None:
    """Some programs write only the start of a tie. It goes to the next note of its voice, if that has its pitch."""
    stops = {(note.pitch, event.onset) for event, note, _ in draft.ties if note.tie_stop}
    loose = [
        tie for tie in draft.ties if tie[1].tie_start and tie[0].length and (tie[1].pitch, tie[0].end) not in stops
    ]
    if not loose or len(stops) > _STOPS_FOR_A_SLIP * len(loose):
        return
    starting = {(voice, event.onset): event for (voice, _), events in draft.voices.items() for event in events}
    for event, note, voice in loose:
        following = starting.get((voice, event.end))
        alike = (other for other in (following.notes if following else ()) if _sound(other) == _sound(note))
        held = next(alike, None)
        if following and held and not following.lyrics and not following.graces and not held.tie_stop:
            held.tie_stop = True
            draft.ties += [(following, held, voice)] * (not held.tie_start)
            _guess(draft, "a tie with no stop is taken to the next note", event.onset)
    draft.ties.sort(key=lambda tie: tie[0].onset)


def _close_gaps(draft: PartDraft) -> None:
    """Makes tied notes meet where rounding has left them a sliver apart."""
    stops = {(note.pitch, event.onset): event for event, note, _ in draft.ties if note.tie_stop and event.length}
    missed = [
        (event, note)
        for event, note, _ in draft.ties
        if note.tie_start and event.length and (note.pitch, event.onset + event.length) not in stops
    ]
    places = sorted(stops) if missed else []
    bars, sliver = draft.grid.bars, draft.grid.timebase.sliver
    for event, note in missed:
        index = bisect_right(places, (note.pitch, max(event.onset, event.end - sliver)))
        if index < len(places) and places[index] < (note.pitch, event.end + sliver):
            held = stops[places[index]]
            meeting = min(held.onset, bars[bar_index(bars, event.onset)].end)
            if event.onset < meeting >= bars[bar_index(bars, held.onset)].start:
                event.length = meeting - event.onset
                held.onset, held.length = meeting, held.end - meeting


def settle_spans(draft: PartDraft, tied_graces: list[tuple[Event, Event | None]]) -> None:
    successors = _Successors(draft.part)
    _settle_slurs(draft, tied_graces, successors)
    _settle_wavy_lines(draft, successors)
    _settle_lines(draft)


def _guess(draft: PartDraft, message: str, tick: int) -> None:
    draft.guess("musicxml-unclosed", message, tick)


def _settle_slurs(draft: PartDraft, tied_graces: list[tuple[Event, Event | None]], successors: _Successors) -> None:
    pairs, unclosed = pair_ends(draft.slurs)
    slurs = [(start.owner, stop.owner) for start, stop in pairs]
    for start in unclosed:
        following = successors.after(start.owner)
        slurs.append((start.owner, following if following and following.notes else start.owner))
        _guess(draft, "a slur that never ends is taken to the next note", start.owner.onset)
    if tied_graces:
        there = {(id(first), id(last)) for first, last in slurs}
        for grace, before in tied_graces:
            first, last = (before, grace) if before else (grace, _tied_from(grace, successors))
            if last and (id(first), id(last)) not in there:
                there.add((id(first), id(last)))
                slurs.append((first, last))
    slurs.sort(key=lambda slur: slur[0].onset)
    for number, (first, last) in enumerate(slurs, 1):
        first.slurs_opened += (number,)
        last.slurs_closed += (number,)


def _tied_from(grace: Event, successors: _Successors) -> Event | None:
    """The next of the grace notes that repeats a pitch of this one, or else the note after them."""
    pitches = {note.pitch for note in grace.notes}
    event = successors.after(grace)
    for _ in range(32):
        if event is None or not event.grace or any(note.pitch in pitches for note in event.notes):
            break
        event = successors.after(event)
    return event if event and event.notes else None


def _settle_wavy_lines(draft: PartDraft, successors: _Successors) -> None:
    pairs, unclosed = pair_ends(draft.wavy_lines)
    for start, stop in [*((start, start) for start in unclosed), *pairs]:
        mark = (
            Mark.VIBRATO
            if Mark.VIBRATO in start.owner.marks and Mark.TRILL not in start.owner.marks
            else Mark.TRILL_LINE
        )
        add_mark(start.owner, mark)
        event = None if start.owner is stop.owner else successors.after(start.owner)
        while event and event.onset <= stop.owner.onset and mark not in event.marks:
            if event.notes and not event.grace and not (stop.owner.grace and event.onset == stop.time[0]):
                add_mark(event, mark)
            event = successors.after(event)


def _settle_lines(draft: PartDraft) -> None:
    bars = draft.grid.bars
    pedals: dict[PedalKind, list[Pedal]] = {}
    for ends in draft.lines.values():
        pairs, unclosed = pair_ends(ends)
        for start, stop in pairs:
            join_ends(start.owner, stop.owner)
        for line in (start.owner for start in unclosed):
            if isinstance(line, Pedal):
                line.end = max(line.onset, bars[-1].end)
                line.style = PedalStyle.SIGN if line.style is PedalStyle.SIGNS else line.style
            else:
                line.end = max(line.onset, bars[bar_index(bars, line.onset)].end)
                _guess(draft, "a hairpin or other line that never ends is taken to the bar line", line.onset)
        for line in (end.owner for end in ends if end.starts):
            if isinstance(line, Pedal):
                pedals.setdefault(line.kind, []).append(line)
            else:
                draft.part.directions.append(line)
    for same in pedals.values():
        printed = {pedal.onset for pedal in same if pedal.style is not PedalStyle.HIDDEN}
        kept = [pedal for pedal in same if pedal.style is not PedalStyle.HIDDEN or pedal.onset not in printed]
        _release_pedals(kept)
        draft.part.directions += kept


def _release_pedals(lines: list[Pedal]) -> None:
    """There is one pedal of a kind: pressing it again releases it first."""
    onsets = sorted(line.onset for line in lines)
    for line in lines:
        index = bisect_right(onsets, line.onset)
        if index < len(onsets):
            line.end = min(line.end, onsets[index])
