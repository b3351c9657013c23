"""A few quick notes that lead to a longer one: grace notes, a mordent or a turn.

From each quick note, a run is followed to the note that ends it, its *host*. A run that starts on a stronger place than
its host is played on the beat, and the host moves back to its start. Otherwise it is played before the beat, and the
notes that made way get their time back. Runs that could be written-out passages are left alone. Times are in ticks of
the recording.
"""

from itertools import accumulate, pairwise

from cnconvert.model import Mark
from cnconvert.performance.notes import DEFAULT_GATE, GATES
from cnconvert.transcription.beats import ON_SIXTEENTH
from cnconvert.transcription.ornament_search import OCTAVE, WHOLE_TONE, OrnamentSearch
from cnconvert.transcription.recording import Strike

_MOST_GRACES = 4
_WIDEST_LEAP = 24  # semitones
CRUSHED_SECONDS = 0.07  # the longest lone grace note
_SLOWEST_SECONDS = 0.1  # a slower 32nd on the beat is a syncopation
_FLOURISH_SECONDS = 0.05  # the longest of several
_PAIR, _MORDENT_NOTES, _TURN_NOTES = 2, 3, 4  # the notes of a run, with its host

# Following a run.
_REACH_SPREADS = 2.5  # allowed for loose timing between its notes
_HOST_LENGTHS = 2.2  # in loose playing, a note so many times as long as the last ends the run
_SOONEST_NEXT = 0.45  # of a note's length, after which the next starts
_LATEST_NEXT = 2.2  # and by which it starts
_NEAR_SEMITONES = 5  # notes so close are taken for one line
_GAP_SEMITONES = 8  # the leap that is as unlikely as a gap of the note's whole length

# Telling ornaments from written notes. A step is the time from one note of the run to the next.
_SHORT_HOST_STEPS = 0.8  # the shortest host that may be staccato
_HOST_STEPS = 1.5  # the shortest of other hosts
_FLOURISH_PARTS = 9.5  # of a quarter; shorter steps are clearly quicker than 32nds
_CRUSHED_RUN_PARTS = 4.2  # of a quarter; a run before the beat takes less than one
_STACCATO_HOST_LEAST = 0.4  # of its grace note's length
_STACCATO_HOST_MOST = 0.75
_EVEN_TOLERANCE = 0.2  # of a step, by which the lengths in a loose but even passage differ
_LEAD_IN_PARTS = 2.5  # of a quarter, within which an earlier note leads into the run
_HURRIED_PARTS = 2.2  # of a quarter; a run and host that take less may be part of a passage
_OWN_LEAST_HELD = 0.45  # of the time to the graces, for a note that made way in our own playing
_LEAST_HELD = 0.75  # and in any other


def find_graces(search: OrnamentSearch, quick: list[Strike]) -> None:
    for first in quick:
        if id(first) in search.settled or id(first) in search.gone:
            continue
        run = _run_from(search, first)
        search.settle(run[:-1])
        if _is_crushed_on_beat(search, run):
            _attach(search, [*_struck_with(search, first), first], run[1])
            _bring_forward(search, run[1], first.start)
            search.settle(run)
        elif 1 < len(run) <= _MOST_GRACES + 1:
            _judge(search, run)


def _run_from(search: OrnamentSearch, first: Strike) -> list[Strike]:
    """Quick notes, each of which leads to the next, and the note that ends them."""
    crushed = min(search.quarter / 4, CRUSHED_SECONDS * search.second(first.start))
    reach = max(search.longest_step(first.start), crushed) + _REACH_SPREADS * search.spread
    run, taken = [first], {id(first)}
    while (held := run[-1].stop - run[-1].start) <= reach and (following := _next(search, run[-1], reach, taken)):
        run.append(following)
        taken.add(id(following))
        is_host = not search.is_exact and following.stop - following.start > _HOST_LENGTHS * held
        if is_host or id(following) in search.settled or _is_crushed_on_beat(search, run):
            break
    return run


def _next(search: OrnamentSearch, strike: Strike, reach: float, taken: set[int]) -> Strike | None:
    length = strike.stop - strike.start
    soonest = strike.start + _SOONEST_NEXT * length
    # In loose playing the next note may come sooner still, if it is near enough in pitch to be no part of a chord.
    near = search.between(soonest - search.spread, strike.start + min(reach, _LATEST_NEXT * length + search.slack))
    widest = _NEAR_SEMITONES if search.is_by_hand and not search.is_exact else _WIDEST_LEAP
    options = [
        other
        for other in near
        if abs(other.pitch - strike.pitch) <= (widest if other.start > soonest else _NEAR_SEMITONES)
        and other.stop > other.start + 1
        and (other.start > soonest or other.pitch != strike.pitch)
        and id(other) not in taken
    ]
    if len(options) <= 1:
        return options[0] if options else None
    return min(
        options,
        key=lambda other: abs(other.pitch - strike.pitch) + _GAP_SEMITONES * abs(other.start - strike.stop) / length,
    )


def _judge(search: OrnamentSearch, run: list[Strike]) -> None:
    *graces, host = run
    opening, arrival = _span(search, run)
    step = (arrival - opening) / len(graces)
    if step > search.longest_step(run[0].start):
        return
    if _ends_even_passage(search, run):
        return
    is_unmeasured = search.is_unmeasured(run)
    # The note after a lone grace note may be staccato.
    if (
        host.stop - host.start
        < (_SHORT_HOST_STEPS if is_unmeasured and (search.is_own or len(graces) == 1) else _HOST_STEPS) * step
    ):
        return
    if not search.is_exact and _is_hurried_passage(search, run, step):
        return
    main = search.weakness(arrival)
    if search.weakness(opening) < main:
        _fold_on_beat(search, run, opening, arrival)
    elif main <= ON_SIXTEENTH and (
        is_unmeasured or _is_crushed(search, run, arrival - opening) or _intrudes(search, run)
    ):
        _attach(search, graces, host)
        _give_back(search, run[0].start, host.start)


def _fold_on_beat(search: OrnamentSearch, run: list[Strike], opening: int, arrival: int) -> None:
    """A run that starts on a stronger place than its host becomes a sign or graces, if it is quick enough."""
    *graces, host = run
    step = (arrival - opening) / len(graces)
    second = search.second(opening)
    is_quick = step < max(min(search.thirty_second, _SLOWEST_SECONDS * second), CRUSHED_SECONDS * second)
    is_flourish = step < min(search.quarter / _FLOURISH_PARTS, _FLOURISH_SECONDS * second) and not search.is_exact
    is_ornament = search.is_unmeasured(run) or (is_quick and search.weakness(arrival) > ON_SIXTEENTH) or is_flourish
    if not host.marks and (sign := _sign(run)) and (is_ornament or (is_quick and len(run) == _MORDENT_NOTES)):
        search.fold(run, host.pitch, *sign)
    elif is_ornament and search.weakness(opening) <= ON_SIXTEENTH:
        _attach(search, graces, host)
        _bring_forward(search, host, run[0].start)


def _is_crushed(search: OrnamentSearch, run: list[Strike], span: int) -> bool:
    """Whether notes that come in the `span` before a beat are too quick to have been written out."""
    first, host = run[0], run[-1]
    step = max(span, host.start - first.start) / (len(run) - 1)  # or a staccato would pass for haste
    if step < search.quarter / _FLOURISH_PARTS:
        return span < search.quarter / _CRUSHED_RUN_PARTS
    is_measured = search.is_exact or abs(first.stop - first.start - search.quarter / 8) <= 1
    longest = min(CRUSHED_SECONDS * search.second(first.start), (host.stop - host.start) / 4)
    return len(run) == _PAIR and not is_measured and step < longest


def _span(search: OrnamentSearch, run: list[Strike]) -> tuple[int, int]:
    """When the run's first and last notes start. In loose playing, each note and its length add to the evidence."""
    if search.is_exact:
        return run[0].start, run[-1].start
    gaps = ((later.start - one.start + 2 * (one.stop - one.start)) / 3 for one, later in pairwise(run))
    offsets = [0.0, *accumulate(gaps)]
    opening = sum(strike.start - offset for strike, offset in zip(run, offsets, strict=True)) / len(run)
    return round(opening), round(opening + offsets[-1])


def _is_crushed_on_beat(search: OrnamentSearch, run: list[Strike]) -> bool:
    """One very quick note that takes the first half of a staccato note. Nobody slurs written pairs at that speed."""
    if len(run) != _PAIR or search.is_own:
        return False
    grace, host = run
    held = grace.stop - grace.start
    opening, arrival = _span(search, run)
    return (
        held < CRUSHED_SECONDS * search.second(grace.start)
        and abs(host.start - grace.stop) <= 1 + 2 * search.slack
        and _STACCATO_HOST_LEAST * held < host.stop - host.start < _STACCATO_HOST_MOST * held
        and search.weakness(opening) < search.weakness(arrival)
        and not _ends_even_passage(search, run)
    )


def _struck_with(search: OrnamentSearch, grace: Strike) -> list[Strike]:
    """The other notes of a grace chord."""
    return [
        other
        for other in search.between(grace.start - search.slack - 0.5, grace.start + search.slack)
        if other is not grace and abs(other.stop - other.start - (grace.stop - grace.start)) <= 1
    ]


def _ends_even_passage(search: OrnamentSearch, run: list[Strike]) -> bool:
    """Whether notes just as quick lead into the run, which is then the end of a tuplet or a written-out trill."""
    first = run[0]
    step = run[1].start - first.start
    slack = 1 + 2 * search.spread
    # An exported trill holds each main note through its neighbour.
    shorter, longer = (1, step + 2) if search.is_exact else (_EVEN_TOLERANCE * step, _EVEN_TOLERANCE * step)
    return not search.is_own and any(
        abs(first.start - other.start - step) <= slack
        and -shorter <= other.stop - other.start - (first.stop - first.start) <= longer
        and 0 < abs(other.pitch - first.pitch) <= OCTAVE
        for other in search.before(first.start - step // 2)
    )


def _is_hurried_passage(search: OrnamentSearch, run: list[Strike], step: float) -> bool:
    """In loose playing, two notes of an even passage may fall as close together as a grace note and its host."""
    first, host = run[0], run[-1]
    if host.stop - host.start < 2 * step + 2 * search.spread or first.stop > host.start + step + search.spread:
        return True
    before = search.between(first.start - search.quarter / _LEAD_IN_PARTS, first.start - step / 2)
    return host.stop - first.start < search.quarter / _HURRIED_PARTS and any(
        abs(one.pitch - first.pitch) <= OCTAVE for one in before
    )


def _sign(run: list[Strike]) -> tuple[Mark, int | None] | None:
    """The sign that stands for the run, with its neighbour note."""
    shape = [strike.pitch - run[-1].pitch for strike in run[:-1]]
    if max(map(abs, shape)) > WHOLE_TONE:
        return None
    if len(run) == _MORDENT_NOTES and shape[0] == 0 != shape[1]:
        return Mark.UPPER_MORDENT if shape[1] > 0 else Mark.LOWER_MORDENT, shape[1]
    if len(run) == _TURN_NOTES and shape[1] == 0 > shape[0] * shape[2]:
        return Mark.TURN if shape[0] > 0 else Mark.INVERTED_TURN, None
    return None


def _attach(search: OrnamentSearch, graces: list[Strike], host: Strike) -> None:
    earlier = (grace for strike in graces for grace in strike.graces)
    host.graces = tuple(sorted((*host.graces, *earlier, *graces), key=lambda strike: (strike.start, strike.pitch)))
    search.gone.update(map(id, graces))


def _bring_forward(search: OrnamentSearch, host: Strike, start: int) -> None:
    """Moves a note that its graces delayed, with the rest of its chord, to where they began."""
    together = search.between(host.start - search.slack - 0.5, host.start + search.slack)
    chord = [other for other in together if other is not host and abs(other.stop - host.stop) <= 2 * search.slack]
    for strike in (*chord, host):
        if search.is_own:
            _restore_gate(search, strike, start)
        strike.start = min(strike.start, start)


def _restore_gate(search: OrnamentSearch, strike: Strike, start: int) -> None:
    """cnconvert holds a delayed note for its gate of the time that is left. This gives it that share of the whole."""
    for gate in (DEFAULT_GATE, 1.0, GATES[Mark.STACCATO]):
        end = strike.start + round((strike.stop - strike.start) / gate)
        if search.weakness(end) <= ON_SIXTEENTH:
            strike.stop = start + round(gate * (end - start))
            return


def _give_back(search: OrnamentSearch, taken_from: int, until: int) -> None:
    """Lengthens the notes that made way for grace notes before the beat."""
    least = _OWN_LEAST_HELD if search.is_own else _LEAST_HELD
    for other in search.before(taken_from):
        share = (other.stop - other.start) / max(1, taken_from - other.start)
        is_whole = (
            search.is_own
            and search.weakness(other.start + round((other.stop - other.start) / DEFAULT_GATE)) <= ON_SIXTEENTH
        )
        if least <= share <= 1 and not is_whole:
            other.stop = other.start + round(share * (until - other.start))


def _intrudes(search: OrnamentSearch, run: list[Strike]) -> bool:
    """Whether the melody's last note is held into the grace note's time, and ends as the host starts."""
    grace, host = run[0], run[-1]
    if any(other.pitch > host.pitch for other in search.between(grace.start - 1, host.start - 1) if other is not grace):
        return False
    return any(
        grace.start + 2 * search.slack < other.stop <= host.start + search.slack
        and abs(other.pitch - host.pitch) <= _NEAR_SEMITONES
        for other in search.before(3 * grace.start - 2 * host.start)
    )
