"""Moves every time in a recording to another grid of ticks, so that it sounds as before."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TypeVar

from cnconvert.analysis.time_map import TimeMap
from cnconvert.transcription.recording import Player, Recording

_Value = TypeVar("_Value")


def retimed(recording: Recording, anchors: Sequence[tuple[float, float]], resolution: int | None = None) -> Recording:
    """`anchors` pair old ticks with new ones, as a `TimeMap`'s do. The strikes are moved in place.

    The result has no meters, and a tempo for each stretch between anchors. What would come before tick 0 is at 0.
    """
    times = TimeMap(anchors)
    resolution = resolution or recording.resolution
    tempos = times.tempos(recording.tempos, recording.resolution / resolution)
    return replace(
        recording,
        resolution=resolution,
        players=[_retimed_player(player, times) for player in recording.players],
        meters=[],
        keys=_moved(recording.keys, times),
        tempos=list({max(0, round(tick)): speed for tick, speed in tempos}.items()),
        markers=_moved(recording.markers, times),
        remarks=_moved(recording.remarks, times),
        origins=TimeMap(recording.origins).then(times) if recording.origins else list(anchors),
    )


def _tick(times: TimeMap, tick: int) -> int:
    return max(0, round(times(tick)))


def _moved(timed: list[tuple[int, _Value]], times: TimeMap) -> list[tuple[int, _Value]]:
    return [(_tick(times, tick), value) for tick, value in timed]


def _retimed_player(player: Player, times: TimeMap) -> Player:
    for staff in player.staves:
        for strike in staff:
            start = _tick(times, strike.start)
            strike.stop = max(start + (strike.stop > strike.start), _tick(times, strike.stop))
            strike.start = start
    return replace(
        player,
        pedals=[(_tick(times, down), _tick(times, up)) for down, up in player.pedals],
        lyrics=_moved(player.lyrics, times),
        programs=_moved(player.programs, times),
    )
