"""The interpretations of one staff: its names, clefs, keys, meters, transpositions, pedals and octave lines."""

from collections.abc import Iterator, Sequence
from enum import IntEnum

from cnconvert.model import (
    Centre,
    Clef,
    ClefSign,
    Meter,
    Mode,
    OctaveLine,
    Part,
    Pedal,
    PedalKind,
    StaffLines,
    Transposition,
)
from cnconvert.model.pitch import step_of
from cnconvert.notations.kern import INSTRUMENTS, METER_SYMBOLS, MODES, OCTAVE_LINES, escaped
from cnconvert.writers.kern.tokens import accidental_text
from cnconvert.writers.measures.report import Reporter
from cnconvert.writers.measures.settings import BarSetting, Shift, StaffSetting

_SYMBOLS = {symbol: text for text, symbol in METER_SYMBOLS.items()}
_MODES = {mode: text for text, mode in MODES.items()}
_OCTAVES = {octaves: text for text, octaves in OCTAVE_LINES.items()}
_MINOR_MODES = (Mode.MINOR, Mode.DORIAN, Mode.PHRYGIAN, Mode.LOCRIAN)


class Rank(IntEnum):
    """The order of the lines at one time. The first two come before a bar line."""

    PEDAL_UP = 0
    OCTAVE_END = 1
    LINES = 2
    TRANSPOSITION = 3
    CLEF = 4
    SIGNATURE = 5
    CENTRE = 6
    METER = 7
    METER_SYMBOL = 8
    TEMPO = 9
    OCTAVE_START = 10
    PEDAL_DOWN = 11


Setting = tuple[int, Rank, str]  # its tick first


def name_fields(part: Part, report: Reporter) -> list[str]:
    """The instrument, the name and the short name; `*` for those that it lacks."""
    program, names = part.instrument.program, (part.instrument.name.lower(), part.name.lower())
    codes = [code for code, (_, own) in INSTRUMENTS.items() if own == program]
    code = next((code for code in codes if INSTRUMENTS[code][0].lower() in names), codes[0] if codes else "")
    if program is not None and not code:
        report.warn("lost-instrument", "this instrument's sound has no code in **kern", 0, part)
    texts = (("", code), ('"', part.name), ("'", part.abbreviation))
    return [f"*I{sign}{escaped(text.strip(), chr(92))}" if text.strip() else "*" for sign, text in texts]


def settings_of(part: Part, staff: int, in_force: Sequence[BarSetting], report: Reporter) -> Iterator[Setting]:
    yield from _staff_settings(part, staff, in_force, report)
    for each in part.directions:
        if isinstance(each, Transposition) and (each.staff == staff or not each.staff_only):
            steps = Shift(each.semitones, each.fifths).steps
            if each.onset or each.semitones or steps:
                yield each.onset, Rank.TRANSPOSITION, f"*ITrd{-steps}c{-each.semitones}"
        elif each.staff != staff:
            continue
        elif isinstance(each, StaffLines):
            yield each.onset, Rank.LINES, f"*stria{each.lines}"
        elif isinstance(each, Pedal) and each.kind is PedalKind.SUSTAIN and each.end > each.onset:
            yield each.onset, Rank.PEDAL_DOWN, "*ped"
            yield each.end, Rank.PEDAL_UP, "*Xped"
        elif isinstance(each, OctaveLine) and each.octaves in _OCTAVES and each.end > each.onset:
            yield each.onset, Rank.OCTAVE_START, f"*{_OCTAVES[each.octaves]}"
            yield each.end, Rank.OCTAVE_END, f"*X{_OCTAVES[each.octaves]}"
        elif isinstance(each, OctaveLine):
            message = "an octave line of no length, or of three octaves, is not kept in **kern"
            report.warn("lost-octave-line", message, each.onset, part)
        elif isinstance(each, Pedal) and each.kind is PedalKind.SUSTAIN:
            report.warn("lost-pedal", "a pedal mark of no length is not kept in **kern", each.onset, part)


def _clef_text(setting: StaffSetting, tick: int, part: Part, report: Reporter) -> str:
    clef = setting.clef
    if clef.sign is ClefSign.PERCUSSION:
        name = "X"
    elif clef.sign is ClefSign.TAB or not 1 <= clef.line <= 5 or abs(clef.octaves) > 2:
        message = "tablature and other unusual clefs become the tenor's treble clef in **kern"
        report.warn("lost-clef", message, tick, part)
        name = "Gv2"
    else:
        name = f"{clef.sign.value}{'^' * clef.octaves}{'v' * -clef.octaves}{clef.line}"
    return f"*clef{name}{'yy' * setting.hides_clef}"


def _staff_settings(part: Part, staff: int, in_force: Sequence[BarSetting], report: Reporter) -> Iterator[Setting]:
    """Notes are at sounding pitch, and so is the signature."""
    clef: Clef | None = None
    fifths: int | None = None
    centre: Centre | None = None
    meter: Meter | None = None
    for bar, bar_setting in zip(report.movement.bars, in_force, strict=True):
        changes = [(change.tick, change.after) for change in bar_setting.changes if change.staff == staff]
        for tick, setting in ((bar.start, bar_setting.staves[staff]), *changes):
            if setting.clef != clef:
                yield tick, Rank.CLEF, _clef_text(setting, tick, part, report)
            new_fifths = setting.signature + setting.shift.fifths if setting.key else bar.key.fifths if bar.key else 0
            # No signature is written where the source has none.
            stated = new_fifths if new_fifths or bar.key else None
            if stated != fifths:
                yield tick, Rank.SIGNATURE, _signature_text(new_fifths)
            if bar.centre and tick == bar.start and (bar.centre, stated) != (centre, fifths):
                yield tick, Rank.CENTRE, _centre_text(bar.centre)
            if setting.meter != meter:
                yield from _meter_settings(setting.meter, tick)
            clef, fifths, centre, meter = setting.clef, stated, bar.centre, setting.meter


def _meter_settings(meter: Meter | None, tick: int) -> Iterator[Setting]:
    beats = meter and "+".join(map(str, meter.groups or (meter.beats,)))
    yield tick, Rank.METER, f"*M{beats}/{meter.unit}" if meter else "*MX"
    if meter and meter.symbol:
        yield tick, Rank.METER_SYMBOL, f"*met({_SYMBOLS[meter.symbol]})"


def _signature_text(fifths: int) -> str:
    """Past seven signs, the last seven stand for all."""
    spellings = range(6, 6 + fifths) if fifths > 0 else range(-2, -2 + fifths, -1)
    return f"*k[{''.join(step_of(each).lower() + accidental_text(each) for each in spellings[-7:])}]"


def _centre_text(centre: Centre) -> str:
    step = step_of(centre.tonic)
    name = step.lower() if centre.mode in _MINOR_MODES else step
    return f"*{name}{accidental_text(centre.tonic)}:{_MODES.get(centre.mode or Mode.MAJOR, '')}"
