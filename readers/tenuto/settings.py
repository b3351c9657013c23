"""`meta`: the settings in force, and what they do to a bar."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction

from cnconvert.model import Bar, Barline, ClefChange, Curve, Key, Metadata, Meter, Note, Swing, Tempo, TempoRamp
from cnconvert.notations.tenuto import CLEFS, CURVES, METADATA
from cnconvert.readers.tenuto import mixer
from cnconvert.readers.tenuto.files import Files
from cnconvert.readers.tenuto.pitches import literal
from cnconvert.readers.tenuto.reporter import Reporter, Scope
from cnconvert.readers.tenuto.scala import Tuning, read_degrees
from cnconvert.readers.tenuto.staves import Staff
from cnconvert.readers.tenuto.syntax import Entries, Entry, Value
from cnconvert.readers.tenuto.tokens import File
from cnconvert.readers.tenuto.values import Values
from cnconvert.readers.typed_bars import quoted

_LAYOUT = "break stretch spacer indent hide_empty numbering staff_scale theme style font_face"
_LAYOUT_KEYS = frozenset(_LAYOUT.split())
_BAR_KEYS = frozenset(
    {"time", "key", "swing", "swing_grid", "volta", "pickup", "tuning_file", "tuning_root", "strict", "suppress"}
)
_OTHER_KEYS = frozenset({*METADATA, *mixer.SETTINGS, "copyright", "tenuto_version", "tempo", "curve", "error"})
_NOT_APPLIED = {
    "integrity": "the integrity block is not checked",
    "humanize": "`humanize` is not applied: every note keeps its time and velocity",
}
_BARLINES = {barline.value: barline for barline in Barline}
_SLOW_SWING = 60  # below this tempo it is the sixteenths that swing
_FASTEST = 10_000


class Settings:
    def __init__(self, staves: dict[str, Staff], files: Files, reporter: Reporter) -> None:
        self._staves = staves
        self._files = files
        self._reporter = reporter
        self._values = Values(reporter)
        self._mixer = mixer.Mixer(reporter)
        self.metadata = Metadata()
        self.resolution = 1
        self.meter = Meter(4, 4)
        self.printed_meter: Meter | None = self.meter
        self.key = Key(0)
        self.tuning: Tuning | None = None
        self._root = Note(60, 0)
        self._scales: dict[File, tuple[float, ...]] = {}
        self._tempo = 120.0
        self._swing = 0.0
        self._swing_grid: int | None = None
        self._jump: float | None = None  # the tempo that a stepped ramp leaves for the next bar

    def scope(self, outer: Scope, entries: Entries) -> Scope:
        scope = outer
        if entry := entries.get("suppress"):
            scope = scope.suppressing([self._values.text(code) for code in self._values.items(entry.value)])
        if (entry := entries.get("strict")) and self._values.flag(entry.value):
            scope = replace(scope, strict=True)
        return scope

    def lengths(self, entries: Entries) -> Iterator[Fraction]:
        """Every length that has to be a whole number of ticks."""
        for name, entry in entries.items():
            if name == "time" or (name == "x_meter" and entry.value.data != "none"):
                yield Fraction(4, self._values.meter(entry.value).unit)
            elif name in ("pickup", "x_at", "x_ramp"):
                yield self._values.length(entry.value)
            elif name == "x_tempos":
                for change in self._values.items(entry.value):
                    yield from self.lengths(self._values.entries(change))

    def describe(self, entries: Entries, is_global: bool) -> None:
        """Takes what is about the whole work, and reports the keys that do nothing."""
        for name, entry in entries.items():
            if name == "error":
                self._reporter.fail("user-error", self._values.text(entry.value), entry.key)
            elif name in METADATA or name == "copyright":
                self._set_metadata("rights" if name == "copyright" else name, entry, is_global)
            elif name == "x_other":
                pairs = (self._values.pair(pair) for pair in self._values.items(entry.value))
                self.metadata.other += tuple((self._values.text(key), self._values.text(text)) for key, text in pairs)
            elif name in _LAYOUT_KEYS or name.rpartition(".")[2] in _LAYOUT_KEYS:
                self._reporter.layout(entry.key)
            elif name in _NOT_APPLIED:
                self._reporter.note(name, _NOT_APPLIED[name], entry.key)
            elif name in _BAR_KEYS or name in _OTHER_KEYS or name.startswith("x_") or "." in name:
                continue
            elif is_global and isinstance(entry.value.data, str | int | float):
                self.metadata.other += ((name, self._values.text(entry.value)),)
            else:
                self._reporter.tally("unknown-meta", f"the key {quoted(name)} is ignored", entry.key)

    def _set_metadata(self, name: str, entry: Entry, is_global: bool) -> None:
        text = self._values.text(entry.value)
        if getattr(self.metadata, name) in ("", text) and is_global:
            setattr(self.metadata, name, text)
        else:
            self._reporter.tally("unknown-meta", f"a second or local `{name}` is ignored", entry.key)

    def start_bar(self, entries: Entries) -> None:
        """The settings that its notes depend on."""
        values = self._values
        if entry := entries.get("time"):
            self.meter = values.meter(entry.value)
            if self.meter.unit.bit_count() == 1:
                self.printed_meter = self.meter
        if entry := entries.get("x_meter"):
            self.printed_meter = None if entry.value.data == "none" else values.meter(entry.value)
        if entry := entries.get("key"):
            self.key = values.key(entry.value)
        if entry := entries.get("swing"):
            self._swing = values.number(entry.value, 0, 100)
        if entry := entries.get("swing_grid"):
            self._swing_grid = min(64, max(1, round(4 / values.length(entry.value))))
        if entry := entries.get("tuning_root"):
            self._root = self._pitch(entry.value)
            self.tuning = self.tuning and Tuning(self.tuning.degrees, self._root)
        if entry := entries.get("tuning_file"):
            self.tuning = self._scale(entry.value)

    def _pitch(self, value: Value) -> Note:
        found = literal(self._values.text(value))
        if found is None:
            self._reporter.fail("E4002", f"{quoted(value.token.text)} is no pitch", value.token)
        return found.note(4 if found.octave is None else found.octave, 0)

    def _scale(self, value: Value) -> Tuning | None:
        if not (name := self._values.text(value)):
            return None
        file = self._files.open(name, value.token)
        if file not in self._scales:
            self._scales[file] = read_degrees(file, value.token, self._reporter)
        return Tuning(self._scales[file], self._root)

    def finish_bar(self, bar: Bar, entries: Entries, inline: list[tuple[int, Entries]]) -> None:
        """The settings that need its length. `inline` has the metas among its notes, with their ticks."""
        values = self._values
        if self._jump is not None:
            bar.tempos, self._tempo, self._jump = (Tempo(0, self._jump),), self._jump, None
        if entries or inline:
            changes = [(bar.start, entries), *inline]
            for change in values.items(entries["x_tempos"].value) if "x_tempos" in entries else ():
                own = values.entries(change)
                changes.append((bar.start + (self.ticks(own["x_at"].value) if "x_at" in own else 0), own))
            tempos = {tempo.offset: tempo for tempo in bar.tempos}
            for tick, own in sorted(changes, key=lambda change: change[0]):
                self._mix(own, min(tick, bar.end), bar.end)
                if tempo := self._tempo_at(min(tick - bar.start, bar.length - 1), own, bar):
                    tempos[tempo.offset] = tempo
            bar.tempos = tuple(tempos.values())
            self._set_signs(bar, entries)
            self._check_inline(inline)
        if self._swing not in (0, 50):
            unit = self._swing_grid or (16 if self._tempo < _SLOW_SWING else 8)
            bar.swing = Swing(min(max(self._swing, 1), 99) / 100, unit)

    def ticks(self, value: Value) -> int:
        return int(self._values.length(value) * self.resolution)

    def _check_inline(self, inline: list[tuple[int, Entries]]) -> None:
        for _, entries in inline:
            self.describe(entries, is_global=False)
            for name in entries:
                if name in _BAR_KEYS:
                    message = f"`{name}` cannot change among a staff's notes; put it before the staff's name"
                    self._reporter.error("E1001", message, entries[name].key)

    def _set_signs(self, bar: Bar, entries: Entries) -> None:
        if entry := entries.get("volta"):
            bar.ending = self._values.passes(entry.value)
        if entry := entries.get("x_barline"):
            bar.barline = self._values.choice(entry.value, _BARLINES)
        if entry := entries.get("x_times"):
            bar.repeat_times = self._values.integer(entry.value, 1, 10**18)
            self._reporter.check("unfolded_bars", bar.repeat_times, entry.key)

    def _tempo_at(self, offset: int, entries: Entries, bar: Bar) -> Tempo | None:
        values = self._values
        text = values.text(entries["x_tempo_text"].value) if "x_tempo_text" in entries else ""
        if "tempo" not in entries:
            return Tempo(offset, text=text) if text else None
        speed, target = values.ramp(entries["tempo"].value, 1, _FASTEST)
        beat: Fraction | None = Fraction(1)
        if entry := entries.get("x_beat"):
            beat = None if entry.value.data == "none" else values.length(entry.value)
        self._tempo, ramp = speed, None
        if target is not None and (curve := self._curve(entries)):
            length = self.ticks(entries["x_ramp"].value) if "x_ramp" in entries else bar.length - offset
            ramp = TempoRamp(float(target), length, curve)
        elif target is not None:
            self._jump = float(target)
        return Tempo(offset, float(speed), text, beat, ramp)

    def _curve(self, entries: Entries) -> Curve | None:
        """None for a step."""
        choices: dict[str, Curve | None] = {**CURVES, "step": None}
        return self._values.choice(entries["curve"].value, choices) if "curve" in entries else Curve.LINEAR

    def _mix(self, entries: Entries, start: int, end: int) -> None:
        """`vln.vol` is for one staff, and `vol` for all."""
        muting = False
        for key, entry in entries.items():
            staff, _, name = key.rpartition(".")
            if staff and staff not in self._staves:
                self._reporter.fail("E2001", f"no `def` names the staff {quoted(staff)}", entry.key)
            if staff and name == "clef":
                self._staves[staff].directions.append(ClefChange(start, 0, self._values.choice(entry.value, CLEFS)))
            elif name in mixer.SETTINGS:
                muting = muting or name in ("mute", "solo")
                for target in [self._staves[staff]] if staff else self._staves.values():
                    self._mixer.set(target, name, entry.value, start, end, self._curve(entries) or Curve.LINEAR)
            elif staff and name not in _LAYOUT_KEYS and not name.startswith("x_"):
                self._reporter.tally("unknown-meta", f"the key {quoted(key)} is ignored", entry.key)
        if muting:
            mixer.apply_mutes(self._staves.values(), start)

    def check_agreement(self, name: str, first: Entry, second: Entry) -> None:
        """Two blocks of one measure may not say different things about it."""
        readers: dict[str, Callable[[Value], object]] = {
            "time": lambda value: replace(self._values.meter(value), symbol=None),
            "key": lambda value: self._values.key(value).fifths,
            "pickup": self._values.length,
            "volta": self._values.passes,
            "tempo": lambda value: self._values.ramp(value, 1, _FASTEST),
            "swing": lambda value: self._values.number(value, 0, 100),
        }
        if (read := readers.get(name)) and read(first.value) != read(second.value):
            place = first.key.file.text.place(first.key.offset)
            message = f"this measure has another `{name}` already, from {first.key.file.name}:{place.line}"
            self._reporter.error("E1601", message, second.key)
