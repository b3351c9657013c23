"""From a timeline to a movement, part by part."""

from bisect import bisect_left, insort
from fractions import Fraction
from typing import Any

from cnconvert.model import Event, Instrument, InstrumentChange, Key, Movement, Part
from cnconvert.model.walk import bar_index
from cnconvert.notations.fretboards import BASS_TUNING, GUITAR_TUNING, TUNINGS, fret_for
from cnconvert.notations.lilypond import MIDI_INSTRUMENTS
from cnconvert.readers.builder import MovementBuilder, PartBuilder
from cnconvert.readers.lilypond.bars import BarCutter, clock_for
from cnconvert.readers.lilypond.contexts import Context, Level
from cnconvert.readers.lilypond.directions import StaffReader, Transpositions
from cnconvert.readers.lilypond.files import Files
from cnconvert.readers.lilypond.form import FormReader
from cnconvert.readers.lilypond.lyrics import LyricsReader
from cnconvert.readers.lilypond.music import Post, Sort, Step, text_of
from cnconvert.readers.lilypond.pitches import Pitch
from cnconvert.readers.lilypond.scheme import Code
from cnconvert.readers.lilypond.staves import PartPlan, name_of, plan_of
from cnconvert.readers.lilypond.timeline import Timeline
from cnconvert.readers.lilypond.vocabulary import MARKS
from cnconvert.readers.lilypond.voices import Entry, VoiceReader, add_named_mark

_PROGRAMS = {name: program for program, name in enumerate(MIDI_INSTRUMENTS)}
_TUNINGS = TUNINGS | {
    "guitar-drop-d": TUNINGS["drop-d"],
    "bass-four-string": BASS_TUNING,
    "violin": TUNINGS["mandolin"],
}


class MovementReader:
    def __init__(self, timeline: Timeline, files: Files) -> None:
        self._timeline, self._files = timeline, files
        self._ticks = clock_for(timeline, files)
        self._builder = MovementBuilder(files, self._ticks.resolution)
        self._transpositions = Transpositions()
        self._homes: dict[Context, tuple[PartBuilder, int]] = {}  # of each staff
        self._entries: dict[Context, list[Entry]] = {}  # of each voice
        self._loose_posts: list[tuple[PartBuilder, int, int, Post]] = []  # each with its staff and tick
        self._leaps: set[int] = set()

    def read(self, usual_speed: Fraction | None) -> Movement:
        builder, plan = self._builder, plan_of(self._timeline.tree.score)
        builder.bars += BarCutter(self._timeline, self._ticks, self._files).cut()
        if not builder.bars:
            return builder.finish()
        builder.movement.groups = plan.groups
        for part_plan in plan.parts:
            self._add_part(part_plan)
        FormReader(self._timeline, self._ticks, builder).read(usual_speed)
        self._leaps = {bar.end for bar in builder.bars if bar.repeat_times}
        self._leaps |= {bar.start for bar in builder.bars if bar.ending}
        self._leaps |= {sign.tick for sign in builder.signs if sign.bar is not None}
        for staff in self._homes:
            self._read_staff(staff)
        for line, staff in plan.lines:
            self._read_line(line, staff)
        lyrics = LyricsReader(self._entries, self._files)
        for line, staff in plan.lines:
            if "Lyrics" in line.type:
                lyrics.read(line, staff)
        self._place_loose_marks()
        self._add_plain_keys()
        # A rest of several bars is shortened only where every part has it.
        shared = set.intersection(*(set(part.long_rests.items()) for part in builder.parts))
        for part in builder.parts:
            part.long_rests = dict(shared)
        return builder.finish()

    def _add_part(self, plan: PartPlan) -> None:
        contexts = [plan.owner, *plan.staves]
        name = next(filter(None, map(name_of, contexts)), "")
        short_names = (text_of(one.first("shortInstrumentName", "instr")).strip() for one in contexts)
        part = Part(name, staves=len(plan.staves), abbreviation=next(filter(None, short_names), ""))
        part.tab_twin = plan.twin is not None
        builder = self._builder.add_part(part)
        self._homes |= {staff: (builder, number) for number, staff in enumerate(plan.staves)}
        if tablature := plan.twin or next((staff for staff in plan.staves if staff.type == "TabStaff"), None):
            part.instrument.tuning = self._tuning(tablature)
        players = [*plan.staves[0].children[:1], *plan.staves[0].lineage(), *plan.staves[1:]]
        programs = next(filter(None, (one.stated("midiInstrument") for one in players)), [])
        for time, _, value, _ in programs:
            program = _PROGRAMS.get(text_of(value).lower())
            if time == programs[0].time:
                part.instrument.program = program
            elif program is not None:
                builder.add_direction(InstrumentChange(self._ticks(time), 0, Instrument(program=program)))

    def _tuning(self, staff: Context) -> tuple[int, ...]:
        stated = staff.stated("stringTunings")
        value: Any = stated[0].value if stated else None
        if isinstance(value, Step):
            return tuple(head.pitch.key for head in value.heads if head.pitch)
        if isinstance(value, list) and all(isinstance(string, Pitch | int) for string in value):
            return tuple(one.key if isinstance(one, Pitch) else 60 + one for one in reversed(value))
        name = str(value.datum).removesuffix("-tuning") if isinstance(value, Code) else ""
        if stated and name not in _TUNINGS:
            self._files.skip("tunings of this name", stated[0].spot)
        return _TUNINGS.get(name, GUITAR_TUNING)

    def _staff_reader(self, staff: Context) -> StaffReader:
        return StaffReader(self._builder, *self._homes[staff], self._ticks)

    def _read_staff(self, staff: Context) -> None:
        part, number = self._homes[staff]
        self._staff_reader(staff).read_settings(staff, self._transpositions)
        self._staff_reader(staff).read_figures(staff)
        taken: list[list[tuple[int, int]]] = []  # the spans of each voice's events
        for voice in sorted(staff.children, key=lambda voice: int(voice.name[:3]) if voice.name.isdecimal() else 0):
            entries = self._read_voice(voice, staff)
            if voice.type != "NullVoice" and entries:
                slot = _free_slot(taken, [entry.event for entry in entries], _is_lasting(voice))
                self._files.check("voices", len(taken), entries[0].placed.step.spot)
                for entry in entries:
                    self._add_event(entry, part, number, f"{number}.{slot}")

    def _read_voice(self, voice: Context, staff: Context) -> list[Entry]:
        part, number = self._homes[staff]
        is_heard = voice.level is Level.VOICE and voice.type != "NullVoice"
        owner = part if is_heard else PartBuilder(Part(), part.movement, self._files)
        reader = VoiceReader(owner, self._ticks, self._files, self._transpositions, self._leaps)
        reader.read(voice)
        self._entries[voice] = reader.entries
        self._loose_posts += [(part, number, tick, post) for tick, post in reader.loose_posts]
        if voice.type not in ("NullVoice", "Devnull"):
            self._staff_reader(staff).read_posts(voice)
            self._staff_reader(staff).read_figures(voice)
        return reader.events()

    def _add_event(self, entry: Entry, part: PartBuilder, home: int, voice: str) -> None:
        event, placed = entry.event, entry.placed
        other_part, staff = self._homes.get(placed.staff, (part, home))
        if other_part is not part:
            self._files.note("lilypond-staff", "notes that cross to another part stay in their own", placed.step.spot)
        for note in (note for one in (event, *event.after_graces) for note in one.notes):
            if other_part is part and staff != home:
                note.staff = staff
            if note.string and part.part.instrument.tuning:
                note.fret = fret_for(note.pitch, note.string, part.part.instrument)
        if placed.step.sort is Sort.BAR_REST and placed.properties.get("skipBars") is True:
            count = bar_index(part.bars, event.end - 1) - bar_index(part.bars, event.onset) + 1
            part.long_rests[event.onset] = count
        part.add_event(event, voice, home)

    def _read_line(self, line: Context, staff: Context) -> None:
        reader = self._staff_reader(staff)
        if line.type in ("ChordNames", "ChordGrid"):
            reader.read_chord_names(line, lambda time: self._transpositions(staff, time))
        elif line.type == "FiguredBass":
            reader.read_figures(line)
        elif line.type == "FretBoards" and line.steps:
            self._files.skip("fret diagrams", line.steps[0].step.spot)
        elif line.type in ("Dynamics", "Devnull") or line.level is Level.STAFF:
            for voice in line.children or [line]:
                self._read_voice(voice, staff)

    def _place_loose_marks(self) -> None:
        """A fermata or an ornament may stand on a spacer, over a note of another voice."""
        by_part: dict[PartBuilder, dict[tuple[int, int], Event]] = {}
        for part, staff, tick, post in self._loose_posts:
            if part not in by_part:
                events = ((home, event) for (_, home), events in reversed(part.events.items()) for event in events)
                by_part[part] = {(home, event.onset): event for home, event in events if event.length}
            if event := by_part[part].get((staff, tick)):
                add_named_mark(event, post, self._files)
            elif post.name in MARKS:
                self._files.skip("marks that stand between notes", post.spot)

    def _add_plain_keys(self) -> None:
        """A staff with no signature, beside others that have one, is in C."""
        if any(tick == 0 for part in self._builder.parts for tick, _, _ in part.keys):
            for staff, (part, number) in self._homes.items():
                if _is_pitched(staff) and not any(key[:2] == (0, number) for key in part.keys):
                    part.keys.insert(0, (0, number, Key(0)))


def _is_pitched(staff: Context) -> bool:
    return staff.type == "Staff" and staff.first("clef") != "percussion"


def _is_lasting(voice: Context) -> bool:
    """Whether it has a name of its own, and is not one of those that come and go."""
    return bool(voice.name) and not voice.name.isdecimal()


def _free_slot(taken: list[list[tuple[int, int]]], events: list[Event], is_lasting: bool) -> int:
    """The first voice of the staff that is silent during these events, which then holds them."""

    def is_free(spans: list[tuple[int, int]], event: Event) -> bool:
        index = bisect_left(spans, (event.end,))
        return not index or spans[index - 1][1] <= event.onset

    free = (slot for slot, spans in enumerate(taken) if all(is_free(spans, event) for event in events))
    slot = len(taken) if is_lasting else next(free, len(taken))
    if slot == len(taken):
        taken.append([])
    for event in events:
        insort(taken[slot], (event.onset, event.end))
    return slot
