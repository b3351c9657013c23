"""The files that a score may read: those under its own folder, and under the folders that the user names."""

import unicodedata
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from cnconvert.diagnostics import Log
from cnconvert.options import Options
from cnconvert.readers.typed_bars import quoted
from cnconvert.source import Source


class UnreadableFile(Exception):
    """Its message is for the user. The reader knows the place."""


class IncludedFiles:
    def __init__(self, source: Source, options: Options, log: Log) -> None:
        self._encoding, self._root_name = options.encoding, log.file
        self._named_folders = [Path(folder).resolve() for folder in options.include_dirs]
        self._bytes = len(source.data)
        # If the input is a link, its folder is still the one that the user named.
        self.root = source.path.parent.resolve() / source.path.name if source.path else None
        self._allowed = [self.root.parent, *self._named_folders] if self.root else self._named_folders

    def find(self, name: str, neighbours: Sequence[Path | None]) -> Path:
        """Looks beside each of the `neighbours`, and then in the user's folders."""
        if not self._allowed:
            reason = "the input is not a file; name a folder with --include-dir"
            raise UnreadableFile(f"cannot look for {quoted(name)}: {reason}")
        outside = False
        for folder in [*(path.parent for path in neighbours if path), *self._named_folders]:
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
        raise UnreadableFile(f"the file {quoted(name)} {reason}")

    def load(self, path: Path, name: str, check_size: Callable[[int], None]) -> Source:
        """`check_size` is first given the bytes of all the files together."""
        try:
            self._bytes += path.stat().st_size
            check_size(self._bytes)
            return Source(path.read_bytes(), self._shown(path), path, self._encoding)
        except OSError as error:
            raise UnreadableFile(f"cannot read {quoted(name)}: {error.strerror or error}") from None

    def _shown(self, path: Path) -> str:
        if self.root and path.is_relative_to(self.root.parent):
            return str(Path(self._root_name).parent / path.relative_to(self.root.parent))
        return str(path)


@contextmanager
def reporting_in(file_name: str, log: Log) -> Iterator[None]:
    """What the block reports is said of this file."""
    root, log.file = log.file, file_name
    try:
        yield
    finally:
        log.file = root
