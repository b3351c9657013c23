"""A part's voices as those of ABC, in which a tie or a slur stays in its voice, and drums have their own."""

from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from operator import attrgetter

from cnconvert.analysis.ties import tie_links
from cnconvert.model import Event, Mark, Part, Voice
from cnconvert.model.events import is_plain_rest
from cnconvert.model.walk import with_graces
from cnconvert.transforms.copying import bare_event
from cnconvert.transforms.whole_ties import parted_alternations, with_whole_ties
from cnconvert.writers.measures.report import Reporter
from cnconvert.writers.measures.voices import ON_A_STAFF, sharing_voices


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
    rows = [row for voice in _with_own_ties(part, report) for row in _by_sound(part, voice, report) if row.events]
    rows = [row for staff in range(part.staves) for row in _fewer([row for row in rows if row.staff == staff], report)]
    _keep_slurs_in_rows(rows, report)
    for row in rows:
        _report_crossing_slurs(row, report)
    rows += [Row(part, staff, []) for staff in set(range(part.staves)) - {row.staff for row in rows}]
    return sorted(rows, key=lambda row: row.staff)


def _fewer(rows: list[Row], report: Reporter) -> list[Row]:
    """abcm2ps prints no more than four voices on a staff, so further ones take turns where they can."""
    if len(rows) <= ON_A_STAFF or any(row.drums != rows[0].drums for row in rows):
        return rows
    sounding = [[event for event in row.events if not is_plain_rest(event)] for row in rows]
    onsets = sorted({event.onset for events in sounding for event in events})
    busy = [
        {at for event in events for at in range(bisect_left(onsets, event.onset), bisect_left(onsets, event.end))}
        for events in sounding
    ]
    joined = []
    for group in sharing_voices(busy):
        events = sorted((event for index in group for event in sounding[index]), key=attrgetter("onset"))
        joined.append(replace(rows[group[0]], events=events))
    if len(joined) < len(rows):
        report.note("lost-voice", "voices that take turns on a crowded staff are written as one", 0, rows[0].part)
    return joined


def _with_own_ties(part: Part, report: Reporter) -> list[Voice]:
    tangled = {index for index, voice in enumerate(part.voices) if any(map(_has_graces_in_a_tie, voice.events))}
    links = tie_links(part) if len(part.voices) > 1 else {}
    homes = {id(event): index for index, voice in enumerate(part.voices) for event in voice.events} if links else {}
    for index, voice in enumerate(part.voices if links else ()):
        for event in voice.events:
            for note in event.notes:
                if note.tie_start and id(note) in links and (other := homes[id(links[id(note)][0])]) != index:
                    tangled.update((index, other))
    if not tangled:
        return part.voices
    sorted_out = with_whole_ties(replace(part, voices=[part.voices[index] for index in sorted(tangled)]))
    voices = _in_place_of(tangled, part.voices, sorted_out)
    for event in parted_alternations(part.voices, voices):
        message = "notes of a two-note tremolo that need a further voice are repeated there, and do not alternate"
        report.warn("lost-tremolo", message, event.onset, part)
    for index in sorted(tangled):
        staying = set(map(id, voices[index].events))
        for event in part.voices[index].events:
            if id(event) not in staying:
                report.note(
                    "lost-voice", "a tie stays in its voice in ABC, so tied notes move to one", event.onset, part
                )
    return voices


def _has_graces_in_a_tie(event: Event) -> bool:
    """abc2midi strikes a tied note again after a grace note, so that note is held in another voice."""
    return bool(event.graces) and len({note.tie_stop for note in event.notes}) > 1


def _in_place_of(indexes: set[int], voices: list[Voice], new: list[Voice]) -> list[Voice]:
    """The new voices take the places of those on their staff, and any more come last."""
    found = []
    for index, voice in enumerate(voices):
        if index in indexes:
            found.append(new.pop(next(at for at, other in enumerate(new) if other.staff == voice.staff)))
        else:
            found.append(voice)
    return found + new


def _by_sound(part: Part, voice: Voice, report: Reporter) -> Iterator[Row]:
    kinds = {note.unpitched for event in with_graces(voice) for note in event.notes}
    if len(kinds) < 2:
        yield Row(part, voice.staff, voice.events, drums=True in kinds)
        return
    report.note("lost-voice", "drums have a voice of their own in ABC", voice.events[0].onset, part)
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
        stray = _stray_slurs(row)
        if not stray:
            continue
        starts = {slur: event.onset for event in with_graces(Voice(row.events)) for slur in event.slurs_opened}
        onsets = {event.onset for event in row.events if event.notes}
        moved: dict[int, list[int]] = {}
        for slur in sorted(stray & starts.keys()):
            if ends.get(slur, 0) > starts[slur] and ends[slur] in onsets:
                moved.setdefault(ends[slur], []).append(slur)
                report.note("lost-slur", "a slur to another voice ends in its own in ABC", starts[slur], row.part)
            else:
                report.warn("lost-slur", "slurs from one voice to another are not kept in ABC", starts[slur], row.part)
        dropped = stray.difference(*moved.values())
        row.events = [_with_slurs(event, dropped, stray, moved.get(event.onset, [])) for event in row.events]


def _stray_slurs(row: Row) -> set[int]:
    """Those that do not start and then end in this row."""
    opened: set[int] = set()
    stray: set[int] = set()
    for event in with_graces(Voice(row.events)):
        if event.slurs_opened or event.slurs_closed:
            stray.update(slur for slur in event.slurs_closed if slur not in opened)
            opened.difference_update(event.slurs_closed)
            opened.update(event.slurs_opened)
    return stray | opened


def _report_crossing_slurs(row: Row, report: Reporter) -> None:
    """A closing bracket ends the latest slur, whichever it was meant for."""
    opened: list[tuple[int, Event]] = []
    for event in with_graces(Voice(row.events)):
        for _ in event.slurs_closed:
            slur, first = opened.pop()
            if slur not in event.slurs_closed:
                message = "slurs that overlap are written one inside the other in ABC, so they swap their ends"
                report.warn("lost-slur", message, first.onset, row.part)
        if event.slurs_opened:
            opened += [(slur, event) for slur in event.slurs_opened]
        elif event.marks and Mark.DASHED_SLUR in event.marks:
            report.note("lost-dashed-slur", "a slur's dashes go with the slur", event.onset, row.part)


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
