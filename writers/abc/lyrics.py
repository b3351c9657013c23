"""The w: lines of a row."""

import re
from collections.abc import Iterator, Sequence

from cnconvert.limits import Limits
from cnconvert.model import Event, Lyric
from cnconvert.notations.abc_text import encoded
from cnconvert.writers.abc.rows import Row
from cnconvert.writers.measures.lyrics import labelled_text
from cnconvert.writers.measures.report import Reporter

Verse = list[list[str]]  # for each bar, a word for each note


def verses_of(row: Row, printed: Sequence[Sequence[Event]], limits: Limits, report: Reporter) -> list[Verse]:
    """`printed` has the notes and rests of each bar."""
    numbers: set[int] = set()
    for event in row.events:
        own = [lyric.verse for lyric in event.lyrics]
        if (own and (not event.notes or len(set(own)) < len(own))) or any(
            grace.lyrics for grace in event.graces + event.after_graces
        ):
            message = "lyrics on rests and grace notes, and a verse's second on one note, are not kept in ABC"
            report.warn("lost-lyric", message, event.onset, row.part)
        numbers.update(own)
    if not numbers:
        return []
    first = min(1, *numbers)
    limits.check("voices", max(numbers) - first, report.log)
    return [
        list(_words(printed, number, row, report)) if number in numbers else []
        for number in range(first, max(numbers) + 1)
    ]


def _words(printed: Sequence[Sequence[Event]], verse: int, row: Row, report: Reporter) -> Iterator[list[str]]:
    filler = "*"
    unheld: dict[int, None] = {}  # the onsets of notes whose melisma has had no further note yet
    latest = 0
    for events in printed:
        words = []
        for event in events:
            lyric = next((lyric for lyric in event.lyrics if lyric.verse == verse and lyric.text.strip()), None)
            if not event.notes:
                filler = "*"
            elif lyric:
                words.append(_syllable(lyric, labelled_text(lyric, event, row.part, report)))
                filler, latest = "_" if lyric.extend and lyric.syllabic.ends_word else "*", event.onset
                if lyric.extend:
                    unheld[latest] = None
            else:
                words.append(filler)
                if filler == "_":
                    unheld.pop(latest, None)
        yield words
    for onset in unheld:
        report.warn(
            "lost-melisma", "melisma lines inside a word, or over no further note, are not kept in ABC", onset, row.part
        )


def _syllable(lyric: Lyric, words: str) -> str:
    text = encoded(" ".join(words.split()), "~")
    # abcm2ps reads a `\\u` code before it divides the line, so these take a plain backslash.
    return re.sub(r"([-_*|])", r"\\\1", text).replace(" ", "~") + "-" * (not lyric.syllabic.ends_word)


def word_lines(verses: Sequence[Verse], span: range) -> list[str]:
    """A line with no words still has a w:, or later words would move up to its notes.

    Every bar is accounted for, since abcm2ps complains of a line that stops short.
    """
    lines = [[words for words in verse[span.start : span.stop] if words] for verse in verses]
    blank = [["*"] * len(words) for words in max(lines, key=len, default=[])]
    lines = [line or blank for line in lines]
    while len(lines) > 1 and lines[-1] == blank:
        lines.pop()
    return [f"w: {' | '.join(map(_bar_words, line))}" + " |" * (line[-1][-1] == "*") for line in lines if line]


def _bar_words(words: list[str]) -> str:
    while len(words) > 1 and words[-1] == "*":
        words = words[:-1]
    return " ".join(words)
