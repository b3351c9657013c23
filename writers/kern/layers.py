"""One voice's bar as the fields of a spine: printable values, beams and grace notes."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache

from cnconvert.analysis.rhythm.beams import grace_values
from cnconvert.analysis.rhythm.lengths import value_of
from cnconvert.analysis.rhythm.values import Beam
from cnconvert.model import Bar, Event
from cnconvert.writers.kern.tokens import TokenWriter, duration_text
from cnconvert.writers.measures.rhythm import Frame, Recut, rhythm_of

# L starts a beam and J ends one; K and k are stubs to the right and the left.
_BEAM_SIGNS = {Beam.BEGIN: "L", Beam.CONTINUE: "", Beam.END: "J", Beam.FORWARD_HOOK: "K", Beam.BACKWARD_HOOK: "k"}

Cell = tuple[str, Event | None]  # a field, and what it prints


@dataclass(slots=True)
class Layer:
    """By tick. Grace notes stand on lines of their own, before the line of their tick."""

    cells: dict[int, Cell] = field(default_factory=dict)
    graces: dict[int, list[Cell]] = field(default_factory=dict)


def layer_of(events: Sequence[Event], frame: Frame, staff: int, shows_gaps: bool, tokens: TokenWriter) -> Layer:
    bar, whole = frame.bar, 4 * frame.resolution
    gap = "r" if shows_gaps else "ryy"
    if not events and (value := value_of(bar.length, whole, 1)):
        return Layer({bar.start: (duration_text(bar.length, value[1], whole) + gap, None)})
    # A length says no more than its ratio, so a source's groups of tuplets would be lost in any case.
    rhythm = rhythm_of(events, frame, Recut.NOTES, keeps_tuplets=False)
    layer = Layer()
    for piece, event in zip(rhythm.pieces, rhythm.events(bar.start), strict=True):
        duration = duration_text(piece.length, piece.dots, whole)
        if not event:
            layer.cells[bar.start + piece.offset] = duration + gap, None
            continue
        layer.cells[event.onset] = tokens.text(event, duration, _beam_text(piece.beams), staff, bar.key), event
        if event.graces or event.after_graces:
            for tick, graces in ((event.onset, event.graces), (event.end, event.after_graces)):
                if graces:
                    layer.graces.setdefault(tick, []).extend(_grace_cells(graces, staff, bar, tokens))
    return layer


def _grace_cells(graces: Sequence[Event], staff: int, bar: Bar, tokens: TokenWriter) -> list[Cell]:
    return [
        (tokens.text(grace, str(1 << value), _beam_text(beams), staff, bar.key), grace)
        for grace, (value, beams) in zip(graces, grace_values(graces), strict=True)
    ]


@lru_cache(maxsize=256)
def _beam_text(beams: tuple[Beam, ...]) -> str:
    return "".join(_BEAM_SIGNS[beam] for beam in beams)
