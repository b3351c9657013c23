"""Finds the instruments among a file's tracks and channels."""

import re
from bisect import bisect_left
from dataclasses import dataclass, field
from itertools import groupby
from statistics import fmean

from cnconvert.analysis.transcription.recording import Player, Strike
from cnconvert.diagnostics import Log
from cnconvert.model import Instrument, Lyric
from cnconvert.notations.general_midi import PROGRAM_NAMES, program_for_name
from cnconvert.readers.midi.channels import Channel, Channels
from cnconvert.readers.midi.chunks import Message, Track
from cnconvert.readers.midi.conductor import INSTRUMENT_NAME, PORT, TRACK_NAME, metas_of
from cnconvert.readers.midi.strikes import pair_keys
from cnconvert.readers.midi.text import first_text

_KEYBOARDS = frozenset({*range(9), *range(16, 22), 46})  # pianos, celesta, organs, accordion and harp
_SIDE = r"(?:right|left|rechte?|linke?|rechts|links)(?: hand)?|[rl]\.? ?h|main (?:droite|gauche)|upper|lower|treble"
_HAND = re.compile(rf"\W*\b(?:{_SIDE})\b\W*", re.IGNORECASE)


@dataclass(slots=True)
class TrackChannel:
    """The notes of one channel on one track."""

    track: Track
    channel: Channel
    strikes: list[Strike]
    drums: bool
    programs: list[tuple[int, int]] = field(default_factory=list)  # the first is in force at its first note
    name: str = ""

    @property
    def program(self) -> int | None:
        return self.programs[0][1] if self.programs else None

    @property
    def is_keyboard(self) -> bool:
        program = self.program or program_for_name(self.name) or 0
        return not self.drums and program in _KEYBOARDS


def find_lanes(tracks: list[Track], quarter: int, is_own: bool, log: Log) -> list[TrackChannel]:
    """`is_own` says that cnconvert wrote the file, with one part on each track."""
    channels = Channels()
    timeline: list[tuple[int, int, int, Message | bytes]] = []  # tick, track, port
    lanes = []
    for track in tracks:
        port = next((data[0] for _, data in metas_of([track], PORT) if data), 0)
        strikes, others = pair_keys(track, quarter, log)
        timeline += [(tick, track.number, port, data) for tick, data in track.exclusives]
        timeline += [(message[0], track.number, port, message) for message in others]
        lanes += [TrackChannel(track, channels.get(port, number), found, False) for number, found in strikes.items()]
    for tick, number, port, message in sorted(timeline, key=lambda entry: entry[0]):
        if isinstance(message, bytes):
            channels.receive_exclusive(tick, port, message, log)
        else:
            channels.get(port, message[1] & 0x0F).receive(message, number)
    end = max((track.end for track in tracks), default=0)
    for channel in channels.used.values():
        channel.finish(end)
    if unwritten := sum(channel.unwritten for channel in channels.used.values()):
        log.note(
            "midi-controller", "controllers for playback (volume, modulation and so on) are left out", count=unwritten
        )
    lanes = [found for lane in lanes for found in _drums_apart(lane)]
    for lane in lanes:
        if not lane.drums:
            lane.programs = _programs(lane)
            lane.channel.tune(lane.strikes, log)
    return [
        lane for _, same in groupby(lanes, key=lambda lane: lane.track.number) for lane in _merged(list(same), is_own)
    ]


def _drums_apart(lane: TrackChannel) -> list[TrackChannel]:
    channel = lane.channel
    if len(channel.drums) == 1:
        return [TrackChannel(lane.track, channel, lane.strikes, channel.drums[0][1])]
    kinds: dict[bool, list[Strike]] = {}
    for strike in lane.strikes:
        kinds.setdefault(channel.is_drums(strike.start), []).append(strike)
    return [TrackChannel(lane.track, channel, strikes, drums) for drums, strikes in kinds.items()]


def _programs(lane: TrackChannel) -> list[tuple[int, int]]:
    """Each program under which a note starts, at that note. The track's own count before those of other tracks."""
    changes = lane.channel.programs
    changes = [change for change in changes if change[1] == lane.track.number] or changes
    starts = [strike.start for strike in lane.strikes]
    heard = {
        starts[index]: program for tick, _, program in changes if (index := bisect_left(starts, tick)) < len(starts)
    }
    if heard and starts[0] not in heard:
        heard = {starts[0]: 0, **heard}
    return [next(same) for _, same in groupby(heard.items(), key=lambda change: change[1])]


def _merged(lanes: list[TrackChannel], is_own: bool) -> list[TrackChannel]:
    """One track's lanes. A channel that only holds an instrument's detuned notes is part of that instrument."""
    kept: list[TrackChannel] = []
    for lane in sorted(lanes, key=_is_detuned):
        same = (other for other in kept if other.drums == lane.drums and (is_own or other.program == lane.program))
        if (is_own or _is_detuned(lane)) and (home := next(same, None)):
            home.strikes = sorted(home.strikes + lane.strikes, key=lambda strike: strike.start)
        else:
            kept.append(lane)
    return kept


def _is_detuned(lane: TrackChannel) -> bool:
    return all(strike.cents for strike in lane.strikes)


def name_lanes(lanes: list[TrackChannel], encoding: str, title_track: Track | None) -> None:
    """By their track's name, unless that is the piece's title or several instruments share it."""
    for _, grouped in groupby(lanes, key=lambda lane: lane.track.number):
        same = list(grouped)
        track = same[0].track
        name = "" if track is title_track else first_text(track, TRACK_NAME, encoding)
        for lane in same:
            if len({(other.drums, other.program) for other in same}) == 1:
                lane.name = name or first_text(track, INSTRUMENT_NAME, encoding)


def make_players(
    lanes: list[TrackChannel], lyrics: dict[int, list[tuple[int, Lyric]]], quarter: int, is_own: bool
) -> list[Player]:
    groups = [[lane] for lane in lanes] if is_own else _hands_together(lanes)
    players = [_player(group) for group in groups]
    on_track: dict[int, list[Player]] = {}
    for group, player in zip(groups, players, strict=True):
        for lane in group:
            on_track.setdefault(lane.track.number, []).append(player)
    for number, syllables in lyrics.items() if players else ():
        singer = max(on_track.get(number, players), key=lambda player: _fit(player, syllables, quarter))
        if not {(tick, lyric.text) for tick, lyric in syllables} <= {
            (tick, lyric.text) for tick, lyric in singer.lyrics
        }:
            singer.lyrics = sorted(singer.lyrics + syllables, key=lambda sung: sung[0])
    return players


def _hands_together(lanes: list[TrackChannel]) -> list[list[TrackChannel]]:
    """Two lanes in a row are one keyboard if they are its only two, and their names or channel say so."""
    groups = []
    for _, grouped in groupby(lanes, key=lambda lane: (lane.is_keyboard, lane.program or 0)):
        run = list(grouped)
        for same in _by_name(run) if run[0].is_keyboard else ([lane] for lane in run):
            if len(same) == 2 and _are_hands(*same):
                groups.append(sorted(same, key=lambda lane: -fmean(strike.pitch for strike in lane.strikes)))
            else:
                groups += [[lane] for lane in same]
    return groups


def _by_name(lanes: list[TrackChannel]) -> list[list[TrackChannel]]:
    """A lane with no name of its own goes with the one before."""
    runs: list[list[TrackChannel]] = []
    for lane in lanes:
        if runs and _HAND.sub("", lane.name) in ("", _HAND.sub("", runs[-1][0].name)):
            runs[-1].append(lane)
        else:
            runs.append([lane])
    return runs


def _are_hands(one: TrackChannel, other: TrackChannel) -> bool:
    is_named = program_for_name(one.name) in _KEYBOARDS and one.name == other.name and one.track is not other.track
    return one.channel is other.channel or is_named or bool(_HAND.search(one.name) and _HAND.search(other.name))


def _player(lanes: list[TrackChannel]) -> Player:
    first = lanes[0]
    sound = "Drums" if first.drums else "" if first.program is None else PROGRAM_NAMES[first.program]
    name = first.name if len(lanes) == 1 else _HAND.sub("", first.name or lanes[1].name) or sound or "Piano"
    pedals = next((lane.channel.pedals for lane in reversed(lanes) if lane.channel.pedals), [])
    return Player(
        name or sound,
        [lane.strikes for lane in lanes],
        Instrument(sound, first.program),
        first.drums,
        first.is_keyboard and not _HAND.search(first.name),
        [] if first.drums else pedals,
        programs=first.programs[1:],
    )


def _fit(player: Player, syllables: list[tuple[int, Lyric]], quarter: int) -> tuple[bool, float]:
    """How well the player's notes and the syllables go one to one."""
    step = max(1, quarter // 4)
    strikes = player.staves[0]
    starts = {round(strike.start / step) for strike in strikes}
    shared = sum(round(tick / step) in starts for tick, _ in syllables) / len(syllables)
    return not player.drums, shared + 0.3 * shared * min(1.0, len(syllables) / len(strikes))
