"""The walk through one part's measure. Nearly all of the reader's time is spent here, so a note's children are
visited once, in line, and only what is rare is handed on."""

from bisect import insort
from operator import attrgetter

from cnconvert.model import Event, GraceStyle, Note
from cnconvert.readers.musicxml.attributes import read_attributes
from cnconvert.readers.musicxml.barlines import read_barline
from cnconvert.readers.musicxml.clock import QUARTERS
from cnconvert.readers.musicxml.directions import read_direction, read_sound
from cnconvert.readers.musicxml.drafts import Lane, PartDraft
from cnconvert.readers.musicxml.drums import unpitched_note
from cnconvert.readers.musicxml.harmony import read_harmony
from cnconvert.readers.musicxml.notations import read_details, read_note_attributes
from cnconvert.readers.musicxml.pitches import sounding
from cnconvert.readers.musicxml.values import Element, tidy

_LAYOUT = frozenset({"stem", "beam", "accidental"})
_by_pitch = attrgetter("pitch")


class MeasureWalker:
    """Reads the measures of one part into its draft."""

    def __init__(self, draft: PartDraft) -> None:
        self.draft = draft
        self.start = 0
        self.now = 0
        self.end = 0  # the furthest that `now` has been
        self.drift = 0  # how far the file's own sum of durations is ahead of `now`
        self.head: Event | None = None  # what a <chord> note joins
        self.lane: Lane = ("1", 0)  # of `head`
        self.graces: list[Event] = []  # waiting for their host
        self.grace_lane: Lane = ("1", 0)

    def read(self, measure: Element, start: int) -> int:
        """Returns the measure's length."""
        self.start = self.now = self.end = start
        self.drift = 0
        self.head = None
        draft = self.draft
        for element in measure[:]:
            tag = element.tag
            if tag == "note":
                self._note(element)
            elif tag == "direction":
                read_direction(draft, element, self.now)
            elif tag == "backup" or tag == "forward":
                self._move(element, tag == "forward")
            elif tag == "attributes":
                read_attributes(draft, element, self.now)
            elif tag == "barline":
                read_barline(draft, element)
            elif tag == "harmony":
                read_harmony(draft, element, self.now)
            elif tag == "sound":
                read_sound(draft, element, self.now)
            elif tag == "figured-bass":
                draft.skip("figured bass signs")
        if self.graces:
            self._leave_graces()
        return max(self.end, self.now) - start

    def _move(self, element: Element, forward: bool) -> None:
        if self.graces:
            self._leave_graces()
        if self.now > self.end:
            self.end = self.now
        clock = self.draft.clock
        ticks = 0
        for child in element[:]:
            if child.tag == "duration":
                ticks = clock.ticks(child.text)
        written = self.now - self.start + self.drift + (ticks if forward else -ticks)
        if written <= 0:
            self.now, self.drift = self.start, 0
        elif self.drift and clock.is_correction(ticks):
            self.drift = written - (self.now - self.start)
        else:
            meant = max(0, clock.settle(written, self.drift))
            self.now, self.drift = self.start + meant, written - meant if meant else 0

    def _note(self, element: Element) -> None:
        draft = self.draft
        step = alter = octave = duration = voice = staff = None
        value = ratio = grace = unpitched = None
        details: list[Element] | None = None
        pitched = chord = False
        dots = 0
        for child in element[:]:
            tag = child.tag
            if tag in _LAYOUT:
                continue
            if tag == "pitch":
                pitched = True
                for part in child[:]:
                    tag = part.tag
                    if tag == "step":
                        step = part.text
                    elif tag == "octave":
                        octave = part.text
                    else:
                        alter = part.text
            elif tag == "duration":
                duration = child.text
            elif tag == "voice":
                voice = child.text
            elif tag == "type":
                value = child
            elif tag == "staff":
                staff = child.text
            elif tag == "chord":
                chord = True
            elif tag == "time-modification":
                ratio = child
            elif tag == "dot":
                dots += 1
            elif tag == "grace":
                grace = child
            elif tag == "unpitched":
                unpitched = child
            elif tag != "rest":
                if details is None:
                    details = [child]
                else:
                    details.append(child)

        lane = draft.lane_names.get((voice, staff))
        if lane is None:
            lane = draft.lane_names[voice, staff] = (tidy(voice) or "1", draft.staff(staff))
        note = None
        if pitched:
            sound = draft.pitches.get((step, alter, octave, staff))
            if sound is None:
                sound = draft.pitches[step, alter, octave, staff] = sounding(draft, step, alter, octave, lane[1])
            note = Note(sound[0], sound[1], False, False, sound[2])
        elif unpitched is not None:
            note = unpitched_note(draft, unpitched, details or [])

        if grace is not None:
            if note is None:
                return
            event = self._grace(note, grace, value, lane, chord)
        else:
            length = draft.clock.plain.get(duration) if ratio is None else None
            excess = 0
            if length is None:
                length, excess = draft.clock.length(duration, None if value is None else value.text, dots, ratio)
                if not length:
                    if note is None:
                        return
                    draft.repair("a note with no length is read as a grace note")
            if not length and note is not None:
                event = self._grace(note, element, value, lane, chord)
            elif chord and self.head is not None and self.head.length:
                event = self._join(self.head, note, length, lane[1] if staff else self.lane[1])
            else:
                event = self.head = Event(self.now, length, [] if note is None else [note])
                self.now += length
                self.drift += excess
                self.lane = lane
                if self.graces:
                    self._give_graces(event, lane, voice is not None)
                draft.latest[lane[0]] = event
                if note is not None or details or event.graces or element.get("print-object") != "no":
                    draft.lanes[lane].append(event)

        if note is not None:
            names = element.keys()
            if names and ("print-object" in names or "dynamics" in names or "pizzicato" in names):
                read_note_attributes(draft, element, note)
            if value is not None and value.keys() and value.get("size") == "cue" and grace is None:
                event.cue = True
        if details:
            read_details(draft, details, event, note, self.lane[0], lane[1])

    def _join(self, head: Event, note: Note | None, length: int, staff: int) -> Event:
        """Adds a note to a chord. One of another length is an event of its own, bound for another voice."""
        if note is None:
            return head
        if staff != self.lane[1]:
            note.staff = staff
        events = self.draft.lanes[self.lane]
        if not events or events[-1].onset != head.onset:
            events.append(head)  # it was a hidden rest
        if length != head.length:
            last = events[-1]
            if last.length != length:
                events.append(Event(head.onset, length, [note]))
                self.draft.overhangs = self.draft.overhangs or length > head.length
                return events[-1]
            head = last
        _add(head.notes, note)
        return head

    def _grace(self, note: Note, grace: Element, value: Element | None, lane: Lane, chord: bool) -> Event:
        note.staff = lane[1]
        if chord and self.head is not None and self.head.grace:
            _add(self.head.notes, note)
            return self.head
        if self.graces and lane[0] != self.grace_lane[0]:
            self._leave_graces()
        quarters = QUARTERS.get("" if value is None else tidy(value.text))
        style = GraceStyle(max(1, 4 // quarters) if quarters else 8, grace.get("slash") == "yes")
        event = self.head = Event(self.now, 0, [note], grace=style)
        self.lane = self.grace_lane = lane
        self.draft.grace_count += 1
        self.graces.append(event)
        if grace.get("steal-time-previous") is not None and self._ending_here(lane):
            self._leave_graces()
        return event

    def _give_graces(self, host: Event, lane: Lane, has_voice: bool) -> None:
        if has_voice and lane[0] != self.grace_lane[0]:
            self._leave_graces()
        else:
            host.graces = tuple(self.graces)
            self.graces.clear()

    def _ending_here(self, lane: Lane) -> Event | None:
        """The voice's last note, if it ends where the waiting grace notes stand."""
        last = self.draft.latest.get(lane[0])
        return last if last and last.notes and last.end == self.graces[0].onset > self.start else None

    def _leave_graces(self) -> None:
        """For grace notes that no note of their voice follows."""
        host = self._ending_here(self.grace_lane)
        if host:
            for grace in self.graces:
                grace.onset = host.onset
            host.after_graces += tuple(self.graces)
        else:
            self.draft.hostless.append((self.grace_lane, self.draft.grid.index, self.graces))
        self.graces = []


def _add(notes: list[Note], note: Note) -> None:
    if notes and note.pitch < notes[-1].pitch:
        insort(notes, note, key=_by_pitch)
    else:
        notes.append(note)
