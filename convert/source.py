"""An input, and the one place where its bytes become text."""

import codecs
import re
from dataclasses import dataclass
from pathlib import Path

from cnconvert.diagnostics import Log, Place

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_STRAY_BYTES = {0xDC00 + byte: bytes([byte]).decode("cp1252", errors="replace") for byte in range(0x80, 0x100)}
_ODD_SPACES = re.compile("[\u00a0\u2000-\u200a\u202f]")


@dataclass(frozen=True, slots=True)
class Source:
    data: bytes
    name: str = "<input>"  # for messages
    path: Path | None = None  # None unless it came from a file
    encoding: str | None = None  # given by the user, or "utf-8" for input that was text already

    def text(self, log: Log) -> str:
        """The input with no byte-order mark, `\\n` for every line end, and plain spaces for non-breaking ones."""
        encoding = marked_encoding(self.data) or self.encoding
        try:
            text = self.data.decode(encoding or "utf-8")
        except UnicodeError as error:
            place = Place(line=self.data.count(b"\n", 0, getattr(error, "start", 0)) + 1)
            if encoding:
                log.fail("encoding", f"the text is not valid {encoding.removesuffix('-sig')}", place)
            text = _guessed_text(self.data, place, log)
        if text.rstrip().endswith(("\x1a", "\0")):  # as old programs pad a file
            text = text.rstrip("\x1a\0 \r\n")
        text = text.lstrip("\ufeff").replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
        return text if text.isascii() else _ODD_SPACES.sub(" ", text)


def _guessed_text(data: bytes, place: Place, log: Log) -> str:
    """UTF-8 with a few bytes of another code page in it, as editing leaves them, or else a legacy encoding."""
    from cnconvert.legacy_encodings import is_mostly_utf8, legacy_codec

    if is_mostly_utf8(data):
        log.warn("encoding", "some bytes are not UTF-8; they are read as Windows-1252", place)
        return data.decode(errors="surrogateescape").translate(_STRAY_BYTES)
    return data.decode(legacy_codec(data, log, place), errors="replace")


def marked_encoding(data: bytes) -> str | None:
    """The encoding that a byte-order mark shows, or the zero bytes of UTF-16 without one."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:64]
    for first, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if len(head) >= 4 and head[first::2].count(0) > 0.4 * len(head) and 0 not in head[1 - first :: 2]:
            return encoding
    return None
