"""Verovio draws no bends or hammer-ons, so they are written out as words, as in a typed tablature."""

from collections.abc import Iterator
from itertools import groupby

from cnconvert.model import Event, Mark, Note, Part, Words
from cnconvert.model.walk import with_graces

_LETTERS = {Mark.HAMMER_ON: "H", Mark.PULL_OFF: "P", Mark.TAP: "T"}
_QUARTERS = ("", "¼", "½", "¾")


def guitar_words(part: Part) -> Iterator[Words]:
    for voice in part.voices:
        for onset, events in groupby(with_graces(voice), key=lambda event: event.onset):
            if signs := [sign for event in events for sign in _signs(event)]:
                yield Words(onset, voice.staff, " ".join(signs))


def _signs(event: Event) -> list[str]:
    bends = dict.fromkeys(_bend(note) for note in event.notes if note.bend or note.bend_path)
    return [*filter(None, bends), *(_LETTERS[mark] for mark in event.marks if mark in _LETTERS)]


def _bend(note: Note) -> str:
    """Each height that it turns at, in whole tones: `↑1↓` is a bend and release, and `(½)↓` a pre-bend's."""
    heights = [point.semitones for point in note.bend_path] or [0.0, note.bend]
    heights = [height for height, _ in groupby(heights)]
    text = f"({_tones(heights[0])})" if heights[0] else ""
    for index, height in enumerate(heights[1:], 1):
        rises = height > heights[index - 1]
        if index == len(heights) - 1 or rises != (heights[index + 1] > height):
            text += ("↑" if rises else "↓") + _tones(height)
    return text


def _tones(semitones: float) -> str:
    whole, quarters = divmod(round(2 * abs(semitones)), 4)
    return "−" * (semitones < 0) + str(whole or "") + _QUARTERS[quarters]
