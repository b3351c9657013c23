"""Lyric lines: their syllables, and the notes that these go on."""

import re
from dataclasses import dataclass, replace

from cnconvert.model import ELISION, Event, Lyric, Syllabic, Words
from cnconvert.readers.tenuto.lexer import unescaped
from cnconvert.readers.tenuto.reporter import Reporter
from cnconvert.readers.tenuto.staves import Staff, Verse

# Run over the string as it was typed, so that a character written as `\uXXXX` is never a sign.
_PIECE = re.compile(r"<([^<>]*)>|(_+)|([-~*])|\\[nt]|((?:\\[^nt]|[^\s\\_~*-])+)")
_ASIDE = re.compile(r"\(.*\)")
_VERSE_NUMBER = re.compile(r"[0-9]+\.")


@dataclass(slots=True)
class _Slot:
    """What one note gets: a syllable, a melisma's line, or nothing."""

    text: str = ""
    hyphen: bool = False
    melisma: bool = False
    label: str = ""


def add_lyrics(staff: Staff, reporter: Reporter) -> None:
    """The ties must be known by now."""
    last_sung: dict[tuple[int, int], tuple[Event, int]] = {}  # by voice and verse: the event, and its lyric's index
    for verse in staff.verses:
        number, key = verse.line.verse, (verse.line.voice, verse.line.verse)
        for slot, event in zip(*_fitted(verse, reporter), strict=False):
            host, index = last_sung.get(key, (None, 0))
            if slot.label and not slot.text:
                staff.directions.append(Words(event.onset, 0, slot.label, below=True))
            if slot.text:
                starts_word = host is None or host.lyrics[index].syllabic.ends_word
                syllabic = Syllabic.of(starts_word=starts_word, ends_word=not slot.hyphen)
                last_sung[key] = (event, len(event.lyrics))
                event.lyrics += (Lyric(slot.text, number, syllabic, label=slot.label),)
            elif slot.melisma and host:
                extended = replace(host.lyrics[index], extend=True)
                host.lyrics = (*host.lyrics[:index], extended, *host.lyrics[index + 1 :])


def _fitted(verse: Verse, reporter: Reporter) -> tuple[list[_Slot], list[Event]]:
    """The first reading whose counts agree: as typed, with asides joined to their syllables, or skipping held notes."""
    typed = _slots(verse.line.text.text[1:-1])
    joined = _with_asides_joined(typed)
    notes = [event for event in verse.events if event.notes]
    struck = [event for event in notes if not all(note.tie_stop for note in event.notes)]
    for events in (notes, struck):
        for slots in (typed, joined):
            if len(slots) == len(events):
                return slots, events
    reporter.scope = verse.scope
    counts = f"{len(joined)} syllable{'s' * (len(joined) != 1)} for {len(notes)} note{'s' * (len(notes) != 1)}"
    reporter.warn("W3006", f"the lyric has {counts}", verse.line.text)
    return joined, notes


def _slots(typed: str) -> list[_Slot]:
    slots: list[_Slot] = []
    label, eliding = "", False
    for found in _PIECE.finditer(typed):
        heading, melisma, sign, syllable = found.groups()
        if heading is not None:
            label = unescaped(heading)
        elif sign == "~":
            eliding = bool(slots and slots[-1].text)
        elif sign == "-":
            if slots:
                slots[-1].hyphen = True
        elif syllable and eliding:
            slots[-1].text += ELISION + _text(syllable)
            slots[-1].hyphen = eliding = False
        elif melisma or sign or syllable:
            slots.append(_Slot(_text(syllable or ""), melisma=bool(melisma), label=label))
            label, eliding = "", False
    return slots


def _text(syllable: str) -> str:
    return unescaped(syllable).replace("\u00a0", " ")


def _with_asides_joined(slots: list[_Slot]) -> list[_Slot]:
    """The `1.` of "1. Joy to", and the `(Sa)` of "桜 (Sa)", take no note of their own."""
    joined: list[_Slot] = []
    for index, slot in enumerate(slots):
        numbered = index == 1 and _VERSE_NUMBER.fullmatch(slots[0].text)
        if joined and joined[-1].text and slot.text and (numbered or _ASIDE.fullmatch(slot.text)):
            joined[-1] = replace(joined[-1], text=f"{joined[-1].text} {slot.text}", hyphen=slot.hyphen)
        else:
            joined.append(slot)
    return joined
