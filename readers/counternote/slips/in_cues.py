"""Remarks that were meant as cues."""

from cnconvert.diagnostics import Log
from cnconvert.notations.counternote.dialects import Dialect
from cnconvert.notations.counternote.familiar import mend_cue
from cnconvert.readers.counternote.sheet import Stretch
from cnconvert.readers.counternote.slips.mends import rewriting


def warn_of_near_miss(line: Stretch, words: list[str], kinds: list[str | None], dialect: Dialect, log: Log) -> None:
    """`kinds` has None for each word that makes the line a remark."""
    mended = mend_cue(" ".join(words), dialect)
    odd = mended.first_slip if mended else words[kinds.index(None)]
    sound = mended.sound_words if mended else [word for word, kind in zip(words, kinds, strict=True) if kind]
    message = f"this cue is only a remark, since `{odd[:40]}` is no seed, mode, groove, pulse or tweak"
    if sound:
        message += f", so `{' '.join(sound)[:60]}` is lost too"
    if mended:
        message += f"; write `{dialect.cue} {mended.cue}`"
    mends = (rewriting(line, f"{dialect.cue} {mended.cue}"),) if mended else ()
    log.warn("cue-as-remark", message, line.place(max(line.start, line.line.find(odd, line.start)), mends))
