"""One line of a shared staff as a part of its own: the alto of a hymn, or a second voice."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from operator import attrgetter
from statistics import fmean

from cnconvert.analysis.choir import StaffLine, choir_lines, has_words, is_sung, is_written_in_chords, staff_voices
from cnconvert.analysis.ties import drop_loose_ties
from cnconvert.diagnostics import Log
from cnconvert.losses import place_of
from cnconvert.model import (
    ChordSymbol,
    Control,
    Direction,
    Dynamic,
    Event,
    Hairpin,
    InnerBarline,
    InstrumentChange,
    Mark,
    Movement,
    Part,
    Scope,
    Transposition,
    Voice,
    Words,
)
from cnconvert.model.walk import notes_of, part_events
from cnconvert.notations.general_midi import program_of
from cnconvert.transforms.borrowed_words import borrow_words
from cnconvert.transforms.copying import moved_event
from cnconvert.transforms.system_directions import with_directions

_onset, _end = attrgetter("onset"), attrgetter("end")


def line_as_part(movement: Movement, line: StaffLine, log: Log) -> Part:
    """A part of one staff, with the line's words, and with the dynamics and fermatas that it shares."""
    part, choir = movement.parts[line.part], choir_lines(movement)
    is_in_choir = any((other.part, other.staff) == (line.part, line.staff) for _, other in choir)
    voices = _line_voices(part, line)
    own_events = voices[0].events if voices else []
    alone = replace(part, name=_name(part, line, choir), staves=1, directions=[])
    alone.voices = [_copy(voice, voice.events) for voice in voices] or [Voice()]
    if alone.name != part.name:
        alone.abbreviation = ""
    # Where the sound goes by the name, a new name must not change it.
    if (program := program_of(part.instrument, part.name)) != program_of(alone.instrument, alone.name):
        alone.instrument = replace(part.instrument, program=program)
    if line.lines == 2 and (is_in_choir or _shares_stems(part, line.staff)):
        unisons = _share_stems(alone.voices[0], part, line, any(map(has_words, movement.parts)))
        if unisons:
            message = "where a shared staff has only one note, both of its voices take it"
            log.note("unison", message, place_of(movement, unisons[0].onset, alone), len(unisons))
    beside = [part.voices[index] for index in staff_voices(part, line.staff)]
    others = [voice for other in movement.parts for voice in other.voices] if is_in_choir else []
    if borrow_words(alone.voices[0].events, own_events, beside, others, movement.bars):
        log.note("shared-words", "a voice with no words of its own takes those of another")
    _share_fermatas(alone.voices[0].events, part)
    drop_loose_ties(alone)
    _drop_loose_slurs(alone)
    return _with_own_directions(alone, part, line.staff)


def _name(part: Part, line: StaffLine, choir: Sequence[tuple[str, StaffLine]]) -> str:
    if part.name and part.staves == line.lines == 1:
        return part.name
    for voice_type, other in choir:
        if other == line:
            return voice_type.capitalize()
    voices = staff_voices(part, line.staff)
    if line.place < len(voices) == line.lines and part.voices[voices[line.place]].name:
        return part.voices[voices[line.place]].name
    above = sum(len(staff_voices(part, staff)) for staff in range(line.staff))
    return f"{part.name or f'Part {line.part + 1}'}, voice {above + line.place + 1}"


def _main_voices(part: Part, line: StaffLine) -> list[Voice]:
    """A voice for each of the staff's lines, as far as there are voices: the fullest ones, in their order."""
    indexes = staff_voices(part, line.staff)
    fullest = sorted(indexes, key=lambda index: -len(notes_of(part.voices[index])))[: line.lines]
    return [part.voices[index] for index in sorted(fullest)]


def _line_voices(part: Part, line: StaffLine) -> list[Voice]:
    """The line's own voice, then any further ones in which it divides. None if it is all in another's chords."""
    main = _main_voices(part, line)
    if line.place >= len(main):
        return []
    heights = [_height(voice) for voice in main]
    voices = [main[line.place]]
    for voice in (part.voices[index] for index in staff_voices(part, line.staff)):
        distances = [abs(_height(voice) - height) for height in heights]
        if all(voice is not other for other in main) and distances.index(min(distances)) == line.place:
            voices.append(voice)
    return voices


def _height(voice: Voice) -> float:
    return fmean(note.pitch for note in notes_of(voice))


def _copy(voice: Voice, events: Sequence[Event]) -> Voice:
    copy = replace(voice, events=[moved_event(event, 0) for event in events], staff=0)
    for note in notes_of(copy):
        note.staff = None
    return copy


def _shares_stems(part: Part, staff: int) -> bool:
    return is_written_in_chords(part, staff) and (len(staff_voices(part, staff)) == 1 or is_sung(part))


def _share_stems(voice: Voice, part: Part, line: StaffLine, is_song: bool) -> list[Event]:
    """Gives `voice` its share of the first voice wherever the second has no notes. Returns the unisons that it took."""
    main = _main_voices(part, line)
    if not main:
        return []
    lower = main[1].events if len(main) > 1 else []
    lower_notes = [event for event in lower if event.notes]
    if line.place == 0:
        for event in voice.events:
            if not _overlaps(event, lower_notes):
                for sound in (*event.graces, event, *event.after_graces):
                    sound.notes = sound.notes[-1:]
        return []
    # A gap in an instrument's second voice is silence, but singers write a unison with one stem.
    has_unisons = is_song or is_written_in_chords(part, line.staff)
    shared, unisons = [], []
    for event in _copy(main[0], main[0].events).events:
        if len(event.notes) > 1 and not _overlaps(event, lower_notes):
            shared.append(event)
        elif has_unisons and not _overlaps(event, lower):
            shared.append(event)
            unisons += [event] if event.notes else []
    for event in shared:
        for sound in (*event.graces, event, *event.after_graces):
            sound.notes = sound.notes[:-1] or sound.notes
    voice.events = sorted([*shared, *(event for event in voice.events if not _overlaps(event, shared))], key=_onset)
    return unisons


def _overlaps(event: Event, others: Sequence[Event]) -> bool:
    index = bisect_right(others, event.onset, key=_end)
    return index < len(others) and others[index].onset < event.end


def _share_fermatas(events: Sequence[Event], part: Part) -> None:
    """A fermata over a shared staff is often on one voice only."""
    for held in part_events(part):
        index = bisect_right(events, held.end - 1, key=_end)
        if Mark.FERMATA in held.marks and index < len(events) and events[index].end == held.end:
            event = events[index]
            if Mark.FERMATA not in event.marks and Mark.FERMATA not in held.silent_marks:
                event.marks += (Mark.FERMATA,)
                event.fermata_extra, event.fermata_stretch = held.fermata_extra, held.fermata_stretch


def _drop_loose_slurs(part: Part) -> None:
    events = list(part_events(part))
    ends = Counter(slur for event in events for slur in event.slurs_opened + event.slurs_closed)
    for event in events:
        event.slurs_opened = tuple(slur for slur in event.slurs_opened if ends[slur] == 2)
        event.slurs_closed = tuple(slur for slur in event.slurs_closed if ends[slur] == 2)


def _with_own_directions(alone: Part, part: Part, staff: int) -> Part:
    shared = []
    for direction in part.directions:
        if direction.staff == staff or _is_for_whole_part(direction):
            alone.directions.append(replace(direction, staff=0))
        elif isinstance(direction, Dynamic | Hairpin) and direction.scope is not Scope.STAFF:
            shared.append(direction)
    words = [direction for direction in part.directions if isinstance(direction, Words)]
    return with_directions(alone, [*shared, *words])


def _is_for_whole_part(direction: Direction) -> bool:
    if isinstance(direction, Transposition):
        return not direction.staff_only
    return isinstance(direction, ChordSymbol | Control | InnerBarline | InstrumentChange)
