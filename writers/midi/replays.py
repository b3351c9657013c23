"""The tracks of parts that are replayed from their takes."""

from math import lcm
from typing import Any

import mido

from cnconvert.diagnostics import Log
from cnconvert.performance.perform import Performance, PlayedPart
from cnconvert.writers.midi.channels import playable_key
from cnconvert.writers.midi.parts import named_track
from cnconvert.writers.midi.ticks import FINEST_RESOLUTION, MOST_TICKS, Track, Turn, ticks_per_quarter

_RETIMED_RESOLUTION = 960
_PROGRAM, _PRESSURE = 0xC0, 0xD0  # the messages with one data byte


def resolution_of(performance: Performance, log: Log) -> int:
    """A take's own, where that keeps every time as it was."""
    take = performance.take
    if take is None:
        return ticks_per_quarter(performance, log)
    (tick, time), (last_tick, last_time) = take.anchors[0], take.anchors[-1]
    is_even = len(take.anchors) == 2 and abs((last_time - time) * take.resolution - (last_tick - tick)) < 1e-6
    movement = performance.passages[0].played
    bars_fit = not any(bar.end * take.resolution % movement.resolution for bar in movement.bars)
    own = take.resolution if is_even and bars_fit else _RETIMED_RESOLUTION
    finest = min(FINEST_RESOLUTION, int(MOST_TICKS / (performance.end + 1)))
    if not all(part.replay for part in performance.parts):
        written = ticks_per_quarter(performance, log)
        return lcm(own, written) if lcm(own, written) <= finest else written
    return max(1, min(own, finest))


class Replayer:
    """Sends what a channel or port was told once, however many tracks share it, unless `each_track` asks for more."""

    def __init__(self, performance: Performance, resolution: int, each_track: bool, log: Log) -> None:
        self._performance, self._resolution, self._each_track, self._log = performance, resolution, each_track, log
        self._told: set[tuple[int, int | None]] = set()

    def track(self, part: PlayedPart) -> Any:
        replay, resolution = part.replay, self._resolution
        assert replay and part.channel is not None
        track = named_track(part, replay.port, resolution)
        if replay.port and self._is_first(replay.port, None):
            add_exclusives(track, self._performance, replay.port, resolution)
        if self._is_first(replay.port, part.channel) or self._each_track:
            for time, status, first, second in replay.messages:
                data = (status, first) if status & 0xF0 in (_PROGRAM, _PRESSURE) else (status, first, second)
                track.add(max(0, round(time * resolution)), Turn.SETTING, mido.Message.from_bytes(data))
        for start, stop, pitch, velocity in replay.notes:
            key = playable_key(pitch, start, part, self._performance, self._log)
            tick = max(0, round(start * resolution))
            track.send(tick, Turn.ATTACK, "note_on", channel=part.channel, note=key, velocity=velocity)
            end = max(tick, round(stop * resolution))
            turn = Turn.RELEASE if end > tick else Turn.ATTACK
            track.send(end, turn, "note_off", channel=part.channel, note=key, velocity=0)
        return track.finished(round(self._performance.end * resolution))

    def _is_first(self, port: int, channel: int | None) -> bool:
        is_first = (port, channel) not in self._told
        self._told.add((port, channel))
        return is_first


def add_exclusives(track: Track, performance: Performance, port: int, resolution: int) -> None:
    for time, own_port, data in performance.exclusives:
        body = data.removesuffix(b"\xf7")
        if own_port == port and body.isascii():
            track.add(round(time * resolution), Turn.HEADER, mido.Message("sysex", data=body))
