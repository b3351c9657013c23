"""The bar grid that all parts of a movement share."""

from dataclasses import dataclass
from enum import Enum
from fractions import Fraction

from cnconvert.model.directions import Curve
from cnconvert.model.pitch import Centre, Key


class MeterSymbol(Enum):
    COMMON = "common"
    CUT = "cut"


@dataclass(frozen=True, slots=True)
class Meter:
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


@dataclass(frozen=True, slots=True)
class TempoRamp:
    target: float  # quarters a minute
    length: int  # ticks
    curve: Curve = Curve.LINEAR


@dataclass(frozen=True, slots=True)
class Tempo:
    offset: int  # ticks from the start of its bar
    quarters_per_minute: float | None = None
    text: str = ""  # "Allegro"
    beat: Fraction | None = None  # in quarters, the note of a printed metronome mark; None if none is printed
    ramp: TempoRamp | None = None


@dataclass(frozen=True, slots=True)
class Swing:
    share: float  # of each pair of notes, what the first one gets: 0.5 is straight
    unit: int = 8


class Barline(Enum):
    DOUBLE = "double"
    FINAL = "final"
    HEAVY = "heavy"
    DASHED = "dashed"
    INVISIBLE = "invisible"


class Jump(Enum):
    """Taken once, at the end of its bar, after that bar's repeat. Play then stops at a Fine or leaves for the coda."""

    DA_CAPO = "da-capo"
    DAL_SEGNO = "dal-segno"


@dataclass(slots=True)
class Bar:
    """One bar. `meter`, `key`, `centre`, `swing` and `ending` are what is in force, on every bar that they cover."""

    start: int
    length: int  # more than 0; a pickup or an odd bar differs from its meter
    number: int  # as printed, or that of the bar before; a pickup is 0
    meter: Meter | None = None  # None if unmetered
    key: Key | None = None  # at sounding pitch; None if the source has no signature
    centre: Centre | None = None  # only where the source itself names the tonic; writers keep it
    tempos: tuple[Tempo, ...] = ()
    swing: Swing | None = None
    section: str = ""  # a rehearsal mark or the name of a section that starts here
    remarks: tuple[str, ...] = ()  # the author's comments, which are not printed
    barline: Barline | None = None  # at its end
    repeat_start: bool = False
    repeat_times: int = 0  # at its end: how often the passage is played in all; 0 for no repeat sign
    ending: tuple[int, ...] = ()  # the passes on which it is played
    segno: bool = False  # at its start
    coda: bool = False  # the coda starts here
    to_coda: bool = False  # at its end
    fine: bool = False  # at its end
    jump: Jump | None = None
    # For a play order that signs cannot give: the index of the bar that follows this one the first time
    # it is played, the second time, and so on; after those, the next bar. len(bars) ends the movement.
    # A movement with routes has no repeats, endings or jumps.
    routes: tuple[int, ...] = ()

    @property
    def end(self) -> int:
        return self.start + self.length
