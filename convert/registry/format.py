"""What a format declares about itself. None of it needs the format's reader or writer to be imported."""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass, field
from typing import Any

from cnconvert.options import Option


@dataclass(frozen=True, slots=True, kw_only=True)
class Signs:
    """How a format's files are recognised, from the surest kind of sign to the weakest.

    The patterns are searched for in the head of a text, line by line, with single spaces and no indents or blank lines.
    """

    magic: Callable[[bytes], bool] | None = None  # of a binary format; may get only a file's head and tail
    opening: tuple[str, ...] = ()  # outweigh any file name
    sure: tuple[str, ...] = ()  # outweigh any name but that of source code or a manual, which may quote music
    likely: tuple[str, ...] = ()  # outweigh the name of another format, if that shows no sign of its own
    faint: tuple[str, ...] = ()  # the same, after every format's likely signs
    least_share: float = 0.0  # of the lines that must show a likely or faint sign, where the name says nothing


@dataclass(frozen=True, slots=True)
class Format:
    name: str
    extensions: tuple[str, ...]  # output gets the first
    description: str
    reader: str | None = None  # "module:function"
    writer: str | None = None
    _: KW_ONLY
    # A run's fingerprint holds the repr, and that of a function changes from run to run.
    signs: Signs = field(default=Signs(), repr=False, compare=False)
    reading_options: tuple[Option[Any], ...] = field(default=(), repr=False, compare=False)
    writing_options: tuple[Option[Any], ...] = field(default=(), repr=False, compare=False)
    played: bool = False  # it holds a performance, in play order
    paged: bool = False  # its writer returns a list of pages, each a file

    @property
    def readable(self) -> bool:
        return self.reader is not None

    @property
    def writable(self) -> bool:
        return self.writer is not None

    def __reduce__(self) -> tuple[Callable[[str], "Format | None"], tuple[str]]:
        """Goes to a worker by name, since a declaration may hold functions that do not pickle."""
        from cnconvert.registry import format_named

        return format_named, (self.name,)
