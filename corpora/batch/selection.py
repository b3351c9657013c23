"""Which files a run takes: walking folders, globs, and telling music from the rest."""

import os
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fnmatch import translate
from pathlib import Path, PurePosixPath

from cnconvert.detect import detect
from cnconvert.diagnostics import ConversionError, Diagnostic, Log, Severity
from cnconvert.files import TEMPORARY_SUFFIX
from cnconvert.registry import format_of_extension
from cnconvert.source import Source

STATE_NAME = ".cnconvert-state"
_SHARED_EXTENSIONS = (".xml", ".json")  # most files with these names are not music
_INCLUDED_EXTENSION = ".ily"
_SAMPLE = 65_536  # detection looks at a file's head, and at a zip's directory in its tail

PathName = str | os.PathLike[str]


@dataclass(frozen=True, slots=True)
class Found:
    path: str
    name: str  # its place in the mirrored tree, with `/` between folders
    chosen: bool = True  # by the globs
    verdict: Diagnostic | None = None  # a note if it is skipped, an error if it cannot be listed


class Selection:
    def __init__(
        self,
        paths: PathName | Iterable[PathName],
        include: str | Iterable[str] = (),
        exclude: str | Iterable[str] = (),
        *,
        format_given: bool = False,
        ignored: Iterable[PathName] = (),
    ) -> None:
        """With `format_given`, a file that is named or included needs no sign of music. `ignored` are our own files."""
        self.paths = [os.fspath(path) for path in ([paths] if isinstance(paths, str | os.PathLike) else paths)]
        self._include, self._exclude = _compile(include), _compile(exclude)
        self._format_given = format_given
        self._ignored = {os.path.realpath(path) for path in ignored}
        self._ignored_names = {os.path.basename(path) for path in self._ignored}

    def walk(self, output: Path | None = None) -> Iterator[Found]:
        """Every file, in no order. The folder `output` is not entered, unless it is itself an input."""
        pruned = os.path.realpath(output) if output else None
        for path in self.paths:
            name = os.path.basename(os.path.abspath(path))
            if os.path.isdir(path):
                yield from self._tree(path, f"{name}/" if name and len(self.paths) > 1 else "", pruned)
            elif not self._is_ours(path, name):
                chosen = self._chosen(name)
                trusted = self._format_given or not chosen or not os.path.isfile(path)
                yield Found(path, name, chosen, None if trusted else _not_music(path))

    def _tree(self, root: str, prefix: str, pruned: str | None) -> Iterator[Found]:
        folders = [(root, "")]
        while folders:
            folder, within = folders.pop()
            try:
                with os.scandir(folder) as entries:
                    for entry in entries:
                        name = within + entry.name
                        if entry.is_dir(follow_symlinks=False) and not _is_hidden(entry.name):
                            if os.path.realpath(entry.path) != pruned:
                                folders.append((entry.path, f"{name}/"))
                        elif not self._is_ours(entry.path, entry.name):
                            chosen = self._chosen(name)
                            yield Found(entry.path, prefix + name, chosen, self._verdict(entry) if chosen else None)
            except OSError as error:
                verdict = Diagnostic(Severity.ERROR, "cannot-read", f"cannot list the folder: {error.strerror}")
                yield Found(folder, (prefix + within).rstrip("/") or ".", not _matches(self._exclude, within), verdict)

    def _is_ours(self, path: str, name: str) -> bool:
        if name.startswith(STATE_NAME) or name.endswith(TEMPORARY_SUFFIX):
            return True
        return name in self._ignored_names and os.path.realpath(path) in self._ignored

    def _chosen(self, name: str) -> bool:
        return (self._include is None or _matches(self._include, name)) and not _matches(self._exclude, name)

    def _verdict(self, entry: os.DirEntry[str]) -> Diagnostic | None:
        if _is_hidden(entry.name):
            return skipped("hidden", "hidden files and folders are left out")
        if entry.is_symlink() and os.path.isdir(entry.path):
            return skipped("folder-link", "links to folders are not followed")
        if not os.path.isfile(entry.path) and os.path.exists(entry.path):
            return skipped("not-music", "not a regular file")
        return None if self._format_given and self._include else _not_music(entry.path)


def _is_hidden(name: str) -> bool:
    return name.startswith(".") or name == "__MACOSX"


def _not_music(path: str) -> Diagnostic | None:
    """A file with a music extension is always tried, so that a broken one fails instead of being skipped."""
    extension = os.path.splitext(path)[1].lower()
    if extension == _INCLUDED_EXTENSION:
        return skipped("not-music", "it is read by the LilyPond file that includes it")
    named = format_of_extension(extension)
    if named and named.readable and extension not in _SHARED_EXTENSIONS:
        return None
    try:
        with open(path, "rb") as file:
            sample = file.read(_SAMPLE)
            file.seek(max(len(sample), os.fstat(file.fileno()).st_size - _SAMPLE))
            detect(Source(sample + file.read(_SAMPLE), path), Log())
    except OSError as error:
        return None if extension in _SHARED_EXTENSIONS else skipped("not-music", f"cannot read it: {error.strerror}")
    except ConversionError as error:
        found = error.diagnostics[-1]
        foreign = found.code == "foreign-format"
        return skipped(found.code, found.message) if foreign else skipped("not-music", "not a known music format")
    return None


def skipped(code: str, message: str) -> Diagnostic:
    return Diagnostic(Severity.NOTE, code, message)


def _compile(globs: str | Iterable[str]) -> re.Pattern[str] | None:
    """A glob with no `/` matches a name at any depth. `**/` also matches no folder at all."""
    patterns = []
    for glob in [globs] if isinstance(globs, str) else globs:
        glob = glob.removeprefix("./").rstrip("/")
        patterns.append(("" if "/" in glob else "(?s:.*/)?") + translate(glob))
        if "**/" in glob:
            patterns.append(translate(glob.replace("**/", "")))
    return re.compile("|".join(patterns), re.IGNORECASE) if patterns else None


def _matches(pattern: re.Pattern[str] | None, name: str) -> bool:
    """A glob that matches a folder matches all that is in it."""
    if pattern is None:
        return False
    return any(pattern.match(str(step)) for step in (name, *PurePosixPath(name).parents[:-1]))
