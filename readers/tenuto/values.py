"""Values as the type that their key or attribute wants."""

import re
from collections.abc import Mapping
from fractions import Fraction
from typing import TypeVar

from cnconvert.model import Key, Meter, MeterSymbol, Mode
from cnconvert.model.pitch import spelling_of
from cnconvert.readers.tenuto.reporter import Reporter
from cnconvert.readers.tenuto.syntax import Entries, Value
from cnconvert.readers.typed_bars import quoted

Choice = TypeVar("Choice")

_METER = re.compile(r"([0-9]{1,20}(?:\+[0-9]{1,20})*)/([0-9]{1,20})")
_METER_SIGNS = {
    **dict.fromkeys(("c", "common"), Meter(4, 4, symbol=MeterSymbol.COMMON)),
    **dict.fromkeys(("c|", "cut"), Meter(2, 2, symbol=MeterSymbol.CUT)),
}
_KEY = re.compile(r"([A-Ga-g])(#{1,3}|b{1,3}|x|)[ _-]?([A-Za-z]*)")
_MODES = {
    **{name: mode for mode in Mode for name in (mode.value, mode.value[:3])},
    **{"": Mode.MAJOR, "ionian": Mode.MAJOR, "m": Mode.MINOR, "aeolian": Mode.MINOR},
}
_LENGTH = re.compile(r":?([1-9][0-9]{0,19})(?:/([1-9][0-9]{0,19})|(\.{0,8}))")


class Values:
    """A value of the wrong type is E4002. One out of range is W4003, and is clamped."""

    def __init__(self, reporter: Reporter) -> None:
        self._reporter = reporter

    def number(self, value: Value, low: float, high: float) -> float:
        number = value.data
        if not isinstance(number, int | float):
            self._reporter.fail("E4002", f"expected a number, found {quoted(value.token.text)}", value.token)
        clamped = min(max(number, low), high)
        if clamped != number:
            message = f"{number:g} is not between {low:g} and {high:g}; {clamped:g} is used"
            self._reporter.warn("W4003", message, value.token)
        return clamped

    def integer(self, value: Value, low: int, high: int) -> int:
        return round(self.number(value, low, high))

    def text(self, value: Value) -> str:
        if isinstance(value.data, list | dict | Fraction):
            self._reporter.fail("E4002", f"expected text, found {quoted(value.token.text)}", value.token)
        return str(value.data)

    def flag(self, value: Value) -> bool:
        return self.choice(value, {"true": True, "false": False})

    def choice(self, value: Value, choices: Mapping[str, Choice]) -> Choice:
        name = self.text(value)
        if name.lower() not in choices:
            self._reporter.fail("E4002", f"{quoted(name)} is not one of {', '.join(choices)}", value.token)
        return choices[name.lower()]

    def items(self, value: Value) -> list[Value]:
        """One value is a list of one."""
        return value.data if isinstance(value.data, list) else [value]

    def pair(self, value: Value) -> tuple[Value, Value]:
        if not isinstance(value.data, list) or len(value.data) != 2:
            self._reporter.fail("E4002", "expected two values in brackets", value.token)
        return value.data[0], value.data[1]

    def ramp(self, value: Value, low: float, high: float) -> tuple[float, float | None]:
        """A number, or `[start, end]`."""
        if not isinstance(value.data, list):
            return self.number(value, low, high), None
        start, end = self.pair(value)
        return self.number(start, low, high), self.number(end, low, high)

    def entries(self, value: Value) -> Entries:
        if not isinstance(value.data, dict):
            self._reporter.fail("E4002", f"expected a map in braces, found {quoted(value.token.text)}", value.token)
        return value.data

    def length(self, value: Value) -> Fraction:
        """In quarters, from `:8`, `8`, `":4."` or `3/8`."""
        if isinstance(value.data, Fraction):
            return value.data
        found = _LENGTH.fullmatch(self.text(value))
        if not found:
            self._reporter.fail("E4002", f"expected a duration, found {quoted(value.token.text)}", value.token)
        if found[2]:
            return Fraction(4 * int(found[1]), int(found[2]))
        return Fraction(4, int(found[1])) * (2 - Fraction(1, 1 << len(found[3])))

    def meter(self, value: Value) -> Meter:
        text = self.text(value).replace(" ", "").lower()
        if text in _METER_SIGNS:
            return _METER_SIGNS[text]
        found = _METER.fullmatch(text)
        groups = tuple(map(int, found[1].split("+"))) if found else ()
        if not found or 0 in groups or not int(found[2]):
            self._reporter.fail("E4002", f"{quoted(text)} is no time signature such as 3/4", value.token)
        meter = Meter(sum(groups), int(found[2]), groups if len(groups) > 1 else ())
        self._reporter.check("bar_length", int(meter.quarters), value.token)
        return meter

    def key(self, value: Value) -> Key:
        text = self.text(value).strip().replace("♯", "#").replace("♭", "b")
        found = _KEY.fullmatch(text)
        mode = found and (Mode.MAJOR if found[3] == "M" else _MODES.get(found[3].lower()))
        if not found or not mode:
            self._reporter.fail("E4002", f'{quoted(text)} is no key such as "Eb" or "F#m"', value.token)
        alter = 2 if found[2] == "x" else found[2].count("#") - found[2].count("b")
        # A bare "D" may name no more than the signature.
        return Key(spelling_of(found[1].upper(), alter) - mode.fifths, mode if found[3] else None)

    def passes(self, value: Value) -> tuple[int, ...]:
        """The numbers of an ending, from `"1."`, `"1,3."`, `"1-3"`, `2` or `[1, 2]`."""
        text = ",".join(self.text(item) for item in self.items(value))
        passes: set[int] = set()
        count = 0
        for part in filter(None, re.split(r"[,. ]+", text)):
            found = re.fullmatch(r"([1-9][0-9]{0,18})(?:[-–]([1-9][0-9]{0,18}))?", part)
            if not found:
                self._reporter.fail("E4002", f'{quoted(text)} is no ending such as "1." or "1,3."', value.token)
            count += int(found[2] or found[1])
            self._reporter.check("unfolded_bars", count, value.token)
            passes.update(range(int(found[1]), int(found[2] or found[1]) + 1))
        return tuple(sorted(passes))
