"""Lines up the voices and chants of each bar. Only spaces change, so words, remarks and wrapping stay as typed."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from cnconvert.assist.checking import Checked, check, lines_of
from cnconvert.limits import Limits
from cnconvert.readers.counternote.markup.words import Line, Word
from cnconvert.readers.counternote.sheet import BarText, Segment, TrackText
from cnconvert.readers.counternote.sounds import TICKS_PER_QUARTER
from cnconvert.writers.columns import Cell, align, render, text_width

_TICKS_PER_COLUMN = TICKS_PER_QUARTER / 6


class CannotRealign(Exception):
    """Its text is for the user."""


@dataclass(slots=True)
class _Row:
    index: int  # of its line
    head: str  # the label and the opening sign
    cells: list[Cell]
    foot: str
    groove: str = ""  # which must go on touching the opening sign


def realigned(checked: Checked, limits: Limits) -> list[str]:
    """The text's lines, as many as before. Raises CannotRealign."""
    if checked.markup is None or checked.outcome is None:
        raise CannotRealign("mend the errors first: columns follow from when each sound starts")
    lines = lines_of(checked.text)
    for track in checked.markup.sheet.tracks:
        for index, text in _track(track, checked.markup.lines):
            lines[index] = text
    again = check("\n".join(lines), limits).outcome
    if again is None or again.score != checked.outcome.score:
        raise CannotRealign("other spacing would change this text's music, so it is left as it is")
    return lines


def _track(track: TrackText, lines: list[Line]) -> Iterator[tuple[int, str]]:
    voices = [voice for bar in track.bars for voice in bar.voices]
    texts = (voice.segments[0].music.line for voice in voices)
    indent = min((text[: len(text) - len(text.lstrip())] for text in texts), key=len, default="")
    label_width = max((text_width(voice.label) for voice in voices), default=0)
    for bar in track.bars:
        for block in _blocks(bar, lines):
            rows = [row for segment in block for row in _rows(segment, lines)]
            right = _align(rows, lines)
            for row in rows:
                body = render(row.cells)
                body = row.groove + " " + body[len(row.groove) :] + " " * (right - text_width(body))
                head = " " * (label_width + 1 - text_width(row.head)) + row.head
                yield row.index, f"{indent}{head}{body} {row.foot}".rstrip()


def _blocks(bar: BarText, lines: list[Line]) -> list[list[Segment]]:
    """The lines that stand over each other: between blank lines, the first of each voice, the second, and so on."""
    blocks: dict[tuple[int, int], list[Segment]] = {}
    for voice in bar.voices:
        seen: list[int] = []
        for segment in voice.segments:
            paragraph = sum(not line.text.strip() for line in lines[bar.where.number : segment.music.number])
            blocks.setdefault((paragraph, seen.count(paragraph)), []).append(segment)
            seen.append(paragraph)
    return list(blocks.values())


def _rows(segment: Segment, lines: list[Line]) -> Iterator[_Row]:
    music, line = segment.music, lines[segment.music.number - 1]
    words = [word for word in line.words if music.start <= word.start < music.stop]
    groove = words.pop(0).text if words and words[0].role == "groove" else ""
    cells = _cells(words)
    head, foot = "".join(line.text[: music.start].split()), line.text[music.stop :].strip()
    yield _Row(music.number - 1, head, [Cell(-1, groove), *cells] if groove else cells, foot, groove)
    for chant in segment.chants:
        opening, *words = lines[chant.number - 1].words
        ending = [word for word in words if word.role in ("quote", "chant")]
        syllables = _cells(words[: len(words) - len(ending)])
        if cells and syllables and syllables[0].onset < cells[0].onset:  # it goes with several lines
            syllables = [Cell(cells[0].onset, _spaced(words[: len(words) - len(ending)]))]
        glued = {cell.onset for cell in cells if cell.glued}
        for syllable in syllables:
            syllable.floats = syllable.onset in glued and not syllable.glued
        yield _Row(chant.number - 1, opening.text, syllables, _spaced(ending))


def _cells(words: list[Word]) -> list[Cell]:
    """One for each word that starts later than those before. Signs between two part at the first space."""
    onsets: dict[int, int] = {}
    latest = -1
    for index, word in enumerate(words):
        if word.timing and not word.timing.grace and int(word.timing.onset) > latest:
            latest = onsets[index] = int(word.timing.onset)
    if not onsets:
        return [Cell(0, _spaced(words))] if words else []
    cells = [Cell(onset, words[index].text) for index, onset in onsets.items()]
    first, last = min(onsets), max(onsets)
    cells[0].lead = _spaced(words[: first + 1]).removesuffix(cells[0].word)
    cells[-1].tail = _spaced(words[last:]).removeprefix(cells[-1].word)
    for (left, right), (start, stop) in zip(pairwise(cells), pairwise(onsets), strict=True):
        gap = next((at for at in range(start + 1, stop + 1) if words[at].start > words[at - 1].stop), None)
        right.glued = gap is None
        left.tail = _spaced(words[start : gap or stop]).removeprefix(left.word)
        right.lead = _spaced(words[gap or stop : stop + 1]).removesuffix(right.word)
    return cells


def _spaced(words: list[Word]) -> str:
    """With one space where there was any."""
    later = (" " * (word.start > before.stop) + word.text for before, word in pairwise(words))
    return words[0].text + "".join(later) if words else ""


def _align(rows: list[_Row], lines: list[Line]) -> int:
    """Returns the width. The bar line stands where the next sound would, so that like bars are equally wide."""
    ends = [word.timing.end for row in rows for word in lines[row.index].words if word.timing]
    bar_line = Cell(int(max(ends, default=0)) + 1, "")
    align([*(row.cells for row in rows), [bar_line]], _TICKS_PER_COLUMN)
    return max(bar_line.column - 1, *(row.cells[-1].stop if row.cells else 0 for row in rows))
