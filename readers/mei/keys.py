"""From each staff's written signatures to the keys of the bars."""

from collections import Counter
from dataclasses import replace

from cnconvert.model import Key, StaffKey
from cnconvert.readers.mei.reading import Reading, Staff

_MOST_SIGNS = 7


def settle_keys(reading: Reading) -> None:
    """The bar gets the sounding key of most staves, and a staff that prints another keeps its own."""
    changes: dict[int, list[tuple[Staff, Key, int]]] = {}
    for staff in reading.staves.values():
        staff.signatures.sort(key=lambda pair: pair[0])
        for tick, signature in staff.signatures:
            changes.setdefault(tick, []).append((staff, signature.key, staff.fifths_at(tick)))
        for tick, fifths in staff.shifts:
            changes.setdefault(tick, []).append((staff, staff.signature_at(tick).key, fifths))
    starts = {bar.start: bar for bar in reading.bars}
    written: dict[Staff, tuple[Key, int]] = {}
    concert, is_due = None, False
    for tick in sorted(starts.keys() | changes.keys()):
        written |= {staff: (key, fifths) for staff, key, fifths in changes.get(tick, ())}
        is_due = is_due or tick in changes
        if is_due:
            if tick in starts or concert is None:
                concert = _commonest(list(written.values()))
            for staff, (key, fifths) in written.items():
                own = None if key.fifths + fifths == concert.fifths else key
                if own != staff.printed_key:
                    staff.printed_key = own
                    staff.say(StaffKey(tick, staff.place, own))
        if tick in starts:
            starts[tick].key, is_due = concert, False


def _commonest(written: list[tuple[Key, int]]) -> Key:
    """Staves that do not transpose come first, since horns and trumpets often go without a signature."""
    voters = [pair for pair in written if not pair[1]] or written
    fifths = Counter(key.fifths + shift for key, shift in voters).most_common(1)[0][0]
    moded = next((key for key, _ in voters if key.mode), Key(0))
    return replace(moded, fifths=fifths if abs(fifths) <= _MOST_SIGNS else (fifths + 6) % 12 - 6)
