"""Key signatures."""

from cnconvert.model import Key, Mode
from cnconvert.readers.builder.keys import printable_fifths
from cnconvert.readers.musescore.reading import Reading, Staff
from cnconvert.readers.musescore.values import Element, is_on, whole, word

_MODES = {mode.value: mode for mode in Mode} | {"ionian": Mode.MAJOR, "aeolian": Mode.MINOR}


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
    if staff.group == "pitched":
        staff.builder.add_key(tick, Key(printable_fifths(fifths), _MODES.get(word(element, "mode"))), staff.place)
