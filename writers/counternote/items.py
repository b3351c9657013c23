"""A direction or an instrument as the items of a tweak."""

from typing import assert_never

from cnconvert.model import (
    ChordSymbol,
    Clef,
    ClefChange,
    Control,
    ControlKind,
    Curve,
    Direction,
    DrawnLine,
    Dynamic,
    Figure,
    FiguredBass,
    Hairpin,
    InnerBarline,
    Instrument,
    InstrumentChange,
    Meter,
    MultiRest,
    OctaveLine,
    Pedal,
    PedalKind,
    PedalStyle,
    Shorthand,
    StaffKey,
    StaffLines,
    StaffMeter,
    StaffSwing,
    Swing,
    Symbol,
    Transposition,
    Words,
)
from cnconvert.model.any_direction import AnyDirection, AnyLine, AnySetting
from cnconvert.model.pitch import pitch_name
from cnconvert.notations.counternote import tweaks
from cnconvert.notations.counternote.text import quote
from cnconvert.notations.counternote.tweaks import DYNAMIC, SKIP, item_text, key_text, usual_fifths
from cnconvert.notations.fretboards import TUNINGS
from cnconvert.writers.counternote.note_tweaks import glyph_words

_CLEFS = {clef: name for name, clef in tweaks.CLEFS.items()}
_STROKES = {stroke: name for name, stroke in tweaks.STROKES.items()}
_PEDALS = {kind: name for name, kind in tweaks.PEDALS.items()}
_SHORTHANDS = {kind: name for name, kind in tweaks.SHORTHANDS.items()}
PEDAL_STYLES = {style: name for name, style in tweaks.PEDAL_STYLES.items()}
METER_SYMBOLS = {symbol: name for name, symbol in tweaks.METER_SYMBOLS.items()}
SUSTAIN = _PEDALS[PedalKind.SUSTAIN]
_TUNINGS: dict[tuple[int, ...], str] = {tuning: name for name, tuning in TUNINGS.items()}
_SWING_MARKS = {mark: name for name, mark in tweaks.SWING_MARKS.items()}
_SCOPES = {scope: name for name, scope in tweaks.SCOPES.items()}
_HasAScope = Dynamic | Hairpin
_MayBeForAll = Words | DrawnLine | Symbol
_MayBeSilent = Dynamic | Hairpin | Pedal | OctaveLine


def direction_item(direction: Direction, pedals: PedalStyle | None = None) -> str | None:
    """None for what is not written as a tweak. `pedals` is the style that goes without saying."""
    item = _item(direction, pedals)
    if item and isinstance(direction, _HasAScope) and direction.scope:
        item += f" {_SCOPES[direction.scope]}"
    if item and isinstance(direction, _MayBeForAll) and direction.system:
        item += " system"
    if item and isinstance(direction, _MayBeSilent) and direction.silent:
        item += " silent"
    return item


def _item(direction: Direction, pedals: PedalStyle | None) -> str | None:
    if not isinstance(direction, AnyDirection):
        return None
    if isinstance(direction, AnyLine):
        return _line(direction, pedals)
    if isinstance(direction, AnySetting):
        return _setting(direction)
    match direction:
        case Dynamic(mark="", velocity=int(velocity)):
            return f"level {velocity}"
        case Dynamic(mark=mark, velocity=velocity):
            return item_text(
                mark if DYNAMIC.fullmatch(mark) else f"dynamic {quote(mark)}", velocity and f"vel={velocity}"
            )
        case Words(text=text, below=below):
            return "below " * below + quote(text) if text else None
        case Symbol(glyph=glyph, below=below):
            return item_text("sign", glyph_words(glyph), below and "below")
        case InnerBarline(style=style):
            return f"inner-barline {style.value}" if style else "inner-barline"
        case ChordSymbol():  # a comp has it
            return None
        case _:
            assert_never(direction)


def _line(line: AnyLine, pedals: PedalStyle | None) -> str | None:
    match line:
        case Hairpin(louder=louder, niente=niente):
            return item_text("<" if louder else ">", niente and "niente")
        case Pedal(kind=kind, style=style):
            return item_text(_PEDALS[kind], style is not pedals and PEDAL_STYLES[style])
        case OctaveLine(octaves=octaves):
            return tweaks.OCTAVE_LINES.get(octaves)
        case DrawnLine(stroke=stroke, start_hook=start, end_hook=end, below=below):
            return item_text(
                _STROKES[stroke], below and "below", start and f"start={start.value}", end and f"end={end.value}"
            )
        case Shorthand(kind=kind, size=size):
            return item_text(_SHORTHANDS[kind], size != 1 and size)
        case FiguredBass(figures=figures, bracketed=bracketed):
            return item_text("figures", *map(_figure, figures), bracketed and "bracketed")
        case Control():
            return _control(line)
        case MultiRest():
            return "multi-rest"
        case _:
            assert_never(line)


def _setting(setting: AnySetting) -> str | None:
    match setting:
        case ClefChange(clef=clef, hidden=hidden):
            name = _CLEFS.get(Clef(clef.sign, clef.line), f"{clef.sign.value}{min(9, max(1, clef.line))}")
            return item_text("clef", name, clef.octaves or None, hidden and "hidden")
        case StaffKey(key=key):
            return f"key {key_text(key.fifths) if key else 'auto'}"
        case StaffMeter(meter=None):
            return "staff-meter auto"
        case StaffMeter(meter=meter):
            assert meter
            return item_text("staff-meter", meter_text(meter), meter.symbol and METER_SYMBOLS[meter.symbol])
        case StaffLines(lines=lines):
            return f"lines {lines}"
        case Transposition(semitones=semitones, fifths=fifths, staff_only=staff_only):
            is_usual = fifths == usual_fifths(semitones) or (7 * fifths - semitones) % 12
            return item_text("transpose", semitones, None if is_usual else fifths, staff_only and "staff-only")
        case InstrumentChange(instrument=instrument):
            settings = (
                "=".join(filter(None, (name, "/".join(texts)))) for name, texts in instrument_settings(instrument)
            )
            return item_text("switch", instrument.name and quote(instrument.name), *settings)
        case StaffSwing(swing=swing):
            return f"staff-{swing_item(swing)}" if swing else "staff-swing auto"
        case _:
            assert_never(setting)


def swing_item(swing: Swing) -> str:
    is_usual = (swing.share, swing.unit) == (2 / 3, 8)
    share = None if is_usual else f"{min(99, max(1, 100 * swing.share)):.6g}"
    return item_text("swing", share, swing.unit != 8 and swing.unit, _SWING_MARKS.get(swing.mark))


def meter_text(meter: Meter) -> str:
    return f"{'+'.join(map(str, meter.groups or (meter.beats,)))}/{meter.unit}"


def instrument_settings(instrument: Instrument) -> list[tuple[str, list[str]]]:
    """All but its name, each with its values."""
    strings = [_TUNINGS[instrument.tuning]] if instrument.tuning in _TUNINGS else map(pitch_name, instrument.tuning)
    settings = [("tuning", list(strings))] if instrument.tuning else []
    for name, (least, _) in tweaks.INSTRUMENT_NUMBERS.items():
        number = getattr(instrument, name)
        if number != getattr(Instrument(), name):
            settings.append((name, [str(number + least)]))
    return settings + [("no-kit", [])] * instrument.unpitched_on_program


def _figure(figure: Figure) -> str:
    needs_a_place = figure.suffix or not (figure.prefix or figure.extend)
    number = str(figure.number) if figure.number is not None else SKIP if needs_a_place else ""
    text = figure.prefix + number + figure.suffix + "_" * figure.extend
    return quote(text) if "|" in text or text[0] == "+" else text


def _control(control: Control) -> str:
    first = control.kind is ControlKind.PROGRAM
    return item_text(
        "midi",
        control.kind.value,
        control.number if control.kind in tweaks.NUMBERED_CONTROLS else None,
        f"{control.value + first:g}",
        control.target is not None and f"to={control.target + first:g}",
        control.curve is not Curve.LINEAR and f"curve={control.curve.value}",
    )
