"""The w: lines of a row."""

import re
from collections.abc import Iterator, Sequence

from cnconvert.limits import Limits
from cnconvert.model import Event, Lyric
from cnconvert.notations.abc_text import encoded
from cnconvert.writers.abc.rows import Row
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
    return [list(_words(printed, number)) if number in numbers else [] for number in range(first, max(numbers) + 1)]


def _words(printed: Sequence[Sequence[Event]], verse: int) -> Iterator[list[str]]:
    filler = "*"
    for events in printed:
        words = []
        for event in events:
            lyric = next((lyric for lyric in event.lyrics if lyric.verse == verse and lyric.text.strip()), None)
            if not event.notes:
                filler = "*"
            elif lyric:
                words.append(_syllable(lyric))
                filler = "_" if lyric.extend and lyric.syllabic.ends_word else "*"
            else:
                words.append(filler)
        yield words


def _syllable(lyric: Lyric) -> str:
    text = encoded(re.sub(r"\s+", " ", lyric.text.strip()), "~_*|")
    return text.replace("-", "\\-").replace(" ", "~") + "-" * (not lyric.syllabic.ends_word)


def word_lines(verses: Sequence[Verse], span: range) -> list[str]:
    """A line with no words still has an empty w:, or later words would move up to its notes."""
    texts = [
        " | ".join(" ".join(words) for words in verse[span.start : span.stop] if words).rstrip("*| ")
        for verse in verses
    ]
    while len(texts) > 1 and not texts[-1]:
        texts.pop()
    return [f"w: {text}".rstrip() for text in texts]
