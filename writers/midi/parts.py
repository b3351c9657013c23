"""A part's track."""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

from cnconvert.model import ControlKind
from cnconvert.performance.controls import ramp_shares
from cnconvert.performance.instruments import Channels, PlayedControl
from cnconvert.performance.perform import PlayedPart
from cnconvert.writers.midi.channels import PartChannel, Seat
from cnconvert.writers.midi.ticks import Track, Turn

_USUAL_BEND_RANGE, _WIDEST_BEND_RANGE = 2, 127  # semitones
_FULL_BEND = 8192
_KEYSWITCH_VELOCITY = 1


def named_track(part: PlayedPart, port: int, resolution: int) -> Track:
    """A track with the part's name, port and words."""
    track = Track()
    track.text(0, "track_name", part.name)
    if port:
        track.meta(0, "midi_port", port=port)
    for time, lyric in part.lyrics:
        # A space ends a word, as karaoke players expect.
        ends_word = lyric.syllabic.ends_word
        track.text(round(time * resolution), "lyrics", lyric.text and lyric.text + " " * ends_word)
    return track


def part_track(seat: Seat, resolution: int, end: float) -> Any:
    part = seat.part
    track = named_track(part, seat.port, resolution)
    pitched = [control for control in part.controls if control.channels is not Channels.DRUMS]
    programs = [control for control in pitched if control.kind is ControlKind.PROGRAM]
    for channel in seat.channels:
        if not programs or programs[0].time > 0:
            track.send(0, Turn.PROGRAM, "program_change", channel=channel.number, program=_byte(part.program))
        _add_channel(track, channel, pitched, resolution)
    if seat.drums:
        # On the drum channel a program is a kit, so a mixed part's controls are for its instrument alone.
        wanted = (Channels.DRUMS,) if seat.channels else (Channels.DRUMS, Channels.OWN)
        _add_channel(track, seat.drums, [each for each in part.controls if each.channels in wanted], resolution)
    return track.finished(round(end * resolution))


def _add_channel(track: Track, channel: PartChannel, controls: list[PlayedControl], resolution: int) -> None:
    number = channel.number
    for press in channel.presses:
        track.send(press.start, Turn.ATTACK, "note_on", channel=number, note=press.key, velocity=press.velocity)
        track.send(press.end, Turn.RELEASE, "note_off", channel=number, note=press.key, velocity=0)
    for control in controls:
        _add_control(track, number, control, round(control.time * resolution))
    _add_bends(track, number, _bends(channel, controls, resolution))


def _byte(value: float) -> int:
    return round(min(value, 127)) if value > 0 else 0


def _add_control(track: Track, channel: int, control: PlayedControl, tick: int) -> None:
    number, value = _byte(control.number), _byte(control.value)
    match control.kind:
        case ControlKind.CONTROLLER:
            track.send(tick, Turn.SETTING, "control_change", channel=channel, control=number, value=value)
        case ControlKind.PROGRAM:
            track.send(tick, Turn.PROGRAM, "program_change", channel=channel, program=value)
        case ControlKind.PRESSURE:
            track.send(tick, Turn.SETTING, "aftertouch", channel=channel, value=value)
        case ControlKind.KEY_PRESSURE:
            track.send(tick, Turn.TOUCH, "polytouch", channel=channel, note=number, value=value)
        case ControlKind.KEYSWITCH:
            track.send(tick, Turn.KEYSWITCH, "note_on", channel=channel, note=number, velocity=_KEYSWITCH_VELOCITY)
            track.send(tick + 1, Turn.RELEASE, "note_off", channel=channel, note=number, velocity=0)


def _bends(channel: PartChannel, controls: list[PlayedControl], resolution: int) -> dict[int, float]:
    """Cents by tick: the tuning of the channel's notes, plus the bend of the whole part."""
    of_notes = dict(_tuning(channel, resolution))
    of_part = {round(bend.time * resolution): bend.value for bend in controls if bend.kind is ControlKind.BEND}
    total = {}
    note_cents = part_cents = 0.0
    for tick in sorted(of_notes.keys() | of_part.keys()):
        note_cents, part_cents = of_notes.get(tick, note_cents), of_part.get(tick, part_cents)
        cents = note_cents + part_cents
        total[tick] = cents if math.isfinite(cents) else 0.0
    return total


def _tuning(channel: PartChannel, resolution: int) -> Iterator[tuple[int, float]]:
    ends = [*(press.start for press in channel.tunings[1:]), math.inf]
    for press, end in zip(channel.tunings, ends, strict=False):
        note = press.note
        yield press.start, note.cents + (note.bend[0][1] if note.bend else 0.0)
        for (start, origin), (stop, target) in pairwise(note.bend):
            for share in ramp_shares(stop - start) if origin != target else ():
                tick = max(press.start, round((start + (stop - start) * share) * resolution))
                if tick < end:
                    yield tick, note.cents + origin + (target - origin) * share


def _add_bends(track: Track, channel: int, bends: dict[int, float]) -> None:
    if not bends:
        return
    widest = max(abs(cents) for cents in bends.values())
    semitones = min(max(_USUAL_BEND_RANGE, math.ceil(widest / 100)), _WIDEST_BEND_RANGE)
    # Registered parameter 0 is the bend's range. Closing it again keeps later data entries away from it.
    for number, value in ((101, 0), (100, 0), (6, semitones), (38, 0), (101, 127), (100, 127)):
        track.send(0, Turn.HEADER, "control_change", channel=channel, control=number, value=value)
    sent = None
    for tick, cents in bends.items():
        wheel = round(min(max(cents / (100 * semitones) * _FULL_BEND, -_FULL_BEND), _FULL_BEND - 1))
        if wheel != sent:
            track.send(tick, Turn.SETTING, "pitchwheel", channel=channel, pitch=(sent := wheel))
