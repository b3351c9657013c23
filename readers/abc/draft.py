"""A tune while it is read: its voices, and what they share."""

from dataclasses import dataclass, field

from cnconvert.model import Credit, Tempo
from cnconvert.notations.abc import SYMBOLS
from cnconvert.readers.abc.context import Context, Spot
from cnconvert.readers.abc.voices import VoiceDraft
from cnconvert.readers.builder import Sign


@dataclass(slots=True)
class TuneDraft:
    context: Context
    bar_lines: list[int] | None = None  # the times to which every voice's bars are padded, if they must be
    header: VoiceDraft = field(default_factory=VoiceDraft)  # holds what every voice starts with
    voices: dict[str, VoiceDraft] = field(default_factory=dict)
    entry: int = 0  # the time at which a new voice comes in
    symbols: dict[str, str] = field(default_factory=lambda: dict(SYMBOLS))  # a decoration's name, or text in quotes
    propagation: str = "pitch"  # how far an accidental holds
    layouts: list[tuple[str, str]] = field(default_factory=list)  # each %%score or %%staves, and its value
    programs: dict[int, int] = field(default_factory=dict)  # by MIDI channel, from 0
    order: tuple[str, Spot] | None = None  # of the parts
    # By time
    tempos: dict[int, Tempo] = field(default_factory=dict)
    sections: dict[int, str] = field(default_factory=dict)
    remarks: dict[int, list[str]] = field(default_factory=dict)
    signs: list[tuple[Sign, int]] = field(default_factory=list)  # each with the end of the note that it stands on
    fermatas: set[int] = field(default_factory=set)  # on bar lines
    # Text
    fields: list[tuple[str, str]] = field(default_factory=list)
    texts: list[Credit] = field(default_factory=list)  # a line each

    @property
    def end(self) -> int:
        return max((voice.time for voice in self.voices.values()), default=0)
