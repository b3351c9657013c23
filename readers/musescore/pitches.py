"""What makes notes sound away from their stored pitches: octave lines and capos. Ties are settled with them."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from dataclasses import replace
from operator import attrgetter, itemgetter

from cnconvert.model import ChordSymbol, Event, InstrumentChange, Mark, Note, OctaveLine, Transposition
from cnconvert.model.checks import HIGHEST_PITCH, LOWEST_PITCH
from cnconvert.readers.builder import add_mark
from cnconvert.readers.musescore.reading import Capo, Reading, Staff

_onset = attrgetter("onset")
_NO_CAPO = Capo(0, frozenset())


def settle_pitches(reading: Reading, staves: list[Staff]) -> None:
    """Takes the staves of one part."""
    events = sorted(_events_of(staves), key=lambda entry: entry[0].onset)
    _break_ties_over_silence(events)
    for staff in staves:
        staff.capos.sort(key=itemgetter(0))
        _settle_octave_lines(staff)
        _transpose_for_capos(staff)
        for symbol in staff.chord_symbols:
            written = 0 if reading.concert_pitch else staff.setup_at(symbol.onset).fifths
            _transpose_symbol(symbol, written + _fifths(_capo_at(staff, symbol.onset).fret))
    if any(staff.octave_lines or staff.capos for staff in staves):
        _move_notes(reading, events)


def _events_of(staves: list[Staff]) -> Iterator[tuple[Event, Staff, Event | None]]:
    """Yields each event with its staff and the next event of its voice."""
    for staff in staves:
        for events in staff.voices.values():
            for event, following in zip(events, [*events[1:], None], strict=True):
                yield event, staff, following


def _break_ties_over_silence(events: list[tuple[Event, Staff, Event | None]]) -> None:
    """A tie may hold a note while others are played. One over nothing but printed rests is left over from an edit."""
    chords = [event for event, _, _ in events if event.notes]
    for event, staff, following in events:
        if not following or following.notes or following.onset != event.end:
            continue
        for note in event.notes:
            index = bisect_left(chords, event.end, key=_onset) if note.tie_start else len(chords)
            if index == len(chords) or chords[index].onset == event.end:
                continue
            together = chords[index : bisect_right(chords, chords[index].onset, key=_onset)]
            stops = [other for chord in together for other in chord.notes if other.tie_stop]
            if stop := next((other for other in stops if other.pitch == note.pitch), None):
                note.tie_start = stop.tie_stop = False
                add_mark(event, Mark.LET_RING)
                staff.builder.note("loose-tie", "a tie over nothing but rests is read as let ring", event.onset)


def _settle_octave_lines(staff: Staff) -> None:
    """Lines do not add up: each one ends any before it."""
    lines: list[OctaveLine] = []
    for line in sorted(staff.octave_lines, key=_onset):
        if lines and lines[-1].end > line.onset:
            if lines[-1] != line:
                staff.builder.note("musescore-playback", "an octave line ends where another starts", line.onset)
            lines[-1].end = line.onset
            if lines[-1].onset == line.onset:
                lines.pop()
        lines.append(line)
    staff.octave_lines = lines
    staff.part.directions += lines


def _fifths(semitones: int) -> int:
    return (7 * semitones + 5) % 12 - 5


def _capo_at(staff: Staff, tick: int) -> Capo:
    index = bisect_right(staff.capos, tick, key=itemgetter(0))
    return staff.capos[index - 1][1] if index else _NO_CAPO


def _transpose_for_capos(staff: Staff) -> None:
    """The notes are printed as if there were no capo, and their frets count from it."""
    if not staff.capos:
        return
    before = 0
    for tick in sorted({tick for tick, _ in staff.capos} | {tick for tick, _ in staff.setups}):
        setup, fret = staff.setup_at(tick), _capo_at(staff, tick).fret
        if fret or before:
            staff.say(Transposition(tick, staff.place, setup.semitones + fret, setup.fifths + _fifths(fret), True))
            if setup.instrument.tuning and tick:
                staff.say(InstrumentChange(tick, 0, replace(setup.instrument, capo=fret)))
            elif setup.instrument.tuning:
                staff.part.instrument = replace(staff.part.instrument, capo=fret)
        before = fret


def _transpose_symbol(symbol: ChordSymbol, fifths: int) -> None:
    symbol.root += fifths
    if symbol.bass is not None:
        symbol.bass += fifths


def _move_notes(reading: Reading, events: list[tuple[Event, Staff, Event | None]]) -> None:
    """A note that is tied on keeps the pitch at which it was struck, wherever a line starts or ends."""
    struck: dict[tuple[int, int], tuple[int, int]] = {}  # by staff and stored pitch: the move of an open tie
    for host, staff, _ in events:
        index = bisect_right(staff.octave_lines, host.onset, key=_onset)
        line = staff.octave_lines[index - 1] if index else None
        octaves = line.octaves if line and host.onset < line.end and not line.silent else 0
        capo = _capo_at(staff, host.onset)
        for note in (note for event in (*host.graces, host, *host.after_graces) for note in event.notes):
            move = (octaves, 0 if note.string in capo.free_strings else capo.fret)
            if note.tie_stop and (held := struck.pop((staff.index, note.pitch), move)) != move:
                move = held
                message = "a note that is tied across the end of an octave line or a capo keeps its first pitch"
                staff.builder.note("musescore-playback", message, host.onset)
            if note.tie_start:
                struck[staff.index, note.pitch] = move
            _move(note, *move)
            if not LOWEST_PITCH <= note.pitch <= HIGHEST_PITCH:
                message = "an octave line or a capo takes a note out of the range of pitches"
                reading.fail("musescore-value", message, staff.builder.place(host.onset))


def _move(note: Note, octaves: int, fret: int) -> None:
    if not note.unpitched:
        note.pitch += 12 * octaves + fret
        if note.spelling is not None:
            note.spelling += _fifths(fret)
