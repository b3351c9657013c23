"""What a tweak that is a direction says. Each function raises ValueError or LookupError for what it cannot read."""

import re
from collections.abc import Callable
from dataclasses import replace

from cnconvert.model import (
    Barline,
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
    Hook,
    InnerBarline,
    Instrument,
    InstrumentChange,
    Key,
    Line,
    MultiRest,
    OctaveLine,
    Pedal,
    PedalStyle,
    Shorthand,
    StaffKey,
    StaffLines,
    StaffMeter,
    StaffSwing,
    Symbol,
    Transposition,
    Words,
)
from cnconvert.notations.counternote import tweaks
from cnconvert.notations.counternote.tweaks import DYNAMIC, SKIP, Tweak, plain, read_key, usual_fifths
from cnconvert.readers.counternote import values

_OCTAVES = {name: octaves for octaves, name in tweaks.OCTAVE_LINES.items()}
LINES = frozenset({"<", ">", *_OCTAVES, *tweaks.PEDALS, *tweaks.STROKES, *tweaks.SHORTHANDS})  # closed by `/name`
_FIGURE = re.compile(r"([#bn+/\\|]{0,2})(\d{1,9}|-)?([#bn+/\\|]{0,2})(_?)")
_MOST_CENTS = 12_800
_FLAGS = frozenset({*tweaks.SCOPES, "silent"})


def line_of(tweak: Tweak, tick: int, staff: int, pedals: PedalStyle | None) -> Line:
    """One of `LINES`, which has yet to be given its end."""
    tweak, flags = _without_flags(tweak)
    line = _line(tweak, tick, staff, pedals)
    _set_flags(line, flags)
    return line


def direction_of(tweak: Tweak, tick: int, staff: int) -> Direction | None:
    """None for a tweak that is not known."""
    tweak, flags = _without_flags(tweak)
    direction = _direction(tweak, tick, staff)
    if direction:
        _set_flags(direction, flags)
    return direction


def _without_flags(tweak: Tweak) -> tuple[Tweak, list[str]]:
    """Takes out the words that say whom a direction is for, and that it is not played."""
    if _FLAGS.isdisjoint(tweak.arguments) or tweak.name == "transpose":
        return tweak, []
    named = tweak.name in ("sign", "dynamic")  # their first argument may be any word
    others = [argument for argument in tweak.arguments[named:] if argument not in _FLAGS]
    flags = [argument for argument in tweak.arguments[named:] if argument in _FLAGS]
    return replace(tweak, arguments=(*tweak.arguments[:named], *others)), flags


def _set_flags(direction: Direction, flags: list[str]) -> None:
    for flag in flags:
        if flag == "silent" and isinstance(direction, Dynamic | Hairpin | Pedal | OctaveLine):
            direction.silent = True
        elif isinstance(direction, Dynamic | Hairpin):
            direction.scope = tweaks.SCOPES[flag]
        elif flag == "system" and isinstance(direction, Words | DrawnLine | Symbol):
            direction.system = True
        else:
            raise ValueError(flag)


def _line(tweak: Tweak, tick: int, staff: int, pedals: PedalStyle | None) -> Line:
    name, words = tweak.name, tweak.words
    if name in tweaks.STROKES:
        hooks = {end: Hook(hook) for end, hook in tweak.settings("start", "end").items()}
        below = values.has_flag(tweak, "below")
        return DrawnLine(tick, staff, tick, tweaks.STROKES[name], hooks.get("start"), hooks.get("end"), below)
    if len(words) < len(tweak.arguments) or len(words) > (name not in _OCTAVES):
        raise ValueError(tweak.source)
    if name in tweaks.PEDALS:
        return Pedal(tick, staff, tick, tweaks.PEDALS[name], tweaks.PEDAL_STYLES[words[0]] if words else pedals)
    if name in tweaks.SHORTHANDS:
        return Shorthand(tick, staff, tick, tweaks.SHORTHANDS[name], values.whole(words[0], 1, 999) if words else 1)
    if name in _OCTAVES:
        return OctaveLine(tick, staff, tick, _OCTAVES[name])
    return Hairpin(tick, staff, tick, name == "<", values.has_flag(tweak, "niente"))


def _direction(tweak: Tweak, tick: int, staff: int) -> Direction | None:
    if tweak.name in _READERS:
        return _READERS[tweak.name](tweak, tick, staff)
    if DYNAMIC.fullmatch(tweak.name) and all(argument.startswith("vel=") for argument in tweak.arguments):
        return Dynamic(tick, staff, tweak.name, _velocity(tweak))
    if tweak.name in ("", "below") and tweak.text:
        return Words(tick, staff, tweak.text, below=tweak.name == "below")
    return None


def _velocity(tweak: Tweak) -> int | None:
    stated = [argument[4:] for argument in tweak.arguments if argument.startswith("vel=")]
    return values.whole(stated[0], 1, 127) if stated else None


def _dynamic(tweak: Tweak, tick: int, staff: int) -> Direction:
    return Dynamic(tick, staff, plain(tweak.arguments[0]), _velocity(tweak))


def _clef(tweak: Tweak, tick: int, staff: int) -> Direction:
    arguments = tuple(argument for argument in tweak.arguments if argument != "hidden")
    return ClefChange(tick, staff, values.clef(arguments), "hidden" in tweak.arguments)


def _key(tweak: Tweak, tick: int, staff: int) -> Direction:
    return StaffKey(tick, staff, None if tweak.arguments[0] == "auto" else Key(read_key(tweak.arguments[0])))


def _meter(tweak: Tweak, tick: int, staff: int) -> Direction:
    text, *symbol = tweak.arguments
    if text == "auto":
        return StaffMeter(tick, staff, None)
    return StaffMeter(
        tick, staff, replace(values.meter(text), symbol=tweaks.METER_SYMBOLS[symbol[0]] if symbol else None)
    )


def _swing(tweak: Tweak, tick: int, staff: int) -> Direction:
    return StaffSwing(tick, staff, None if tweak.arguments == ("auto",) else values.swing(tweak.arguments))


def _transposition(tweak: Tweak, tick: int, staff: int) -> Direction:
    numbers = [argument for argument in tweak.arguments if argument != "staff-only"]
    semitones = values.whole(numbers[0], -96, 96)
    fifths = values.whole(numbers[1], -30, 30) if len(numbers) > 1 else usual_fifths(semitones)
    if (7 * fifths - semitones) % 12:
        raise ValueError(tweak.source)
    return Transposition(tick, staff, semitones, fifths, "staff-only" in tweak.arguments)


def _switch(tweak: Tweak, tick: int, staff: int) -> Direction:
    instrument = Instrument(tweak.text)
    settings = tweak.settings(*tweaks.INSTRUMENT_NUMBERS, "tuning") | dict.fromkeys(tweak.words, "")
    if not all(values.set_instrument(instrument, name, text.split("/")) for name, text in settings.items()):
        raise ValueError(tweak.source)
    return InstrumentChange(tick, staff, instrument)


def _figures(tweak: Tweak, tick: int, staff: int) -> Direction:
    _check_length(tweak)
    figures = []
    for text in (plain(one) for one in tweak.arguments if one != "bracketed" and not one.startswith("for=")):
        found = _FIGURE.fullmatch(text)
        if found is None:
            raise ValueError(text)
        figures.append(Figure(None if found[2] in (None, SKIP) else int(found[2]), found[1], found[3], bool(found[4])))
    return FiguredBass(tick, staff, tick, tuple(figures), "bracketed" in tweak.arguments)


def _control(tweak: Tweak, tick: int, staff: int) -> Direction:
    _check_length(tweak)
    settings, (name, *numbers) = tweak.settings("to", "for", "curve"), tweak.words
    kind = ControlKind(name)
    number = values.whole(numbers.pop(0), 0, 127) if kind in tweaks.NUMBERED_CONTROLS else 0
    first = kind is ControlKind.PROGRAM
    least, most = (-_MOST_CENTS, _MOST_CENTS) if kind is ControlKind.BEND else (first, 127 + first)
    value = values.decimal(numbers[0], least, most) - first
    target = values.decimal(settings["to"], least, most) - first if "to" in settings else None
    return Control(tick, staff, tick, kind, number, value, target, Curve(settings.get("curve", "linear")))


def _check_length(tweak: Tweak) -> None:
    if values.stated_length(tweak) is None and any(argument.startswith("for=") for argument in tweak.arguments):
        raise ValueError(tweak.source)


_READERS: dict[str, Callable[[Tweak, int, int], Direction]] = {
    "dynamic": _dynamic,
    "level": lambda tweak, tick, staff: Dynamic(tick, staff, "", values.whole(tweak.arguments[0], 1, 127)),
    "clef": _clef,
    "key": _key,
    "staff-meter": _meter,
    "staff-swing": _swing,
    "multi-rest": lambda tweak, tick, staff: MultiRest(tick, staff, tick),
    "lines": lambda tweak, tick, staff: StaffLines(tick, staff, values.whole(tweak.arguments[0], 0, 99)),
    "transpose": _transposition,
    "switch": _switch,
    "sign": lambda tweak, tick, staff: Symbol(tick, staff, values.glyph(tweak), "below" in tweak.words),
    "inner-barline": lambda tweak, tick, staff: InnerBarline(tick, staff, *map(Barline, tweak.arguments[:1])),
    "figures": _figures,
    "midi": _control,
}
NAMES = frozenset({*LINES, *_READERS})
