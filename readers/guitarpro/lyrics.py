"""Guitar Pro keeps a verse as one text, and deals its syllables out over the notes."""

import re
from collections.abc import Iterable, Iterator

from cnconvert.model import ELISION, Event, Lyric, Syllabic

_COMMENT = re.compile(r"\[[^\[\]]*\] ?")
# A syllable with its hyphen, or a second space, which passes over a note.
_SYLLABLE = re.compile(r"([^\s-]+-?|-) ?| ")


def syllables(verse: str) -> Iterator[str]:
    text = re.sub(r"(?<![ \t])[ \t]*[\r\n]\s*", " ", _COMMENT.sub("", verse).lstrip("\r\n")).rstrip()
    return (match[1] or "" for match in _SYLLABLE.finditer(text))


def add_verse(sung: Iterable[tuple[Event, str]], verse: int) -> None:
    starts_word = True
    for event, syllable in sung:
        text = syllable.rstrip("-_").replace("+", ELISION)
        if text:
            ends_word = not syllable.endswith("-")
            syllabic = Syllabic.of(starts_word=starts_word, ends_word=ends_word)
            event.lyrics += (Lyric(text, verse, syllabic, extend=syllable.endswith("_")),)
            starts_word = ends_word
