"""Which playback controls are written: a setting or an occasional change, but no recorded stream."""

from collections import Counter

from cnconvert.diagnostics import Log
from cnconvert.losses import place_of
from cnconvert.model import Control, Direction, Movement, Part

_ALWAYS_FEW = 4
_BARS_TO_A_CHANGE = 4  # more than one in so many would bury the notes


def without_streams(directions: list[Direction], part: Part, movement: Movement, log: Log) -> list[Direction]:
    counts = Counter((found.kind, found.number) for found in directions if isinstance(found, Control))
    most = max(_ALWAYS_FEW, len(movement.bars) // _BARS_TO_A_CHANGE)
    streams = {stream for stream, count in counts.items() if count > most}
    if not streams:
        return directions
    kept: list[Direction] = []
    lost: list[Direction] = []
    for found in directions:
        (lost if isinstance(found, Control) and (found.kind, found.number) in streams else kept).append(found)
    message = "dense streams of playback controls are not kept in Counternote"
    log.tally("lost-control", message, place_of(movement, lost[0].onset, part), len(lost))
    return kept
