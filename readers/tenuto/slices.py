"""Additive merging: the blocks that fill each measure, wherever in the source they stand."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from cnconvert.readers.tenuto.definitions import Definitions
from cnconvert.readers.tenuto.mixer import SETTINGS
from cnconvert.readers.tenuto.reporter import Reporter
from cnconvert.readers.tenuto.syntax import (
    Definition,
    Entries,
    Group,
    Measure,
    Meta,
    Passage,
    Statement,
)
from cnconvert.readers.tenuto.tokens import Token
from cnconvert.readers.typed_bars import quoted


@dataclass(slots=True)
class Block:
    measure: Measure
    entries: Entries  # of its own metas, over those that stand just before it
    repeated: bool  # it fills several measures


@dataclass(slots=True)
class Slice:
    """One measure of the score."""

    blocks: list[Block] = field(default_factory=list)
    repeat_start: bool = False
    repeat_times: int = 0
    ending: tuple[int, ...] = ()


def global_metas(statements: list[Statement]) -> Iterator[Entries]:
    """Those that no measure holds."""
    for statement in statements:
        if isinstance(statement, Meta):
            yield statement.entries
        elif isinstance(statement, Passage):
            yield from global_metas(statement.statements)


class Slices:
    """Goes through the statements in source order, and defines the staves on the way."""

    def __init__(self, definitions: Definitions, reporter: Reporter) -> None:
        self._definitions = definitions
        self._reporter = reporter
        self.by_index: dict[int, Slice] = {}
        self.header: Entries = {}  # of the metas before the first measure
        self.trailing: Entries = {}  # of those since the last one
        self._placed: list[tuple[Block, list[range], Entries]] = []
        self._passages: list[tuple[Passage, list[range]]] = []
        self._names: dict[str, int] = {}
        self._next = 1
        self._size = 0

    def collect(self, statements: list[Statement]) -> None:
        # No range is unrolled until the size of them all is known.
        self._visit(statements)
        for block, ranges, before in self._placed:
            indexes = sorted({index for indexes in ranges for index in indexes})
            for index in indexes:
                own = Block(block.measure, before | block.entries, block.repeated) if before else block
                self.by_index.setdefault(index, Slice()).blocks.append(own)
                before = {}
        self._mark_passages()

    def _visit(self, statements: list[Statement]) -> None:
        for statement in statements:
            if isinstance(statement, Meta):
                (self.trailing if self._placed else self.header).update(statement.entries)
            elif isinstance(statement, Measure):
                self._place(statement)
            elif isinstance(statement, Passage):
                first = len(self._placed)
                self._visit(statement.statements)
                ranges = [indexes for _, ranges, _ in self._placed[first:] for indexes in ranges]
                self._passages.append((statement, ranges))
            else:
                self._define(statement)

    def _define(self, member: Definition | Group) -> None:
        known = len(self._definitions.staves)
        self._definitions.add(member)
        if self._placed and len(self._definitions.staves) > known:
            token = next(reversed(self._definitions.staves.values())).token
            self._reporter.correct("late-def", "a staff is defined after the first measure", "it is kept", token)

    def _place(self, measure: Measure) -> None:
        entries: Entries = {}
        for statement in measure.logic:
            if isinstance(statement, Meta):
                entries.update(statement.entries)
            else:
                self._check_defined(statement.staff)
        index = self._names.setdefault(measure.name, self._next) if measure.name else self._next
        ranges = measure.ranges or [range(index, index + 1)]
        last = max(indexes.stop for indexes in ranges) - 1
        self._reporter.check("bars", last, measure.token)
        count = sum(indexes.stop - indexes.start for indexes in ranges)
        for_all_staves = sum(name in SETTINGS or name.endswith((".mute", ".solo")) for name in entries)
        self._size += count * (max(1, measure.size) + for_all_staves * len(self._definitions.staves))
        self._reporter.check("expansion", self._size, measure.token)
        self._next = max(self._next, last + 1)
        self._placed.append((Block(measure, entries, count > 1), ranges, self.trailing))
        self.trailing = {}

    def _check_defined(self, staff: Token) -> None:
        if staff.text not in self._definitions.staves:
            self._reporter.error("E2001", f"no `def` before this names the staff {quoted(staff.text)}", staff)

    def _mark_passages(self) -> None:
        spans = [
            (passage, min(indexes.start for indexes in ranges), max(indexes.stop for indexes in ranges) - 1)
            for passage, ranges in self._passages
            if ranges
        ]
        for passage, first, last in spans:
            self._size += last - first
            self._reporter.check("expansion", self._size, passage.token)
        for passage, first, last in spans:
            for index in range(first, last + 1) if passage.passes else ():
                self.by_index.setdefault(index, Slice()).ending = passage.passes
        for passage, first, last in spans:
            if passage.times > 1:
                self._mark_repeat(first, last, passage.times)
        for passage, _, last in spans:
            # An ending that leads to a later one goes back, with or without a `repeat` block.
            if passage.passes and max(self._ending(last + 1), default=0) > min(passage.passes):
                self.by_index[last].repeat_times = max(2, self.by_index[last].repeat_times)

    def _mark_repeat(self, first: int, last: int, times: int) -> None:
        """With endings, in the block or after it, the closing sign belongs to them."""
        self.by_index[first].repeat_start = True
        ending = self._ending(last) or self._ending(last + 1)
        if not ending or (self._ending(last) and max(ending) < times):
            self.by_index[last].repeat_times = max(1, self.by_index[last].repeat_times) * times
        elif not self._ending(last) and max(ending) < times:
            while self._ending(last + 1) == ending:
                last += 1
            self.by_index[last].repeat_times = times

    def _ending(self, index: int) -> tuple[int, ...]:
        return self.by_index[index].ending if index in self.by_index else ()
