"""The words that a cue is made of. A line with any other is a remark."""

import re
from functools import lru_cache

from cnconvert.notations.counternote.dialects import Dialect
from cnconvert.notations.counternote.holds import GROOVE_BODY
from cnconvert.notations.counternote.seeds import read_mode, read_seed
from cnconvert.notations.counternote.text import TWEAK

CUE_WORD = re.compile(rf"{TWEAK.pattern}|(?:(?!#\[)\S)+")
GROOVE = re.compile(rf"\|({GROOVE_BODY})\|")
_NUMBER = r"\d{1,6}(?:\.\d{1,9})?"
PULSE = re.compile(rf"({_NUMBER})(?:[-–]({_NUMBER}))?|([^\W\d][\w.'-]*)")


@lru_cache(maxsize=4096)
def cue_word_kind(word: str, dialect: Dialect, bare_pulses: bool = False) -> str | None:
    """`seed`, `mode`, `groove`, `pulse` or `tweak`."""
    if word.startswith("#["):
        return "tweak" if word.endswith("]#") else None
    if GROOVE.fullmatch(word):
        return "groove"
    name = word.removeprefix("@") if dialect.has_keys else word
    if name and read_seed(name, dialect) is not None:
        return "seed"
    if read_mode(name, dialect) and (name[0] in "XA" or name[0].lower() in dialect.tone_starts):
        return "mode"
    return "pulse" if (bare_pulses or word[0] == "@") and PULSE.fullmatch(word.removeprefix("@")) else None
