"""Builds the model's dataclasses from parsed JSON, going by their annotations."""

import dataclasses
import math
import re
import typing
from collections.abc import Callable
from enum import Enum
from fractions import Fraction
from functools import cache, partial
from types import NoneType, UnionType
from typing import Any

from cnconvert import model
from cnconvert.notations.ir_json import DIRECTION_TYPES, TYPE_KEY, fields_of

Decoder = Callable[[Any], Any]
_SIMPLE = {int: "a whole number", bool: "true or false", str: "a string", list: "a list", dict: "an object"}

# What is musically possible, with room to spare. Times and counts are held by the IR's rules and the limits instead.
_RANGES = {
    name: bounds
    for names, bounds in {
        "spelling tonic root bass fifths spelled_as": (-99, 99),
        "alter octaves": (-9, 9),
        "neighbour second_neighbour semitones bend": (-999, 999),
        "velocity program kit volume pan": (0, 127),
        "channel": (0, 15),
        "tremolo line": (0, 9),
        "string fret frets first_fret height partial capo tuning": (0, 999),
        "position lines size": (0, 99),
        "bank": (0, 16_383),
        "passes": (1, 9_999),
        "time delay": (-9_999, 9_999),
        "verse": (-9_999, 9_999),
        "share": (0, 1),
        "actual normal": (1, 9_999),
        "fermata_stretch": (0.01, 100),
        "root_cents upper_cents": (-1_200, 1_200),
    }.items()
    for name in names.split()
}
_OWN_RANGES = {
    (model.GraceStyle, "value"): (1, 1_024),
    (model.Swing, "unit"): (1, 1_024),
    (model.Degree, "number"): (0, 9_999),
    (model.Figure, "number"): (0, 99),
    (model.PlayedTime, "length"): (0, 9_999),
    (model.Control, "number"): (0, 127),
    (model.Event, "fermata_extra"): (0, math.inf),
    (model.TempoRamp, "length"): (0, math.inf),
}


class Misfit(Exception):
    """A value is not what its place calls for."""

    def __init__(self, problem: str) -> None:
        super().__init__(problem)
        self.problem, self.path = problem, ""

    def __str__(self) -> str:
        return f"{self.path.lstrip('.') or 'the score'}: {self.problem}"


@cache
def decoder_for(annotation: Any) -> Decoder:
    origin, arguments = typing.get_origin(annotation), typing.get_args(annotation)
    if origin in (UnionType, typing.Union):
        present = decoder_for(next(argument for argument in arguments if argument is not NoneType))
        return lambda value: None if value is None else present(value)
    if origin is list or (origin is tuple and arguments[-1] is ...):
        return lambda value: origin(_items(value, decoder_for(arguments[0])))
    if origin is tuple:
        return lambda value: _pair(value, arguments)
    if annotation in _SIMPLE:
        return lambda value: _expect(value, annotation)
    if issubclass(annotation, Enum):
        return lambda value: _member(value, annotation)
    special: dict[Any, Decoder] = {float: _number, Fraction: _fraction, model.Direction: _direction}
    return special.get(annotation) or (lambda value: _instance(value, annotation))


def _expect(value: Any, kind: type) -> Any:
    if type(value) is not kind:
        raise Misfit(f"expected {_SIMPLE[kind]}")
    return value


def _number(value: Any) -> float:
    if type(value) not in (int, float) or abs(value) > 1e12 or not math.isfinite(value):
        raise Misfit("expected a number")
    return float(value)


def _fraction(value: Any) -> Fraction:
    if not re.fullmatch(r"\d{1,18}(/[1-9]\d{0,17})?", _expect(value, str)):
        raise Misfit('expected a fraction like "3/2"')
    return Fraction(value)


def _member(value: Any, kind: type[Enum]) -> Enum:
    try:
        return kind(value)
    except ValueError:
        raise Misfit(f"expected one of {', '.join(member.value for member in kind)}") from None


def _items(value: Any, decode: Decoder) -> list[Any]:
    items: list[Any] = []
    _expect(value, list)
    try:
        for item in value:
            items.append(decode(item))
    except Misfit as misfit:
        misfit.path = f"[{len(items)}]{misfit.path}"
        raise
    return items


def _pair(value: Any, kinds: tuple[Any, ...]) -> tuple[Any, ...]:
    if len(_expect(value, list)) != len(kinds):
        raise Misfit(f"expected a list of {len(kinds)}")
    return tuple(decoder_for(kind)(item) for kind, item in zip(kinds, value, strict=True))


def _direction(value: Any) -> Any:
    name = _expect(value, dict).pop(TYPE_KEY, None)
    if not isinstance(name, str) or name not in DIRECTION_TYPES:
        raise Misfit(f'expected a "{TYPE_KEY}" from {", ".join(DIRECTION_TYPES)}')
    return _instance(value, DIRECTION_TYPES[name])


@cache
def _layout(kind: type) -> tuple[dict[str, Decoder], frozenset[str]]:
    fields = fields_of(kind)
    required = frozenset(field.name for field in fields if field.default is dataclasses.MISSING)
    decoders = {field.name: decoder_for(field.annotation) for field in fields}
    for name, decode in decoders.items():
        if bounds := _OWN_RANGES.get((kind, name)) or _RANGES.get(name):
            decoders[name] = partial(_bounded, decode, *bounds)
    return decoders, required


def _bounded(decode: Decoder, least: float, most: float, value: Any) -> Any:
    decoded = decode(value)
    numbers = decoded if isinstance(decoded, tuple) else (decoded,)
    if not all(number is None or least <= number <= most for number in numbers):
        raise Misfit(f"expected a number from {least} to {most}")
    return decoded


def _instance(value: Any, kind: type) -> Any:
    decoders, required = _layout(kind)
    if missing := required - _expect(value, dict).keys():
        raise Misfit(f'"{min(missing)}" is missing')
    arguments = {}
    for name, item in value.items():
        if name not in decoders:
            raise Misfit(f'there is no field "{name[:40]}"')
        try:
            arguments[name] = decoders[name](item)
        except Misfit as misfit:
            misfit.path = f".{name}{misfit.path}"
            raise
    return kind(**arguments)
