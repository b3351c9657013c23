"""Time signatures."""

from dataclasses import dataclass
from enum import Enum
from fractions import Fraction


class MeterSymbol(Enum):
    COMMON = "common"
    CUT = "cut"


@dataclass(frozen=True, slots=True)
class Meter:
    """A time signature."""

    beats: int
    unit: int  # 4 is a quarter
    groups: tuple[int, ...] = ()  # of an additive meter; they sum to `beats`
    symbol: MeterSymbol | None = None

    @property
    def quarters(self) -> Fraction:
        return Fraction(4 * self.beats, self.unit)

    def ticks(self, resolution: int) -> int:
        """The length of a full bar."""
        return 4 * resolution * self.beats // self.unit

    def beat_groups(self) -> tuple[int, ...]:
        """The units in each felt beat: (1, 1, 1) for 3/4, (3, 3) for 6/8, (2, 2, 3) for 7/8."""
        if self.groups:
            return self.groups
        if self.beats % 3 == 0 and (self.unit >= 8 or self.beats > 3):
            return (3,) * (self.beats // 3)
        if self.unit >= 8 and self.beats > 3:
            return (2,) * (self.beats // 2 - 1) + (2 + self.beats % 2,)
        return (1,) * self.beats
