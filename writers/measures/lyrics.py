"""Syllables as text, for formats that have no place for a verse's label."""

from cnconvert.model import Event, Lyric, Part
from cnconvert.notations.verse_labels import VERSE_LABEL
from cnconvert.writers.measures.report import Reporter


def labelled_text(lyric: Lyric, event: Event, part: Part, report: Reporter) -> str:
    if not lyric.label:
        return lyric.text.strip()
    text = f"{lyric.label} {lyric.text.strip()}"
    label = VERSE_LABEL.match(text)
    if not label or label[1] != lyric.label:
        report.note("label-as-syllable", "an unusual label of a verse becomes part of its syllable", event.onset, part)
    return text
