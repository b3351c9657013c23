"""Slips among a voice's sounds: those that are errors, and those that would pass for other music."""

import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from cnconvert.diagnostics import Log
from cnconvert.model.pitch import pitch_name
from cnconvert.notations.counternote.raps import Rap
from cnconvert.notations.counternote.words import Setting, read_word
from cnconvert.readers.counternote.slips.advice import TIE_ADVICE, advice_for, together_advice
from cnconvert.readers.counternote.tokens import Token

_HOLDS = ";:,.=-"
_REACH = 40  # characters either side of a fault
_CHORD_NAME = re.compile(r"[A-G](m|min|maj|dim|aug|sus)")
# Finds in one pass whether a voice has anything for `lookalikes` to weigh.
MAY_MISLEAD = re.compile(r"(?<![a-z])[A-Z]|\[[a-z]+ |[a-z]'[;:,.=-]|[;:,.=-]~")


class Foreign(NamedTuple):
    text: str
    start: int
    advice: str


def foreign_at(token: Token, setting: Setting, raps: Mapping[str, Rap]) -> Foreign | None:
    """What stands round a token that cannot be read, if another notation would have it."""
    line, at = token.line.line, token.position
    if token.text == "|" and re.fullmatch(r"\|[|\]]", line[at:]):
        return Foreign(
            line[at:], at, f"a double bar line is a cue above the voice: `{setting.dialect.cue} #[barline double]#`"
        )
    for stops in (" \t", " \t'()" + _HOLDS):
        start, stop = _run_round(token, stops)
        text = line[start:stop].rstrip(_HOLDS) if line[start:stop].strip(":|") else line[start:stop]
        has_hold = line[start + len(text) : start + len(text) + 1] in tuple(_HOLDS)
        if advice := advice_for(text, has_hold, setting, raps):
            return Foreign(text, start, advice)
    return None


def _run_round(token: Token, stops: str) -> tuple[int, int]:
    line, start, stop = token.line, token.position, token.position
    while start > max(line.start, token.position - _REACH) and line.line[start - 1] not in stops:
        start -= 1
    while stop < min(line.stop, token.position + _REACH) and line.line[stop] not in stops:
        stop += 1
    return start, stop


def warn_of_lookalikes(tokens: list[Token], setting: Setting, raps: Mapping[str, Rap], is_comp: bool, log: Log) -> None:
    """For what is good Counternote, but much likelier to be meant as something else."""
    for token, message in _lookalikes(tokens, setting, raps, is_comp):
        log.warn("lookalike", message, token.line.place(token.position))


def _lookalikes(
    tokens: list[Token], setting: Setting, raps: Mapping[str, Rap], is_comp: bool
) -> Iterator[tuple[Token, str]]:
    for index, token in enumerate(tokens[:-2]):
        following = tokens[index + 1]
        if token.kind == "word" and token.text[0].isupper() and token.text not in raps:
            is_whole = following.kind != "stray" and tokens[index - 1].kind not in ("flam", "glide")
            if is_whole and (message := _as_knit(token, setting, raps, is_comp)):
                yield token, message
        elif token.kind == "word" and following.kind == "separator" and tokens[index + 2].kind == "holds":
            yield following, "this `'` does nothing; a word's own letters give its octave"
        elif token.kind == "[" and (words := _spaced_words(tokens, index + 1)) and not setting.dialect.has_keys:
            yield (
                token,
                f"this is a cut, whose sounds follow one another (`'` parts them); {together_advice(words, setting)}",
            )
        elif token.kind == "~" and tokens[index - 1].kind == "holds" and _is_struck_again(tokens, index):
            yield token, f"this `~` is vibrato, and the note is struck again; {TIE_ADVICE}"


def _as_knit(token: Token, setting: Setting, raps: Mapping[str, Rap], is_comp: bool) -> str | None:
    word = token.text
    reading = read_word(word, setting)
    if reading is None:
        return None
    read_as = (
        f"`{word}` is read as {'the knit ' * (len(reading.pitches) > 1)}{' '.join(map(pitch_name, reading.pitches))}"
    )
    if len(word) == 1 or _CHORD_NAME.fullmatch(word):
        foreign = foreign_at(token, setting, raps)
        if foreign and foreign.start < token.position:
            return None
        return f"{read_as}; {foreign.advice if foreign else 'a capital is a root, and threads follow it'}"
    if len(word) == 2 and not is_comp and read_word(word.lower(), setting):
        return f"{read_as}; the single note is `{word.lower()}`, since a capital starts a chord"
    return None


def _spaced_words(tokens: list[Token], start: int) -> list[str]:
    """The words of a cut that has only spaces between them."""
    stop = start
    while tokens[stop].kind in ("word", "space"):
        stop += 1
    words = [token.text for token in tokens[start:stop] if token.kind == "word"]
    return words if tokens[stop].kind == "]" and len(words) > 1 else []


def _is_struck_again(tokens: list[Token], tilde: int) -> bool:
    following = tokens[tilde + 1 + (tokens[tilde + 1].kind == "space")]
    return following.kind == "end" or (following.kind == "word" and following.text == tokens[tilde - 2].text)
