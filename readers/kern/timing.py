"""Gives each record its time, and each note its onset."""

import re
from dataclasses import dataclass, field
from fractions import Fraction
from heapq import heappop, heappush
from math import ceil, lcm

from cnconvert.model import Meter
from cnconvert.readers.kern.context import SYNTAX, UNTIMED, Context, Record
from cnconvert.readers.kern.tokens import Signifiers, Token, TokenError, parse_token
from cnconvert.readers.typed_bars import quoted

_METER = re.compile(r"\*M([0-9]{1,12}(?:\+[0-9]{1,12})*)/([0-9]{1,12})(?:%([0-9]{1,12}))?(?:yy)?")

Struck = tuple[int, Token, int, int]  # the index of its field, what it says, its onset and its length


@dataclass(slots=True)
class Timing:
    resolution: int = 1
    end: int = 0
    struck: dict[Record, list[Struck]] = field(default_factory=dict)


def parse_meter(text: str) -> Meter | None:
    """A meter that counts breves, or other notes longer than a whole one, is counted in whole notes."""
    found = _METER.fullmatch(text)
    if not found:
        return None
    wholes = int(found[3] or 1) if int(found[2]) else 1 << len(found[2])
    groups = tuple(int(group) * wholes for group in found[1].split("+"))
    return Meter(sum(groups), int(found[2]) or 1, groups if len(groups) > 1 else ()) if all(groups) else None


def time_records(records: list[Record], signifiers: Signifiers, context: Context) -> Timing:
    tokens, resolution = _tokens(records, signifiers, context)
    lengths = {text: (token, _ticks(token.quarters, resolution)) for text, token in tokens.items()}
    clock = _Clock(lengths, context)
    for record in records:
        clock.read(record)
    end = clock.close(_end_of_longer_notes(clock.struck, tokens, resolution))
    following, is_barline = end, True
    for record in reversed(records):
        if record.kind in ("", "="):
            record.until, following = following, record.time
            is_barline = record.kind == "="
        else:
            record.time, record.is_before_barline = following, is_barline
    return Timing(resolution, end, clock.struck)


def _ticks(quarters: Fraction, resolution: int) -> int:
    return quarters.numerator * resolution // quarters.denominator


def _end_of_longer_notes(struck: dict[Record, list[Struck]], tokens: dict[str, Token], resolution: int) -> int:
    """A chord's first note moves its spine on, but another may outlast the piece."""
    if not any(head.quarters for token in tokens.values() for head in token.heads):
        return 0
    chords = (each for line in struck.values() for each in line if each[3])
    heads = ((onset, head.quarters or Fraction(0)) for _, token, onset, _ in chords for head in token.heads)
    return max((onset + _ticks(quarters, resolution) for onset, quarters in heads), default=0)


def _tokens(records: list[Record], signifiers: Signifiers, context: Context) -> tuple[dict[str, Token], int]:
    """Each different field of the **kern spines, and the ticks in a quarter that make them all whole."""
    tokens: dict[str, Token] = {}
    checked: set[tuple[int, int]] = set()
    resolution, has_empty_lines = 1, False
    for record in records:
        count = 0
        for index, text in enumerate(record.fields if record.kind in ("", "*") else ()):
            if text == "." or record.spines[index].track.kind != "kern":
                continue
            if record.kind:
                lengths = [meter.quarters] if text.startswith("*M") and (meter := parse_meter(text)) else []
            else:
                count += 1 + text.count(" ")
                if text in tokens:
                    continue
                context.check("notes", count, (record, index))
                try:
                    token = tokens[text] = parse_token(text, signifiers)
                except TokenError as error:
                    context.fail(SYNTAX, f"{quoted(text)} cannot be read: {error}", (record, index))
                lengths = [token.quarters, *(head.quarters for head in token.heads if head.quarters)]
            for quarters in lengths:
                if (quarters.numerator, quarters.denominator) in checked:
                    continue
                checked.add((quarters.numerator, quarters.denominator))
                resolution = lcm(resolution, quarters.denominator)
                context.check("bar_length", ceil(quarters), (record, index))
                context.check("resolution", resolution, (record, index))
        if count:
            context.spend("notes", count, (record, 0))
        has_empty_lines |= not count and not record.kind
    # A line on which no note starts lies halfway between its neighbours.
    return tokens, resolution * (2 if has_empty_lines else 1)


class _Clock:
    """A line starts when the first of the notes that are sounding ends."""

    def __init__(self, lengths: dict[str, tuple[Token, int]], context: Context) -> None:
        self.struck: dict[Record, list[Struck]] = {}
        self._lengths, self._context = lengths, context
        self._now = self._before = 0
        self._ends: list[int] = []  # a heap
        self._empty: list[Record] = []
        self._barlines: list[Record] = []  # since the last note

    def read(self, record: Record) -> None:
        if not record.kind:
            self._read_data(record)
        elif record.kind == "=":
            self._anchor(record)
            self._barlines.append(record)
        for spine, joined in record.restarted:
            if joined and len({one.end for one in (spine, *joined) if one.end != UNTIMED}) > 1:
                message = "spines join while a note of one still sounds; the next note comes when the shorter ends"
                self._context.warn("kern-rhythm", message, (record, record.spines.index(spine)))
            spine.end = UNTIMED

    def close(self, earliest: int) -> int:
        self._now = max([earliest, self._now, *self._ends])
        for barline in self._barlines:
            barline.time = self._now
        self._spread()
        return self._now

    def _anchor(self, record: Record) -> None:
        if self._empty:
            self._spread()
        record.time = self._before = self._now

    def _spread(self) -> None:
        for count, record in enumerate(self._empty, 1):
            record.time = self._before + (self._now - self._before) * count // (len(self._empty) + 1)
        self._empty = []

    def _read_data(self, record: Record) -> None:
        spines, lengths, ends = record.spines, self._lengths, self._ends
        found = [
            (index, spines[index], *lengths[text])
            for index, text in enumerate(record.fields)
            if text != "." and spines[index].track.kind == "kern"
        ]
        if not found:
            self._empty.append(record)
            return
        ready = [spine.end for _, spine, _, length in found if length]
        if self._barlines and ready:
            self._start_bar(max(ready))
        now = self._now = max(self._now, min(ready, default=0))
        self._anchor(record)
        struck = self.struck[record] = []
        for index, spine, token, length in found:
            onset = max(now, spine.end)
            if length:
                if spine.end not in (now, UNTIMED):
                    self._report(record, index, spine.end > now)
                spine.end = onset + length
                heappush(ends, spine.end)
            struck.append((index, token, onset, length))
        if len(ready) == len(found):  # a grace note's line takes no time
            while ends[0] <= now:
                heappop(ends)
            self._now = ends[0]

    def _start_bar(self, ready: int) -> None:
        """A note may hold over a bar line, but the spines that start the bar start it together."""
        if ready > self._now:
            message = "the spines of this bar differ in length; it lasts as long as the longest"
            self._context.warn("kern-rhythm", message, (self._barlines[0], 0))
            self._now = self._before = ready
            for barline in self._barlines:
                barline.time = ready
        self._barlines = []

    def _report(self, record: Record, index: int, is_late: bool) -> None:
        early = "the note before this one ends too soon for this line; silence fills the gap"
        late = "the note before this one still sounds at this line; this one waits for it"
        self._context.warn("kern-rhythm", late if is_late else early, (record, index))
