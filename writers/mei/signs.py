"""The control events that point at a part's notes: ties, slurs, ornaments and octave lines."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from operator import attrgetter
from typing import NamedTuple

from cnconvert.analysis.ties import tie_links
from cnconvert.losses import Kind
from cnconvert.model import Event, Glide, Mark, OctaveLine, Voice
from cnconvert.model.walk import bar_index, with_graces
from cnconvert.notations.mei import ACCIDENTALS, ARTICULATIONS, DISPLACEMENTS, names_of
from cnconvert.transforms.split_at_bars import CLOSING_MARKS
from cnconvert.writers.measures.layout import BarVoice
from cnconvert.writers.measures.pitches import Accidental
from cnconvert.writers.mei.markup import inline, text
from cnconvert.writers.mei.sheet import PartPlan, Sheet

_ARTICULATIONS = names_of(ARTICULATIONS) | {Mark.PORTATO: "ten stacc"}
_ACCIDENTALS, _DISPLACEMENTS = names_of(ACCIDENTALS), names_of(DISPLACEMENTS)
_SIDES = {True: "accidupper", False: "accidlower"}
_CONTROLS: dict[Mark, tuple[str, dict[str, object]]] = {
    Mark.FERMATA: ("fermata", {}),
    Mark.BREATH: ("breath", {}),
    Mark.CAESURA: ("caesura", {}),
    Mark.LET_RING: ("lv", {}),
    Mark.TRILL: ("trill", {}),
    Mark.UPPER_MORDENT: ("mordent", {"form": "upper"}),
    Mark.LOWER_MORDENT: ("mordent", {"form": "lower"}),
    Mark.TURN: ("turn", {"form": "upper"}),
    Mark.INVERTED_TURN: ("turn", {"form": "lower"}),
    Mark.DELAYED_TURN: ("turn", {"form": "upper", "delayed": True}),
    Mark.ROLL: ("arpeg", {}),
    Mark.ROLL_DOWN: ("arpeg", {"order": "down", "arrow": True}),
    Mark.NO_ROLL: ("arpeg", {"order": "nonarp"}),
}
MARKS: frozenset[Kind] = frozenset({*_ARTICULATIONS, *_CONTROLS, Mark.TRILL_LINE, Mark.DASHED_SLUR, Mark.DASHED_TIE})


def articulations(event: Event, first: bool, last: bool) -> str:
    marks = (mark for mark in event.marks if (last if mark in CLOSING_MARKS else first))
    return " ".join(_ARTICULATIONS[mark] for mark in marks if mark in _ARTICULATIONS)


class _Spot(NamedTuple):
    name: str  # as a pointer
    bar: int
    staff: int  # its @n


@dataclass(slots=True)
class _Ends:
    """The first and the last printed piece of a note or an event."""

    first: _Spot
    last: _Spot
    accidentals: dict[bool, Accidental] | None = None  # of an event's ornament


class Signs:
    """Learns where each note is printed, and at `close` adds the control events to the sheet."""

    def __init__(self, sheet: Sheet, plan: PartPlan) -> None:
        self._sheet, self._plan = sheet, plan
        self._ends: dict[int, _Ends] = {}  # under the `id` of each note and event
        self._lines: dict[int, list[OctaveLine]] = {}
        for own in plan.part.directions:
            if isinstance(own, OctaveLine):
                self._lines.setdefault(own.staff, []).append(own)
        self._under: dict[int, list[tuple[range, _Spot]]] = {}  # the notes under each octave line

    def add(
        self,
        event: Event,
        name: str,
        notes: Sequence[str],
        voice: BarVoice,
        bar: int,
        first: bool,
        accidentals: dict[bool, Accidental] | None = None,
    ) -> None:
        staff = self._plan.first_staff + voice.staff
        for owner, own in ((event, name), *zip(event.notes, notes, strict=True)):
            spot = _Spot(f"#{own}", bar, staff)
            if first or id(owner) not in self._ends:  # a rest may start with a hidden piece
                self._ends[id(owner)] = _Ends(spot, spot, accidentals)
                continue
            ends = self._ends[id(owner)]
            if owner is not event:
                self._join("tie", ends.last, spot)
            ends.last = spot

    def octaves(self, staff: int, ticks: range, name: str, bar: int) -> int | None:
        """How far a note sounds above its place; None on a staff with no octave line."""
        lines = self._lines.get(staff)
        if not lines:
            return None
        index = bisect_right(lines, ticks.start, key=attrgetter("onset"))
        line = lines[index - 1]
        if not index or ticks.start >= line.end or abs(line.octaves) not in _DISPLACEMENTS:
            return 0
        self._under.setdefault(id(line), []).append((ticks, _Spot(f"#{name}", bar, self._plan.first_staff + staff)))
        return line.octaves

    def close(self) -> None:
        part = self._plan.part
        links = tie_links(part)
        events = [event for voice in part.voices for event in with_graces(voice) if id(event) in self._ends]
        closing = {slur: event for event in events for slur in event.slurs_closed}
        for event in events:
            for note in event.notes:
                if link := links.get(id(note)):
                    form = "dashed" if Mark.DASHED_TIE in event.marks else None
                    self._join("tie", self._ends[id(note)].last, self._ends[id(link[1])].first, lform=form)
                if note.fingering:
                    self._join("fing", self._ends[id(note)].first, None, text(note.fingering))
            for slur in event.slurs_opened:
                self._slur(event, closing[slur])
        for voice in part.voices:
            self._along(voice)
        for line in (line for lines in self._lines.values() for line in lines):
            self._octave_line(line)

    def _join(self, name: str, start: _Spot, end: _Spot | None, content: str = "", **given: object) -> None:
        control = inline(name, content, staff=start.staff, startid=start.name, endid=end and end.name, **given)
        self._sheet.add(start.bar, control)

    def _slur(self, event: Event, last: Event) -> None:
        if event is last:
            self._sheet.lose("slur", "slurs on a single note", event.onset, self._plan.part)
        else:
            form = "dashed" if Mark.DASHED_SLUR in event.marks else None
            self._join("slur", self._ends[id(event)].first, self._ends[id(last)].first, lform=form)

    def _octave_line(self, line: OctaveLine) -> None:
        """Each end is on a note if it can be, and otherwise at its time."""
        sheet, part = self._sheet, self._plan.part
        notes = sorted(self._under.get(id(line), ()), key=lambda pair: (pair[0].start, pair[0].stop == line.end))
        if not notes:
            sheet.lose("octave-line", "octave lines over no note", line.onset, part)
            return
        (first_ticks, first), (last_ticks, last) = notes[0], notes[-1]
        bar = bar_index(sheet.movement.bars, line.onset)
        start = {"startid": first.name} if first_ticks.start == line.onset else {"tstamp": sheet.stamp(bar, line.onset)}
        end = {"endid": last.name}
        if last_ticks.stop != line.end and self._starts_at(line.end, line.staff):
            # A line that ended at that time would take in the note there.
            sheet.report.note("moved-direction", "an octave line ends with its last note in MEI", line.onset, part)
        elif last_ticks.stop != line.end:
            end = {"tstamp2": sheet.later_stamp(bar, line.end)}
        size, side = _DISPLACEMENTS[abs(line.octaves)], "above" if line.octaves > 0 else "below"
        sheet.add(bar, inline("octave", "", staff=first.staff, **start, **end, dis=size, dis_place=side))

    def _starts_at(self, tick: int, staff: int) -> bool:
        """Whether a note or rest starts there, inside a bar."""
        index = bar_index(self._sheet.movement.bars, tick - 1)
        measure = self._plan.measures[index]
        pieces = (piece for voice in measure.voices if staff in (voice.home, voice.staff) for piece in voice.pieces)
        return any(measure.frame.bar.start + piece.offset == tick for piece in pieces)

    def _along(self, voice: Voice) -> None:
        """Marks, and the lines that lead on to the voice's next events."""
        events = [event for event in with_graces(voice) if id(event) in self._ends]
        reached = -1  # by the latest trill's line
        for index, event in enumerate(events):
            if Mark.TRILL in event.marks and Mark.TRILL_LINE in event.marks:
                reached = index
                while reached + 1 < len(events) and _continues_trill(events[reached + 1]):
                    reached += 1
            elif Mark.TRILL_LINE in event.marks and index > reached:
                self._sheet.lose("trill-line", "wavy lines that follow no trill", event.onset, self._plan.part)
            for mark in filter(_CONTROLS.__contains__, event.marks):
                self._mark(event, mark, events[reached] if mark is Mark.TRILL and reached >= index else None)
            for place, note in enumerate(event.notes):
                if note.glide and (goals := events[index + 1].notes if index + 1 < len(events) else None):
                    goal, form = goals[min(place, len(goals) - 1)], "solid" if note.glide is Glide.SMOOTH else "wavy"
                    self._join("gliss", self._ends[id(note)].last, self._ends[id(goal)].first, lform=form)
                elif note.glide:
                    self._sheet.lose("glide", "glissandi that lead to no note", event.onset, self._plan.part)

    def _mark(self, event: Event, mark: Mark, line_end: Event | None) -> None:
        (name, given), ends = _CONTROLS[mark], self._ends[id(event)]
        spot, end = ends.last if mark in CLOSING_MARKS else ends.first, None
        if ends.accidentals and name in ("trill", "mordent", "turn"):
            given = given | {_SIDES[side]: _ACCIDENTALS[sign.quarter_tones] for side, sign in ends.accidentals.items()}
        if line_end:
            given, end = given | {"extender": True}, self._ends[id(line_end)].last
        if mark is Mark.LET_RING:
            given = {"tstamp2": self._sheet.later_stamp(spot.bar, event.end)}
        if name == "arpeg":
            given = given | {"plist": spot.name}
        self._join(name, spot, end, "", **given)


def _continues_trill(event: Event) -> bool:
    return Mark.TRILL_LINE in event.marks and Mark.TRILL not in event.marks
