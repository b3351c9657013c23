"""Writing a movement out in play order."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from itertools import chain, count
from operator import attrgetter

from cnconvert.analysis.play_order import play_order
from cnconvert.analysis.ties import drop_loose_ties
from cnconvert.diagnostics import Log
from cnconvert.limits import Limits
from cnconvert.model import (
    Bar,
    Barline,
    Control,
    Direction,
    Dynamic,
    Event,
    InstrumentChange,
    Line,
    Movement,
    Part,
    Tempo,
    Voice,
)
from cnconvert.model.copies import without_navigation
from cnconvert.model.walk import events_by_bar, part_events, with_graces
from cnconvert.transforms.copying import moved_direction, moved_event
from cnconvert.transforms.settings import cancelled, in_force_at, put_in_force, restated, setting_of
from cnconvert.transforms.slurs import mend_slurs

_onset, _notes, _lyrics, _passes = map(attrgetter, ("onset", "notes", "lyrics", "passes"))


@dataclass(slots=True)
class _Stretch:
    """Bars that are played one after another as written."""

    first: int  # indexes of written bars, inclusive
    last: int
    start: int  # written ticks
    end: int
    shift: int  # from written to played ticks
    goes_back: bool


def unfold(movement: Movement, limits: Limits, log: Log) -> Movement:
    """The movement as it is played, with no repeats or jumps left."""
    return unfold_in_order(movement, play_order(movement.bars, limits, log), limits, log)


def unfold_in_order(movement: Movement, order: Sequence[int], limits: Limits, log: Log) -> Movement:
    """The movement whose nth bar is the bar `order[n]`. If that is the written order, the parts are shared."""
    if list(order) == list(range(len(movement.bars))) and not _has_passes(movement):
        return replace(movement, bars=[without_navigation(bar) for bar in movement.bars])
    stretches = _stretches(movement.bars, order)
    _check_size(movement, stretches, limits, log)
    parts = [_unfold_part(part, movement.bars, order, stretches) for part in movement.parts]
    return replace(movement, bars=_unfold_bars(movement.bars, stretches), parts=parts)


def _has_passes(movement: Movement) -> bool:
    events = [event for part in movement.parts for event in part_events(part)]
    tempos = (tempo for bar in movement.bars for tempo in bar.tempos)
    return any(map(_passes, chain(tempos, *map(_notes, events), *map(_lyrics, events))))


def _stretches(bars: Sequence[Bar], order: Sequence[int]) -> list[_Stretch]:
    found: list[_Stretch] = []
    tick = 0
    for index in order:
        bar = bars[index]
        if found and index == found[-1].last + 1:
            found[-1].last, found[-1].end = index, bar.end
        else:
            goes_back = bool(found) and index <= found[-1].last
            found.append(_Stretch(index, index, bar.start, bar.end, tick - bar.start, goes_back))
        tick += bar.length
    return found


def _check_size(movement: Movement, stretches: list[_Stretch], limits: Limits, log: Log) -> None:
    onsets = [direction.onset for part in movement.parts for direction in part.directions]
    onsets += [bar.start for bar in movement.bars for _ in bar.tempos]
    for part in movement.parts:
        for voice in part.voices:
            for event in with_graces(voice):
                onsets += [event.onset] * (len(event.notes) or 1)
    onsets.sort()
    played = sum(bisect_left(onsets, stretch.end) - bisect_left(onsets, stretch.start) for stretch in stretches)
    limits.check("notes", played, log)


def _unfold_bars(bars: Sequence[Bar], stretches: list[_Stretch]) -> list[Bar]:
    played: list[Bar] = []
    speed_before: dict[int, float | None] = {}
    speed = None
    visits = Counter[int]()
    for stretch in stretches:
        for index in range(stretch.first, stretch.last + 1):
            bar = without_navigation(bars[index])
            bar.start += stretch.shift
            visits[index] += 1
            bar.tempos = tuple(replace(tempo, passes=()) for tempo in bar.tempos if _is_on(tempo.passes, visits[index]))
            former = speed_before.setdefault(index, speed)
            sets_its_own = any(tempo.quarters_per_minute and not tempo.offset for tempo in bar.tempos)
            if index == stretch.first and former and former != speed and not sets_its_own:
                bar.tempos = (Tempo(0, former), *bar.tempos)
            for tempo in bar.tempos:
                speed = tempo.ramp.target if tempo.ramp else tempo.quarters_per_minute or speed
            if bar.barline is Barline.FINAL:
                bar.barline = Barline.DOUBLE
            played.append(bar)
    if played and bars[-1].barline is Barline.FINAL:
        played[-1].barline = Barline.FINAL
    _renumber(played)
    return played


def _is_on(passes: tuple[int, ...], time: int) -> bool:
    return not passes or time in passes


def _renumber(bars: list[Bar]) -> None:
    for number, bar in enumerate(bars, min(1, bars[0].number) if bars else 0):
        bar.number = number


def _unfold_part(part: Part, bars: Sequence[Bar], order: Sequence[int], stretches: list[_Stretch]) -> Part:
    voices = [replace(voice, events=[]) for voice in part.voices]
    by_bar: dict[int, list[tuple[Voice, list[Event]]]] = {}
    for voice, played in zip(part.voices, voices, strict=True):
        for index, events in events_by_bar(voice, bars).items():
            by_bar.setdefault(index, []).append((played, events))
    times, visits = Counter(order), Counter[int]()
    slur_numbers = count(1)
    for stretch in stretches:
        copied: dict[int, list[Event]] = {}
        for index in range(stretch.first, stretch.last + 1):
            for played, events in by_bar.get(index, ()):
                copies = [moved_event(event, stretch.shift) for event in events]
                _choose_notes(copies, visits[index] + 1)
                _choose_verses(copies, visits[index], times[index], bool(bars[index].ending))
                if index == stretch.first and bars[index].ending and played.events:
                    _tie_into_ending(played.events[-1], copies[0])
                played.events += copies
                copied.setdefault(id(played), []).extend(copies)
            visits[index] += 1
        mend_slurs([Voice(events) for events in copied.values()], slur_numbers)
    unfolded = replace(part, voices=voices, directions=_unfold_directions(part, stretches, bars[-1].end))
    _join_half_ties(unfolded)
    return unfolded


def _join_half_ties(part: Part) -> None:
    """In play order each half either meets its other half, or is no tie."""
    for voice in part.voices:
        for event in voice.events:
            for note in event.notes:
                if note.tie_to_jump or note.tie_from_jump:
                    note.tie_start |= note.tie_to_jump
                    note.tie_stop |= note.tie_from_jump
                    note.tie_to_jump = note.tie_from_jump = False
    drop_loose_ties(part)


def _choose_notes(events: list[Event], time: int) -> None:
    """Leaves only the notes that sound this time through."""
    for event in events:
        if any(map(_passes, event.notes)):
            event.notes = [replace(note, passes=()) for note in event.notes if _is_on(note.passes, time)]
        for graces in (event.graces, event.after_graces):
            for grace in graces:
                for note in grace.notes:
                    # A grace note may hold a slur, so it stays.
                    note.silent, note.passes = note.silent or not _is_on(note.passes, time), ()


def _choose_verses(events: list[Event], visit: int, times: int, is_ending: bool) -> None:
    """Deals a bar's verses out over its passes. A single verse is a refrain; surplus ones stay as further lines."""
    lyrics = [lyric for event in events for lyric in event.lyrics]
    if not lyrics or (times == 1 and not is_ending and not any(map(_passes, lyrics))):
        return
    verses = sorted({lyric.verse for lyric in lyrics if not lyric.passes})
    lines = _lines_of_verses(verses, visit, times, is_ending)
    for host in events:
        for event in (*host.graces, host, *host.after_graces):
            if event.lyrics:
                dealt = (lyric for lyric in event.lyrics if not lyric.passes and lyric.verse in lines)
                sung = {lines[lyric.verse]: lyric for lyric in dealt}
                for lyric in event.lyrics:
                    if visit + 1 in lyric.passes:
                        sung[next(line for line in count(1) if line not in sung)] = lyric
                event.lyrics = tuple(replace(sung[line], verse=line, passes=()) for line in sorted(sung))


def _lines_of_verses(verses: list[int], visit: int, times: int, is_ending: bool) -> dict[int, int]:
    if not verses or (times == 1 and not is_ending):
        return {verse: verse for verse in verses}
    places = {verse: rank if is_ending else max(0, verse - 1) for rank, verse in enumerate(verses)}
    lines = {verse: place // times + 1 for verse, place in places.items() if place % times == visit}
    return {verses[visit % len(verses)]: 1} if not lines and visit > places[verses[-1]] else lines


def _tie_into_ending(before: Event, first: Event) -> None:
    """A tie into the first ending goes into the later ones too, where they start on that pitch."""
    tied = {note.pitch for note in before.notes if note.tie_start}
    if before.end == first.onset and not first.lyrics:
        for note in first.notes:
            note.tie_stop = note.tie_stop or note.pitch in tied


def _unfold_directions(part: Part, stretches: list[_Stretch], end: int) -> list[Direction]:
    directions = part.directions
    arriving = in_force_at(directions, {stretch.start for stretch in stretches})
    played: list[Direction] = []
    current: dict[Hashable, Direction] = {}
    for stretch in stretches:
        first = bisect_left(directions, stretch.start, key=_onset)
        is_the_end = stretch is stretches[-1] and stretch.end == end
        own = directions[first : bisect_left(directions, stretch.end + is_the_end, key=_onset)]
        settings, lines = arriving[stretch.start]
        set_anew = {setting_of(direction) for direction in own if direction.onset == stretch.start}
        restored = []
        for setting in current | settings:
            wanted, actual = settings.get(setting), current.get(setting)
            # A skipped ending changes how the next bars are printed, but not how they are played.
            applies = stretch.goes_back or not isinstance(wanted or actual, Dynamic | Control | InstrumentChange)
            if applies and setting not in set_anew and not (wanted and actual and _same(wanted, actual)):
                again = restated(wanted, stretch.start) if wanted else actual and cancelled(actual, stretch.start, part)
                if again and not (actual and _same(again, actual)):
                    restored.append(again)
        for direction in (*restored, *(replace(line, onset=stretch.start) for line in lines), *own):
            put_in_force(direction, current)
            copy = moved_direction(direction, stretch.shift)
            if isinstance(copy, Line):
                copy.end = min(copy.end, stretch.end + stretch.shift)
            played.append(copy)
    return played


def _same(one: Direction, other: Direction) -> bool:
    return restated(one, 0) == restated(other, 0)
