"""Makes voices that keep the IR's rules, and then the coarsest ticks in which every note's time is whole."""

from dataclasses import replace
from itertools import count
from operator import attrgetter

from cnconvert.analysis.ties import drop_loose_ties
from cnconvert.losses import place_of
from cnconvert.model import ClefChange, Direction, Event, Line, Mark, Movement, Part, Voice
from cnconvert.model.events import is_plain_rest
from cnconvert.model.walk import bar_index, part_events
from cnconvert.readers.musescore.reading import Reading, Staff
from cnconvert.transforms.assign_voices import stack, take_overlaps
from cnconvert.transforms.coarsen import coarsen
from cnconvert.transforms.slurs import mend_slurs
from cnconvert.transforms.split_at_bars import split_at_bars


def finish(reading: Reading) -> Movement:
    movement = reading.movement
    if not movement.bars:
        return replace(movement, resolution=1, parts=[replace(part, directions=[]) for part in movement.parts])
    sounding = (
        event for staff in reading.staves.values() for own in staff.voices.values() for event in own if event.notes
    )
    last = movement.bars[-1]
    last.length = max(last.end, max((event.end for event in sounding), default=0)) - last.start
    for staff in reading.staves.values():
        _make_voices(reading, staff)
    for part in movement.parts:
        _mend_ties(part)
        part.directions = _tidied(part.directions, movement.end)
    coarsen(movement)
    return movement


def _make_voices(reading: Reading, staff: Staff) -> None:
    bars, spare = reading.bars, []
    for _, events in sorted(staff.voices.items()):
        if all(map(is_plain_rest, events)):
            continue
        voice = Voice([], staff.place)
        for event in events:
            end = bars[bar_index(bars, event.onset)].end
            if event.end > end and event.notes:
                message = "a bar holds more than its length; its last notes run on into the next"
                reading.log.tally("musescore-damaged", message, place_of(reading.movement, event.onset, staff.part))
            elif event.end > end:
                event.length = end - event.onset
            if event.length > 0:
                voice.events.append(event)
        if overlapping := take_overlaps(voice):
            place = place_of(reading.movement, overlapping[0].onset, staff.part)
            reading.log.tally("musescore-damaged", "notes overlap in one voice", place, len(overlapping))
            spare += overlapping
        _pair_tremolos(voice.events)
        staff.part.voices.append(voice)
    staff.part.voices += stack(spare, staff.place, reading.limits, reading.log)
    for voice in staff.part.voices:
        voice.events = split_at_bars(voice.events, bars) if voice.staff == staff.place else voice.events


def _pair_tremolos(events: list[Event]) -> None:
    """Only the first of two alternating chords has the strokes."""
    for event, following in zip(events, [*events[1:], None], strict=False):
        if event.tremolo_to_next and following and following.notes and following.onset == event.end:
            following.tremolo, following.tremolo_to_next = event.tremolo, False
        else:
            event.tremolo_to_next = False


def _mend_ties(part: Part) -> None:
    """A tie to or from a grace note becomes a slur, and one that reaches no next note lets its own ring."""
    numbers = count(1 + max((slur for event in part_events(part) for slur in event.slurs_opened), default=0))
    for voice in part.voices:
        for host, following in zip(voice.events, [*voice.events[1:], None], strict=False):
            if host.graces or host.after_graces:
                _slur_tied_graces([*host.graces, host, *host.after_graces, *filter(None, [following])], numbers)
    for event in drop_loose_ties(part):
        event.marks += (Mark.LET_RING,) * (Mark.LET_RING not in event.marks)
    opened = {slur for event in part_events(part) for slur in event.slurs_opened}
    if opened != {slur for event in part_events(part) for slur in event.slurs_closed}:  # one end was on a hidden rest
        mend_slurs(part.voices, count(1))


def _slur_tied_graces(events: list[Event], numbers: "count[int]") -> None:
    for index, event in enumerate(events):
        for note in event.notes if event.grace else ():
            later = (other for other in events[index + 1 :] if any(own.pitch == note.pitch for own in other.notes))
            if note.tie_start and (target := next(later, None)):
                slur = next(numbers)
                event.slurs_opened += (slur,)
                target.slurs_closed += (slur,)
            note.tie_start = note.tie_stop = False


def _tidied(directions: list[Direction], end: int) -> list[Direction]:
    """In order and within the movement. A staff's own first clef takes the place of its instrument's."""
    clefs = {(own.onset, own.staff): own for own in directions if isinstance(own, ClefChange)}
    kept = [own for own in directions if not isinstance(own, ClefChange) or clefs[own.onset, own.staff] is own]
    for direction in kept:
        direction.onset = min(direction.onset, end)
        if isinstance(direction, Line):
            direction.end = min(max(direction.end, direction.onset), end)
    return sorted(kept, key=attrgetter("onset"))
