"""The bar grid that all parts of a movement share."""

from dataclasses import dataclass
from enum import Enum
from fractions import Fraction

from cnconvert.model.directions import Curve, Direction
from cnconvert.model.marks import Barline
from cnconvert.model.meter import Meter
from cnconvert.model.pitch import Centre, Key


@dataclass(frozen=True, slots=True)
class TempoRamp:
    """A gradual change of speed."""

    target: float  # quarters a minute
    length: int  # ticks
    curve: Curve = Curve.LINEAR


@dataclass(frozen=True, slots=True)
class Tempo:
    """A speed, the words for one, a metronome mark, or several of these."""

    offset: int  # ticks from the start of its bar
    quarters_per_minute: float | None = None
    text: str = ""  # "Allegro"
    beat: Fraction | None = None  # in quarters, the note of a printed metronome mark; None if none is printed
    ramp: TempoRamp | None = None
    # What the mark prints after "`beat` =", where that is not the speed played: "100", "c. 60-72", or "" for a blank.
    count: str | None = None
    equals: Fraction | None = None  # in quarters, a note that it prints there instead: a metric modulation
    passes: tuple[int, ...] = ()  # takes effect only these times that its bar is played; () for all


class SwingMark(Enum):
    """What is printed where a swing starts."""

    WORD = "word"  # "Swing"
    NOTES = "notes"  # two even notes = a long and a short one
    NONE = "none"


@dataclass(frozen=True, slots=True)
class Swing:
    """How unevenly pairs of notes are played."""

    share: float  # of each pair of notes, what the first one gets: 0.5 is straight
    unit: int = 8
    mark: SwingMark = SwingMark.WORD


@dataclass(slots=True)
class StaffSwing(Direction):
    """How one staff is played from here on, where that is not the bar's swing. None goes back to that."""

    swing: Swing | None


class Jump(Enum):
    """Taken once, at the end of its bar, after that bar's repeat. Play then stops at a Fine or leaves for the coda."""

    DA_CAPO = "da-capo"
    DAL_SEGNO = "dal-segno"


class BarSign(Enum):
    SEGNO = "segno"
    CODA = "coda"
    TO_CODA = "to-coda"
    FINE = "fine"
    JUMP = "jump"
    ENDING = "ending"  # on the ending's first bar
    REPEAT_START = "repeat-start"


@dataclass(frozen=True, slots=True)
class SignDetail:
    """What is unusual about one of the signs that a bar has."""

    sign: BarSign
    text: str | None = None  # printed in place of its usual words, numbers or symbol; "" prints nothing
    name: str = ""  # a D.S. goes to the segno of its name, and a To Coda to the coda of its name; never printed
    passes: tuple[int, ...] = ()  # a jump, To Coda or Fine is taken exactly these times that its bar is played
    until: BarSign | None = None  # FINE or TO_CODA: after this jump that one counts, and the other is passed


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
    details: tuple[SignDetail, ...] = ()  # at most one for each sign
    repeat_after_jump: bool = False  # its closing repeat sign is taken again after a D.C. or D.S.
    fermata: bool = False  # over the bar line at its end
    meter_hidden: bool = False  # the meter that starts here is not printed
    spelled_as: int | None = None  # in force like `key`: the signature that guessed spellings follow, if not that

    @property
    def end(self) -> int:
        return self.start + self.length

    def has(self, sign: BarSign) -> bool:
        return bool(getattr(self, sign.name.lower()))

    def detail(self, sign: BarSign) -> SignDetail:
        """One that says nothing, if the sign is as usual."""
        return next((detail for detail in self.details if detail.sign is sign), None) or SignDetail(sign)
