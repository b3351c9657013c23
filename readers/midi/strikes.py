"""Pairs the presses and releases of a track's keys into strikes."""

from bisect import bisect_left, bisect_right

from cnconvert.diagnostics import Log
from cnconvert.notations.general_midi import DRUM_CHANNEL
from cnconvert.readers.midi.chunks import Message, Track
from cnconvert.transcription.recording import Strike

_CONTROLLER = 0xB0
_ALL_OFF = frozenset({120, 123})
_UNENDED = -1


def pair_keys(track: Track, quarter: int, log: Log) -> tuple[dict[int, list[Strike]], list[Message]]:
    """The strikes on each channel, and the other messages. Of overlapping notes on a key, the first ends first."""
    strikes: list[list[Strike]] = [[] for _ in range(16)]
    down: list[dict[int, list[Strike]]] = [{} for _ in range(16)]
    others = []
    for message in track.messages:
        tick, status, key, velocity = message
        channel = status & 0x0F
        if status >= 0xA0:
            others.append(message)
            if status - channel == _CONTROLLER and key in _ALL_OFF:
                _release_all(down[channel], tick)
        elif velocity and status >= 0x90:
            strike = Strike(tick, _UNENDED, key, velocity)
            strikes[channel].append(strike)
            down[channel].setdefault(key, []).append(strike)
        elif held := down[channel].get(key):
            held.pop(0).stop = tick
    for channel, keys in enumerate(down):
        if unended := {key for key, held in keys.items() if held}:
            count = sum(map(len, keys.values()))
            _end_unended(strikes[channel], unended, 2 * count > len(strikes[channel]) > 3, track.end, quarter)
            if channel != DRUM_CHANNEL:
                log.tally(
                    "unended-note",
                    "a note that is never released ends at its key's next note, or with its track",
                    count=count,
                )
    return {channel: found for channel, found in enumerate(strikes) if found}, others


def _release_all(keys: dict[int, list[Strike]], tick: int) -> None:
    for held in keys.values():
        for strike in held:
            strike.stop = tick
    keys.clear()


def _end_unended(strikes: list[Strike], keys: set[int], is_habit: bool, end: int, quarter: int) -> None:
    """A lost release gave each later note on its key the release of the next, so those keys are paired again.

    Where most notes have no release, `is_habit`, each lasts until the next note on any key.
    """
    on_key: dict[int, list[Strike]] = {key: [] for key in keys}
    for strike in strikes:
        if strike.pitch in keys:
            on_key[strike.pitch].append(strike)
    every_start = [strike.start for strike in strikes]
    for same in on_key.values():
        starts = every_start if is_habit else [strike.start for strike in same]
        stops = sorted(strike.stop for strike in same if strike.stop != _UNENDED)
        for strike in same:
            restruck = bisect_right(starts, strike.start + quarter // 16)
            released = bisect_left(stops, strike.start + 1)
            ends = [*starts[restruck : restruck + 1], *stops[released : released + 1]]
            strike.stop = min(ends, default=end if end > strike.start else strike.start + quarter)
