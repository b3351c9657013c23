"""What is transcribed: notes as they were played, in the ticks of a recording."""

from bisect import bisect_right
from dataclasses import dataclass, field
from enum import Enum, auto

from cnconvert.analysis.tempo_map import DEFAULT_TEMPO
from cnconvert.model import Instrument, Key, Lyric, Mark, Meter
from cnconvert.model.takes import Take, TakeChannel


@dataclass(slots=True)
class Strike:
    """A note from the press of its key to the release. Transcription fills in the fields after `bend_path`."""

    start: int
    stop: int
    pitch: int
    velocity: int = 80
    cents: float = 0.0
    bend: float = 0.0  # semitones that the pitch has moved by the release
    bend_path: tuple[tuple[float, float], ...] = ()  # shares of its length and semitones, if the bend turns back
    nudge: int = 0  # ticks by which `start` was moved later, to join a chord
    onset: int = 0  # as written, in the units of `Beats`
    end: int = 0
    marks: tuple[Mark, ...] = ()
    neighbour: int | None = None  # semitones to the other note of its trill or mordent
    graces: tuple["Strike", ...] = ()
    ghost: bool = False  # a drum's stroke that is barely heard


def chords_by_onset(strikes: list[Strike]) -> dict[int, list[Strike]]:
    """The strikes under their onsets, which rise."""
    chords: dict[int, list[Strike]] = {}
    for strike in strikes:
        chords.setdefault(strike.onset, []).append(strike)
    return chords


@dataclass(slots=True)
class Player:
    """One instrument, which becomes one part. Every list is in order of time."""

    name: str = ""
    staves: list[list[Strike]] = field(default_factory=list)  # more than one where the source has parted the hands
    instrument: Instrument = field(default_factory=Instrument)
    drums: bool = False
    two_handed: bool = False  # its one staff may be parted between the hands
    pedals: list[tuple[int, int]] = field(default_factory=list)  # down and up
    lyrics: list[tuple[int, Lyric]] = field(default_factory=list)
    programs: list[tuple[int, int]] = field(default_factory=list)  # changes of General MIDI program
    played: tuple[TakeChannel, ...] = ()  # in the source's ticks, untouched


class Fidelity(Enum):
    """What is known of how the recording was made."""

    UNKNOWN = auto()
    PLAYED = auto()  # by cnconvert, from a score: its bars are as written
    LITERAL = auto()  # every note is as written, too


@dataclass(slots=True)
class Recording:
    """Every list of (tick, value) is in order of time."""

    resolution: int  # ticks in a quarter note
    players: list[Player] = field(default_factory=list)
    meters: list[tuple[int, Meter]] = field(default_factory=list)
    keys: list[tuple[int, Key]] = field(default_factory=list)
    tempos: list[tuple[int, float]] = field(default_factory=list)  # quarters a minute
    markers: list[tuple[int, str]] = field(default_factory=list)
    remarks: list[tuple[int, str]] = field(default_factory=list)
    fidelity: Fidelity = Fidelity.UNKNOWN
    take: Take | None = None  # of the source, with no anchors or seals yet
    beats_found: bool = False  # its bars and beats were found from its notes
    printed_tempos: list[tuple[int, float]] | None = None  # the marks to print, where they are chosen already
    origins: list[tuple[float, float]] = field(default_factory=list)  # once retimed: the source's ticks, and its own


class Clock:
    """Relates a recording's ticks to seconds."""

    def __init__(self, recording: Recording) -> None:
        self.quarter = recording.resolution
        self._ticks = [tick for tick, _ in recording.tempos]
        speeds = [DEFAULT_TEMPO, *(speed for _, speed in recording.tempos)]
        self._rates = [speed * self.quarter / 60 for speed in speeds]

    def second(self, tick: float) -> float:
        """The ticks in a second, at the tempo of `tick`."""
        return self._rates[bisect_right(self._ticks, tick)]
