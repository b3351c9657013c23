"""Every reader with every writer."""

from copy import deepcopy
from functools import cache

import pytest

import cnconvert
from cnconvert.model import Bar, Movement, Part, Score
from tests.support import notes_of, read

PIECE = """
# za Xev |3.|
1
  a| la.   lu.le  li,le,lu |
  b| vXav-        vv.      |
2
  a| lv.   ,li,   le.      |
  b| aa.   va-             |
"""
BOTH_WAYS = [entry.name for entry in cnconvert.formats() if entry.readable and entry.writable]


@cache
def source_in(name):
    return cnconvert.convert(PIECE, to=name, literal=True)


@pytest.mark.parametrize("writer", BOTH_WAYS)
@pytest.mark.parametrize("reader", BOTH_WAYS)
def test_no_note_is_lost(reader, writer):
    score, _ = read(source_in(reader), reader)
    untouched = deepcopy(score)
    written = cnconvert.write(score, format=writer, literal=True)
    assert score == untouched
    assert notes_of(read(written, writer)[0]) == notes_of(read(PIECE)[0])


@pytest.mark.parametrize("writer", BOTH_WAYS)
@pytest.mark.parametrize(
    "score",
    [Score(), Score([Movement(1)]), Score([Movement(1, parts=[Part()])]), Score([Movement(1, [Bar(0, 3, 1)])])],
    ids=["no movement", "no bar or part", "no bar", "no part"],
)
def test_an_empty_score_can_be_written(score, writer):
    assert cnconvert.write(score, format=writer) is not None
