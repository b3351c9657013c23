"""The chord symbols of a movement, by the names that ChordPro knows."""

from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass
from operator import attrgetter

from cnconvert.diagnostics import Log
from cnconvert.losses import place_of
from cnconvert.model import ChordDiagram, ChordKind, ChordSymbol, Movement, Part, Transposition
from cnconvert.model.pitch import spelling_name
from cnconvert.writers.chord_names import lead_sheet_suffix
from cnconvert.writers.chordpro.text import plain


@dataclass(frozen=True, slots=True)
class Chord:
    onset: int
    name: str  # an alternate is in parentheses
    diagram: ChordDiagram | None


class Chords:
    def __init__(self, movement: Movement, log: Log) -> None:
        """Where parts have different symbols at one time, the part that has most of them counts."""
        self.all: list[Chord] = []
        parts = sorted(movement.parts, key=lambda part: -len(_symbols(part)))
        self.part = parts[0] if parts and _symbols(parts[0]) else None
        self.fifths = _written_fifths(self.part) if self.part and not movement.concert_pitch else 0
        names: dict[int, set[str]] = {}
        for part in parts:
            taken = set(names)
            for symbol in _symbols(part):
                name = plain(self._name(symbol), log).replace(" ", "").replace("~", "～")
                if name in names.setdefault(symbol.onset, set()):
                    continue
                if symbol.onset in taken:
                    message = "chord symbols that differ from another part's are left out"
                    log.tally("lost-chord-symbol", message, place_of(movement, symbol.onset, part))
                else:
                    names[symbol.onset].add(name)
                    self.all.append(Chord(symbol.onset, name, symbol.diagram))
        self.all.sort(key=lambda chord: (chord.onset, chord.name.startswith("(")))

    def between(self, start: int, end: int) -> list[Chord]:
        first, stop = (bisect_left(self.all, tick, key=attrgetter("onset")) for tick in (start, end))
        return self.all[first:stop]

    def definitions(self, log: Log) -> Iterator[str]:
        diagrams: dict[str, ChordDiagram] = {}
        for chord in self.all:
            name = chord.name[1:-1] if chord.name.startswith("(") else chord.name
            if chord.diagram and diagrams.setdefault(name, chord.diagram) != chord.diagram:
                log.tally(
                    "lost-chord-diagram", "ChordPro has one diagram for each chord's name, so others are left out"
                )
        for name, diagram in diagrams.items():
            base = min([max(1, diagram.first_fret), *filter(None, diagram.frets)])
            frets = ("x" if fret is None else str(fret and fret - base + 1) for fret in diagram.frets)
            yield f"{{define: {name} base-fret {base} frets {' '.join(frets)}}}"

    def _name(self, symbol: ChordSymbol) -> str:
        if symbol.kind is ChordKind.NONE:
            return "N.C."
        bass = "" if symbol.bass is None else "/" + spelling_name(symbol.bass - self.fifths)
        name = spelling_name(symbol.root - self.fifths) + lead_sheet_suffix(symbol) + bass
        return f"({name})" if symbol.alternate else name


def _symbols(part: Part) -> list[ChordSymbol]:
    return [found for found in part.directions if isinstance(found, ChordSymbol) and not found.hidden]


def _written_fifths(part: Part) -> int:
    """A sheet for a transposing instrument has the chords as its part prints them."""
    return next((found.fifths for found in part.directions if isinstance(found, Transposition)), 0)
