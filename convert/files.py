"""Reading input files and writing output ones, whole or not at all."""

import errno
import os
import stat
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path
from typing import BinaryIO

from cnconvert.diagnostics import Log
from cnconvert.limits import Limits
from cnconvert.registry import Saved

TEMPORARY_SUFFIX = ".cnconvert-tmp"
_MOST_BYTES_OF_A_WORD = 60


def load(path: Path, limits: Limits, log: Log) -> bytes:
    try:
        with path.open("rb") as file:
            status = os.fstat(file.fileno())
            limits.check("file_size", status.st_size, log)
            data = file.read() if stat.S_ISREG(status.st_mode) else file.read(limits.file_size + 1)
    except OSError as error:
        log.fail("cannot-read", f"cannot read the file: {error.strerror or error}")
    limits.check("file_size", len(data), log)
    return data


def save(output: Saved, path: Path, log: Log, source: Path | None = None) -> list[Path]:
    """Writes `output` and returns the files made."""
    contents = laid_out(output, path)
    for target, data in contents.items():
        try:
            if source is not None and target.exists() and source.exists() and target.samefile(source):
                log.fail("same-file", f"the output {target} is the input; choose another name")
            with replacing(target) as file:
                file.write(data)
        except OSError as error:
            log.fail("cannot-write", f"cannot write {target}: {error.strerror or error}")
    return list(contents)


def laid_out(output: Saved, path: Path) -> dict[Path, bytes]:
    """The files that `output` makes. Parts become `name-Flute.svg`, and several pages `name-1.svg`, `name-2.svg`."""
    if isinstance(output, dict):
        targets = (path.with_stem(f"{path.stem}-{name}") for name in _file_names(output))
        by_part = (laid_out(own, target) for own, target in zip(output.values(), targets, strict=True))
        return {target: data for contents in by_part for target, data in contents.items()}
    if not isinstance(output, list):
        return {path: encoded(output)}
    pages: Sequence[str | bytes] = output
    digits = len(str(len(output)))
    return {
        path.with_stem(f"{path.stem}-{number:0{digits}}") if len(output) > 1 else path: encoded(page)
        for number, page in enumerate(pages, 1)
    }


def _file_names(names: Iterable[str]) -> Iterator[str]:
    """A part's name is the user's text: only its letters and digits go into a file's, and no two come out alike."""
    taken: set[str] = set()
    for name in names:
        spaced = "".join(char if _is_in_a_word(char) else " " for char in unicodedata.normalize("NFC", name))
        plain = _shortened("_".join(spaced.split())) or "part"
        numbered = (f"{plain}_{number}" if number > 1 else plain for number in count(1))
        taken.add((chosen := next(option for option in numbered if option.casefold() not in taken)).casefold())
        yield chosen


def _is_in_a_word(char: str) -> bool:
    """Many scripts write their vowels as combining marks, which are no letters to Unicode."""
    return char.isalnum() or char in "_#♭♯" or unicodedata.category(char).startswith("M")


def _shortened(name: str) -> str:
    """File systems limit a name's bytes, not its characters."""
    return name.encode(errors="ignore")[:_MOST_BYTES_OF_A_WORD].decode(errors="ignore")


def encoded(page: str | bytes) -> bytes:
    return page.encode("utf-8", errors="replace") if isinstance(page, str) else page


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """A file that takes the place of `path` if the block ends well."""
    if path.exists() and not path.is_file():
        # A device or a pipe must be written to, not renamed over.
        with path.open("wb") as file:
            yield file
        return
    path = Path(os.path.realpath(path))
    if path.is_symlink():
        raise OSError(errno.ELOOP, os.strerror(errno.ELOOP))
    path.parent.mkdir(parents=True, exist_ok=True)
    temporary = path.with_name(f".{_shortened(path.name)}.{os.getpid()}.{id(path):x}{TEMPORARY_SUFFIX}")
    try:
        with temporary.open("wb") as file:
            yield file
        if path.exists():
            temporary.chmod(stat.S_IMODE(path.stat().st_mode))
        temporary.replace(path)
    finally:
        with suppress(OSError):
            temporary.unlink()
