"""The file's resolution, and tracks of messages at absolute ticks."""

from collections import Counter
from enum import IntEnum
from math import gcd, lcm
from typing import Any

import mido

from cnconvert.diagnostics import Log
from cnconvert.performance.perform import Performance

USUAL_RESOLUTION, FINEST_RESOLUTION = 480, 0x7FFF
MOST_TICKS = 9_900_000  # pretty_midi takes a file with ten million for corrupt
_LONGEST_DELTA = 0x0FFFFFFF


def ticks_per_quarter(performance: Performance, log: Log) -> int:
    """480 or more, and as many as keep every written time exact, or else the most of them."""
    needed: Counter[int] = Counter()
    first_times: dict[int, float] = {}
    for passage in performance.passages:
        movement = passage.played
        ticks = Counter(bar.end for bar in movement.bars)
        for part in movement.parts:
            for voice in part.voices:
                ticks.update(tick for event in voice.events if event.notes for tick in (event.onset, event.end))
        for tick, count in sorted(ticks.items()):
            division = movement.resolution // gcd(tick, movement.resolution)
            needed[division] += count
            first_times.setdefault(division, passage.start + tick / movement.resolution)
    finest = min(FINEST_RESOLUTION, max(USUAL_RESOLUTION, int(MOST_TICKS / (performance.end + 1))))
    exact = 1
    for division, _ in needed.most_common():
        if _at_least_usual(lcm(exact, division)) <= finest:
            exact = lcm(exact, division)
    chosen = lcm(exact, USUAL_RESOLUTION) if lcm(exact, USUAL_RESOLUTION) <= finest else _at_least_usual(exact)
    if rounded := [division for division in needed if chosen % division]:
        place = performance.place(min(first_times[division] for division in rounded))
        message = f"times are rounded to 1/{chosen} of a quarter note"
        log.note("midi-rounding", message, place, sum(needed[division] for division in rounded))
    return chosen


def _at_least_usual(resolution: int) -> int:
    return resolution * -(-USUAL_RESOLUTION // resolution)


class Turn(IntEnum):
    """The order of messages at one tick."""

    HEADER = 0
    RELEASE = 1
    SETTING = 2
    PROGRAM = 3  # after the controllers that select its bank
    KEYSWITCH = 4
    ATTACK = 5
    TOUCH = 6  # a key's pressure means nothing until it is down


class Track:
    def __init__(self) -> None:
        self._messages: list[tuple[int, Turn, Any]] = []

    def add(self, tick: int, turn: Turn, message: Any) -> None:
        self._messages.append((tick, turn, message))

    def send(self, tick: int, turn: Turn, kind: str, **values: int) -> None:
        self._messages.append((tick, turn, mido.Message(kind, skip_checks=True, **values)))

    def meta(self, tick: int, kind: str, **values: int | str | bytes) -> None:
        self._messages.append((tick, Turn.HEADER, mido.MetaMessage(kind, **values)))

    def text(self, tick: int, kind: str, text: str) -> None:
        """Writes UTF-8. mido's own choice of encoding is global, so the bytes pass through it as Latin-1."""
        if text:
            field = "name" if kind.endswith("_name") else "text"
            self.meta(tick, kind, **{field: text.encode(errors="replace").decode("latin-1")})

    def finished(self, end: int) -> Any:
        """The `mido.MidiTrack`, which lasts at least until the tick `end`."""
        self._messages.sort(key=lambda entry: entry[:2])
        self.meta(max(end, self._messages[-1][0] if self._messages else 0), "end_of_track")
        track = mido.MidiTrack()
        now = 0
        for tick, _, message in self._messages:
            while tick - now > _LONGEST_DELTA:
                track.append(mido.MetaMessage("text", text="", time=_LONGEST_DELTA))
                now += _LONGEST_DELTA
            message.time, now = tick - now, tick
            track.append(message)
        return track
