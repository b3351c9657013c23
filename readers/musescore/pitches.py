"""What makes notes sound away from their stored pitches: octave lines and capos. Ties are settled with them."""

from bisect import bisect_right
from dataclasses import replace
from operator import attrgetter, itemgetter

from cnconvert.model import Bar, ChordSymbol, Event, InstrumentChange, Note, OctaveLine, Transposition
from cnconvert.model.checks import HIGHEST_PITCH, LOWEST_PITCH
from cnconvert.model.walk import bar_index
from cnconvert.readers.musescore.reading import Capo, Reading, Staff

_onset = attrgetter("onset")
_NO_CAPO = Capo(0, frozenset())


def settle_pitches(reading: Reading, staves: list[Staff]) -> None:
    """Takes the staves of one part."""
    _break_stray_ties(reading, staves)
    for staff in staves:
        staff.capos.sort(key=itemgetter(0))
        _settle_octave_lines(staff)
        _transpose_for_capos(staff)
        for symbol in staff.chord_symbols:
            written = 0 if reading.concert_pitch else staff.setup_at(symbol.onset).fifths
            _transpose_symbol(symbol, written + _fifths(_capo_at(staff, symbol.onset).fret))
    if any(staff.octave_lines or staff.capos for staff in staves):
        _move_notes(reading, staves)


def _break_stray_ties(reading: Reading, staves: list[Staff]) -> None:
    """Splitting chords between players leaves ties over a bar or more, which a single line cannot hold."""
    voices = [events for staff in staves for events in staff.voices.values()]
    if len(voices) != 1 or any(len(event.notes) > 1 for event in voices[0]):
        return
    waiting: dict[int, Event] = {}  # by pitch
    for event in voices[0]:
        for note in event.notes:
            start = waiting.pop(note.pitch, None)
            if start and note.tie_stop and _is_a_bar_or_more(reading.bars, start.end, event.onset):
                start.notes[0].tie_start = note.tie_stop = False
                message = "a tie over a bar or more of other notes, in a part of a single line, is left out"
                staves[0].builder.note("loose-tie", message, start.onset)
            if note.tie_start:
                waiting[note.pitch] = event


def _is_a_bar_or_more(bars: list[Bar], start: int, end: int) -> bool:
    """A tie into a later ending, or over a jump, is as long, but it comes from one bar line and goes to another."""
    first, last = bars[bar_index(bars, start)], bars[bar_index(bars, end)]
    return end - start >= first.length and (start, end) != (first.start, last.start)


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


def _move_notes(reading: Reading, staves: list[Staff]) -> None:
    """A note that is tied on keeps the pitch at which it was struck, wherever a line starts or ends."""
    struck: dict[tuple[int, int], tuple[int, int]] = {}  # by staff and stored pitch: the move of an open tie
    hosts = [(event, staff) for staff in staves for events in staff.voices.values() for event in events]
    for host, staff in sorted(hosts, key=lambda entry: entry[0].onset):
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
