"""A few quick notes that lead to a longer one: grace notes, a mordent or a turn."""

from itertools import accumulate, pairwise

from cnconvert.analysis.performance.notes import DEFAULT_GATE, GATES
from cnconvert.analysis.transcription.playing import Playing
from cnconvert.analysis.transcription.recording import Strike
from cnconvert.model import Mark

_MOST_GRACES = 4
_WIDEST_LEAP = 24  # semitones
CRUSHED, _FLOURISH = 0.07, 0.05  # seconds: the longest lone grace note, and the longest of several


def find_graces(playing: Playing, quick: list[Strike]) -> None:
    for first in quick:
        if id(first) in playing.settled or id(first) in playing.gone:
            continue
        run = _run_from(playing, first)
        playing.settle(run[:-1])
        if _is_crushed_on_beat(playing, run):
            _attach(playing, [*_struck_with(playing, first), first], run[1])
            _bring_forward(playing, run[1], first.start)
            playing.settle(run)
        elif 1 < len(run) <= _MOST_GRACES + 1:
            _judge(playing, run)


def _run_from(playing: Playing, first: Strike) -> list[Strike]:
    """Quick notes, each of which leads to the next, and the note that ends them."""
    crushed = min(playing.quarter / 4, CRUSHED * playing.second(first.start))
    reach = max(playing.longest_step(first.start), crushed) + 2.5 * playing.spread
    run, taken = [first], {id(first)}
    while (held := run[-1].stop - run[-1].start) <= reach and (following := _next(playing, run[-1], reach, taken)):
        run.append(following)
        taken.add(id(following))
        is_host = not playing.is_exact and following.stop - following.start > 2.2 * held
        if is_host or id(following) in playing.settled or _is_crushed_on_beat(playing, run):
            break
    return run


def _next(playing: Playing, strike: Strike, reach: float, taken: set[int]) -> Strike | None:
    length = strike.stop - strike.start
    soonest = strike.start + 0.45 * length
    # In loose playing the next note may come sooner still, if it is near enough in pitch to be no part of a chord.
    near = playing.between(soonest - playing.spread, strike.start + min(reach, 2.2 * length + playing.slack))
    options = [
        other
        for other in near
        if abs(other.pitch - strike.pitch) <= (_WIDEST_LEAP if other.start > soonest else 5)
        and other.stop > other.start + 1
        and (other.start > soonest or other.pitch != strike.pitch)
        and id(other) not in taken
    ]
    if len(options) < 2:
        return options[0] if options else None
    return min(options, key=lambda other: abs(other.pitch - strike.pitch) + 8 * abs(other.start - strike.stop) / length)


def _judge(playing: Playing, run: list[Strike]) -> None:
    *graces, host = run
    opening, arrival = _span(playing, run)
    step = (arrival - opening) / len(graces)
    if step > playing.longest_step(run[0].start):
        return
    if _ends_even_passage(playing, run):
        return
    is_unmeasured = playing.is_unmeasured(run)
    # The note after a lone grace note may be staccato.
    if host.stop - host.start < (0.8 if is_unmeasured and (playing.is_own or len(graces) == 1) else 1.5) * step:
        return
    if not playing.is_exact and _is_hurried_passage(playing, run, step):
        return
    first, main = playing.weakness(opening), playing.weakness(arrival)
    second = playing.second(opening)
    if first < main:
        is_quick = step < max(playing.thirty_second, CRUSHED * second)
        is_flourish = step < min(playing.quarter / 9.5, _FLOURISH * second) and not playing.is_exact
        is_ornament = is_unmeasured or (is_quick and main > 2) or is_flourish
        if not host.marks and (sign := _sign(run)) and (is_ornament or (is_quick and len(run) == 3)):
            playing.fold(run, host.pitch, *sign)
        elif is_ornament and first <= 2:
            _attach(playing, graces, host)
            _bring_forward(playing, host, run[0].start)
    elif main <= 2 and (is_unmeasured or _is_crushed(playing, run, arrival - opening) or _intrudes(playing, run)):
        _attach(playing, graces, host)
        _give_back(playing, run[0].start, host.start)


def _is_crushed(playing: Playing, run: list[Strike], span: int) -> bool:
    """Whether notes that come in the `span` before a beat are too quick to have been written out."""
    first, host = run[0], run[-1]
    step = max(span, host.start - first.start) / (len(run) - 1)  # or a staccato would pass for haste
    if step < playing.quarter / 9.5:
        return span < playing.quarter / 4.2
    is_measured = playing.is_exact or abs(first.stop - first.start - playing.quarter / 8) <= 1
    longest = min(CRUSHED * playing.second(first.start), (host.stop - host.start) / 4)
    return len(run) == 2 and not is_measured and step < longest


def _span(playing: Playing, run: list[Strike]) -> tuple[int, int]:
    """When the run's first and last notes start. In loose playing, each note and its length add to the evidence."""
    if playing.is_exact:
        return run[0].start, run[-1].start
    gaps = ((later.start - one.start + 2 * (one.stop - one.start)) / 3 for one, later in pairwise(run))
    offsets = [0.0, *accumulate(gaps)]
    opening = sum(strike.start - offset for strike, offset in zip(run, offsets, strict=True)) / len(run)
    return round(opening), round(opening + offsets[-1])


def _is_crushed_on_beat(playing: Playing, run: list[Strike]) -> bool:
    """One very quick note that takes the first half of a staccato note. Nobody slurs written pairs at that speed."""
    if len(run) != 2 or playing.is_own:
        return False
    grace, host = run
    held = grace.stop - grace.start
    opening, arrival = _span(playing, run)
    return (
        held < CRUSHED * playing.second(grace.start)
        and abs(host.start - grace.stop) <= 1 + 2 * playing.slack
        and 0.4 * held < host.stop - host.start < 0.75 * held
        and playing.weakness(opening) < playing.weakness(arrival)
        and not _ends_even_passage(playing, run)
    )


def _struck_with(playing: Playing, grace: Strike) -> list[Strike]:
    """The other notes of a grace chord."""
    return [
        other
        for other in playing.between(grace.start - playing.slack - 0.5, grace.start + playing.slack)
        if other is not grace and abs(other.stop - other.start - (grace.stop - grace.start)) <= 1
    ]


def _ends_even_passage(playing: Playing, run: list[Strike]) -> bool:
    """Whether notes just as quick lead into the run, which is then the end of a tuplet or a written-out trill."""
    first = run[0]
    step = run[1].start - first.start
    slack = 1 + 2 * playing.spread
    # An exported trill holds each main note through its neighbour.
    shorter, longer = (1, step + 2) if playing.is_exact else (0.2 * step, 0.2 * step)
    return not playing.is_own and any(
        abs(first.start - other.start - step) <= slack
        and -shorter <= other.stop - other.start - (first.stop - first.start) <= longer
        and 0 < abs(other.pitch - first.pitch) <= 12
        for other in playing.before(first.start - step // 2)
    )


def _is_hurried_passage(playing: Playing, run: list[Strike], step: float) -> bool:
    """In loose playing, two notes of an even passage may fall as close together as a grace note and its host."""
    first, host = run[0], run[-1]
    if host.stop - host.start < 2 * step + 2 * playing.spread or first.stop > host.start + step + playing.spread:
        return True
    before = playing.between(first.start - playing.quarter / 2.5, first.start - step / 2)
    return host.stop - first.start < playing.quarter / 2.2 and any(abs(one.pitch - first.pitch) <= 12 for one in before)


def _sign(run: list[Strike]) -> tuple[Mark, int | None] | None:
    """The sign that stands for the run, with its neighbour note."""
    shape = [strike.pitch - run[-1].pitch for strike in run[:-1]]
    if max(map(abs, shape)) > 2:
        return None
    if len(shape) == 2 and shape[0] == 0 != shape[1]:
        return Mark.UPPER_MORDENT if shape[1] > 0 else Mark.LOWER_MORDENT, shape[1]
    if len(shape) == 3 and shape[1] == 0 > shape[0] * shape[2]:
        return Mark.TURN if shape[0] > 0 else Mark.INVERTED_TURN, None
    return None


def _attach(playing: Playing, graces: list[Strike], host: Strike) -> None:
    earlier = (grace for strike in graces for grace in strike.graces)
    host.graces = tuple(sorted((*host.graces, *earlier, *graces), key=lambda strike: (strike.start, strike.pitch)))
    playing.gone.update(map(id, graces))


def _bring_forward(playing: Playing, host: Strike, start: int) -> None:
    """Moves a note that its graces delayed, with the rest of its chord, to where they began."""
    together = playing.between(host.start - playing.slack - 0.5, host.start + playing.slack)
    chord = [other for other in together if other is not host and abs(other.stop - host.stop) <= 2 * playing.slack]
    for strike in (*chord, host):
        if playing.is_own:
            _restore_gate(playing, strike, start)
        strike.start = min(strike.start, start)


def _restore_gate(playing: Playing, strike: Strike, start: int) -> None:
    """cnconvert holds a delayed note for its gate of the time that is left. This gives it that share of the whole."""
    for gate in (DEFAULT_GATE, 1.0, GATES[Mark.STACCATO]):
        end = strike.start + round((strike.stop - strike.start) / gate)
        if playing.weakness(end) < 3:
            strike.stop = start + round(gate * (end - start))
            return


def _give_back(playing: Playing, taken_from: int, until: int) -> None:
    """Lengthens the notes that made way for grace notes before the beat."""
    least = 0.45 if playing.is_own else 0.75
    for other in playing.before(taken_from):
        share = (other.stop - other.start) / max(1, taken_from - other.start)
        is_whole = (
            playing.is_own and playing.weakness(other.start + round((other.stop - other.start) / DEFAULT_GATE)) < 3
        )
        if least <= share <= 1 and not is_whole:
            other.stop = other.start + round(share * (until - other.start))


def _intrudes(playing: Playing, run: list[Strike]) -> bool:
    """Whether the melody's last note is held into the grace note's time, and ends as the host starts."""
    grace, host = run[0], run[-1]
    if any(
        other.pitch > host.pitch for other in playing.between(grace.start - 1, host.start - 1) if other is not grace
    ):
        return False
    return any(
        grace.start + 2 * playing.slack < other.stop <= host.start + playing.slack
        and abs(other.pitch - host.pitch) <= 5
        for other in playing.before(3 * grace.start - 2 * host.start)
    )
