"""Grace notes that a person played so close to their hosts that both got one onset."""

from operator import attrgetter

from cnconvert.transcription.ornament_search import WHOLE_TONE
from cnconvert.transcription.recording import Clock, Strike, chords_by_onset

_APART_SECONDS = 0.02  # the least by which a grace comes first
_OVERLAP_SECONDS = 0.04  # and the most by which it lasts into its host,
_OVERLAP_SHARE = 0.25  # or this share of a long one
_BLUE_SECONDS = 0.14  # the longest that a note a semitone away is held, when it is struck with its host
_HOSTS_TRIED = 6  # on either side


def with_crushed_notes(strikes: list[Strike], clock: Clock) -> list[Strike]:
    """The strikes that are left, once a short note that got its neighbour's onset is that note's grace."""
    gone: set[int] = set()
    for chord in chords_by_onset(strikes).values():
        for index, strike in enumerate(chord):
            second = clock.second(strike.start)
            others = chord[max(0, index - _HOSTS_TRIED) : index + _HOSTS_TRIED]
            hosts = (later for later in others if id(later) not in gone and _leads_to(strike, later, second))
            if not strike.marks and (host := next(hosts, None)):
                host.graces = tuple(sorted((*host.graces, *strike.graces, strike), key=attrgetter("start")))
                gone.add(id(strike))
    return [strike for strike in strikes if id(strike) not in gone]


def _leads_to(strike: Strike, later: Strike, second: float) -> bool:
    held = strike.stop - strike.start
    is_brief = 0 < held < min(_BLUE_SECONDS * second, (later.stop - later.start) / 2)
    if is_brief and abs(later.pitch - strike.pitch) == 1 and strike.start <= later.start:
        return True
    overlap = max(_OVERLAP_SECONDS * second, _OVERLAP_SHARE * (later.stop - later.start))
    is_over = strike.stop < min(later.start + overlap, (later.start + later.stop) / 2)
    return (
        is_over
        and later.start - strike.start > _APART_SECONDS * second
        and abs(later.pitch - strike.pitch) <= WHOLE_TONE
    )
