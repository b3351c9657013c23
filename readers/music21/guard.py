"""Runs music21 so that what it raises, warns of or prints becomes diagnostics."""

import io
import re
import warnings
from collections.abc import Callable
from contextlib import redirect_stderr
from typing import TypeVar

from cnconvert.diagnostics import NOWHERE, Log, Place
from cnconvert.limits import Limits

T = TypeVar("T")

_LONGEST_MESSAGE = 200
_MOST_MESSAGES = 20
_MOST_BEATS = 256


class Music21Error(Exception):
    """music21 gave up. Its parsers raise anything at all on bad input."""


def guarded(work: Callable[[], T], log: Log, place: Place = NOWHERE) -> T:
    printed = io.StringIO()
    with warnings.catch_warnings(record=True) as warned, redirect_stderr(printed):
        warnings.simplefilter("always")
        warnings.simplefilter("ignore", DeprecationWarning)
        try:
            result = work()
        except Exception as error:
            raise Music21Error(_plain(str(error)) or type(error).__name__) from error
    said = [_plain(text) for text in (*printed.getvalue().splitlines(), *(str(each.message) for each in warned))]
    for message in list(dict.fromkeys(filter(None, said)))[:_MOST_MESSAGES]:
        log.tally("music21", f"music21 says: {message}", place, said.count(message))
    return result


def check_meter(beats: str, unit: str, limits: Limits, log: Log, place: Place = NOWHERE) -> None:
    """music21 builds an object for every beat of a meter, so a huge one is refused before it sees it."""
    count, value = whole_number(beats), whole_number(unit)
    if not count or not value:
        log.fail("meter", "both numbers of a meter must be more than 0", place)
    limits.check("bar_length", 4 * count // value, log, place)
    if count > _MOST_BEATS:
        log.fail("limit", f"more than {_MOST_BEATS} beats in a bar, which is the limit of music21", place)


def whole_number(digits: str) -> int:
    """Cut short where it is past every limit anyway."""
    return int(digits.lstrip("0")[:30] or 0)


def _plain(message: str) -> str:
    """Without the module's name, and the addresses that would differ from run to run."""
    message = re.sub(r"^\S+: WARNING: ?| (at )?0x[0-9a-f]{6,}", "", message[: 4 * _LONGEST_MESSAGE])
    return " ".join(message.split())[:_LONGEST_MESSAGE]
