"""Writing music that is played again as repeats, endings and a D.C. or D.S.: the inverse of unfolding."""

from collections.abc import Hashable, Sequence
from itertools import accumulate, groupby, pairwise

from cnconvert.diagnostics import Log
from cnconvert.limits import Limits
from cnconvert.model import Bar, Barline, Jump, Movement
from cnconvert.model.walk import events_by_bar
from cnconvert.transforms.fold.jumps import Return, best_return
from cnconvert.transforms.fold.likeness import bar_contents, bound_bars, numbered, play_alike
from cnconvert.transforms.fold.repeats import Block, RepeatPlan
from cnconvert.transforms.fold.verses import add_verses, sung_words
from cnconvert.transforms.unfold import unfold, unfold_in_order

_BARS_IN_A_PHRASE = 4


def fold(movement: Movement, limits: Limits, log: Log) -> Movement:
    """A movement that plays the same in fewer bars, or this one if there is none."""
    trial = Log()
    played = unfold(movement, limits, trial) if movement.bars else movement
    if trial.diagnostics or not played.bars:
        return movement  # its own signs leave bars out, which folding would delete
    contents, bound = bar_contents(played), bound_bars(played)
    bars = numbered(played, contents)
    plan = RepeatPlan(bars, bound, _phrase_openings(played))
    blocks = plan.blocks_from(0)
    forms: list[tuple[list[Block], Return | None]] = [(blocks, None)]
    if jump := best_return(bars, bound, plan, blocks):
        forms.insert(0, (blocks[: jump.before] + plan.blocks_from(jump.coda), jump))
    for blocks, jump in forms:
        if sum(len(block.printed()) for block in blocks) >= len(movement.bars):
            break
        folded = _written(played, blocks, jump, limits)
        again = unfold(folded, limits, Log())
        if play_alike(bar_contents(again), contents) and _words(again) == _words(played):
            return folded
        log.note("not-folded", "music that comes again stays written out, since a repeat sign would play it otherwise")
    return movement


def _phrase_openings(movement: Movement) -> list[bool]:
    """Bars after a double bar line or with a rehearsal mark, and every fourth after a pickup."""
    bars = movement.bars
    first_full = 1 if bars[0].number == 0 else 0
    after_line = [True, *(bar.barline is not None for bar in bars[:-1])]
    return [
        after_line[index] or bool(bar.section) or (index - first_full) % _BARS_IN_A_PHRASE == 0
        for index, bar in enumerate(bars)
    ]


def _words(movement: Movement) -> list[list[set[Hashable]]]:
    """What each part sings in each bar, and when."""
    return [
        [{(place[1], lyrics) for place, lyrics in words.items()} for words in sung_words(part, movement.bars)]
        for part in movement.parts
    ]


def _written(played: Movement, blocks: list[Block], jump: Return | None, limits: Limits) -> Movement:
    kept = [index for block in blocks for index in block.printed()]
    folded = unfold_in_order(played, kept, limits, Log())
    starts = list(accumulate((len(block.printed()) for block in blocks), initial=0))
    for block, (start, end) in zip(blocks, pairwise(starts), strict=True):
        if block.times > 1:
            _mark_repeat(folded.bars[start:end], block)
    folded.bars[0].repeat_start = False
    order = [block.played() for block in blocks]
    if jump:
        _mark_jump(folded.bars, starts, jump)
        again = blocks[jump.first : jump.last]
        order[jump.before : jump.before] = [one.played() if jump.takes_repeats else one.last_time() for one in again]
    _keep_half_ties(folded, played, kept)
    written_index = {index: place for place, index in enumerate(kept)}
    add_verses(folded, played, [written_index[index] for run in order for index in run], _sections(blocks, starts))
    return folded


def _sections(blocks: Sequence[Block], starts: Sequence[int]) -> list[range]:
    """The written bars of each repeat, and of each run of plain bars."""
    runs = groupby(range(len(blocks)), key=lambda number: number if blocks[number].times > 1 else None)
    numbers = (list(run) for _, run in runs)
    return [range(starts[run[0]], starts[run[-1] + 1]) for run in numbers]


def _mark_repeat(bars: list[Bar], block: Block) -> None:
    closing = bars[block.body + block.ending - 1]
    bars[0].repeat_start, closing.repeat_times, closing.barline = True, block.times, None
    if block.ending:
        for bar in bars[block.body : -1]:
            bar.ending = tuple(range(1, block.times))
        bars[-1].ending = (block.times,)


def _mark_jump(bars: list[Bar], starts: Sequence[int], jump: Return) -> None:
    target, leaving, jumping = bars[starts[jump.first]], bars[starts[jump.last] - 1], bars[starts[jump.before] - 1]
    jumping.jump, target.segno = (Jump.DAL_SEGNO, True) if jump.first else (Jump.DA_CAPO, False)
    if starts[jump.before] < len(bars):
        leaving.to_coda = bars[starts[jump.before]].coda = True
    elif leaving is not jumping:
        leaving.fine = True
    if leaving.fine and not leaving.repeat_times:
        leaving.barline = Barline.FINAL
    if not jumping.repeat_times:
        jumping.barline = Barline.DOUBLE
    for bar in bars[starts[jump.first] : starts[jump.last]]:
        bar.repeat_after_jump = jump.takes_repeats and bar.repeat_times > 0


def _keep_half_ties(folded: Movement, played: Movement, kept: Sequence[int]) -> None:
    """A tie whose other end is no longer the next written note goes on across the repeat or jump."""
    for part, played_part in zip(folded.parts, played.parts, strict=True):
        for voice, played_voice in zip(part.voices, played_part.voices, strict=True):
            by_bar = events_by_bar(played_voice, played.bars)
            originals = (event for index in kept for event in by_bar.get(index, ()))
            for event, original in zip(voice.events, originals, strict=True):
                for note, tied in zip(event.notes, original.notes, strict=True):
                    note.tie_to_jump = tied.tie_start and not note.tie_start
                    note.tie_from_jump = tied.tie_stop and not note.tie_stop
