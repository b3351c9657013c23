"""Writes lyrics as the syllables of chants."""

import re
from dataclasses import dataclass, replace
from functools import lru_cache

from cnconvert.model import ELISION, Event, Lyric, Syllabic
from cnconvert.model.copies import copied
from cnconvert.notations.counternote.text import escape_unseen

SILENT = "*"
_BEFORE_THE_END = tuple(syllabic for syllabic in Syllabic if not syllabic.ends_word)
_AFTER_THE_START = tuple(syllabic for syllabic in Syllabic if not syllabic.starts_word)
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


def is_plainly_sung(event: Event) -> bool:
    """Whether the event's lyrics need no tweak."""
    for lyric in event.lyrics:
        if lyric.text and (lyric.hidden or lyric.passes or lyric.label):
            return False
    return takes_syllable(event)


def take_verse_numbers(events: list[Event]) -> set[int]:
    """The verses whose first syllable in a bar has its number for a label, as in "2.". Their chants will say so.

    The bar's events are replaced by copies that lack those labels.
    """
    numbered: set[int] = set()
    begun: set[int] = set()
    for index, event in enumerate(events):
        if any(grace.lyrics for grace in event.graces + event.after_graces):
            break
        opening = [lyric for lyric in event.lyrics if lyric.text and lyric.verse not in begun]
        begun.update(lyric.verse for lyric in opening)
        if labelled := [lyric for lyric in opening if lyric.label == f"{lyric.verse}."]:
            numbered.update(lyric.verse for lyric in labelled)
            events[index] = copied(event)
            events[index].lyrics = tuple(replace(one, label="") if one in labelled else one for one in event.lyrics)
    return numbered


def syllables(sounds: list[Event]) -> dict[int, dict[int, str]]:
    """By the `id` of an event and then by verse, its syllable or `_`. `sounds` are a voice's, in `written_order`."""
    found: dict[int, dict[int, str]] = {}
    going_on: dict[int, _Verse] = {}
    in_word: dict[int, bool] = {}
    end = 0
    for event in sounds:
        after_rest = event.onset > end or not event.notes
        end = max(end, event.onset + event.length)
        if not event.lyrics and not going_on:
            continue
        lyrics = _by_verse(event.lyrics) if event.lyrics else {}
        is_counted = bool(lyrics) or takes_syllable(event)
        for number, verse in list(going_on.items()) if going_on else ():
            if after_rest or number in lyrics:
                _finish(going_on.pop(number), number, found)
            elif is_counted:
                found.setdefault(id(event), {})[number] = "_"
                verse.has_line = not verse.in_word
        for number, lyric in lyrics.items():
            continues, is_later = lyric.syllabic in _BEFORE_THE_END, lyric.syllabic in _AFTER_THE_START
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


@lru_cache(maxsize=4096)
def _escaped(text: str) -> str:
    return _SPECIAL.sub(lambda found: "\\" + found[0] if " " <= found[0] <= "~" else escape_unseen(found[0]), text)
