"""The steps of a conversion, which the library, the command and batch runs all go through."""

import gc
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace

from cnconvert.detect import detect
from cnconvert.diagnostics import Log
from cnconvert.key_names import key_named
from cnconvert.losses import Feature, Keeping, keeping_of, report_losses
from cnconvert.model import Movement, Score
from cnconvert.model.walk import count_voices
from cnconvert.options import Options
from cnconvert.registry import Format, Output, Saved, load_reader, load_writer
from cnconvert.source import Source

Write = Callable[[Score, Format, Options, Log], Output]


def read_source(source: Source, entry: Format | None, options: Options, log: Log) -> Score:
    """Detects the format if `entry` is None."""
    options.limits.check("file_size", len(source.data), log)
    reader = load_reader(entry or detect(source, log), log)
    with collector_paused():
        score = reader(source, options, log)
    _check(options, log)
    _check_size(score, options, log)
    return score


def write_score(score: Score, entry: Format, options: Options, log: Log) -> Output:
    """Reports what the writer does not declare that it keeps. Leaves `score` as it was."""
    writer = load_writer(entry, log)
    with collector_paused():
        score = transformed(score, options, log, is_played=entry.played)
        keeping = keeping_of(writer, score, options)
        score = abbreviated(score, options, keeping)
        with log.itemised(options.verify) as said:
            # Before the writer runs, since a page lists its own warnings.
            if keeping:
                report_losses(score, keeping, log)
            output = writer(score, options, log)
        if options.verify and not log.has_errors:
            from cnconvert.verify.report import Writing, verify

            verify(Writing(score, entry, keeping, output, said), read_source, options, log)
    _check(options, log)
    return output


def write_files(score: Score, entry: Format, options: Options, log: Log, write: Write = write_score) -> Saved:
    """The score's output, or with `split_parts` that of each part."""
    if not options.split_parts:
        return write(score, entry, options, log)
    from cnconvert.transforms.emphasis import each_emphasized
    from cnconvert.transforms.parts import split_parts

    whole = transformed(score, options, log, is_played=entry.played)
    if options.emphasizes_each and entry.played:
        scores, remaining = each_emphasized(whole), without_transforms(options)
    else:
        # Each is written as a chosen part is, with its long rests.
        scores, remaining = split_parts(whole, log), replace(without_transforms(options), parts=1)
    if not scores:
        log.fail("no-such-part", "the score has no parts to split")
    return {name: write(own, entry, remaining, log) for name, own in scores.items()}


def transformed(score: Score, options: Options, log: Log, *, is_played: bool = False) -> Score:
    """The music that the options choose, in the key and for the instrument that they ask for."""
    if options.to_key and (key := key_named(options.to_key)):
        from cnconvert.transforms.to_key import to_key

        score = _each_movement(score, lambda movement: to_key(movement, key, log))
    score = _chosen(score, options, log, is_played)
    if options.unfold:
        from cnconvert.transforms.unfold import unfold

        score = _each_movement(score, lambda movement: unfold(movement, options.limits, log))
    if options.fold and not is_played:  # that has no repeat signs, and a recording is replayed only as it is
        from cnconvert.transforms.fold import fold

        score = _each_movement(score, lambda movement: fold(movement, options.limits, log))
    if options.transpose:
        from cnconvert.transforms.transpose import transpose

        score = _each_movement(score, lambda movement: transpose(movement, options.transpose, log))
    score = _arranged(score, options, log)
    if is_played and options.emphasize is not None and not options.emphasizes_each:
        from cnconvert.transforms.emphasis import emphasized

        score = emphasized(score, options.emphasize, log)
    return score


def abbreviated(score: Score, options: Options, keeping: Keeping | None = None) -> Score:
    """Chosen parts with rests of several bars and signs for repeated drum bars, as far as a format keeps those."""
    if not _chooses_parts(options):
        return score
    from cnconvert.transforms.part_layout import with_bar_repeats, with_multi_rests

    for kind, change in ((Feature.MULTI_REST, with_multi_rests), (Feature.SHORTHAND, with_bar_repeats)):
        if keeping is None or kind in keeping.kept:
            score = _each_movement(score, change)
    return score


def without_transforms(options: Options) -> Options:
    """For a score that has been through `transformed`."""
    unchosen = replace(options, parts=(), split_parts=False, bars=None, verses=None, emphasize=None)
    return replace(unchosen, to_key=None, unfold=False, fold=False, transpose=0, for_instrument=None, tab=None)


def _chooses_parts(options: Options) -> bool:
    return options.parts not in ((), [], None)


def _chosen(score: Score, options: Options, log: Log, is_played: bool) -> Score:
    """The parts, bars and verses that the options name."""
    bars, verses = options.bar_numbers(), options.verse_numbers()
    if not (bars or verses is not None or _chooses_parts(options) or options.split_parts):
        return score
    from cnconvert.transforms.excerpt import choose_bars
    from cnconvert.transforms.parts import choose_parts
    from cnconvert.transforms.to_key import with_stated_keys
    from cnconvert.transforms.verses import choose_verses

    def with_verses(score: Score) -> Score:
        if verses is None:
            return score
        return choose_verses(score, verses, is_played or options.unfold, options.limits, log)

    score = _each_movement(score, with_stated_keys)
    # An accompaniment alone has no verses, so they come first, unless that would change the numbers of the bars.
    score = score if bars else with_verses(score)
    score = choose_parts(score, options.parts, log) if _chooses_parts(options) else score
    return with_verses(choose_bars(score, *bars, options.limits, log)) if bars else score


def _arranged(score: Score, options: Options, log: Log) -> Score:
    """The same sounding notes, written for the players that the options name."""
    if options.for_instrument is not None:
        from cnconvert.notations.instruments import player_named
        from cnconvert.transforms.written_pitch import for_instrument

        player = player_named(options.for_instrument)
        score = _each_movement(score, lambda movement: for_instrument(movement, player, log))
    if options.concert_pitch:
        from cnconvert.transforms.written_pitch import at_concert_pitch

        score = _each_movement(score, at_concert_pitch)
    if options.tab is not None:
        from cnconvert.notations.fretboards import tuning_named
        from cnconvert.transforms.tablature import with_tablature

        tuning = tuning_named(options.tab)
        score = _each_movement(score, lambda movement: with_tablature(movement, tuning, log))
    return score


def _each_movement(score: Score, change: Callable[[Movement], Movement]) -> Score:
    return replace(score, movements=list(map(change, score.movements)))


def reading_for(entry: Format, options: Options) -> Options:
    """The options for reading a source that is going to be written as `entry`."""
    return replace(options, target="audio") if entry.played else options


def _check(options: Options, log: Log) -> None:
    log.stop_on_errors()
    if options.strict:
        log.stop_on_warnings()


def _check_size(score: Score, options: Options, log: Log) -> None:
    """Readers refuse early what would take long to read; this holds every reader, plugins too, to the same bounds."""
    limits = options.limits
    limits.check("bars", sum(len(movement.bars) for movement in score.movements), log)
    limits.check("voice_bars", sum(len(movement.bars) * count_voices(movement) for movement in score.movements), log)
    notes = 0
    for movement in score.movements:
        limits.check("resolution", movement.resolution, log)
        limits.check("voices", count_voices(movement), log)
        for bar in movement.bars:
            nominal = bar.meter.ticks(movement.resolution) if bar.meter else 0
            limits.check("bar_length", max(bar.length, nominal) // movement.resolution, log)
        notes += sum([len(event.notes) for part in movement.parts for voice in part.voices for event in voice.events])
    limits.check("notes", notes, log)


@contextmanager
def collector_paused() -> Iterator[None]:
    """A score is many small objects with no cycles, which the cycle collector would only walk again and again.

    It walks all that is new as soon as it runs again, so a pause should last until the score is gone.
    """
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()
