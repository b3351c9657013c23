"""The bytes of a Standard MIDI File as tracks of timed messages. It reads what players play, damaged or not.

mido refuses a whole file for one bad byte, and takes longer to load it than the rest of our conversion.
"""

import re
from dataclasses import dataclass, field

from cnconvert.diagnostics import Log
from cnconvert.limits import Limits

META, SYSEX, END_OF_TRACK = 0xFF, 0xF0, 0x2F
_HEADER, _TRACK = b"MThd", b"MTrk"
_SYSTEM_DATA_BYTES = {0xF1: 1, 0xF2: 2, 0xF3: 1}
_STATUS_BYTES = bytes(range(0x80, 0x100))
_SMALL_FILE = 1_000_000
_NOTE_ON = 9
_METER = re.compile(rb"\xff\x58[\x02-\x7f](..)", re.DOTALL)

Message = tuple[int, int, int, int]  # tick, status, and two data bytes


@dataclass(slots=True)
class Track:
    number: int  # from 1
    messages: list[Message] = field(default_factory=list)
    metas: list[tuple[int, int, bytes]] = field(default_factory=list)  # tick, type, data
    exclusives: list[tuple[int, bytes]] = field(default_factory=list)
    end: int = 0


@dataclass(slots=True)
class MidiFile:
    type: int
    tracks: list[Track]
    ticks_per_quarter: int = 0
    ticks_per_second: float = 0.0  # instead, in SMPTE time


@dataclass(frozen=True, slots=True)
class _Horizon:
    """The tick after which a note is sure to be past the limit on bars, so that a long file is refused unread."""

    tick: float
    limits: Limits
    log: Log

    def refuse(self) -> None:
        self.limits.check("bars", self.limits.bars + 1, self.log)


def parse(data: bytes, limits: Limits, log: Log) -> MidiFile:
    # Searching finds the header inside a RIFF or MacBinary wrapper too.
    start = data.find(_HEADER)
    if start < 0 or len(data) < start + 14:
        log.fail("midi-header", "this is no MIDI file: its header (MThd) is missing or cut short")
    if data.startswith(b"RIFF") and data[start - 8 : start - 4] == b"data":
        size = int.from_bytes(data[start - 4 : start], "little")
        if data.find(_TRACK, start + size) < 0 and size > 14:
            data = data[: start + size]
    if len(data) > _SMALL_FILE:
        # A note is two messages, and a message has three bytes without the top bit.
        limits.check("notes", len(data.translate(None, _STATUS_BYTES)) // 6, log)
    kind, promised, division = (int.from_bytes(data[at : at + 2]) for at in range(start + 8, start + 14, 2))
    file = MidiFile(kind, [])
    if division & 0x8000:
        frames = 256 - (division >> 8)
        file.ticks_per_second = (29.97 if frames == 29 else frames) * (division & 0xFF)
    else:
        file.ticks_per_quarter = division
    if not file.ticks_per_quarter and not file.ticks_per_second:
        log.fail("midi-header", "the header's division is zero, so the file's times mean nothing")
    position = start + 14
    horizon = _Horizon(_last_tick(data, file.ticks_per_quarter, limits), limits, log)
    while (position := _next_track(data, position)) >= 0:
        track = Track(len(file.tracks) + 1)
        limits.check("voices", track.number - 1, log)
        position = _read_chunk(data, position, track, horizon, log)
        file.tracks.append(track)
    if promised and not file.tracks:
        log.fail("midi-damaged", "the file has a header but no track")
    if len(file.tracks) < promised:
        log.warn("midi-damaged", f"the header promises {promised} tracks, but the file has {len(file.tracks)}")
    return file


def _last_tick(data: bytes, quarter: int, limits: Limits) -> float:
    if not quarter or len(data) <= _SMALL_FILE:
        return float("inf")
    longest = max([4.0, *(4 * beats / (1 << power) for beats, power in set(_METER.findall(data)))])
    return float((limits.bars + 1) * longest * quarter)


def _next_track(data: bytes, position: int) -> int:
    """Steps over chunks of other kinds, and searches past anything else."""
    while (name := data[position : position + 4]) != _TRACK:
        after = position + 8 + int.from_bytes(data[position + 4 : position + 8])
        if not name.isalnum() or after > len(data):
            return data.find(_TRACK, position)
        position = after
    return position


def _read_chunk(data: bytes, position: int, track: Track, horizon: _Horizon, log: Log) -> int:
    """Returns where to look for the next track."""
    first = position + 8
    last = first + int.from_bytes(data[position + 4 : first])
    is_sound = data[last : last + 4] == _TRACK or last == len(data) or data[last - 3 : last] == b"\xff\x2f\x00"
    if not is_sound or last > len(data):
        # Players go by the events when a length is wrong.
        following = data.find(_TRACK, first)
        stated, last = last, following if following >= 0 else len(data)
        if stated > len(data) and following < 0 and not data.endswith(b"\xff\x2f\x00"):
            log.warn("midi-damaged", f"track {track.number} is cut short; what is there is read")
            _read_events(data[first:last], track, horizon)
            return last
        log.tally("midi-damaged", "a track's stated length is wrong; its events are read to their end")
    if fault := _read_events(data[first:last], track, horizon):
        log.warn("midi-damaged", f"track {track.number} has {fault[1]} at byte {first + fault[0]}")
    return last


def _read_events(body: bytes, track: Track, horizon: _Horizon) -> tuple[int, str] | None:
    """Returns the place and nature of the first fault, if there is one."""
    add = track.messages.append
    fault = None
    at = tick = status = 0
    size, last_tick = len(body), horizon.tick
    try:
        while at < size:
            delta = body[at]
            at += 1
            if delta > 0x7F:
                if body[at] > 0x7F:
                    delta, at = _number(body, at - 1)
                else:
                    delta = (delta & 0x7F) << 7 | body[at]
                    at += 1
            tick += delta
            first = body[at]
            if first >= 0xF0:
                at = _read_special(body, at, tick, track)
                if first == META and track.metas[-1][1] == END_OF_TRACK:
                    if body[at:].strip(b"\0\x1a"):
                        fault = fault or (at, "bytes after its end, which are skipped,")
                    break
                continue
            if first > 0x7F:
                status = first
                at += 1
                first = body[at]
            elif not status:
                fault = fault or (at, "data with no status, which is skipped,")
                tick -= delta
                continue
            if 0xC0 <= status < 0xE0:
                second = 0
                at += 1
            else:
                second = body[at + 1]
                at += 2
            if (first | second) > 0x7F:
                fault = fault or (at - 1, "a value above 127, which is read as 127,")
                first, second = min(first, 0x7F), min(second, 0x7F)
            if tick > last_tick and second and status >> 4 == _NOTE_ON:
                horizon.refuse()
            add((tick, status, first, second))
    except IndexError:
        fault = fault or (min(at, size), "a broken event, after which nothing is read,")
        tick = max([0, *(events[-1][0] for events in (track.messages, track.metas) if events)])
    track.end = tick
    return fault


def _read_special(body: bytes, at: int, tick: int, track: Track) -> int:
    """A meta event or system message. Running status outlives it, since players let it."""
    status = body[at]
    if status not in (META, SYSEX, 0xF7):
        return at + 1 + _SYSTEM_DATA_BYTES.get(status, 0)
    if body[at : at + 3] == b"\xff\x2f":  # an end of track that lacks its length
        track.metas.append((tick, END_OF_TRACK, b""))
        return at + 2
    length, start = _number(body, at + 2 if status == META else at + 1)
    if start + length > len(body):
        raise IndexError
    if status == META:
        track.metas.append((tick, body[at + 1], body[start : start + length]))
    elif status == SYSEX:
        track.exclusives.append((tick, body[start : start + length]))
    return start + length


def _number(body: bytes, at: int) -> tuple[int, int]:
    """A variable-length number and the place after it. Raises IndexError if it runs on past four bytes."""
    value = 0
    for place in range(at, at + 4):
        value = value << 7 | body[place] & 0x7F
        if body[place] < 0x80:
            return value, place + 1
    raise IndexError
