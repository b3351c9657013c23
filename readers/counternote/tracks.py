"""Makes a score of a sheet, a movement of each track."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from itertools import islice
from math import gcd, lcm

from cnconvert.analysis.spelling.exact import spell_by_rule
from cnconvert.diagnostics import Log, Place
from cnconvert.limits import Limits
from cnconvert.model import Barline, Guesswork, Movement, PitchNaming, Score, TempoRamp
from cnconvert.notations.counternote.dialects import Dialect
from cnconvert.notations.counternote.editions import Edition
from cnconvert.notations.counternote.form import FIRST_ROUND, counted_through
from cnconvert.notations.counternote.tweaks import Tweak, plain
from cnconvert.notations.counternote.words import Setting
from cnconvert.readers.counternote import stage, values
from cnconvert.readers.counternote.arts import Context
from cnconvert.readers.counternote.events import PartBuilder
from cnconvert.readers.counternote.lines import sort_lines
from cnconvert.readers.counternote.repeats import with_form
from cnconvert.readers.counternote.sheet import Sheet, TrackText
from cnconvert.readers.counternote.slips.glossary import glossing
from cnconvert.readers.counternote.sounds import TICKS_PER_QUARTER, Time
from cnconvert.readers.counternote.timeline import TimedBar, Timeline

_COUNTED = {"bars": re.compile(r"\n[ \t]*\d+(?=[ \t]*\n)"), "notes": re.compile(r"[;:,.='-](?<=[a-z].)")}
_GUESSWORK = {Edition.TYPED: Guesswork.FREE, Edition.FIRST: Guesswork.FIRST_RELEASE}
_SMALL_TEXT = 100_000


@dataclass(slots=True)
class Outcome:
    score: Score
    seeds: int  # how many cues set a seed or mode in this version's words
    dialect: Dialect
    timelines: list[Timeline] = field(default_factory=list)  # for each movement, with every sound's place in the text


def read_text(text: str, dialect: Dialect, limits: Limits, log: Log) -> Outcome:
    """Fails, once the whole text is read, if there were errors."""
    with glossing(log):
        return _read_text(text, dialect, limits, log)


def _read_text(text: str, dialect: Dialect, limits: Limits, log: Log) -> Outcome:
    _check_size(text, limits, log)
    sheet = sort_lines(text, dialect, limits, log)
    if not sheet.framed and not any(track.bars for track in sheet.tracks):
        log.fail("no-music", "expected a bar: a line with its number, then a voice like `| do. ra. ma. |`", Place(1))
    outcome = Outcome(Score(metadata=stage.read_metadata(sheet.stage, sheet.edition)), 0, dialect)
    context = Context(Setting(dialect), {}, limits, log, sheet.edition, sheet.tweaks)
    for track in sheet.tracks:
        context.setting = Setting(dialect)
        context.raps = stage.read_raps(stage.listed("RAPS", sheet.stage, track.stage), dialect, log)
        voices = stage.listed("VOICES", track.stage) or stage.listed("VOICES", sheet.stage)
        timeline = Timeline(track, stage.Cast(voices, context), context)
        timeline.read()
        outcome.seeds += timeline.cues.understood
        if not log.has_errors:
            outcome.score.movements.append(_movement(track, sheet, timeline, limits, log))
            outcome.timelines.append(timeline)
    log.stop_on_errors()
    return outcome


def _check_size(text: str, limits: Limits, log: Log) -> None:
    """Counts roughly, to refuse at once what would take minutes to read."""
    for name, pattern in _COUNTED.items():
        most: int = getattr(limits, name)
        if len(text) > max(_SMALL_TEXT, 2 * most):
            limits.check(name, sum(1 for _ in islice(pattern.finditer(text), most + 1)), log)


def _movement(track: TrackText, sheet: Sheet, timeline: Timeline, limits: Limits, log: Log) -> Movement:
    cast = timeline.cast
    ticks = _clock(timeline, limits, log)
    of_rounds = [
        tweak
        for entry in sheet.stage + track.stage
        if entry.key == "ROUNDS"
        for tweak in stage.split_value(entry.value)[1]
    ]
    unmarked = _unmarked_rounds(track, of_rounds, sheet.tweaks)
    for bar in timeline.bars:
        _settle_bar(bar, ticks, unmarked)
    bars = with_form(timeline.bars, track.closing_rounds, limits, log)
    if sheet.tweaks >= 3 and any(tweak.name == "numbered" for tweak in of_rounds):
        numbers = counted_through([bar.number for bar in track.bars], [bool(bar.rounds) for bar in track.bars])
        for printed, number in zip(bars, numbers, strict=True):
            printed.number = number
    if bars and not bars[-1].barline and not bars[-1].repeat_times:
        bars[-1].barline = Barline.FINAL
    cast.settle()
    builders = {
        id(part): PartBuilder(part, bars, ticks, cast.habits[id(part)], timeline.context) for part in cast.parts
    }
    for player in cast.players.values():
        builders[id(player.part)].add(player)
    for builder in builders.values():
        builder.finish()
    naming = PitchNaming.RELATIVE if timeline.was_seeded else PitchNaming.ABSOLUTE
    metadata = stage.read_metadata(track.stage, sheet.edition)
    movement = Movement(ticks(TICKS_PER_QUARTER), bars, cast.parts, cast.groups(), metadata, naming)
    movement.guesswork = _GUESSWORK.get(sheet.edition, Guesswork.BY_SIGNATURE)
    movement.concert_pitch = timeline.cues.concert_pitch
    if sheet.edition is not Edition.FIRST:
        movement.credits = stage.read_credits((sheet.stage if track is sheet.tracks[0] else []) + track.stage, log)
    if timeline.cues.spells_exactly:
        spell_by_rule(movement)
    return movement


def _unmarked_rounds(track: TrackText, tweaks: list[Tweak], edition: int) -> set[str]:
    """The names of those that are no rehearsal marks."""
    names = [name for bar in track.bars for name in bar.rounds]
    says_all = edition >= 3 and any(tweak.name == "unmarked" and not tweak.arguments for tweak in tweaks)
    if says_all or (names == [FIRST_ROUND] and track.bars[0].rounds):
        return set(names)
    return {plain(name) for tweak in tweaks for name in tweak.arguments}


def _clock(timeline: Timeline, limits: Limits, log: Log) -> Callable[[Time], int]:
    """From the times of reading to the coarsest ticks that keep them all whole."""
    times = set(_times(timeline))
    finer = 1
    for denominator in {time.denominator for time in times}:
        finer = lcm(finer, denominator)
        limits.check("resolution", finer, log)
    coarser = gcd(*(int(time * finer) for time in times))
    if finer == 1:
        return lambda time: time.numerator // coarser
    return lambda time: int(time * finer) // coarser


def _times(timeline: Timeline) -> Iterator[Time]:
    yield TICKS_PER_QUARTER
    for meter in {bar.cues.bar.meter for bar in timeline.bars}:
        if meter:
            yield meter.quarters * TICKS_PER_QUARTER
    for bar in timeline.bars:
        yield bar.length
        for cue in bar.cues.tempos:
            yield cue.offset * TICKS_PER_QUARTER
            yield cue.ramp[1] * TICKS_PER_QUARTER if cue.ramp else 0
    yield from timeline.times
    for player in timeline.cast.players.values():
        for main in [sound for sound in player.sounds if sound.tweaks or sound.graces or sound.stay]:
            yield main.stay
            for tweak in [tweak for sound in (*main.graces, main) for tweak in sound.tweaks]:
                if tweak.offset:
                    yield tweak.offset * TICKS_PER_QUARTER
                if tweak.arguments and (length := values.stated_length(tweak)):
                    yield length * TICKS_PER_QUARTER


def _settle_bar(timed: TimedBar, ticks: Callable[[Time], int], unmarked: set[str]) -> None:
    bar, cues = timed.cues.bar, timed.cues
    bar.start, bar.length = ticks(timed.start), ticks(timed.length)
    name = timed.text.rounds[-1] if timed.text.rounds else ""
    bar.section = cues.mark if cues.mark is not None else "" if name in unmarked else name
    if not cues.tempos:
        return
    bar.tempos = tuple(
        replace(
            cue.tempo,
            offset=min(ticks(cue.offset * TICKS_PER_QUARTER), bar.length - 1),
            ramp=cue.ramp and TempoRamp(cue.ramp[0], ticks(cue.ramp[1] * TICKS_PER_QUARTER), cue.ramp[2]),
        )
        for cue in sorted(cues.tempos, key=lambda cue: cue.offset)
    )
