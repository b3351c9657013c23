"""Keys, meters and tempos as other notations write them, put into the words of a cue."""

import re
from collections.abc import Callable
from typing import NamedTuple

from cnconvert.model import Meter, Mode
from cnconvert.notations.counternote.cue_words import CUE_WORD, cue_word_kind
from cnconvert.notations.counternote.dialects import V0_9, Dialect
from cnconvert.notations.counternote.holds import GROOVE_BODY, groove_text
from cnconvert.notations.counternote.seeds import parse_seed, read_mode, read_seed, seed_word
from cnconvert.notations.counternote.text import TWEAK
from cnconvert.notations.counternote.tweaks import DYNAMIC

_LONGEST_CUE = 120  # characters; more is prose
_WORDS_IN_PROSE = 5  # or more
_SEED_SHAPE = re.compile(r"[b-df-hj-np-z]a")
_MODE = "major|minor|maj|min|m|" + "|".join(mode.value for mode in Mode) + "|ionian|aeolian"
_TEMPO_WORD = "grave|largo|lento|larghetto|adagio|andante|andantino|moderato|allegretto|allegro|vivace|presto"
_SPEED = r"([1-9]\d{1,2})(?!\d)"
_NOTE = r"[A-G][#♯b♭]?"


class Mended(NamedTuple):
    cue: str  # without its sign
    first_slip: str
    sound_words: list[str]  # those that were right as they stood


def _groove(found: re.Match[str], dialect: Dialect) -> str:
    groups = tuple(map(int, found[1].split("+")))
    return f"|{groove_text(Meter(sum(groups), int(found[2] or 4), groups if len(groups) > 1 else ()))}|"


def _seed(found: re.Match[str], dialect: Dialect) -> str | None:
    tonic, mode = found[1], found[2] or "major"
    if len(tonic) == 2 and read_seed(tonic.lower(), V0_9) is not None:
        tonic, mode = tonic.lower(), mode.capitalize() if mode[0] in "xX" else mode
    try:
        centre = parse_seed(f"{tonic} {mode}")
    except ValueError:
        return None
    named = centre.mode or Mode.MAJOR
    return f"{seed_word(centre.pitch_class, dialect)} X{(dialect.modes or V0_9.modes)[named]}"


def _pulse(found: re.Match[str], dialect: Dialect) -> str:
    return f"@{found[1].lower()}"


def _tweak(found: re.Match[str], dialect: Dialect) -> str:
    return f"#[{found[1].strip()}]#"


_Translation = Callable[[re.Match[str], Dialect], str | None]


_Rules = tuple[tuple[str, _Translation], ...]
_PLAIN_SLIPS: _Rules = (
    (rf"@?(?i:q|[♩♪]\.?|bpm|tempo|(?:q: ?)?1/4) ?[=:]? ?@?{_SPEED}(?i: ?bpm)?", _pulse),
    (rf"@? ?{_SPEED} ?(?i:bpm)", _pulse),
    (rf"@ ({_TEMPO_WORD}|[1-9]\d{{1,2}})", _pulse),
    (
        r"(?i:(?:time(?: signature)?|meter|metre|m|in):? ?)?\|? ?([1-9]\d?(?:\+[1-9]){0,9}) ?/ ?(2|4|8|16|32)(?: ?\|)?",
        _groove,
    ),
    (r"\|([1-9]\d?)()\|", _groove),
    (rf"(?i:key(?: of|:|=)?|k:) ?({_NOTE}) ?((?i:{_MODE}))?", _seed),
    (rf"(?:in )?({_NOTE}|[A-Za-z]a|[a-g][#b]?(?= m[ai]))[ -]?((?i:{_MODE}|x[a-z]{{2,3}}))", _seed),
    (r"#?\[([^\[\]#]{1,40})\]#?", _tweak),
    (rf"((?!n\b)(?:{DYNAMIC.pattern})|D\.[CS]\.|swing)(?: al (?i:fine|coda))?", _tweak),
    (r"\|C\|", lambda found, _: "|4.| #[common-time]#"),
)
# These are slips only beside other words of a cue: alone they may be a remark.
_POSSIBLE_SLIPS: _Rules = (
    (rf"({_NOTE})()", _seed),
    (rf"{_SPEED}", _pulse),
    (rf"((?i:{_TEMPO_WORD}))", _pulse),
    (r"\|? ?([1-9]\d?[;:,.=-])(?: ?\|)?", lambda found, _: f"|{found[1]}|"),
)
_SOUND_WORD = re.compile(rf"{TWEAK.pattern}|\|{GROOVE_BODY}\||@(?:\d+|[^\W\d_]+)(?=\s|$)|[A-Za-z]+(?=[\s|]|$)")
_GAP = re.compile(r"[\s,;]*")


def is_near_miss(remark: str, dialect: Dialect) -> bool:
    """Whether a remark was probably meant as a cue."""
    words = CUE_WORD.findall(remark)
    kinds = [cue_word_kind(word, dialect) for word in words]
    if len(words) == 1 and _SEED_SHAPE.fullmatch(words[0]):
        return True
    is_one_short = kinds.count(None) == 1 and any(kind not in (None, "seed") for kind in kinds)
    is_whole = remark[0] != "("  # as the writer guards a remark
    return is_whole and (is_one_short or starts_as_cue(words, kinds) or mend_cue(remark, dialect) is not None)


def starts_as_cue(words: list[str], kinds: list[str | None]) -> bool:
    has_groove = "groove" in kinds and (kinds[0] is not None or len(words) < _WORDS_IN_PROSE)
    return has_groove or (kinds[0] == "seed" and words[1][0] == "X") or kinds[0] == "mode"


def mend_cue(text: str, dialect: Dialect) -> Mended | None:
    """The cue that was meant, if the text is all keys, meters, tempos and the like, and some are foreign."""
    if len(text) > _LONGEST_CUE:
        return None
    meant: list[str] = []
    slips: list[str] = []
    sound_words: list[str] = []
    at, is_plain = _after_gap(text, 0), False
    while at < len(text):
        sound = _sound_word(text, at, dialect)
        plain = _translated(text, at, _PLAIN_SLIPS, dialect)
        if sound and (not plain or plain[0].split() == [sound] or plain[1] == plain[0]):
            written = word = sound
            sound_words.append(sound)
        elif found := plain or _translated(text, at, _POSSIBLE_SLIPS, dialect):
            written, word = found
            slips.append(written)
            is_plain |= bool(plain)
        else:
            return None
        meant.append(word)
        at = _after_gap(text, at + len(written))
    is_meant = is_plain or any(word[0] in "|@#X" for word in sound_words)
    if not slips or not is_meant:
        return None
    # A bare `G` is taken as major, unless a mode follows it.
    words = CUE_WORD.findall(" ".join(meant))
    modes = [index for index, word in enumerate(words) if cue_word_kind(word, dialect) == "mode"]
    return Mended(" ".join(word for index, word in enumerate(words) if index not in modes[:-1]), slips[0], sound_words)


def _after_gap(text: str, at: int) -> int:
    gap = _GAP.match(text, at)
    return gap.end() if gap else at


def _sound_word(text: str, at: int, dialect: Dialect) -> str | None:
    found = _SOUND_WORD.match(text, at)
    word = found[0] if found else ""
    is_sound = word[:1] in ("#", "|", "@") or read_seed(word, dialect) is not None or read_mode(word, dialect)
    return word if is_sound else None


def _translated(text: str, at: int, rules: _Rules, dialect: Dialect) -> tuple[str, str] | None:
    for pattern, translate in rules:
        found = re.compile(rf"(?:{pattern})(?=[\s,;|]|$)").match(text, at)
        if found and (word := translate(found, dialect)):
            return found[0], word
    return None
