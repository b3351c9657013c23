"""A few bars that stand alone, with all that was in force where they start."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import count, groupby, takewhile

from cnconvert.analysis.tempo_map import written_tempos
from cnconvert.analysis.ties import drop_loose_ties
from cnconvert.diagnostics import Log, Place
from cnconvert.limits import Limits
from cnconvert.model import Bar, ChordSymbol, ClefChange, Direction, Dynamic, Line, Movement, Part, Score, Tempo
from cnconvert.model.walk import notes_of
from cnconvert.transforms.copying import moved_bar, moved_direction, moved_event
from cnconvert.transforms.excerpt_form import with_whole_repeats
from cnconvert.transforms.settings import in_force_at, repeats_what_precedes, restated, setting_of
from cnconvert.transforms.slurs import mend_slurs

_MOST_LISTED = 20


def choose_bars(score: Score, lowest: int, highest: int | None, limits: Limits, log: Log) -> Score:
    """The bars with these printed numbers, of each movement that has any. Fails if none has."""

    def is_wanted(bar: Bar) -> bool:
        return lowest <= bar.number and (highest is None or bar.number <= highest)

    movements = []
    for movement in score.movements:
        bars = movement.bars
        wanted = [index for index, bar in enumerate(bars) if is_wanted(bar)]
        if not wanted:
            continue
        run = range(wanted[0], wanted[0] + len(list(takewhile(is_wanted, bars[wanted[0] :]))))
        if len(run) < len(wanted):
            log.note("bars-again", "these bar numbers come again later; the first such bars are taken")
        movements.append(excerpt(movement, run, limits, log))
    if not movements:
        asked = str(lowest) if highest == lowest else f"{lowest}-{'' if highest is None else highest}"
        log.fail("no-such-bar", f"no bar is numbered {asked}; {_listing(score)}")
    if absent := len(score.movements) - len(movements):
        log.note("movement-left-out", "a movement that has none of these bars is left out", count=absent)
    last = max(bar.number for movement in movements for bar in movement.bars)
    if highest is not None and last < highest:
        log.note("bars-end", f"the excerpt ends at bar {last}; {_listing(score)}")
    return replace(score, movements=movements)


def excerpt(movement: Movement, run: range, limits: Limits, log: Log) -> Movement:
    """The bars with the indexes `run`. They keep their printed numbers."""
    start, end = movement.bars[run[0]].start, movement.bars[run[-1]].end
    bars, is_cut = with_whole_repeats(movement.bars, run, limits)
    if is_cut:
        message = "a repeat or jump that reaches outside the excerpt is left out, or starts with the excerpt"
        log.note("excerpt-repeat", message, Place(bar=bars[0].number))
    bars = [moved_bar(bar, -start) for bar in bars]
    if start:
        bars[0].meter_hidden = False
        bars[0].tempos = (*_tempo_in_force(movement, run[0]), *bars[0].tempos)
    parts = [_part_between(part, start, end, end == movement.end) for part in movement.parts]
    if not any(bar.repeat_times or bar.jump or bar.routes for bar in bars):
        for part in parts:
            _drop_half_ties(part)
    take = movement.take
    if take and start:
        take = replace(take, anchors=tuple((tick, time - start / movement.resolution) for tick, time in take.anchors))
    return replace(movement, bars=bars, parts=parts, take=take)


def _drop_half_ties(part: Part) -> None:
    for voice in part.voices:
        for note in notes_of(voice):
            note.tie_to_jump = note.tie_from_jump = False


def _listing(score: Score) -> str:
    ranges = []
    for movement in score.movements:
        numbers = sorted({bar.number for bar in movement.bars})
        for _, run in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0]):
            first, *rest = (number for _, number in run)
            ranges.append(f"{first}-{rest[-1]}" if rest else str(first))
    ranges = list(dict.fromkeys(ranges))
    shown = ", ".join(ranges[:_MOST_LISTED]) + ", …" * (len(ranges) > _MOST_LISTED)
    return f"the bars are {shown}" if ranges else "the score has no bars"


def _tempo_in_force(movement: Movement, index: int) -> Iterator[Tempo]:
    """The last mark that set the speed, unless the bar sets its own. A passing `rit.` is no such mark."""
    bar, speeds = movement.bars[index], written_tempos(movement)

    def speed_at(tick: float) -> float:
        return speeds.speed(tick / movement.resolution)

    def sets_speed(tempo: Tempo, tick: int) -> bool:
        is_word = bool(tempo.text) and not tempo.ramp and (tick == 0 or speed_at(tick) != speed_at(tick - 0.5))
        return bool(tempo.quarters_per_minute) or is_word

    if any(not tempo.offset and sets_speed(tempo, bar.start) for tempo in bar.tempos):
        return
    earlier = [(tempo, own.start + tempo.offset) for own in movement.bars[:index] for tempo in own.tempos]
    speed = speed_at(bar.start)
    marks = [tempo for tempo, tick in earlier if sets_speed(tempo, tick) and speed_at(tick) == speed]
    if marks:
        # After "a tempo", the mark that it went back to says more.
        chosen = next((tempo for tempo in marks if tempo.text or tempo.beat), marks[-1])
        yield replace(chosen, offset=0, ramp=None, passes=())
    elif any(tempo.quarters_per_minute or tempo.ramp for tempo, _ in earlier):
        yield Tempo(0, speed)


def _part_between(part: Part, start: int, end: int, is_the_end: bool) -> Part:
    voices = [
        replace(voice, events=[moved_event(event, -start) for event in voice.events if start <= event.onset < end])
        for voice in part.voices
    ]
    voices = [voice for voice in voices if voice.events]
    mend_slurs(voices, count(1))
    own = [direction for direction in part.directions if start <= direction.onset < end + is_the_end]
    own = [direction for direction in own if direction.onset > start or not repeats_what_precedes(direction)]
    directions = [moved_direction(direction, -start) for direction in (*_carried_in(part, start, own), *own)]
    for line in directions:
        if isinstance(line, Line):
            line.end = min(line.end, end - start)
    cut = replace(part, voices=voices, directions=directions)
    drop_loose_ties(cut)
    return cut


def _carried_in(part: Part, start: int, own: list[Direction]) -> Iterator[Direction]:
    settings, lines = in_force_at(part.directions, {start})[start]
    opening = [direction for direction in own if direction.onset == start]
    set_anew = set(map(setting_of, opening))
    for setting, direction in settings.items():
        if setting not in set_anew:
            yield _as_opening(restated(direction, start))
    yield from (replace(line, onset=start) for line in lines)
    chords = [found for found in part.directions if isinstance(found, ChordSymbol) and found.onset <= start]
    latest = max((chord.onset for chord in chords if not chord.alternate), default=start)
    if latest < start:
        yield from (replace(chord, onset=start) for chord in chords if chord.onset == latest)


def _as_opening(direction: Direction) -> Direction:
    if isinstance(direction, Dynamic) and direction.mark.startswith("f") and direction.mark.endswith("p"):
        return replace(direction, mark=direction.mark.lstrip("f"))  # fp leaves p
    return replace(direction, hidden=False) if isinstance(direction, ClefChange) else direction
