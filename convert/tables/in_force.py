"""The key, meter, chord symbol and program that hold at a time, as a table names them."""

from bisect import bisect_right
from typing import Generic, TypeVar

from cnconvert.harmony.chord_symbols import printed_name
from cnconvert.model import Centre, ChordSymbol, Control, ControlKind, Meter, Movement, Part
from cnconvert.model.pitch import spelling_name
from cnconvert.performance.instruments import Instruments

Value = TypeVar("Value")


class Changes(Generic[Value]):
    """A value that holds from each tick to the next."""

    def __init__(self, first: Value, by_tick: dict[int, Value]) -> None:
        self._ticks = sorted(by_tick)
        self._values = [first, *(by_tick[tick] for tick in self._ticks)]

    def at(self, tick: int) -> Value:
        return self._values[bisect_right(self._ticks, tick)]


def key_name(centre: Centre | None) -> str:
    if centre is None:
        return ""
    return f"{spelling_name(centre.tonic)} {centre.mode.value}" if centre.mode else spelling_name(centre.tonic)


def meter_name(meter: Meter | None) -> str:
    return f"{meter.beats}/{meter.unit}" if meter else ""


def chords_of(part: Part, movement: Movement) -> Changes[str]:
    """The part's own chord symbols, or else those of the other parts."""
    symbols = _symbols(part) or [symbol for other in reversed(movement.parts) for symbol in _symbols(other)]
    return Changes("", {symbol.onset: printed_name(symbol) for symbol in symbols})


def _symbols(part: Part) -> list[ChordSymbol]:
    return [symbol for symbol in part.directions if isinstance(symbol, ChordSymbol) and not symbol.alternate]


def programs_of(part: Part) -> Changes[int]:
    """As MIDI output has them. A recording that names no program plays the first, whatever its track is called."""
    instruments = Instruments(part)
    programs = (
        {0: part.instrument.program or 0}
        if part.take
        else {onset: instruments.program_at(onset) for onset in instruments.onsets}
    )
    for control in part.directions:
        if isinstance(control, Control) and control.kind is ControlKind.PROGRAM:
            programs[control.onset] = int(control.value)
    return Changes(0, programs)
