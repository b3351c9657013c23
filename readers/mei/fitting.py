"""Layers whose durations are missing or do not add up. The bar's meter decides between the possible readings."""

from cnconvert.readers.mei.reading import Reading, Staff
from cnconvert.readers.mei.rhythm import Item, Layers, pulses_length, usual_numbase


def fit(reading: Reading, staff: Staff, items: list[Item]) -> None:
    timed = [item for item in items if item.length]
    full = staff.meter.ticks(reading.quarter) if staff.meter else None
    if full is None or not timed or sum(item.length for item in timed) == full:
        return
    pulses = [pulses_length(reading, staff, item.element) or item.length for item in timed]
    for lengths, source in ((pulses, "their pulses"), (_as_tuplets(timed), "the tuplets that @tuplet marks")):
        if sum(lengths) == full:
            message = f"written values do not fill their bar; {source} do, and are read"
            reading.document.note("mei-duration", message, timed[0].element)
            for item, length in zip(timed, lengths, strict=True):
                item.length = length
            return


def guess_lengths(reading: Reading, staves: dict[Staff, Layers], may_be_short: bool) -> None:
    """A layer with missing durations is made as long as its meter, or as the layers that have all theirs."""
    layers = [(staff, items) for staff, own in staves.items() for items in own.values()]
    vague = [(staff, items) for staff, items in layers if any(item.is_vague for item in items)]
    if not vague:
        return
    known = (items for _, items in layers if not any(item.is_vague for item in items))
    longest = max((sum(item.length for item in items) for items in known), default=0)
    for staff, items in vague:
        full = staff.meter.ticks(reading.quarter) if staff.meter and not (may_be_short and longest) else 0
        _guess_layer(reading, [item for item in items if item.length], max(full, longest) or None)


def _guess_layer(reading: Reading, timed: list[Item], full: int | None) -> None:
    vague = [item for item in timed if item.is_vague]
    quarters = [item.length for item in vague]
    carried, last = [], reading.quarter
    for item in timed:
        if item.is_vague:
            carried.append(last)
        else:
            last = item.length
    chosen = quarters
    if full is not None:
        left = max(0, full - sum(item.length for item in timed if not item.is_vague))
        if left in (sum(quarters), sum(carried)):
            chosen = quarters if left == sum(quarters) else carried
        elif all(item.element.tag == "space" for item in vague) or (left and len(vague) == 1):
            chosen = [left // len(vague)] * len(vague)
            chosen[0] += left - sum(chosen)
    for item, length in zip(vague, chosen, strict=True):
        item.length, item.is_vague = length, False
        report = reading.document.note if item.element.tag == "space" else reading.document.warn
        report("mei-duration", f"a <{item.element.tag}> has no duration, so it is guessed from its bar", item.element)


def _as_tuplets(timed: list[Item]) -> list[int]:
    """The lengths if each run from tuplet="i1" to "t1" that no element scales is the usual tuplet of its count."""
    lengths = [item.length for item in timed]
    first = None
    for index, item in enumerate(timed):
        marks = "".join(filter(None, (own.get("tuplet") for own in item.element.iter())))
        if "i" in marks and not item.is_scaled and first is None:
            first = index
        if "t" in marks and first is not None:
            run = lengths[first : index + 1]
            count = sum(run) // max(1, min(run))
            num = 3 if count % 3 == 0 else count
            lengths[first : index + 1] = [length * usual_numbase(num) // max(1, num) for length in run]
            first = None
    return lengths
