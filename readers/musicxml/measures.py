"""The walk through one part's measure, where most of the reader's time is spent."""

from bisect import insort
from dataclasses import replace
from operator import attrgetter

from cnconvert.model import Event, GraceStyle, Note, PlayedTime
from cnconvert.readers.musicxml.attributes import read_attributes
from cnconvert.readers.musicxml.barlines import read_barline
from cnconvert.readers.musicxml.clock import QUARTERS
from cnconvert.readers.musicxml.condensing import RUN
from cnconvert.readers.musicxml.directions import read_direction, read_sound
from cnconvert.readers.musicxml.drafts import PartDraft, VoiceOnStaff
from cnconvert.readers.musicxml.drums import drum_for_pitch, further_drums, unpitched_note
from cnconvert.readers.musicxml.figures import read_figures
from cnconvert.readers.musicxml.fragments import Fragments
from cnconvert.readers.musicxml.harmony import read_harmony
from cnconvert.readers.musicxml.meters import read_time
from cnconvert.readers.musicxml.notations import Detail, list_details, read_details
from cnconvert.readers.musicxml.notes import WrittenNote
from cnconvert.readers.musicxml.pitches import sounding
from cnconvert.readers.musicxml.values import Element, tidy

_by_pitch = attrgetter("pitch")
_FURTHEST_PLAYED = 64  # quarters between where a note is written and where it sounds
_SoundingPitch = tuple[int, int, float]  # key, spelling, cents
# A written note in one part: its voice, that voice's events, the sounds of its staff by the index of their pitch, its
# length and drift, its details, and whether it is only a visible pitch or rest with a length.
_Placed = tuple[WrittenNote, VoiceOnStaff, list[Event], dict[int, _SoundingPitch], int, int, list[Detail], bool]


class MeasureWalker:
    """Reads the measures of one part into its draft."""

    def __init__(self, draft: PartDraft, fragments: Fragments) -> None:
        self.draft = draft
        self.fragments = fragments
        # What the fragments mean under the divisions and transposition in force.
        self.placed: dict[int, _Placed] = {}
        self.sounds: dict[int, dict[int, _SoundingPitch]] = {}
        self.voices_by_text: dict[tuple[str | None, str | None], VoiceOnStaff] = {}
        self.start = 0
        self.now = 0
        self.end = 0  # the furthest that `now` has been
        self.written_end = 0  # the same, with the drift
        self.drift = 0  # how far the file's own sum of durations is ahead of `now`
        self.head: Event | None = None  # what a <chord> note joins
        self.voice: VoiceOnStaff = ("1", 0)  # of `head`
        self.graces: list[Event] = []  # waiting for their host
        self.grace_voice: VoiceOnStaff = ("1", 0)

    def read(self, measure: Element, start: int) -> tuple[int, int]:
        """Returns the measure's length as meant, and by the file's own durations."""
        self.start = self.now = self.end = self.written_end = start
        self.drift = 0
        self.head = None
        draft = self.draft
        while draft.late_times:
            read_time(draft, draft.late_times.pop(0))
        for element in measure:
            tag = element.tag
            if tag == RUN:
                self._run(element.text)
            elif tag == "note":
                self._whole_note(self._place(WrittenNote(element)), None, None)
            elif tag == "direction":
                read_direction(draft, element, self.now)
            elif tag == "backup" or tag == "forward":
                ticks = draft.clock.ticks(element.findtext("duration"))
                self._move(ticks if tag == "forward" else -ticks)
            elif tag == "attributes":
                clock, shifts, drums = draft.clock, draft.shifts, draft.drum_staves
                read_attributes(draft, element, self.now)
                if draft.clock is not clock or draft.shifts is not shifts or draft.drum_staves != drums:
                    self.placed, self.sounds = {}, {}
            elif tag == "barline":
                read_barline(draft, element, self.now)
            elif tag == "harmony":
                read_harmony(draft, element, self.now)
            elif tag == "sound":
                read_sound(draft, element, self.now)
            elif tag == "figured-bass":
                read_figures(draft, element, self.now)
            elif tag != "print":
                draft.misplaced(tag)
        if self.graces:
            self._leave_graces()
        self._reach()
        return self.end - start, self.written_end - start

    def _reach(self) -> None:
        if self.now > self.end:
            self.end = self.now
        if self.now + self.drift > self.written_end:
            self.written_end = self.now + self.drift

    def _move(self, ticks: int) -> None:
        if self.graces:
            self._leave_graces()
        self._reach()
        clock = self.draft.clock
        written = self.now - self.start + self.drift + ticks
        if written <= 0:
            self.now, self.drift = self.start, 0
        elif self.drift and clock.is_correction(abs(ticks)):
            self.drift = written - (self.now - self.start)
        else:
            meant = max(0, clock.settle(written, self.drift))
            self.now, self.drift = self.start + meant, written - meant if meant else 0

    def _place(self, written: WrittenNote) -> _Placed:
        draft = self.draft
        voice = self.voices_by_text.get((written.voice, written.staff))
        if voice is None:
            voice = self.voices_by_text[written.voice, written.staff] = (
                tidy(written.voice) or "1",
                draft.staff(written.staff),
            )
        length, drift = draft.clock.length(written) if written.grace is None else (0, 0)
        plain = length > 0 and written.pitch is None and written.is_plain and voice[1] not in draft.drum_staves
        sounds = self.sounds.setdefault(voice[1], {})
        details = list_details(written.details) if written.details else []
        return written, voice, draft.builder.events[voice], sounds, length, drift, details, plain

    def _run(self, key: str | None) -> None:
        """As `_whole_note` for each, with the usual note or rest done in line."""
        draft, fragments, known, latest = self.draft, self.fragments, self.placed, self.draft.latest
        tails = fragments.tails
        for pitch, body, tail, backup in fragments.runs.get(key, ()):
            placed = known.get(body)
            if placed is None:
                placed = known[body] = self._place(fragments.bodies[body])
            written, voice, events, sounds, length, drift, details, plain = placed
            sound = sounds.get(pitch)
            if sound is None and (spelled := fragments.pitches[pitch]):
                sound = sounds[pitch] = sounding(draft, spelled, voice[1])
            more = tails[tail]
            if not plain or self.graces:
                self._whole_note(placed, sound, more)
            elif not written.chord:
                notes = [Note(sound[0], sound[1], False, False, sound[2])] if sound else []
                event = self.head = latest[voice[0]] = Event(self.now, length, notes)
                events.append(event)
                self.now += length
                self.drift += drift
                self.voice = voice
                if details or more:
                    draft.ratio = written.ratio
                    read_details(draft, details + more if more else details, event, notes[0] if sound else None, voice)
            elif sound and (head := self.head) and head.length == length and self.voice is voice and head.notes:
                note = Note(sound[0], sound[1], False, False, sound[2])
                _add(head.notes, note)
                if details or more:
                    read_details(draft, details + more if more else details, head, note, voice)
            else:
                self._whole_note(placed, sound, more)
            if backup:
                self._move(-draft.clock.ticks(backup.decode()))

    def _whole_note(self, placed: _Placed, sound: _SoundingPitch | None, tail: list[Detail] | None) -> None:
        written, voice, events, _, length, drift, details, _ = placed
        has_details = bool(written.details) or tail is not None
        if written.pitch:
            sound = sounding(self.draft, written.pitch, voice[1])
        note = self._sounding_note(written, sound, voice[1], length)
        if not length:
            if note is None:
                return
            event = self._grace(note, written, voice)
        elif written.chord and self.head is not None and self.head.length:
            event = self._join(self.head, note, length, voice[1] if written.staff else self.voice[1])
        else:
            event = self.head = Event(self.now, length, [] if note is None else [note])
            self.now += length
            self.drift += drift
            self.voice = voice
            if self.graces:
                self._give_graces(event, voice, written.voice is not None)
            self.draft.latest[voice[0]] = event
            if note or has_details or event.graces or not written.hidden:
                events.append(event)
        if written.small and note:
            self.draft.small.append(event)
        if has_details:
            self.draft.ratio = written.ratio
            read_details(self.draft, details + (tail or []), event, note, (self.voice[0], voice[1]))
            if note and note.unpitched:
                for other in further_drums(self.draft, note, written.details):
                    _add(event.notes, other)
            if written.mute_lyrics:
                event.lyrics = tuple(replace(lyric, hidden=True) for lyric in event.lyrics)

    def _sounding_note(
        self, written: WrittenNote, sound: _SoundingPitch | None, staff: int, length: int
    ) -> Note | None:
        draft = self.draft
        if sound is not None and staff in draft.drum_staves:
            note = drum_for_pitch(draft, sound[0], sound[1], written.details, staff)
        elif sound is not None:
            note = Note(sound[0], sound[1], cents=sound[2])
        elif written.unpitched is not None:
            note = unpitched_note(draft, written.unpitched, written.details, staff)
        else:
            return None
        note.hidden, note.velocity, note.passes = written.hidden, written.velocity, written.passes
        note.small = written.small
        note.silent = note.silent or written.silent or (written.is_cue and self._is_silent_cue(written))
        if length and (written.attack or written.release):
            early, late = (draft.clock.ticks(text) for text in (written.attack, written.release))
            if max(abs(early), abs(late)) <= _FURTHEST_PLAYED * draft.clock.resolution:
                quarter = draft.clock.resolution
                note.played = PlayedTime(early / quarter, max(0, length - early + late) / quarter)
        return note

    def _is_silent_cue(self, written: WrittenNote) -> bool:
        is_slash = any(child.tag == "notehead" and tidy(child.text) == "slash" for child in written.details)
        if self.draft.grid.cues_are_only_small and not is_slash:
            return False
        self.draft.guess("musicxml-cue", "cue notes are printed, but not played")
        return True

    def _join(self, head: Event, note: Note | None, length: int, staff: int) -> Event:
        """Adds a note to a chord. One of another length is an event of its own, bound for another voice."""
        if note is None:
            return head
        if staff != self.voice[1]:
            note.staff = staff
        events = self.draft.builder.events[self.voice]
        if not events or events[-1].onset != head.onset:
            events.append(head)  # it was a hidden rest
        if length != head.length:
            last = events[-1]
            if last.length != length:
                events.append(Event(head.onset, length, [note]))
                self.draft.grid.reporter.check("bar_length", length // self.draft.clock.resolution, self.draft.place)
                return events[-1]
            head = last
        _add(head.notes, note)
        return head

    def _grace(self, note: Note, written: WrittenNote, voice: VoiceOnStaff) -> Event:
        if written.grace is None:
            self.draft.repair("a note with no length is read as a grace note")
        note.staff = voice[1]
        if written.chord and self.head is not None and self.head.grace:
            _add(self.head.notes, note)
            return self.head
        if self.graces and voice[0] != self.grace_voice[0]:
            self._leave_graces()
        quarters = QUARTERS.get(tidy(written.value))
        grace = {} if written.grace is None else dict(written.grace.items())
        style = GraceStyle(max(1, 4 // quarters) if quarters else 8, grace.get("slash") == "yes")
        event = self.head = Event(self.now, 0, [note], grace=style)
        self.voice = self.grace_voice = voice
        self.draft.grace_count += 1
        self.graces.append(event)
        if "steal-time-previous" in grace and self._ending_here(voice):
            self._leave_graces()
        return event

    def _give_graces(self, host: Event, voice: VoiceOnStaff, has_voice: bool) -> None:
        if has_voice and voice[0] != self.grace_voice[0]:
            self._leave_graces()
        else:
            host.graces = tuple(self.graces)
            self.graces.clear()

    def _ending_here(self, voice: VoiceOnStaff) -> Event | None:
        """The voice's last note, if it ends where the waiting grace notes stand."""
        last = self.draft.latest.get(voice[0])
        return last if last and last.notes and last.end == self.graces[0].onset > self.start else None

    def _leave_graces(self) -> None:
        """For grace notes that no note of their voice follows."""
        host = self._ending_here(self.grace_voice)
        if host:
            host.after_graces += tuple(self.graces)
        else:
            self.draft.hostless.append((self.grace_voice, self.draft.grid.index, self.graces))
        self.graces = []


def _add(notes: list[Note], note: Note) -> None:
    if notes and note.pitch < notes[-1].pitch:
        insort(notes, note, key=_by_pitch)
    else:
        notes.append(note)
