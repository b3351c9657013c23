"""`def` and `group`: the staves of a score."""

from dataclasses import dataclass

from cnconvert.model import ClefChange, GroupSymbol, Transposition
from cnconvert.model.pitch import nearest_spelling
from cnconvert.notations.general_midi import DRUMS
from cnconvert.notations.tenuto import CLEFS, GROUP_SYMBOLS, HIGHEST_CAPO, KIT, TUNINGS, Style
from cnconvert.readers.tenuto import mixer
from cnconvert.readers.tenuto.pitches import literal
from cnconvert.readers.tenuto.reporter import Reporter
from cnconvert.readers.tenuto.staves import Staff
from cnconvert.readers.tenuto.syntax import Definition, Entries, Group, Value
from cnconvert.readers.tenuto.values import Values
from cnconvert.readers.typed_bars import quoted

_STYLES = {style.value: style for style in Style}
_KNOWN = mixer.SETTINGS | {"style", "clef", "transpose", "tuning", "capo", "map", "channel", "keyswitch"}
_DRUM_NAMES = {drum.name.lower(): key for key, drum in DRUMS.items()} | {
    "kick": KIT["k"],
    "snare": KIT["s"],
    "hat": KIT["h"],
    "hihat": KIT["h"],
    "crash": KIT["c"],
    "ride": KIT["r"],
}


@dataclass(frozen=True, slots=True)
class StaffGroup:
    first: int  # indexes of staves, inclusive
    last: int
    symbol: GroupSymbol
    name: str


class Definitions:
    def __init__(self, reporter: Reporter) -> None:
        self._reporter = reporter
        self._values = Values(reporter)
        self._mixer = mixer.Mixer(reporter)
        self.staves: dict[str, Staff] = {}
        self.groups: list[StaffGroup] = []

    def add(self, member: Definition | Group) -> None:
        if isinstance(member, Definition):
            self._define(member)
            return
        first, place = len(self.staves), len(self.groups)
        for inner in member.members:
            self.add(inner)
        entry = member.attributes.get("symbol")
        symbol = self._values.choice(entry.value, GROUP_SYMBOLS) if entry else GroupSymbol.BRACKET
        if len(self.staves) > first:
            self.groups.insert(place, StaffGroup(first, len(self.staves) - 1, symbol, member.label))

    def _define(self, definition: Definition) -> None:
        token, entries = definition.token, definition.attributes
        if token.text in self.staves:
            self._reporter.fail("E2002", f"the staff {quoted(token.text)} is defined already", token)
        self._reporter.check("voices", len(self.staves) + 1, token)
        staff = self.staves[token.text] = Staff(token, token.text if definition.label is None else definition.label)
        if entry := entries.get("style"):
            staff.style = self._values.choice(entry.value, _STYLES)
        self._set_notation(staff, entries)
        self._set_strings(staff, entries)
        self._set_sound(staff, entries)
        if staff.style is Style.GRID:
            self._set_drums(staff, entries["map"].value if "map" in entries else None)
        for name, entry in entries.items():
            if name not in _KNOWN and not name.startswith("x_"):
                self._reporter.tally("unknown-attribute", f"the attribute {quoted(name)} is ignored", entry.key)

    def _set_notation(self, staff: Staff, entries: Entries) -> None:
        values = self._values
        if staff.style is not Style.STANDARD:
            staff.directions.append(ClefChange(0, 0, CLEFS["tab" if staff.style is Style.TAB else "perc"]))
        elif entry := entries.get("clef"):
            staff.directions.append(ClefChange(0, 0, values.choice(entry.value, CLEFS)))
        if (entry := entries.get("transpose")) and (semitones := values.integer(entry.value, -60, 60)):
            staff.directions.append(Transposition(0, 0, semitones, nearest_spelling(semitones, 0)))
        if entry := entries.get("x_same_part"):
            staff.joined = values.flag(entry.value) and len(self.staves) > 1
        if entry := entries.get("x_short"):
            staff.abbreviation = values.text(entry.value)

    def _set_strings(self, staff: Staff, entries: Entries) -> None:
        if entry := entries.get("tuning"):
            if isinstance(entry.value.data, list):
                staff.instrument.tuning = tuple(self._key_number(string) for string in entry.value.data)
            else:
                staff.instrument.tuning = self._values.choice(entry.value, TUNINGS)
        if staff.style is Style.TAB and not staff.instrument.tuning:
            self._reporter.warn("no-tuning", "the tab staff has no tuning; `guitar_std` is used", staff.token)
            staff.instrument.tuning = TUNINGS["guitar_std"]
        if entry := entries.get("capo"):
            staff.instrument.capo = self._values.integer(entry.value, 0, HIGHEST_CAPO)

    def _set_sound(self, staff: Staff, entries: Entries) -> None:
        if entry := entries.get("channel"):
            staff.instrument.channel = self._values.integer(entry.value, 1, 16) - 1
        if entry := entries.get("x_instrument"):
            staff.instrument.name = self._values.text(entry.value)
        if entry := entries.get("keyswitch"):
            switches = self._values.entries(entry.value)
            staff.keyswitches = {name: self._key_number(switch.value) for name, switch in switches.items()}
        for name, entry in entries.items():
            if name == "patch":
                if staff.style is not Style.GRID or not isinstance(entry.value.data, str):
                    staff.instrument.program = self._mixer.program(staff, entry.value, 0)
            elif name in mixer.SETTINGS:
                self._mixer.set(staff, name, entry.value, 0, 0)

    def _set_drums(self, staff: Staff, value: Value | None) -> None:
        if value is None or not isinstance(value.data, dict):
            staff.drums = self._values.choice(value, {"gm_kit": KIT, "gm_std": KIT}) if value else KIT
            return
        for name, entry in value.data.items():
            # The place on the staff, which comes first, follows from the drum when the score is printed.
            sound = self._values.pair(entry.value)[1] if isinstance(entry.value.data, list) else entry.value
            named = _DRUM_NAMES.get(sound.data.lower().replace("_", " ")) if isinstance(sound.data, str) else None
            staff.drums[name] = named or self._key_number(sound)
        staff.r_is_drum = "r" in staff.drums

    def _key_number(self, value: Value) -> int:
        """From a MIDI number or a pitch with its octave."""
        if isinstance(value.data, str):
            found = literal(value.data)
            if found is None or found.octave is None:
                self._reporter.fail("E4002", f"{quoted(value.data)} is no MIDI number or pitch like E2", value.token)
            value = Value(value.token, found.note(found.octave, 0).pitch)
        return self._values.integer(value, 0, 127)
