"""What a knit means as a chord symbol."""

from dataclasses import replace

from cnconvert.harmony.chord_symbols import chord_from_intervals, chord_name
from cnconvert.model import ChordKind, ChordSymbol, Key
from cnconvert.model.pitch import nearest_spelling
from cnconvert.notations.counternote.words import Reading


def quality_of(symbol: ChordSymbol) -> str:
    """Its name with no root or bass: `m7`, or `maj` for a major triad."""
    return chord_name(replace(symbol, root=1, bass=None))[1:].replace(",", "") or "maj"


def symbol_of(reading: Reading, key: Key | None, onset: int, staff: int) -> ChordSymbol:
    """A lowest note other than the root is a slash bass. Under a whole chord in root position, it is only that."""
    pitches = reading.pitches
    rank = pitches[0] % 12 if reading.root is None else reading.root
    root = nearest_spelling(rank, (key.fifths if key else 0) + 1)
    bass = None if pitches[0] % 12 == rank else nearest_spelling(pitches[0], root + 1)
    if bass is not None and len(pitches) > 3 and pitches[1] % 12 == rank:
        pitches = pitches[1:]
    if pitches[0] % 12 == rank:
        stacked = {(pitch - rank) % 12: (pitch - pitches[0]) % 24 for pitch in reversed(pitches)}
        intervals = {step if step in (13, 14, 15, 17, 18, 20, 21) else step % 12 for step in stacked.values()}
    else:
        intervals = {(pitch - rank) % 12 for pitch in pitches}
    kind, degrees = chord_from_intervals(intervals) if reading.root is not None else (ChordKind.MAJOR, ())
    return ChordSymbol(onset, staff, root, kind, bass, degrees)
