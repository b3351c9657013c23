"""A recorded performance, kept beside the notation that was made from it. Nothing of it is printed.

Its times are the recording's own ticks. A seal is a checksum of the notation as it was made, by which
`analysis.takes` tells whether the take still stands for it.
"""

import re
from dataclasses import dataclass
from itertools import pairwise

_LAST_TICK = 1 << 53
_MOST_PORTS = 256
_HEX = re.compile("(?:[0-9a-f]{2})*")


@dataclass(frozen=True, slots=True)
class TakeChannel:
    """What one track played on one MIDI channel."""

    name: str
    port: int
    channel: int
    drums: bool
    notes: tuple[tuple[int, int, int, int], ...]  # start, stop, key and velocity
    messages: tuple[tuple[int, int, int, int], ...] = ()  # the channel's others: tick, status and two data bytes

    @property
    def is_possible(self) -> bool:
        notes = (
            0 <= start <= stop < _LAST_TICK and 0 <= key < 128 and 0 < velocity < 128
            for start, stop, key, velocity in self.notes
        )
        messages = (
            0 <= tick < _LAST_TICK and 0xA0 <= status < 0xF0 and 0 <= first | second < 128
            for tick, status, first, second in self.messages
        )
        return 0 <= self.port < _MOST_PORTS and 0 <= self.channel < 16 and all(notes) and all(messages)


@dataclass(frozen=True, slots=True)
class PartTake:
    """What was played in one part."""

    channels: tuple[TakeChannel, ...]
    seal: int = 0
    first_pitch: int = 0  # of the part as it was made, which shows how far it has been transposed since


@dataclass(frozen=True, slots=True)
class Take:
    """What a movement's parts share."""

    resolution: int  # ticks in a quarter note
    tempos: tuple[tuple[int, float], ...]  # tick, and quarters a minute
    # Two or more ticks, each with its quarters from the movement's start. Both rise, and are joined by straight lines.
    anchors: tuple[tuple[float, float], ...]
    exclusives: tuple[tuple[int, int, str], ...] = ()  # system-exclusive messages: tick, port, and the data in hex
    seal: int = 0  # of the bars
    tempo_seal: int = 0  # of the tempo marks
    signature: str = ""  # in hex, if cnconvert made the recording and signed it

    @property
    def is_possible(self) -> bool:
        rises = all(one[0] < later[0] and one[1] < later[1] for one, later in pairwise(self.anchors))
        times = [
            *(time for anchor in self.anchors for time in anchor),
            *(tick for tick, _ in self.tempos),
            *(tick for tick, _, _ in self.exclusives),
        ]
        return (
            self.resolution > 0
            and len(self.anchors) > 1
            and rises
            and all(abs(time) < _LAST_TICK for time in times)
            and all(speed > 0 for _, speed in self.tempos)
            and all(map(_HEX.fullmatch, (self.signature, *(data for _, _, data in self.exclusives))))
        )
