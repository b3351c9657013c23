"""The model's own directions as one type, so that the type checker finds a `match` that forgets one."""

from collections.abc import Iterable

from cnconvert.model.directions import (
    ClefChange,
    Control,
    Direction,
    Dynamic,
    Hairpin,
    OctaveLine,
    Pedal,
    StaffKey,
    Transposition,
    Words,
)
from cnconvert.model.harmony import ChordSymbol

AnyLine = Hairpin | Pedal | OctaveLine | Control
AnyDirection = AnyLine | Dynamic | Words | ClefChange | StaffKey | Transposition | ChordSymbol


def known_directions(directions: Iterable[Direction]) -> list[AnyDirection]:
    """Leaves out a program's own subclasses of `Direction`, which are reported as lost."""
    return [direction for direction in directions if isinstance(direction, AnyDirection)]
