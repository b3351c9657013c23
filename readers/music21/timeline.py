"""A music21 stream flattened once: each staff's objects with their times in ticks."""

from dataclasses import dataclass, field
from fractions import Fraction
from math import lcm
from typing import Any, NamedTuple

from cnconvert.diagnostics import Log
from cnconvert.limits import Limits

_Entry = tuple[Fraction, Fraction, int, Any]  # an Item in quarters

_FINEST = 65_535  # music21's own bound on a denominator


class Item(NamedTuple):
    onset: int
    length: int
    voice: int  # the place of its Voice in its Measure
    thing: Any


@dataclass(slots=True)
class Staff:
    stream: Any
    items: list[Item] = field(default_factory=list)  # by onset within each measure and voice
    measures: list[Item] = field(default_factory=list)


def flatten(streams: list[Any], limits: Limits, log: Log) -> tuple[int, list[Staff]]:
    """The resolution, and a Staff for each stream."""
    found: list[list[_Entry]] = []
    denominators = set()
    for stream in streams:
        entries: list[_Entry] = []
        found.append(entries)
        _gather(stream, Fraction(0), 0, entries)
        for onset, length, _, thing in entries:
            denominators |= {onset.denominator, length.denominator}
            if "TimeSignature" in thing.classSet:
                denominators.add(Fraction(4 * thing.numerator, thing.denominator).denominator)
    resolution = 1
    for denominator in denominators:
        resolution = lcm(resolution, denominator)
        limits.check("resolution", resolution, log)
    staves = [Staff(stream) for stream in streams]
    for staff, entries in zip(staves, found, strict=True):
        for onset, length, voice, thing in entries:
            item = Item(_ticks(onset, resolution), _ticks(length, resolution), voice, thing)
            (staff.measures if thing.isStream else staff.items).append(item)
    return resolution, staves


def _ticks(quarters: Fraction, resolution: int) -> int:
    return max(0, quarters.numerator * (resolution // quarters.denominator))


def _exact(quarters: float | Fraction) -> Fraction:
    value = Fraction(quarters)
    return value if value.denominator <= _FINEST else value.limit_denominator(_FINEST)


def _gather(stream: Any, start: Fraction, voice: int, entries: list[_Entry]) -> None:
    voices = 0
    for thing in stream.elements:
        onset = start + _exact(stream.elementOffset(thing))
        if not thing.isStream:
            length = thing.duration.quarterLength if "GeneralNote" in thing.classSet else 0
            entries.append((onset, _exact(length), voice, thing))
        elif "Voice" in thing.classSet:
            _gather(thing, onset, voice + voices, entries)
            voices += 1
        else:
            if thing.isMeasure:
                entries.append((onset, _exact(thing.duration.quarterLength), voice, thing))
            _gather(thing, onset, voice, entries)
