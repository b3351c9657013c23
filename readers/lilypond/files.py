"""The input and the files that it includes, and diagnostics at places in them."""

from bisect import bisect_right
from dataclasses import dataclass
from pathlib import Path
from typing import NoReturn

from cnconvert.diagnostics import NOWHERE, Log, Place
from cnconvert.options import Options
from cnconvert.readers.builder import Reporter
from cnconvert.readers.included_files import IncludedFiles, UnreadableFile, reporting_in
from cnconvert.readers.typed_bars import Text
from cnconvert.source import Source

SYNTAX = "lilypond-syntax"


@dataclass(slots=True, eq=False)
class File:
    name: str
    text: Text
    path: Path | None
    first_spot: int


class Files(Reporter[int]):
    """A spot is an offset in the texts of all the files, laid end to end."""

    def __init__(self, source: Source, options: Options, log: Log) -> None:
        super().__init__("lilypond", options.limits, log)
        self._included = IncludedFiles(source, options, log)
        self.root = File(log.file, Text(source.text(log)), self._included.root, 0)
        self._files = [self.root]
        self._by_path = {self.root.path.resolve(): self.root} if self.root.path else {}
        self._file_names: dict[Place, str] = {}

    def open(self, name: str, spot: int) -> File:
        """Older versions look beside the main file, and newer ones beside the file that includes."""
        try:
            path = self._included.find(name, [self._file_at(spot).path, self.root.path])
            if path not in self._by_path:
                source = self._included.load(path, name, lambda size: self.check("file_size", size, spot))
                last = self._files[-1]
                with reporting_in(source.name, self.log):
                    text = Text(source.text(self.log))
                self._files.append(File(source.name, text, path, last.first_spot + len(last.text.content) + 1))
                self._by_path[path] = self._files[-1]
        except UnreadableFile as error:
            self.fail("lilypond-include", str(error), spot)
        return self._by_path[path]

    def locate(self, spot: int | None) -> Place:
        if spot is None:
            return NOWHERE
        file = self._file_at(spot)
        place = file.text.place(spot - file.first_spot)
        self._file_names[place] = file.name
        return place

    def warn(self, code: str, message: str, spot: int | Place | None = None) -> None:
        with reporting_in(self._file_name(spot), self.log):
            super().warn(code, message, spot)

    def note(self, code: str, message: str, spot: int | Place | None = None) -> None:
        with reporting_in(self._file_name(spot), self.log):
            super().note(code, message, spot)

    def fail(self, code: str, message: str, spot: int | Place | None = None) -> NoReturn:
        with reporting_in(self._file_name(spot), self.log):
            super().fail(code, message, spot)

    def check(self, limit: str, value: int, spot: int | Place | None = None) -> None:
        if value > getattr(self.limits, limit):
            with reporting_in(self._file_name(spot), self.log):
                super().check(limit, value, spot)

    def _file_at(self, spot: int) -> File:
        return self._files[bisect_right(self._files, spot, key=lambda file: file.first_spot) - 1]

    def _file_name(self, spot: int | Place | None) -> str:
        if isinstance(spot, Place):
            return self._file_names.get(spot, self.root.name)
        return self._file_at(spot or 0).name
