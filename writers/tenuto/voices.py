"""One voice's bar as text. It states its first length and octave, as strict mode asks, and after that only changes."""

from bisect import bisect_right
from collections.abc import Sequence
from functools import lru_cache
from itertools import groupby, pairwise

from cnconvert.analysis.rhythm.lengths import value_of
from cnconvert.analysis.rhythm.values import Piece
from cnconvert.model import Event, Note
from cnconvert.notations.tenuto import Style, usual_grace_value
from cnconvert.writers.measures.rhythm import Frame, Recut, Rhythm, rhythm_of
from cnconvert.writers.tenuto import text
from cnconvert.writers.tenuto.signs import Signs
from cnconvert.writers.tenuto.staves import Anchor, Staff

_GRACE_VALUES = frozenset(1 << power for power in range(11))


class VoiceText:
    def __init__(self, staff: Staff, frame: Frame, fifths: int, signs: Signs, anchors: dict[int, list[Anchor]]) -> None:
        """The anchors that it uses are taken out of `anchors`."""
        self._staff = staff
        self._frame, self._fifths = frame, fifths
        self._signs = signs
        self._anchors = anchors
        self._duration = ""
        self._octave: int | None = None
        self.written: list[tuple[Event, int]] = []  # each event, and how many values it took

    def of_events(self, events: Sequence[Event], rests_in_gaps: bool, closing: str = "") -> str:
        """`closing` has attributes for the last event."""
        return self._text(rhythm_of(events, self._frame, Recut.NOTHING), rests_in_gaps, closing)

    def of_spaces(self) -> str:
        """A voice of spaces, for the anchors at which no other voice has an event."""
        bar = self._frame.bar
        ends = {anchor.end for anchors in self._anchors.values() for anchor in anchors if anchor.end}
        ticks = sorted({bar.start, *self._anchors, *(end for end in ends if end < bar.end)})
        spaces = [Event(start, end - start) for start, end in pairwise([*ticks, bar.end])]
        pieces = rhythm_of(spaces, self._frame, Recut.NOTHING).pieces
        return self._text(Rhythm([None] * len(spaces), pieces), False, "", last_chance=True)

    def _text(self, rhythm: Rhythm, rests: bool, closing: str, last_chance: bool = False) -> str:
        pieces, bar = rhythm.pieces, self._frame.bar
        if len(rhythm.held) == 1 and pieces[0].silent:
            pieces, values = (
                (Piece(0, 0, bar.length, 0, 0),),
                [("", text.duration(bar.length, self._frame.resolution), "")],
            )
        else:
            values = _values(pieces, self._frame.resolution)
        words = []
        taken = 0
        for piece, (before, duration, after) in zip(pieces, values, strict=True):
            event, tick = rhythm.held[piece.span], bar.start + piece.offset
            ends_bar = piece is pieces[-1]
            more = self._anchored(tick, piece.length, last_chance) if tick in self._anchors else ""
            more += closing if ends_bar else ""
            if event is None:
                word = self._gap(duration, rests) + more
            else:
                taken = 1 if piece.first else taken + 1
                if event.tuplets and piece.first and piece.opens and not before:
                    self._signs.lose("lost-tuplet", "the brackets of tuplets with no plain value", tick)
                word = self._event(event, duration, more, tick, piece.first, piece.last)
                if piece.last:
                    word += self._after_graces(event, tick, ends_bar) if event.after_graces else ""
                    self.written.append((event, taken))
            words.append(before + word + after)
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
            name, octave, cents = text.pitch(note.pitch - shift, self._signs.spelling(note), note.cents, self._fifths)
            if octave != self._octave:
                self._octave = octave
                return f"{name}{octave}{cents}"
            return name + cents
        if style is Style.GRID:
            return self._staff.drums[note.pitch]
        return f"{'x' if note.fret is None else note.fret}-{note.string}{text.detuning(note.cents)}"


@lru_cache(maxsize=4096)
def _values(pieces: tuple[Piece, ...], resolution: int) -> list[tuple[str, str, str]]:
    """For each piece, the tuplets that it opens, its duration, and the tuplets that it closes."""
    values = []
    for _, group in groupby(pieces, key=lambda piece: piece.tuplets[:1]):
        members = list(group)
        # A tuplet that is not whole would be an error, so its notes get durations such as `:12` instead.
        if members[0].tuplets and not _is_whole(members, resolution):
            values += [("", text.duration(piece.length, resolution), "") for piece in members]
            continue
        for piece in members:
            closed = reversed(piece.tuplets[len(piece.tuplets) - piece.closes :])
            after = "".join(f"):{tuplet.actual}/{tuplet.normal}" for tuplet in closed)
            values.append(("(" * piece.opens, text.value_text(piece.value, piece.dots), after))
    return values


def _is_whole(pieces: list[Piece], resolution: int) -> bool:
    outer = pieces[0].tuplets[0]
    if any(tuplet.value is None for piece in pieces for tuplet in piece.tuplets):
        return False
    return value_of(sum(piece.length for piece in pieces), 4 * resolution * outer.normal) == (outer.value, 0)
