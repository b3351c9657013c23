"""What the modules that write one movement share."""

from dataclasses import dataclass, field

from cnconvert.model import Movement, Part
from cnconvert.model.walk import bar_index
from cnconvert.writers.measures.movement import Measure
from cnconvert.writers.measures.report import Reporter
from cnconvert.writers.measures.settings import Shift
from cnconvert.writers.xml_text import decimal


@dataclass(slots=True)
class Sheet:
    movement: Movement
    prefix: str  # of its ids
    report: Reporter
    long_rests: dict[int, range]  # by their first bar
    controls: dict[int, list[str]] = field(default_factory=dict)  # by bar
    ids: int = 0

    def new_id(self) -> str:
        self.ids += 1
        return f"{self.prefix}n{self.ids}"

    def add(self, bar: int, control: str) -> None:
        self.controls.setdefault(bar, []).append(control)

    def stamp(self, index: int, tick: int) -> str:
        """In beats of the bar's meter, from 1."""
        bar = self.movement.bars[index]
        return decimal(1 + (tick - bar.start) * (bar.meter.unit if bar.meter else 4) / (4 * self.movement.resolution))

    def later_stamp(self, index: int, tick: int) -> str:
        """Of the end of a line that starts in the bar `index`. On a bar line it is in the bar before."""
        last = max(index, bar_index(self.movement.bars, tick - 1))
        return f"{last - index}m+{self.stamp(last, tick)}"

    def lose(self, kind: str, what: str, tick: int, part: Part | None = None) -> None:
        self.report.warn(f"lost-{kind}", f"{what} are not kept in MEI", tick, part)


@dataclass(slots=True)
class PartPlan:
    part: Part
    first_staff: int  # its @n
    measures: list[Measure]

    def shift(self, bar: int, staff: int) -> Shift:
        return self.measures[bar].setting.staves[staff].shift
