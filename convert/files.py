"""Reading input files and writing output ones, whole or not at all."""

import os
import stat
from contextlib import suppress
from pathlib import Path

from cnconvert.diagnostics import Log
from cnconvert.limits import Limits
from cnconvert.registry import Output

TEMPORARY_SUFFIX = ".cnconvert-tmp"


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


def save(output: Output, path: Path, log: Log, source: Path | None = None) -> list[Path]:
    """Writes `output` and returns the files made: several pages become `name-1.svg`, `name-2.svg` and so on."""
    pages: list[str | bytes] = [*output] if isinstance(output, list) else [output]
    paths = [path]
    if len(pages) > 1:
        digits = len(str(len(pages)))
        paths = [path.with_stem(f"{path.stem}-{number:0{digits}}") for number in range(1, len(pages) + 1)]
    for page, target in zip(pages, paths, strict=True):
        try:
            if source is not None and target.exists() and source.exists() and target.samefile(source):
                log.fail("same-file", f"the output {target} is the input; choose another name")
            _replace(target, encoded(page))
        except OSError as error:
            log.fail("cannot-write", f"cannot write {target}: {error.strerror or error}")
    return paths


def encoded(page: str | bytes) -> bytes:
    return page.encode("utf-8", errors="replace") if isinstance(page, str) else page


def _replace(path: Path, data: bytes) -> None:
    if path.exists() and not path.is_file():
        # A device or a pipe must be written to, not renamed over.
        path.write_bytes(data)
        return
    path = path.resolve()
    path.parent.mkdir(parents=True, exist_ok=True)
    temporary = path.with_name(f".{path.name[:60]}.{os.getpid()}.{id(data):x}{TEMPORARY_SUFFIX}")
    try:
        temporary.write_bytes(data)
        if path.exists():
            temporary.chmod(stat.S_IMODE(path.stat().st_mode))
        temporary.replace(path)
    finally:
        with suppress(OSError):
            temporary.unlink()
