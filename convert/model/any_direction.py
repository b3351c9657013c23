"""The model's own directions as one type, so that the type checker finds a `match` that forgets one."""

from collections.abc import Iterable

from cnconvert.model.bars import StaffSwing
from cnconvert.model.directions import (
    ClefChange,
    Control,
    Direction,
    DrawnLine,
    Dynamic,
    Hairpin,
    InnerBarline,
    MultiRest,
    OctaveLine,
    Pedal,
    Shorthand,
    StaffKey,
    StaffLines,
    StaffMeter,
    Symbol,
    Transposition,
    Words,
)
from cnconvert.model.harmony import ChordSymbol, FiguredBass
from cnconvert.model.score import InstrumentChange

AnyLine = Hairpin | Pedal | OctaveLine | Control | DrawnLine | Shorthand | FiguredBass | MultiRest
AnySetting = ClefChange | StaffKey | StaffMeter | StaffLines | Transposition | InstrumentChange | StaffSwing
AnyDirection = AnyLine | AnySetting | Dynamic | Words | Symbol | InnerBarline | ChordSymbol


def known_directions(directions: Iterable[Direction]) -> list[AnyDirection]:
    """Leaves out a program's own subclasses of `Direction`, which are reported as lost."""
    return [direction for direction in directions if isinstance(direction, AnyDirection)]
