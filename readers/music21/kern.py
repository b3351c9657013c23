"""Humdrum **kern."""

import re
import textwrap
from typing import Any

from cnconvert.diagnostics import Log, Place
from cnconvert.limits import Limits
from cnconvert.model import Score
from cnconvert.options import Options
from cnconvert.readers.music21.guard import Music21Error, check_meter, guarded, whole_number
from cnconvert.readers.music21.streams import score_from_stream
from cnconvert.source import Source

_READ_SPINES = {"**kern", "**dynam", "**text", "**lyrics", "**harm"}


def read_kern(source: Source, options: Options, log: Log) -> Score:
    lines = [line.rstrip() for line in textwrap.dedent(source.text(log)).split("\n")]
    lines = ["" if line.startswith("```") else line for line in lines]
    if not any("**kern" in line for line in lines):
        log.fail("kern-syntax", "there is no **kern spine here")
    _check_sizes(lines, options.limits, log)
    for spine in sorted({name for line in lines if line.startswith("**") for name in line.split("\t")} - _READ_SPINES):
        log.tally("kern-skipped", f"{spine[:40]} spines are not read")
    try:
        stream = guarded(lambda: _parse([line for line in lines if line]), log)
    except Music21Error as error:
        log.fail("kern-syntax", f"music21 cannot read this **kern: {error}")
    return score_from_stream(stream, options.limits, log, keys_name_tonics=True)


def _parse(lines: list[str]) -> Any:
    from music21.humdrum.spineParser import HumdrumDataCollection

    collection = HumdrumDataCollection("\n".join(lines))
    collection.parse()
    return collection.stream


def _check_sizes(lines: list[str], limits: Limits, log: Log) -> None:
    for number, line in enumerate(lines, 1):
        limits.check("voices", line.count("\t") + 1, log, Place(line=number))
        if line.startswith("*"):
            for meter in re.findall(r"\*M(?!M)([^\t]*)", line):
                for beats, unit in re.findall(r"(?<!\d)(\d+)(?:/(\d+))?", meter):
                    # Old music counts in breves, which are 0.
                    check_meter(beats, unit if whole_number(unit) else "1", limits, log, Place(line=number))
        elif "%" in line and not line.startswith("!"):
            for divisor, wholes in re.findall(r"(?<![0-9])([0-9]+)%([0-9]+)", line):
                quarters = 4 * whole_number(wholes) // (whole_number(divisor) or 1)
                limits.check("bar_length", quarters, log, Place(line=number))
