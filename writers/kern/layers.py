"""One voice's bar as the fields of a spine: printable values, beams and grace notes."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import groupby

from cnconvert.analysis.rhythm.beams import beam_groups
from cnconvert.analysis.rhythm.values import Fill, FilledLength, Piece, notate, value_of
from cnconvert.model import Bar, Event, Mark, Meter
from cnconvert.transforms.split_at_bars import split_event
from cnconvert.writers.kern.tokens import TokenWriter, duration_text

_QUARTER = 2

Cell = tuple[str, Event | None]  # a field, and what it prints


@dataclass(frozen=True, slots=True)
class Frame:
    bar: Bar
    resolution: int
    lead: int  # the ticks that a pickup lacks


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
    spans, held = _spans(events, bar)
    layer = Layer()
    for span, pieces in _plan(tuple(spans), bar.meter, frame.resolution, frame.lead):
        source = held[span]
        if not source:
            layer.cells.update((bar.start + offset, (duration + gap, None)) for offset, duration, _ in pieces)
            continue
        printed = split_event(source, [bar.start + offset for offset, _, _ in pieces[1:]])
        for event, (_, duration, beam) in zip(printed, pieces, strict=True):
            layer.cells[event.onset] = tokens.text(event, duration, beam, staff, bar.key), event
        for tick, graces in ((source.onset, source.graces), (source.end, source.after_graces)):
            if graces:
                layer.graces.setdefault(tick, []).extend(_grace_cells(graces, staff, bar, tokens))
    return layer


def _grace_cells(graces: Sequence[Event], staff: int, bar: Bar, tokens: TokenWriter) -> list[Cell]:
    values = [grace.grace.value if grace.grace else 8 for grace in graces]
    beams = _beams([value.bit_length() - 1 for value in values]) if min(values) >= 8 else [""] * len(values)
    return [
        (tokens.text(grace, str(value), beam, staff, bar.key), grace)
        for grace, value, beam in zip(graces, values, beams, strict=True)
    ]


def _spans(events: Sequence[Event], bar: Bar) -> tuple[list[FilledLength], list[Event | None]]:
    """What fills the bar, and the event of each span; None for a gap."""
    spans: list[FilledLength] = []
    held: list[Event | None] = []
    for before, event in zip([None, *events], [*events, None], strict=True):
        if silence := (event.onset if event else bar.end) - (before.end if before else bar.start):
            spans.append((silence, Fill.REST))
            held.append(None)
        if event:
            sound = Fill.UNBROKEN if Mark.FERMATA in event.marks else Fill.NOTE
            spans.append((event.length, sound if event.notes else Fill.UNBROKEN_REST))
            held.append(event)
    return spans, held


@lru_cache(maxsize=4096)
def _plan(
    spans: tuple[FilledLength, ...], meter: Meter | None, resolution: int, lead: int
) -> list[tuple[int, list[tuple[int, str, str]]]]:
    """For each span, the offset, duration and beam signs of its pieces."""
    pieces = notate(spans, meter, resolution, lead)
    flagged = [piece.value > _QUARTER and not spans[piece.span][1].silent for piece in pieces]
    beams: list[str] = []
    groups = beam_groups(pieces, flagged, meter, resolution, lead)
    for group, run in groupby(zip(groups, pieces, strict=True), key=lambda pair: pair[0]):
        members = [piece for _, piece in run]
        beams += [""] * len(members) if group is None else _beams([piece.value for piece in members], members)
    planned: dict[int, list[tuple[int, str, str]]] = {}
    for piece, beam in zip(pieces, beams, strict=True):
        duration = duration_text(piece.length, piece.dots, 4 * resolution)
        planned.setdefault(piece.span, []).append((piece.offset, duration, beam))
    return list(planned.items())


def _beams(values: Sequence[int], pieces: Sequence[Piece] = ()) -> list[str]:
    """L starts a beam and J ends one; K and k are stubs to the right and the left."""
    if len(values) < 2:
        return [""] * len(values)
    counts = [0, *(value - _QUARTER for value in values), 0]
    signs = []
    for index, (before, own, after) in enumerate(zip(counts, counts[1:], counts[2:], strict=False)):
        left, right = min(before, own), min(own, after)
        stub = "k" if not after or (before and pieces and pieces[index - 1].dots) else "K"
        signs.append("L" * (right - left) + "J" * (left - right) + stub * (own - max(left, right)))
    return signs
