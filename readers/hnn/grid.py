"""The bars that all staves share, and the length of each staff's slots in them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from math import gcd, lcm

from cnconvert.diagnostics import Log, Place
from cnconvert.limits import Limits
from cnconvert.model import Bar, Tempo
from cnconvert.notations.hnn import STEPS, Signature
from cnconvert.readers.hnn.document import Document, Staff
from cnconvert.readers.hnn.measure import Measure, parse_measure
from cnconvert.readers.typed_bars import fitted_length, printable_meter, warn_misfit

_COMMON_TIME = Signature(4, 4, 4)


@dataclass(slots=True)
class Grid:
    resolution: int
    bars: list[Bar]
    measures: list[list[Measure]]  # by staff; each has the signature that is in force
    first_number: int = 1

    def slot(self, measure: Measure) -> int:
        """In ticks, for a measure that has an event with no letters."""
        beats, unit, slots = measure.signature or _COMMON_TIME
        return 4 * self.resolution * beats // (unit * slots)

    def place(self, staff: Staff, index: int, offset: int) -> Place:
        return replace(staff.locate(index, offset), bar=index + self.first_number, part=staff.name)


def build_grid(document: Document, limits: Limits, log: Log) -> Grid:
    count = max((len(staff.measures) for staff in document.staves), default=0)
    limits.check("expansion", count * len(document.staves), log)
    measures = [_parse_staff(staff, limits, log) for staff in document.staves]
    log.stop_on_errors()
    signatures = _inherit(measures, count, document.signature or _COMMON_TIME)
    grid = Grid(_resolution(measures, signatures, limits, log), [], measures)
    for index, signature in enumerate(signatures):
        _add_bar(grid, document, index, signature, limits, log)
    if grid.bars and document.tempo:
        grid.bars[0].tempos = (Tempo(0, document.tempo, beat=Fraction(1)),)
    return grid


def _parse_staff(staff: Staff, limits: Limits, log: Log) -> list[Measure]:
    def locate(offset: int) -> Place:
        return replace(staff.locate(len(measures), offset), part=staff.name)

    measures: list[Measure] = []
    for text in staff.measures:
        measures.append(parse_measure(text, locate, limits, log))
    return measures


def _inherit(staves: list[list[Measure]], count: int, default: Signature) -> list[Signature]:
    """Gives every measure its signature, and returns that of each bar. A change of meter reaches every staff."""
    shared = [default]
    own = [default] * len(staves)
    for index in range(count):
        present = [(number, staff) for number, staff in enumerate(staves) if index < len(staff)]
        stated = next(filter(None, (staff[index].signature for _, staff in present)), None)
        changes = stated is not None and stated[:2] != shared[-1][:2]
        shared.append(stated or shared[-1])
        for number, staff in present:
            if signature := staff[index].signature:
                own[number] = signature
                continue
            if changes and own[number][:2] != shared[-1][:2]:
                own[number] = shared[-1]._replace(slots=shared[-1].beats)
            staff[index] = Measure(own[number], staff[index].items)
    return shared[1:]


def _resolution(staves: list[list[Measure]], signatures: Sequence[Signature], limits: Limits, log: Log) -> int:
    divisions = set()
    for beats, unit, _ in set(signatures):
        limits.check("bar_length", 4 * beats // unit, log)
        divisions.add(unit // gcd(4 * beats, unit))
    for measures in staves:
        for signature, items in measures:
            if signature and not all(placed.item.steps for placed in items):
                beats, unit, slots = signature
                divisions.add(unit * slots // gcd(4 * beats, unit * slots))
    resolution = STEPS
    for division in divisions:
        resolution = lcm(resolution, division)
        limits.check("resolution", resolution, log)
    return resolution


def _add_bar(grid: Grid, document: Document, index: int, signature: Signature, limits: Limits, log: Log) -> None:
    step = grid.resolution // STEPS
    full = signature.meter.ticks(grid.resolution)
    fills = []
    for staff, measures in zip(document.staves, grid.measures, strict=True):
        if index < len(measures) and (items := measures[index].items):
            slot = grid.slot(measures[index])
            fills.append((staff, items[0].offset, sum(placed.item.steps * step or slot for placed in items)))
    length = fitted_length(full, (fill for _, _, fill in fills), index == 0)
    limits.check("bar_length", length // grid.resolution, log)
    if length < full:
        grid.first_number = 0
    for staff, offset, fill in fills:
        if fill != min(length, full):
            warn_misfit(fill, min(length, full), grid.resolution, grid.place(staff, index, offset), log)
    start = grid.bars[-1].end if grid.bars else 0
    meter = printable_meter(signature.meter, grid.bars)
    grid.bars.append(Bar(start, length, index + grid.first_number, meter, centre=document.centre))
