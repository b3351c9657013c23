"""Staff notation from MusicXML, by way of Verovio."""

import gc
import json
import os
import signal
import subprocess
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from importlib.util import find_spec
from typing import TypeAlias

from cnconvert.diagnostics import Log
from cnconvert.processes import ForkedChild, start_child
from cnconvert.writers.svg import engraver
from cnconvert.writers.svg.mends import Engravable

# Gives the SVG pages of each score. The options are Verovio's.
Engraver = Callable[[Sequence[Engravable], Mapping[str, object], Log], list[list[str]]]
_Child: TypeAlias = "subprocess.Popen[bytes] | ForkedChild"

_COMMON_OPTIONS = {
    "footer": "none",
    "svgFormatRaw": True,
    "svgViewBox": True,
    "breaks": "auto",
    "breaksNoWidow": True,
    "expandNever": True,
    "spacingLinear": 0.2,
    "lyricWordSpace": 2.0,
    "lyricLineThickness": 0.16,
}


def require_verovio(log: Log) -> None:
    if sys.modules.get("verovio", True) is None or find_spec("verovio") is None:
        install = 'run `pip install ".[view]"` in a clone of cnconvert'
        log.fail("missing-extra", f"staff notation needs Verovio: {install}")


def request_for(scores: Sequence[Engravable], options: Mapping[str, object]) -> dict[str, object]:
    return {"scores": scores, "options": {**_COMMON_OPTIONS, **options}}


@contextmanager
def running_engraver(log: Log) -> Iterator[Engraver]:
    """One process for all the layouts of a score."""
    require_verovio(log)
    try:
        child = _start()
    except OSError as error:
        log.fail("engraving", f"cannot start Verovio: {error.strerror or error}")
    try:
        yield partial(_engrave, child)
    finally:
        if child.poll() is None:
            os.kill(child.pid, getattr(signal, "SIGKILL", signal.SIGTERM))
        child.wait()
        for pipe in filter(None, (child.stdin, child.stdout)):
            with suppress(OSError):
                pipe.close()


def _start() -> _Child:
    if ForkedChild.is_safe():
        was_frozen = gc.get_freeze_count()
        child = ForkedChild(engraver.main)
        if not was_frozen:  # forking freezes all objects, and a program that calls us needs its garbage collected
            gc.unfreeze()
        return child
    return start_child(engraver.__name__, "main", stderr=subprocess.DEVNULL)


def _engrave(child: _Child, scores: Sequence[Engravable], options: Mapping[str, object], log: Log) -> list[list[str]]:
    assert child.stdin and child.stdout
    with suppress(OSError):  # a child that has ended may have said why
        child.stdin.write(json.dumps(request_for(scores, options)).encode("ascii") + b"\n")
        child.stdin.flush()
    try:
        answer = json.loads(child.stdout.readline())
    except ValueError:
        answer = {"error": "it crashed"}
    if "error" in answer:
        advice = "try -t musicxml and a notation program"
        log.fail("engraving", f"Verovio cannot engrave this score ({answer['error']}); {advice}")
    pages: list[list[str]] = answer["pages"]
    return pages
