"""Matches a line of fingerings with the notes under it."""

import re
from bisect import bisect_right
from collections.abc import Sequence
from itertools import islice

from cnconvert.diagnostics import Log
from cnconvert.notations.tnote import FINGER_DIGITS, FINGER_LETTERS, FINGERS
from cnconvert.readers.typed_bars import Text

_GROUPS = re.compile(r"[^-\s]+")
_WORD = re.compile(r"\S+")
_FINGERS = dict(zip(FINGER_DIGITS + FINGER_LETTERS, FINGERS * 2, strict=True))
# The author's columns are sometimes a little off.
_MOST_COLUMNS_OFF = 2
# On one line; by then it has been reported.
_MOST_STRAYS = 100


def fingering(finger: str, hand: str) -> str:
    """The finger as staff notation numbers it. One of the other hand than `hand` says so: `L5`."""
    own_hand, number = _FINGERS[finger]
    return number if own_hand == hand else own_hand + number


def fingers_over(span: tuple[int, int], notes: Sequence[tuple[int, int]], text: Text, log: Log) -> list[str]:
    """The fingers of each note, which is given as its offset and the size of its chord."""
    groups = list(islice(_GROUPS.finditer(text.content, *span), sum(size for _, size in notes) + _MOST_STRAYS))
    owners = _owners([group.start() for group in groups], [offset for offset, _ in notes], text.content)
    if len(groups) == len(notes) and (None in owners or len(set(owners)) < len(owners)):
        owners = list(range(len(notes)))
    found = [""] * len(notes)
    for group, owner in zip(groups, owners, strict=True):
        if owner is None or len(found[owner]) + len(group[0]) > notes[owner][1]:
            log.tally("stray-fingering", "a fingering with no note under it is skipped", text.place(group.start()))
        else:
            found[owner] += group[0]
    return found


def _owners(groups: list[int], notes: list[int], content: str) -> list[int | None]:
    """For each group of fingers, the index of the note under it or just beside it."""
    starts = _columns(notes, content)
    ends = [
        start + len(word[0]) - 1
        for start, offset in zip(starts, notes, strict=True)
        if (word := _WORD.match(content, offset))
    ]
    owners: list[int | None] = []
    for column in _columns(groups, content):
        after = bisect_right(starts, column)
        nearby = range(max(after - 1, 0), min(after + 1, len(starts)))
        distances = [(max(starts[index] - column, column - ends[index]), -index) for index in nearby]
        distance, index = min(distances, default=(_MOST_COLUMNS_OFF + 1, 0))
        owners.append(-index if distance <= _MOST_COLUMNS_OFF else None)
    return owners


def _columns(offsets: list[int], content: str) -> list[int]:
    """Where an editor shows these places of one line, with a tab stop every 8 columns."""
    columns = []
    column = 0
    before = content.rfind("\n", 0, offsets[0]) + 1 if offsets else 0
    for offset in offsets:
        *tabbed, last = content[before:offset].split("\t")
        for piece in tabbed:
            column = (column + len(piece)) // 8 * 8 + 8
        column += len(last)
        columns.append(column)
        before = offset
    return columns
