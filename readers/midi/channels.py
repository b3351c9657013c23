"""The state of each channel over time: program, drums, pedal, and everything that moves pitch."""

from bisect import bisect_left, bisect_right
from dataclasses import dataclass, field

from cnconvert.analysis.transcription.recording import Strike
from cnconvert.diagnostics import Log
from cnconvert.model import Mark
from cnconvert.model.checks import HIGHEST_PITCH
from cnconvert.notations.general_midi import DRUM_CHANNEL
from cnconvert.readers.midi.chunks import Message

_CONTROLLER, _PROGRAM, _BEND = 0xB0, 0xC0, 0xE0
_BANK, _DATA, _DATA_FINE, _SUSTAIN, _RESET = 0, 6, 38, 64, 121
_NRPN, _RPN_LOW, _RPN_HIGH = (98, 99), 100, 101
_BEND_RANGE, _FINE_TUNING, _COARSE_TUNING, _NO_PARAMETER = (0, 0), (0, 1), (0, 2), (127, 127)
_DRUM_BANKS = frozenset({120, 126, 127})  # General MIDI 2, and XG
_SETTINGS = frozenset({_BANK, 32, *range(120, 128)})
_CENTRE = 0x2000
_LEAST_BEND = 40  # cents; less is expression
_LEAST_CENTS = 0.5


@dataclass(slots=True)
class Channel:
    """Feed it messages in order of time."""

    drums: list[tuple[int, bool]]
    programs: list[tuple[int, int, int]] = field(default_factory=list)  # tick, track, program
    pedals: list[tuple[int, int]] = field(default_factory=list)
    unwritten: int = 0  # messages that change how the notes sound, and that notation has no sign for
    _ticks: list[int] = field(default_factory=list)
    _cents: list[float] = field(default_factory=list)
    _bend: int = 0
    _parameter: tuple[int, int] = _NO_PARAMETER
    _values: dict[tuple[int, int], tuple[int, int]] = field(default_factory=dict)
    _master: dict[int, float] = field(default_factory=dict)
    _pedal_down: int | None = None

    def receive(self, message: Message, track: int) -> None:
        tick, status, first, second = message
        kind = status & 0xF0
        if kind == _PROGRAM:
            self.programs.append((tick, track, first))
        elif kind == _BEND:
            self._bend = (second << 7 | first) - _CENTRE
            self._retune(tick)
        elif kind == _CONTROLLER:
            self._control(tick, first, second)
        else:
            self.unwritten += 1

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
            self.drums.append((tick, value in _DRUM_BANKS or (self.drums[0][1] and value != 121)))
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

    def tune_master(self, tick: int, kind: int, cents: float) -> None:
        self._master[kind] = cents
        self._retune(tick)

    def _retune(self, tick: int) -> None:
        semitones, fraction = self._value(_BEND_RANGE)
        high, low = self._value(_FINE_TUNING)
        cents = self._bend / _CENTRE * (100 * semitones + fraction) + ((high << 7 | low) / _CENTRE - 1) * 100
        cents += 100 * (self._value(_COARSE_TUNING)[0] - 64) + sum(self._master.values())
        if cents != (self._cents[-1] if self._cents else 0):
            self._ticks.append(tick)
            self._cents.append(cents)

    def finish(self, end: int) -> None:
        self._pedal(end, False)

    def is_drums(self, tick: int) -> bool:
        return self.drums[bisect_right(self.drums, (tick, True)) - 1][1]

    def _cents_at(self, tick: float) -> float:
        index = bisect_right(self._ticks, tick)
        return self._cents[index - 1] if index else 0.0

    def tune(self, strikes: list[Strike], log: Log) -> None:
        """Gives each strike the pitch that it sounds at."""
        wavering = 0
        for strike in strikes if self._ticks else ():
            length = strike.stop - strike.start
            # A bend sent just after a note starts belongs to it, and one just before it stops may be the next note's.
            first = self._cents_at(strike.start + min(2, length // 16))
            middle = self._cents_at(strike.start + length / 2)
            last = self._cents_at(strike.stop - max(1, min(length // 16, 12)))
            if abs(first) >= _LEAST_BEND and abs(middle) < 10 and abs(last) < 10:
                strike.marks, first = (Mark.SCOOP if first < 0 else Mark.PLOP,), middle
            elif abs(last - first) >= _LEAST_BEND:
                strike.bend = round((last - first) / 50) / 2
            else:
                wavering += bisect_left(self._ticks, strike.stop) - bisect_right(self._ticks, strike.start) > 2
            semitones = round(first / 100 - (0.004 if first > 0 else -0.004))  # a quarter tone stays on its key
            if not 0 <= strike.pitch + semitones <= HIGHEST_PITCH:
                log.tally("midi-bend", "a bend beyond the range of pitches is ignored")
                continue
            cents = first - 100 * semitones
            strike.pitch += semitones
            strike.cents = (
                0.0 if abs(cents) < _LEAST_CENTS else round(cents, 0 if abs(cents - round(cents)) < 0.2 else 1)
            )
        if wavering:
            log.note("midi-bend", "pitch bend that comes and goes within a note is not written", count=wavering)


class Channels:
    """Every channel of every port."""

    def __init__(self) -> None:
        self.used: dict[tuple[int, int], Channel] = {}

    def get(self, port: int, number: int) -> Channel:
        if (port, number) not in self.used:
            self.used[port, number] = Channel([(-1, number == DRUM_CHANNEL)])
        return self.used[port, number]

    def receive_exclusive(self, tick: int, port: int, data: bytes, log: Log) -> None:
        if len(data) >= 6 and data[0] == 0x7F and data[2] == 0x04 and data[3] in (0x03, 0x04):
            fine = ((data[5] & 0x7F) << 7 | data[4] & 0x7F) / _CENTRE * 100 - 100
            for number in range(16):
                self.get(port, number).tune_master(tick, data[3], fine if data[3] == 0x03 else 100 * (data[5] - 64))
        elif len(data) >= 8 and data[0] == 0x41 and data[2:5] == b"\x42\x12\x40" and data[5] >> 4 == 1:
            # Roland GS numbers its parts with channel 10 first.
            part = data[5] & 0x0F
            if data[6] == 0x15:
                self.get(port, part - (part < 10) if part else DRUM_CHANNEL).drums.append((tick, data[7] > 0))
            elif 0x40 <= data[6] <= 0x4B:
                log.tally("midi-tuning", "a tuning table is ignored, and its notes read in equal temperament")
        elif len(data) >= 3 and data[0] in (0x7E, 0x7F) and data[2] == 0x08:
            log.tally("midi-tuning", "a tuning table is ignored, and its notes read in equal temperament")
