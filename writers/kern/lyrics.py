"""A staff's **text spines. Readers give a syllable to the first note of its line, so a comment names any other."""

from collections import Counter
from collections.abc import Sequence

from cnconvert.model import Event, Lyric, Part, Voice
from cnconvert.model.events import ELISION
from cnconvert.model.walk import with_graces
from cnconvert.notations.kern import entity, escaped
from cnconvert.writers.measures.lyrics import labelled_text
from cnconvert.writers.measures.report import Reporter


class TextSpines:
    """One for each verse, and further ones for as many voices as sing the same verse at once."""

    def __init__(self, voices: Sequence[Voice], part: Part, report: Reporter) -> None:
        self._part, self._report = part, report
        events = [event for voice in voices for event in with_graces(voice) if event.lyrics]
        sung = Counter((event.onset, event.length > 0, _verse(lyric)) for event in events for lyric in event.lyrics)
        crowded: Counter[tuple[int, bool]] = Counter()
        for (onset, is_timed, _), count in sung.items():
            crowded[onset, is_timed] += count - 1
        self._verses = max((verse for *_, verse in sung), default=0)
        self.count = self._verses + max(crowded.values(), default=0)

    def line(self, events: Sequence[Event]) -> tuple[list[str], list[str]]:
        """The fields for the events that start on one line, from the left, and those of a comment before it."""
        fields, comments = ["."] * self.count, ["!"] * self.count
        spare = iter(range(self._verses, self.count))
        usual = next((event for event in events if event.notes), None) or next(iter(events), None)
        for place, event in enumerate(events, 1):
            for lyric in event.lyrics:
                if not lyric.text.strip():
                    self._report.note("lost-lyric", "an empty syllable is not kept in **kern", event.onset, self._part)
                    continue
                verse = _verse(lyric)
                spine = verse - 1 if fields[verse - 1] == "." else next(spare)
                fields[spine] = _field(lyric, labelled_text(lyric, event, self._part, self._report))
                if event is not usual or spine != verse - 1:
                    comments[spine] = f"!LO:LY:note={place}:verse={verse}"
        return fields, comments


def _verse(lyric: Lyric) -> int:
    return max(1, lyric.verse)


def _field(lyric: Lyric, words: str) -> str:
    text = escaped(words, "\\").replace(" ", "&nbsp;").replace(ELISION, " ")
    if text[0] in "*!=.-|_ ":
        text = entity(text[0]) + text[1:]
    if text[-1] in "-_ ":
        text = text[:-1] + entity(text[-1])
    ending = "-" * (not lyric.syllabic.ends_word) + "_" * lyric.extend
    return "-" * (not lyric.syllabic.starts_word) + text + ending
