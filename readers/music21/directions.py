"""Clefs, dynamics, words, chord symbols, and music21's spanners."""

from collections.abc import Iterator
from typing import Any

from cnconvert.harmony.chord_symbols import chord_from_intervals
from cnconvert.model import (
    ChordKind,
    ChordSymbol,
    Clef,
    ClefChange,
    ClefSign,
    Direction,
    Dynamic,
    Event,
    Glide,
    Hairpin,
    Mark,
    OctaveLine,
    Pedal,
    Words,
)
from cnconvert.model.pitch import spelling_of
from cnconvert.readers.builder import add_mark
from cnconvert.readers.music21.events import Skip, roll_of
from cnconvert.readers.music21.timeline import Item

_CLEF_SIGNS = {sign.value.lower(): sign for sign in ClefSign}
_CLEF_LINES = {ClefSign.PERCUSSION: 3, ClefSign.TAB: 5}
_KINDS = {kind.value: kind for kind in ChordKind} | {
    "dominant-seventh": ChordKind.DOMINANT,
    "half-diminished-seventh": ChordKind.HALF_DIMINISHED,
    "minor-major-seventh": ChordKind.MAJOR_MINOR,
}
_OCTAVES = {"8va": 1, "8vb": -1, "15ma": 2, "15mb": -2, "22da": 3, "22db": -3}
_LEGATO = {"HammerOn": Mark.HAMMER_ON, "PullOff": Mark.PULL_OFF}


def directions_of(item: Item, staff: int) -> Iterator[Direction]:
    thing, onset = item.thing, item.onset
    kinds = thing.classSet
    if "Harmony" in kinds:
        yield _harmony(thing, onset, staff)
    elif "GeneralNote" in kinds:
        yield from (Words(onset, staff, sign.content) for sign in thing.expressions if "TextExpression" in sign.classes)
    elif "Clef" in kinds and (sign := _CLEF_SIGNS.get((thing.sign or "").lower())):
        line = _CLEF_LINES.get(sign) or max(1, min(5, thing.line or 2))
        yield ClefChange(onset, staff, Clef(sign, line, thing.octaveChange or 0))
    elif "Dynamic" in kinds and thing.value:
        yield Dynamic(onset, staff, thing.value)
    elif "TextExpression" in kinds and thing.content.strip():
        yield Words(onset, staff, thing.content.strip(), thing.placement == "below")


def _spelling(pitch: Any) -> int:
    return spelling_of(pitch.step, int(pitch.alter))


def _harmony(symbol: Any, onset: int, staff: int) -> Direction:
    if "NoChord" in symbol.classSet:
        return ChordSymbol(onset, staff, 0, ChordKind.NONE)
    if "ChordSymbol" not in symbol.classSet or not symbol.pitches:
        return Words(onset, staff, symbol.figure or "?", below="RomanNumeral" in symbol.classSet)
    root, bass = symbol.root(), symbol.bass()
    found = ChordSymbol(onset, staff, _spelling(root), _KINDS.get(symbol.chordKind.lower(), ChordKind.OTHER))
    if bass.name != root.name:
        found.bass = _spelling(bass)
    if found.kind is ChordKind.OTHER or symbol.chordStepModifications:
        intervals = {(pitch.pitchClass - root.pitchClass) % 12 for pitch in symbol.pitches}
        found.kind, found.degrees = chord_from_intervals(intervals)
    return found


def read_spanner(spanner: Any, events: list[Event], staff: int, skip: Skip) -> Direction | None:
    """Marks the events that it spans, which are in order of time, or returns it as a line."""
    names = spanner.classes
    first, last = events[0], events[-1]
    if "DynamicWedge" in names:
        return Hairpin(first.onset, staff, last.end, "Crescendo" in names)
    if "PedalMark" in names:
        return Pedal(first.onset, staff, last.end)
    if "Ottava" in names and spanner.type in _OCTAVES:
        return OctaveLine(first.onset, staff, last.end, _OCTAVES[spanner.type])
    if "Glissando" in names:
        for note in first.notes:
            note.glide = Glide.SMOOTH if spanner.slideType == "continuous" else Glide.STEPPED
    elif "TremoloSpanner" in names:
        first.tremolo, first.tremolo_to_next = spanner.numberOfMarks, True
    elif "TrillExtension" in names or "ArpeggioMarkSpanner" in names:
        for event in events:
            add_mark(event, Mark.TRILL_LINE if "TrillExtension" in names else roll_of(spanner))
    elif names[0] in _LEGATO:
        add_mark(first, _LEGATO[names[0]])
    else:
        skip(f"{names[0]} spanners")
    return None
