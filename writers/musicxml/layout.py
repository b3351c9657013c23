"""A part's voices laid out bar by bar: their printed values, and which rests show."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from cnconvert.analysis.rhythm.pickups import lead_in
from cnconvert.analysis.rhythm.stated import stated_tuplets
from cnconvert.analysis.rhythm.values import Fill, FilledLength, Piece, Tuplet
from cnconvert.model import Bar, Event, Mark, Meter, Movement, Part, StaffMeter
from cnconvert.model.events import has_signs, is_plain_rest
from cnconvert.writers.musicxml.beams import beamed
from cnconvert.writers.musicxml.voices import number_voices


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
    beams: Sequence[str] = ()
    stems: list[str] = field(default_factory=list)  # of each piece; empty if the reading program can choose them
    grace_stem: str = ""
    hidden: frozenset[int] = frozenset()  # the offsets of rests that are not printed
    bar_rest: bool = False
    alternations: dict[int, str] = field(default_factory=dict)  # by span, its end of a two-note tremolo


def lay_out(part: Part, movement: Movement) -> list[list[BarVoice]]:
    """The voices of each bar, by staff. Every staff has at least one, and each voice fills the bar."""
    voicing = number_voices(part, movement)
    own_meters = [found for found in part.directions if isinstance(found, StaffMeter)][::-1]
    meters: dict[int, Meter | None] = {}
    found = []
    for index, (bar, numbered) in enumerate(zip(movement.bars, voicing.bars, strict=True)):
        lead = lead_in(movement.bars, index, movement.resolution)
        while own_meters and own_meters[-1].onset <= bar.start:
            change = own_meters.pop()
            meters[change.staff] = change.meter
        voices = [BarVoice(each.number, each.staff, each.staff, each.events) for each in numbered]
        visited = _move_to_visited_staves(voices) if part.staves > 1 else set()
        busy = {voice.number for voice in voices}
        staves: list[list[BarVoice]] = [[] for _ in range(part.staves)]
        for voice in voices:
            staves[voice.staff].append(voice)
        for staff, (sharing, numbers) in enumerate(zip(staves, voicing.numbers, strict=True)):
            if not sharing:
                unused = voicing.numbers[-1].stop + staff
                sharing.append(BarVoice(next((own for own in numbers if own not in busy), unused), staff, staff, ()))
            sharing[0].is_first = sharing[0].number == numbers.start
            meter = meters.get(staff)
            counted = replace(bar, meter=meter) if meter and meter.ticks(movement.resolution) == bar.length else bar
            _lay_out_staff(sharing, counted, movement.resolution, lead, staff in visited)
        found.append([voice for sharing in staves for voice in sharing])
    return found


def _move_to_visited_staves(voices: list[BarVoice]) -> set[int]:
    """Puts a voice whose notes are all on another staff there. Returns the staves that the others cross to."""
    visited: set[int] = set()
    for voice in voices:
        staves = {note.staff for event in voice.events for note in event.notes}
        used = {voice.staff if staff is None else staff for staff in staves}
        if len(used) == 1:
            voice.staff = used.pop()
        else:
            visited |= used - {voice.staff}
            voice.crosses = bool(used)
    return visited


def _lay_out_staff(voices: list[BarVoice], bar: Bar, resolution: int, lead: int, visited: bool) -> None:
    main = voices[0]
    # A drummer reads the hands and the feet as two whole lines, each with its rests.
    is_kit = len(voices) == 2 and all(note.unpitched for own in voices for event in own.events for note in event.notes)
    if len(voices) > 1 and not is_kit:
        main = max(voices, key=lambda voice: sum(event.length for event in voice.events))
    _fill(main, bar, resolution, lead, keep_gaps=visited)
    if visited:
        main.hidden = frozenset(piece.offset for piece in main.pieces if main.held[piece.span] is None)
    if len(voices) == 1:
        return
    printed = {(piece.offset, piece.length) for piece in main.pieces if _is_gap_or_plain_rest(main.held[piece.span])}
    for voice in voices:
        if voice is main:
            continue
        _fill(voice, bar, resolution, lead, keep_gaps=not is_kit)
        if is_kit:
            rests = (piece for piece in voice.pieces if _is_gap_or_plain_rest(voice.held[piece.span]))
            voice.hidden = frozenset(piece.offset for piece in rests if (piece.offset, piece.length) in printed)
        else:
            # Rests in a voice that only drops in for a moment are clutter.
            slight = 2 * sum(event.length for event in voice.events if event.notes) < bar.length
            voice.hidden = frozenset(
                piece.offset
                for piece in voice.pieces
                if (event := voice.held[piece.span]) is None
                or (is_plain_rest(event) and (slight or (piece.offset, piece.length) in printed))
            )


def _is_gap_or_plain_rest(event: Event | None) -> bool:
    return event is None or is_plain_rest(event)


def _fill(voice: BarVoice, bar: Bar, resolution: int, lead: int, keep_gaps: bool) -> None:
    """Neighbouring silences are joined, so that they can be cut again along the beats."""
    spans: list[FilledLength] = []
    held = voice.held

    def silence(length: int, rest: Event | None) -> None:
        if held and _is_gap_or_plain_rest(held[-1]) and (not keep_gaps or (held[-1] is None) == (rest is None)):
            spans[-1] = (spans[-1][0] + length, Fill.REST)
        else:
            spans.append((length, Fill.REST))
            held.append(rest)

    tick = bar.start
    alternating = False
    for event in voice.events:
        if event.onset > tick:
            silence(event.onset - tick, None)
        tick = event.onset + event.length
        if event.notes:
            second = alternating and (before := held[-1]) is not None and before.tremolo_to_next
            unbroken = event.tremolo or second or (event.marks and Mark.FERMATA in event.marks)
            alternating = alternating or event.tremolo_to_next
            spans.append((event.length, Fill.UNBROKEN if unbroken else Fill.NOTE))
            held.append(event)
        elif has_signs(event):
            spans.append((event.length, Fill.UNBROKEN_REST))
            held.append(event)
        else:
            silence(event.length, event)
    if tick < bar.end:
        silence(bar.end - tick, None)
    if len(spans) == 1 and spans[0][1].silent and (not bar.meter or bar.meter.ticks(resolution) == bar.length):
        voice.pieces, voice.beams, voice.bar_rest = (Piece(0, 0, bar.length, 0, 0, (), 0, 0),), ("",), True
        return
    stated = stated_tuplets(voice.events, bar.start, resolution)
    voice.pieces, voice.beams = beamed(tuple(spans), bar.meter, resolution, lead, stated)
    if alternating:
        _pair_tremolos(voice)


def _doubled(piece: Piece) -> Piece:
    halved = (*piece.tuplets, Tuplet(2, 1, None, piece.offset))
    return replace(piece, value=piece.value - 1, tuplets=halved, opens=piece.opens + 1, closes=piece.closes + 1)


def _pair_tremolos(voice: BarVoice) -> None:
    """Both notes of an alternation are printed with the value of the whole."""
    pieces, beams = list(voice.pieces), list(voice.beams)
    for index, (first, second) in enumerate(zip(voice.pieces, voice.pieces[1:], strict=False)):
        event, following = voice.held[first.span], voice.held[second.span]
        if not (event and event.tremolo_to_next and event.notes and following and following.notes):
            continue
        if first.span == second.span or first.span in voice.alternations:
            continue
        voice.alternations[first.span], voice.alternations[second.span] = "start", "stop"
        if event.length == first.length == second.length == following.length and first.value > -1:
            for place in (index, index + 1):
                pieces[place], beams[place] = _doubled(pieces[place]), ""
    # A beam that has lost a member cannot stand.
    voice.pieces, voice.beams = pieces, beams if beams == list(voice.beams) else [""] * len(beams)
