"""The kind and the value, as they are shown, of each thing that a bar, a direction, an event or a note says."""

from collections.abc import Iterator
from dataclasses import fields, is_dataclass
from enum import Enum
from operator import attrgetter

from cnconvert import model
from cnconvert.harmony.chord_symbols import chord_name
from cnconvert.model import Bar, Barline, Direction, Event, Instrument, Meter, Note

Said = tuple[str, str]
NO_SIGNATURE = "no sharps or flats"

_UNDESCRIBED = ("onset", "staff", "end", "key")  # its place, and a numeral's key, which only leads to the root
_KINDS: dict[type, str] = {
    model.DrawnLine: "line",
    model.Symbol: "glyph",
    model.Shorthand: "shorthand",
    model.InnerBarline: "barline",
    model.FiguredBass: "figured-bass",
}
# The kind under which each of these fields is compared.
_DETAILS: dict[type, dict[str, str]] = {
    model.Dynamic: {"velocity": "dynamic-level"},
    model.Hairpin: {"niente": "niente"},
    model.Pedal: {"style": "pedal-style"},
    model.ClefChange: {"hidden": "hidden"},
    model.ChordSymbol: {"text": "chord-text", "numerals": "chord-text", "diagram": "chord-diagram", "hidden": "hidden"},
    model.Lyric: {"hidden": "hidden", "passes": "passes"},
    model.Tempo: {"count": "metronome", "equals": "metronome", "passes": "passes"},
    Instrument: dict.fromkeys(("bank", "kit", "unpitched_on_program", "volume", "pan"), "mix"),
    Note: {
        "silent": "silent",
        "small": "cue",
        "passes": "passes",
        "bracketed": "notehead",
        "filled": "notehead",
        "accidental": "accidental",
        "position": "position",
        "bend_path": "bend",
    },
}
_note_details = attrgetter(*_DETAILS[Note])
_NO_DETAILS = _note_details(Note(0))


def bar_values(bar: Bar, index: int, is_last: bool) -> Iterator[Said]:
    yield "meter", _meter(bar.meter) if bar.meter else "unmetered"
    if bar.key:
        yield "key", _signature(bar.key.fifths)
    yield "swing", f"{bar.swing.share:.2f} on 1/{bar.swing.unit}" if bar.swing else ""
    if bar.section:
        yield "section", plain(bar.section)
    yield from (("remark", plain(remark)) for remark in bar.remarks)
    if bar.barline and not (bar.barline is Barline.FINAL and (is_last or bar.repeat_times)):
        yield "barline", bar.barline.value
    signs = {"segno": bar.segno, "coda": bar.coda, "to coda": bar.to_coda, "fine": bar.fine}
    yield from (("jump", sign) for sign, there in signs.items() if there)
    if bar.jump:
        yield "jump", bar.jump.value.replace("-", " ")
    if bar.routes:
        yield "jump", "by " + ", then ".join(f"{target - index:+} bars" for target in bar.routes)
    yield from (("sign-detail", described(detail)) for detail in bar.details)
    if bar.repeat_after_jump:
        yield "sign-detail", "repeated after a jump"
    if bar.fermata:
        yield "barline-fermata", ""
    if bar.meter_hidden:
        yield "hidden", "meter"


def direction_value(direction: Direction) -> Said:
    match direction:
        case model.Dynamic(mark=mark):
            return "dynamic", plain(mark)
        case model.Words(text=text):
            return "words", plain(text)
        case model.Hairpin(louder=louder):
            return "hairpin", "crescendo" if louder else "diminuendo"
        case model.Pedal(kind=pedal):
            return "pedal", "" if pedal is model.PedalKind.SUSTAIN else pedal.value
        case model.OctaveLine(octaves=octaves):
            return "octave-line", f"{octaves:+} octaves"
        case model.ClefChange(clef=clef):
            return "clef", f"{clef.sign.value}{clef.line}" + (f" {clef.octaves:+} octaves" if clef.octaves else "")
        case model.StaffKey(key=key):
            return "staff-key", _signature(key.fifths) if key else ""
        case model.Transposition(semitones=semitones):
            return "transposition", f"{semitones:+} semitones" if semitones else ""
        case model.ChordSymbol():
            return "chord-symbol", chord_name(direction)
        case model.Control(kind=model.ControlKind.PROGRAM, value=value):
            return "instrument", f"program {round(value) + 1}"
        case model.Control(kind=kind, number=number, value=value, target=target):
            return "control", f"{kind.value} {number} at {value:g}" + ("" if target is None else f" to {target:g}")
        case model.InstrumentChange(instrument=instrument):
            return "instrument", "" if instrument.program is None else f"program {instrument.program + 1}"
        case model.StaffMeter(meter=meter):
            return "staff-meter", _meter(meter) if meter else ""
        case model.DrawnLine() | model.Symbol() | model.Shorthand() | model.InnerBarline() | model.FiguredBass():
            return _KINDS[type(direction)], described(direction)
        case model.StaffLines(lines=lines):
            return "staff-lines", str(lines)
    raise TypeError(f"unknown direction {type(direction).__name__}")


def details(owner: object) -> Iterator[Said]:
    """What qualifies a thing is compared apart, so that a format which lacks it still keeps the thing."""
    kinds = _DETAILS.get(type(owner))
    if kinds and is_dataclass(owner):
        for each in fields(owner):
            if each.name in kinds and (value := getattr(owner, each.name)) != each.default:
                yield kinds[each.name], _field_text(each.name, value)


def event_values(event: Event) -> list[Said]:
    values = [(mark.value, "") for mark in event.marks]
    if event.tremolo:
        values.append(("tremolo", f"{event.tremolo} strokes"))
    if event.cue and event.notes:
        values.append(("cue", ""))
    if event.glyphs:
        values += [("glyph", described(glyph)) for glyph in event.glyphs]
    if event.stemless and event.notes:
        values.append(("stemless", ""))
    if event.neighbour or event.second_neighbour:
        steps = (f"{step:+}" for step in (event.neighbour, event.second_neighbour) if step)
        values.append(("ornament-accidental", " and ".join(steps)))
    return values


def note_values(note: Note) -> Iterator[Said]:
    if note.hidden:
        yield "hidden", ""
    if note.velocity is not None:
        yield "velocity", str(note.velocity)
    if note.fingering:
        yield "fingering", note.fingering
    if note.string is not None or note.fret is not None:
        places = {"string": note.string, "fret": note.fret}
        yield "string", ", ".join(f"{name} {number}" for name, number in places.items() if number is not None)
    if note.partial:
        yield "partial", str(note.partial)
    if note.bend:
        yield "bend", f"{note.bend:+g} semitones"
    if note.glide:
        yield "glide", note.glide.value
    if note.head:
        yield "notehead", note.head.value
    if _note_details(note) != _NO_DETAILS:
        yield from details(note)


def described(value: object) -> str:
    """`stroke dotted, below`: the fields that are off their defaults."""
    if isinstance(value, tuple):
        return "; ".join(map(described, value))
    if not is_dataclass(value):
        return plain(str(value.value if isinstance(value, Enum) else value))
    said = [(each.name, getattr(value, each.name), each.default) for each in fields(value)]
    return ", ".join(_field_text(name, own) for name, own, usual in said if own != usual and name not in _UNDESCRIBED)


def _field_text(name: str, value: object) -> str:
    return name.replace("_", " ") + ("" if value is True else f" {described(value)}")


def _meter(meter: Meter) -> str:
    return f"{'+'.join(map(str, meter.groups)) or meter.beats}/{meter.unit}"


def _signature(fifths: int) -> str:
    if not fifths:
        return NO_SIGNATURE
    return f"{abs(fifths)} {'sharp' if fifths > 0 else 'flat'}{'s' if abs(fifths) > 1 else ''}"


def plain(text: str) -> str:
    return " ".join(text.split())
