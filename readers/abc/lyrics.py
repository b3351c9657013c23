"""The lines that are aligned with the notes above them: w: for words, and s: for symbols."""

import re
from collections.abc import Iterator
from dataclasses import replace

from cnconvert.model import Event, Lyric, Syllabic
from cnconvert.notations.abc_text import decoded
from cnconvert.readers.abc.decorations import decorate
from cnconvert.readers.abc.draft import TuneDraft
from cnconvert.readers.abc.music import DECORATION, QUOTED
from cnconvert.readers.abc.voices import Decoration, VoiceDraft

_SYLLABLE = re.compile(r"((?:\\.|[^-\s_*|\\]|(?!))++)(-?)|[-_*|]")
_SYMBOL = re.compile(rf"{QUOTED}|{DECORATION}|\s++|\S")


class _Cursor:
    """Goes through the notes of a line."""

    def __init__(self, sung: list[Event | None], start: int) -> None:
        self._sung = sung
        self._places: Iterator[int] = iter(range(start, len(sung)))

    def next_note(self) -> Event | None:
        return next((event for index in self._places if (event := self._sung[index])), None)

    def next_bar(self) -> None:
        next((index for index in self._places if self._sung[index] is None), None)


def _start_block(voice: VoiceDraft, from_last_words: bool) -> None:
    """The first aligned line after some music finds its notes; those that follow it share them."""
    if len(voice.sung) > voice.verse_end:
        voice.verse_start = voice.verse_end if from_last_words else max(voice.verse_end, voice.line_start)
        voice.verse_end, voice.verse = len(voice.sung), 0


def add_words(tune: TuneDraft, voice: VoiceDraft, text: str) -> None:
    """Words are for the line above. Since ABC 2.1 they are for all the notes since the last words."""
    tokens = list(_SYLLABLE.finditer(text))
    syllables = sum(bool(token[1]) for token in tokens)
    is_too_long = syllables > 2 * (len(voice.sung) - voice.line_start)
    _start_block(voice, tune.context.version >= (2, 1) or is_too_long)
    voice.verse += 1
    tune.context.check("voices", voice.verse)
    verse, cursor = voice.verse, _Cursor(voice.sung, voice.verse_start)
    for token in tokens:
        if token[0] == "|":
            cursor.next_bar()
            continue
        event = cursor.next_note()
        if not token[1]:
            _hold(voice, verse, token[0])
        elif event:
            syllabic = Syllabic.of(starts_word=verse not in voice.in_word, ends_word=not token[2])
            (voice.in_word.add if token[2] else voice.in_word.discard)(verse)
            if words := decoded(re.sub(r"(?<!\\)~", " ", token[1])).strip():
                event.lyrics += (Lyric(words, verse, syllabic),)
                voice.last_sung[verse] = event
        else:
            tune.context.offset = token.start()
            tune.context.warn("abc-lyrics", "syllables past the last note of their line are left out")


def _hold(voice: VoiceDraft, verse: int, sign: str) -> None:
    """`_` draws a line from the last syllable, and `-` says that its word goes on."""
    event = voice.last_sung.get(verse)
    if event is None or sign == "*":
        return
    lyrics = list(event.lyrics)
    index = next(index for index, lyric in enumerate(lyrics) if lyric.verse == verse)
    if sign == "_":
        lyrics[index] = replace(lyrics[index], extend=verse not in voice.in_word)
    else:
        syllabic = Syllabic.of(starts_word=lyrics[index].syllabic.starts_word, ends_word=False)
        lyrics[index] = replace(lyrics[index], syllabic=syllabic)
        voice.in_word.add(verse)
    event.lyrics = tuple(lyrics)


def add_symbols(tune: TuneDraft, voice: VoiceDraft, text: str) -> None:
    context = tune.context
    _start_block(voice, from_last_words=False)
    cursor = _Cursor(voice.sung, voice.verse_start)
    waiting = voice.decorations
    for token in _SYMBOL.finditer(text):
        word, context.offset = token[0], token.start()
        if word == "|":
            cursor.next_bar()
        elif not word.isspace():
            event = cursor.next_note()
            meaning = word if len(word) > 1 and word[0] == '"' else word[1:-1] or tune.symbols.get(word)
            if event and meaning:
                voice.decorations = [Decoration(meaning.strip('"'), meaning[0] == '"', context.spot)]
                decorate(tune, voice, event, event.onset)
            elif word != "*":
                context.skip("a symbol that is unknown or has no note")
    voice.decorations = waiting
