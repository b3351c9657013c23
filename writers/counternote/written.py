"""The text of one sound as it is put together, and what writing it depends on."""

from dataclasses import dataclass, field

from cnconvert.diagnostics import Log
from cnconvert.model import Key
from cnconvert.notations.counternote.dialects import Dialect
from cnconvert.notations.counternote.naming import Namer
from cnconvert.notations.counternote.raps import Rap

# What stands round a word in its cell: lead, tail, loose tail and tweaks; and whether its duplet comes apart
Trimmings = tuple[str, str, str | None, tuple[str, ...], bool]


@dataclass(slots=True)
class Written:
    """In order: `tweaks`, `lead`, `word`, `arts`, the holds, `after_holds`, `closers`."""

    word: str
    tweaks: list[str]
    lead: str = ""
    arts: str = ""
    after_holds: str = ""
    closers: str = ""
    holds: str | None = None  # in place of the piece's own
    is_plain: bool = False  # it must not be in a duplet


@dataclass(slots=True)
class Scene:
    """Where in the score a sound is written."""

    dialect: Dialect
    resolution: int
    raps: dict[Rap, str]
    exact: bool
    log: Log
    namer: Namer
    width: int
    is_plain: bool  # no tweak is written
    key: Key | None = None
    bar_number: int = 0
    trimmings: dict[tuple[object, ...], Trimmings] = field(default_factory=dict)  # those met so far
