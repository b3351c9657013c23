"""One of two compared scores, on the timeline that they share."""

from bisect import bisect_left
from collections.abc import Hashable
from dataclasses import dataclass, field

from cnconvert.compare.alignment import SLACK, Timeline
from cnconvert.compare.differences import Occurrence, in_bar, text_of
from cnconvert.compare.items import NO_PART, Item, Sheet
from cnconvert.compare.topics import OF_THE_WHOLE, SETTINGS


@dataclass(slots=True)
class Side:
    sheet: Sheet
    timeline: Timeline
    onsets: list[float] = field(init=False)

    def __post_init__(self) -> None:
        self.onsets = sorted(note.time for note in self.sheet.notes)

    def is_paired(self, item: Item) -> bool:
        return self.timeline.paired[self.timeline.bar(item.time)]

    def placed_notes(self) -> list[Item]:
        for note in self.sheet.notes:
            note.at = self.timeline.place(note.time)
        return [note for note in self.sheet.notes if self.is_paired(note)]

    def placed_markings(self) -> list[Item]:
        """A setting in a bar with no partner takes effect at the next bar that has one."""
        markings, latest = [], {}
        for item in self.sheet.markings:
            item.at, item.until = self.timeline.place(item.time), self.timeline.place(item.end)
            if item.kind in SETTINGS:
                latest[item.kind, item.part, item.slot, item.at] = item
            elif item.kind in OF_THE_WHOLE or self.is_paired(item):
                markings.append(item)
        in_force: dict[Hashable, str] = {}
        end = max(
            (bar.start for bar, paired in zip(self.sheet.bars, self.timeline.paired, strict=True) if paired), default=0
        )
        for item in latest.values():
            is_heard = item.time <= end or self.is_paired(item)
            if is_heard and in_force.get((item.kind, item.part, item.slot), "") != item.value:
                in_force[item.kind, item.part, item.slot] = item.value
                markings.append(item)
        return markings

    def occurrence(self, item: Item, text: str | None = None) -> Occurrence:
        bar = self.sheet.bars[self.timeline.bar(item.time)]
        beat = round(1 + (item.time - bar.start) / bar.beat, 3)
        part = "" if item.part == NO_PART else self.sheet.parts[item.part]
        return Occurrence(bar.movement, bar.number, beat, part, text_of(item) if text is None else text)

    def last_bars(self, item: Item) -> tuple[int, ...]:
        """The numbers of the bars that something with an extent ends in: two, if that is at a bar line."""
        ends = (item.end - SLACK, item.end) if item.end > item.time else ()
        return tuple(self.sheet.bars[self.timeline.bar(time)].number for time in ends)

    def whole_bars(self, indexes: list[int]) -> tuple[Occurrence, int]:
        """A run of bars, and how many notes start in it."""
        first, last = self.sheet.bars[indexes[0]], self.sheet.bars[indexes[-1]]
        notes = bisect_left(self.onsets, last.start + last.length - 1e-9) - bisect_left(self.onsets, first.start - 1e-9)
        extent = f"{len(indexes)} bars, to bar {last.number}," if len(indexes) > 1 else "1 bar"
        return in_bar(first, f"{extent} with {notes or 'no'} note{'' if notes == 1 else 's'}"), notes
