"""The options of a conversion. Each is a keyword of the library and a flag of the command."""

import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from cnconvert.limits import Limits


@dataclass(frozen=True, slots=True, kw_only=True)
class Options:
    strict: bool = False  # every warning is an error
    limits: Limits = field(default_factory=Limits)
    encoding: str | None = None  # of text input that does not show its own
    # Applied to the score between reading and writing
    unfold: bool = False
    transpose: int = 0  # semitones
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
    # HNN input
    tonic: str | None = None
    # Tenuto input
    include_dirs: tuple[Path, ...] = ()
    target: Literal["score", "audio"] = "score"  # `convert` sets it from the output format

    def __post_init__(self) -> None:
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
