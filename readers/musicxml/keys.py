"""The bars' concert keys, from the signatures that each staff prints."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from cnconvert.model import Bar, Key, StaffKey, Transposition
from cnconvert.model.walk import bar_index
from cnconvert.readers.musicxml.drafts import PartDraft

_MOST_ACCIDENTALS = 7


class _Signatures:
    """What one part prints, as time goes on."""

    def __init__(self, draft: PartDraft) -> None:
        self.part = draft.part
        self.written: dict[int | None, Key] = {}  # by staff; None for all
        self.shifts: dict[int | None, int] = {}  # the fifths of its transposition, likewise
        self.own: dict[int, Key | None] = {}  # the StaffKey in force

    def key(self, staff: int) -> Key | None:
        return self.written.get(staff) or self.written.get(None) or self.written.get(0)

    def fifths(self, staff: int) -> int:
        return self.shifts.get(staff, self.shifts.get(None, 0))

    def differences(self, concert: Key | None, tick: int) -> Iterator[StaffKey]:
        for staff in range(self.part.staves):
            expected = (concert.fifths if concert else 0) - self.fifths(staff)
            key = self.key(staff)
            own = key if key and key.fifths != expected else None
            if own != self.own.get(staff):
                self.own[staff] = own
                yield StaffKey(tick, staff, own)


def settle_keys(drafts: list[PartDraft], bars: list[Bar]) -> None:
    """Sets each bar's key, and a StaffKey wherever a staff prints another, as it does after a change inside a bar."""
    changes: defaultdict[int, list[tuple[_Signatures, int | None, Key | int]]] = defaultdict(list)
    pitched = [draft for draft in drafts if not _is_drums(draft)]
    parts = []
    for draft in pitched or drafts:
        parts.append(signatures := _Signatures(draft))
        for tick, staff, written in draft.keys:
            changes[tick].append((signatures, staff, written))
        for direction in draft.part.directions:
            if type(direction) is Transposition:
                changes[direction.onset].append(
                    (signatures, direction.staff if direction.staff_only else None, direction.fifths)
                )
    if not changes:
        return
    # A change inside a bar reaches Bar.key at the next bar line.
    starts = {bars[bar_index(bars, tick)].end for tick in changes if bars[bar_index(bars, tick)].start != tick}
    concert: dict[int, Key | None] = {}
    key = None
    for tick in sorted(tick for tick in starts | changes.keys() if tick < bars[-1].end):
        _apply(changes[tick])
        if bars[bar_index(bars, tick)].start == tick:
            key = concert[tick] = _concert_key(parts)
        for signatures in parts:
            signatures.part.directions += signatures.differences(key, tick)
    key = None
    for bar in bars:
        key = bar.key = concert.get(bar.start, key)


def _is_drums(draft: PartDraft) -> bool:
    notes = (note for voice in draft.part.voices for event in voice.events for note in event.notes)
    first = next(notes, None)
    return first is not None and first.unpitched and all(note.unpitched for note in notes)


def _apply(changes: list[tuple[_Signatures, int | None, Key | int]]) -> None:
    for signatures, staff, change in changes:
        if isinstance(change, int):
            signatures.shifts = {None: change} if staff is None else signatures.shifts | {staff: change}
        elif staff is None:
            signatures.written = {None: change}
        else:
            signatures.written[staff] = change


def _concert_key(parts: list[_Signatures]) -> Key | None:
    """That of most parts. Transposing instruments count only when alone, since horns print no signature."""
    keyed = [(signatures.fifths(0), key) for signatures in parts if (key := signatures.key(0))]
    sounding = [key for fifths, key in keyed if not fifths]
    for fifths, key in keyed if not sounding else ():
        concert = key.fifths + fifths
        if abs(concert) > _MOST_ACCIDENTALS:
            concert = (concert + 6) % 12 - 6
        sounding.append(Key(concert, key.mode))
    if not sounding:
        return None
    commonest = Counter(key.fifths for key in sounding).most_common(1)[0][0]
    return max((key for key in sounding if key.fifths == commonest), key=lambda key: key.mode is not None)
