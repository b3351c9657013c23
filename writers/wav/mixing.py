"""Plays a `PrettyMIDI` with the built-in sounds.

pretty_midi's own `synthesize` leaves out the drums, the pedal and the range of the pitch bend.
"""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from typing import Any

import numpy as np
import pretty_midi

from cnconvert.notations.general_midi import CENTRE_PAN, PAN, USUAL_VOLUME, VOLUME
from cnconvert.performance.controls import MODULATION, SOFT, SOSTENUTO, SUSTAIN
from cnconvert.writers.wav.timbres import RATE, Samples, Timbre, drum_hit, timbre_of, tone

_TAIL = 1.0  # seconds after the last bar
_DECAYS_HEARD = 7
_DATA_ENTRY, _EXPRESSION = 6, 11
_REGISTERED, _UNREGISTERED = (100, 101), (98, 99)  # the controllers that choose a parameter
_PEDAL_DOWN = 64
_SOFTENED = 0.75  # of a note's velocity, under the soft pedal
_VIBRATO_HERTZ, _DEEPEST_VIBRATO = 5.5, 0.6  # semitones
# The delays in seconds and the strengths of a small room's first echoes.
_ECHOES = ((0.023, 0.05), (0.041, 0.04), (0.067, 0.03), (0.103, 0.025), (0.149, 0.015))


class _Setting:
    """A controller's or the pitch wheel's value over time."""

    def __init__(self, initial: float, changes: Iterable[tuple[float, float]]) -> None:
        latest = dict([(0.0, initial), *changes])
        self.times, self.values = list(latest), list(latest.values())
        self._lifts = [time for time, value in latest.items() if value < _PEDAL_DOWN]

    @classmethod
    def of(cls, instrument: Any, controller: int, initial: float) -> "_Setting":
        changes = instrument.control_changes
        return cls(initial, ((change.time, change.value) for change in changes if change.number == controller))

    def at(self, time: float) -> float:
        return self.values[bisect_right(self.times, time) - 1]

    def next_lift(self, time: float) -> float:
        """When a pedal that is down at `time` comes up, if ever."""
        index = bisect_right(self._lifts, time)
        return self._lifts[index] if index < len(self._lifts) else math.inf

    def moves(self, start: float, end: float) -> bool:
        return bisect_right(self.times, start) < bisect_left(self.times, end)

    def during(self, start: float, end: float, count: int) -> Any:
        """Its value at `count` samples from `start`, held after `end`; a plain number if it does not move."""
        if not self.moves(start, end):
            return self.at(start)
        span = slice(bisect_right(self.times, start) - 1, bisect_left(self.times, end))
        places = np.searchsorted(self.times[span], start + np.arange(count) / RATE, side="right") - 1
        return np.array(self.values[span])[places]


class _Channel:
    def __init__(self, instrument: Any, output: Samples) -> None:
        self.output = output
        self.volume = _Setting.of(instrument, VOLUME, USUAL_VOLUME)
        self.expression = _Setting.of(instrument, _EXPRESSION, 127)
        self.pan = _Setting.of(instrument, PAN, CENTRE_PAN)
        self.pedal, self.sostenuto, self.soft, self.modulation = (
            _Setting.of(instrument, number, 0) for number in (SUSTAIN, SOSTENUTO, SOFT, MODULATION)
        )
        reach, in_semitones = _Setting(2, _bend_ranges(instrument)), pretty_midi.pitch_bend_to_semitones
        wheel = instrument.pitch_bends
        self.bend = _Setting(0, ((bend.time, in_semitones(bend.pitch, reach.at(bend.time))) for bend in wheel))

    def play_drums(self, notes: list[Any]) -> None:
        for note in notes:
            self._add(note, note.end, drum_hit(note.pitch))

    def play_tones(self, notes: list[Any], timbre: Timbre) -> None:
        """Steady notes of one pitch are all cut from the longest of them."""
        steady: dict[float, list[tuple[Any, float]]] = {}
        for note in notes:
            end = self._damped(note, timbre)
            if self.bend.moves(note.start, note.end) or self._has_vibrato(note):
                count = _count(note.start, end, timbre)
                pitches = note.pitch + self.bend.during(note.start, note.end, count)
                depth = self.modulation.during(note.start, note.end, count) * (_DEEPEST_VIBRATO / 127)
                pitches += depth * np.sin(np.arange(count) * (2 * np.pi * _VIBRATO_HERTZ / RATE))
                self._add(note, end, _released(tone(timbre, pretty_midi.note_number_to_hz(pitches)), timbre))
            else:
                steady.setdefault(note.pitch + self.bend.at(note.start), []).append((note, end))
        for pitch, group in steady.items():
            longest = max(_count(note.start, end, timbre) for note, end in group)
            samples = tone(timbre, np.full(longest, pretty_midi.note_number_to_hz(pitch)))
            for note, end in group:
                self._add(note, end, _released(samples[: _count(note.start, end, timbre)].copy(), timbre))

    def _has_vibrato(self, note: Any) -> bool:
        return bool(self.modulation.at(note.start)) or self.modulation.moves(note.start, note.end)

    def _damped(self, note: Any, timbre: Timbre) -> float:
        """When the note is let go by the key and the pedal, or has died away."""
        end: float = note.end
        # The sostenuto pedal holds a note only if it went down while the key was.
        if self.sostenuto.at(end) >= _PEDAL_DOWN and self.sostenuto.moves(note.start, note.end):
            end = self.sostenuto.next_lift(end)
        if self.pedal.at(end) >= _PEDAL_DOWN:
            end = self.pedal.next_lift(end)
        end = min(end, len(self.output) / RATE - _TAIL)
        longest = _DECAYS_HEARD * timbre.decay if timbre.decay else note.end - note.start + _DECAYS_HEARD
        return float(min(max(end, note.end), note.start + longest))

    def _add(self, note: Any, end: float, samples: Samples) -> None:
        first = round(note.start * RATE)
        room = self.output[first : first + len(samples)]
        volume = self.volume.during(note.start, end, len(room)) / USUAL_VOLUME
        expression = self.expression.during(note.start, end, len(room)) / 127
        velocity = note.velocity / 127 * (_SOFTENED if self.soft.at(note.start) >= _PEDAL_DOWN else 1)
        heard = samples[: len(room)] * (velocity * volume * expression) ** 1.5
        for side, share in enumerate(self._sides(note.start)):
            room[:, side] += heard if share == 1 else heard * share

    def _sides(self, time: float) -> tuple[float, ...]:
        """Each output channel's share of a note, at constant power."""
        if self.output.shape[1] == 1:
            return (1,)
        angle = max(0, self.pan.at(time) - 1) / 126 * math.pi / 2
        return math.cos(angle), math.sin(angle)


def _bend_ranges(instrument: Any) -> Iterable[tuple[float, float]]:
    """The data entries for registered parameter 0, in semitones."""
    chosen: dict[int, int] = {}
    for change in instrument.control_changes:
        if change.number in _REGISTERED:
            chosen[change.number] = change.value
        elif change.number in _UNREGISTERED:
            chosen.clear()
        elif change.number == _DATA_ENTRY and chosen == dict.fromkeys(_REGISTERED, 0):
            yield change.time, change.value


def _count(start: float, end: float, timbre: Timbre) -> int:
    return math.ceil((end - start + timbre.release) * RATE)


def _released(samples: Samples, timbre: Timbre) -> Samples:
    fade = samples[-int(timbre.release * RATE) :]
    fade *= np.linspace(1, 0, len(fade), dtype=np.float32) ** 2
    return samples


def mix(midi: Any, seconds: float) -> Samples:
    """`seconds` of music and its dying away, as one column, or as two if anything is panned."""
    changes = (change for instrument in midi.instruments for change in instrument.control_changes)
    is_stereo = any(change.number == PAN and change.value != CENTRE_PAN for change in changes)
    output = np.zeros((math.ceil((seconds + _TAIL) * RATE), 1 + is_stereo), dtype=np.float32)
    for instrument in midi.instruments:
        channel = _Channel(instrument, output)
        if instrument.is_drum:
            channel.play_drums(instrument.notes)
        else:
            channel.play_tones(instrument.notes, timbre_of(instrument.program))
    _add_echoes(output)
    return output


def _add_echoes(samples: Samples) -> None:
    """A second at a time from the end, so that only the dry sound is echoed and no second copy is needed."""
    for end in range(len(samples), 0, -RATE):
        start = max(0, end - RATE)
        echoes = np.zeros_like(samples[start:end])
        for seconds, strength in _ECHOES:
            delay = int(seconds * RATE)
            source = samples[max(0, start - delay) : max(0, end - delay)]
            echoes[len(echoes) - len(source) :] += source * np.float32(strength)
        samples[start:end] += echoes
