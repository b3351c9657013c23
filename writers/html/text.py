"""Counternote text as HTML, a block for each bar."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from html import escape
from itertools import accumulate

from cnconvert.model import Bar, Movement
from cnconvert.writers.counternote.meanings import TextLine, Word, WordKind
from cnconvert.writers.html.timeline import share_of_bar
from cnconvert.writers.musicxml.markup import legal


@dataclass(slots=True)
class Text:
    """One spelling of the whole text. Lines outside the bars are under the movement that they precede."""

    bars: dict[tuple[int, int], str] = field(default_factory=dict)  # by movement and bar
    stages: dict[int, str] = field(default_factory=dict)  # the number of movements stands for the end


def safe(text: str) -> str:
    """Users' text for between tags or in a quoted attribute."""
    return escape(legal(text))


def marked_up(lines: Iterable[TextLine], movements: Sequence[Movement]) -> Text:
    in_bars: dict[tuple[int, int], list[TextLine]] = {}
    outside: dict[int, list[TextLine]] = {}
    upcoming = 0
    for line in lines:
        if line.movement is not None and line.bar is not None and line.bar < len(movements[line.movement].bars):
            in_bars.setdefault((line.movement, line.bar), []).append(line)
            upcoming = line.movement + 1
        else:
            outside.setdefault(upcoming if line.movement is None else line.movement, []).append(line)
    first_bars = list(accumulate((len(movement.bars) for movement in movements), initial=0))
    return Text(
        {
            (movement, index): _bar_block(own, movements[movement].bars[index], first_bars[movement] + index)
            for (movement, index), own in in_bars.items()
        },
        {
            movement: f'<pre class="stage">{body}</pre>'
            for movement, own in outside.items()
            if (body := _body(own, None))
        },
    )


def _bar_block(lines: list[TextLine], bar: Bar, number: int) -> str:
    button = f'<button type="button" class="start" aria-label="Play from bar {bar.number}"></button>'
    return f'<div class="bar" data-bar="{number}">{button}<pre>{_body(lines, bar)}</pre></div>'


def _body(lines: list[TextLine], bar: Bar | None) -> str:
    """The lines, without the empty ones. Tab reaches the first word that has a meaning, and arrow keys the rest."""
    texts = ["".join(word.text for word in line.words) for line in lines]
    indents = [len(text) - len(text.lstrip(" ")) for text in texts]
    # A bar's block needs no margin of its own, and narrower blocks stand closer to their bars on the staff.
    margin = min((indent for indent, text in zip(indents, texts, strict=True) if text.strip()), default=0)
    rows = (_row(line.words, margin, bar) for line, text in zip(lines, texts, strict=True) if text.strip())
    return "\n".join(rows).replace(' tabindex="-1"', ' tabindex="0"', 1)


def _row(words: list[Word], margin: int, bar: Bar | None) -> str:
    marked = []
    for word in words:
        if text := word.text[margin:]:
            marked.append(_word(word, text, bar))
        margin = max(0, margin - len(word.text))
    return "".join(marked)


def _word(word: Word, text: str, bar: Bar | None) -> str:
    if word.kind is WordKind.PLAIN and not word.meaning:
        return safe(text)
    attributes = f' tabindex="-1" data-meaning="{safe(word.meaning)}"' if word.meaning else ""
    if bar and word.onset is not None and word.kind not in (WordKind.BREATH, WordKind.COMP):
        attributes += f' data-time="{share_of_bar(bar, word.onset, word.length)}"'
    return f'<span class="{word.kind.value}"{attributes}>{safe(text)}</span>'
