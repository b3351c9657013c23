"""Moving a movement up or down."""

from dataclasses import replace

from cnconvert.analysis.keys.centres import signatures
from cnconvert.diagnostics import Log
from cnconvert.losses import place_of
from cnconvert.model import (
    Bar,
    ChordKind,
    ChordSymbol,
    Control,
    ControlKind,
    Direction,
    FiguredBass,
    Key,
    Movement,
    Part,
    StaffKey,
)
from cnconvert.model.checks import HIGHEST_PITCH, LOWEST_PITCH
from cnconvert.model.walk import bar_index, part_events
from cnconvert.transforms.copying import with_own_events

_FLATTEST, _SHARPEST = -15, 19  # F double flat and B double sharp


def transpose(movement: Movement, semitones: int, log: Log, fifths: int | None = None) -> Movement:
    """A copy that sounds `semitones` higher, spelled `fifths` sharper or else with the fewest signs. Drums stay."""
    shifts = _shifts(signatures(movement), semitones, fifths)
    bars = [_transposed_bar(bar, shift) for bar, shift in zip(movement.bars, shifts, strict=True)]
    parts = [_transposed_part(part, movement, semitones, shifts or [0], log) for part in movement.parts]
    return replace(movement, bars=bars, parts=parts)


def _shifts(keys: list[Key], semitones: int, usual: int | None) -> list[int]:
    """The fifths to add in each bar: one interval throughout, but for keys that it would take past seven signs."""
    if not keys or (semitones % 12 == 0 and not usual):
        return [0] * len(keys)
    if usual is None:
        usual = (keys[0].fifths + semitones * 7 + 6) % 12 - 6 - keys[0].fifths
    return [_within(key.fifths + usual, -7, 7) - key.fifths for key in keys]


def _within(fifths: int, lowest: int = _FLATTEST, highest: int = _SHARPEST) -> int:
    """The nearest enharmonic place in a range."""
    if fifths < lowest:
        return lowest + (fifths - lowest) % 12
    return highest - (highest - fifths) % 12 if fifths > highest else fifths


def _transposed_bar(bar: Bar, fifths: int) -> Bar:
    key = replace(bar.key, fifths=bar.key.fifths + fifths) if bar.key else None
    centre = replace(bar.centre, tonic=bar.centre.tonic + fifths) if bar.centre else None
    spelled_as = None if bar.spelled_as is None else bar.spelled_as + fifths
    return replace(bar, key=key, centre=centre, spelled_as=spelled_as)


def _transposed_part(part: Part, movement: Movement, semitones: int, shifts: list[int], log: Log) -> Part:
    copy = replace(
        with_own_events(part),
        directions=[
            _transposed_direction(direction, semitones, shifts[bar_index(movement.bars, direction.onset)])
            for direction in part.directions
        ],
    )
    _report_fixed_signs(part, movement, semitones, log)
    for event in part_events(copy):
        fifths = shifts[bar_index(movement.bars, event.onset)]
        for note in event.notes:
            if note.unpitched:
                continue
            note.pitch += semitones
            if not LOWEST_PITCH <= note.pitch <= HIGHEST_PITCH:
                message = f"transposing by {semitones} takes a note out of the range of pitches"
                log.fail("transpose-range", message, place_of(movement, event.onset, part))
            if note.spelling is not None:
                note.spelling = _within(note.spelling + fifths)
            if note.fret is not None:
                note.fret += semitones
                if note.fret < 0:
                    note.string = note.fret = None
                    message = "a transposed note is below its string; its string and fret are dropped"
                    log.tally("transpose-fret", message, place_of(movement, event.onset, part))
        event.notes.sort(key=lambda note: note.pitch)
    return copy


def _transposed_direction(direction: Direction, semitones: int, fifths: int) -> Direction:
    if isinstance(direction, ChordSymbol) and direction.kind is not ChordKind.NONE:
        return _transposed_chord(direction, semitones, fifths)
    if isinstance(direction, StaffKey) and direction.key and fifths:
        return replace(direction, key=_transposed_key(direction.key, fifths))
    if isinstance(direction, Control) and direction.kind is ControlKind.KEY_PRESSURE:
        return replace(direction, number=direction.number + semitones)
    return direction


def _transposed_key(key: Key, fifths: int) -> Key:
    return replace(key, fifths=_within(key.fifths + fifths, -7, 7))


def _transposed_chord(symbol: ChordSymbol, semitones: int, fifths: int) -> ChordSymbol:
    return replace(
        symbol,
        root=_within(symbol.root + fifths),
        bass=None if symbol.bass is None else _within(symbol.bass + fifths),
        numerals=tuple(replace(each, key=each.key and _transposed_key(each.key, fifths)) for each in symbol.numerals),
        diagram=None if semitones % 12 else symbol.diagram,
    )


def _report_fixed_signs(part: Part, movement: Movement, semitones: int, log: Log) -> None:
    """Those that hold in one key only."""
    for direction in part.directions if semitones % 12 else ():
        if isinstance(direction, ChordSymbol) and direction.diagram:
            message = "chord diagrams do not fit the transposed chords, and are dropped"
            log.tally("transpose-diagram", message, place_of(movement, direction.onset, part))
        elif isinstance(direction, FiguredBass) and any(each.prefix or each.suffix for each in direction.figures):
            message = "the accidentals of a figured bass are not transposed"
            log.tally("transpose-figures", message, place_of(movement, direction.onset, part))
