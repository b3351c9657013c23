"""One of two compared scores, on the timeline that they share."""

from bisect import bisect_left, bisect_right
from collections.abc import Hashable
from dataclasses import dataclass, field

from cnconvert.compare.alignment import SLACK, Timeline
from cnconvert.compare.differences import Occurrence, Subject, in_bar, text_of
from cnconvert.compare.items import NO_PART, BarExtent, Item, Sheet
from cnconvert.compare.topics import OF_THE_WHOLE, SETTINGS, Topic
from cnconvert.losses import features

_AT_BAR_ENDS = features("GRACE GRACE_VALUE GRACE_SLASH WORDS")


@dataclass(slots=True)
class Side:
    sheet: Sheet
    timeline: Timeline
    onsets: list[float] = field(init=False)
    groups: list[int] = field(default_factory=list)  # of each part
    _settings: dict[Hashable, list[Item]] = field(default_factory=dict)  # the changes of each, once they are placed

    def __post_init__(self) -> None:
        self.onsets = sorted(note.time for note in self.sheet.notes)

    def group_by(self, groups: list[int]) -> None:
        self.groups = groups
        for item in (*self.sheet.notes, *self.sheet.markings):
            item.group = NO_PART if item.part == NO_PART else groups[item.part]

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
                self._settings.setdefault((item.kind, item.group, item.slot), []).append(item)
        return markings

    def in_force(self, setting: Item) -> str:
        """This score's value of a setting of the other, at that one's time."""
        changes = self._settings.get((setting.kind, setting.group, setting.slot), [])
        index = bisect_right(changes, setting.at + SLACK, key=lambda change: change.at)
        return changes[index - 1].value if index else ""

    def has_already(self, item: Item) -> bool:
        return item.kind in SETTINGS and item.value == self.in_force(item)

    def occurrence(self, item: Item, text: str | None = None) -> Occurrence:
        bar = self.sheet.bars[self.timeline.bar(item.time)]
        beat = round(1 + (item.time - bar.start) / bar.beat, 3)
        part = "" if item.part == NO_PART else self.sheet.parts[item.part]
        return Occurrence(bar.movement, bar.number, beat, part, text_of(item) if text is None else text)

    def bar_at(self, at: float) -> BarExtent:
        """The bar at a time on the shared timeline."""
        return self.sheet.bars[max(0, bisect_right(self.timeline.places, at + 1e-9) - 1)]

    def subject(self, topics: tuple[Topic, ...], *items: Item) -> Subject:
        """Of a difference in these items, of either score. This is the first."""
        times = [item.at + delay for item in items for delay in (0, item.delay)]
        # A line that ends at a bar line may be reported in the bar on either side of it.
        times += [item.until - slack for item in items if item.until > item.at for slack in (SLACK, 0)]
        times += [item.at + item.end - item.time - SLACK for item in items if item.kind == "note"]
        if not _AT_BAR_ENDS.isdisjoint(topics):  # which may stand before the bar line
            times.append(items[0].at - SLACK)
        bars = tuple(dict.fromkeys(self.bar_at(time).number for time in sorted(times))) if self.sheet.bars else ()
        parts = tuple(
            name for name, group in zip(self.sheet.parts, self.groups, strict=True) if group == items[0].group
        )
        return Subject(topics, items[0].at, bars, parts, on_note=bool(items[0].hosts), end=items[0].until)

    def whole_bars(self, indexes: list[int]) -> tuple[Occurrence, int]:
        """A run of bars, and how many notes start in it."""
        first, last = self.sheet.bars[indexes[0]], self.sheet.bars[indexes[-1]]
        notes = bisect_left(self.onsets, last.start + last.length - 1e-9) - bisect_left(self.onsets, first.start - 1e-9)
        extent = f"{len(indexes)} bars, to bar {last.number}," if len(indexes) > 1 else "1 bar"
        return in_bar(first, f"{extent} with {notes or 'no'} note{'' if notes == 1 else 's'}"), notes
