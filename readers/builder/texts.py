"""What texts hold beside words: the private characters of music fonts, and the labels of verses."""

import re
from dataclasses import fields, replace
from typing import Any

from cnconvert.diagnostics import Place
from cnconvert.model import (
    Bar,
    ChordSymbol,
    Direction,
    Dynamic,
    Glyph,
    InstrumentChange,
    Lyric,
    Metadata,
    Movement,
    Part,
    Symbol,
    Words,
)
from cnconvert.model.walk import bar_index
from cnconvert.notations.smufl import DYNAMIC_CHARACTER, PRIVATE_CHARACTER, with_plain_signs
from cnconvert.notations.verse_labels import VERSE_LABEL
from cnconvert.readers.builder.part import PartBuilder
from cnconvert.readers.builder.reporter import Reporter

_TEXT_FIELDS = [field.name for field in fields(Metadata) if field.type is str]
_PEDAL_SIGNS = {"\ue650": "keyboardPedalPed", "\ue655": "keyboardPedalUp"}
_MOST_WORDS_IN_A_DYNAMIC = 4  # "sempre un poco f"
_MAY_BE_MORE_THAN_WORDS = re.compile("[0-9:\ue000-\uf8ff]")


def settle_texts(movement: Movement, reporter: Reporter[Any]) -> None:
    cleaner = _Cleaner(reporter, movement.bars)
    settle_metadata(movement.metadata, reporter)
    movement.credits = [replace(credit, text=cleaner.plain(credit.text)) for credit in movement.credits]
    movement.groups = [replace(group, name=cleaner.plain(group.name)) for group in movement.groups]
    for bar in movement.bars:
        if bar.section or bar.tempos or bar.details or bar.remarks:
            cleaner.clean_bar(bar)
    for part in movement.parts:
        cleaner.clean_part(part)


def settle_lyrics(builder: PartBuilder) -> None:
    cleaner = _Cleaner(builder.reporter, builder.bars)
    for voice in builder.part.voices:
        for event in builder.survey(voice).sung:
            for lyric in event.lyrics:
                if not lyric.text.isalpha() and _MAY_BE_MORE_THAN_WORDS.search(lyric.text):
                    lyrics = [_with_label(cleaner.with_plain_text(sung, event.onset)) for sung in event.lyrics]
                    event.lyrics = tuple(sung for sung in lyrics if sung.text)
                    break


def settle_metadata(metadata: Metadata, reporter: Reporter[Any]) -> None:
    cleaner = _Cleaner(reporter, [])
    for name in _TEXT_FIELDS:
        if not (text := getattr(metadata, name)).isascii():
            setattr(metadata, name, cleaner.plain(text))
    metadata.other = tuple((name, cleaner.plain(text)) for name, text in metadata.other)


def _with_label(lyric: Lyric) -> Lyric:
    label = None if lyric.label else VERSE_LABEL.match(lyric.text)
    return replace(lyric, label=label[1], text=lyric.text[label.end() :]) if label else lyric


class _Cleaner:
    def __init__(self, reporter: Reporter[Any], bars: list[Bar]) -> None:
        self._reporter, self._bars = reporter, bars

    def plain(self, text: str, tick: int | None = None) -> str:
        if text.isascii() or not PRIVATE_CHARACTER.search(text):
            return text
        text, unknown = PRIVATE_CHARACTER.subn("", with_plain_signs(text))
        if unknown:
            place = Place(bar=None if tick is None else self._bars[bar_index(self._bars, tick)].number)
            self._reporter.warn("private-character", "a font's private character in a text is left out", place)
        return text.strip()

    def clean_bar(self, bar: Bar) -> None:
        bar.section = self.plain(bar.section, bar.start)
        bar.remarks = tuple(self.plain(remark, bar.start) for remark in bar.remarks)
        bar.tempos = tuple(self.with_plain_text(tempo, bar.start) for tempo in bar.tempos)
        bar.details = tuple(self.with_plain_text(detail, bar.start) for detail in bar.details)

    def clean_part(self, part: Part) -> None:
        part.name, part.abbreviation = self.plain(part.name), self.plain(part.abbreviation)
        part.instrument.name = self.plain(part.instrument.name)
        part.directions = list(filter(None, map(self._direction, part.directions)))

    def with_plain_text(self, owner: Any, tick: int) -> Any:
        text = owner.text and self.plain(owner.text, tick)
        return owner if text == owner.text else replace(owner, text=text)

    def _direction(self, direction: Direction) -> Direction | None:
        if type(direction) is Dynamic:
            direction.mark = self.plain(direction.mark, direction.onset)
            return direction if direction.mark or direction.velocity else None
        if type(direction) is Words and not direction.text.isascii():
            return self._words(direction)
        if type(direction) is ChordSymbol and direction.text:
            direction.text = self.plain(direction.text, direction.onset)
        elif type(direction) is InstrumentChange:
            direction.instrument.name = self.plain(direction.instrument.name, direction.onset)
        return direction

    def _words(self, words: Words) -> Direction | None:
        if words.text in _PEDAL_SIGNS:
            return Symbol(words.onset, words.staff, Glyph(_PEDAL_SIGNS[words.text]), below=True)
        text = self.plain(words.text, words.onset)
        if DYNAMIC_CHARACTER.search(words.text) and len(text.split()) <= _MOST_WORDS_IN_A_DYNAMIC:
            return Dynamic(words.onset, words.staff, " ".join(text.split()))
        words.text = text
        return words if text else None
