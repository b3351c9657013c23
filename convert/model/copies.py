"""Shallow copies of the model's objects."""

from dataclasses import replace
from operator import attrgetter
from typing import TypeVar

from cnconvert.model.bars import Bar
from cnconvert.model.events import Event, Note

_Copied = TypeVar("_Copied", Bar, Event, Note)
_VALUES = {kind: attrgetter(*kind.__match_args__) for kind in (Bar, Event, Note)}


def copied(original: _Copied) -> _Copied:
    """Several times as fast as `dataclasses.replace`, which matters for what a score has thousands of."""
    kind = type(original)
    return kind(*_VALUES[kind](original)) if kind in _VALUES else replace(original)


def without_navigation(bar: Bar) -> Bar:
    """A copy with no repeats, endings, jumps or routes."""
    return replace(
        bar,
        repeat_start=False,
        repeat_times=0,
        ending=(),
        segno=False,
        coda=False,
        to_coda=False,
        fine=False,
        jump=None,
        routes=(),
        details=(),
        repeat_after_jump=False,
    )
