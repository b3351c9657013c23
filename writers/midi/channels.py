"""Which channel plays each note.

A channel has one program and one pitch bend, and can hold each key down only once.
"""

from collections import Counter
from dataclasses import dataclass, field

from cnconvert.diagnostics import Log
from cnconvert.notations.general_midi import DRUM_CHANNEL
from cnconvert.performance.notes import PlayedNote
from cnconvert.performance.perform import Performance, PlayedPart

_MELODIC_CHANNELS = tuple(channel for channel in range(16) if channel != DRUM_CHANNEL)
_HIGHEST_KEY, PORTS = 127, 128


@dataclass(slots=True)
class Press:
    """A key held down, in the file's ticks."""

    start: int
    end: int
    key: int
    velocity: int
    note: PlayedNote


@dataclass(slots=True)
class PartChannel:
    """A channel as one part uses it."""

    number: int
    presses: list[Press] = field(default_factory=list)
    tunings: list[Press] = field(default_factory=list)  # the presses whose notes set the pitch bend
    silent_from: int = 0
    latest: dict[int, Press] = field(default_factory=dict)  # by key

    def is_tuned_for(self, note: PlayedNote) -> bool:
        if not self.tunings:
            return not note.cents and not note.bend
        return (self.tunings[-1].note.cents, self.tunings[-1].note.bend) == (note.cents, note.bend)

    def holds(self, press: Press) -> bool:
        return press.key in self.latest and self.latest[press.key].end > press.start

    def add(self, press: Press) -> bool:
        """Strikes a key that is down again, and holds it for both notes. False if they are struck as one."""
        self.silent_from = max(self.silent_from, press.end)
        if self.holds(press):
            held = self.latest[press.key]
            press.end = max(press.end, held.end)
            if held.start == press.start:
                held.end, held.velocity = press.end, max(held.velocity, press.velocity)
                return False
            held.end = press.start
        self.latest[press.key] = press
        self.presses.append(press)
        return True


@dataclass(slots=True)
class Seat:
    """A part's place in the file. Its first channel has the notes that are in tune."""

    part: PlayedPart
    channels: list[PartChannel]
    drums: PartChannel | None
    port: int = 0


def assign_channels(performance: Performance, resolution: int, literal: bool, log: Log) -> list[Seat]:
    seats = [_seat(part) for part in performance.parts]
    spare = _give_main_channels(seats, log)
    presses = [_presses(seat.part, performance, resolution, log) for seat in seats]
    # Tuning has first claim on the spare channels, before unisons.
    detuned = [any(note.cents or note.bend for note in seat.part.notes if not note.unpitched) for seat in seats]
    waiting = sum(detuned)
    for index in sorted(range(len(seats)), key=lambda index: not detuned[index]):
        share = -(-len(spare) // max(1, waiting))
        waiting -= detuned[index]
        seating = _Seating(seats[index], spare[:share], resolution, literal)
        for press in presses[index]:
            seating.add(press)
        spare = seating.spare + spare[share:]
        seating.report(performance, log)
    return seats


def _seat(part: PlayedPart) -> Seat:
    insisted = part.channel if part.channel is not None and 0 <= part.channel < 16 else None
    has_drums = any(note.unpitched for note in part.notes)
    if has_drums and all(note.unpitched for note in part.notes):
        return Seat(part, [], PartChannel(DRUM_CHANNEL if insisted is None else insisted))
    if has_drums and insisted == DRUM_CHANNEL:
        insisted = None
    return Seat(
        part, [PartChannel(-1 if insisted is None else insisted)], PartChannel(DRUM_CHANNEL) if has_drums else None
    )


def _give_main_channels(seats: list[Seat], log: Log) -> list[int]:
    """Returns the channels left over.

    When there are too few, a part takes the channel of the likest instrument, on another port.
    That keeps it apart where ports are understood, and sounds as near as can be where they are not.
    """
    taken = {channel.number for seat in seats for channel in (*seat.channels, seat.drums) if channel}
    free = [number for number in _MELODIC_CHANNELS if number not in taken]
    melodic = [seat for seat in seats if seat.channels]
    unseated = [seat for seat in melodic if seat.channels[0].number < 0]
    programs = {seat.channels[0].number: seat.part.program for seat in melodic if seat.channels[0].number >= 0}
    owners = _most_distinct(unseated, len(free), set(programs.values()))
    for seat in unseated:
        if id(seat) in owners:
            seat.channels[0].number = free.pop(0)
            programs[seat.channels[0].number] = seat.part.program
    programs.pop(DRUM_CHANNEL, None)
    users = Counter(seat.channels[0].number for seat in melodic)
    for seat in unseated:
        if id(seat) not in owners:
            ranked = ((_unlikeness(program, seat.part.program), users[own], own) for own, program in programs.items())
            unlikeness, _, number = min(ranked, default=(0, 0, 0))
            seat.channels[0].number, seat.port = number, users[number] % PORTS
            users[number] += 1
            if not seat.part.notes:
                continue
            message = "there are more parts than MIDI channels, so some share a channel, on another port"
            if unlikeness:
                log.tally("midi-channels", message + "; a player that ignores ports gives them one sound")
            else:
                log.note("midi-channels", message)
    return free


def _most_distinct(seats: list[Seat], count: int, programs: set[int]) -> set[int]:
    """The `id` of the `count` seats that most need a channel: new families, then new programs, then any that plays."""
    needs: list[tuple[bool, bool, bool, bool, int, int]] = []
    for seat in seats:
        program = seat.part.program
        is_new_family = all(program // 8 != other // 8 for other in programs)
        needs.append(
            (not seat.part.notes, not is_new_family, program in programs, not seat.part.controls, len(needs), id(seat))
        )
        if seat.part.notes:
            programs.add(program)
    return {need[-1] for need in sorted(needs)[:count]}


def _unlikeness(program: int, other: int) -> int:
    return abs(program - other) + 8 * (program // 8 != other // 8)


def playable_key(pitch: int, time: float, part: PlayedPart, performance: Performance, log: Log) -> int:
    if 0 <= pitch <= _HIGHEST_KEY:
        return pitch
    log.tally("midi-range", "a note beyond MIDI's keys is moved by octaves", performance.place(time, part.name))
    return pitch % 12 if pitch < 0 else _HIGHEST_KEY - (_HIGHEST_KEY - pitch) % 12


def _presses(part: PlayedPart, performance: Performance, resolution: int, log: Log) -> list[Press]:
    presses = []
    for note in part.notes:
        key = playable_key(note.pitch, note.start, part, performance, log)
        start = round(note.start * resolution)
        presses.append(Press(start, max(start + 1, round(note.end * resolution)), key, note.velocity, note))
    return presses


class _Seating:
    """Spreads a part's presses, given in order of time, over its channels."""

    def __init__(self, seat: Seat, spare: list[int], resolution: int, literal: bool) -> None:
        self.seat, self.spare, self.literal = seat, spare, literal
        self.decay = resolution  # retuning a channel sooner than this bends the tail of its last note
        self.merged: list[Press] = []
        self.cut: list[Press] = []
        self.mistuned: list[Press] = []

    def add(self, press: Press) -> None:
        channel = self.seat.drums if press.note.unpitched and self.seat.drums else self._channel_for(press)
        is_held = channel.holds(press)
        if not channel.add(press):
            self.merged.append(press)
        elif is_held and self.literal:
            self.cut.append(press)

    def _channel_for(self, press: Press) -> PartChannel:
        channels = self.seat.channels
        tuned = [channel for channel in channels if channel.is_tuned_for(press.note)]
        for channel in tuned:
            # Written lengths need a second channel for a key that is down. A player just strikes it again.
            if not (self.literal and channel.holds(press)):
                return channel
        if silent := self._silent_channel(press):
            if not silent.is_tuned_for(press.note):
                silent.tunings.append(press)
            return silent
        if tuned:
            return tuned[0]
        self.mistuned.append(press)
        return min(
            channels,
            key=lambda channel: abs((channel.tunings[-1].note.cents if channel.tunings else 0) - press.note.cents),
        )

    def _silent_channel(self, press: Press) -> PartChannel | None:
        main, *others = self.seat.channels
        rested = min(others, key=lambda channel: channel.silent_from, default=None)
        if rested and rested.silent_from + self.decay <= press.start:
            return rested
        if self.spare:
            self.seat.channels.append(PartChannel(self.spare.pop(0)))
            return self.seat.channels[-1]
        return next((channel for channel in (rested, main) if channel and channel.silent_from <= press.start), None)

    def report(self, performance: Performance, log: Log) -> None:
        unisons = log.tally if self.literal else log.note
        for presses, report, code, message in (
            (self.merged, unisons, "midi-unison", "notes that strike one key together are one MIDI note"),
            (self.cut, log.tally, "midi-overlap", "a note is cut short where its key is struck again"),
            (self.mistuned, log.tally, "midi-tuning", "no channel is free to tune a note; it takes the nearest tuning"),
        ):
            if presses:
                report(code, message, performance.place(presses[0].note.start, self.seat.part.name), len(presses))
