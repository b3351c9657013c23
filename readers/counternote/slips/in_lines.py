"""Lines that pass for a round's name or a stage entry, and were meant as something else."""

import re

from cnconvert.harmony.chord_symbols import parse_chord_name
from cnconvert.notations.counternote.dialects import Dialect
from cnconvert.notations.counternote.familiar import mend_cue
from cnconvert.notations.counternote.seeds import read_mode, read_seed
from cnconvert.notations.counternote.tweaks import SETTING_KEYS
from cnconvert.readers.counternote.sheet import Stretch
from cnconvert.readers.counternote.slips.advice import COMP_ADVICE, repeat_advice

_SECTION = re.compile(
    r"(?i)(\w+[ -])?(verse|chorus|bridge|intro|outro|coda|part|section|refrain|trio|fine|end|ending|solo|theme|"
    r"variation|var|interlude|break|tag|vamp|minuet|reprise|strain|round)\.?( \w{1,4})?:?"
)
_LETTER = re.compile(r"[A-Za-wyz]\d?['’]*|[A-Z]{2}|[IVX]+")
_MOST_CHORDS = 64


def mistaken_round(line: Stretch, above: Stretch | None, dialect: Dialect) -> tuple[str, str] | None:
    """A code and advice. `above` is the voice that the line stands directly under, if any."""
    text = line.text
    words = text.split()
    if _LETTER.fullmatch(text) or _SECTION.fullmatch(text):
        return None
    if len(words) < _MOST_CHORDS and all(parse_chord_name(word[:24], 0, 0) for word in words):
        return "chords-as-round", f"chords go between `|` signs, and {COMP_ADVICE}"
    mended = mend_cue(text, dialect)
    if mended or all(word[0] == "@" or _is_key(word, dialect) for word in words):
        return "cue-as-round", f"a cue is `{dialect.cue} {mended.cue if mended else text[:60]}`"
    if found := re.fullmatch(r"(?i)(?:bar|measure|m\.?) ?(\d{1,9}):?|(\d{1,9})[.:)]", text):
        return "number-as-round", f"a bar opens with its number alone: `{found[1] or found[2]}`"
    if re.fullmatch(r"(?i)%\w+|[x×]\d|\d[x×]|repeat|d\.? ?[cs]\.?( al \w+)?|da capo.*|dal segno.*", text):
        return "jump-as-round", repeat_advice(dialect)
    if re.match(r"//|/\*|[%;]|-- ", text):
        return "remark-as-round", f"a remark starts with `{'##' if dialect.has_keys else '#'}`"
    if above and (len(words) > 1 or "-" in text or text[0].islower() or line.start >= _indent(above) > 0):
        return "lyrics-as-round", f'lyrics need quotes: `" {text[:40]} "`. If it is a round, put a blank line above it'
    if found := re.match(r"([A-Za-z]{1,20}):\s*\S", text):
        return (
            "entry-as-round",
            f"a stage entry stands before the first bar, with its key in capitals: `{found[1].upper()}: …`",
        )
    return None


def mistaken_entry(key: str, value: str, dialect: Dialect) -> str | None:
    """Advice for a key, meter or tempo on the stage, where it is only a note about the piece."""
    if key not in SETTING_KEYS:
        return None
    mended = mend_cue(f"{SETTING_KEYS[key]} {value}", dialect)
    example = f": `{dialect.cue} {mended.cue}`" if mended else ""
    return f"`{key}:` does not change the music; a cue above the first bar does{example}"


def _is_key(word: str, dialect: Dialect) -> bool:
    return read_seed(word, dialect) is not None or (word[0] == "X" and read_mode(word, dialect) is not None)


def _indent(line: Stretch) -> int:
    return len(line.line) - len(line.line.lstrip())
