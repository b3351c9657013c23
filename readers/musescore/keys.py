"""Key signatures. The bar gets the concert key of most staves, and a staff that prints another keeps its own."""

from collections import Counter

from cnconvert.model import Key, Mode, StaffKey
from cnconvert.readers.musescore.reading import Reading, Staff
from cnconvert.readers.musescore.values import Element, is_on, whole, word

_MODES = {mode.value: mode for mode in Mode} | {"ionian": Mode.MAJOR, "aeolian": Mode.MINOR}
_MOST_SIGNS = 7


def read_key(reading: Reading, staff: Staff, element: Element, tick: int) -> None:
    if is_on(element, "isCourtesy") or tick >= reading.bars[reading.bar].end:
        return
    if element.find("KeySym") is not None or element.find("CustDef") is not None:
        reading.skip("key signatures outside the circle of fifths", element)
    shift = staff.setup_at(tick).fifths
    if word(element, "mode") == "none":  # the same for every instrument
        fifths = 0
    elif element.find("concertKey") is None:
        fifths = whole(element, "accidental") - (shift if reading.concert_pitch else 0)
    else:
        written = whole(element, "concertKey") - shift
        fifths = written if reading.concert_pitch else whole(element, "actualKey", written)
    staff.keys[tick] = Key(_printable(fifths), _MODES.get(word(element, "mode")))


def _printable(fifths: int) -> int:
    return fifths if abs(fifths) <= _MOST_SIGNS else (fifths + 6) % 12 - 6


def settle_keys(reading: Reading) -> None:
    staves = [
        staff for staff in reading.staves.values() if staff.group == "pitched" and staff.setups[0][1].drums is None
    ] or [staff for staff in reading.staves.values() if staff.keys]
    written = [Key(-staff.setups[0][1].fifths if reading.concert_pitch else 0) for staff in staves]
    own: list[Key | None] = [None] * len(staves)
    starts = {bar.start: bar for bar in reading.bars}
    changes = {tick for staff in staves for tick in (*staff.keys, *(start for start, _ in staff.setups))}
    concert, is_due = Key(0), True
    for tick in sorted(starts.keys() | changes):
        is_due = is_due or tick in changes
        if is_due and staves:
            written = [staff.keys.get(tick, key) for staff, key in zip(staves, written, strict=True)]
            shifts = [staff.setup_at(tick).fifths for staff in staves]
            concert = _commonest(written, shifts) if tick in starts else concert
            for index, (staff, key, shift) in enumerate(zip(staves, written, shifts, strict=True)):
                differing = None if key.fifths == concert.fifths - shift else key
                if differing != own[index]:
                    own[index] = differing
                    staff.say(StaffKey(tick, staff.place, differing))
        if tick in starts:
            starts[tick].key, is_due = concert, False


def _commonest(written: list[Key], shifts: list[int]) -> Key:
    """Staves that do not transpose count more, since horns and trumpets often go without a signature."""
    votes: Counter[int] = Counter()
    for key, shift in zip(written, shifts, strict=True):
        votes[_printable(key.fifths + shift)] += 1 if shift else 2
    return Key(votes.most_common(1)[0][0], next((key.mode for key in written if key.mode), None))
