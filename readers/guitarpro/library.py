"""Runs PyGuitarPro on a file of version 3, 4 or 5, within our limits."""

from io import BytesIO
from typing import Any, NamedTuple

import guitarpro
from guitarpro.io import getVersionAndGPFile
from guitarpro.iobase import GPFileBase

from cnconvert.diagnostics import ConversionError
from cnconvert.legacy_encodings import is_mostly_utf8, legacy_codec
from cnconvert.readers.builder import Reporter
from cnconvert.source import Source

BYTES = "latin-1"  # text is read byte for byte, and decoded when all of it is known
_BYTES_A_NOTE = 8  # a generous mean
_BYTES_A_BAR = 4  # at least, in each track
_BARS_OF_ENDINGS = 256


class Parsed(NamedTuple):
    song: Any
    codec: str
    directions: list[tuple[int, str]]  # the number of a bar, from 1


def parse(source: Source, reporter: Reporter[Any]) -> Parsed:
    reporter.check("notes", len(source.data) // _BYTES_A_NOTE)
    stream = BytesIO(source.data)
    try:
        version = GPFileBase(stream, BYTES).readVersion()
        numbers, file_class = getVersionAndGPFile(version)
    except Exception:
        reporter.fail("guitarpro-version", "this is no file of Guitar Pro 3 to 8; save it from one of those")
    file = file_class(stream, BYTES, version=version, versionTuple=numbers)
    guard = _Guard(file, source.data, reporter)
    try:
        song = file.readSong()
    except Exception as error:  # the library raises whatever a bad number leads to
        cause = error.__cause__ or error
        if isinstance(cause, ConversionError):
            raise cause from None
        where = str(error).removeprefix("reading ").partition(", got")[0] if error.__cause__ else "its header"
        fault = "ends too soon" if stream.tell() >= len(source.data) else "is damaged"
        reporter.fail("guitarpro-damaged", f"the file {fault}, at byte {stream.tell():,} ({where[:80]})")
    text = "\n".join(guard.texts).encode(BYTES)
    is_utf8 = text.isascii() or is_mostly_utf8(text)
    return Parsed(song, source.encoding or ("utf-8" if is_utf8 else legacy_codec(text, reporter.log)), guard.directions)


class _Guard:
    """Replaces those of a file's methods that trust a count, take quadratic time, or drop what we need."""

    def __init__(self, file: Any, data: bytes, reporter: Reporter[Any]) -> None:
        self.texts: list[str] = []
        self.directions: list[tuple[int, str]] = []
        self._file, self._data, self._reporter, self._bars = file, data, reporter, 0
        self._own = type(file)
        file.readMeasureHeaders, file.readTracks, file.getBeat = self._headers, self._tracks, self._beat
        file.readByteSizeString, file.readIntSizeString = self._short_text, self._long_text
        file.readRepeatAlternative, file.getTiedNoteValue = self._ending, self._tied_fret

    def _headers(self, song: Any, count: int, *directions: Any) -> None:
        self._need(count)
        self._reporter.check("bars", count)
        self._bars = count
        # The library keeps only one sign on a bar.
        for signs in directions[0] if directions else ():
            self.directions += [(number, sign.name.title().replace(" ", "")) for sign, number in signs.items()]
        self._own.readMeasureHeaders(self._file, song, count, *[({}, {})] * len(directions))

    def _tracks(self, song: Any, count: int, channels: Any) -> None:
        self._need(count * max(1, self._bars) * _BYTES_A_BAR)
        self._reporter.check("voices", count)
        self._reporter.check("bars", count * self._bars)
        self._own.readTracks(self._file, song, count, channels)

    def _need(self, size: int) -> None:
        if not 0 <= size <= len(self._data) - self._file.data.tell():
            raise ValueError("a count does not fit the file")

    def _beat(self, voice: Any, start: int) -> Any:
        if not voice.beats or voice.beats[-1].start != start:
            self._reporter.spend("notes", 1)
            voice.beats.append(guitarpro.Beat(voice, start=start))
        return voice.beats[-1]

    def _ending(self, headers: list[Any]) -> Any:
        return self._own.readRepeatAlternative(self._file, headers[-_BARS_OF_ENDINGS:])

    def _tied_fret(self, note: Any) -> int:
        """The byte that was just read. It counts only if there is no note to hold on."""
        return self._data[int(self._file.data.tell()) - 1]

    def _short_text(self, count: int) -> str:
        self._need(count)
        self.texts.append(self._own.readByteSizeString(self._file, count))
        return self.texts[-1]

    def _long_text(self) -> str:
        self.texts.append(self._own.readIntSizeString(self._file))
        return self.texts[-1]
