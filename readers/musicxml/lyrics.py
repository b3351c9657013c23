"""Lyrics, and which verse each belongs to."""

import re
from dataclasses import replace
from itertools import count
from operator import attrgetter

from cnconvert.model import ELISION, Event, Lyric, Syllabic
from cnconvert.readers.builder.vocabulary import passes_in
from cnconvert.readers.musicxml.drafts import PartDraft
from cnconvert.readers.musicxml.values import Element, is_hidden, tidy

_SYLLABICS = {syllabic.value: syllabic for syllabic in Syllabic}
_VERSE_NUMBER = re.compile(r"(?<!\d)0?([1-9]\d?)\s*\Z", re.ASCII)  # "2", or Sibelius's "part1verse2"
_LABEL = re.compile(r"[\d.:)\]]\Z")  # how one ends, if a no-break space joins it to a syllable
_by_verse = attrgetter("verse")


def read_lyric(draft: PartDraft, element: Element, event: Event) -> None:
    lyric = draft.lyrics[element] = draft.lyrics.get(element) or _lyric(draft, element)
    if lyric and event.lyrics:
        taken = {other.verse for other in event.lyrics}
        verse = next(free for free in count(lyric.verse) if free not in taken)
        draft.grid.reporter.check("voices", verse)
        lyrics = [*event.lyrics, lyric if verse == lyric.verse else replace(lyric, verse=verse)]
        event.lyrics = tuple(sorted(lyrics, key=_by_verse))
    elif lyric:
        event.lyrics = (lyric,)


def _lyric(draft: PartDraft, element: Element) -> Lyric | None:
    text = label = ""
    first = last = None
    extend = False
    for child in element:
        tag = child.tag
        if tag == "text":
            text += child.text or ""
        elif tag == "syllabic":
            last = _SYLLABICS.get(child.text or "") or _SYLLABICS.get(tidy(child.text))
            first = first if text else last
        elif tag == "elision" and child.text == "\u00a0" and not label and _LABEL.search(text):
            text, label, first, last = "", tidy(text), None, None
        elif tag == "elision":
            text = text.rstrip() + ELISION
            last = None
        elif tag == "extend":
            extend = child.get("type") in (None, "start")
    text = tidy(text)
    if not text:
        return None
    name = (element.get("number"), element.get("name"))
    verse = draft.verses.get(name) or _new_verse(draft, name)
    syllabic = (first or Syllabic.SINGLE) if first is last else _joined(first, last)
    return Lyric(text, verse, syllabic, extend, is_hidden(element), passes_in(element.get("time-only")), label)


def _new_verse(draft: PartDraft, name: tuple[str | None, str | None]) -> int:
    """A verse with a number keeps it; one with only a name takes the first that is free."""
    label = name[0] or name[1] or "1"
    if numbered := _VERSE_NUMBER.search(label[-20:]):
        verse = int(numbered[1])
    else:
        taken = set(draft.verses.values())
        verse = next(free for free in count(1) if free not in taken)
    draft.verses[name] = verse
    draft.grid.reporter.check("voices", len(draft.verses), draft.place)
    return verse


def _joined(first: Syllabic | None, last: Syllabic | None) -> Syllabic:
    """For syllables elided on one note: the first says how they join the word before, the last the word after."""
    return Syllabic.of(starts_word=first is None or first.starts_word, ends_word=last is None or last.ends_word)
