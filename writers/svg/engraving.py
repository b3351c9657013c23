"""Staff notation from MusicXML, by way of Verovio."""

import json
import subprocess
import sys
from collections.abc import Mapping, Sequence
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path

from cnconvert.diagnostics import Log
from cnconvert.model import Movement, Part
from cnconvert.writers.musicxml.document import document
from cnconvert.writers.musicxml.notes import NoteTimes
from cnconvert.writers.musicxml.staves import has_tab

_ENGRAVER = Path(__file__).with_name("engraver.py")
_COMMON_OPTIONS = {"footer": "none", "svgFormatRaw": True, "svgViewBox": True, "breaks": "auto", "expandNever": True}


def require_verovio(log: Log) -> None:
    if sys.modules.get("verovio", True) is None or find_spec("verovio") is None:
        install = 'run `pip install verovio`, or `pip install ".[view]"` in a clone of cnconvert'
        log.fail("missing-extra", f"staff notation needs Verovio: {install}")


def for_verovio(movement: Movement, log: Log, times: NoteTimes | None = None) -> str:
    """The movement's MusicXML, without the tunings that would make Verovio take a plain staff for tablature."""
    parts = [
        part if has_tab(part) else replace(part, instrument=replace(part.instrument, tuning=(), capo=0))
        for part in movement.parts or [Part()]
    ]
    return document(replace(movement, parts=parts), log, times)


def engrave(scores: Sequence[str], options: Mapping[str, object], log: Log) -> list[list[str]]:
    """The SVG pages of each MusicXML text. `options` are Verovio's."""
    request = json.dumps({"scores": scores, "options": {**_COMMON_OPTIONS, **options}}).encode("ascii")
    try:
        # -P keeps this folder's modules off the path.
        done = subprocess.run([sys.executable, "-P", _ENGRAVER], input=request, capture_output=True, check=False)
    except OSError as error:
        log.fail("engraving", f"cannot start Verovio: {error.strerror or error}")
    if done.returncode:
        said = done.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        reason = said if said and done.returncode > 0 else "it crashed"
        log.fail("engraving", f"Verovio cannot engrave this score ({reason}); try -t musicxml and a notation program")
    pages: list[list[str]] = json.loads(done.stdout)
    return pages
