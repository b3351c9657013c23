"""Finds the instruments among a file's lanes: two hands make a keyboard, and several drums a kit."""

import re
from dataclasses import replace
from itertools import groupby
from statistics import fmean

from cnconvert.model import Instrument, Lyric
from cnconvert.notations.general_midi import KEYBOARDS, KIT_KEYS, PROGRAM_NAMES, program_for_name
from cnconvert.readers.midi.lanes import Lane, absorb
from cnconvert.transcription.recording import Player

_SIDE = r"(?:right|left|rechte?|linke?|rechts|links)(?: hand)?|[rl]\.? ?h|main (?:droite|gauche)|upper|lower|treble"
_HAND = re.compile(rf"\W*\b(?:{_SIDE})\b\W*", re.IGNORECASE)


def make_players(
    lanes: list[Lane], lyrics: dict[int, list[tuple[int, Lyric]]], quarter: int, is_own: bool
) -> list[Player]:
    groups = [[lane] for lane in lanes] if is_own else _hands_together(_kits_together(lanes))
    players = [_player(group) for group in groups]
    on_track: dict[int, list[Player]] = {}
    for group, player in zip(groups, players, strict=True):
        for lane in group:
            on_track.setdefault(lane.track.number, []).append(player)
    for number, syllables in lyrics.items() if players else ():
        singer = max(on_track.get(number, players), key=lambda player: _fit(player, syllables, quarter))
        _give_words(singer, syllables)
    return players


def _give_words(singer: Player, syllables: list[tuple[int, Lyric]]) -> None:
    """Another track's words for the same notes are further verses, unless they are the same words."""
    known = {(tick, lyric.text) for tick, lyric in singer.lyrics}
    if all((tick, lyric.text) in known for tick, lyric in syllables):
        return
    taken = {tick for tick, _ in known}
    if 2 * sum(tick in taken for tick, _ in syllables) > len(syllables):
        verses = max(lyric.verse for _, lyric in singer.lyrics)
        syllables = [(tick, replace(lyric, verse=verses + lyric.verse)) for tick, lyric in syllables]
    singer.lyrics = sorted(singer.lyrics + syllables, key=lambda sung: sung[0])


def _kits_together(lanes: list[Lane]) -> list[Lane]:
    """Sequencers often give each drum a track. All of a kit's make one lane, and all hand percussion another."""
    kept: list[Lane] = []
    for lane in lanes:
        home = (
            next((other for other in kept if other.drums and _are_one_kit(other, lane)), None) if lane.drums else None
        )
        if home is None:
            kept.append(lane)
        else:
            absorb(home, lane)
            home.name = "Drums" if _keys(home) & KIT_KEYS else "Percussion"
    return kept


def _keys(lane: Lane) -> set[int]:
    return {strike.pitch for strike in lane.strikes}


def _are_one_kit(one: Lane, other: Lane) -> bool:
    """On two channels, the same drum twice shows two kits."""
    keys, other_keys = _keys(one), _keys(other)
    is_alike = keys.isdisjoint(KIT_KEYS) == other_keys.isdisjoint(KIT_KEYS)
    return is_alike and (one.channel is other.channel or keys.isdisjoint(other_keys))


def _hands_together(lanes: list[Lane]) -> list[list[Lane]]:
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


def _by_name(lanes: list[Lane]) -> list[list[Lane]]:
    """A lane with no name of its own goes with the one before."""
    runs: list[list[Lane]] = []
    for lane in lanes:
        if runs and _HAND.sub("", lane.name) in ("", _HAND.sub("", runs[-1][0].name)):
            runs[-1].append(lane)
        else:
            runs.append([lane])
    return runs


def _are_hands(one: Lane, other: Lane) -> bool:
    is_named = program_for_name(one.name) in KEYBOARDS and one.name == other.name and one.track is not other.track
    return one.channel is other.channel or is_named or bool(_HAND.search(one.name) and _HAND.search(other.name))


def _player(lanes: list[Lane]) -> Player:
    first = lanes[0]
    sound = "Drums" if first.drums else "" if first.program is None else PROGRAM_NAMES[first.program]
    name = first.name if len(lanes) == 1 else _HAND.sub("", first.name or lanes[1].name) or sound or "Piano"
    pedals = next((lane.channel.pedals for lane in reversed(lanes) if lane.channel.pedals), [])
    return Player(
        name or sound,
        [lane.strikes for lane in lanes],
        Instrument(sound, kit=first.program or None) if first.drums else Instrument(sound, first.program),
        first.drums,
        first.is_keyboard and not _HAND.search(first.name),
        [] if first.drums else pedals,
        programs=[] if first.drums else first.programs[1:],
        played=tuple(played for lane in lanes for played in lane.played),
    )


def _fit(player: Player, syllables: list[tuple[int, Lyric]], quarter: int) -> tuple[bool, float]:
    """How well the player's notes and the syllables go one to one."""
    step = max(1, quarter // 4)
    strikes = player.staves[0]
    starts = {round(strike.start / step) for strike in strikes}
    shared = sum(round(tick / step) in starts for tick, _ in syllables) / len(syllables)
    return not player.drums, shared + 0.3 * shared * min(1.0, len(syllables) / len(strikes))
