"""Movements one after another, for the formats that have only one."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import count
from math import lcm
from operator import attrgetter

from cnconvert.analysis.play_order import play_order, with_routes
from cnconvert.diagnostics import ConversionError, Log
from cnconvert.limits import Limits
from cnconvert.model import (
    Bar,
    Barline,
    BarSign,
    Control,
    ControlKind,
    Direction,
    InstrumentChange,
    Jump,
    Movement,
    Part,
    PartGroup,
    Score,
    Voice,
)
from cnconvert.model.walk import with_graces
from cnconvert.transforms.copying import moved_bar, moved_direction, moved_event
from cnconvert.transforms.settings import cancelled, setting_of

_mix = attrgetter("bank", "kit", "unpitched_on_program", "volume", "pan")


def join(score: Score) -> Movement:
    """One movement that reads and plays as all of them do. A score's only movement is returned itself.

    Parts are matched by name. Each movement ends in a final bar line, and its title is its first bar's `section`.
    """
    movements = [movement for movement in score.movements if movement.bars] or score.movements[:1]
    if len(movements) < 2:
        return movements[0] if movements else Movement(1)
    joined = Movement(lcm(*(movement.resolution for movement in movements)), pitch_naming=movements[0].pitch_naming)
    joined.credits = list(dict.fromkeys(credit for movement in movements for credit in movement.credits))
    joined.guesswork = movements[0].guesswork
    joined.concert_pitch = all(movement.concert_pitch for movement in movements)
    places: dict[tuple[str, int], int] = {}
    earlier: dict[int, Part] = {}
    slur_numbers = count(1)
    for movement in movements:
        shift, scale = joined.end, joined.resolution // movement.resolution
        indexes = part_places(movement.parts, places)
        for part, index in zip(movement.parts, indexes, strict=True):
            if index == len(joined.parts):
                joined.parts.append(replace(part, voices=[], directions=[]))
            if index in earlier:
                joined.parts[index].directions += _fresh_start(earlier[index], part, shift)
            earlier[index] = part
            _append_part(joined.parts[index], part, shift, scale, slur_numbers)
        joined.groups += [group for group in _placed_groups(movement, indexes) if group not in joined.groups]
        bars = [moved_bar(bar, shift, scale) for bar in movement.bars]
        bars[0].section = ": ".join(dict.fromkeys(filter(None, (movement.metadata.title, bars[0].section))))
        bars[-1].barline = Barline.FINAL
        joined.bars += bars
    joined.bars = _with_navigation(joined.bars, movements)
    return joined


def part_places(parts: list[Part], places: dict[tuple[str, int], int]) -> list[int]:
    """Each part's index among the parts of all movements, which `places` collects by name and turn."""
    seen = Counter[str]()
    indexes = []
    for part in parts:
        indexes.append(places.setdefault((part.name, seen[part.name]), len(places)))
        seen[part.name] += 1
    return indexes


def _placed_groups(movement: Movement, indexes: list[int]) -> Iterator[PartGroup]:
    for group in movement.groups:
        members = indexes[group.first : group.last + 1]
        if max(members) - min(members) < len(members):
            yield replace(group, first=min(members), last=max(members))


def _append_part(whole: Part, part: Part, shift: int, scale: int, slur_numbers: Iterator[int]) -> None:
    whole.staves = max(whole.staves, part.staves)
    whole.tab_twin = whole.tab_twin or part.tab_twin
    whole.directions += [moved_direction(direction, shift, scale) for direction in part.directions]
    free: dict[int, list[Voice]] = {}
    for voice in reversed(whole.voices):
        free.setdefault(voice.staff, []).append(voice)
    slurs: dict[int, int] = {}
    for voice in part.voices:
        copy = replace(voice, events=[moved_event(event, shift, scale) for event in voice.events])
        for event in with_graces(copy):
            if event.slurs_opened or event.slurs_closed:
                event.slurs_opened = tuple(slurs.setdefault(slur, next(slur_numbers)) for slur in event.slurs_opened)
                event.slurs_closed = tuple(slurs.setdefault(slur, next(slur_numbers)) for slur in event.slurs_closed)
        if free.get(voice.staff):
            free[voice.staff].pop().events += copy.events
        else:
            whole.voices.append(copy)
    whole.voices.sort(key=lambda voice: voice.staff)


def _fresh_start(earlier: Part, part: Part, tick: int) -> list[Direction]:
    """What ends the transposition, the staves' own settings and the instrument of the movement before."""
    wanted = {setting_of(direction): cancelled(direction, tick, part) for direction in earlier.directions}
    for direction in part.directions:
        if direction.onset == 0:
            wanted.pop(setting_of(direction), None)
    program = earlier.instrument.program
    for direction in earlier.directions:
        if isinstance(direction, Control) and direction.kind is ControlKind.PROGRAM:
            program = round(direction.value)
    if _mix(part.instrument) != _mix(earlier.instrument):
        wanted[InstrumentChange] = InstrumentChange(tick, 0, part.instrument)
    if not wanted.get(InstrumentChange) and part.instrument.program not in (None, program):
        wanted[Control] = Control(tick, 0, tick, ControlKind.PROGRAM, value=part.instrument.program or 0)
    return list(filter(None, wanted.values()))


def _with_navigation(bars: list[Bar], movements: list[Movement]) -> list[Bar]:
    """Signs that keep each movement's repeats and jumps inside it, or routes where no signs can."""
    spans, first = [], 0
    for movement in movements:
        spans.append(range(first, first + len(movement.bars)))
        first += len(movement.bars)
    has_routes = any(bar.routes for bar in bars)
    if not has_routes:
        for span in spans:
            _confine_signs(bars, span)
    try:
        order = [
            span[index]
            for movement, span in zip(movements, spans, strict=True)
            for index in play_order(movement.bars, Limits(), Log())
        ]
        if not has_routes and order == play_order(bars, Limits(), Log()):
            return bars
    except ConversionError:
        # Too long to play, so there is no order to keep right: the signs stay as they are.
        return [replace(bar, routes=()) for bar in bars]
    return with_routes(bars, order)


def _confine_signs(bars: list[Bar], span: range) -> None:
    own = bars[span.start : span.stop]
    first_sign = next((bar for bar in own if bar.repeat_start or bar.repeat_times), None)
    if span.start and first_sign and not first_sign.repeat_start:
        own[0].repeat_start = True
    jumps = any(bar.jump for bar in own)
    for bar in own:
        if span.start and bar.jump is Jump.DA_CAPO:
            bar.jump, own[0].segno = Jump.DAL_SEGNO, True
        if bar.fine and jumps and span.stop < len(bars):
            bar.fine, bar.to_coda, bars[span.stop].coda = False, True, True
            bar.details = tuple(detail for detail in bar.details if detail.sign is not BarSign.FINE)
