"""What is carried along on the walk through a score's music."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from cnconvert.readers.lilypond.contexts import Context
from cnconvert.readers.lilypond.pitches import MIDDLE_C, Pitch


class Ending(NamedTuple):
    passes: tuple[int, ...]
    start: Fraction
    end: Fraction


@dataclass(slots=True)
class Repeat:
    kind: str
    count: int
    spot: int
    start: Fraction
    end: Fraction
    endings: list[Ending] = field(default_factory=list)
    turn: int = 0  # the pass that is being written out, if it is


@dataclass(frozen=True, slots=True)
class State:
    """What the enclosing expressions do to the music."""

    scale: Fraction = Fraction(1)
    interval: Pitch = MIDDLE_C
    grace: str = ""
    unfolds: frozenset[str] = frozenset()  # the kinds of repeat
    repeat: Repeat | None = None  # the innermost
    follows: tuple[str | Context, Fraction] | None = None  # in lyrics that a voice times, a syllable counts as 1
    auto_change: tuple[Pitch, Context, Context] | None = None
    is_silent: bool = False
    window: tuple[Fraction, Fraction] | None = None  # of quoted music, all else of which is left out


@dataclass(slots=True)
class Cursor:
    """Where a line of music has got to. Walking moves it on."""

    time: Fraction
    context: Context
