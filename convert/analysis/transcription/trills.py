"""Trills: two neighbouring keys in quick alternation."""

from itertools import pairwise

from cnconvert.analysis.transcription.playing import Playing
from cnconvert.analysis.transcription.recording import Strike
from cnconvert.model import Mark

_FEWEST, _FEWEST_IN_A_PASSAGE = 4, 6


def find_trills(playing: Playing, quick: list[Strike]) -> None:
    for first in quick:
        if id(first) in playing.settled:
            continue
        longest = playing.quarter / 4 if playing.is_own else playing.longest_step(first.start)
        reach = longest + 3.5 * playing.spread
        for second in playing.between(first.start + (first.stop - first.start) / 8, first.start + reach):
            if 0 < abs(second.pitch - first.pitch) <= 2 and id(second) not in playing.settled:
                run = _alternation(playing, first, second, reach)
                if len(run) >= _FEWEST:
                    _judge(playing, run, longest)
                    if len(run) >= _FEWEST_IN_A_PASSAGE:
                        playing.settle(run[:-1])  # or each of its notes would start the search again
                    break


def _alternation(playing: Playing, first: Strike, second: Strike, reach: float) -> list[Strike]:
    run = [first, second]
    while run[-1].stop - run[-1].start <= 2.1 * reach:
        last, wanted = run[-1], run[-2].pitch
        due = last.start + (last.start - first.start) / (len(run) - 1)
        options = [
            other
            for other in playing.between(last.start, last.start + reach)
            if other.pitch == wanted and id(other) not in playing.settled and other.stop > other.start
        ]
        if not options:
            break
        run.append(options[0] if len(options) == 1 else min(options, key=lambda other: abs(other.start - due)))
    return run


def _judge(playing: Playing, run: list[Strike], longest: float) -> None:
    step = (run[-1].start - run[0].start) / (len(run) - 1)
    main, other = sorted((run[0].pitch, run[1].pitch))
    is_held = run[-1].stop - run[-1].start > 1.8 * step + playing.spread
    if playing.is_own:
        fewest = 5 if step <= playing.thirty_second else 7
        if is_held and run[0].pitch == run[-1].pitch == main and len(run) >= fewest:
            playing.fold(run, main, Mark.TRILL, other - main)
        return
    if playing.weakness(run[-1].start) < 2 or (is_held and run[-1].pitch != main):
        run = run[:-1]  # the note that it leads to
    if step > longest or len(run) < _FEWEST:
        return
    # Another voice on the same keys, which is how a trill both signed and written out is exported.
    members = set(map(id, run))
    doubles = [
        strike
        for strike in playing.between(run[0].start - 1, run[-1].start + step / 2, 8 * len(run))
        if strike.pitch in (main, other) and id(strike) not in members and id(strike) not in playing.settled
    ]
    if not _is_written_out(playing, run, step, len(doubles) > 1):
        playing.fold(
            run + [strike for strike in doubles if strike.stop == strike.start], main, Mark.TRILL, other - main
        )
        playing.settle(doubles)
    elif len(doubles) >= 3:
        playing.fold(doubles, main, Mark.TRILL, other - main)
        playing.settle(run)


def _is_written_out(playing: Playing, run: list[Strike], step: float, is_doubled: bool) -> bool:
    if not playing.is_exact:
        return _is_passagework(playing, run, step)
    steps = [later.start - strike.start for strike, later in pairwise(run)]
    is_plain = not playing.is_unmeasured(run) and playing.quarter / step % 8 < 0.01
    # Notation programs leave a gap of one tick after a written note.
    is_even = max(steps) - min(steps) <= 1 or steps.count(steps[len(steps) // 2]) >= 0.8 * len(steps)
    has_gaps = any(strike.stop + 1 == later.start for strike, later in pairwise(run[:4]))
    if is_even and has_gaps and (is_doubled or not is_plain):
        return True
    return not playing.is_unmeasured(run) and (step > playing.thirty_second or _is_passagework(playing, run, step))


def _is_passagework(playing: Playing, run: list[Strike], step: float) -> bool:
    """Whether the run is a tremolo of chords, or is short and has other quick notes leading into or out of it."""
    reach = 1.2 * step + 2 * playing.spread

    def quick_notes(after: float, until: float) -> int:
        near = playing.between(after, until, 8 * len(run))
        return sum(0 < one.stop - one.start < reach and abs(one.pitch - run[0].pitch) <= 12 for one in near)

    start, last = run[0].start, run[-1].start
    if quick_notes(start - step / 2, last + step / 2) > 2.5 * len(run):
        return True
    is_short = len(run) < _FEWEST_IN_A_PASSAGE
    return is_short and bool(quick_notes(start - reach, start - step / 2) + quick_notes(last + step / 2, last + reach))
