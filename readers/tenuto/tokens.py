"""Tokens, and the files that they come from."""

from dataclasses import dataclass
from pathlib import Path

from cnconvert.readers.typed_bars import Text

# The kind of a punctuation mark is the mark itself.
WORD, NUMBER, STRING, ATTRIBUTE, CALL, END = "word", "number", "string", "attribute", "call", "end"
CLOSERS = {"{": "}", "[": "]", "(": ")"}


@dataclass(slots=True, eq=False)
class File:
    name: str  # for messages
    text: Text
    path: Path | None


@dataclass(slots=True, eq=False)
class Token:
    kind: str
    text: str
    offset: int
    file: File
    shift: int = 0  # semitones, from the transposed macro calls that it came through

    @property
    def keyword(self) -> str:
        return self.text.lower() if self.kind == WORD else ""

    def touches(self, following: "Token") -> bool:
        """Whether nothing stands between the two: `.tr(flat)` has an argument, and `.tr (c d e):3/2` has not."""
        return self.offset + len(self.text) == following.offset and self.file is following.file


def size_of(tokens: list[Token]) -> int:
    """What they count for against the limit on expansion: a long string is as much work as many tokens."""
    return len(tokens) + sum(len(token.text) for token in tokens if token.kind == STRING) // 4
