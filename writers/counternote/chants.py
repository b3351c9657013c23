"""Writes lyrics as the syllables of chants."""

import re
from dataclasses import dataclass

from cnconvert.model import ELISION, Event, Lyric, Voice
from cnconvert.notations.counternote.text import escape_unseen
from cnconvert.writers.counternote.slurs import written_order

SILENT = "*"
_SPECIAL = re.compile(r'[\\_~" -]|(?<=#)\[|(?<=\])#|^\*$|[^ -~]')


@dataclass(slots=True)
class _Verse:
    last: Event
    in_word: bool
    extends: bool
    has_line: bool = False  # a `_` has shown that it extends


def takes_syllable(event: Event) -> bool:
    """Whether a chant counts the event with no tweak to say so."""
    return bool(event.notes) and not event.grace and not event.notes[0].tie_stop


def syllables(voice: Voice) -> dict[int, dict[int, str]]:
    """By the `id` of an event and then by verse, its syllable or `_`."""
    if not any(event.lyrics for event in written_order(voice)):
        return {}
    found: dict[int, dict[int, str]] = {}
    going_on: dict[int, _Verse] = {}
    in_word: dict[int, bool] = {}
    end = 0
    for event in written_order(voice):
        lyrics = _by_verse(event.lyrics)
        is_counted = bool(lyrics) or takes_syllable(event)
        after_rest = event.onset > end or not event.notes
        end = max(end, event.end)
        for number, verse in list(going_on.items()):
            if after_rest or number in lyrics:
                _finish(going_on.pop(number), number, found)
            elif is_counted:
                found.setdefault(id(event), {})[number] = "_"
                verse.has_line = not verse.in_word
        for number, lyric in lyrics.items():
            continues = not lyric.syllabic.ends_word
            is_later = not lyric.syllabic.starts_word
            lead = "-" if is_later and not in_word.get(number) else ""
            found.setdefault(id(event), {})[number] = lead + _escaped(lyric.text) + "-" * continues
            in_word[number] = continues
            if continues or lyric.extend:
                going_on[number] = _Verse(event, continues, lyric.extend)
    for number, verse in going_on.items():
        _finish(verse, number, found)
    return found


def _finish(verse: _Verse, number: int, found: dict[int, dict[int, str]]) -> None:
    if verse.extends and not verse.has_line:
        found[id(verse.last)][number] += "~"


def _by_verse(lyrics: tuple[Lyric, ...]) -> dict[int, Lyric]:
    """Two syllables of one verse on one note are elided."""
    found: dict[int, Lyric] = {}
    for lyric in lyrics:
        if lyric.text and lyric.verse in found:
            text = found[lyric.verse].text + ELISION + lyric.text
            found[lyric.verse] = Lyric(text, lyric.verse, lyric.syllabic, lyric.extend)
        elif lyric.text:
            found[lyric.verse] = lyric
    return found


def _escaped(text: str) -> str:
    return _SPECIAL.sub(lambda found: "\\" + found[0] if " " <= found[0] <= "~" else escape_unseen(found[0]), text)
