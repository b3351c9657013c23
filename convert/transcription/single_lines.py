"""Separates a staff's notes into a given number of single lines, such as the voices of a chorale.

Each line has a home pitch. At each onset, dynamic programming pairs the new notes with the free lines, in order of
pitch, at the least cost in leaps, crossings and distance from home.
"""

from dataclasses import dataclass, field
from itertools import accumulate

from cnconvert.transcription.recording import Strike, chords_by_onset
from cnconvert.transcription.voices import Chord

# Costs, in semitones of melodic movement.
_CROSSING = 5.0
_FALLS_SILENT = 5.0
_FROM_HOME = 0.3  # for each semitone between a note and its line's usual pitch


@dataclass(slots=True)
class _Melody:
    home: float
    pitch: float
    end: int = -1
    chords: list[Chord] = field(default_factory=list)


def separate_lines(strikes: list[Strike], count: int) -> tuple[list[list[Chord]], list[int]]:
    """At most `count` lines from the top, and the onset of each note that found none free and overlaps in one."""
    chords = {
        onset: sorted(chord, key=lambda strike: -strike.pitch) for onset, chord in chords_by_onset(strikes).items()
    }
    lines = [_Melody(home, home) for home in _homes(strikes, chords, count)]
    crowded = []
    for onset, chord in chords.items():
        free = [index for index, line in enumerate(lines) if line.end <= onset]
        placed = _assign(chord, free, lines, onset)
        for strike in chord:
            index = placed.get(id(strike))
            if index is None:
                crowded.append(onset)
                line = min(lines, key=lambda line: abs(line.pitch - strike.pitch))
            else:
                line = lines[index]
                line.pitch, line.end = strike.pitch, strike.end
            line.chords.append(Chord(onset, strike.end, [strike]))
    return [line.chords for line in lines if line.chords], crowded


def _homes(strikes: list[Strike], chords: dict[int, list[Strike]], count: int) -> list[float]:
    """The usual pitch of each line, from the moments at which all of them sound."""
    changes = sorted([(strike.onset, 1) for strike in strikes] + [(strike.end, -1) for strike in strikes])
    count = min(count, max(accumulate(change for _, change in changes), default=1))
    totals, moments = [0.0] * count, 0
    held: list[Strike] = []
    for onset, chord in chords.items():
        held = [strike for strike in held if strike.end > onset][-2 * count :] + chord
        if len(held) >= count:
            pitches = sorted((strike.pitch for strike in held), reverse=True)
            for index in range(count):
                totals[index] += pitches[round(index * (len(pitches) - 1) / max(1, count - 1))]
            moments += 1
    return [total / max(1, moments) for total in totals]


def _assign(chord: list[Strike], free: list[int], lines: list[_Melody], onset: int) -> dict[int, int]:
    """The line for the `id` of as many strikes as can have one: the cheapest pairing that keeps both in order."""
    if len(chord) == len(free):
        return dict(zip(map(id, chord), free, strict=True))
    held = [(index, line.pitch) for index, line in enumerate(lines) if line.end > onset]

    def cost(strike: Strike, index: int) -> float:
        line = lines[index]
        crossings = sum((index - other) * (strike.pitch - pitch) > 0 for other, pitch in held)
        moved = abs(strike.pitch - line.pitch) + _FROM_HOME * abs(strike.pitch - line.home)
        return moved + _CROSSING * crossings - _FALLS_SILENT * (line.end == onset)

    # best[taken] pairs that many of the shorter list with some of the longer list so far.
    fewer = min(len(chord), len(free))
    best: list[tuple[float, tuple[tuple[int, int], ...]]] = [(0.0, ()), *[(float("inf"), ())] * fewer]
    for step in range(max(len(chord), len(free))):
        for taken in range(min(fewer, step + 1), 0, -1):
            strike, index = (chord[taken - 1], free[step]) if len(chord) == fewer else (chord[step], free[taken - 1])
            total = best[taken - 1][0] + cost(strike, index)
            if total < best[taken][0]:
                best[taken] = (total, (*best[taken - 1][1], (id(strike), index)))
    return dict(best[-1][1])
