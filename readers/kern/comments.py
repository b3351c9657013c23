"""Comments within the music: remarks, and the layout comments that print text."""

import re
from dataclasses import replace

from cnconvert.model import Words
from cnconvert.notations.kern import BEATS, unescaped
from cnconvert.readers.kern.context import Record, Track
from cnconvert.readers.kern.draft import Draft

_LAYOUT = re.compile(r"(LO|linebreak|pagebreak|xywh[^:]*|ignore|Xignore):")
_METRONOME = re.compile(r"\(?\[([a-z-]+)\] ?= ?([0-9]{1,4}(?:\.[0-9]{1,9})?)\)?$")


def read_comment(record: Record, index: int, track: Track, draft: Draft) -> str:
    """Returns the words that it gives to the next dynamic of its spine, if any."""
    text = record.fields[index].lstrip("!").strip()
    if not _LAYOUT.match(text):
        if text:
            draft.remarks.setdefault(record.time, []).append(unescaped(text))
        return ""
    _, kind, *settings = text.split(":")
    values = {name: value for name, _, value in (setting.partition("=") for setting in settings)}
    typed = values.get("t", "").replace("\\n", "\n")
    words = unescaped(typed)
    if kind == "TX" and not words:
        draft.context.skip("a layout comment for text that has no `t=`", record, index)
    elif kind == "TX" and ("problem" in values or "sic" in values):
        draft.remarks.setdefault(record.time, []).append(words)
    elif kind == "TX" and ("tempo" in values or _METRONOME.search(typed)):
        read_tempo_words(typed, record.time, draft)
    elif kind == "TX":
        draft.opens_with_segno |= words == "[segno]" and not record.time
        track.directions.append(Words(record.time, 0, words, below=not {"b", "c", "Y"}.isdisjoint(values)))
    elif kind == "REH" and words:
        draft.rehearsal_marks[record.time] = words
    elif kind in ("DY", "HP") and words:
        return words
    else:
        draft.context.layout(record, index)
    return ""


def read_tempo_words(words: str, time: int, draft: Draft) -> None:
    """`Allegro [quarter]=120`. A *MM at the same time gives the speed that is played."""
    tempo = draft.tempo_at(time)
    found = _METRONOME.search(words)
    if found and found[1] in BEATS and float(found[2]):
        beat = BEATS[found[1]]
        tempo = replace(
            tempo, beat=beat, quarters_per_minute=tempo.quarters_per_minute or float(found[2]) * float(beat)
        )
        words = words[: found.start()].strip()
    words = unescaped(words)
    text = tempo.text if words in ("", tempo.text) else f"{tempo.text} {words}".strip()
    draft.tempos[time] = replace(tempo, text=text)
