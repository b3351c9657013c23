"""The interpretations of one staff: its names, clefs, keys, meters, transpositions, pedals and octave lines."""

from collections.abc import Iterator, Sequence
from enum import IntEnum

from cnconvert.model import (
    Bar,
    Centre,
    ClefChange,
    ClefSign,
    Direction,
    Key,
    Meter,
    Mode,
    OctaveLine,
    Part,
    Pedal,
    PedalKind,
    StaffKey,
    StaffLines,
    StaffMeter,
    Transposition,
)
from cnconvert.model.pitch import step_of
from cnconvert.notations.kern import INSTRUMENTS, METER_SYMBOLS, MODES, OCTAVE_LINES, escaped
from cnconvert.writers.kern.report import Reporter
from cnconvert.writers.kern.tokens import accidental_text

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


def settings_of(part: Part, staff: int, directions: Sequence[Direction], report: Reporter) -> Iterator[Setting]:
    yield from _bar_settings(report.movement.bars, staff, directions)
    for each in directions:
        if isinstance(each, Transposition) and (each.staff == staff or not each.staff_only):
            steps = (7 * each.semitones - each.fifths) // 12
            if each.onset or each.semitones or steps:
                yield each.onset, Rank.TRANSPOSITION, f"*ITrd{-steps}c{-each.semitones}"
        elif each.staff != staff:
            continue
        elif isinstance(each, ClefChange):
            yield each.onset, Rank.CLEF, _clef_text(each, part, report)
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


def _clef_text(change: ClefChange, part: Part, report: Reporter) -> str:
    clef = change.clef
    if clef.sign is ClefSign.PERCUSSION:
        name = "X"
    elif clef.sign is ClefSign.TAB or not 1 <= clef.line <= 5 or abs(clef.octaves) > 2:
        message = "tablature and other unusual clefs become the tenor's treble clef in **kern"
        report.warn("lost-clef", message, change.onset, part)
        name = "Gv2"
    else:
        name = f"{clef.sign.value}{'^' * clef.octaves}{'v' * -clef.octaves}{clef.line}"
    return f"*clef{name}{'yy' * change.hidden}"


def _bar_settings(bars: Sequence[Bar], staff: int, directions: Sequence[Direction]) -> Iterator[Setting]:
    waiting = [each for each in reversed(directions) if isinstance(each, StaffKey | StaffMeter | Transposition)]
    own_key: Key | None = None
    own_meter: Meter | None = None
    shift = 0
    fifths_before: int | None = None
    centre_before: Centre | None = None
    meter_before: Meter | None = None
    for bar in bars:
        while waiting and waiting[-1].onset <= bar.start:
            change = waiting.pop()
            if isinstance(change, Transposition):
                shift = change.fifths if change.staff == staff or not change.staff_only else shift
            elif change.staff == staff and isinstance(change, StaffKey):
                own_key = change.key
            elif change.staff == staff and isinstance(change, StaffMeter):
                own_meter = change.meter
        fifths = own_key.fifths + shift if own_key else bar.key.fifths if bar.key else None
        if fifths != fifths_before:
            yield bar.start, Rank.SIGNATURE, _signature_text(fifths or 0)
        if bar.centre and (bar.centre, fifths) != (centre_before, fifths_before):
            yield bar.start, Rank.CENTRE, _centre_text(bar.centre)
        meter = own_meter or bar.meter
        if meter != meter_before:
            beats = meter and "+".join(map(str, meter.groups or (meter.beats,)))
            yield bar.start, Rank.METER, f"*M{beats}/{meter.unit}" if meter else "*MX"
            if meter and meter.symbol:
                yield bar.start, Rank.METER_SYMBOL, f"*met({_SYMBOLS[meter.symbol]})"
        fifths_before, centre_before, meter_before = fifths, bar.centre, meter


def _signature_text(fifths: int) -> str:
    """Past seven signs, the last seven stand for all."""
    spellings = range(6, 6 + fifths) if fifths > 0 else range(-2, -2 + fifths, -1)
    return f"*k[{''.join(step_of(each).lower() + accidental_text(each) for each in spellings[-7:])}]"


def _centre_text(centre: Centre) -> str:
    step = step_of(centre.tonic)
    name = step.lower() if centre.mode in _MINOR_MODES else step
    return f"*{name}{accidental_text(centre.tonic)}:{_MODES.get(centre.mode or Mode.MAJOR, '')}"
