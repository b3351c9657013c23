"""One event of a measure: a note, a chord, a chord symbol, a rest or a sustain."""

import re
from collections.abc import Iterable, Iterator
from enum import Enum, auto
from functools import lru_cache
from typing import NamedTuple

from cnconvert.notations import hnn
from cnconvert.notations.hnn_chords import ALTERATION_PATTERN, QUALITY_PATTERN, quality_intervals, voicing
from cnconvert.readers.typed_bars import quoted

_GAP = r"[\s|]*+"
_SPACE = r"\s(?![\^v]++[0-9(*])"  # unless the next event opens a span
_MARKS = rf"(?:[+^v]|{_SPACE}|(?!))*+"
_HALF = ".5"  # the specification also writes `4+` as `4.5`
_OWN_MARKS = rf"(?:{re.escape(_HALF)}(?![0-9])|(?!))?+{_MARKS}"
_PITCH = re.compile(rf"\s*+(1[01]|[0-9])({_OWN_MARKS})")
# A number is the longest that is a pitch class, so `75` and `115` leave the 5 of a power chord.
_ITEM = re.compile(
    rf"{_GAP}(?P<opening>[\^v\s]*+)(?:"
    rf"(?P<number>1[01]|[0-9])(?P<marks>{_OWN_MARKS})"
    rf"(?:(?!(?<=\s)5)(?P<quality>{QUALITY_PATTERN})(?P<alterations>(?:{ALTERATION_PATTERN}|(?!))*+)(?P<spectral>\+?))?"
    r"(?!(?<=[0-9])[0-9])"
    r"|\((?P<chord>[^()]*+)\)|(?P<rest>\*)|~|(?=[whqes]))"
    rf"(?P<after>[\^v]*+)(?P<letters>(?:\s*+[whqes]\.?|(?!))*+)(?P<ending>(?:[\^v'’]|{_SPACE}|(?!))*+)"
)
_NUMBER = re.compile(r"[0-9]+")
_WORD = re.compile(r"[^\s,|]+")
_LONGEST_REMEMBERED = 100
_EXPECTED = "expected a number from 0 to 11, a chord, `*` or `~`, and then any of the values w, h, q, e and s"


class Kind(Enum):
    SOUND = auto()
    REST = auto()
    SUSTAIN = auto()


class Symbol(NamedTuple):
    intervals: tuple[int, ...]
    spectral: bool


class Item(NamedTuple):
    offset: int  # in the text between two commas
    kind: Kind
    pitches: tuple[int, ...]  # rising, in quarter tones above the tonic
    steps: int  # 0 for one slot
    staccato: bool
    symbol: Symbol | None
    opening: str  # the marks that open an octave span
    closing: str  # the marks at its very end, which close a span or else are its own; `pitches` lacks them


class BadItem(Exception):
    def __init__(self, message: str, offset: int) -> None:
        self.message, self.offset = message, offset


def octaves(marks: str) -> int:
    return marks.count(hnn.UP) - marks.count(hnn.DOWN)


def parse_items(text: str) -> Iterable[Item]:
    """The event between two commas, or several if only a space, a bar line or `~` parts them."""
    return _remembered(text) if len(text) <= _LONGEST_REMEMBERED else _scan(text)


@lru_cache(maxsize=8192)
def _remembered(text: str) -> tuple[Item, ...]:
    return tuple(_scan(text))


def _scan(text: str) -> Iterator[Item]:
    item = None
    offset = 0
    end = len(text.rstrip(" \t\n|"))
    while offset < end:
        match = _ITEM.match(text, offset)
        parted = not item or text[offset - 1].isspace() or text[offset].isspace() or text[offset] in "|~"
        if not match or not parted:
            raise _bad_item(text, item.offset if item and not parted else offset, offset)
        item, offset = _item(match), match.end()
        yield item


def _bad_item(text: str, start: int, fault: int) -> BadItem:
    word = _WORD.search(text, start)
    shown, start = (word[0], word.start()) if word else (text, start)
    number = _NUMBER.search(shown)
    if shown.lstrip("^v").startswith("(") and ")" not in text[start:]:
        return BadItem("this chord has no `)`", start)
    if shown.startswith("["):
        return BadItem("a time signature is written `[3/4]` or `[4/4:12]`, at the start of its measure", start)
    if number and len(number[0]) > 1 and not shown[: number.start()].strip("^v") and number[0] not in ("10", "11"):
        return BadItem(f"{quoted(number[0])} is no pitch class; they run from 0 to 11, and `0^` is the octave", start)
    return BadItem(f"{quoted(shown)} is no event; {_EXPECTED}", max(start, fault))


def _item(match: re.Match[str]) -> Item:
    inner = "".join((match["marks"] or "").split())
    closing = "".join(sign for sign in match["ending"] if sign in "^v")
    after = match["after"]
    if not match["letters"]:
        after, closing = "", after + closing
        if not match["quality"]:
            own = inner.rstrip("^v")
            inner, closing = own, inner[len(own) :] + closing
    kind, pitches, symbol = _content(match, inner)
    return Item(
        match.start("opening"),
        kind,
        tuple(pitch + 24 * octaves(after) for pitch in pitches),
        _steps(match["letters"]),
        any(sign in match["ending"] for sign in "'’"),
        symbol,
        "".join(match["opening"].split()),
        closing,
    )


def _content(match: re.Match[str], marks: str) -> tuple[Kind, tuple[int, ...], Symbol | None]:
    if match["chord"] is not None:
        return Kind.SOUND, _chord(match["chord"], match.start("chord")), None
    if not match["number"]:
        return Kind.REST if match["rest"] else Kind.SUSTAIN, (), None
    root = _quarter_tones(match["number"], marks, match.start("number"))
    if not match["quality"]:
        return Kind.SOUND, (root,), None
    intervals = quality_intervals(match["quality"], re.findall(ALTERATION_PATTERN, match["alterations"]))
    symbol = Symbol(intervals, bool(match["spectral"]))
    return Kind.SOUND, voicing(root, *symbol), symbol


def _chord(text: str, offset: int) -> tuple[int, ...]:
    pitches = []
    for member in text.split(","):
        match = _PITCH.fullmatch(member)
        if not match:
            found = f", not {quoted(member.strip())}" if member.strip() else ""
            raise BadItem(f"a chord holds numbers from 0 to 11, each with any `+`, `^` or `v`{found}", offset)
        pitches.append(_quarter_tones(match[1], match[2], offset))
        offset += len(member) + 1
    return tuple(sorted(pitches))


def _quarter_tones(number: str, marks: str, offset: int) -> int:
    marks = marks.replace(_HALF, hnn.QUARTER_TONE)
    if marks.count(hnn.QUARTER_TONE) > 1:
        raise BadItem("a pitch takes one `+` at most", offset)
    return 2 * int(number) + (hnn.QUARTER_TONE in marks) + 24 * octaves(marks)


def _steps(letters: str) -> int:
    return sum(
        steps * letters.count(letter) + steps // 2 * letters.count(letter + ".")
        for letter, steps in hnn.LETTERS.items()
    )
