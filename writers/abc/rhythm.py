"""One row's bar as text: its lengths, tuplets and broken rhythms, and the spaces that break its beams."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Sequence
from functools import lru_cache
from itertools import accumulate, groupby, pairwise
from math import prod
from operator import attrgetter

from cnconvert.analysis.rhythm.values import Piece
from cnconvert.model import Event, Mark, Meter
from cnconvert.model.events import is_plain_rest
from cnconvert.writers.abc.notes import NoteWriter, length_text
from cnconvert.writers.abc.rows import Row
from cnconvert.writers.measures.rhythm import Frame, Recut, rhythm_of, within_reach

_QUARTER, _EIGHTH = 2, 3
_UNEVEN_MARKS = frozenset({Mark.FERMATA, Mark.STACCATO, Mark.PORTATO})  # abc2midi changes the length for these first
_SHORTEST = 7  # abcm2ps prints nothing shorter than a 128th
_EIGHTHS_PREFERENCE = 2  # L:1/8 is the custom, so another unit has to halve the characters that lengths take


def fitting_unit(rows: Sequence[Row], resolution: int) -> int:
    lengths = Counter(event.length for row in rows for event in row.events if event.notes)

    def cost(unit: int) -> int:
        texts = ((length_text(length * unit, 4 * resolution), count) for length, count in lengths.items())
        # A slash is harder to read than a digit.
        total = sum((len(text) + text.count("/")) * count for text, count in texts)
        return total * (1 if unit == 8 else _EIGHTHS_PREFERENCE)

    return min((8, 4, 16), key=cost)


def bar_text(
    row: Row, events: Sequence[Event], cuts: Sequence[int], frame: Frame, unit: int, gap: str, notes: NoteWriter
) -> tuple[str, list[Event]]:
    """The text, and the notes and rests that it prints.

    `cuts` are ticks inside the bar, `unit` is 8 for L:1/8, and `gap` is the letter for silence.
    """
    bar, report = frame.bar, notes.report
    if (
        frame.meter
        and frame.meter.unit.bit_count() == 1
        and frame.is_full
        and not cuts
        and all(map(is_plain_rest, events))
    ):
        length = length_text(bar.length * unit, 4 * frame.resolution)
        return f"{row.before.get(bar.start, '')}{'z' if events else gap}{length}", [Event(bar.start, bar.length)]
    rhythm = held, pieces = rhythm_of(events, frame, Recut.NOTES, cuts)
    pieces = within_reach(pieces, _SHORTEST)
    if any(map(attrgetter("tuplets"), events)) and any(len(piece.tuplets) > 1 for piece in pieces):
        for onset in [event.onset for event in events for _ in event.tuplets]:
            report.note("lost-tuplet", "tuplets within tuplets are written one after another in ABC", onset, row.part)
    plan = _plan(pieces, frame.meter, frame.resolution, frame.lead)
    printed = [
        event or Event(bar.start + piece.offset, piece.length)
        for piece, event in zip(pieces, rhythm.events(bar.start), strict=True)
    ]
    lengths = [_length(piece.value, piece.dots, unit) for piece in pieces]
    words = []
    for index, (piece, event) in enumerate(zip(pieces, printed, strict=True)):
        space, tuplet, broken = plan[index]
        if broken and _may_break(row, event, printed[index + 1]):
            lengths[index] = lengths[index + 1] = _length(min(piece.value, pieces[index + 1].value), 0, unit)
        else:
            broken = ""
        head = gap + lengths[index] if held[piece.span] is None else notes.text(event, lengths[index])
        words.append(space + row.before.get(event.onset, "") + tuplet + head + broken)
    return "".join(words), printed


def _may_break(row: Row, first: Event, second: Event) -> bool:
    """Programs differ on what may stand between the notes of a broken rhythm."""
    between = row.before.get(second.onset, "")
    if first.after_graces or second.graces or "[" in between or "!y" in between:
        return False
    if second.marks or not _UNEVEN_MARKS.isdisjoint(first.marks) or first.tremolo_to_next:
        return False
    return not any(note.tie_start or note.tie_stop for note in (*first.notes, *second.notes))


@lru_cache(maxsize=256)
def _length(value: int, dots: int, unit: int) -> str:
    top, bottom = unit * (2 ** (dots + 1) - 1), 2**dots
    return length_text(top << max(0, -value), bottom << max(0, value))


@lru_cache(maxsize=4096)
def _plan(pieces: tuple[Piece, ...], meter: Meter | None, resolution: int, lead: int) -> list[tuple[str, str, str]]:
    """For each piece, the space and the tuplet before it, and the broken rhythm that it could start."""
    spaces = _spaces(pieces, meter, resolution, lead)
    tuplets: list[str] = []
    for _, group in groupby(pieces, key=lambda piece: piece.tuplets):
        own = list(group)
        tuplets += [_tuplet_text(own), *[""] * (len(own) - 1)]
    broken = [""] * len(pieces)
    for index, (first, second) in enumerate(pairwise(pieces)):
        is_free = not (first.tuplets or second.tuplets or spaces[index + 1] or (index and broken[index - 1]))
        if is_free and not first.silent and not second.silent:
            shape = (first.dots, second.dots, second.value - first.value)
            if (lead + first.offset) % (first.length + second.length) == 0 or (meter and meter.beats % 3 == 0):
                broken[index] = {(1, 0, 1): ">", (0, 1, -1): "<"}.get(shape, "")
    return list(zip(spaces, tuplets, broken, strict=True))


def _tuplet_text(pieces: list[Piece]) -> str:
    """Players cannot nest tuplets, so each stretch gets the product of those that it is in."""
    if not pieces[0].tuplets:
        return ""
    actual = prod(tuplet.actual for tuplet in pieces[0].tuplets)
    normal = prod(tuplet.normal for tuplet in pieces[0].tuplets)
    is_usual = len(pieces) == actual and (actual, normal) in ((2, 3), (3, 2), (4, 3))
    return f"({actual}" if is_usual else f"({actual}:{normal}:{len(pieces)}"


def _spaces(pieces: Sequence[Piece], meter: Meter | None, resolution: int, lead: int) -> list[str]:
    """Notes are grouped by the beat; up to four by the half bar in 4/4, and six eighths by the bar in 3/4."""
    groups = meter.beat_groups() if meter else ()
    edges = list(accumulate(4 * resolution * group // meter.unit for group in groups)) if meter else []
    is_compound = bool(meter and meter.unit > 4 and max(groups) > 1)

    def beat(piece: Piece) -> int:
        tick = piece.tuplets[0].offset if piece.tuplets else lead + piece.offset
        return bisect_right(edges, tick) if is_compound and tick < edges[-1] else len(edges) + tick // resolution

    beats = [beat(piece) for piece in pieces]
    if meter and not is_compound and not meter.groups:
        is_halved = meter.quarters % 2 == 0 and (meter.unit < 4 or meter.beats == 4)
        counts = Counter((own - len(edges)) // 2 for own in beats)
        if is_halved:
            beats = [own if counts[half := (own - len(edges)) // 2] > 4 else -1 - half for own in beats]
        elif meter.quarters == 3 and [piece.value for piece in pieces] == [_EIGHTH] * 6:
            beats = [0] * 6
    spaces = [""]
    for index, (before, piece) in enumerate(pairwise(pieces), 1):
        is_long = not is_compound and min(before.value, piece.value) <= _QUARTER and not piece.tuplets
        parts = beats[index] != beats[index - 1] or is_long or before.tuplets[:1] != piece.tuplets[:1]
        spaces.append(" " if parts else "")
    return spaces
