"""Staff notation from MusicXML, by way of Verovio."""

import json
import subprocess
import sys
from collections.abc import Mapping, Sequence
from dataclasses import replace
from importlib.util import find_spec

from cnconvert.diagnostics import Log
from cnconvert.model import Movement, Part
from cnconvert.processes import start_child
from cnconvert.writers.musicxml.document import document
from cnconvert.writers.musicxml.notes import NoteTimes
from cnconvert.writers.musicxml.staves import has_tab

_COMMON_OPTIONS = {"footer": "none", "svgFormatRaw": True, "svgViewBox": True, "breaks": "auto", "expandNever": True}


def require_verovio(log: Log) -> None:
    if sys.modules.get("verovio", True) is None or find_spec("verovio") is None:
        install = 'run `pip install ".[view]"` in a clone of cnconvert'
        log.fail("missing-extra", f"staff notation needs Verovio: {install}")


def for_verovio(movement: Movement, log: Log, times: NoteTimes | None = None) -> str:
    """The movement's MusicXML, without the tunings that would make Verovio take a plain staff for tablature."""
    parts = [
        part if has_tab(part) else replace(part, instrument=replace(part.instrument, tuning=(), capo=0))
        for part in movement.parts or [Part()]
    ]
    return document(replace(movement, parts=parts), log, times)


def request_for(scores: Sequence[str], options: Mapping[str, object]) -> dict[str, object]:
    return {"scores": scores, "options": {**_COMMON_OPTIONS, **options}}


def engrave(scores: Sequence[str], options: Mapping[str, object], log: Log) -> list[list[str]]:
    """The SVG pages of each MusicXML text. `options` are Verovio's."""
    request = json.dumps(request_for(scores, options)).encode("ascii")
    try:
        child = start_child("cnconvert.writers.svg.engraver", "main", stderr=subprocess.PIPE)
    except OSError as error:
        log.fail("engraving", f"cannot start Verovio: {error.strerror or error}")
    with child:
        try:
            output, errors = child.communicate(request)
        finally:
            child.kill()
    if child.returncode:
        said = errors.decode(errors="replace").strip().rpartition("\n")[2]
        reason = said if said and child.returncode > 0 else "it crashed"
        log.fail("engraving", f"Verovio cannot engrave this score ({reason}); try -t musicxml and a notation program")
    pages: list[list[str]] = json.loads(output)
    return pages
