"""Makes syllables, words and verses of a track's lyric events."""

import re
from dataclasses import replace
from itertools import groupby

from cnconvert.model import Lyric, Syllabic

_CODE_SET = re.compile(r"\{[@#][^{}]*\}")  # tags of the standard for lyrics, such as {@LATIN}
_BREAK = re.compile(r"[\r\n]+")
_KARAOKE_BREAK = re.compile(r"^[\\/<]+|[\\/]+$")
_SYLLABIC_SCRIPT = re.compile("[\u3040-\u9fff]")  # kana and Chinese characters, which are never hyphenated
_WORD_SYLLABLES = 3  # on average; with more between them, line breaks end lines and not words
_VERSE_RUN = 3  # notes in a row with several syllables, which no longer are elisions

Piece = tuple[int, str]  # a tick, and the text of an event with its spaces and line breaks


def lyrics_of(pieces: list[Piece]) -> list[tuple[int, Lyric]]:
    pieces = [(tick, _CODE_SET.sub("", text)) for tick, text in pieces if not text.startswith("@")]
    verses = _verses(pieces)
    sung = [found for number, verse in enumerate(verses, 1) for found in _syllables(verse, number)]
    return sorted(sung, key=lambda found: found[0])


def _bare(text: str) -> str:
    return _KARAOKE_BREAK.sub("", text).strip().strip("-_").strip()


def _verses(pieces: list[Piece]) -> list[list[Piece]]:
    """Syllables that share their ticks, note after note, are of several verses, the first verse first."""
    stacks = [list(same) for _, same in groupby(pieces, key=lambda piece: piece[0])]
    depths = [depth for stack in stacks if (depth := sum(bool(_bare(text)) for _, text in stack))]
    runs = [len(list(run)) for is_deep, run in groupby(depths, key=lambda depth: depth > 1) if is_deep]
    if len(depths) < 2 or max(runs, default=0) < min(_VERSE_RUN, len(depths)):
        return [pieces]
    verses: list[list[Piece]] = [[] for _ in range(max(depths))]
    for stack in stacks:
        sung = 0
        for piece in stack:
            sung += bool(_bare(piece[1]))
            verses[max(0, sung - 1)].append(piece)
    return [verse for index, verse in enumerate(verses) if not index or verse != verses[0]]


def _syllables(pieces: list[Piece], verse: int) -> list[tuple[int, Lyric]]:
    by_spaces = _parts_words_by_spaces([text for _, text in pieces])
    texts = [_KARAOKE_BREAK.sub(" ", _BREAK.sub(" ", text)) for _, text in pieces]
    lyrics: list[tuple[int, Lyric]] = []
    starts_word = True
    for (tick, _), text, following in zip(pieces, texts, [*texts[1:], " "], strict=False):
        if syllable := _bare(text):
            hyphened = text.rstrip().endswith("-") or following.lstrip().startswith("-")
            is_spaced = text.endswith(" ") or following.startswith(" ") or bool(_SYLLABIC_SCRIPT.match(syllable[-1]))
            ends_word = not hyphened and (not by_spaces or is_spaced)
            lyrics.append((tick, Lyric(syllable, verse, Syllabic.of(starts_word=starts_word, ends_word=ends_word))))
            starts_word = ends_word
        if "_" in text and lyrics:
            lyrics[-1] = (lyrics[-1][0], replace(lyrics[-1][1], extend=True))
    return lyrics


def _parts_words_by_spaces(texts: list[str]) -> bool:
    """Some files end each word with a space or a line break, and others end each syllable within one with a hyphen."""
    if any(text.endswith("-") and text.strip("- ") for text in texts):
        return False
    if any(text.strip("\r\n").startswith(" ") or text.strip("\r\n").endswith(" ") for text in texts):
        return True
    breaks = sum(bool(_BREAK.search(text)) for text in texts)
    return breaks > 1 and sum(bool(_bare(text)) for text in texts) <= _WORD_SYLLABLES * breaks
