"""Counternote text with the meaning of each word, for whatever colours or explains it."""

from dataclasses import dataclass, field
from enum import Enum


class WordKind(Enum):
    PITCH = "pitch"  # a tone or span
    KNIT = "knit"
    RAP = "rap"
    TIE = "tie"
    BREATH = "breath"
    COMP = "comp"  # a chord symbol
    HOLD = "hold"  # holds and the punctuation of cuts
    ART = "art"
    TWEAK = "tweak"
    CHANT = "chant"
    CUE = "cue"  # seed, mode, groove, pulse
    REMARK = "remark"
    FORM = "form"  # rounds, bar numbers, jumps
    LABEL = "label"
    STAGE = "stage"
    PLAIN = "plain"  # spaces and the lines round a voice


@dataclass(frozen=True, slots=True)
class Word:
    text: str
    kind: WordKind
    meaning: str = ""  # "the fifth, B4"
    # For a sound, tie or breath: when it lasts, in its movement's ticks and in written order
    onset: int | None = None
    length: int = 0


@dataclass(slots=True)
class TextLine:
    """Its words, joined, are the line."""

    words: list[Word] = field(default_factory=list)
    movement: int | None = None  # index; None on the score's stage and frame
    bar: int | None = None  # index in the movement; a round's name and its cues go with the bar after them
