"""How a meter is counted."""

from typing import NamedTuple

from cnconvert.model import Meter


class Counting(NamedTuple):
    """Two dotted quarters for 6/8; three eighths for 3/8, and seven for 7/8."""

    beats: int
    compound: bool
    unit: int

    @classmethod
    def of(cls, meter: Meter) -> "Counting":
        compound = meter.beats > 3 and meter.beats % 3 == 0
        return cls(meter.beats // 3 if compound else meter.beats, compound, meter.unit)

    @property
    def meter(self) -> Meter:
        return Meter(self.beats * 3 if self.compound else self.beats, self.unit)

    @property
    def beat_quarters(self) -> float:
        return (12 if self.compound else 4) / self.unit


def meter_name(meter: Meter) -> str:
    return f"{meter.beats}/{meter.unit}"
