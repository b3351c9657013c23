"""A part's notes as they are played. Times are quarter notes from the start of the performance."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import accumulate, dropwhile, groupby, takewhile

from cnconvert.analysis.rhythm.pickups import lead_in
from cnconvert.analysis.tempo_map import TempoMap
from cnconvert.analysis.ties import tie_chain, tie_links
from cnconvert.model import Event, Glide, Key, Mark, Movement, Note, Notehead, Part, StaffSwing, Voice
from cnconvert.model.walk import events_by_bar, part_events, with_graces
from cnconvert.performance import ornaments
from cnconvert.performance.dynamics import Loudness
from cnconvert.performance.instruments import Instruments
from cnconvert.performance.ornaments import Bend, Strike
from cnconvert.performance.swing import swing_of, swung

DEFAULT_GATE = 0.9
# The share of its length for which a marked note sounds. Of several marks, the shortest counts.
GATES = {
    Mark.STACCATISSIMO: 0.25,
    Mark.SPICCATO: 0.25,
    Mark.CHOKE: 0.25,
    Mark.STACCATO: 0.5,
    Mark.PORTATO: 0.75,
    Mark.BREATH: 0.75,
    Mark.CAESURA: 0.75,
    Mark.TENUTO: 1.0,
    Mark.HAMMER_ON: 1.0,
    Mark.PULL_OFF: 1.0,
}
ACCENTS = {Mark.MARCATO: 1.25, Mark.ACCENT: 1.15, Mark.STRESS: 1.08, Mark.SOFT_ACCENT: 1.08, Mark.UNSTRESS: 0.85}
_GHOST = 0.4
_GRACE_HASTE = 0.85  # graces are a little quicker than any written value, so that they can be told from one
_RINGING = 4.0  # quarters after its end, for a note that is let ring


@dataclass(slots=True)
class PlayedNote:
    start: float
    end: float
    pitch: int
    velocity: int
    cents: float
    bend: Bend  # on top of `cents`; before its first time it has its first value
    unpitched: bool  # a drum of a kit
    voice: int
    # Where it is written
    movement: int
    bar: int  # an index
    tick: int  # of the event that it is struck in, or whose grace note it is


@dataclass(slots=True)
class Passage:
    """A movement in play order, and its place in the score and the performance."""

    played: Movement
    written: Movement
    order: list[int]  # for each played bar, its index in `written`
    keys: list[Key]  # for each played bar
    index: int
    start: float
    tempos: TempoMap  # from the movement's start
    literal: bool


@dataclass(slots=True)
class _Slot:
    """An event, and the time that swing and grace notes leave it."""

    event: Event
    start: float
    end: float
    bar: int  # played
    voice: int
    before: "_Slot | None" = None  # its neighbours in the voice, if they touch it
    after: "_Slot | None" = None


class PartPlayer:
    def __init__(self, part: Part, passage: Passage) -> None:
        self.part, self.passage = part, passage
        self.instruments = Instruments(part)
        self.links = tie_links(part)
        self.slots: dict[int, _Slot] = {}
        self.loudness: dict[int, Loudness] = {}
        self.slurred = _slurred(part)
        self.bar_starts = [bar.start for bar in passage.played.bars]
        for index, voice in enumerate(part.voices):
            self._lay_out(voice, index)

    def notes(self) -> Iterator[PlayedNote]:
        for slot in self.slots.values():
            for place, note in enumerate(slot.event.notes):
                if not note.tie_stop and (pieces := self._pieces(slot, note)):
                    yield from self._sound(pieces, place)

    def start_of(self, event: Event) -> float:
        slot = self.slots.get(id(event))
        return slot.start if slot else self.passage.start + event.onset / self.passage.played.resolution

    def _lay_out(self, voice: Voice, index: int) -> None:
        passage = self.passage
        before = None
        for slot in self._voice_slots(voice, index):
            event = slot.event
            self.slots[id(event)] = slot
            if before and before.event.end == event.onset:
                slot.before, before.after = before, slot
            if event.graces and not passage.literal and (graces := _heard(event.graces)):
                self._lay_out_graces(graces, slot, before)
            if event.after_graces and not passage.literal and (graces := _heard(event.after_graces)):
                room = min(len(graces) * self._quick(slot), (slot.end - slot.start) / 2)
                slot.end -= room
                self._add_graces(graces, slot, slot.end, room)
            before = slot

    def _voice_slots(self, voice: Voice, index: int) -> Iterator[_Slot]:
        passage = self.passage
        bars, resolution = passage.played.bars, passage.played.resolution
        changes = [own for own in self.part.directions if isinstance(own, StaffSwing) and own.staff == voice.staff]
        for bar, events in events_by_bar(voice, bars).items():
            if (bars[bar].swing or changes) and not passage.literal:
                lead = lead_in(passage.written.bars, passage.order[bar], resolution)
                spans = []
                for swing, run in groupby(events, partial(swing_of, bar=bars[bar], changes=changes)):
                    spans += swung(swing, bars[bar], lead, list(run), resolution)
            else:
                spans = [(event.onset, event.onset + event.length) for event in events]
            for event, (start, end) in zip(events, spans, strict=True):
                yield _Slot(event, passage.start + start / resolution, passage.start + end / resolution, bar, index)

    def _lay_out_graces(self, graces: tuple[Event, ...], host: _Slot, before: _Slot | None) -> None:
        """Slashed ones come before the beat. Others take their time from the host, a single one its written value."""
        style = graces[0].grace
        room = len(graces) * self._quick(host) * _GRACE_HASTE
        earliest = (before.start + before.end) / 2 if before else self.passage.start
        if style and style.slashed and earliest < host.start:
            room = min(room, host.start - earliest)
            if before:
                before.end = min(before.end, host.start - room)
            self._add_graces(graces, host, host.start - room, room)
            return
        half = (host.end - host.start) / 2
        if style and len(graces) == 1 and not style.slashed and not graces[0].notes[0].unpitched:
            room = min(4 / max(1, style.value), half)
        else:
            room = min(room, half * _GRACE_HASTE)
        self._add_graces(graces, host, host.start, room)
        host.start += room

    def _add_graces(self, graces: tuple[Event, ...], host: _Slot, start: float, room: float) -> None:
        value = room / len(graces)
        for index, grace in enumerate(graces):
            time = start + index * value
            self.slots[id(grace)] = _Slot(grace, time, time + value, host.bar, host.voice)

    def _quick(self, slot: _Slot) -> float:
        return ornaments.quick_value(self.passage.tempos.speed(slot.start - self.passage.start))

    def _pieces(self, first: _Slot, note: Note) -> list[tuple[_Slot, Note]]:
        """A note and those tied to it, as far as they sound. A cue is often tied to the player's own first note."""
        if not note.tie_start:
            return [] if note.silent else [(first, note)]
        chain = dropwhile(lambda link: link[1].silent, tie_chain(first.event, note, self.links))
        return [(self.slots[id(event)], held) for event, held in takewhile(lambda link: not link[1].silent, chain)]

    def _sound(self, pieces: list[tuple[_Slot, Note]], place: int) -> Iterator[PlayedNote]:
        passage = self.passage
        first, note = pieces[0]
        strikes: Iterable[Strike]
        if passage.literal:
            strikes = [(first.start, pieces[-1][0].end, 0)]
        elif note.played:
            attack = max(0.0, passage.start + first.event.onset / passage.played.resolution + note.played.delay)
            strikes = [(attack, attack + note.played.length, 0)]
        else:
            strikes = self._strikes(pieces, place)
        in_kit = note.unpitched and not self.instruments.at(first.event.onset).unpitched_on_program
        velocity = self._velocity(first, note, first.event.onset)
        bend = () if note.unpitched else self._bend(pieces)
        bar = passage.order[first.bar]
        tick = first.event.onset - self.bar_starts[first.bar] + passage.written.bars[bar].start
        for start, end, step in strikes:
            if start > first.start + 0.2:
                velocity = self._velocity(first, note, round((start - passage.start) * passage.played.resolution))
            pitch = note.pitch if note.unpitched else note.pitch + step
            yield PlayedNote(
                start, end, pitch, velocity, note.cents, bend, in_kit, first.voice, passage.index, bar, tick
            )

    def _velocity(self, slot: _Slot, note: Note, tick: int) -> int:
        if note.velocity is not None:
            return min(max(note.velocity, 1), 127)
        staff = self.part.voices[slot.voice].staff if note.staff is None else note.staff
        if staff not in self.loudness:
            self.loudness[staff] = Loudness(self.part, staff, self.passage.played.resolution)
        velocity = self.loudness[staff].velocity(tick)
        if slot.event.marks and tick == slot.event.onset:
            velocity *= max((ACCENTS[mark] for mark in slot.event.marks if mark in ACCENTS), default=1.0)
        if note.head is Notehead.GHOST or note.bracketed:
            velocity *= _GHOST
        return min(max(round(velocity), 1), 127)

    def _strikes(self, pieces: list[tuple[_Slot, Note]], place: int) -> Iterator[Strike]:
        """An ornament lasts over the ties that follow it; a tremolo is each piece's own."""
        start = pieces[0][0].start + self._roll_delay(pieces[0][0], place)
        opening = 0
        for index in range(1, len(pieces)):
            slot, held = pieces[index]
            begins_figure = _is_ornamented(slot.event, held) and slot.event.marks != (Mark.TRILL_LINE,)
            if begins_figure or _is_repeated(slot) or _is_repeated(pieces[index - 1][0]):
                yield from self._figure(*pieces[opening], start, pieces[index - 1][0].end) or [(start, slot.start, 0)]
                opening, start = index, slot.start
        last, held = pieces[-1]
        if figure := self._figure(*pieces[opening], start, last.end):
            yield from figure
        elif held.glide is Glide.STEPPED and abs(interval := round(_glide_interval(last, held))) > 1:
            yield from ornaments.glissando(start, last.end, interval)
        else:
            yield start, self._release(pieces[0][0], last, held, start), 0

    def _figure(self, slot: _Slot, note: Note, start: float, end: float) -> Iterable[Strike] | None:
        event = slot.event
        if end <= start:
            return None
        if event.tremolo_to_next and slot.after:
            return ornaments.tremolo(event.tremolo, slot.start, max(end, slot.after.end), 0)
        if slot.before and slot.before.event.tremolo_to_next:
            return ornaments.tremolo(slot.before.event.tremolo, min(start, slot.before.start), end, 1)
        if event.tremolo:
            return ornaments.tremolo(event.tremolo, start, end)
        if _is_ornamented(event, note):
            return ornaments.ornament(event, self.passage.keys[slot.bar], start, end, self._quick(slot))
        return None

    def _roll_delay(self, slot: _Slot, place: int) -> float:
        marks, count = slot.event.marks, len(slot.event.notes)
        if not marks or (Mark.ROLL not in marks and Mark.ROLL_DOWN not in marks):
            return 0.0
        gap = min(self._quick(slot) / 2, (slot.end - slot.start) / (2 * count))
        return gap * (count - 1 - place if Mark.ROLL_DOWN in marks else place)

    def _release(self, first: _Slot, last: _Slot, note: Note, start: float) -> float:
        marks = first.event.marks + last.event.marks
        if marks and Mark.LET_RING in marks:
            passage = self.passage
            return min(last.end + _RINGING, passage.start + passage.played.end / passage.played.resolution)
        if gates := [GATES[mark] for mark in marks if mark in GATES]:
            shortened = start if min(gates) == 1 or any(mark in GATES for mark in first.event.marks) else last.start
            return shortened + (last.end - shortened) * min(gates)
        if last.event.grace or last.event.after_graces or note.glide or id(last.event) in self.slurred:
            return last.end
        return start + (last.end - start) * DEFAULT_GATE

    def _bend(self, pieces: list[tuple[_Slot, Note]]) -> Bend:
        bend: Bend = ()
        cents = 0.0
        for slot, note in pieces:
            if note.bend_path:
                bend = tuple(point for point in bend if point[0] <= slot.start + note.bend_path[0].time)
                bend += ((slot.start, cents),) * (slot is not pieces[0][0] and not (bend and bend[-1][0] >= slot.start))
                bend += tuple((slot.start + point.time, 100 * point.semitones) for point in note.bend_path)
                cents = bend[-1][1]
            elif note.bend and not (bend and bend[-1][0] > slot.start):
                reached = slot.start + (slot.end - slot.start) * DEFAULT_GATE
                bend += ((slot.start, cents), (reached, 100 * note.bend))
                cents = 100 * note.bend
        if self.passage.literal:
            return bend
        first, (last, note) = pieces[0][0], pieces[-1]
        if note.glide is Glide.SMOOTH and (interval := _glide_interval(last, note)):
            middle = max((last.start + last.end) / 2, bend[-1][0] if bend else 0.0)
            bend += ((middle, cents), (last.end, 100 * interval))
        if first.event.marks or last.event.marks:
            end = self._release(first, last, note, first.start)
            return ornaments.inflected(bend, first.event, last.event, first.start, end)
        return bend


def _heard(graces: tuple[Event, ...]) -> tuple[Event, ...]:
    return tuple(grace for grace in graces if not all(note.silent for note in grace.notes))


def _is_ornamented(event: Event, note: Note) -> bool:
    return bool(event.marks) and note is event.notes[-1] and not ornaments.ORNAMENTS.isdisjoint(event.marks)


def _is_repeated(slot: _Slot) -> bool:
    return bool(slot.event.tremolo or slot.event.tremolo_to_next or (slot.before and slot.before.event.tremolo_to_next))


def _glide_interval(slot: _Slot, note: Note) -> float:
    """Semitones to the note in the same place of the next chord."""
    if note.unpitched or not slot.after or not (targets := slot.after.event.notes):
        return 0.0
    place = next(index for index, member in enumerate(slot.event.notes) if member is note)
    target = targets[min(place, len(targets) - 1)]
    return target.pitch - note.pitch + (target.cents - note.cents) / 100


def _slurred(part: Part) -> set[int]:
    """The `id` of each event that a slur joins to the next one."""
    ends = {slur: event.onset for event in part_events(part) for slur in event.slurs_closed}
    joined: set[int] = set()
    for voice in part.voices if ends else ():
        events = list(with_graces(voice))
        reaches = accumulate((max((ends[slur] for slur in event.slurs_opened), default=0) for event in events), max)
        joined.update(id(event) for event, reach in zip(events, reaches, strict=True) if event.onset < reach)
    return joined
