"""The rules that every reader's score keeps, so that no writer has to check them."""

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

from cnconvert.model.bars import Bar, BarSign
from cnconvert.model.directions import Direction, Dynamic, Line, Shorthand, StaffLines, StaffMeter
from cnconvert.model.events import Event, Note, Voice
from cnconvert.model.harmony import ChordDiagram, ChordSymbol
from cnconvert.model.pitch import pitch_class_of
from cnconvert.model.score import Movement, Part, Score
from cnconvert.model.walk import bar_index, part_events

LOWEST_PITCH, HIGHEST_PITCH = 0, 135


def problems(score: Score) -> Iterator[str]:
    """Each broken rule, with its place."""
    for number, movement in enumerate(score.movements, 1):
        for problem in _movement_problems(movement):
            yield f"movement {number}: {problem}"


def _movement_problems(movement: Movement) -> Iterator[str]:
    if movement.resolution < 1:
        yield "the resolution is not positive"
        return
    tick = 0
    for index, bar in enumerate(movement.bars, 1):
        if bar.start != tick or bar.length < 1:
            yield f"bar {index} is empty or does not start where the last one ends"
            return
        tick = bar.end
        yield from (f"bar {index}: {problem}" for problem in _bar_problems(bar, movement))
    if any(not 0 <= group.first <= group.last < len(movement.parts) for group in movement.groups):
        yield "a group names a part that is not there"
    channels = (channel for part in movement.parts if part.take for channel in part.take.channels)
    if (movement.take and not movement.take.is_possible) or not all(channel.is_possible for channel in channels):
        yield "a take has a time or a message that no recording could"
    for index, part in enumerate(movement.parts, 1):
        yield from (f"part {index}: {problem}" for problem in _part_problems(part, movement))


def _bar_problems(bar: Bar, movement: Movement) -> Iterator[str]:
    meter = bar.meter
    if meter and (meter.beats < 1 or meter.unit < 1 or 4 * movement.resolution * meter.beats % meter.unit):
        yield "its meter is no positive whole number of ticks"
    if meter and meter.groups and (sum(meter.groups) != meter.beats or min(meter.groups) < 1):
        yield "its meter's groups do not sum to its beats"
    for tempo in bar.tempos:
        speeds = (tempo.quarters_per_minute, tempo.beat, tempo.equals, tempo.ramp.target if tempo.ramp else None)
        if not 0 <= tempo.offset < bar.length or any(speed is not None and not speed > 0 for speed in speeds):
            yield "a tempo is outside the bar or not positive"
    if bar.repeat_times < 0 or any(number < 1 for number in bar.ending):
        yield "a repeat count or ending is not positive"
    if any(not 0 <= target <= len(movement.bars) for target in bar.routes):
        yield "a route leads to a bar that is not there"
    if any(tempo.beat is None and (tempo.count is not None or tempo.equals) for tempo in bar.tempos):
        yield "a metronome mark has no beat"
    signs = [detail.sign for detail in bar.details]
    if len(set(signs)) < len(signs) or not all(map(bar.has, signs)):
        yield "a detail is of a sign that it lacks, or is that sign's second"
    if any(detail.until not in (None, BarSign.FINE, BarSign.TO_CODA) for detail in bar.details):
        yield "a jump plays until something other than a Fine or a To Coda"


def _part_problems(part: Part, movement: Movement) -> Iterator[str]:
    if part.staves < 1:
        yield "it has no staff"
    tick = 0
    for direction in part.directions:
        end = direction.end if isinstance(direction, Line) else direction.onset
        if not tick <= direction.onset <= end <= movement.end or not 0 <= direction.staff < part.staves:
            yield f"the direction at tick {direction.onset} is out of order, or outside the movement or its staves"
        tick = direction.onset
        if not _is_possible(direction):
            yield f"the direction at tick {tick} is empty or impossible"
    for voice in part.voices:
        yield from _voice_problems(voice, part, movement)
    starts: Counter[tuple[int, int]] = Counter()
    stops: Counter[tuple[int, int]] = Counter()
    opened: Counter[int] = Counter()
    closed: Counter[int] = Counter()
    for event in part_events(part):
        yield from _note_problems(event, part)
        opened.update(event.slurs_opened)
        closed.update(event.slurs_closed)
        starts.update((event.end, note.pitch) for note in event.notes if note.tie_start)
        stops.update((event.onset, note.pitch) for note in event.notes if note.tie_stop)
    for tick, pitch in (starts - stops) + (stops - starts):
        yield f"the tie on pitch {pitch} at tick {tick} has only one end"
    for slur in opened | closed:
        if opened[slur] != 1 or closed[slur] != 1:
            yield f"slur {slur} is not opened once and closed once"


def _is_possible(direction: Direction) -> bool:
    match direction:
        case Dynamic(velocity=int(velocity)):
            return 1 <= velocity <= 127
        case StaffMeter(meter=meter) if meter:
            return min(meter.beats, meter.unit, *meter.groups) > 0 and sum(meter.groups) in (0, meter.beats)
        case StaffLines(lines=lines):
            return lines >= 0
        case Shorthand(size=size):
            return size > 0
        case ChordSymbol(numerals=numerals, diagram=diagram):
            return all(1 <= numeral.degree <= 7 for numeral in numerals) and (not diagram or _fits_strings(diagram))
    return True


def _fits_strings(diagram: ChordDiagram) -> bool:
    strings = len(diagram.frets)
    barres_fit = all(0 <= barre.first <= barre.last < strings for barre in diagram.barres)
    return strings > 0 and len(diagram.fingers) in (0, strings) and barres_fit


def _voice_problems(voice: Voice, part: Part, movement: Movement) -> Iterator[str]:
    if not 0 <= voice.staff < part.staves:
        yield "a voice is on a staff that is not there"
    tick = 0
    for event in voice.events:
        if event.onset < tick or event.length < 1 or event.grace:
            yield f"the event at tick {event.onset} overlaps the one before, or has no length"
        elif event.end > movement.end or event.end > movement.bars[bar_index(movement.bars, event.onset)].end:
            yield f"the event at tick {event.onset} runs past its bar"
        for grace in event.graces + event.after_graces:
            if grace.length or not grace.grace or not grace.notes or grace.graces or grace.after_graces:
                yield f"a grace note at tick {event.onset} has a length or graces, or no style or notes"
            if any(note.tie_start or note.tie_stop for note in grace.notes):
                yield f"a grace note at tick {event.onset} is tied; use a slur"
        tick = event.end


def _note_problems(event: Event, part: Part) -> Iterator[str]:
    below = LOWEST_PITCH
    for note in event.notes:
        if not below <= note.pitch <= HIGHEST_PITCH or not -100 < note.cents < 100:
            yield f"pitch {note.pitch} at tick {event.onset} is out of order or out of range"
        if note.spelling is not None and pitch_class_of(note.spelling) != note.pitch % 12:
            yield f"pitch {note.pitch} at tick {event.onset} does not fit its spelling"
        if note.staff is not None and not 0 <= note.staff < part.staves:
            yield f"a note at tick {event.onset} is on a staff that is not there"
        if (note.bend_path or note.played) and not _has_sound_times(note):
            yield f"a note at tick {event.onset} has a bend out of order, or is played for less than no time"
        below = note.pitch
    if any(glyph.mark and glyph.mark not in event.marks for glyph in event.glyphs):
        yield f"a glyph at tick {event.onset} stands for a mark that is not there"
    if any(mark not in event.marks for mark in event.silent_marks):
        yield f"a silent mark at tick {event.onset} is not one of the event's marks"
    if any(min(tuplet.actual, tuplet.normal) < 1 or tuplet.length <= 0 for tuplet in event.tuplets):
        yield f"a tuplet at tick {event.onset} has no notes or no length"


def _has_sound_times(note: Note) -> bool:
    times = [0.0, *(point.time for point in note.bend_path)]
    return all(one <= other for one, other in pairwise(times)) and (not note.played or note.played.length >= 0)
