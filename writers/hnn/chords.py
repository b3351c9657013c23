"""The chord track."""

from itertools import pairwise

from cnconvert.diagnostics import Log
from cnconvert.losses import place_of
from cnconvert.model import Centre, ChordKind, Event, Movement, Note
from cnconvert.transforms.split_at_bars import split_at_bars
from cnconvert.writers.hnn.staves import PartSymbol, Staff, note_if_renamed, written_symbol
from cnconvert.writers.hnn.timing import Timing
from cnconvert.writers.lanes import ChordOrRest, lane_of


def chord_track(symbols: list[PartSymbol], movement: Movement, centre: Centre, timing: Timing, log: Log) -> list[Staff]:
    """One staff for the symbols of all parts, each lasting until the next; none if there are none."""
    named: dict[int, tuple[int, str] | None] = {}
    for part, symbol in symbols:
        root, quality, _, exact = written_symbol(symbol, centre)
        chord = None if symbol.kind is ChordKind.NONE else (root, quality)
        place = place_of(movement, symbol.onset, part)
        if symbol.onset == movement.end or not chord or named.setdefault(symbol.onset, chord) != chord:
            message = "N.C. signs, and chord symbols at the same time as another, are not kept in HNN"
            log.tally("lost-chord-symbol", message, place)
            named.setdefault(symbol.onset, chord)
        elif not exact:
            log.tally("lost-chord-detail", "a chord symbol loses its bass, or gets HNN's nearest quality", place)
        else:
            note_if_renamed(symbol, centre, place, log)
    onsets = sorted(named.keys() | {movement.end})
    chords = []
    for onset, end in pairwise(onsets):
        if chord := named[onset]:
            for piece in split_at_bars([Event(onset, end - onset, [Note(0)])], movement.bars):
                chords.append(ChordOrRest(piece.onset, piece.length, chord[:1], piece.end < end, label=chord[1]))
    lanes = timing.writable(lane_of(chords, movement.bars, timing.scale), "Chords") if chords else []
    return [Staff({"name": "Chords"}, lane) for lane in lanes]
