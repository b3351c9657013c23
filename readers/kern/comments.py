"""Comments within the music: remarks, and the layout comments that print text."""

import re

from cnconvert.model import Tempo, Words
from cnconvert.notations.kern import unescaped
from cnconvert.readers.kern.context import Record, Track
from cnconvert.readers.kern.draft import Draft

_LAYOUT = re.compile(r"(LO|linebreak|pagebreak|xywh[^:]*|ignore|Xignore):")
_SIGNS = {
    **{"whole": "\U0001d15d", "half": "\U0001d15e", "quarter": "♩", "eighth": "♪", "sixteenth": "\U0001d161"},
    **{"segno": "𝄋", "coda": "𝄌"},
}
_SIGN_NAME = re.compile(rf"\[({'|'.join(_SIGNS)})(-dot)?\]")


def read_comment(record: Record, index: int, track: Track, draft: Draft) -> str:
    """Returns what it says of the next field of its spine, if anything: a dynamic's words, or a syllable's note."""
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
        draft.context.skip("a layout comment for text that has no `t=`", (record, index))
    elif kind == "TX" and ("problem" in values or "sic" in values):
        draft.remarks.setdefault(record.time, []).append(words)
    elif kind == "TX" and "tempo" in values:
        read_tempo_words(typed, record.time, draft)
    elif kind == "TX":
        is_below = not {"b", "c", "Y"}.isdisjoint(values)
        track.words.append((Words(record.time, 0, _printed(typed), is_below), record.is_before_barline))
    elif kind == "REH" and words:
        draft.rehearsal_marks[record.time] = words
    elif kind in ("DY", "HP") and words:
        return words
    elif kind == "LY" and "note" in values:
        return text
    else:
        draft.context.layout((record, index))
    return ""


def read_tempo_words(typed: str, time: int, draft: Draft) -> None:
    """`Allegro [quarter]=120`. A *MM at the same time gives the speed that is played."""
    if time < draft.end:
        draft.tempos.append((time, Tempo(0, text=_printed(typed))))
    else:
        draft.remarks.setdefault(time, []).append(_printed(typed))


def _printed(typed: str) -> str:
    """Humdrum names music signs in square brackets."""
    return unescaped(_SIGN_NAME.sub(lambda name: _SIGNS[name[1]] + "." * bool(name[2]), typed))
