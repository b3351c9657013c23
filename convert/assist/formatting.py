"""Realigns a file in place. Its encoding, line ends and every character but the spaces stay as they are."""

import codecs
import os
import re
from pathlib import Path

from cnconvert import files
from cnconvert.assist.checking import check
from cnconvert.assist.realign import CannotRealign, realigned
from cnconvert.detect import detect
from cnconvert.diagnostics import ConversionError, Diagnostic, Log, Place, Severity
from cnconvert.options import Options
from cnconvert.source import Source

_LINE_END = re.compile(r"(\r\n?|\n)")
# Each keeps the mark as a character, so that it is written back. UTF-32's must be tried before UTF-16's.
_MARKED = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
    codecs.BOM_UTF8: "utf-8",
}


def format_file(path: Path, options: Options, writes: bool) -> bool:
    """Returns whether the file was not aligned. Raises ConversionError, and then leaves it alone."""
    log = Log(str(path))
    data = files.load(path, options.limits, log)
    _require_counternote(Source(data, str(path)), log)
    encoding = next((name for mark, name in _MARKED.items() if data.startswith(mark)), options.encoding or "utf-8")
    try:
        text = data.decode(encoding)
        aligned = _aligned(text, options, log)
        output = aligned.encode(encoding)
    except UnicodeError:
        log.fail("encoding", f"left as it is: the text is not valid {encoding}; name its encoding with --encoding")
    if aligned != text and writes:
        if not os.access(path, os.W_OK):
            log.fail("cannot-write", "left as it is: the file is read-only")
        files.save(output, path, log)
    return aligned != text


def _require_counternote(source: Source, log: Log) -> None:
    try:
        entry = detect(source, Log())
    except ConversionError:
        if source.name.lower().endswith(".cn"):
            return
    else:
        if entry.name.startswith("counternote"):
            return
    log.fail("not-counternote", "left as it is: only Counternote is formatted")


def _aligned(text: str, options: Options, log: Log) -> str:
    if not text.strip():
        return text
    checked = check(text, options.limits)
    pieces = _LINE_END.split(text)
    for fault in checked.faults:
        if fault.severity is Severity.ERROR:
            place = Place(fault.line + 1, fault.start + 1, excerpt=pieces[2 * fault.line])
            log.diagnostics.append(Diagnostic(Severity.ERROR, fault.code, fault.message, log.file, place))
    try:
        pieces[::2] = realigned(checked, options.limits)
    except CannotRealign as reason:
        log.fail("not-formatted", f"not formatted: {reason}")
    return "".join(pieces)
