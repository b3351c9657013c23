"""<time>: the meter of the bar, and that of any staff which prints another."""

from math import lcm

from cnconvert.model import Bar, Meter, StaffMeter
from cnconvert.notations.musicxml import METER_SYMBOLS
from cnconvert.readers.musicxml.drafts import GridDraft, PartDraft
from cnconvert.readers.musicxml.values import Element, is_hidden, number, tidy

_SYMBOLS = {name: symbol for symbol, name in METER_SYMBOLS.items()}


def read_time(draft: PartDraft, element: Element) -> None:
    grid = draft.grid
    meter = None if element.find("senza-misura") is not None else _meter(draft, element)
    staff = element.get("number")
    draft.meters = {None: meter} if staff is None else draft.meters | {draft.staff(staff): meter}
    hidden = meter is not None and is_hidden(element)
    # It is hidden if every staff hides it.
    grid.bars[-1].meter_hidden = hidden and (grid.bars[-1].meter_hidden or not grid.time_read)
    grid.time_read = True
    if element.get("symbol", "normal") not in (*_SYMBOLS, "normal"):
        draft.skip("time signatures printed as one number or with a note")


def _meter(draft: PartDraft, element: Element) -> Meter | None:
    """Several fractions, as in 2/4 + 3/8, become one additive meter."""
    counts = [tidy(child.text).split("+") for child in element.iterchildren("beats")]
    units = [number(child.text) for child in element.iterchildren("beat-type")]
    terms = [(number(count), unit) for added, unit in zip(counts, units, strict=False) for count in added]
    known = [(count, unit) for count, unit in terms if count is not None and unit is not None]
    if len(known) < len(terms):
        draft.skip("time signatures that are not numbers")
    if not known or len(known) < len(terms):
        return None
    grid = draft.grid
    if any(count <= 0 or unit <= 0 for count, unit in known):
        grid.reporter.fail("musicxml-meter", "both numbers of a time signature must be more than 0", draft.place)
    unit = lcm(*{(count.denominator * unit).numerator for count, unit in known})
    groups = tuple(int(count * unit / own) for count, own in known)
    grid.reporter.check("bar_length", 4 * sum(groups) // unit, draft.place)
    if 4 * grid.timebase.resolution * sum(groups) % unit:
        draft.skip("time signatures that are not numbers")
        return None
    return Meter(sum(groups), unit, groups if len(groups) > 1 else (), _SYMBOLS.get(element.get("symbol", "")))


def settle_meter(grid: GridDraft, drafts: list[PartDraft], length: int) -> None:
    """For the bar just read, whose longest part has `length`."""
    bar = grid.bars[-1]
    if not grid.time_read:
        bar.meter = grid.meter
        return
    grid.time_read = False
    staves = [(draft, staff, _of_staff(draft, staff)) for draft in drafts for staff in range(draft.part.staves)]
    grid.meters = [meter for _, _, meter in staves if meter]
    fitting = (meter for meter in grid.meters if meter.ticks(grid.timebase.resolution) == length)
    bar.meter = grid.meter = next(fitting, grid.meters[0] if grid.meters else None)
    for draft, staff, meter in staves:
        _set_own_meter(draft, staff, meter, bar)


def _of_staff(draft: PartDraft, staff: int) -> Meter | None:
    return draft.meters.get(staff, draft.meters.get(None))


def _set_own_meter(draft: PartDraft, staff: int, meter: Meter | None, bar: Bar) -> None:
    is_shared = meter is None or bar.meter is None or (meter.beats, meter.unit) == (bar.meter.beats, bar.meter.unit)
    own = None if is_shared else meter
    if own != draft.own_meters.get(staff):
        draft.own_meters[staff] = own
        draft.part.directions.append(StaffMeter(bar.start, staff, own))
