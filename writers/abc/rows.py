"""A part's voices as those of ABC, in which a tie or a slur stays in its voice, and drums have their own."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from cnconvert.analysis.ties import tie_links
from cnconvert.model import Event, Part, Voice
from cnconvert.model.walk import with_graces
from cnconvert.transforms.copying import bare_event
from cnconvert.transforms.whole_ties import with_whole_ties
from cnconvert.writers.measures.report import Reporter


@dataclass(slots=True, eq=False)
class Row:
    """One V: of the tune. A row with no events may still carry directions, on invisible rests."""

    part: Part
    staff: int
    events: list[Event]
    drums: bool = False
    label: str = ""
    before: dict[int, str] = field(default_factory=dict)  # by tick, what is written before the note or rest there
    after: dict[int, str] = field(default_factory=dict)  # by the tick of a bar line, what is written before it


def rows_of(part: Part, report: Reporter) -> list[Row]:
    """By staff. Every staff has at least one."""
    rows = [row for voice in _with_own_ties(part) for row in _by_sound(part, voice) if row.events]
    _keep_slurs_in_rows(rows, report)
    rows += [Row(part, staff, []) for staff in set(range(part.staves)) - {row.staff for row in rows}]
    return sorted(rows, key=lambda row: row.staff)


def _with_own_ties(part: Part) -> list[Voice]:
    if len(part.voices) < 2:
        return part.voices
    links = tie_links(part)
    homes = {id(event): index for index, voice in enumerate(part.voices) for event in voice.events}
    tangled: set[int] = set()
    for index, voice in enumerate(part.voices):
        for event in voice.events:
            for note in event.notes:
                if note.tie_start and id(note) in links and (other := homes[id(links[id(note)][0])]) != index:
                    tangled.update((index, other))
    if not tangled:
        return part.voices
    sorted_out = with_whole_ties(replace(part, voices=[part.voices[index] for index in sorted(tangled)]))
    return _in_place_of(tangled, part.voices, sorted_out)


def _in_place_of(indexes: set[int], voices: list[Voice], new: list[Voice]) -> list[Voice]:
    """The new voices take the places of those on their staff, and any more come last."""
    found = []
    for index, voice in enumerate(voices):
        if index in indexes:
            found.append(new.pop(next(at for at, other in enumerate(new) if other.staff == voice.staff)))
        else:
            found.append(voice)
    return found + new


def _by_sound(part: Part, voice: Voice) -> Iterator[Row]:
    kinds = {note.unpitched for event in with_graces(voice) for note in event.notes}
    if len(kinds) < 2:
        yield Row(part, voice.staff, voice.events, drums=True in kinds)
        return
    rows = {drums: Row(part, voice.staff, [], drums) for drums in (False, True)}
    for event in voice.events:
        own = bool(event.notes) and all(note.unpitched for note in event.notes)
        rows[own].events.append(replace(event, notes=[note for note in event.notes if note.unpitched == own]))
        if drums := [note for note in event.notes if note.unpitched != own]:
            rows[True].events.append(bare_event(event, event.onset, event.length, drums))
    yield from rows.values()


def _keep_slurs_in_rows(rows: list[Row], report: Reporter) -> None:
    """A slur to another voice ends on its own voice's note at that time, if there is one."""
    ends = {
        slur: event.onset for row in rows for event in with_graces(Voice(row.events)) for slur in event.slurs_closed
    }
    for row in rows if ends else ():
        stray = _stray_slurs(row, report)
        if not stray:
            continue
        starts = {slur: event.onset for event in with_graces(Voice(row.events)) for slur in event.slurs_opened}
        onsets = {event.onset for event in row.events if event.notes}
        moved: dict[int, list[int]] = {}
        for slur in sorted(stray & starts.keys()):
            if ends.get(slur, 0) > starts[slur] and ends[slur] in onsets:
                moved.setdefault(ends[slur], []).append(slur)
            else:
                report.warn("lost-slur", "slurs from one voice to another are not kept in ABC", starts[slur], row.part)
        dropped = stray.difference(*moved.values())
        row.events = [_with_slurs(event, dropped, stray, moved.get(event.onset, [])) for event in row.events]


def _stray_slurs(row: Row, report: Reporter) -> set[int]:
    """Those that do not start and then end in this row."""
    opened: list[int] = []
    stray: set[int] = set()
    for event in with_graces(Voice(row.events)):
        if event.slurs_closed:
            closing = [slur for slur in event.slurs_closed if slur in opened]
            stray.update(slur for slur in event.slurs_closed if slur not in closing)
            if closing and set(opened[-len(closing) :]) != set(closing):
                report.note("nested-slurs", "slurs that overlap are written one inside the other")
            opened = [slur for slur in opened if slur not in closing]
        opened += event.slurs_opened
    return stray.union(opened)


def _with_slurs(event: Event, starts: set[int], ends: set[int], added: list[int]) -> Event:
    """A copy without those starts and ends of slurs, and with further ends."""
    if not (added or event.slurs_opened or event.slurs_closed or event.graces or event.after_graces):
        return event
    return replace(
        event,
        slurs_opened=tuple(slur for slur in event.slurs_opened if slur not in starts),
        slurs_closed=(*(slur for slur in event.slurs_closed if slur not in ends), *added),
        graces=tuple(_with_slurs(grace, starts, ends, []) for grace in event.graces),
        after_graces=tuple(_with_slurs(grace, starts, ends, []) for grace in event.after_graces),
    )
