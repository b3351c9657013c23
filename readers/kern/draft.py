"""What has been read of a piece that belongs to no one spine."""

from dataclasses import dataclass, field

from cnconvert.model import Tempo
from cnconvert.readers.kern.context import Context, Record, Spot


@dataclass(slots=True)
class Draft:
    context: Context
    resolution: int
    end: int
    barlines: list[tuple[Record, str]] = field(default_factory=list)
    expansion: tuple[list[str], Spot] | None = None
    is_written_out: bool = False  # by *thru, which leaves the repeat signs in
    tempos: list[tuple[int, Tempo]] = field(default_factory=list)  # with their ticks
    # By tick
    labels: dict[int, str] = field(default_factory=dict)
    rehearsal_marks: dict[int, str] = field(default_factory=dict)
    remarks: dict[int, list[str]] = field(default_factory=dict)
