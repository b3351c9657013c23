"""The state of each channel over time: program, drums, pedal, and everything that moves pitch."""

from bisect import bisect_right
from dataclasses import dataclass, field
from operator import itemgetter

from cnconvert.diagnostics import Log
from cnconvert.notations.general_midi import DRUM_CHANNEL
from cnconvert.readers.midi.bends import PitchCurve
from cnconvert.readers.midi.chunks import Message, Track
from cnconvert.readers.midi.conductor import DEVICE_NAME, PORT, metas_of
from cnconvert.readers.midi.exclusives import Exclusive, Order, Standard, understood

_CONTROLLER, _PROGRAM, _BEND = 0xB0, 0xC0, 0xE0
_BANK, _DATA, _DATA_FINE, _SUSTAIN, _RESET = 0, 6, 38, 64, 121
_NRPN, _RPN_LOW, _RPN_HIGH = (98, 99), 100, 101
_BEND_RANGE, _FINE_TUNING, _COARSE_TUNING, _NO_PARAMETER = (0, 0), (0, 1), (0, 2), (127, 127)
_GM2_DRUMS, _GM2_MELODY, _XG_DRUMS = 120, 121, (126, 127)  # banks
_SETTINGS = frozenset({_BANK, 32, *range(120, 128)})
_CENTRE = 0x2000
EVERY_TRACK = 0  # in place of the track that a program came from


@dataclass(slots=True)
class Channel:
    """Feed it messages in order of time. `standards` are those that the file speaks."""

    port: int
    number: int
    standards: frozenset[Standard]
    messages: list[Message] = field(default_factory=list)  # all but its notes
    drums: list[tuple[int, bool]] = field(default_factory=list)  # changes
    programs: list[tuple[int, int, int]] = field(default_factory=list)  # tick, track, program
    pedals: list[tuple[int, int]] = field(default_factory=list)
    curve: PitchCurve = field(default_factory=PitchCurve)
    unwritten: int = 0  # messages that change how the notes sound, and that notation has no sign for
    _bank: int | None = None  # selected, and waiting for a program change
    _bend: int = 0
    _parameter: tuple[int, int] = _NO_PARAMETER
    _values: dict[tuple[int, int], tuple[int, int]] = field(default_factory=dict)
    _shifts: dict[Order, float] = field(default_factory=dict)
    _pedal_down: int | None = None

    def receive(self, message: Message, track: int) -> None:
        self.messages.append(message)
        tick, status, first, second = message
        kind = status & 0xF0
        if kind == _PROGRAM:
            self.programs.append((tick, track, first))
            self._take_bank(tick)
        elif kind == _BEND:
            self._bend = (second << 7 | first) - _CENTRE
            self.curve.wheel_places.add(self._bend)
            self._retune(tick)
        elif kind == _CONTROLLER:
            self._control(tick, first, second)
        else:
            self.unwritten += 1

    def obey(self, tick: int, exclusive: Exclusive, has_begun: bool) -> None:
        """`has_begun` says that notes were played before."""
        if exclusive.order is Order.RESET:
            self._reset(tick, has_begun)
        elif exclusive.order is Order.DRUMS:
            self.drums.append((tick, bool(exclusive.value)))
        elif exclusive.order is not None:
            self._shifts[exclusive.order] = exclusive.value
            self._retune(tick)

    def _reset(self, tick: int, has_begun: bool) -> None:
        self._values.clear()
        self._shifts.clear()
        self._bank = None
        self._control(tick, _RESET, 0)
        self.drums.append((tick, self.number == DRUM_CHANNEL))
        # A program that is chosen just before the opening reset is still the one that was meant.
        if has_begun and self.programs:
            self.programs.append((tick, EVERY_TRACK, 0))

    def _take_bank(self, tick: int) -> None:
        """In GS no bank makes or unmakes a drum part. In XG every bank does."""
        bank, self._bank = self._bank, None
        is_gs, is_xg = Standard.GS in self.standards, Standard.XG in self.standards
        if is_xg and bank is not None and (bank in _XG_DRUMS or not is_gs):
            self.drums.append((tick, bank in _XG_DRUMS or bank == _GM2_DRUMS))
        elif bank in (_GM2_DRUMS, _GM2_MELODY) and not is_gs:
            self.drums.append((tick, bank == _GM2_DRUMS))

    def _control(self, tick: int, number: int, value: int) -> None:
        if number == _SUSTAIN:
            self._pedal(tick, value >= 64)
        elif number in (_RPN_HIGH, _RPN_LOW):
            self._parameter = (value, self._parameter[1]) if number == _RPN_HIGH else (self._parameter[0], value)
        elif number in _NRPN:
            self._parameter = _NO_PARAMETER
        elif number in (_DATA, _DATA_FINE):
            coarse, _ = self._value(self._parameter)
            self._values[self._parameter] = (value, 0) if number == _DATA else (coarse, value)
            self._retune(tick)
        elif number == _RESET:
            self._bend, self._parameter = 0, _NO_PARAMETER
            self._retune(tick)
            self._pedal(tick, False)
        elif number == _BANK:
            self._bank = value
        elif number not in _SETTINGS and tick:
            self.unwritten += 1

    def _pedal(self, tick: int, is_down: bool) -> None:
        if is_down and self._pedal_down is None:
            self._pedal_down = tick
        elif not is_down and self._pedal_down is not None:
            self.pedals.append((self._pedal_down, tick))
            self._pedal_down = None

    def _value(self, parameter: tuple[int, int]) -> tuple[int, int]:
        return self._values.get(parameter, (2, 0) if parameter == _BEND_RANGE else (64, 0))

    def _retune(self, tick: int) -> None:
        semitones, fraction = self._value(_BEND_RANGE)
        high, low = self._value(_FINE_TUNING)
        cents = self._bend / _CENTRE * (100 * semitones + fraction) + ((high << 7 | low) / _CENTRE - 1) * 100
        self.curve.add(tick, cents + 100 * (self._value(_COARSE_TUNING)[0] - 64) + sum(self._shifts.values()))

    def finish(self, end: int) -> None:
        self._pedal(end, False)

    def is_drums(self, tick: int) -> bool:
        index = bisect_right(self.drums, tick, key=itemgetter(0))
        return self.drums[index - 1][1] if index else self.number == DRUM_CHANNEL


def ports_of(tracks: list[Track]) -> list[int]:
    """For each track, the port that it numbers, or else one for each device that tracks name."""
    numbered = [next((data[0] for _, data in metas_of([track], PORT) if data), None) for track in tracks]
    named = [next((data.strip() for _, data in metas_of([track], DEVICE_NAME)), b"") for track in tracks]
    devices = {name: port for name, port in zip(named, numbered, strict=True) if name and port is not None}
    for name in filter(None, named):
        devices.setdefault(name, max(devices.values(), default=-1) + 1)
    return [devices.get(name, 0) if port is None else port for name, port in zip(named, numbered, strict=True)]


class Channels:
    """Every channel of every port."""

    def __init__(self, tracks: list[Track]) -> None:
        self.used: dict[tuple[int, int], Channel] = {}
        found = (understood(data) for track in tracks for _, data in track.exclusives)
        self._standards = frozenset(exclusive.standard for exclusive in found if exclusive)

    def get(self, port: int, number: int) -> Channel:
        if (port, number) not in self.used:
            self.used[port, number] = Channel(port, number, self._standards)
        return self.used[port, number]

    def receive_exclusive(self, tick: int, port: int, data: bytes, has_begun: bool, log: Log) -> None:
        exclusive = understood(data)
        if exclusive is None or exclusive.order is None:
            return
        if exclusive.order is Order.TUNING_TABLE:
            log.tally("midi-tuning", "a tuning table is ignored, and its notes read in equal temperament")
            return
        for number in range(16) if exclusive.channel is None else [exclusive.channel]:
            self.get(port, number).obey(tick, exclusive, has_begun)
