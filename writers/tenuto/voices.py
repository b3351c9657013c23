"""One voice's bar as text. It states its first length and octave, as strict mode asks, and after that only changes."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

from cnconvert.analysis.rhythm.values import Fill, FilledLength, Piece, notate
from cnconvert.model import Bar, Event, Note
from cnconvert.notations.tenuto import Style, usual_grace_value
from cnconvert.writers.tenuto import text
from cnconvert.writers.tenuto.signs import Signs
from cnconvert.writers.tenuto.staves import Anchor, Staff

_GRACE_VALUES = frozenset(1 << power for power in range(11))


@dataclass(frozen=True, slots=True)
class Frame:
    """The bar that is being written."""

    bar: Bar
    resolution: int
    lead: int
    fifths: int


@dataclass(frozen=True, slots=True)
class _Value:
    """One written note or rest."""

    span: int
    offset: int
    length: int
    duration: str
    before: str = ""  # the tuplets that it opens
    after: str = ""


class VoiceText:
    def __init__(self, staff: Staff, frame: Frame, signs: Signs, anchors: dict[int, list[Anchor]]) -> None:
        """The anchors that it uses are taken out of `anchors`."""
        self._staff = staff
        self._frame = frame
        self._signs = signs
        self._anchors = anchors
        self._duration = ""
        self._octave: int | None = None
        self.written: list[tuple[Event, int]] = []  # each event, and how many values it took

    def of_events(self, events: Sequence[Event], rests_in_gaps: bool, closing: str = "") -> str:
        """`closing` has attributes for the last event."""
        spans: list[FilledLength] = []
        held: list[Event | None] = []
        tick = self._frame.bar.start
        for event in events:
            if event.onset > tick:
                spans.append((event.onset - tick, Fill.REST))
                held.append(None)
            spans.append((event.length, Fill.UNBROKEN if event.notes else Fill.UNBROKEN_REST))
            held.append(event)
            tick = event.onset + event.length
        if tick < self._frame.bar.end:
            spans.append((self._frame.bar.end - tick, Fill.REST))
            held.append(None)
        return self._text(spans, held, rests_in_gaps, closing)

    def of_spaces(self) -> str:
        """A voice of spaces, for the anchors at which no other voice has an event."""
        bar = self._frame.bar
        ends = {anchor.end for anchors in self._anchors.values() for anchor in anchors if anchor.end}
        ticks = sorted({bar.start, *self._anchors, *(end for end in ends if end < bar.end)})
        spans = [(end - start, Fill.UNBROKEN_REST) for start, end in zip(ticks, [*ticks[1:], bar.end], strict=True)]
        return self._text(spans, [None] * len(spans), False, "", last_chance=True)

    def _text(
        self, spans: list[FilledLength], held: list[Event | None], rests: bool, closing: str, last_chance: bool = False
    ) -> str:
        values = _values(spans, self._frame)
        words = []
        taken = 0
        for index, value in enumerate(values):
            event, tick = held[value.span], self._frame.bar.start + value.offset
            ends_bar = index + 1 == len(values)
            last = ends_bar or values[index + 1].span != value.span
            more = self._anchored(tick, value.length, last_chance) if tick in self._anchors else ""
            more += closing if ends_bar else ""
            if event is None:
                word = self._gap(value.duration, rests) + more
            else:
                taken += 1
                word = self._event(event, value.duration, more, tick, taken == 1, last)
                if last:
                    word += self._after_graces(event, tick, ends_bar) if event.after_graces else ""
                    self.written.append((event, taken))
                    taken = 0
            words.append(value.before + word + value.after)
        return " ".join(words)

    def _anchored(self, tick: int, length: int, last_chance: bool) -> str:
        anchors = self._anchors.pop(tick)
        misfits = [anchor for anchor in anchors if anchor.end not in (None, tick + length)]
        if misfits and last_chance:
            self._signs.lose("lost-ramp-length", "the lengths of playback ramps over several events", tick)
        elif misfits:
            self._anchors[tick] = misfits
            anchors = [anchor for anchor in anchors if anchor not in misfits]
        return "".join(anchor.text for anchor in anchors)

    def _sticky(self, duration: str) -> str:
        if duration == self._duration:
            return ""
        self._duration = duration.partition("*")[0]
        return duration

    def _gap(self, duration: str, is_rest: bool) -> str:
        if self._staff.style is Style.GRID:
            return "r" + self._sticky(duration) + ("" if is_rest else ".hide")
        return ("r" if is_rest else "s") + self._sticky(duration)

    def _event(self, event: Event, duration: str, more: str, tick: int, first: bool, last: bool) -> str:
        graces = ""
        if first and event.graces:
            usual = usual_grace_value(len(event.graces))
            graces = "".join(self._grace(grace, tick, usual) + " " for grace in event.graces)
        heads, tie = self._heads(event.notes, tick, held_on=not last)
        return graces + heads + self._sticky(duration) + self._signs.of(event, self._staff, first, last) + more + tie

    def _after_graces(self, event: Event, tick: int, ends_bar: bool) -> str:
        """Those that end a bar have no note to go before, and need no sign."""
        usual = usual_grace_value(len(event.after_graces) if ends_bar else 1)
        return "".join(
            f" {self._grace(one, tick, usual)}{'' if ends_bar else '.x_after'}" for one in event.after_graces
        )

    def _grace(self, grace: Event, tick: int, usual_value: int) -> str:
        style = grace.grace
        word = self._heads(grace.notes, tick, held_on=False)[0]
        word += ":grace.slash" if style and style.slashed else ":grace.noSlash"
        if style and style.value != usual_value and style.value in _GRACE_VALUES:
            word += f".x_value({style.value})"
        return word + self._signs.of(grace, self._staff, True, True)

    def _heads(self, notes: list[Note], tick: int, held_on: bool) -> tuple[str, str]:
        """The notes, and the tie that a single one has after its attributes."""
        if not notes:
            return "r", ""
        shift = self._ottava_shift(tick) if self._staff.ottavas else 0
        if len(notes) == 1:
            head = self._head(notes[0], shift)
            # On a grid, a lone `r` would be a rest and not the ride cymbal.
            return "[r]" if head == "r" else head, "~" if held_on or notes[0].tie_start else ""
        return f"[{' '.join(self._head(note, shift) + '~' * (held_on or note.tie_start) for note in notes)}]", ""

    def _ottava_shift(self, tick: int) -> int:
        lines = self._staff.ottavas
        index = bisect_right(lines, tick, key=lambda line: line.onset) - 1
        return 12 * lines[index].octaves if index >= 0 and tick < lines[index].end else 0

    def _head(self, note: Note, shift: int) -> str:
        style = self._staff.style
        if style is Style.STANDARD:
            name, octave, cents = text.pitch(
                note.pitch - shift, self._signs.spelling(note), note.cents, self._frame.fifths
            )
            if octave != self._octave:
                self._octave = octave
                return f"{name}{octave}{cents}"
            return name + cents
        if style is Style.GRID:
            return self._staff.drums[note.pitch]
        return f"{'x' if note.fret is None else note.fret}-{note.string}{text.detuning(note.cents)}"


def _values(spans: list[FilledLength], frame: Frame) -> list[_Value]:
    if len(spans) == 1 and spans[0][1].silent:
        return [_Value(0, 0, spans[0][0], text.duration(spans[0][0], frame.resolution))]
    pieces = notate(tuple(spans), frame.bar.meter, frame.resolution, frame.lead)
    values: list[_Value] = []
    for tuplet, group in groupby(pieces, key=lambda piece: piece.tuplets[:1]):
        if tuplet:
            values += _tuplet_values(list(group), frame.resolution)
        else:
            values += (_Value(one.span, one.offset, one.length, text.value_text(one.value, one.dots)) for one in group)
    return values


def _tuplet_values(pieces: list[Piece], resolution: int) -> Iterator[_Value]:
    """A tuplet that is not whole would be an error, so its notes get durations such as `:12` instead."""
    outer = pieces[0].tuplets[0]
    is_whole = (
        outer.value is not None
        and all(tuplet.value is not None for piece in pieces for tuplet in piece.tuplets)
        and sum(piece.length for piece in pieces) << (outer.value + 8) == 4 * resolution * outer.normal << 8
    )
    for piece in pieces:
        if is_whole:
            closed = reversed(piece.tuplets[len(piece.tuplets) - piece.closes :])
            after = "".join(f"):{tuplet.actual}/{tuplet.normal}" for tuplet in closed)
            duration = text.value_text(piece.value, piece.dots)
            yield _Value(piece.span, piece.offset, piece.length, duration, "(" * piece.opens, after)
        else:
            yield _Value(piece.span, piece.offset, piece.length, text.duration(piece.length, resolution))
