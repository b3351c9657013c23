"""Drums as a drummer reads them: flams and ghost notes, hands and feet in two voices, and no ties."""

from itertools import groupby
from math import gcd
from operator import attrgetter

from cnconvert.notations.general_midi import FOOT_KEYS, SNARE_KEYS
from cnconvert.transcription.beats import Beats
from cnconvert.transcription.recording import Clock, Strike, chords_by_onset

# Tuned on the Groove MIDI Dataset.
_DOUBLED_SECONDS = 0.008  # two strokes on a drum that are nearer are one sound
_FLAM_SECONDS = 0.06  # the longest from a grace stroke to the next stroke
_FLAM_PARTS = 9  # and under one such part of a quarter, so that 32nds are written out
_MOST_GRACES = 3  # more make a roll
_LOUDER_GRACE = 1.15  # times the main stroke's velocity; a louder first stroke is the main one, and the second a bounce
_GHOST_SHARE = 0.5  # of the velocity of the snare's full strokes
_LOUDEST_GHOST = 55
_FULL_STROKES = 0.9  # the quantile of velocities that stands for them
_STEPS = (8, 6, 4, 3, 2, 1)  # that one note can last


def find_flams(strikes: list[Strike], clock: Clock) -> list[Strike]:
    """The strikes that are left, once the strokes just before another on the same drum are its grace notes."""
    gone: set[int] = set()
    for _, same in groupby(sorted(strikes, key=_drum), key=_drum):
        for *graces, host in _bursts(list(same), clock):
            is_spread = graces and host.start - graces[0].start > _DOUBLED_SECONDS * clock.second(host.start)
            if is_spread and len(graces) <= _MOST_GRACES and graces[0].velocity <= _LOUDER_GRACE * host.velocity:
                host.graces = tuple(graces)
                gone.update(map(id, graces))
                # A sequencer's flam may have its first stroke on the beat.
                if 4 * graces[0].start % clock.quarter == 0:
                    host.start = graces[0].start
    return sorted((strike for strike in strikes if id(strike) not in gone), key=attrgetter("start"))


def _drum(strike: Strike) -> int:
    return min(SNARE_KEYS) if strike.pitch in SNARE_KEYS else strike.pitch


def _bursts(strokes: list[Strike], clock: Clock) -> list[list[Strike]]:
    bursts: list[list[Strike]] = []
    for stroke in strokes:
        reach = min(_FLAM_SECONDS * clock.second(stroke.start), clock.quarter / _FLAM_PARTS)
        if bursts and stroke.start - bursts[-1][-1].start <= reach:
            bursts[-1].append(stroke)
        else:
            bursts.append([stroke])
    return bursts


def mark_ghosts(strikes: list[Strike], quarter: int) -> None:
    """A snare stroke is a ghost if it is far softer than the full ones nearby. A soft passage or a swell has none."""
    snares = [strike for strike in strikes if strike.pitch in SNARE_KEYS]
    for _, nearby in groupby(snares, key=lambda strike: strike.start // (8 * quarter)):
        strokes = list(nearby)
        velocities = sorted(strike.velocity for strike in strokes)
        loudest = min(_LOUDEST_GHOST, _GHOST_SHARE * velocities[int(_FULL_STROKES * len(velocities))])
        is_swell = len(strokes) > 4 and velocities == [strike.velocity for strike in strokes]
        for strike in strokes:
            strike.ghost = strike.velocity <= loudest and not is_swell


def without_doublings(strikes: list[Strike], clock: Clock) -> list[Strike]:
    """Of the strokes on one drum that got one onset, the last keeps it. The others are graces, or else left out."""
    kept: dict[tuple[int, int], Strike] = {}
    for strike in strikes:
        earlier = kept.get((strike.onset, strike.pitch))
        if earlier:
            is_apart = strike.start - earlier.start > _DOUBLED_SECONDS * clock.second(strike.start)
            strike.graces = (*earlier.graces, *[earlier] * is_apart, *strike.graces)
            strike.velocity, strike.ghost = max(strike.velocity, earlier.velocity), strike.ghost and earlier.ghost
        kept[strike.onset, strike.pitch] = strike
    return list(kept.values())


def hands_and_feet(strikes: list[Strike]) -> list[list[Strike]]:
    """One voice, if nothing is struck together."""
    hands = [strike for strike in strikes if strike.pitch not in FOOT_KEYS]
    feet = [strike for strike in strikes if strike.pitch in FOOT_KEYS]
    is_linear = len({strike.onset for strike in strikes}) == len(strikes)
    return [strikes] if not hands or not feet or is_linear else [hands, feet]


def end_as_strokes(strikes: list[Strike], beats: Beats, least_step: int) -> None:
    """Lengths mean nothing here: each stroke gets the longest single value that ends by the next, and in its beat."""
    chords = chords_by_onset(strikes)
    for (start, length), grouped in groupby(chords, key=beats.at):
        onsets = list(grouped)
        step = gcd(length, *(onset - start for onset in onsets))
        for onset, following in zip(onsets, [*onsets[1:], start + length], strict=True):
            end = _one_value(onset, following, start, length, step, beats.is_compound(length))
            for strike in chords[onset]:
                strike.end = min(max(end, onset + least_step * (least_step > length)), beats.end)


def _one_value(onset: int, until: int, start: int, length: int, step: int, is_compound: bool) -> int:
    parts, share = length // step, 3 if is_compound else 2
    if parts > share and parts % share == 0 and (parts // share).bit_count() > 1:
        # Each half of such a beat may get a tuplet of its own.
        until = min(until, onset + length // share - (onset - start) % (length // share))
    return onset + step * next(steps for steps in _STEPS if steps * step <= until - onset)
