"""ABC. Each tune goes to music21 on its own, so that a bad one costs only itself, and becomes a movement."""

import re
import textwrap
from collections.abc import Iterator
from functools import cache
from typing import Any

from cnconvert.diagnostics import Log, Place
from cnconvert.limits import Limits
from cnconvert.model import Metadata, Movement, Score
from cnconvert.options import Options
from cnconvert.readers.music21.guard import Music21Error, check_meter, guarded
from cnconvert.readers.music21.streams import movement_of, score_of
from cnconvert.source import Source

_FIELD = re.compile(r"[A-Za-z+]:(?![|:])|%")
_VOICE = re.compile(r"V:\s*(\S+).*|\[V:\s*([^\s\]]+)[^\]]*\](.*)")
# Quoted text, comments and fields in line are matched first, to be left as they are.
_NOT_NOTES = r'"[^"]*"|%.*|\[[A-Za-z]:[^\]]*\]'
_DECORATION = re.compile(
    rf"({_NOT_NOTES}|!(?:crescendo|diminuendo)[()]!)|![^!\s|]{{1,20}}!|[~HT](?=[~HTuv.(\[^_=A-Ga-g])"
)
_HEAD = re.compile(rf"{_NOT_NOTES}|![^!\s|]{{1,20}}!|([A-Ga-g])")
_OTHER_FIELDS = {"O": "origin", "R": "rhythm", "S": "source", "B": "book", "Z": "transcription"}
_CARRYING_VERSION = (2, 1, 0)


def read_abc(source: Source, options: Options, log: Log) -> Score:
    movements = []
    failures = []
    for line, lines in _tunes(source.text(log)):
        place = Place(line=line)
        try:
            movements.append(_read_tune(lines, options.limits, log, place))
        except Music21Error as error:
            failures.append((f"music21 cannot read this tune: {error}", place))
    for message, place in failures:
        (log.warn if movements else log.error)("abc-tune", message + "; it is left out" * bool(movements), place)
    log.stop_on_errors()
    if not any(movement.bars for movement in movements):
        log.fail("abc-tune", "there is no tune here: a tune has a K: line and then its notes")
    return score_of(movements, Metadata())


def _tunes(text: str) -> Iterator[tuple[int, list[str]]]:
    """Each tune's first line number, and its lines after the fields of the file's own header."""
    lines = ["" if line.startswith("```") else line.strip() for line in textwrap.dedent(text).split("\n")]
    starts = [index for index, line in enumerate(lines) if line.startswith("X:")] or [0]
    header = [line for line in lines[: starts[0]] if re.match(r"%abc|%%|[LMCQ]:", line)][:100]
    for start, end in zip(starts, [*starts[1:], len(lines)], strict=True):
        yield start + 1, header + [line for line in lines[start:end] if not line.startswith("X:")]


def _read_tune(lines: list[str], limits: Limits, log: Log, place: Place) -> Movement:
    lines = _by_voice([piece.strip() for line in lines for piece in _undecorated(line, log, place).split("\n")])
    # music21 loses a field that stands alone after a bar line, so each that matters gets a remark for company.
    text = "".join(f"{line}\nN:-\n" if line.startswith(("K:", "M:", "Q:")) else f"{line}\n" for line in lines)
    _check_meters(text, limits, log, place)
    handler = guarded(lambda: _tokens(text), log, place)
    _check_sizes(handler, limits, log, place)
    _report_gaps(lines, text, handler, log, place)
    stream = guarded(lambda: _stream(handler), log, place)
    movement = movement_of(stream, limits, log, keys_name_tonics=True)
    movement.metadata = _metadata(lines)
    return movement


@cache
def _part_class() -> Any:
    """A Part that is not beamed, which would take half of the time."""
    from music21.stream import Part

    return type("Part", (Part,), {"makeBeams": lambda *_, **__: None})


def _stream(handler: Any) -> Any:
    from music21.abcFormat import ABCBar
    from music21.abcFormat.translate import abcToStreamPart
    from music21.stream import Score as Stream

    header, *voices = handler.splitByVoice()
    stream = Stream()
    for voice in [header + voice for voice in voices] or [header]:
        if any(isinstance(token, ABCBar) for token in voice.tokens):
            voice.definesMeasures = lambda: True  # on its own, music21 wants two plain bar lines
        stream.insert(0, abcToStreamPart(voice, _part_class()()))
    return stream


def _metadata(lines: list[str]) -> Metadata:
    def texts(letter: str) -> list[str]:
        found = (re.sub(r"(?<!\\)%.*", "", line[2:]).strip() for line in lines if line.startswith(f"{letter}:"))
        return list(filter(None, found))

    title, *subtitles = texts("T") or [""]
    other = tuple((name, text) for letter, name in _OTHER_FIELDS.items() for text in texts(letter))
    return Metadata(title, "\n".join(subtitles), composer="\n".join(texts("C")), other=other)


def _tokens(text: str, version: tuple[int, int, int] | None = None) -> Any:
    from music21.abcFormat import ABCHandler

    handler = ABCHandler(abcVersion=version) if version else ABCHandler()
    handler.process(text)
    return handler


def _check_sizes(handler: Any, limits: Limits, log: Log, place: Place) -> None:
    for token in handler.tokens:
        limits.check("bar_length", int(getattr(token, "quarterLength", 0) or 0), log, place)


def _check_meters(text: str, limits: Limits, log: Log, place: Place) -> None:
    """As music21 finds them: after any `M:`, with all the digits on each side of the slash as one number."""
    for meter in re.findall(r"M:([^\n%]*)", text):
        sides = [re.sub(r"\D", "", side) for side in meter.split("/")]
        if len(sides) > 1 and sides[0] and sides[1]:
            check_meter(sides[0], sides[1], limits, log, place)


def _undecorated(line: str, log: Log, place: Place) -> str:
    """music21 ignores these signs at best, and at worst drops the note that has one."""

    def kept(found: re.Match[str]) -> str:
        if found[1] is None:
            log.tally("abc-skipped", "decorations such as trills, fermatas and dynamics are not read", place)
        elif found[1].startswith("[") and found[1][1] in "KLMQ":
            return f"\n{found[1][1:-1]}\n"  # music21 reads a field only on a line of its own
        return found[1] or ""

    return line if _FIELD.match(line) else _DECORATION.sub(kept, line)


def _by_voice(lines: list[str]) -> list[str]:
    """Each voice's lines in one block, since music21 starts a new part at every V: line."""
    body = next((index + 1 for index, line in enumerate(lines) if line.startswith("K:")), 0)
    voices: dict[str, list[str]] = {found[1]: [] for line in lines[:body] if (found := _VOICE.match(line)) and found[1]}
    current = opening = next(iter(voices.values()), [])
    for line in lines[body:]:
        if found := _VOICE.match(line):
            current = voices.setdefault(found[1] or found[2], [])
            line = found[3] or ""
        current.append(line)
    if not voices:
        return lines
    header = [line for line in lines[:body] if not line.startswith("V:")]
    blocks = [opening, *(block for block in voices.values() if block is not opening)]
    if not _has_notes(opening):
        header += blocks.pop(0)
    numbered = enumerate(filter(_has_notes, blocks), 1)
    return header + [line for number, block in numbered for line in (f"V:{number}", *block)]


def _has_notes(lines: list[str]) -> bool:
    return any(line.strip() and not _FIELD.match(line) for line in lines)


def _report_gaps(lines: list[str], text: str, handler: Any, log: Log, place: Place) -> None:
    """Says what music21 passes over in silence."""
    music = [line for line in text.split("\n") if not _FIELD.match(line)]
    if verses := sum(line.startswith(("w:", "W:")) for line in lines):
        log.tally("abc-skipped", "lines of lyrics are not read", place, verses)
    if ties := sum(line.count("]-") + len(re.findall(r"\][0-9/]+-|-\]", line)) for line in music):
        log.tally("abc-skipped", "ties on chords are not read", place, ties)
    pitches = _pitches(handler)
    missing = sum(bool(head) for line in music for head in _HEAD.findall(line)) - len(pitches)
    if missing > 0:
        log.tally("abc-notes", "letters in the music are not read as notes", place, missing)
    if handler.abcVersion < _CARRYING_VERSION and any(re.search(r"[_^=][A-Ga-g]", line) for line in music):
        carried = _pitches(guarded(lambda: _tokens(text, _CARRYING_VERSION), Log()))
        if changed := sum(one != other for one, other in zip(pitches, carried, strict=False)):
            message = "accidentals do not carry through the bar; if they should, make `%abc-2.1` the first line"
            log.tally("abc-accidentals", message, place, changed)


def _pitches(handler: Any) -> list[str]:
    notes = (note for token in handler.tokens for note in getattr(token, "subTokens", None) or [token])
    return [note.pitchName.replace("n", "") for note in notes if getattr(note, "pitchName", None)]
