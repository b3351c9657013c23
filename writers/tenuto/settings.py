"""What changes from bar to bar, as the entries of a `meta`."""

from dataclasses import replace
from fractions import Fraction
from math import lcm

from cnconvert.model import Bar, Key, Meter, MeterSymbol, Mode, Swing, Tempo
from cnconvert.model.pitch import spelling_name
from cnconvert.notations.tenuto import CURVES
from cnconvert.writers.measures.report import Reporter
from cnconvert.writers.tenuto.text import duration, number, string

Entries = dict[str, str]

_CURVE_NAMES = {curve: name for name, curve in CURVES.items()}
_METER_SIGNS = {Meter(4, 4, symbol=MeterSymbol.COMMON): '"C"', Meter(2, 2, symbol=MeterSymbol.CUT): '"C|"'}
_MODE_SUFFIXES = {Mode.MAJOR: "", Mode.MINOR: "m"}
_MOST_FIFTHS = 14
_FASTEST = 10_000


def braced(entries: Entries) -> str:
    return "{ " + ", ".join(f"{key}: {value}" for key, value in entries.items()) + " }"


def writable_key(key: Key) -> Key:
    return key if abs(key.fifths) <= _MOST_FIFTHS else Key(0)


def key_name(key: Key) -> str:
    """`"D"`, `"Bm"` or `"E dorian"`."""
    mode = key.mode or Mode.MAJOR
    return string(spelling_name(key.fifths + mode.fifths) + _MODE_SUFFIXES.get(mode, f" {mode.value}"))


class Settings:
    """Follows what a reader has in force."""

    def __init__(self, report: Reporter, has_pickup: bool) -> None:
        self._report, self._resolution = report, report.movement.resolution
        self._has_pickup = has_pickup
        self._time: Meter | None = None
        self._printed: Meter | None = Meter(4, 4)
        self._last_meter: Meter | None = None
        self._key = ""
        self._swing: Swing | None = None
        self._speed = 120.0

    def changes(self, bar: Bar, key: Key) -> Entries:
        entries = self._meter(bar)
        mode = bar.centre.mode if bar.centre and bar.centre.key.fifths == key.fifths else key.mode
        name = key_name(Key(key.fifths, mode))
        if name != self._key:
            entries["key"] = self._key = name
        if bar.tempos:
            entries |= self._tempos(bar)
        if bar.swing != self._swing:
            self._swing = bar.swing
            entries["swing"] = number(min(max(100 * bar.swing.share, 1), 99)) if bar.swing else "50"
            if bar.swing:
                entries["swing_grid"] = f":{max(bar.swing.unit, 1)}"
        return entries

    def _meter(self, bar: Bar) -> Entries:
        """A bar must fill its `time`. An odd one gets a time of its own, and `x_meter` says what is printed."""
        meter = bar.meter if bar.meter is None or bar.meter in _METER_SIGNS else replace(bar.meter, symbol=None)
        if meter != bar.meter and bar.meter != self._last_meter:
            self._report.warn("lost-meter-symbol", "Tenuto has signs only for 4/4 and 2/2", bar.start)
        self._last_meter = bar.meter
        if meter and (meter.ticks(self._resolution) == bar.length or (self._has_pickup and bar.start == 0)):
            time = Meter(meter.beats, meter.unit)
        else:
            wholes = Fraction(bar.length, 4 * self._resolution)
            unit = lcm(wholes.denominator, meter.unit if meter else 4)
            time = Meter(int(wholes * unit), unit)
        entries = {}
        if time != self._time or (meter != self._printed and meter == time):
            entries["time"] = f"{time.beats}/{time.unit}"
            self._time = time
            self._printed = time if time.unit.bit_count() == 1 else self._printed
        if meter != self._printed:
            self._printed = meter
            beats = "+".join(map(str, meter.groups or (meter.beats,))) if meter else ""
            entries["x_meter"] = _METER_SIGNS.get(meter, f"{beats}/{meter.unit}") if meter else "none"
        return entries

    def _tempos(self, bar: Bar) -> Entries:
        merged: dict[int, Tempo] = {}
        for tempo in bar.tempos:
            before = merged.get(tempo.offset, tempo)
            words = " ".join(dict.fromkeys(filter(None, (before.text, tempo.text))))
            merged[tempo.offset] = replace(tempo if tempo.quarters_per_minute else before, text=words)
        entries = self._tempo(merged.pop(0), bar) if 0 in merged else {}
        later = [
            braced({"x_at": duration(offset, self._resolution), **self._tempo(tempo, bar)})
            for offset, tempo in merged.items()
        ]
        return {**entries, "x_tempos": f"[{', '.join(later)}]"} if later else entries

    def _tempo(self, tempo: Tempo, bar: Bar) -> Entries:
        entries = {}
        if tempo.quarters_per_minute:
            self._speed = tempo.quarters_per_minute
        if tempo.ramp:
            entries["tempo"] = f"[{_speed(self._speed)}, {_speed(tempo.ramp.target)}]"
            entries["curve"] = string(_CURVE_NAMES[tempo.ramp.curve])
            if 0 < tempo.ramp.length != bar.length - tempo.offset:
                entries["x_ramp"] = duration(tempo.ramp.length, self._resolution)
            self._speed = tempo.ramp.target
        elif tempo.quarters_per_minute:
            entries["tempo"] = _speed(self._speed)
        if entries and tempo.beat != 1 and (tempo.beat or tempo.text or bar.start or tempo.offset):
            entries["x_beat"] = duration(tempo.beat.numerator, tempo.beat.denominator) if tempo.beat else "none"
        if tempo.text:
            entries["x_tempo_text"] = string(tempo.text)
        return entries


def _speed(quarters_per_minute: float) -> str:
    return number(min(max(quarters_per_minute, 1), _FASTEST))
