"""Remarks that were meant as cues, and tweaks that are mistyped or out of place."""

from collections.abc import Collection
from difflib import get_close_matches

from cnconvert.diagnostics import Log, Place
from cnconvert.notations.counternote.dialects import Dialect
from cnconvert.notations.counternote.familiar import mend_cue
from cnconvert.notations.counternote.tweaks import Tweak
from cnconvert.readers.counternote.sheet import Stretch

_LIKENESS = 0.85  # `stacato` is this like `staccato`, and no common musical term is like a tweak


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
    log.warn("cue-as-remark", message, line.place(max(line.start, line.line.find(odd, line.start))))


def report_unknown_tweak(tweak: Tweak, known: Collection[str], homes: dict[str, str], place: Place, log: Log) -> None:
    """It is kept as text. `homes` says where the tweaks of other places belong."""
    kept = f"the tweak `{tweak.source[:60]}` is kept as text"
    if tweak.name in homes:
        log.warn("misplaced-tweak", f"{kept}; it belongs {homes[tweak.name]}", place)
    elif close := get_close_matches(tweak.name[:40].lower(), [*known, *homes], 1, _LIKENESS):
        log.warn("unknown-tweak", f"{kept}; did you mean `{close[0]}`? Text goes in quotes", place)
    else:
        log.note("tweak-as-text", kept, place)
