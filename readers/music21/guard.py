"""Runs music21 so that what it raises, warns of or prints becomes diagnostics."""

import io
import re
import warnings
from collections.abc import Callable
from contextlib import redirect_stderr
from typing import TypeVar

from cnconvert.diagnostics import Log

T = TypeVar("T")

_LONGEST_MESSAGE = 200
_MOST_MESSAGES = 20


class Music21Error(Exception):
    """music21 gave up. It may raise anything at all."""


def guarded(work: Callable[[], T], log: Log) -> T:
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
        log.tally("music21", f"music21 says: {message}", count=said.count(message))
    return result


def _plain(message: str) -> str:
    """Without the module's name, and the addresses that would differ from run to run."""
    message = re.sub(r"^\S+: WARNING: ?| (at )?0x[0-9a-f]{6,}", "", message[: 4 * _LONGEST_MESSAGE])
    return " ".join(message.split())[:_LONGEST_MESSAGE]
