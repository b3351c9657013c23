"""What two scores have in common, and each way in which they differ."""

from collections import Counter
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, replace
from itertools import groupby

from cnconvert.compare.alignment import SLACK, align
from cnconvert.compare.differences import Difference, Occurrence, Subject, in_bar, text_of
from cnconvert.compare.items import BarExtent, Item, Sheet, quarters
from cnconvert.compare.matching import PITCH_SLACK, Leftovers, group_parts, length_gap, pitch_key, same_note, unanswered
from cnconvert.compare.sheets import sheet_of
from cnconvert.compare.sides import Side
from cnconvert.compare.structure import Structure
from cnconvert.compare.topics import KIND_NAMES, SETTINGS, Aspect, Topic
from cnconvert.compare.wording import NO_SIGNATURE
from cnconvert.losses import Feature
from cnconvert.model import Score
from cnconvert.model.pitch import pitch_name
from cnconvert.notations.general_midi import CENTRE_PAN, USUAL_VOLUME

_MOVE_REACH = 4.0  # quarters that a note or marking may have moved and still be called the same one
_ROUNDING_REACH = 0.25  # the same, for a note whose length has changed too
_RUN_REACH = 1.0  # the same, for the last of a quick run whose nearer counterparts its neighbours have taken
# What a setting is when a file does not state it.
_DEFAULTS = {
    *(("meter", "4/4"), ("key", NO_SIGNATURE), ("clef", "G2"), ("tempo", "120 quarters a minute")),
    *(("mix", f"volume {USUAL_VOLUME}"), ("mix", f"pan {CENTRE_PAN}"), ("mix", "bank 0"), ("mix", "fine bank 0")),
}


@dataclass(frozen=True, slots=True)
class Comparison:
    differences: list[Difference]  # in the order of the music
    notes: tuple[int, int, int]  # how many agree, the first score has, and the second has
    kept: dict[str, tuple[int, int]]  # for each kind of marking in the first score: how many the second has too, of all
    stated_by_both: frozenset[str]  # kinds


def compare(first: Score, second: Score) -> Comparison:
    return _Comparer(sheet_of(first), sheet_of(second)).run()


class _Comparer:
    def __init__(self, first: Sheet, second: Sheet) -> None:
        alignment = align(first, second)
        self._first, self._second = Side(first, alignment.first), Side(second, alignment.second)
        self._pairs = alignment.pairs
        self._found: list[Difference] = []
        self._kept: dict[str, tuple[int, int]] = {}
        self._unsettled: set[tuple[int, int]] = set()  # (group, rough time) where the notes differ

    def run(self) -> Comparison:
        first, second = self._first.sheet, self._second.sheet
        notes = Leftovers(self._first.placed_notes(), self._second.placed_notes())
        for side, groups in zip((self._first, self._second), group_parts(first, second), strict=True):
            side.group_by(groups)
        matched = self._compare_notes(notes)
        displaced = any(abs(one.time - other.time) > SLACK for one, other in matched)
        if self._pairs is None:
            self._compare_bar_lines(displaced)
        else:
            self._compare_bars(displaced)
        self._compare_spellings(matched)
        structure = Structure(self._first, self._second, matched)
        self._found += structure.differences
        self._kept |= structure.kept
        self._compare_markings(self._first.placed_markings(), self._second.placed_markings())
        self._found.sort(key=lambda found: (round(found.subject.time, 6), found.kind != "bar"))
        both = {item.kind for item in first.markings} & {item.kind for item in second.markings}
        counts = (len(matched), len(first.notes), len(second.notes))
        return Comparison(self._found, counts, self._kept, frozenset(both))

    def _compare_notes(self, notes: Leftovers) -> list[tuple[Item, Item]]:
        matched = notes.pair_off(lambda note: (note.group, pitch_key(note)), same_note)
        moved = notes.pair_off(pitch_key, same_note)
        for pair in moved:
            texts = [f"{text_of(note)} in {side.sheet.parts[note.part]}" for side, note in self._sides(pair)]
            self._add_pair(pair, (Aspect.PART,), texts)
        self._unsettled = {(note.group, round(note.at * 12)) for note in (*notes.first, *notes.second)}

        def interval(first: Item, second: Item) -> float:
            return abs(first.pitch - second.pitch)

        def only_pitch(first: Item, second: Item) -> float | None:
            return interval(first, second) if length_gap(first, second) <= SLACK else None

        def onset_gap(first: Item, second: Item) -> float:
            return abs(first.at - second.at)

        def only_onset(first: Item, second: Item) -> float | None:
            return None if same_note(first, second) is None else onset_gap(first, second)

        changed = notes.pair_off(lambda note: (note.group, pitch_key(note)), length_gap)
        changed += notes.pair_off(lambda note: note.group, only_pitch)
        changed += notes.pair_off(lambda note: (note.group, pitch_key(note)), only_onset, _MOVE_REACH)
        changed += notes.pair_off(lambda note: (note.group, pitch_key(note)), onset_gap, _ROUNDING_REACH)
        changed += notes.pair_off(lambda note: note.group, interval)
        changed += notes.pair_off(lambda note: (note.group, pitch_key(note)), onset_gap, _RUN_REACH)
        self._add_all(changed, notes)
        return matched + moved

    def _compare_spellings(self, matched: list[tuple[Item, Item]]) -> None:
        stated = [pair for pair in matched if pair[0].spelling is not None]
        for pair in stated:
            if pair[1].spelling not in (None, pair[0].spelling):
                self._add_pair(pair, (Feature.SPELLING,))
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
        rest.pair_off(identity, _on_same_tied_chord, _MOVE_REACH)
        placed = set(firsts)
        in_lost_bars = [
            item.kind for item in self._first.sheet.markings if item not in placed and item.kind not in SETTINGS
        ]
        lost = Counter([*in_lost_bars, *(item.kind for item in rest.first if not item.is_default)])
        for kind, total in Counter([*in_lost_bars, *(item.kind for item in firsts)]).items():
            self._kept[kind] = (total - lost[kind], total)
        # A marking that is gone or has moved takes its details with it, which are no further differences.
        astray = {*rest.first, *rest.second}
        rest.first, rest.second = (
            [item for item in items if item.detail_of not in astray] for items in (rest.first, rest.second)
        )
        changed = rest.pair_off(
            lambda item: (item.kind, item.group, item.slot), lambda one, other: one.value != other.value
        )
        changed = [pair for pair in changed if not (pair[0].is_default and pair[1].is_default)]
        rest.first, rest.second = (
            [item for item in items if not item.is_default] for items in (rest.first, rest.second)
        )
        changed += rest.pair_off(identity, self._move, _MOVE_REACH)
        rest.first, rest.second = (
            [item for item in items if not _goes_without_saying(item)] for items in (rest.first, rest.second)
        )
        self._add_all(changed, rest)

    def _move(self, one: Item, other: Item) -> float | None:
        """A mode where the first score names none is an addition, and not a later mode that has moved there."""
        is_added = one.topic is Feature.KEY_MODE and other.at < one.at and not self._first.in_force(other)
        return None if is_added else abs(one.at - other.at)

    def _compare_bars(self, displaced: bool) -> None:
        """A run of bars that only one score has is one difference, whatever is in them."""
        assert self._pairs is not None
        for (is_added, is_missing), run in groupby(self._pairs, lambda pair: (pair[0] is None, pair[1] is None)):
            if is_added or is_missing:
                side = self._second if is_added else self._first
                indexes = [index for pair in run for index in pair if index is not None]
                bars, notes = side.whole_bars(indexes)
                first, second = (None, bars) if is_added else (bars, None)
                self._add_bars(
                    side.timeline.places[indexes[0]], first, second, displaced or notes > 0, has_notes=notes > 0
                )
                continue
            for left, right in run:
                assert left is not None and right is not None
                one, other = self._first.sheet.bars[left], self._second.sheet.bars[right]
                if abs(one.length - other.length) > 1e-6:
                    self._add_bars(self._first.timeline.places[left], _bar_length(one), _bar_length(other), displaced)

    def _compare_bar_lines(self, displaced: bool) -> None:
        """When the bars do not correspond, that is one difference, at the first bar that shows it."""
        if displaced:
            first, second = (
                in_bar(side.sheet.bars[0], f"the first note after {quarters(side.onsets[0])}")
                for side in (self._first, self._second)
            )
            self._add_bars(0, first, second, moves_notes=True)
            return
        for one, other in zip(self._first.sheet.bars, self._second.sheet.bars, strict=False):
            if abs(one.length - other.length) > 1e-6:
                second = _bar_length(other, ", and the later bar lines fall differently")
                self._add_bars(one.start, _bar_length(one), second, moves_notes=False)
                return

    def _sides(self, pair: tuple[Item, Item]) -> Iterator[tuple[Side, Item]]:
        return zip((self._first, self._second), pair, strict=True)

    def _add_pair(self, pair: tuple[Item, Item], topics: tuple[Topic, ...], texts: list[str] | None = None) -> None:
        first = self._first.occurrence(pair[0], texts[0] if texts else None)
        second = self._second.occurrence(pair[1], texts[1] if texts else None)
        self._add(first, second, self._first.subject(topics, *pair))

    def _add_all(self, changed: list[tuple[Item, Item]], rest: Leftovers) -> None:
        for pair in changed:
            same_but_for_notes = text_of(pair[0]) == text_of(pair[1]) and abs(pair[0].at - pair[1].at) <= SLACK
            texts = [f"{text_of(item)} on {' '.join(map(pitch_name, item.hosts))}".strip() for item in pair]
            self._add_pair(pair, _changed_topics(*pair), texts if same_but_for_notes and pair[0].hosts else None)
        for item in rest.first:
            subject = replace(self._first.subject(_topics(item), item), is_echo=self._second.has_already(item))
            self._add(self._first.occurrence(item), None, subject)
        stated = {(item.kind, item.group) for item in self._first.sheet.markings}
        for item in rest.second:
            is_stated = self._first.in_force(item) if item.kind in SETTINGS else (item.kind, item.group) in stated
            subject = replace(
                self._first.subject(_topics(item), item),
                is_unstated=not is_stated,
                is_echo=self._first.has_already(item),
            )
            self._add(None, self._second.occurrence(item), subject)

    def _add(self, first: Occurrence | None, second: Occurrence | None, subject: Subject) -> None:
        kind = KIND_NAMES[subject.topics[0]]
        self._found.append(Difference(kind, first, second, kind == "note", subject))

    def _add_bars(
        self, at: float, first: Occurrence | None, second: Occurrence | None, moves_notes: bool, has_notes: bool = False
    ) -> None:
        bars = (first.bar,) if first else (self._first.bar_at(at).number,) if self._first.sheet.bars else ()
        subject = Subject((Aspect.NOTE if has_notes else Aspect.BAR,), at, bars)
        self._found.append(Difference("bar", first, second, moves_notes, subject))


def _on_same_tied_chord(one: Item, other: Item) -> float | None:
    """Notes that were struck apart may be regrouped, so that a sign counts from another attack but stands as it did."""
    is_in_place = abs(one.at + one.delay - other.at - other.delay) <= SLACK and one.kind != "slur"
    return 0 if one.delay and is_in_place and not set(one.hosts).isdisjoint(other.hosts) else None


def _topics(item: Item) -> tuple[Topic, ...]:
    """A microtone or a note on another staff is still a note, whatever becomes of that."""
    if item.kind == "note":
        return item.topic, *(need for need in item.needs if need not in (Feature.MICROTONE, Feature.CROSS_STAFF))
    return item.topic, *item.needs


def _changed_topics(first: Item, second: Item) -> tuple[Topic, ...]:
    if first.kind != "note":
        return _topics(first)
    if first.value == second.value and abs(first.pitch - second.pitch) <= PITCH_SLACK:
        return Aspect.RHYTHM, *_topics(first)[1:]
    if abs(first.at - second.at) > SLACK or length_gap(first, second) > SLACK:
        return _topics(first)
    if Feature.MICROTONE in first.needs and abs(first.pitch - second.pitch) < 1:
        return (Feature.MICROTONE,)
    return Aspect.PITCH, *_topics(first)[1:]


def _bar_length(bar: BarExtent, more: str = "") -> Occurrence:
    return in_bar(bar, f"{quarters(bar.length)} long{more}")


def _goes_without_saying(item: Item) -> bool:
    """A default at the start does; and so does an ornament's other note, where only one score shows what that is."""
    return (item.time == 0 and (item.kind, item.value) in _DEFAULTS) or item.kind == "ornament-accidental"
