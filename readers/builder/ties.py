"""Ties whose ends do not simply meet: those of grace notes, over gaps and repeats, and with one end only."""

from bisect import bisect_left
from collections import defaultdict
from functools import cached_property
from itertools import pairwise
from operator import attrgetter
from typing import NamedTuple

from cnconvert.analysis.ties import TieLinks, tie_links
from cnconvert.limits import Limits
from cnconvert.model import Bar, Event, Mark, Note, Part, Voice
from cnconvert.model.walk import bar_index
from cnconvert.readers.builder.order import order_of_signs
from cnconvert.readers.builder.part import PartBuilder, add_mark
from cnconvert.readers.builder.survey import event_at
from cnconvert.readers.builder.voices import add_further_voices
from cnconvert.transforms.split_at_bars import continuation

# A part with so many stops for each tie that lacks one was written by a program that means it: the note rings on.
_STOPS_FOR_A_SLIP = 4
_MOST_GRACES = 32  # that a tie is followed through
_sound = attrgetter("pitch", "cents", "hidden", "silent")


class Leaps:
    """Where play goes on from the end of a bar, other than to the next. Few movements need to know."""

    def __init__(self, bars: list[Bar], limits: Limits) -> None:
        self._bars, self._limits = bars, limits

    def targets(self, tick: int) -> list[int]:
        """Returns the other ticks that are played straight after this one."""
        return sorted(self._next_ticks[tick] - {tick}) if tick in self._signed_ends else []

    def is_dead_end(self, tick: int) -> bool:
        return bool(self.targets(tick)) and tick not in self._next_ticks[tick]

    @cached_property
    def _signed_ends(self) -> set[int]:
        leaving = {
            bar.end for bar in self._bars if bar.repeat_times or bar.jump or bar.to_coda or bar.fine or bar.routes
        }
        return leaving | {tick for bar in self._bars if bar.ending for tick in (bar.start, bar.end)}

    @cached_property
    def _next_ticks(self) -> defaultdict[int, set[int]]:
        next_ticks = defaultdict(set)
        for one, other in pairwise(order_of_signs(self._bars, self._limits)):
            next_ticks[self._bars[one].end].add(self._bars[other].start)
        return next_ticks


class _TieEnd(NamedTuple):
    event: Event
    note: Note
    voice: Voice


def settle_ties(builder: PartBuilder, leaps: Leaps) -> None:
    """Leaves only ties with both ends. Each other one becomes what a player would make of it, with a note."""
    _TieSettler(builder).settle(leaps)


class _TieSettler:
    def __init__(self, builder: PartBuilder) -> None:
        self.builder, self.bars = builder, builder.bars
        self.starts: list[_TieEnd] = []
        self.stops: list[_TieEnd] = []
        self.loose_stops: dict[int, _TieEnd] = {}  # by the `id` of the note
        self.bridges: defaultdict[int, list[Event]] = defaultdict(list)  # hidden notes that fill gaps, by staff

    def settle(self, leaps: Leaps) -> None:
        tied_voices = [self._tied_events(voice) for voice in self.builder.part.voices]
        if not self.starts and not self.stops:
            return
        links = tie_links(Part(voices=tied_voices))
        if links and self.builder.tie_stops_are_implied:
            self._unlink_at_dead_ends(links, leaps)
        continued = {id(note) for _, note in links.values()}
        self.loose_stops = {id(stop.note): stop for stop in self.stops if id(stop.note) not in continued}
        loose = [start for start in self.starts if id(start.note) not in links and not self._slur_to_grace(start)]
        are_meant = self.builder.ties_must_meet and len(self.stops) > _STOPS_FOR_A_SLIP * len(loose)
        if not are_meant and not self.builder.tie_stops_are_implied:
            loose = [start for start in loose if leaps.is_dead_end(start.event.end) or not self._join_next_note(start)]
        if loose or self.loose_stops or (self.starts and self.builder.tie_stops_are_implied):
            self._join_over_leaps(leaps, {id(start.note) for start in loose})
        self._end_unjoined(self._join_over_gaps([start for start in loose if not start.note.tie_to_jump]))
        for event, note, _ in self.loose_stops.values():
            note.tie_stop = False
            if not any(other.pitch == note.pitch for grace in event.graces for other in grace.notes):
                self.builder.note("loose-tie", "a tie that comes from no note is left out", event.onset, note)
        for staff, bridges in self.bridges.items():
            add_further_voices(self.builder, bridges, staff)

    def _tied_events(self, voice: Voice) -> Voice:
        survey = self.builder.survey(voice)
        for host in survey.ornate:
            self._slur_from_graces(host, voice)
        for event in survey.tied:
            for note in event.notes:
                if note.tie_start:
                    self.starts.append(_TieEnd(event, note, voice))
                if note.tie_stop:
                    self.stops.append(_TieEnd(event, note, voice))
        return Voice(survey.tied)

    def _unlink_at_dead_ends(self, links: TieLinks, leaps: Leaps) -> None:
        """The next written note is not the one meant if play only goes to another like it, as after a first ending."""
        for event, note, voice in self.starts:
            if id(note) in links and leaps.is_dead_end(event.end):
                met = filter(None, (event_at(voice.events, tick) for tick in leaps.targets(event.end)))
                if any(_sound(other) == _sound(note) for target in met for other in target.notes):
                    links.pop(id(note))[1].tie_stop = False
        self.stops = [stop for stop in self.stops if stop.note.tie_stop]

    def _slur_from_graces(self, host: Event, voice: Voice) -> None:
        """The slur goes to the next of the grace notes that has the pitch, or else to the note after them."""
        run = [*host.graces, host, *host.after_graces]
        for index, grace in enumerate(run):
            for note in grace.notes if grace.grace else ():
                if note.tie_start:
                    later = [*run[index + 1 : index + _MOST_GRACES], *_next_run(voice, host)]
                    if (target := _past_graces(later, note.pitch)) and target.notes:
                        self._slur_for_grace(grace, note, target)
                note.tie_start = note.tie_stop = False

    def _slur_to_grace(self, start: _TieEnd) -> bool:
        target = _past_graces([*start.event.after_graces, *_next_run(start.voice, start.event)], start.note.pitch)
        if not target or not target.grace:
            return False
        start.note.tie_start = False
        self._slur_for_grace(start.event, start.note, target)
        return True

    def _slur_for_grace(self, first: Event, note: Note, last: Event) -> None:
        self.builder.slurs_for_ties.append((first, last))
        self.builder.note("grace-tie", "a tie to or from a grace note is read as a slur", first.onset, note)

    def _join_next_note(self, start: _TieEnd) -> bool:
        """Some programs, and many people, mark only the start of a tie."""
        following = event_at(start.voice.events, start.event.end)
        if not following or following.lyrics or following.graces:
            return False
        for note in following.notes:
            if _sound(note) == _sound(start.note) and not note.tie_stop:
                note.tie_stop = True
                self.builder.note(
                    "loose-tie", "a tie with no stop is taken to the next note", start.event.onset, start.note
                )
                return True
        return False

    def _join_over_leaps(self, leaps: Leaps, loose: set[int]) -> None:
        """Makes half ties of those that lead back into a repeat, on to another ending, or over a jump."""
        stops = {(stop.event.onset, stop.note.pitch): stop.note for stop in self.stops}
        for event, note, voice in self.starts:
            is_loose = id(note) in loose
            for tick in leaps.targets(event.end):
                stop = stops.get((tick, note.pitch))
                if (
                    not stop
                    and (is_loose or self.builder.tie_stops_are_implied)
                    and (met := event_at(voice.events, tick))
                ):
                    stop = next((other for other in met.notes if _sound(other) == _sound(note)), None)
                if stop and (self.loose_stops.pop(id(stop), None) or not stop.tie_stop):
                    stop.tie_stop, stop.tie_from_jump = False, True
                if stop and is_loose:
                    note.tie_start, note.tie_to_jump = False, True

    def _join_over_gaps(self, starts: list[_TieEnd]) -> list[_TieEnd]:
        """Returns the starts that still have no stop."""
        stops_by_pitch: defaultdict[int, list[_TieEnd]] = defaultdict(list)
        for stop in sorted(self.loose_stops.values(), key=_onset_of):
            stops_by_pitch[stop.note.pitch].append(stop)
        # The latest first, so that a stop goes to the nearest start before it.
        unjoined = []
        for start in sorted(starts, key=lambda start: start.event.end, reverse=True):
            stops = stops_by_pitch[start.note.pitch]
            index = bisect_left(stops, start.event.end, key=_onset_of)
            if index < len(stops) and self._reaches(start, stops[index].event):
                self._bridge(start, stops.pop(index))
            else:
                unjoined.append(start)
        return unjoined[::-1]

    def _end_unjoined(self, starts: list[_TieEnd]) -> None:
        followers = [event_at(start.voice.events, start.event.end) for start in starts]
        slurred = {id(following) for following in followers if following and following.notes}
        # Some typists use the tie's sign for a short slur, and then they do so again and again.
        is_habit = self.builder.tie_stops_are_implied and len(slurred) > 1
        for (event, note, _), following in zip(starts, followers, strict=True):
            note.tie_start = False
            stops = [other for other in following.notes if id(other) in self.loose_stops] if following else []
            if following and (stops or (is_habit and following.notes)):
                for stop in stops[:1]:
                    self.loose_stops.pop(id(stop)).note.tie_stop = False
                self.builder.slurs_for_ties.append((event, following))
                self.builder.note("loose-tie", "a tie between two pitches is read as a slur", event.onset, note)
            else:
                add_mark(event, Mark.LET_RING)
                self.builder.note("loose-tie", "a tie that leads to no note is read as let ring", event.onset, note)

    def _reaches(self, start: _TieEnd, last: Event) -> bool:
        """A gap may run into the next bar, as from a broken chord to the chord that holds it; not into an ending."""
        if self.builder.ties_must_meet:
            return False
        if id(start.note) in self.builder.far_ties:
            return True
        one, other = (self.bars[bar_index(self.bars, tick)] for tick in (start.event.end - 1, last.onset))
        return one is other or (one.end == other.start and one.ending == other.ending and not one.repeat_times)

    def _bridge(self, start: _TieEnd, stop: _TieEnd) -> None:
        del self.loose_stops[id(stop.note)]
        held = continuation(start.note)
        held.hidden = True
        self.bridges[start.voice.staff].append(Event(start.event.end, stop.event.onset - start.event.end, [held]))
        if id(start.note) not in self.builder.far_ties:
            message = "the notes of a tie are apart; the first is held until the second"
            self.builder.note("tie-gap", message, start.event.onset, start.note)


def _onset_of(end: _TieEnd) -> int:
    return end.event.onset


def _next_run(voice: Voice, event: Event) -> list[Event]:
    """Returns the event that starts where this one ends, after its grace notes."""
    following = event_at(voice.events, event.end)
    return [*following.graces[:_MOST_GRACES], following] if following else []


def _past_graces(events: list[Event], pitch: int) -> Event | None:
    """Returns the first that is not a grace note without the pitch."""
    return next(
        (event for event in events if not event.grace or any(note.pitch == pitch for note in event.notes)), None
    )
