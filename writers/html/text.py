"""Counternote text as HTML, a block for each bar."""

from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, field
from html import escape
from itertools import accumulate

from cnconvert.diagnostics import Log
from cnconvert.limits import Limits
from cnconvert.model import Bar, Note, Score
from cnconvert.model.walk import bar_index, part_events
from cnconvert.readers.counternote.markup.meanings import explained
from cnconvert.readers.counternote.markup.reading import guessed_spellings, mark_up
from cnconvert.readers.counternote.markup.words import Line, Word, WordKind
from cnconvert.writers.html.timeline import SHARES
from cnconvert.writers.xml_text import legal

_NEVER_LIT = (WordKind.BREATH, WordKind.COMP, WordKind.CHANT)


@dataclass(slots=True)
class Text:
    """One spelling of the whole text. Lines outside the bars are under the movement that they precede."""

    bars: dict[int, str] = field(default_factory=dict)  # counted through all movements
    stages: dict[int, str] = field(default_factory=dict)  # the number of movements stands for the end


def safe(text: str) -> str:
    """Users' text for between tags or in a quoted attribute."""
    return escape(legal(text))


def marked_up(text: str, score: Score, limits: Limits) -> Text:
    """`text` is what the writer made of `score`."""
    markup, _ = mark_up(text, limits, Log(), lambda again: _spellings_of(score, again))
    bars = [bar for movement in score.movements for bar in movement.bars]
    first_bars = list(accumulate((len(movement.bars) for movement in score.movements), initial=0))
    in_bars: dict[int, list[Line]] = {}
    outside: dict[int, list[Line]] = {}
    upcoming = 0
    for line in (line for line in markup.lines if line.text.strip()):
        if line.bar is not None and 0 <= line.bar < len(bars):
            in_bars.setdefault(line.bar, []).append(line)
            upcoming = bisect_right(first_bars, line.bar)
        else:
            outside.setdefault(upcoming, []).append(line)
    return Text(
        {number: _bar_block(own, bars[number], number) for number, own in in_bars.items()},
        {movement: f'<pre class="stage">{_body(own)}</pre>' for movement, own in outside.items()},
    )


def _spellings_of(score: Score, again: Score) -> dict[int, int]:
    """For the notes that were read `again`, the spellings of the staff, which the text need not state."""
    guessed = guessed_spellings(score)
    known = {where: guessed.get(id(note), note.spelling) for where, note in _placed_notes(score)}
    return {id(note): spelling for where, note in _placed_notes(again) if (spelling := known.get(where)) is not None}


def _placed_notes(score: Score) -> Iterator[tuple[tuple[int, int, int], Note]]:
    for index, movement in enumerate(score.movements):
        for event in (event for part in movement.parts for event in part_events(part)):
            yield from (((index, bar_index(movement.bars, event.onset), note.pitch), note) for note in event.notes)


def _bar_block(lines: list[Line], bar: Bar, number: int) -> str:
    button = f'<button type="button" class="start" aria-label="Play from bar {bar.number}"></button>'
    return f'<div class="bar" data-bar="{number}">{button}<pre>{_body(lines)}</pre></div>'


def _body(lines: list[Line]) -> str:
    """Tab reaches the first word that has a meaning, and arrow keys the rest."""
    # A bar's block needs no margin of its own, and narrower blocks stand closer to their bars on the staff.
    margin = min(len(line.text) - len(line.text.lstrip(" ")) for line in lines)
    return "\n".join(_row(line)[margin:] for line in lines).replace(' tabindex="-1"', ' tabindex="0"', 1)


def _row(line: Line) -> str:
    meanings = {word.start: meaning for word, meaning in explained(line)}
    return "".join(_word(word, meanings.get(word.start, "")) for word in line.pieces())


def _word(word: Word, meaning: str) -> str:
    if word.kind is WordKind.PLAIN:
        return safe(word.text)
    attributes = f' tabindex="-1" data-meaning="{safe(meaning)}"' if meaning else ""
    if word.timing and word.kind not in _NEVER_LIT:
        start, end = word.timing.shares(SHARES)
        attributes += f' data-time="{start} {end}"'
    return f'<span class="{word.kind.value}"{attributes}>{safe(word.text)}</span>'
