"""What the tokeniser makes of a text."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from enum import Enum
from typing import NamedTuple

from cnconvert.notations.counternote.raps import Rap
from cnconvert.notations.counternote.words import Setting
from cnconvert.readers.counternote.sheet import Sheet
from cnconvert.readers.counternote.sounds import Time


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
    FORM = "form"  # rounds, bar numbers, jumps, reps
    LABEL = "label"
    STAGE = "stage"  # the frame, and an entry's key
    TEXT = "text"  # an entry's value
    PLAIN = "plain"  # spaces, the lines round a voice, and what means nothing


SOUNDS = frozenset({WordKind.PITCH, WordKind.KNIT, WordKind.RAP, WordKind.TIE, WordKind.BREATH, WordKind.COMP})


class Timing(NamedTuple):
    """When a word sounds. Times count from the start of its bar."""

    bar: int  # an index, counted through all movements
    voice: int  # an index among the players of its track
    onset: Time
    end: Time
    bar_length: Time
    grace: int = 0  # counts a sound's grace notes from 1; they have its times

    def shares(self, whole: int) -> tuple[int, int]:
        """Its start and end, where the bar is `whole` long."""
        return self.onset * whole // self.bar_length, min(whole, self.end * whole // self.bar_length)


@dataclass(slots=True)
class Word:
    text: str
    start: int  # in its line
    kind: WordKind
    role: str = ""  # finer than `kind`: the reader's own name for the token, such as `holds`, `seed` or `syllable`
    timing: Timing | None = None
    names: tuple[str, ...] = ()  # of the pitches that a reading gave it

    @property
    def stop(self) -> int:
        return self.start + len(self.text)


@dataclass(slots=True)
class Line:
    text: str
    setting: Setting  # in force on this line, as are the next two
    fifths: int = 0
    raps: Mapping[str, Rap] = field(default_factory=dict)
    words: list[Word] = field(default_factory=list)  # in order; what lies between them is plain
    bar: int | None = None  # as in `Timing`; a round's name and its cues go with the bar after them
    is_comp: bool = False

    def pieces(self) -> Iterator[Word]:
        """The words, and plain ones for what lies between them. Joined, they are the line."""
        at = 0
        for word in self.words:
            if word.start > at:
                yield Word(self.text[at : word.start], at, WordKind.PLAIN)
            yield word
            at = word.stop
        if at < len(self.text):
            yield Word(self.text[at:], at, WordKind.PLAIN)

    def word_at(self, index: int) -> Word | None:
        return next((word for word in self.words if word.start <= index < word.stop), None)


@dataclass(slots=True)
class Markup:
    lines: list[Line]
    sheet: Sheet
