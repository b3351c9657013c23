"""The files that a score may read: those under its own folder, and under the folders that the user names."""

import unicodedata
from pathlib import Path

from cnconvert.options import Options
from cnconvert.readers.tenuto.reporter import Reporter
from cnconvert.readers.tenuto.tokens import File, Token
from cnconvert.readers.typed_bars import Text, quoted
from cnconvert.source import Source, marked_encoding


class Files:
    def __init__(self, source: Source, options: Options, reporter: Reporter) -> None:
        self._options = options
        self._reporter = reporter
        self._included = [Path(folder).resolve() for folder in options.include_dirs]
        self._bytes = len(source.data)
        self._loaded: dict[Path, File] = {}
        # If the input is a link, its folder is still the one that the user named.
        path = source.path.parent.resolve() / source.path.name if source.path else None
        self._allowed = [path.parent, *self._included] if path else self._included
        self.root = self._decoded(source, reporter.log.file, path)
        self._root_path = path
        if path:
            self._loaded[path.resolve()] = self.root

    def open(self, name: str, token: Token) -> File:
        """The file that `token` names, from the folder of its own file. One file is always the same object."""
        path = self._find(name, token)
        if path not in self._loaded:
            try:
                self._bytes += path.stat().st_size
                self._reporter.check("file_size", self._bytes, token)
                data = path.read_bytes()
            except OSError as error:
                self._reporter.fail("E2003", f"cannot read {quoted(name)}: {error.strerror or error}", token)
            self._loaded[path] = self._decoded(Source(data, encoding=self._options.encoding), self._shown(path), path)
        return self._loaded[path]

    def _find(self, name: str, token: Token) -> Path:
        if not self._allowed:
            reason = "the input is not a file; name a folder with --include-dir"
            self._reporter.fail("E2003", f"cannot look for {quoted(name)}: {reason}", token)
        outside = False
        for folder in [token.file.path.parent, *self._included] if token.file.path else self._included:
            # The text is composed, but a file system may keep its names decomposed.
            for form in (name, unicodedata.normalize("NFD", name)):
                try:
                    path = (folder / form.replace("\\", "/")).resolve()
                    if not any(path.is_relative_to(allowed) for allowed in self._allowed):
                        outside = True
                    elif path.is_file():
                        return path
                except (OSError, ValueError, RuntimeError):
                    continue
        reason = "is outside the score's folder; --include-dir allows another" if outside else "is not there"
        self._reporter.fail("E2003", f"the file {quoted(name)} {reason}", token)

    def _shown(self, path: Path) -> str:
        if self._root_path and path.is_relative_to(self._root_path.parent):
            return str(Path(self.root.name).parent / path.relative_to(self._root_path.parent))
        return str(path)

    def _decoded(self, source: Source, name: str, path: Path | None) -> File:
        log = self._reporter.log
        root, log.file = log.file, name
        try:
            file = File(name, Text(unicodedata.normalize("NFC", source.text(log))), path)
        finally:
            log.file = root
        if self._options.strict and not (source.encoding or marked_encoding(source.data)):
            try:
                source.data.decode()
            except UnicodeDecodeError as error:
                offset = len(Source(source.data[: error.start]).text(log))
                self._reporter.fail("E1005", "the file is not valid UTF-8", Token("", "", offset, file))
        return file
