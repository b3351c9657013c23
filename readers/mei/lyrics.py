"""The syllables on a note."""

from dataclasses import replace

from cnconvert.model import ELISION, Lyric, Syllabic
from cnconvert.readers.mei.reading import Document
from cnconvert.readers.mei.values import Element, text_of, whole


def lyrics_of(document: Document, element: Element, open_words: set[int]) -> list[Lyric]:
    """`open_words` has the verses whose last syllable ended no word, and is kept so."""
    verses: dict[int, list[Element]] = {}
    labels: dict[int, str] = {}
    for verse in element.iterchildren("verse", "refrain"):
        number = max(1, whole(verse.get("n"), len(verses) + 1))
        while number in verses:
            number += 1
        verses[number], labels[number] = list(verse.iter("syl")), text_of(verse.find("label"))
    for syllable in element.iterchildren("syl"):
        verses.setdefault(max(1, whole(syllable.get("n"), 1)), []).append(syllable)
    found = []
    for number, syllables in verses.items():
        document.check("voices", number, element)
        if text := ELISION.join(filter(None, map(text_of, syllables))):
            first, last = syllables[0].get("wordpos"), syllables[-1].get("wordpos")
            link = syllables[-1].get("con")
            starts = first in ("i", "s") if first else number not in open_words
            ends = last in ("t", "s") if last else link != "d"
            lyric = _lyric(text, number, starts, ends, link == "u", open_words)
            found.append(replace(lyric, label=labels[number]) if labels.get(number) else lyric)
    for number, text in enumerate(element.get("syl", "").split("//"), 1):
        if text.strip(" -") and not verses:
            ends = not text.rstrip().endswith("-")
            found.append(_lyric(text.strip(" -"), number, number not in open_words, ends, False, open_words))
    return found


def _lyric(text: str, verse: int, starts: bool, ends: bool, extend: bool, open_words: set[int]) -> Lyric:
    (open_words.discard if ends else open_words.add)(verse)
    return Lyric(text, verse, Syllabic.of(starts_word=starts, ends_word=ends), extend)
