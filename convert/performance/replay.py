"""Puts a recording's takes in place of a performance's own playing, for MIDI and audio.

A part whose take still stands is replayed, message for message. Any other is played as written, and keeps what it can
of its take's mix. Times are quarter notes from the start of the performance.
"""

from bisect import bisect_left
from dataclasses import replace
from math import ceil

from cnconvert.analysis.takes import bars_seal, first_pitch, part_seal, tempo_seal
from cnconvert.analysis.tempo_map import TempoMap
from cnconvert.analysis.time_map import TimeMap
from cnconvert.diagnostics import Log, Place
from cnconvert.model import ControlKind, Lyric, Part
from cnconvert.model.takes import Take, TakeChannel
from cnconvert.model.walk import part_events
from cnconvert.notations.general_midi import BANK, DRUM_CHANNEL, FINE_BANK
from cnconvert.performance.instruments import PlayedControl
from cnconvert.performance.notes import Passage
from cnconvert.performance.perform import Performance, PlayedPart, Replay
from cnconvert.transforms.join import part_places

_CONTROLLER, _KEY_PRESSURE, _BEND = 0xB0, 0xA0, 0xE0
# The sustain pedal is written, and the others set parameters or modes that the written notes have taken in.
_NOT_MIX = frozenset({64, 6, 38, *range(96, 102), *range(120, 128)})
_NO_TIME = 1e-6  # quarters
_LEAD_PARTS = 8  # a silence before the first bar lasts a whole number of such parts of a quarter


def with_takes(performance: Performance, log: Log, *, plain_only: bool = False) -> Performance:
    """Uses `performance` up. `plain_only` is for a synthesiser that knows no tuning, and drums only on channel 10."""
    passage = performance.passages[0] if len(performance.passages) == 1 else None
    take = passage and passage.written.take
    if not passage or not take or passage.literal or take.seal != bars_seal(passage.written):
        _add_mixes(performance, log)
        return performance
    times, lead = _timeline(take, passage.written.bars[0].length / passage.written.resolution)
    parts = []
    for part, played in zip(passage.written.parts, performance.parts, strict=True):
        if part.take and part.take.seal == part_seal(part) and (not plain_only or _is_plain(part)):
            parts += _replayed(part, times, lead, passage)
        else:
            delay(played, lead)
            _add_mix(played, part, times)
            parts.append(played)
            if part.take and part.take.seal and not plain_only:
                log.note("as-written", "a part that was changed is played as written", Place(part=part.name))
    if take.tempo_seal == tempo_seal(passage.written):
        tempos = times.tempos(take.tempos, take.resolution)
    else:
        tempos = [(time and max(0.0, time + lead), speed) for time, speed in performance.tempos.changes]
    last = max((note[1] for played in parts if played.replay for note in played.replay.notes), default=0.0)
    exclusives = [(max(0.0, times(tick)), port, bytes.fromhex(data)) for tick, port, data in take.exclusives]
    end = max(performance.end + lead, last)
    return Performance([replace(passage, start=lead)], parts, TempoMap(tempos), end, take, exclusives)


def _timeline(take: Take, first_bar: float) -> tuple[TimeMap, float]:
    """From the take's ticks to the performance's times, and the time of the first bar, which lasts `first_bar`.

    That time is after any silence, or before 0 if the bar starts with more rests than the recording had silence.
    """
    times = TimeMap(take.anchors)
    lead = ceil(round(-times(0) * _LEAD_PARTS, 6)) / _LEAD_PARTS
    lead = lead if lead > -first_bar else 0.0
    anchors = [(tick, time + lead) for tick, time in take.anchors]
    if times(0) + lead > _NO_TIME:
        # The opening keeps its seconds, under a tempo of its own.
        tick_at = TimeMap([(time, tick) for tick, time in anchors])
        pivot = lead if lead > 0 else times(0) + lead + 1
        later = [anchor for anchor in anchors if anchor[1] > pivot + _NO_TIME] or [(tick_at(pivot + 1), pivot + 1)]
        anchors = [(0, 0.0), (tick_at(pivot), pivot), *later]
    return TimeMap(anchors), lead


def _is_plain(part: Part) -> bool:
    assert part.take
    channels, shift = part.take.channels, first_pitch(part) - part.take.first_pitch
    keys = {note[2] + shift * (not channel.drums) for channel in channels for note in channel.notes}
    is_bent = any(message[1] & 0xF0 == _BEND for channel in channels for message in channel.messages)
    is_tuned = not is_bent and any(
        note.pitch not in keys or note.cents for one in part_events(part) for note in one.notes
    )
    return not is_tuned and all(channel.drums == (channel.channel == DRUM_CHANNEL) for channel in channels)


def _replayed(part: Part, times: TimeMap, lead: float, passage: Passage) -> list[PlayedPart]:
    assert part.take
    shift = first_pitch(part) - part.take.first_pitch
    channels = part.take.channels
    parts = [
        PlayedPart(
            part.name if len(channels) == 1 else channel.name or part.name,
            part.instrument.program or 0,
            channel.channel,
            replay=_replay(channel, times, 0 if channel.drums else shift),
        )
        for channel in channels
    ]
    starts = sorted(note[0] for played in parts if played.replay for note in played.replay.notes)
    sung = [(lead + one.onset / passage.written.resolution, one.lyrics) for one in part_events(part) if one.lyrics]
    parts[0].lyrics = _at_played_times(sorted(sung, key=lambda found: found[0]), starts)
    return parts


def _replay(channel: TakeChannel, times: TimeMap, shift: int) -> Replay:
    notes = [(times(start), times(stop), key + shift, velocity) for start, stop, key, velocity in channel.notes]
    messages = [
        (times(tick), status, min(127, max(0, first + shift * (status & 0xF0 == _KEY_PRESSURE))), second)
        for tick, status, first, second in channel.messages
    ]
    return Replay(channel.port, notes, messages)


def _at_played_times(sung: list[tuple[float, tuple[Lyric, ...]]], starts: list[float]) -> list[tuple[float, Lyric]]:
    lyrics = []
    for time, verses in sung:
        index = bisect_left(starts, time)
        nearest = min(starts[max(0, index - 1) : index + 1], key=lambda start: abs(start - time), default=time)
        lyrics += [(nearest, lyric) for lyric in verses]
    return lyrics


def delay(played: PlayedPart, lead: float) -> None:
    """Moves all that the part plays later by `lead` quarters."""
    if replay := played.replay:
        replay.notes = [(start + lead, end + lead, key, velocity) for start, end, key, velocity in replay.notes]
        replay.messages = [(time + lead, status, first, second) for time, status, first, second in replay.messages]
    for note in played.notes:
        note.start, note.end = max(0.0, note.start + lead), max(0.0, note.end + lead)
        note.bend = tuple((time + lead, cents) for time, cents in note.bend)
    for control in played.controls:
        control.time = max(0.0, control.time + lead)
    played.lyrics = [(max(0.0, time + lead), lyric) for time, lyric in played.lyrics]


def _add_mixes(performance: Performance, log: Log) -> None:
    places: dict[tuple[str, int], int] = {}
    for passage in performance.passages:
        movement, take = passage.written, passage.written.take
        times = None
        if take and take.seal == bars_seal(movement):
            times = TimeMap([(tick, time + passage.start) for tick, time in take.anchors])
        for part, place in zip(movement.parts, part_places(movement.parts, places), strict=True):
            _add_mix(performance.parts[place], part, times, passage.start)
        if not passage.literal and any(part.take for part in movement.parts):
            log.note("as-written", "a recording that was cut, changed or joined to another is played as written")


def _add_mix(played: PlayedPart, part: Part, times: TimeMap | None, start: float = 0.0) -> None:
    """With no `times`, only what was set before the first note. A setting of the part's own outweighs the take's."""
    if not part.take or not part.take.channels:
        return
    channel = part.take.channels[0]
    opening = channel.notes[0][0] if channel.notes else 0
    own = {control.number for control in played.controls if control.kind is ControlKind.CONTROLLER}
    # A bank belongs to the program that it was selected for.
    programs = {first for _, status, first, _ in channel.messages if status & 0xF0 == 0xC0}
    unwanted = _NOT_MIX | own | ({BANK, FINE_BANK} if channel.drums or played.program not in programs else set())
    for tick, status, number, value in channel.messages:
        if status & 0xF0 == _CONTROLLER and number not in unwanted and (times or tick <= opening):
            time = max(start, times(tick)) if times and tick > opening else start
            played.controls.append(PlayedControl(time, ControlKind.CONTROLLER, number, value))
    played.controls.sort(key=lambda control: control.time)
