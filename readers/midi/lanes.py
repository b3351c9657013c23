"""Sorts a file's notes into lanes, each the notes of one channel on one track, and gives them their sounds."""

from bisect import bisect_left
from dataclasses import dataclass, field, replace
from itertools import groupby

from cnconvert.diagnostics import Log
from cnconvert.model.takes import TakeChannel
from cnconvert.notations.general_midi import KEYBOARDS, program_for_name
from cnconvert.readers.midi.bends import drop_slight_detuning, tune
from cnconvert.readers.midi.channels import EVERY_TRACK, Channel, Channels, ports_of
from cnconvert.readers.midi.chunks import Message, Track
from cnconvert.readers.midi.conductor import INSTRUMENT_NAME, TRACK_NAME
from cnconvert.readers.midi.strikes import pair_keys
from cnconvert.readers.midi.text import first_text
from cnconvert.transcription.recording import Strike


@dataclass(slots=True)
class Lane:
    track: Track
    channel: Channel
    strikes: list[Strike]
    drums: bool = False
    programs: list[tuple[int, int]] = field(default_factory=list)  # the first is in force at its first note
    name: str = ""
    played: list[TakeChannel] = field(default_factory=list)  # its own notes, and those of any lane merged into it

    @property
    def program(self) -> int | None:
        return self.programs[0][1] if self.programs else None

    @property
    def is_keyboard(self) -> bool:
        program = self.program or program_for_name(self.name) or 0
        return not self.drums and program in KEYBOARDS


def find_lanes(tracks: list[Track], quarter: int, is_own: bool, log: Log) -> list[Lane]:
    """`is_own` says that cnconvert wrote the file, with one part on each track."""
    lanes = [found for lane in _played_through(tracks, quarter, log) for found in _drums_apart(lane)]
    messages = {id(lane.channel): tuple(lane.channel.messages) for lane in lanes}
    for lane in lanes:
        channel = lane.channel
        notes = tuple([(strike.start, strike.stop, strike.pitch, strike.velocity) for strike in lane.strikes])
        lane.played = [TakeChannel("", channel.port, channel.number, lane.drums, notes, messages[id(channel)])]
        lane.programs = _programs(lane)
        if not lane.drums:
            tune(lane.strikes, channel.curve, is_own, log)
    by_track = groupby(lanes, key=lambda lane: lane.track.number)
    lanes = [lane for _, same in by_track for lane in _merged(list(same), is_own)]
    for lane in lanes:
        if lane.channel.curve.ticks and not is_own:
            drop_slight_detuning(lane.strikes, log)
    return lanes


def _played_through(tracks: list[Track], quarter: int, log: Log) -> list[Lane]:
    """The lanes, whose channels have heard every message of the file."""
    channels = Channels(tracks)
    exclusives: list[tuple[int, int, int, Message | bytes]] = []  # tick, track, port
    messages: list[tuple[int, int, int, Message | bytes]] = []
    lanes = []
    for track, port in zip(tracks, ports_of(tracks), strict=True):
        strikes, others = pair_keys(track, quarter, log)
        exclusives += [(tick, track.number, port, data) for tick, data in track.exclusives]
        messages += [(message[0], track.number, port, message) for message in others]
        lanes += [Lane(track, channels.get(port, number), found) for number, found in strikes.items()]
    first_note = min((lane.strikes[0].start for lane in lanes), default=0)
    # At one tick, a reset is meant to come before the settings of every track.
    for tick, number, port, message in sorted(exclusives + messages, key=lambda entry: entry[0]):
        if isinstance(message, bytes):
            channels.receive_exclusive(tick, port, message, tick > first_note, log)
        else:
            channels.get(port, message[1] & 0x0F).receive(message, number)
    end = max((track.end for track in tracks), default=0)
    for channel in channels.used.values():
        channel.finish(end)
    return lanes


def _drums_apart(lane: Lane) -> list[Lane]:
    channel = lane.channel
    if not channel.drums or channel.drums[-1][0] <= lane.strikes[0].start:
        return [Lane(lane.track, channel, lane.strikes, channel.is_drums(lane.strikes[0].start))]
    kinds: dict[bool, list[Strike]] = {}
    for strike in lane.strikes:
        kinds.setdefault(channel.is_drums(strike.start), []).append(strike)
    return [Lane(lane.track, channel, strikes, drums) for drums, strikes in kinds.items()]


def _programs(lane: Lane) -> list[tuple[int, int]]:
    """Each program under which a note starts, at that note. The track's own count before those of other tracks."""
    changes = lane.channel.programs
    if any(track == lane.track.number for _, track, _ in changes):
        changes = [change for change in changes if change[1] in (lane.track.number, EVERY_TRACK)]
    starts = [strike.start for strike in lane.strikes]
    heard = {
        starts[index]: program for tick, _, program in changes if (index := bisect_left(starts, tick)) < len(starts)
    }
    if heard and starts[0] not in heard:
        heard = {starts[0]: 0, **heard}
    return [next(same) for _, same in groupby(heard.items(), key=lambda change: change[1])]


def _merged(lanes: list[Lane], is_own: bool) -> list[Lane]:
    """One track's lanes. A channel that only holds an instrument's detuned notes is part of that instrument."""
    kept: list[Lane] = []
    for lane in sorted(lanes, key=_is_detuned):
        same = (other for other in kept if other.drums == lane.drums and (is_own or other.program == lane.program))
        if (is_own or _is_detuned(lane)) and (home := next(same, None)):
            absorb(home, lane)
        else:
            kept.append(lane)
    return kept


def absorb(home: Lane, lane: Lane) -> None:
    home.strikes = sorted(home.strikes + lane.strikes, key=lambda strike: strike.start)
    home.played += lane.played


def _is_detuned(lane: Lane) -> bool:
    return all(strike.cents for strike in lane.strikes)


def name_lanes(lanes: list[Lane], encoding: str, title_track: Track | None) -> None:
    """By their track's name, unless that is the piece's title or several instruments share it."""
    for _, grouped in groupby(lanes, key=lambda lane: lane.track.number):
        same = list(grouped)
        track = same[0].track
        name = "" if track is title_track else first_text(track, TRACK_NAME, encoding)
        for lane in same:
            if len({(other.drums, other.program) for other in same}) == 1:
                lane.name = name or first_text(track, INSTRUMENT_NAME, encoding)
                lane.played = [replace(played, name=lane.name) for played in lane.played]
