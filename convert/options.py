"""The options of a conversion. Each is a keyword of the library and a flag of the command."""

import re
from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass, field
from pathlib import Path
from typing import Generic, Literal, TypeVar, cast

from cnconvert.key_names import key_named
from cnconvert.limits import Limits

Value = TypeVar("Value")

SLOWEST_SPEED, FASTEST_SPEED = 0.1, 4.0


@dataclass(frozen=True)
class Option(Generic[Value]):
    """An option that a format declares. It is the keyword `name` and the flag `--name`, with `-` for `_`."""

    name: str
    help: str
    default: Value
    parse: Callable[[str], Value] | None = None  # raises ValueError for bad text; None makes the option a switch
    _: KW_ONLY
    metavar: str = "VALUE"  # stands for the value in the help
    repeated_as: str = ""  # the flag, if it is given once for each item; `parse` then makes a tuple of one

    @property
    def flag(self) -> str:
        return self.repeated_as or "--" + self.name.replace("_", "-")

    def value_of(self, given: object) -> Value:
        """What a flag's text or a keyword's value stands for. Raises ValueError."""
        if self.parse is None:
            return cast(Value, bool(given))
        if not self.repeated_as:
            return self.parse(str(given))
        items = given if isinstance(given, list | tuple) else [given]
        return cast(Value, sum((cast(tuple[object, ...], self.parse(str(item))) for item in items), ()))


def whole_number(text: str) -> int:
    try:
        return int(text)
    except ValueError:
        raise ValueError(f"{text!r} is no whole number") from None


def one_of(*choices: str) -> Callable[[str], str]:
    """An option's `parse`, for a few words in any case."""

    def parse(text: str) -> str:
        if text.lower() not in choices:
            raise ValueError(f"{text!r} is not one of {', '.join(choices)}")
        return text.lower()

    return parse


@dataclass(frozen=True, slots=True, kw_only=True)
class Options:
    """A format's new option needs no field here: the format declares an `Option`, and asks `get` for its value."""

    strict: bool = False  # every warning is an error
    limits: Limits = field(default_factory=Limits)
    encoding: str | None = None  # of text input that does not show its own
    # Applied to the score between reading and writing
    unfold: bool = False
    fold: bool = False
    transpose: int = 0  # semitones
    parts: str | int | Sequence[str | int] = ()  # numbers from 1, ranges of them, and names: "1-2,Piano"
    split_parts: bool = False
    bars: str | int | tuple[int, int] | None = None  # printed numbers, inclusive: "5-12", "5-", (5, 12)
    to_key: str | None = None  # "D", "Bb", "F# minor"
    verses: str | int | Sequence[int] | None = None  # "all", "1,3", "2-4", (1, 3)
    for_instrument: str | None = None  # "Bb trumpet"
    concert_pitch: bool = False
    tab: str | None = None  # "guitar", "bass", "ukulele", or a tuning: "DADGAD"
    verify: bool = False  # read the output back, and warn of each difference that no diagnostic named
    # Counternote output
    seed: str | None = None  # "ma Xov", "ma" or "E minor"
    pitch: Literal["auto", "spans", "tones"] = "auto"
    width: int = 100
    exact: bool = False
    # MIDI input
    grid: int | None = None  # the finest value: 16 is a sixteenth note
    voices: int | None = None
    # MIDI and audio output
    literal: bool = False
    soundfont: Path | None = None
    speed: float = 1.0  # times the written tempo
    emphasize: str | None = None  # as `parts`; with `split_parts`, "each"
    count_in: bool = False
    # HNN input
    tonic: str | None = None
    # Tenuto and LilyPond input
    include_dirs: tuple[Path, ...] = ()
    target: Literal["score", "audio"] = "score"  # `convert` sets it from the output format
    declared: tuple[tuple[str, object], ...] = ()  # by name, the other options that were given, not yet parsed

    def get(self, option: Option[Value]) -> Value:
        if option.name in Options.__dataclass_fields__:
            return cast(Value, getattr(self, option.name))
        given = dict(self.declared)
        return option.value_of(given[option.name]) if option.name in given else option.default

    def bar_numbers(self) -> tuple[int, int | None] | None:
        """The lowest and highest of `bars`; the highest is None for all the rest. Raises ValueError."""
        if self.bars is None:
            return None
        text = "-".join(map(str, self.bars)) if isinstance(self.bars, tuple | list) else str(self.bars)
        match = re.fullmatch(r"(?=.*\d)(\d{0,9})(?:([-–]|\.\.)(\d{0,9}))?", text.replace(" ", ""))
        if match is None:
            raise ValueError(f"bars must be a number or a range, such as 5-12, 5- or -12, not {self.bars!r}")
        lowest = int(match[1] or 0)
        highest = int(match[3]) if match[3] else None if match[2] else lowest
        if highest is not None and highest < lowest:
            raise ValueError(f"bars must go from the lower number to the higher, not {self.bars!r}")
        return lowest, highest

    def verse_numbers(self) -> list[int] | None:
        """The `verses` in the order given; empty for all. Raises ValueError."""
        if self.verses is None:
            return None
        text = ",".join(map(str, self.verses)) if isinstance(self.verses, tuple | list) else str(self.verses)
        if text.lower() == "all":
            return []
        numbers: list[int] = []
        for item in text.replace(" ", "").split(","):
            match = re.fullmatch(r"([1-9][0-9]{0,2})(?:[-–]([1-9][0-9]{0,2}))?", item)
            if match is None or int(match[2] or match[1]) < int(match[1]):
                raise ValueError(f"verses must be all, or numbers such as 1,3 or 2-4, not {self.verses!r}")
            numbers += range(int(match[1]), int(match[2] or match[1]) + 1)
        return numbers

    @property
    def emphasizes_each(self) -> bool:
        return str(self.emphasize).lower() == "each"

    def _check_rehearsal(self) -> None:
        self.verse_numbers()
        if not isinstance(self.speed, int | float) or not SLOWEST_SPEED <= self.speed <= FASTEST_SPEED:
            raise ValueError(f"speed must be a number from {SLOWEST_SPEED} to {FASTEST_SPEED:g}, such as 0.75")
        if self.emphasizes_each and not self.split_parts:
            raise ValueError("--emphasize each writes a file for each voice, so it needs --split-parts")
        if self.split_parts and self.emphasize is not None and not self.emphasizes_each:
            raise ValueError("with --split-parts, --emphasize must be each")

    def __post_init__(self) -> None:
        self.bar_numbers()
        self._check_rehearsal()
        if self.fold and self.unfold:
            raise ValueError("fold and unfold undo each other; give one of them")
        if self.to_key is not None and key_named(self.to_key) is None:
            raise ValueError(f"the key must be a name such as D, Bb or 'F# minor', not {self.to_key!r}")
        if self.pitch not in ("auto", "spans", "tones"):
            raise ValueError(f"pitch must be auto, spans or tones, not {self.pitch!r}")
        if self.width < 20:
            raise ValueError("width must be at least 20")
        if self.grid is not None and not 1 <= self.grid <= 256:
            raise ValueError("grid must be a note value from 1 to 256, such as 16 for sixteenth notes")
        if self.voices is not None and not 1 <= self.voices <= 64:
            raise ValueError("voices must be from 1 to 64")
        if self.tonic is not None and not re.fullmatch(r"[A-Ga-g][#b♯♭]?", self.tonic):
            raise ValueError(f"tonic must be a note name such as D, F# or Bb, not {self.tonic!r}")
        if self.encoding is not None:
            try:
                "".encode(self.encoding)
            except LookupError:
                raise ValueError(f"{self.encoding!r} is no text encoding") from None
