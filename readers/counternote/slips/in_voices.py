"""Slips among a voice's sounds: those that are errors, and those that would pass for other music."""

import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from cnconvert.diagnostics import Edit, Log, Mend
from cnconvert.model.pitch import pitch_name
from cnconvert.notations.counternote.dialects import TIE
from cnconvert.notations.counternote.holds import HOLDS, holds_for
from cnconvert.notations.counternote.raps import Rap
from cnconvert.notations.counternote.text import TWEAK
from cnconvert.notations.counternote.words import Setting, read_word
from cnconvert.readers.counternote.sheet import Stretch
from cnconvert.readers.counternote.slips.advice import TIE_ADVICE, Advice, advice_for, together_advice
from cnconvert.readers.counternote.slips.mends import as_cue, line_above, writing
from cnconvert.readers.counternote.tokens import Token

_HOLDS = ";:,.=-"
_REACH = 40  # characters either side of a fault
_CHORD_NAME = re.compile(r"[A-G](m|min|maj|dim|aug|sus)")
# Finds in one pass whether a voice has anything for `lookalikes` to weigh.
MAY_MISLEAD = re.compile(r"(?<![a-z])[A-Z]|\[[a-z]+ |[a-z]'[;:,.=-]|[;:,.=-]~")


class Surroundings(NamedTuple):
    """What advice about a voice depends on."""

    setting: Setting
    raps: Mapping[str, Rap]
    is_comp: bool
    full_length: int  # of a bar, in thirty-seconds


class Foreign(NamedTuple):
    text: str
    start: int
    advice: str
    mends: tuple[Mend, ...]


def foreign_at(token: Token, around: Surroundings) -> Foreign | None:
    """What surrounds a token that cannot be read, if another notation would have it."""
    line, at = token.line.line, token.position
    if token.text == "|" and re.fullmatch(r"\|[|\]]", line[at:]):
        cue, number = f"{around.setting.dialect.cue} #[barline double]#", token.line.number
        mend = Mend(f"Write `{cue}` above", (line_above(number, cue), Edit(number, at + 1, len(line), "")))
        return Foreign(line[at:], at, f"a double bar line is a cue above the voice: `{cue}`", (mend,))
    for stops in (" \t", " \t'()" + _HOLDS):
        start, stop = _run_around(token, stops)
        text = line[start:stop].rstrip(_HOLDS) if line[start:stop].strip(":|") else line[start:stop]
        has_hold = line[start + len(text) : start + len(text) + 1] in tuple(_HOLDS)
        if advice := advice_for(text, has_hold, around.setting, around.raps, around.is_comp):
            return Foreign(text, start, advice.text, mends_for(advice, token.line, start, start + len(text), around))
    return None


def mends_for(advice: Advice, line: Stretch, start: int, stop: int, around: Surroundings) -> tuple[Mend, ...]:
    """`start` and `stop` are those of the foreign word, without its hold."""
    before, after = line.line[line.start : start], line.line[stop : line.stop]
    group = re.split(r"\s", before)[-1] + re.split(r"\s", after)[0]  # what touches the word
    if advice.sounds:
        is_timed = any(sign in group for sign in _HOLDS + "'[]") or before.count("[") > before.count("]")
        hold = "" if is_timed else likely_holds(line, around.full_length)[0]
        return tuple(writing(word + hold, Edit(line.number, start, stop, word + hold)) for word in advice.sounds)
    if group.strip(_HOLDS):
        return ()
    if advice.cue:
        return (as_cue(line.number, line.line, start, stop + len(group), advice.cue, around.setting.dialect),)
    # A dot after a note's number lengthens it, and after any other word only shortens that word.
    if advice.whole and not (group and advice.whole[-1] in _HOLDS):
        return (writing(advice.whole, Edit(line.number, start, stop + len(group), advice.whole)),)
    return ()


def likely_holds(line: Stretch, full_length: int) -> list[str]:
    """For a sound that has none: an even share of what its bar lacks, and a quarter."""
    groups = TWEAK.sub("", line.text).partition("%")[0].split()
    lengths = [sum(HOLDS.get(sign, 0) for sign in group) for group in groups]
    share, rest = divmod(full_length - sum(lengths), lengths.count(0) or 1)
    return list(dict.fromkeys([holds_for(share) if 0 < share <= 64 and not rest else ".", "."]))


def adding_a_hold(first: Token, following: Token, around: Surroundings) -> tuple[Mend, ...]:
    """For the lone sound or long cut from `first` up to `following`."""
    line = first.line
    if following.line is not line:
        return ()
    sound = line.line[first.position : following.position].rstrip(")?}")
    at = first.position + len(sound)
    return tuple(
        writing(sound + hold, Edit(line.number, at, at, hold)) for hold in likely_holds(line, around.full_length)
    )


def _run_around(token: Token, stops: str) -> tuple[int, int]:
    line, start, stop = token.line, token.position, token.position
    while start > max(line.start, token.position - _REACH) and line.line[start - 1] not in stops:
        start -= 1
    while stop < min(line.stop, token.position + _REACH) and line.line[stop] not in stops:
        stop += 1
    return start, stop


def warn_of_lookalikes(tokens: list[Token], around: Surroundings, log: Log) -> None:
    """For what is good Counternote, but much likelier to be meant as something else."""
    for token, message, mends in _lookalikes(tokens, around):
        log.warn("lookalike", message, token.line.place(token.position, mends))


def _lookalikes(tokens: list[Token], around: Surroundings) -> Iterator[tuple[Token, str, tuple[Mend, ...]]]:
    for index, token in enumerate(tokens[:-2]):
        before, following, line = tokens[index - 1], tokens[index + 1], token.line
        if token.kind == "word" and token.text[0].isupper() and token.text not in around.raps:
            # One with no hold is an error, whose message has the same advice.
            has_no_hold = following.kind == "space" and before.kind in ("space", "end")
            has_bass = following.text == "/" and tokens[index + 2].text in tuple("ABCDEFG")  # an error too
            is_whole = following.kind != "stray" and not has_bass and before.kind not in ("flam", "glide")
            if is_whole and not has_no_hold and (slip := _as_knit(token, around)):
                yield token, *slip
        elif token.kind == "word" and following.kind == "separator" and tokens[index + 2].kind == "holds":
            mend = Mend("Remove it", (Edit(line.number, following.position, following.position + 1, ""),))
            yield following, "this `'` does nothing; a word's own letters give its octave", (mend,)
        elif token.kind == "[" and (words := _spaced_words(tokens, index + 1)) and not around.setting.dialect.has_keys:
            advice, stop = together_advice(words, around.setting), line.line.find("]", token.position) + 1
            mends = tuple(
                writing(word, Edit(line.number, token.position, stop, word)) for word in advice.sounds if stop
            )
            yield token, f"this is a cut, whose sounds follow one another (`'` parts them); {advice.text}", mends
        elif token.kind == "~" and before.kind == "holds" and (struck := _struck_again(tokens, index)):
            message = f"this `~` is vibrato, and the note is struck again; {TIE_ADVICE}"
            yield token, message, (_tying(token, struck),) if struck.kind == "word" else ()


def _tying(tilde: Token, struck: Token) -> Mend:
    removal = Edit(tilde.line.number, tilde.position, tilde.position + 1, "")
    return writing(TIE, removal, Edit(struck.line.number, struck.position, struck.position + len(struck.text), TIE))


def _as_knit(token: Token, around: Surroundings) -> tuple[str, tuple[Mend, ...]] | None:
    word = token.text
    reading = read_word(word, around.setting)
    if reading is None:
        return None
    names = " ".join(map(pitch_name, reading.pitches))
    read_as = f"`{word}` is read as {'the knit ' * (len(reading.pitches) > 1)}{names}"
    if len(word) == 1 or _CHORD_NAME.fullmatch(word):
        foreign = foreign_at(token, around)
        if foreign is None:
            return f"{read_as}; a capital is a chord's root, and letters for its other notes follow it", ()
        return None if foreign.start < token.position else (f"{read_as}; {foreign.advice}", foreign.mends)
    if len(word) == 2 and not around.is_comp and read_word(single := word.lower(), around.setting):
        mend = writing(single, Edit(token.line.number, token.position, token.position + len(word), single))
        return f"{read_as}; the single note is `{single}`, since a capital starts a chord", (mend,)
    return None


def _spaced_words(tokens: list[Token], start: int) -> list[str]:
    """The words of a cut that has only spaces between them."""
    stop = start
    while tokens[stop].kind in ("word", "space"):
        stop += 1
    words = [token.text for token in tokens[start:stop] if token.kind == "word"]
    return words if tokens[stop].kind == "]" and len(words) > 1 else []


def _struck_again(tokens: list[Token], tilde: int) -> Token | None:
    """The same word after a `~`, or the end of the voice, after which it may come."""
    following = tokens[tilde + 1 + (tokens[tilde + 1].kind == "space")]
    is_same = following.kind == "word" and following.text == tokens[tilde - 2].text
    return following if is_same or following.kind == "end" else None
