"""The input, and the files that it imports."""

import unicodedata
from pathlib import Path

from cnconvert.options import Options
from cnconvert.readers.included_files import IncludedFiles, UnreadableFile, reporting_in
from cnconvert.readers.tenuto.reporter import Reporter
from cnconvert.readers.tenuto.tokens import File, Token
from cnconvert.readers.typed_bars import Text
from cnconvert.source import Source, marked_encoding


class Files:
    def __init__(self, source: Source, options: Options, reporter: Reporter) -> None:
        self._options = options
        self._reporter = reporter
        self._included = IncludedFiles(source, options, reporter.log)
        self.root = self._decoded(source, reporter.log.file, self._included.root)
        self._loaded = {self.root.path.resolve(): self.root} if self.root.path else {}

    def open(self, name: str, token: Token) -> File:
        """The file that `token` names, from the folder of its own file. One file is always the same object."""
        try:
            path = self._included.find(name, [token.file.path])
            if path not in self._loaded:
                source = self._included.load(path, name, lambda size: self._reporter.check("file_size", size, token))
                self._loaded[path] = self._decoded(source, source.name, path)
        except UnreadableFile as error:
            self._reporter.fail("E2003", str(error), token)
        return self._loaded[path]

    def _decoded(self, source: Source, name: str, path: Path | None) -> File:
        log = self._reporter.log
        with reporting_in(name, log):
            file = File(name, Text(unicodedata.normalize("NFC", source.text(log))), path)
        if self._options.strict and not (source.encoding or marked_encoding(source.data)):
            try:
                source.data.decode()
            except UnicodeDecodeError as error:
                offset = len(Source(source.data[: error.start]).text(log))
                self._reporter.fail("E1005", "the file is not valid UTF-8", Token("", "", offset, file))
        return file
