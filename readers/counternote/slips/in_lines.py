"""Lines that are no voice, round or stage entry as they were meant to be."""

import re
from dataclasses import replace
from typing import NamedTuple

from cnconvert.diagnostics import Edit, Log, Mend
from cnconvert.harmony.chord_symbols import parse_chord_name
from cnconvert.notations.counternote.dialects import BREATH, TIE, Dialect
from cnconvert.notations.counternote.familiar import mend_cue
from cnconvert.notations.counternote.holds import GROOVE_BODY
from cnconvert.notations.counternote.raps import known_raps
from cnconvert.notations.counternote.seeds import read_mode, read_seed
from cnconvert.notations.counternote.tweaks import FAMILIAR_STAGE_KEYS, RESERVED_STAGE_KEYS, SETTING_KEYS
from cnconvert.notations.counternote.words import Setting, read_word
from cnconvert.readers.counternote.sheet import BarText, Stretch
from cnconvert.readers.counternote.slips.advice import COMP_ADVICE, repeat_advice
from cnconvert.readers.counternote.slips.mends import line_above, rewriting

_SECTION = re.compile(
    r"(?i)(\w+[ -])?(verse|chorus|bridge|intro|outro|coda|part|section|refrain|trio|fine|end|ending|solo|theme|"
    r"variation|var|interlude|break|tag|vamp|minuet|reprise|strain|round)\.?( \w{1,4})?:?"
)
_LETTER = re.compile(r"[A-Za-wyz]\d?['’]*|[A-Z]{2}|[IVX]+")
_MOST_CHORDS = 64
_SOUND_AND_HOLD = re.compile(r"(?:#\[.*?\]#\s*)?[!(\[]*([a-z][A-Za-z]{1,12}|[A-Z][a-z]{1,8})[;:,.=-]")
_GROOVE = re.compile(rf"\|{GROOVE_BODY}\|")
_STAGE_KEYS = {*FAMILIAR_STAGE_KEYS, *RESERVED_STAGE_KEYS}
_QUOTES = '"“”'


class Slip(NamedTuple):
    code: str
    advice: str
    meant: str = ""  # the line as it should be


def report_mistaken_round(line: Stretch, slip: Slip, log: Log) -> None:
    mends = (rewriting(line, slip.meant),) if slip.meant else ()
    log.warn(slip.code, f"this line names a round; {slip.advice}", line.place(mends=mends))


def mistaken_voice(text: str, dialect: Dialect) -> Slip | None:
    if text[0].isupper() or not _starts_with_sound(text, dialect):
        return None
    return Slip("music-as-round", "a voice goes between `|` signs", f"| {text} |")


def mistaken_round(line: Stretch, above: Stretch | None, has_begun: bool, dialect: Dialect) -> Slip | None:
    """`above` is the voice that the line stands directly under, if any. The music `has_begun` with its first bar."""
    text = line.text
    words = text.split()
    if _LETTER.fullmatch(text) or _SECTION.fullmatch(text):
        return None
    if len(words) < _MOST_CHORDS and all(parse_chord_name(word[:24], 0, 0) for word in words):
        return Slip("chords-as-round", f"chords go between `|` signs, and {COMP_ADVICE}")
    mended = mend_cue(text, dialect)
    if mended or all(word[0] == "@" or _is_key(word, dialect) for word in words):
        cue = f"{dialect.cue} {mended.cue if mended else text[:60]}"
        return Slip("cue-as-round", f"a cue is `{cue}`", cue)
    if found := re.fullmatch(r"(?i)(?:bar|measure|m\.?) ?(\d{1,9}):?|(\d{1,9})[.:)]", text):
        number = found[1] or found[2]
        return Slip("number-as-round", f"a bar opens with its number alone: `{number}`", number)
    if re.fullmatch(r"(?i)%\w+|[x×]\d|\d[x×]|repeat|d\.? ?[cs]\.?( al \w+)?|da capo.*|dal segno.*", text):
        return Slip("jump-as-round", repeat_advice(dialect))
    if found := re.match(r"//+|/\*|[%;]+|-- ", text):
        sign = "##" if dialect.has_keys else "#"
        return Slip("remark-as-round", f"a remark starts with `{sign}`", f"{sign} {text[found.end() :].strip()}")
    if above and (len(words) > 1 or "-" in text or text[0].islower() or line.start >= _indent(above) > 0):
        advice = f'lyrics need quotes: `" {text[:40]} "`. If it is a round, put a blank line above it'
        return Slip("lyrics-as-round", advice, f'" {text} "')
    return _mistaken_stage_line(text, has_begun)


def _mistaken_stage_line(text: str, has_begun: bool) -> Slip | None:
    found = re.fullmatch(r"([A-Za-z]{1,20})(\s*:\s*|\s+|$)(.*)", text)
    if not found:
        return None
    key, has_colon, value = found[1].upper(), ":" in found[2], found[3]
    is_known = key in _STAGE_KEYS and not has_begun and (has_colon or found[1].isupper() or key == "TITLE")
    if not is_known and not (has_colon and value):
        return None
    entry = f"{key}: {value}".strip()
    advice = f"a line of the heading stands before the first bar, with capitals and a colon: `{entry[:60]}`"
    return Slip("entry-as-round", advice, "" if has_begun or key in SETTING_KEYS else entry)


def lacks_opening_quote(line: Stretch, log: Log) -> bool:
    """For a line straight under a voice. It is reported."""
    if line.text[-1] not in _QUOTES or sum(map(line.text.count, _QUOTES)) > 1:
        return False
    chant = f'" {line.text}'
    mend = rewriting(line, chant)
    log.error(
        "open-chant", f"lyrics need an opening quote too: `{' '.join(chant.split())[:60]}`", line.place(mends=(mend,))
    )
    return True


def report_bad_voice(line: Stretch, dialect: Dialect, log: Log) -> None:
    """For a line that has a `|`, but does not start as a voice does."""
    text, meant = line.text, ""
    message = "expected a voice to start with `|`, or with a one-word label and `|`"
    mended, words = mend_cue(text, dialect), text.split()
    if mended or any(_GROOVE.fullmatch(word) for word in words):
        message, meant = (
            f"expected a cue to start with `{dialect.cue}`",
            f"{dialect.cue} {mended.cue if mended else text}",
        )
    elif _starts_with_sound(text, dialect):
        meant = f"| {text}"
    elif len(words) > 2 and len(words[0]) < 4 and _starts_with_sound(rest := text.split(maxsplit=1)[1], dialect):
        meant = f"{words[0]}| {rest}"
    log.error("bad-voice", message, line.place(mends=(rewriting(line, meant),) if meant else ()))


def report_open_voice(line: Stretch, log: Log) -> None:
    mend = Mend("Add `|`", (Edit(line.number, line.stop, line.stop, " |"),))
    log.warn("open-voice", "expected this voice to end in `|`, or in ` +` to go on", line.place(line.stop, (mend,)))


def report_voice_twice(bar: BarText, label: str, line: Stretch, log: Log) -> None:
    """Most often the next bar's number is missing. Unlabelled lines of that bar may have come already."""
    before = next(index for index, voice in enumerate(bar.voices) if voice.label == label)
    leading = bar.voices[len(bar.voices) - before :]
    opens_earlier = 0 < 2 * before < len(bar.voices) and not any(voice.label for voice in leading)
    first_line = leading[0].segments[0].music if opens_earlier else line
    number = str(bar.number + 1)
    mend = Mend(f"Open bar `{number}`", (line_above(first_line.number, number),))
    message = f"bar {bar.number} already has a voice {label}; the next bar needs a line `{number}` above it"
    log.error("voice-twice", message, line.place(mends=(mend,)))


def warn_of_mistaken_entry(key: str, value: Stretch, dialect: Dialect, log: Log) -> None:
    """For a key, meter or tempo on the stage, where it is only a note about the piece."""
    if key not in SETTING_KEYS:
        return
    message, mends = f"`{key}:` does not change the music; a cue above the first bar does", []
    if mended := mend_cue(f"{SETTING_KEYS[key]} {value.text.strip()}", dialect):
        cue = f"{dialect.cue} {mended.cue}"
        message += f": `{cue}`"
        mends.append(rewriting(replace(value, start=0), cue))
    log.warn("cue-as-entry", message, value.place(0, tuple(mends)))


def _starts_with_sound(text: str, dialect: Dialect) -> bool:
    found = _SOUND_AND_HOLD.match(text)
    return bool(found and (found[1] in (TIE, BREATH, *known_raps(dialect)) or read_word(found[1], Setting(dialect))))


def _is_key(word: str, dialect: Dialect) -> bool:
    return read_seed(word, dialect) is not None or (word[0] == "X" and read_mode(word, dialect) is not None)


def _indent(line: Stretch) -> int:
    return len(line.line) - len(line.line.lstrip())
