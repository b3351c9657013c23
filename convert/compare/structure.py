"""Compares how two scores divide their notes into parts, staves and voices, and the order in which they are played."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import replace
from itertools import pairwise, zip_longest
from typing import NamedTuple

from cnconvert.compare.alignment import SLACK
from cnconvert.compare.differences import Difference, Occurrence, Subject, in_bar, name_of
from cnconvert.compare.items import Item
from cnconvert.compare.sides import Side
from cnconvert.compare.topics import KIND_NAMES, Aspect, Topic
from cnconvert.losses import Feature

Pair = tuple[Item, Item]
_NAVIGATION = (Feature.REPEAT, Feature.ENDING, Feature.JUMP, Feature.JUMP_RULE, Feature.REPEAT_AFTER_JUMP)
_MOST_LISTED = 8  # notes of a voice


class Structure:
    """`differences` and `kept` are as in a `Comparison`."""

    def __init__(self, first: Side, second: Side, matched: list[Pair]) -> None:
        self._first, self._second = first, second
        self.differences: list[Difference] = []
        self.kept: dict[str, tuple[int, int]] = {}
        if not (first.sheet.notes and second.sheet.bars):
            return
        alike = self._compare_parts()
        passages: defaultdict[tuple[int, int], list[Pair]] = defaultdict(list)
        for one, other in sorted(matched, key=lambda pair: pair[0].time):
            if one.group == other.group:
                passages[one.group, first.timeline.bar(one.time)].append((one, other))
        for (group, _), pairs in passages.items():
            if group in alike:
                self._compare_staves(pairs)
            self._compare_voices(pairs)
        self._compare_play_order()

    def _count(self, kind: str, is_kept: bool) -> None:
        kept, total = self.kept.get(kind, (0, 0))
        self.kept[kind] = (kept + is_kept, total + 1)

    def _add(self, first: Occurrence | None, second: Occurrence | None, subject: Subject) -> None:
        self.differences.append(Difference(KIND_NAMES[subject.topics[0]], first, second, False, subject))

    def _compare_parts(self) -> set[int]:
        """Returns the groups that are one part in each score, with as many staves."""
        members: defaultdict[int, tuple[list[int], list[int]]] = defaultdict(lambda: ([], []))
        for side, groups in enumerate((self._first.groups, self._second.groups)):
            for part, group in enumerate(groups):
                members[group][side].append(part)
        alike = set()
        for group, (lefts, rights) in members.items():
            left_staves = [self._first.sheet.staves[part] for part in lefts]
            right_staves = [self._second.sheet.staves[part] for part in rights]
            if lefts:
                self._count("part-division", left_staves == right_staves)
            if left_staves == right_staves:
                alike.add(group)
                continue
            topics = (
                (Aspect.PART_DIVISION, Feature.STAFF) if max(left_staves, default=1) > 1 else (Aspect.PART_DIVISION,)
            )
            subject = Subject(topics, parts=tuple(self._first.sheet.parts[part] for part in lefts))
            self._add(_division(self._first, lefts), _division(self._second, rights), subject)
        left_order = [group for group in self._first.groups if group in alike]
        if left_order != [group for group in self._second.groups if group in alike]:
            orders = (in_bar(side.sheet.bars[0], ", ".join(side.sheet.parts)) for side in (self._first, self._second))
            self._add(next(orders), next(orders), Subject((Aspect.PART_ORDER,)))
        return alike

    def _compare_staves(self, pairs: list[Pair]) -> None:
        """One difference for a part's bar. Notes in unison on two staves may have been paired either way."""
        lefts = Counter((_sound(one), one.slot) for one, _ in pairs)
        rights = Counter((_sound(one), other.slot) for one, other in pairs)
        if self._first.sheet.staves[pairs[0][0].part] > 1:
            self._count("staff", lefts == rights)
        gone = lefts - rights
        if moved := [(one, other) for one, other in pairs if one.slot != other.slot and gone[_sound(one), one.slot]]:
            at_home = [pair for pair in moved if Feature.CROSS_STAFF not in pair[0].needs]
            topic = Feature.STAFF if at_home else Feature.CROSS_STAFF
            one, other = (at_home or moved)[0]
            self._add_pair(one, f"{name_of(one)} on staff {one.slot + 1}", other, f"staff {other.slot + 1}", topic)

    def _compare_voices(self, pairs: list[Pair]) -> None:
        """One difference for a part's bar, if its notes keep other company. The voices' numbers do not count."""
        lefts, rights = _voices((one, one) for one, _ in pairs), _voices(pairs)
        is_kept = sorted(lefts.values()) == sorted(rights.values())
        if len(lefts) > 1 or not is_kept:
            self._count("voice", is_kept)
        if is_kept:
            return
        one, other = next(pair for pair in pairs if lefts[_voice(pair[0])] != rights[_voice(pair[1])])
        before = _listed([note for note, _ in pairs if _voice(note) == _voice(one)])
        after = _listed([note for _, note in pairs if _voice(note) == _voice(other)])
        self._add_pair(one, f"one voice has {before}", other, after, Aspect.VOICE)

    def _add_pair(self, one: Item, before: str, other: Item, after: str, topic: Topic) -> None:
        subject = self._first.subject((topic,), one)
        self._add(self._first.occurrence(one, before), self._second.occurrence(other, after), subject)

    def _compare_play_order(self) -> None:
        """One difference, where the two first go different ways."""
        sides = (self._first, self._second)
        if not all(side.sheet.play_order for side in sides):
            return
        end = max(side.timeline.place(side.sheet.bars[-1].start + side.sheet.bars[-1].length) for side in sides)
        lefts, rights = _leaps(self._first, end), _leaps(self._second, end)
        for left, right in zip_longest(lefts, rights):
            if left and right and abs(left.origin - right.origin) + abs(left.target - right.target) <= SLACK:
                continue
            at = min(leap.origin for leap in (left, right) if leap)
            first, second = _way_on(self._first, left, at), _way_on(self._second, right, at)
            self._add(first, second, Subject((Aspect.PLAY_ORDER, *_NAVIGATION), at, (first.bar,)))
            self._count("play-order", False)
            return
        if lefts:
            self._count("play-order", True)


class _Leap(NamedTuple):
    """Where play does not go on to the next bar. Its ends are on the shared timeline."""

    origin: float
    target: float
    text: str
    bar: int  # the index of the bar that it leaves


def _leaps(side: Side, end: float) -> list[_Leap]:
    bars, timeline = side.sheet.bars, side.timeline
    places = [*timeline.places, end]
    leaps = []
    for bar, following in pairwise([*side.sheet.play_order, len(bars)]):
        if places[following] != places[bar + 1]:
            text = "to the end" if following == len(bars) else f"to bar {bars[following].number}"
            leaps.append(_Leap(places[bar + 1], places[following], text, bar))
    return leaps


def _way_on(side: Side, leap: _Leap | None, at: float) -> Occurrence:
    if leap and leap.origin - at <= SLACK:
        return in_bar(side.sheet.bars[leap.bar], leap.text)
    return in_bar(side.bar_at(at - SLACK), "straight on")


def _division(side: Side, parts: list[int]) -> Occurrence | None:
    """`2 parts on 1 + 1 staves`."""
    if not parts:
        return None
    sheet = side.sheet
    staves = [sheet.staves[part] for part in parts]
    counts = " + ".join(map(str, staves))
    text = f"{len(parts)} part{'s' if len(parts) > 1 else ''} on {counts} {'staff' if staves == [1] else 'staves'}"
    return replace(in_bar(sheet.bars[0], text), part=sheet.parts[parts[0]])


def _listed(notes: list[Item]) -> str:
    names = " ".join(map(name_of, notes[:_MOST_LISTED]))
    return names if len(notes) <= _MOST_LISTED else f"{names} and {len(notes) - _MOST_LISTED} more"


def _sound(note: Item) -> tuple[float, float, float]:
    return note.time, note.pitch, note.end


def _voice(note: Item) -> tuple[int, int]:
    return note.part, note.voice


def _voices(pairs: Iterable[Pair]) -> dict[tuple[int, int], list[tuple[float, float, float]]]:
    """The sounds of the first notes of the pairs, under the voices of the second."""
    voices = defaultdict(list)
    for note, placed in pairs:
        voices[_voice(placed)].append(_sound(note))
    return {voice: sorted(sounds) for voice, sounds in voices.items()}
