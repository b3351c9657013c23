"""What one field of a **kern spine says: a note, a chord or a rest, with its signs."""

import re
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache

from cnconvert.model import AccidentalStyle, GraceStyle, Mark
from cnconvert.model.checks import HIGHEST_PITCH, LOWEST_PITCH
from cnconvert.model.pitch import pitch_class_of, spelling_of

Signifiers = tuple[tuple[str, str], ...]  # the signs that a file defines for itself, each with its meaning

_DURATION = re.compile(r"([0-9]+)(?:%([0-9]+))?")
_PITCH = re.compile(r"([a-gA-G])\1*")
_TREMOLO = re.compile(r"@@?([0-9]{1,4})@@?")
_TURN = re.compile(r"(s?)([S$])([Ss]{2})?")
_SLUR = re.compile(r"&*+[(){}]")
_MOST_DIGITS, _MOST_DOTS, _MOST_ZEROS, _MOST_ACCIDENTALS = 18, 8, 4, 3
_MARKS = {
    "'": Mark.STACCATO,
    "`": Mark.STACCATISSIMO,
    "s": Mark.SPICCATO,
    "~": Mark.TENUTO,
    "^": Mark.ACCENT,
    ";": Mark.FERMATA,
    ",": Mark.BREATH,
    ":": Mark.ROLL,
    "o": Mark.HARMONIC,
    "u": Mark.DOWN_BOW,
    "v": Mark.UP_BOW,
}
_COMPOUND_MARKS = {"^^": Mark.MARCATO, "''": Mark.STACCATISSIMO, "'~": Mark.PORTATO, "~'": Mark.PORTATO}
# With the semitones to the other note
_ORNAMENTS = {
    "t": (Mark.TRILL, 1),
    "T": (Mark.TRILL, 2),
    "w": (Mark.UPPER_MORDENT, 1),
    "W": (Mark.UPPER_MORDENT, 2),
    "m": (Mark.LOWER_MORDENT, -1),
    "M": (Mark.LOWER_MORDENT, -2),
}
# Read elsewhere, or about beams, stems and the side that a sign is on, which writers work out again
_UNDERSTOOD = frozenset('0123456789%.abcdefgABCDEFG#-nr[]_(){}&qQPpLJKk/\\XxyYzHh<>"')


class TokenError(Exception):
    """A field that is no note, chord or rest."""


@dataclass(frozen=True, slots=True)
class Head:
    pitch: int
    spelling: int
    quarters: Fraction | None  # where it differs from its chord's
    tie: str  # "[", "_" or "]", twice if the other end need not be next to it
    hidden: bool
    accidental: AccidentalStyle | None
    staves_down: int


@dataclass(slots=True)
class Token:
    """Shared by every field with the same text, so never changed once it is parsed."""

    quarters: Fraction = Fraction(0)
    heads: tuple[Head, ...] = ()  # low to high
    grace: GraceStyle | None = None
    marks: tuple[Mark, ...] = ()
    slurs: tuple[str, ...] = ()  # those that close first
    neighbour: int | None = None
    second_neighbour: int | None = None
    tremolo: int = 0
    cue: bool = False
    is_hidden_rest: bool = False
    fault: str = ""  # a slip that it is read in spite of
    extras: str = ""  # z, " and H, which are no marks
    unread: str = ""


@lru_cache(maxsize=8192)
def parse_token(text: str, signifiers: Signifiers) -> Token:
    token = Token()
    heads = []
    first = last = None
    words = text.split()
    if found := _TREMOLO.search(text):
        words = _TREMOLO.sub("", text).split()
    for word in words:
        meanings = {meaning for sign, meaning in signifiers if sign in word}
        down = _staves_down(word, signifiers) if meanings else 0
        for sign, meaning in signifiers:
            word = word.replace(sign, "") if meaning else word
        last = quarters_in(word) or last
        first = first or last
        if len(_DURATION.findall(word)) > 1:
            token.fault = "a note has two durations; the first counts"
        if "r" not in word and _PITCH.search(word):
            heads.append(_head(word, None if last == first else last, meanings, down))
        token.cue |= "cue" in meanings
        _read_signs(word, token, "".join(sign for sign, meaning in signifiers if not meaning))
    if not heads and "r" not in text:
        if not first:
            raise TokenError("it has no duration and no pitch")
        token.fault = "a duration with no pitch is read as a rest"
    token.heads = tuple(sorted(heads, key=lambda head: head.pitch))
    token.is_hidden_rest = not heads and "yy" in text
    token.slurs = tuple(sorted(token.slurs, key=lambda sign: sign[-1] in "({"))
    token.marks = tuple(dict.fromkeys(token.marks))
    value = _printed_value(first or Fraction(1, 2))
    if "q" in text or "Q" in text:
        token.grace = GraceStyle(value, slashed="q" in text and "qq" not in text)
    else:
        token.quarters = first or Fraction(1)
        token.fault = token.fault if first else "a note or rest with no duration is read as a quarter"
    if found:
        token.tremolo = max(0, int(found[1]).bit_length() - max(4, value).bit_length())
    return token


def _printed_value(quarters: Fraction) -> int:
    """Of the plain note that a dotted note or a triplet is printed as: 8 for an eighth."""
    count = -(-4 // quarters) if quarters.numerator % 3 == 0 else 4 // quarters
    value = 1 << max(0, (count - 1).bit_length() if quarters.numerator % 3 == 0 else count.bit_length() - 1)
    return min(value, 1024)


def quarters_in(word: str) -> Fraction | None:
    found = _DURATION.findall(word)
    if not found:
        return None
    (count, wholes), dots = found[0], word.count(".")
    if max(len(count), len(wholes)) > _MOST_DIGITS or dots > _MOST_DOTS:
        raise TokenError("its duration has too many digits or dots")
    if not int(count) and not wholes and len(count) <= _MOST_ZEROS:
        plain = Fraction(4 << len(count))
    elif int(count) and int(wholes or 1):
        plain = Fraction(4 * int(wholes or 1), int(count))
    elif "q" in word:
        return None
    else:
        raise TokenError("its duration is no length")
    return plain * (2 - Fraction(1, 1 << dots)) if dots else plain


def _staves_down(word: str, signifiers: Signifiers) -> int:
    """Straight after a pitch, the signs for above and below move the note to that staff."""
    for sign, meaning in signifiers:
        if meaning in ("above", "below") and re.search(f"[a-gA-G][-#nXxYy]*+{re.escape(sign)}", word):
            return 1 if meaning == "below" else -1
    return 0


def _head(word: str, quarters: Fraction | None, meanings: set[str], down: int) -> Head:
    names = [found[0] for found in _PITCH.finditer(word)]
    if len(names) > 1:
        raise TokenError("it has two pitches; a space divides the notes of a chord")
    (name,) = names
    alter = word.count("#") - word.count("-")
    natural = spelling_of(name[0].upper())
    octave = 3 + len(name) if name.islower() else 4 - len(name)
    pitch = 12 * (octave + 1) + pitch_class_of(natural) + alter
    if not LOWEST_PITCH <= pitch <= HIGHEST_PITCH or abs(alter) > _MOST_ACCIDENTALS:
        raise TokenError("its pitch is out of range")
    sign = "_" if "_" in word or ("[" in word and "]" in word) else "[" if "[" in word else "]" if "]" in word else ""
    accidental = AccidentalStyle.PLAIN if re.search("[-#n]X", word) else None
    if "editorial" in meanings:
        accidental = AccidentalStyle.EDITORIAL
    tie = sign * 2 if sign * 2 in word else sign
    return Head(pitch, natural + 7 * alter, quarters, tie, "yy" in word or "hidden" in meanings, accidental, down)


def _read_signs(word: str, token: Token, foreign: str) -> None:
    """`foreign` are the signs to which the file gives a meaning that we do not know."""
    token.slurs += tuple(_SLUR.findall(word))
    marks = []
    for sign in foreign:
        if sign in word and not _PITCH.match(sign) and sign not in token.unread:
            token.unread += sign
        word = word.replace(sign, "")
    if turn := _TURN.search(word):
        is_delayed = turn[3] and not turn[1]
        marks.append(Mark.INVERTED_TURN if turn[2] == "$" else Mark.DELAYED_TURN if is_delayed else Mark.TURN)
        if turn[3]:
            token.neighbour, token.second_neighbour = 1 + (turn[3][0] == "S"), -1 - (turn[3][1] == "S")
        word = _TURN.sub("", word)
    if "TT" in word or "tt" in word:
        marks.append(Mark.TRILL_LINE)
        word = re.sub("TTT+|ttt+", "", word)  # the line alone goes on
    for signs, mark in _COMPOUND_MARKS.items():
        if signs in word:
            marks.append(mark)
            word = word.replace(signs, "")
    for sign in word:
        if sign in _MARKS:
            marks.append(_MARKS[sign])
        elif sign in _ORNAMENTS:
            marks.append(_ORNAMENTS[sign][0])
            token.neighbour = _ORNAMENTS[sign][1]
        elif sign in 'z"H' and sign not in token.extras:
            token.extras += sign
        elif sign not in _UNDERSTOOD and sign not in token.unread:
            token.unread += sign
    token.marks += tuple(marks)
