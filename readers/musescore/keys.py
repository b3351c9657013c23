"""Key signatures. They wait until the instruments are known, since one may stand before the change that it is for."""

from bisect import bisect_right
from dataclasses import replace

from cnconvert.model import Key, Mode
from cnconvert.readers.builder.keys import printable_fifths
from cnconvert.readers.musescore.reading import Reading, Staff
from cnconvert.readers.musescore.values import Element, is_on, whole, word

MODES = {mode.value: mode for mode in Mode} | {"ionian": Mode.MAJOR, "aeolian": Mode.MINOR}


def read_key(reading: Reading, staff: Staff, element: Element, tick: int) -> None:
    if reading.is_courtesy(element, is_late=tick >= reading.bars[reading.bar].end):
        return
    if element.find("KeySym") is not None or element.find("CustDef") is not None:
        reading.skip("key signatures outside the circle of fifths", element)
    staff.keys[min(tick, reading.bars[reading.bar].end)] = element


def settle_keys(reading: Reading, staff: Staff) -> None:
    """A change of instrument keeps the concert key, and so may change the written one."""
    if staff.group != "pitched":
        return
    stated = sorted(staff.keys)
    for tick in sorted({*stated, *(start for start, _ in staff.setups)}):
        index = bisect_right(stated, tick) - 1
        since = stated[index] if index >= 0 else 0
        key = _written_key(reading, staff.keys.get(since), staff.setup_at(since).fifths)
        if key is None:
            key = Key(0)
        else:
            moved = staff.setup_at(tick).fifths - staff.setup_at(since).fifths
            key = replace(key, fifths=printable_fifths(key.fifths - moved))
        if tick in staff.keys or staff.setup_at(tick).drums is None:
            staff.builder.add_key(tick, key, staff.place)


def _written_key(reading: Reading, element: Element | None, shift: int) -> Key | None:
    """Returns None for the open signature, which is the same for every instrument."""
    if element is None:
        return Key(-shift if reading.concert_pitch else 0)
    has_concert_key = element.find("concertKey") is not None
    is_open = is_on(element, "custom") and not has_concert_key and element.find("accidental") is None
    if is_open or word(element, "mode") == "none":
        return None
    if not has_concert_key:
        fifths = whole(element, "accidental", whole(element, "subtype")) - (shift if reading.concert_pitch else 0)
    else:
        written = whole(element, "concertKey") - shift
        fifths = written if reading.concert_pitch else whole(element, "actualKey", written)
    return Key(fifths, MODES.get(word(element, "mode")))
