"""Trills: two neighbouring keys in quick alternation.

From each quick note, the alternation with a neighbour is followed as far as it goes. It becomes one note with a sign
unless it looks written out: measured, or part of a passage. Times are in ticks of the recording, and a step is the time
from one note to the next.
"""

from itertools import pairwise

from cnconvert.model import Mark
from cnconvert.transcription.beats import ON_SIXTEENTH
from cnconvert.transcription.ornament_search import OCTAVE, WHOLE_TONE, OrnamentSearch
from cnconvert.transcription.recording import Strike

_FEWEST, _FEWEST_IN_A_PASSAGE = 4, 6  # notes
_OWN_FEWEST_QUICK = 5  # notes of a trill in our own playing, in 32nds
_OWN_FEWEST_SLOW = 7  # and in slower ones
_FEWEST_DOUBLES = 3  # notes of a second voice that make a trill of their own
_REACH_SPREADS = 3.5  # allowed for loose timing in each step
_SOONEST_PARTS = 8  # the second note starts after one such part of the first
_LAST_NOTE_REACHES = 2.1  # a longer note ends the alternation
_HELD_STEPS = 1.8  # a longer last note is held
_QUICK_STEPS = 1.2  # a shorter note nearby is passagework
_NEARBY_PER_NOTE = 8  # bounds each search
_PLAIN_SLACK = 0.01  # by which the steps in a quarter may exceed a multiple of eight, in a plain value
_EVEN_SHARE = 0.8  # of the steps, which are equal in an even run
_TREMOLO_NOTES = 2.5  # quick notes for each of the run's, in a tremolo of chords


def find_trills(search: OrnamentSearch, quick: list[Strike]) -> None:
    for first in quick:
        if id(first) in search.settled:
            continue
        longest = search.quarter / 4 if search.is_own else search.longest_step(first.start)
        reach = longest + _REACH_SPREADS * search.spread
        for second in search.between(first.start + (first.stop - first.start) / _SOONEST_PARTS, first.start + reach):
            if 0 < abs(second.pitch - first.pitch) <= WHOLE_TONE and id(second) not in search.settled:
                run = _alternation(search, first, second, reach)
                if len(run) >= _FEWEST:
                    _judge(search, run, longest)
                    if len(run) >= _FEWEST_IN_A_PASSAGE:
                        search.settle(run[:-1])  # or each of its notes would start the search again
                    break


def _alternation(search: OrnamentSearch, first: Strike, second: Strike, reach: float) -> list[Strike]:
    run = [first, second]
    while run[-1].stop - run[-1].start <= _LAST_NOTE_REACHES * reach:
        last, wanted = run[-1], run[-2].pitch
        due = last.start + (last.start - first.start) / (len(run) - 1)
        options = [
            other
            for other in search.between(last.start, last.start + reach)
            if other.pitch == wanted and id(other) not in search.settled and other.stop > other.start
        ]
        if not options:
            break
        run.append(options[0] if len(options) == 1 else min(options, key=lambda other: abs(other.start - due)))
    return run


def _judge(search: OrnamentSearch, run: list[Strike], longest: float) -> None:
    step = (run[-1].start - run[0].start) / (len(run) - 1)
    main, other = sorted((run[0].pitch, run[1].pitch))
    is_held = run[-1].stop - run[-1].start > _HELD_STEPS * step + search.spread
    if search.is_own:
        fewest = _OWN_FEWEST_QUICK if step <= search.thirty_second else _OWN_FEWEST_SLOW
        if is_held and run[0].pitch == run[-1].pitch == main and len(run) >= fewest:
            search.fold(run, main, Mark.TRILL, other - main)
        return
    if search.weakness(run[-1].start) < ON_SIXTEENTH or (is_held and run[-1].pitch != main):
        run = run[:-1]  # the note that it leads to
    if step > longest or len(run) < _FEWEST:
        return
    # Another voice on the same keys, which is how a trill both signed and written out is exported.
    members = set(map(id, run))
    doubles = [
        strike
        for strike in search.between(run[0].start - 1, run[-1].start + step / 2, _NEARBY_PER_NOTE * len(run))
        if strike.pitch in (main, other) and id(strike) not in members and id(strike) not in search.settled
    ]
    if not _is_written_out(search, run, step, len(doubles) > 1):
        search.fold(run + [strike for strike in doubles if strike.stop == strike.start], main, Mark.TRILL, other - main)
        search.settle(doubles)
    elif len(doubles) >= _FEWEST_DOUBLES:
        search.fold(doubles, main, Mark.TRILL, other - main)
        search.settle(run)


def _is_written_out(search: OrnamentSearch, run: list[Strike], step: float, is_doubled: bool) -> bool:
    if not search.is_exact:
        return _is_passagework(search, run, step)
    steps = [later.start - strike.start for strike, later in pairwise(run)]
    is_plain = not search.is_unmeasured(run) and search.quarter / step % 8 < _PLAIN_SLACK
    # Notation programs leave a gap of one tick after a written note.
    is_even = max(steps) - min(steps) <= 1 or steps.count(steps[len(steps) // 2]) >= _EVEN_SHARE * len(steps)
    has_gaps = any(strike.stop + 1 == later.start for strike, later in pairwise(run[:4]))
    if is_even and has_gaps and (is_doubled or not is_plain):
        return True
    return not search.is_unmeasured(run) and (step > search.thirty_second or _is_passagework(search, run, step))


def _is_passagework(search: OrnamentSearch, run: list[Strike], step: float) -> bool:
    """Whether the run is a tremolo of chords, or is short and has other quick notes leading into or out of it."""
    reach = _QUICK_STEPS * step + 2 * search.spread

    def quick_notes(after: float, until: float) -> int:
        near = search.between(after, until, _NEARBY_PER_NOTE * len(run))
        return sum(0 < one.stop - one.start < reach and abs(one.pitch - run[0].pitch) <= OCTAVE for one in near)

    start, last = run[0].start, run[-1].start
    if quick_notes(start - step / 2, last + step / 2) > _TREMOLO_NOTES * len(run):
        return True
    is_short = len(run) < _FEWEST_IN_A_PASSAGE
    return is_short and bool(quick_notes(start - reach, start - step / 2) + quick_notes(last + step / 2, last + reach))
