"""What two scores have in common, and each way in which they differ."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field
from itertools import groupby

from cnconvert.corpora.compare.alignment import SLACK, Timeline, align
from cnconvert.corpora.compare.differences import Difference, Occurrence, in_bar, text_of
from cnconvert.corpora.compare.items import DEFAULTS, NO_PART, SETTINGS, BarExtent, Item, Sheet, quarters, sheet_of
from cnconvert.corpora.compare.matching import Leftovers, group_parts, length_gap, pitch_key, same_note, unanswered
from cnconvert.model import Score
from cnconvert.model.pitch import pitch_name

_MOVE_REACH = 4.0  # quarters that a note or marking may have moved and still be called the same one
_OF_THE_WHOLE = frozenset(
    {"credit", "part-name", "tuning", "mix", "tab-twin"}
)  # these stand at the start, but in no bar


@dataclass(frozen=True, slots=True)
class Comparison:
    differences: list[Difference]  # in the order of the music
    notes: tuple[int, int, int]  # how many agree, the first score has, and the second has
    kept: dict[str, tuple[int, int]]  # for each kind of marking in the first score: how many the second has too, of all
    stated_by_both: frozenset[str]  # kinds


def compare(first: Score, second: Score) -> Comparison:
    return _Comparer(sheet_of(first), sheet_of(second)).run()


@dataclass(slots=True)
class _Side:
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
            elif item.kind in _OF_THE_WHOLE or self.is_paired(item):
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

    def whole_bars(self, indexes: list[int]) -> tuple[Occurrence, int]:
        """A run of bars, and how many notes start in it."""
        first, last = self.sheet.bars[indexes[0]], self.sheet.bars[indexes[-1]]
        notes = bisect_left(self.onsets, last.start + last.length - 1e-9) - bisect_left(self.onsets, first.start - 1e-9)
        extent = f"{len(indexes)} bars, to bar {last.number}," if len(indexes) > 1 else "1 bar"
        return in_bar(first, f"{extent} with {notes or 'no'} note{'' if notes == 1 else 's'}"), notes


class _Comparer:
    def __init__(self, first: Sheet, second: Sheet) -> None:
        alignment = align(first, second)
        self._first, self._second = _Side(first, alignment.first), _Side(second, alignment.second)
        self._pairs = alignment.pairs
        self._found: list[tuple[float, Difference]] = []
        self._kept: dict[str, tuple[int, int]] = {}
        self._unsettled: set[tuple[int, int]] = set()  # (group, rough time) where the notes differ

    def run(self) -> Comparison:
        first, second = self._first.sheet, self._second.sheet
        notes = Leftovers(self._first.placed_notes(), self._second.placed_notes())
        for sheet, groups in zip((first, second), group_parts(first, second), strict=True):
            for item in (*sheet.notes, *sheet.markings):
                item.group = NO_PART if item.part == NO_PART else groups[item.part]
        matched = self._compare_notes(notes)
        displaced = any(abs(one.time - other.time) > SLACK for one, other in matched)
        if self._pairs is None:
            self._compare_bar_lines(displaced)
        else:
            self._compare_bars(displaced)
        self._compare_spellings(matched)
        self._compare_markings(self._first.placed_markings(), self._second.placed_markings())
        self._found.sort(key=lambda found: (round(found[0], 6), found[1].kind != "bar"))
        both = {item.kind for item in first.markings} & {item.kind for item in second.markings}
        counts = (len(matched), len(first.notes), len(second.notes))
        return Comparison([difference for _, difference in self._found], counts, self._kept, frozenset(both))

    def _compare_notes(self, notes: Leftovers) -> list[tuple[Item, Item]]:
        matched = notes.pair_off(lambda note: (note.group, pitch_key(note)), same_note)
        moved = notes.pair_off(pitch_key, same_note)
        for pair in moved:
            texts = [f"{text_of(note)} in {side.sheet.parts[note.part]}" for side, note in self._sides(pair)]
            self._add_pair("part", pair, texts)
        self._unsettled = {(note.group, round(note.at * 12)) for note in (*notes.first, *notes.second)}

        def interval(first: Item, second: Item) -> float:
            return abs(first.pitch - second.pitch)

        def only_pitch(first: Item, second: Item) -> float | None:
            return interval(first, second) if length_gap(first, second) <= SLACK else None

        def only_onset(first: Item, second: Item) -> float | None:
            return None if same_note(first, second) is None else abs(first.at - second.at)

        changed = notes.pair_off(lambda note: (note.group, pitch_key(note)), length_gap)
        changed += notes.pair_off(lambda note: note.group, only_pitch)
        changed += notes.pair_off(lambda note: (note.group, pitch_key(note)), only_onset, _MOVE_REACH)
        changed += notes.pair_off(lambda note: note.group, interval)
        self._add_all(changed, notes)
        return matched + moved

    def _compare_spellings(self, matched: list[tuple[Item, Item]]) -> None:
        stated = [pair for pair in matched if pair[0].spelling is not None]
        for pair in stated:
            if pair[1].spelling not in (None, pair[0].spelling):
                self._add_pair("spelling", pair)
        if stated:
            self._kept["spelling"] = (sum(first.spelling == second.spelling for first, second in stated), len(stated))

    def _compare_markings(self, firsts: list[Item], seconds: list[Item]) -> None:
        def identity(item: Item) -> Hashable:
            return item.kind, item.group, item.slot, item.value

        def agree(one: Item, other: Item) -> bool:
            on_same_note = not (one.hosts and other.hosts) or not set(one.hosts).isdisjoint(other.hosts)
            note_differs = (one.group, round(one.at * 12)) in self._unsettled
            return abs(one.until - other.until) <= SLACK and (on_same_note or note_differs)

        rest = Leftovers(unanswered(firsts, seconds, identity, agree), unanswered(seconds, firsts, identity, agree))
        placed = set(firsts)
        in_lost_bars = [
            item.kind for item in self._first.sheet.markings if item not in placed and item.kind not in SETTINGS
        ]
        lost = Counter([*in_lost_bars, *(item.kind for item in rest.first)])
        for kind, total in Counter([*in_lost_bars, *(item.kind for item in firsts)]).items():
            self._kept[kind] = (total - lost[kind], total)
        changed = rest.pair_off(
            lambda item: (item.kind, item.group, item.slot), lambda one, other: one.value != other.value
        )
        changed += rest.pair_off(identity, lambda one, other: abs(one.at - other.at), _MOVE_REACH)
        rest.first, rest.second = (
            [item for item in items if not _is_default(item)] for items in (rest.first, rest.second)
        )
        self._add_all(changed, rest)

    def _compare_bars(self, displaced: bool) -> None:
        """A run of bars that only one score has is one difference, whatever is in them."""
        assert self._pairs is not None
        for (is_added, is_missing), run in groupby(self._pairs, lambda pair: (pair[0] is None, pair[1] is None)):
            if is_added or is_missing:
                side = self._second if is_added else self._first
                indexes = [index for pair in run for index in pair if index is not None]
                bars, notes = side.whole_bars(indexes)
                difference = Difference(
                    "bar", None if is_added else bars, bars if is_added else None, displaced or notes > 0
                )
                self._found.append((side.timeline.places[indexes[0]], difference))
                continue
            for left, right in run:
                assert left is not None and right is not None
                one, other = self._first.sheet.bars[left], self._second.sheet.bars[right]
                if abs(one.length - other.length) > 1e-6:
                    difference = Difference("bar", _bar_length(one), _bar_length(other), displaced)
                    self._found.append((self._first.timeline.places[left], difference))

    def _compare_bar_lines(self, displaced: bool) -> None:
        """When the bars do not correspond, that is one difference, at the first bar that shows it."""
        if displaced:
            first, second = (
                in_bar(side.sheet.bars[0], f"the first note after {quarters(side.onsets[0])}")
                for side in (self._first, self._second)
            )
            self._found.append((0, Difference("bar", first, second, True)))
            return
        for one, other in zip(self._first.sheet.bars, self._second.sheet.bars, strict=False):
            if abs(one.length - other.length) > 1e-6:
                second = _bar_length(other, ", and the later bar lines fall differently")
                self._found.append((one.start, Difference("bar", _bar_length(one), second, False)))
                return

    def _sides(self, pair: tuple[Item, Item]) -> Iterator[tuple[_Side, Item]]:
        return zip((self._first, self._second), pair, strict=True)

    def _add_pair(self, kind: str, pair: tuple[Item, Item], texts: list[str] | None = None) -> None:
        first = self._first.occurrence(pair[0], texts[0] if texts else None)
        second = self._second.occurrence(pair[1], texts[1] if texts else None)
        self._found.append((pair[0].at, Difference(kind, first, second, kind == "note")))

    def _add_all(self, changed: list[tuple[Item, Item]], rest: Leftovers) -> None:
        for pair in changed:
            same_but_for_notes = text_of(pair[0]) == text_of(pair[1]) and abs(pair[0].at - pair[1].at) <= SLACK
            texts = [f"{text_of(item)} on {' '.join(map(pitch_name, item.hosts))}".strip() for item in pair]
            self._add_pair(pair[0].kind, pair, texts if same_but_for_notes and pair[0].hosts else None)
        for item in rest.first:
            self._found.append(
                (item.at, Difference(item.kind, self._first.occurrence(item), None, item.kind == "note"))
            )
        for item in rest.second:
            self._found.append(
                (item.at, Difference(item.kind, None, self._second.occurrence(item), item.kind == "note"))
            )


def _bar_length(bar: BarExtent, more: str = "") -> Occurrence:
    return in_bar(bar, f"{quarters(bar.length)} long{more}")


def _is_default(item: Item) -> bool:
    """Stating at the start what goes without saying is no difference."""
    return item.time == 0 and item.value == DEFAULTS.get(item.kind)
