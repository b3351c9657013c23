"""Tempos: what <sound> plays, and what a <metronome> prints."""

from dataclasses import replace
from fractions import Fraction

from cnconvert.model import Tempo
from cnconvert.readers.builder.tempos import metronome_mark, possible_speed
from cnconvert.readers.builder.vocabulary import passes_in
from cnconvert.readers.musicxml.clock import QUARTERS
from cnconvert.readers.musicxml.drafts import PartDraft
from cnconvert.readers.musicxml.values import Element, is_hidden, number, tidy


def played_speed(sound: Element | None) -> float | None:
    return None if sound is None else possible_speed(number(sound.get("tempo")))


def read_tempo(draft: PartDraft, metronome: Element | None, sound: Element | None) -> Tempo | None:
    """Returns None unless the direction gives a speed or has a metronome mark."""
    played = played_speed(sound)
    mark = None if metronome is None else _read_metronome(draft, metronome)
    if not played and not mark:
        return None
    tempo = replace(mark or Tempo(0), passes=() if sound is None else passes_in(sound.get("time-only")))
    return replace(tempo, quarters_per_minute=played) if played else tempo


def _read_metronome(draft: PartDraft, metronome: Element) -> Tempo | None:
    beats = _beats(metronome)
    if len(beats) == 1 and beats[0]:
        mark = metronome_mark(beats[0], tidy(metronome.findtext("per-minute")))
    elif len(beats) == 2 and all(beats):
        mark = Tempo(0, beat=beats[0], equals=beats[1])
    else:
        draft.skip("metronome marks of unusual notes")
        return None
    if is_hidden(metronome):
        return Tempo(0, mark.quarters_per_minute) if mark.quarters_per_minute else None
    return mark


def _beats(metronome: Element) -> list[Fraction]:
    """Its notes in quarters, each with its dots and any note tied to it."""
    beats: list[Fraction] = []
    dot = Fraction(0)
    for child in metronome.iter("beat-unit", "beat-unit-dot", "metronome-type", "metronome-dot", "metronome-tuplet"):
        if child.tag == "metronome-tuplet":
            actual, normal = (number(child.findtext(tag)) for tag in ("actual-notes", "normal-notes"))
            beats[-1:] = [beat * normal / actual for beat in beats[-1:] if actual and normal and normal / actual > 0]
            continue
        is_dot = child.tag.endswith("dot")
        dot = dot / 2 if is_dot else QUARTERS.get(tidy(child.text), Fraction(0))
        parent = child.getparent()
        if dot.denominator > 1024:
            break
        if beats and (is_dot or (parent is not None and parent.tag == "beat-unit-tied")):
            beats[-1] += dot
        else:
            beats.append(dot)
    return beats
