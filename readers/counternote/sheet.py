"""A text sorted into stages, tracks, bars and voices, with nothing in them read yet."""

from dataclasses import dataclass, field

from cnconvert.diagnostics import Log, Mend, Place
from cnconvert.limits import Limits
from cnconvert.notations.counternote.editions import TWEAKS, Edition


@dataclass(slots=True, unsafe_hash=True)
class Stretch:
    """Part of a line. It never changes, but a frozen class would be slower to make."""

    line: str
    number: int
    start: int
    stop: int

    @property
    def text(self) -> str:
        return self.line[self.start : self.stop]

    def place(self, index: int | None = None, mends: tuple[Mend, ...] = ()) -> Place:
        """Of its start, or of the line's character at `index`."""
        return Place(self.number, (self.start if index is None else index) + 1, excerpt=self.line, mends=mends)

    def check_limit(self, name: str, value: int, limits: Limits, log: Log) -> None:
        """As `Limits.check`, but makes the place only if it is needed."""
        if value > getattr(limits, name):
            limits.check(name, value, log, self.place())


@dataclass(slots=True)
class Entry:
    """`KEY: value` on a stage, and the entries indented under it."""

    key: str
    value: Stretch
    entries: list["Entry"] = field(default_factory=list)


@dataclass(slots=True)
class Segment:
    """One line of a voice, and the chants under it."""

    music: Stretch
    chants: list[Stretch] = field(default_factory=list)


@dataclass(slots=True)
class VoiceText:
    label: str
    segments: list[Segment]
    is_open: bool = False  # its last line ends in `+`
    above: tuple[int, ...] = ()  # the numbers of the lines of tweaks that are for this voice alone


@dataclass(slots=True)
class BarText:
    number: int
    where: Stretch
    laps: tuple[int, ...] = ()
    rounds: list[str] = field(default_factory=list)  # those that open here; all but the last are empty
    cues: list[Stretch] = field(default_factory=list)
    voices: list[VoiceText] = field(default_factory=list)
    is_numbered: bool = True

    @property
    def first_line(self) -> int:
        """The number of its first line, which may be a cue."""
        return min(line.number for line in (self.where, *self.cues))

    @property
    def last_line(self) -> int:
        segments = [segment for voice in self.voices for segment in voice.segments]
        return max((line.number for own in segments for line in (own.music, *own.chants)), default=self.where.number)


@dataclass(slots=True)
class TrackText:
    stage: list[Entry] = field(default_factory=list)
    bars: list[BarText] = field(default_factory=list)
    closing_rounds: list[str] = field(default_factory=list)  # after the last bar
    closing_cues: list[Stretch] = field(default_factory=list)


@dataclass(slots=True)
class Sheet:
    stage: list[Entry] = field(default_factory=list)
    tracks: list[TrackText] = field(default_factory=list)
    framed: bool = False
    edition: Edition = Edition.TYPED
    tweaks: int = TWEAKS  # the number of their edition
