"""The attributes that an event and its notes carry."""

from collections import Counter
from itertools import count, pairwise

from cnconvert.diagnostics import Log
from cnconvert.losses import place_of
from cnconvert.losses.kinds import code_of
from cnconvert.model import Event, Mark, Movement, Note, Notehead
from cnconvert.notations import tenuto as names
from cnconvert.notations.general_midi import drum
from cnconvert.notations.tenuto import Style
from cnconvert.transforms.split_at_bars import CLOSING_MARKS
from cnconvert.writers.tenuto.staves import Staff, lane_events
from cnconvert.writers.tenuto.text import number, string

_MARK_NAMES = {
    **{mark: f".{name}" for name, mark in reversed((names.MARKS | names.EXTENSION_MARKS).items())},
    Mark.ROLL_DOWN: ".arp(down)",
}
_TAB_MARK_NAMES = {**_MARK_NAMES, Mark.PULL_OFF: ".p"}
_GLIDE_NAMES = {glide: name for name, glide in reversed(names.GLIDES.items())}
_HEAD_NAMES = {head: name for name, head in names.NOTEHEADS.items()}
_ORNAMENTS = {Mark.TRILL: True, Mark.UPPER_MORDENT: True, Mark.TURN: True, Mark.LOWER_MORDENT: False}  # True is upward
_BEND_NAMES = {0.5: "quarter", 1.0: "half", 2.0: "full"}

_Attribute = tuple[str, str]  # its name and arguments


class Signs:
    """For the staves of one part."""

    def __init__(self, staves: list[Staff], movement: Movement, spellings: dict[int, int], log: Log) -> None:
        self._part = staves[0].part
        self._movement = movement
        self._spellings = spellings
        self._log = log
        self._staff_names = {staff.place: staff.name for staff in reversed(staves)}
        self._pressures = staves[0].pressures
        lanes = [lane_events(lane) for staff in staves for lane in staff.lanes]
        self._slur_labels = _slur_labels(lanes)
        self._tie_ends = _doubtful_tie_ends(lanes)
        self._moved_marks = _legatos_moved(lanes)
        self._note_staves(staves)
        self._note_legatos(lanes)

    def spelling(self, note: Note) -> int:
        return self._spellings[id(note)] if note.spelling is None else note.spelling

    def lose(self, code: str, what: str, tick: int) -> None:
        self._log.tally(code, f"{what} are not kept in Tenuto", place_of(self._movement, tick, self._part))

    def _note(self, code: str, message: str, tick: int, count: int = 1) -> None:
        self._log.note(code, message, place_of(self._movement, tick, self._part), count)

    def _note_staves(self, staves: list[Staff]) -> None:
        if len(staves) > self._part.staves:
            message = "drums that share a staff with pitched notes get one of their own"
            self._note("drum-staff", message, 0, len(self._movement.bars))
        fretted = [lane_events(lane) for staff in staves if staff.style is Style.TAB for lane in staff.lanes]
        if spelled := [
            event.onset for lane in fretted for event in lane for note in event.notes if note.spelling is not None
        ]:
            self._note("lost-spelling", "tablature leaves sharps and flats to be inferred", min(spelled), len(spelled))

    def _note_legatos(self, lanes: list[list[Event]]) -> None:
        """A hammer-on or pull-off that leads nowhere stays where it is, and there it means the way to its note."""
        for events in lanes:
            for before, event in pairwise(events):
                for mark in self._moved_marks.get(id(event), event.marks):
                    if mark not in before.marks and names.leads_by_legato(before, event, mark):
                        self._note(code_of(mark), "a hammer-on or pull-off is taken to lead to its note", event.onset)

    def finish(self) -> None:
        for tick, _ in self._pressures:
            self.lose("lost-control", "key pressures with no note", tick)

    def of(self, event: Event, staff: Staff, first: bool, last: bool) -> str:
        """For the first, the last, the only or a middle one of the tied values in which the event is written."""
        text = self._note_attributes(event, staff, first, last) if event.notes else ""
        if marks := self._moved_marks.get(id(event), event.marks):
            own = [mark for mark in marks if (last if mark in CLOSING_MARKS else first)]
            text += self._marks(event, own, staff)
        if event.tremolo_to_next and last:
            text += ".fingered_trem" if event.tremolo in (0, 3) else f".fingered_trem({min(event.tremolo, 8)})"
        elif event.tremolo:
            text += f".{'roll' if staff.style is Style.GRID else 'trem'}({min(event.tremolo, 8)})"
        if event.cue:
            text += ".cue"
        if first and (event.slurs_opened or event.slurs_closed):
            text += "".join(f".x_slur_end{self._slur_labels[slur]}" for slur in event.slurs_closed)
            text += "".join(f".x_slur{self._slur_labels[slur]}" for slur in event.slurs_opened)
        if first and event.fermata_extra:
            self.lose("lost-fermata-length", "the lengths of fermatas", event.onset)
        return text

    def _marks(self, event: Event, marks: list[Mark], staff: Staff) -> str:
        is_tab = staff.style is Style.TAB
        text = ""
        for mark in marks:
            if not (is_tab and mark is Mark.HARMONIC and any(note.partial for note in event.notes)):
                text += (_TAB_MARK_NAMES if is_tab else _MARK_NAMES)[mark]
            if event.neighbour and _ORNAMENTS.get(mark) == (event.neighbour > 0):
                text += self._ornament_sign(event, staff)
            elif event.neighbour and mark in (Mark.INVERTED_TURN, Mark.DELAYED_TURN, Mark.SHAKE):
                self.lose("lost-ornament-accidental", "unusual accidentals of ornaments", event.onset)
        return text

    def _ornament_sign(self, event: Event, staff: Staff) -> str:
        if event.notes and event.neighbour and staff.style is Style.STANDARD:
            spelling = self.spelling(event.notes[-1])
            for name, alter in names.ORNAMENT_SIGNS.items():
                if names.neighbour_distance(spelling, event.neighbour > 0, alter) == event.neighbour:
                    return f"({name})"
        self.lose("lost-ornament-accidental", "unusual accidentals of ornaments", event.onset)
        return ""

    def _note_attributes(self, event: Event, staff: Staff, first: bool, last: bool) -> str:
        own = [self._of_note(note, event, staff, first, last) for note in event.notes]
        text = ".vel(0)" if event.notes[0].silent else self._velocity(event) if first else ""
        if not any(own):
            return text
        fingered = all(any(name == "finger" for name, _ in attributes) for attributes in own)
        shared = set(own[0]).intersection(*own[1:])
        for place, attributes in enumerate(own, 1):
            for name, arguments in attributes:
                is_shared = name != "finger" and (name, arguments) in shared
                if (is_shared and place == 1) or (name == "finger" and fingered):
                    text += f".{name}({arguments})" if arguments else f".{name}"
                elif not is_shared:
                    text += f".x_note({', '.join(filter(None, (str(place), name, arguments)))})"
        return text

    def _velocity(self, event: Event) -> str:
        velocities = [
            note.velocity
            for note in event.notes
            if note.velocity and not (note.head is Notehead.GHOST and note.velocity == names.GHOST_VELOCITY)
        ]
        if not velocities:
            return ""
        if velocities.count(velocities[0]) < len(event.notes):
            self.lose("lost-chord-velocity", "differences of velocity within a chord", event.onset)
        return f".vel({min(max(round(sum(velocities) / len(velocities)), 1), 127)})"

    def _of_note(self, note: Note, event: Event, staff: Staff, first: bool, last: bool) -> list[_Attribute]:
        found: list[_Attribute] = []
        if note.staff is not None and note.staff != staff.place:
            found.append(("cross", self._staff_names[note.staff]))
        if note.hidden:
            found.append(("hidden", ""))
        if note.head or note.partial or note.string is not None or note.fret is not None or note.name:
            found += self._look(note, event.onset, staff)
        if note.glide and last:
            found.append(
                (
                    "sl" if staff.style is Style.TAB and note.glide is names.GLIDES["sl"] else _GLIDE_NAMES[note.glide],
                    "",
                )
            )
        if not first:
            return found
        if note.fingering:
            found.append(_fingering(note))
        if note.bend:
            found.append(("bu", _BEND_NAMES.get(note.bend) or number(min(max(note.bend / 2, -12), 12), 3)))
        if note.tie_stop and (event.onset, note.pitch) in self._tie_ends:
            found.append(("x_tie_end", ""))
        if self._pressures and (levels := self._pressures.pop((event.onset, note.pitch), None)):
            found.append(("polypress", levels))
        return found

    def _look(self, note: Note, tick: int, staff: Staff) -> list[_Attribute]:
        found: list[_Attribute] = []
        is_tab = staff.style is Style.TAB
        is_implied = note.head is drum(note.pitch).head if note.unpitched else is_tab and note.fret is None
        if note.head is Notehead.GHOST and (note.unpitched or note.velocity == names.GHOST_VELOCITY):
            found.append(("ghost", ""))
            if note.velocity is None:
                self._note("ghost-velocity", "ghost notes have a fixed loudness in Tenuto", tick)
        elif note.head and not is_implied:
            name = _HEAD_NAMES.get(note.head)
            found.append(("head" if name else "x_head", string(name or note.head.value)))
        if note.name:
            self.lose("lost-sound-name", "the names of sounds that General MIDI lacks", tick)
        if is_tab:
            return [*found, ("harm", "")] if note.partial else found
        if note.partial:
            self.lose("lost-partial", "harmonic numbers", tick)
        if note.string is not None:
            found.append(("str", str(min(max(note.string, 1), 127))))
        if note.fret is not None:
            found.append(("x_fret", str(min(max(note.fret, 0), 127))))
        return found


def _fingering(note: Note) -> _Attribute:
    if note.unpitched and note.fingering in ("R", "L", "B"):
        return note.fingering, ""
    return "finger", note.fingering if note.fingering in tuple("012345") else string(note.fingering)


def _slur_labels(lanes: list[list[Event]]) -> dict[int, str]:
    """A slur needs a number only if it leaves its voice or overlaps another."""
    labels: dict[int, str] = {}
    numbers = count(1)
    for events in lanes:
        stops = {slur: index for index, event in enumerate(events) for slur in event.slurs_closed}
        free_from = 0
        for index, event in enumerate(events):
            for slur in event.slurs_opened:
                if free_from <= index <= stops.get(slur, -1):
                    labels[slur], free_from = "", stops[slur]
                else:
                    labels[slur] = f"({next(numbers)})"
    return labels


def _legatos_moved(lanes: list[list[Event]]) -> dict[int, tuple[Mark, ...]]:
    """New marks by each event's `id`: Tenuto writes a hammer-on or pull-off on the note that it reaches."""
    moved: dict[int, tuple[Mark, ...]] = {}
    for events in lanes:
        for before, event in reversed(list(pairwise(events))):
            for mark in before.marks:
                if names.leads_by_legato(before, event, mark) and mark not in moved.get(id(event), event.marks):
                    moved[id(before)] = tuple(own for own in moved.get(id(before), before.marks) if own is not mark)
                    moved[id(event)] = (*moved.get(id(event), event.marks), mark)
    return moved


def _doubtful_tie_ends(lanes: list[list[Event]]) -> set[tuple[int, int]]:
    """The ticks and pitches at which a reader could give a tie to the wrong note.

    That takes a note of the same pitch that is struck there, and a tie that does not simply stay in its voice.
    """
    unplain: set[tuple[int, int]] = set()
    for events in lanes:
        held: Counter[tuple[int, int]] = Counter()
        for event in events:
            for index, note in enumerate(event.notes):
                if index and note.pitch == event.notes[index - 1].pitch:
                    unplain.add((event.onset, note.pitch))
                if note.tie_start:
                    held[event.end, note.pitch] += 1
                if note.tie_stop:
                    held[event.onset, note.pitch] -= 1
        unplain.update(place for place, balance in held.items() if balance)
    if not unplain:
        return unplain
    return unplain.intersection(
        (event.onset, note.pitch)
        for events in lanes
        for event in events
        for note in event.notes
        if event.length and not note.tie_stop
    )
