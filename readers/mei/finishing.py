"""Makes voices and directions that keep the IR's rules."""

from dataclasses import replace
from operator import attrgetter

from cnconvert.analysis.ties import drop_loose_ties
from cnconvert.model import ClefChange, Direction, Event, Part, Transposition, Voice
from cnconvert.model.events import is_plain_rest
from cnconvert.readers.mei.reading import Reading
from cnconvert.transforms.assign_voices import stack
from cnconvert.transforms.coarsen import coarsen
from cnconvert.transforms.split_at_bars import split_at_bars


def finish(reading: Reading) -> None:
    document, movement = reading.document, reading.movement
    for number, (first, last) in enumerate((pair for pair in reading.slurs if pair[0] is not pair[1]), 1):
        first.event.slurs_opened += (number,)
        last.event.slurs_closed += (number,)
    for staff in reading.staves.values():
        for anchor in staff.anchors:
            anchor.event.notes.sort(key=attrgetter("pitch"))
        for _, events in sorted(staff.voices.items(), key=lambda pair: (len(pair[0]), pair[0])):
            if not all(map(is_plain_rest, events)):
                _check_tremolos(events)
                staff.part.voices.append(Voice(events, staff.place))
        for voice in stack(staff.held, staff.place, document.limits, document.log):
            staff.part.voices.append(Voice(split_at_bars(voice.events, movement.bars), staff.place))
    for part in movement.parts:
        drop_loose_ties(part)
        part.directions = _tidied(part, movement.end)
    movement.groups.sort(key=lambda group: (group.first, -group.last))
    coarsen(movement)
    document.limits.check("resolution", movement.resolution, document.log)


def _check_tremolos(events: list[Event]) -> None:
    for event, following in zip(events, [*events[1:], None], strict=True):
        if event.tremolo_to_next and not (following and following.notes and following.onset == event.end):
            event.tremolo_to_next = False


def _tidied(part: Part, end: int) -> list[Direction]:
    """In order. Of several clefs in one place the last counts, and staves that transpose alike say so once."""
    clefs = {(own.onset, own.staff): own for own in part.directions if isinstance(own, ClefChange)}
    shifts: dict[int, dict[int, Transposition]] = {}
    kept: list[Direction] = []
    for own in part.directions:
        if isinstance(own, Transposition):
            shifts.setdefault(own.onset, {})[own.staff] = own
        elif own.onset <= end and (not isinstance(own, ClefChange) or clefs[own.onset, own.staff] is own):
            kept.append(own)
    for staves in shifts.values():
        alike = len(staves) == part.staves and len({(own.semitones, own.fifths) for own in staves.values()}) == 1
        kept += [replace(staves[0], staff_only=False)] if alike else staves.values()
    return sorted(kept, key=attrgetter("onset"))
