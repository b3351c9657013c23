"""What has been read of a piece that belongs to no one spine."""

from dataclasses import dataclass, field, replace

from cnconvert.model import Tempo
from cnconvert.readers.kern.context import Context, Record, Spot


@dataclass(slots=True)
class Draft:
    context: Context
    resolution: int
    end: int
    barlines: list[tuple[Record, str]] = field(default_factory=list)
    expansion: tuple[list[str], Spot] | None = None
    opens_with_segno: bool = False
    # By tick
    tempos: dict[int, Tempo] = field(default_factory=dict)
    labels: dict[int, str] = field(default_factory=dict)
    rehearsal_marks: dict[int, str] = field(default_factory=dict)
    remarks: dict[int, list[str]] = field(default_factory=dict)

    def tempo_at(self, time: int) -> Tempo:
        return self.tempos.get(time) or Tempo(0)

    def set_speed(self, time: int, quarters_per_minute: float) -> None:
        self.tempos[time] = replace(self.tempo_at(time), quarters_per_minute=quarters_per_minute)
