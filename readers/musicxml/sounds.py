"""What a <sound> plays beside tempos, dynamics and jumps: pedals, instruments and swing."""

import re

from cnconvert.model import PedalKind, Swing, SwingMark, Words
from cnconvert.notations.musicxml import PEDAL_SOUNDS, SOFT_PEDAL_WORDS
from cnconvert.readers.musicxml.drafts import PartDraft
from cnconvert.readers.musicxml.instruments import pan_control, read_instrument_change
from cnconvert.readers.musicxml.lines import add_played_pedal
from cnconvert.readers.musicxml.values import Element, fields, integer, number, tidy

_SWING_WORDS = ("swing", "swing 16ths", "straight")
_BOWING = re.compile(r"pizz|arco", re.IGNORECASE)
_ALWAYS_PLAYED = ("dynamics", "pan", *PEDAL_SOUNDS.values())
_TRIPLET_FEEL = 2 / 3


def read_playback(draft: PartDraft, sound: Element, words: Words, tick: int, has_pedal: bool) -> None:
    """Empties words that only name a pedal."""
    for kind, name in PEDAL_SOUNDS.items():
        if (state := sound.get(name)) and not (has_pedal and kind is not PedalKind.SOFT):
            is_named = kind is PedalKind.SOFT and words.text.lower() in SOFT_PEDAL_WORDS
            add_played_pedal(draft, kind, _is_down(draft, state), tick, words.staff, is_named)
            words.text = "" if is_named else words.text
    if (degrees := number(sound.get("pan"))) is not None:
        draft.part.directions.append(pan_control(float(degrees), tick))
    if sound.get("pizzicato") == "yes" and not _BOWING.search(words.text):
        draft.skip("pizzicatos that no words ask for")
    if sound.get("time-only") and (
        len(sound.findall("*")) > len(sound.findall("offset")) or any(map(sound.get, _ALWAYS_PLAYED))
    ):
        draft.skip("the passes of dynamics, pedals and instruments")
    for child in sound.iterchildren("instrument-change", "midi-instrument"):
        read_instrument_change(draft, child, tick)
    if sound.get("forward-repeat") == "yes":
        draft.grid.repeat_starts.setdefault(draft.grid.index, False)


def _is_down(draft: PartDraft, state: str) -> bool:
    depth = number(state)
    if depth is not None and 0 < depth < 100:
        draft.skip("the depths of half-pressed pedals")
    return state == "yes" if depth is None else depth >= 50


def read_swing(draft: PartDraft, sound: Element | None, metronomes: list[Element], words: Words) -> list[Element]:
    """Returns the metronome marks that are not of swing. Empties words that only name the swing."""
    if sound is None and not metronomes:
        return metronomes
    drawn = next(filter(None, map(_drawn_swing, metronomes)), None)
    stated = None if sound is None else sound.find("swing")
    swing = drawn
    if stated is not None:
        found = fields(stated)
        first, second = integer(found.get("first")), integer(found.get("second"))
        share = first / (first + second) if first > 0 and second > 0 and "straight" not in found else 0.5
        is_named = words.text.lower() in _SWING_WORDS
        mark = SwingMark.NOTES if drawn else SwingMark.WORD if is_named else SwingMark.NONE
        swing = Swing(share, 16 if found.get("swing-type") == "16th" else 8, mark)
        words.text = "" if is_named else words.text
    if swing:
        draft.grid.swings[draft.grid.index] = swing if swing.share != 0.5 and 0.01 < swing.share < 0.99 else None
    return [mark for mark in metronomes if not _drawn_swing(mark)]


def _drawn_swing(metronome: Element) -> Swing | None:
    """From a mark that sets two notes equal to two others."""
    notes = metronome.findall("metronome-note")
    if len(notes) != 4:
        return None
    values = [(tidy(note.findtext("metronome-type")), note.find("metronome-dot") is not None) for note in notes]
    share = 0.5 if values[2] == values[3] else 0.75 if values[2][1] else _TRIPLET_FEEL
    return Swing(share, 16 if values[0][0] == "16th" else 8, SwingMark.NOTES)
