"""A part's voices laid out bar by bar: their printed values, and which rests show."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum
from itertools import pairwise
from operator import attrgetter

from cnconvert.analysis.rhythm.values import Piece, Tuplet
from cnconvert.model import Event, Meter, Note, Part
from cnconvert.model.events import is_plain_rest
from cnconvert.writers.measures.rhythm import Frame, Recut, is_silence, rhythm_of
from cnconvert.writers.measures.settings import BarSetting
from cnconvert.writers.measures.voices import number_voices

_STARTS_ALTERNATION = attrgetter("tremolo_to_next")


class Stem(StrEnum):
    UP = "up"
    DOWN = "down"


@dataclass(slots=True)
class BarVoice:
    """One voice in one bar."""

    number: int
    home: int  # the voice's own staff
    staff: int  # where it is in this bar
    events: Sequence[Event]
    crosses: bool = False  # its notes are on more than one staff
    is_first: bool = False  # of the voices of its staff
    held: list[Event | None] = field(default_factory=list)  # by each span; None for a gap
    pieces: Sequence[Piece] = ()
    stems: Sequence[Stem | None] = ()  # of each piece; empty if the reading program can choose them
    grace_stem: Stem | None = None
    hidden: frozenset[int] = frozenset()  # the offsets of rests that are not printed
    bar_rest: bool = False  # its one piece is printed as a whole rest, whatever its length
    # The spans that start a two-note tremolo, with the span after each. Their pieces are `is_doubled` where possible.
    alternations: frozenset[int] = frozenset()

    def staff_of(self, note: Note) -> int:
        return self.home if note.staff is None else note.staff

    def is_unseen(self, piece: Piece) -> bool:
        event = self.held[piece.span]
        return all(note.hidden for note in event.notes) if event and event.notes else piece.offset in self.hidden

    def rest_for_the_bar(self, length: int) -> None:
        self.pieces, self.bar_rest = (Piece(0, 0, length, 0, 0, silent=True),), True


def lay_out(part: Part, frames: Sequence[Frame], settings: Sequence[BarSetting]) -> list[list[BarVoice]]:
    """The voices of each bar, by staff. Every staff has at least one, and each voice fills the bar."""
    numbered = number_voices(part, [frame.bar for frame in frames])
    by_bar: list[list[BarVoice]] = [[] for _ in frames]
    for staff, staff_voices in enumerate(numbered):
        for number, turns in staff_voices.items():
            for index, events in turns.items():
                by_bar[index].append(BarVoice(number, staff, staff, events))
    bars = []
    for frame, setting, voices in zip(frames, settings, by_bar, strict=True):
        visited = _move_to_visited_staves(voices) if part.staves > 1 else set()
        busy = {voice.number for voice in voices}
        staves: list[list[BarVoice]] = [[] for _ in range(part.staves)]
        for voice in voices:
            staves[voice.staff].append(voice)
        for staff, (sharing, numbers) in enumerate(zip(staves, numbered, strict=True)):
            if not sharing:
                unused = max(numbered[-1]) + 1 + staff
                sharing.append(BarVoice(next((own for own in numbers if own not in busy), unused), staff, staff, ()))
            sharing[0].is_first = sharing[0].number == next(iter(numbers))
            _lay_out_staff(sharing, _counted_in(frame, setting.staves[staff].meter), staff in visited)
        bars.append([voice for sharing in staves for voice in sharing])
    return bars


def _counted_in(frame: Frame, meter: Meter | None) -> Frame:
    """A staff's own meter groups its notes, if it is as long as the bar."""
    if meter is frame.meter or not meter or meter.ticks(frame.resolution) != frame.bar.length:
        return frame
    return replace(frame, meter=meter)


def _move_to_visited_staves(voices: list[BarVoice]) -> set[int]:
    """Puts a voice whose notes are all on another staff there. Returns the staves that the others cross to."""
    visited: set[int] = set()
    for voice in voices:
        staves = {note.staff for event in voice.events for note in event.notes}
        if staves == {None}:
            continue
        used = {voice.staff if staff is None else staff for staff in staves}
        if len(used) == 1:
            voice.staff = used.pop()
        else:
            visited |= used - {voice.staff}
            voice.crosses = bool(used)
    return visited


def _lay_out_staff(voices: list[BarVoice], frame: Frame, visited: bool) -> None:
    main = voices[0]
    # A drummer reads the hands and the feet as two whole lines, each with its rests.
    is_kit = len(voices) == 2 and all(note.unpitched for own in voices for event in own.events for note in event.notes)
    if len(voices) > 1 and not is_kit:
        main = max(voices, key=lambda voice: sum(event.length for event in voice.events))
    _fill(main, frame, keep_gaps=visited)
    if visited:
        main.hidden = frozenset(piece.offset for piece in main.pieces if main.held[piece.span] is None)
    if len(voices) == 1:
        return
    printed = {(piece.offset, piece.length) for piece in main.pieces if is_silence(main.held[piece.span])}
    for voice in voices:
        if voice is main:
            continue
        _fill(voice, frame, keep_gaps=not is_kit)
        if is_kit:
            rests = (piece for piece in voice.pieces if is_silence(voice.held[piece.span]))
            voice.hidden = frozenset(piece.offset for piece in rests if (piece.offset, piece.length) in printed)
        else:
            # Rests in a voice that only drops in for a moment are clutter.
            slight = 2 * sum(event.length for event in voice.events if event.notes) < frame.bar.length
            voice.hidden = frozenset(
                piece.offset
                for piece in voice.pieces
                if (event := voice.held[piece.span]) is None
                or (is_plain_rest(event) and (slight or (piece.offset, piece.length) in printed))
            )


def _fill(voice: BarVoice, frame: Frame, keep_gaps: bool) -> None:
    voice.held, voice.pieces = rhythm_of(voice.events, frame, Recut.RESTS_TOO if keep_gaps else Recut.SILENCES_TOO)
    if len(voice.held) == 1 and voice.pieces[0].silent and (not frame.meter or frame.is_full):
        voice.rest_for_the_bar(frame.bar.length)
    elif any(map(_STARTS_ALTERNATION, voice.events)):
        _pair_tremolos(voice)


def is_doubled(piece: Piece) -> bool:
    """Whether its value and its innermost tuplet are only those of a two-note tremolo."""
    return piece.tuplets[-1:] == (Tuplet(2, 1, None, piece.offset),)


def _doubled(piece: Piece) -> Piece:
    tuplets = (*piece.tuplets, Tuplet(2, 1, None, piece.offset))
    return replace(piece, value=piece.value - 1, tuplets=tuplets, opens=piece.opens + 1, closes=piece.closes + 1)


def _pair_tremolos(voice: BarVoice) -> None:
    """Both notes of an alternation are printed with the value of the whole."""
    pieces, starts = list(voice.pieces), set()
    breaks_beam = False
    for index, (first, second) in enumerate(pairwise(voice.pieces)):
        event, following = voice.held[first.span], voice.held[second.span]
        if not (event and event.tremolo_to_next and event.notes and following and following.notes):
            continue
        if not first.last or first.span - 1 in starts:
            continue
        starts.add(first.span)
        if event.length == first.length == second.length == following.length and first.value > -1:
            pieces[index : index + 2] = _doubled(first), _doubled(second)
            breaks_beam = breaks_beam or bool(first.beams or second.beams)
    voice.alternations = frozenset(starts)
    voice.pieces = [replace(piece, beams=()) for piece in pieces] if breaks_beam else pieces
