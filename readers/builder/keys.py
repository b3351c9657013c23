"""The bars' concert keys, from the signatures that each staff prints."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from cnconvert.model import Bar, ClefChange, ClefSign, Key, Part, StaffKey, Transposition
from cnconvert.model.walk import bar_index
from cnconvert.readers.builder.part import PartBuilder

_MOST_ACCIDENTALS = 7


def printable_fifths(fifths: int) -> int:
    """The signature, or its enharmonic twin if it has over seven sharps or flats."""
    return fifths if abs(fifths) <= _MOST_ACCIDENTALS else (fifths + 6) % 12 - 6


class _Signatures:
    """What one part prints, as time goes on."""

    def __init__(self, builder: PartBuilder) -> None:
        self.part = builder.part
        clefs = {direction.clef.sign for direction in self.part.directions if type(direction) is ClefChange}
        self.votes = clefs != {ClefSign.PERCUSSION}
        self.are_sounding = builder.keys_are_sounding
        self.keys: dict[int | None, Key] = {}  # by staff; None for all
        self.shifts: dict[int | None, int] = {}  # the fifths of its transposition, likewise
        self.staff_keys: dict[int, Key | None] = {}  # the StaffKey in force

    def apply(self, staff: int | None, change: Key | int) -> None:
        if isinstance(change, int):
            self.shifts = {None: change} if staff is None else self.shifts | {staff: change}
        elif staff is None:
            self.keys = {None: change}
        else:
            self.keys[staff] = change

    def written(self, staff: int) -> Key | None:
        key = self.keys.get(staff) or self.keys.get(None) or self.keys.get(0)
        return Key(key.fifths - self.shift(staff), key.mode) if key and self.are_sounding else key

    def shift(self, staff: int) -> int:
        return self.shifts.get(staff, self.shifts.get(None, 0))

    def differences(self, concert: Key | None, tick: int) -> Iterator[StaffKey]:
        for staff in range(self.part.staves):
            expected = (concert.fifths if concert else 0) - self.shift(staff)
            key = self.written(staff)
            staff_key = key if key and key.fifths != expected else None
            if staff_key != self.staff_keys.get(staff):
                self.staff_keys[staff] = staff_key
                yield StaffKey(tick, staff, staff_key)


def settle_keys(builders: list[PartBuilder], bars: list[Bar]) -> None:
    """Sets each bar's key, and a StaffKey wherever a staff prints another, as it does after a change inside a bar."""
    changes: defaultdict[int, list[tuple[_Signatures, int | None, Key | int]]] = defaultdict(list)
    keyed = [builder for builder in builders if builder.keys]
    parts = []
    for builder in [builder for builder in keyed if not _is_drums(builder.part)] or keyed:
        parts.append(signatures := _Signatures(builder))
        for tick, staff, written in builder.keys:
            changes[tick].append((signatures, staff, written))
        for direction in builder.part.directions:
            if type(direction) is Transposition:
                staff = direction.staff if direction.staff_only else None
                changes[direction.onset].append((signatures, staff, direction.fifths))
    if not changes:
        return
    starts = {bar.start for bar in bars}
    # A change inside a bar reaches Bar.key at the next bar line.
    ticks = changes.keys() | {bars[bar_index(bars, tick)].end for tick in changes if tick not in starts}
    concert_keys: dict[int, Key | None] = {}
    key = None
    for tick in sorted(tick for tick in ticks if tick < bars[-1].end):
        for signatures, staff, change in changes[tick]:
            signatures.apply(staff, change)
        if tick in starts:
            key = concert_keys[tick] = _concert_key([part for part in parts if part.votes] or parts)
        for signatures in parts:
            signatures.part.directions += signatures.differences(key, tick)
    key = centre = key_with_mode = None
    for bar in bars:
        if bar.start in concert_keys or bar.centre is not centre:
            key, centre = concert_keys.get(bar.start, key), bar.centre
            key_with_mode = key
            if centre and key and not key.mode and centre.key.fifths == key.fifths:
                key_with_mode = Key(key.fifths, centre.mode)
        bar.key = key_with_mode


def _is_drums(part: Part) -> bool:
    notes = (note for voice in part.voices for event in voice.events for note in event.notes)
    first = next(notes, None)
    return first is not None and first.unpitched and all(note.unpitched for note in notes)


def _concert_key(parts: list[_Signatures]) -> Key | None:
    """Returns the key of most parts. Transposing instruments count only when alone, since horns print no signature."""
    keyed = [(signatures.shift(0), key) for signatures in parts if (key := signatures.written(0))]
    sounding = [key for shift, key in keyed if not shift]
    sounding = sounding or [Key(printable_fifths(key.fifths + shift), key.mode) for shift, key in keyed]
    if not sounding:
        return None
    commonest = Counter(key.fifths for key in sounding).most_common(1)[0][0]
    return max((key for key in sounding if key.fifths == commonest), key=lambda key: key.mode is not None)
