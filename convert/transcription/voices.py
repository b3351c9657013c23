"""Gathers a staff's notes into chords, and the chords into as few voices as will hold them.

A passage with no overlaps is one voice. In others, chords that follow without a gap are linked into runs by nearness of
pitch, and each run, from the highest down, takes the first voice with room. Times are in the units of `Beats`.
"""

from bisect import bisect_left, bisect_right
from dataclasses import dataclass
from statistics import fmean

from cnconvert.transcription.recording import Strike

MOST_VOICES = 4  # on one staff, in print and in notation programs


@dataclass(slots=True)
class Chord:
    onset: int
    end: int
    strikes: list[Strike]  # low to high


def gather_chords(strikes: list[Strike]) -> list[Chord]:
    """Notes that start and end together, by onset. A unison, or an ornament on an inner note, stands apart."""
    spans: dict[tuple[int, int], list[Strike]] = {}
    for strike in strikes:
        spans.setdefault((strike.onset, strike.end), []).append(strike)
    chords = []
    for (onset, end), together in spans.items():
        if len(together) > 1:
            together.sort(key=lambda strike: (strike.pitch, strike.neighbour is not None))
            kept = [together.pop()]
            apart: list[Strike] = []
            for strike in reversed(together):
                (apart if strike.pitch == kept[-1].pitch or strike.neighbour else kept).append(strike)
            together = kept[::-1]
            chords += [Chord(onset, end, [strike]) for strike in apart]
        chords.append(Chord(onset, end, together))
    return chords


def separate_voices(chords: list[Chord], bar_starts: list[int]) -> list[list[Chord]]:
    """Voices, the highest first. Only in the last of four can chords overlap."""
    voices: list[list[Chord]] = [[] for _ in range(MOST_VOICES)]
    first = end = 0
    crowded = False
    bar_end = 0
    # A passage ends at a bar line that nothing is held across.
    for index, chord in enumerate(chords):
        if chord.onset >= bar_end:
            bar = bisect_right(bar_starts, chord.onset)
            bar_end = bar_starts[bar] if bar < len(bar_starts) else chords[-1].onset + 1
            if end <= bar_starts[bar - 1]:
                _add_passage(voices, chords[first:index], crowded, bar_starts)
                first, crowded = index, False
        if chord.onset < end:
            crowded = True
        if chord.end > end:
            end = chord.end
    _add_passage(voices, chords[first:], crowded, bar_starts)
    return [voice for voice in voices if voice]


def two_voices(chords: list[Chord]) -> list[list[Chord]]:
    """For chords that overlap only in twos. The first voice has whatever sounds alone, and the higher of two lines."""
    voices: list[list[Chord]] = [[], []]
    lines: list[list[Chord]] = []
    for chord in [*chords, None]:
        if chord is None or all(line[-1].end <= chord.onset for line in lines):
            lines.sort(key=lambda line: -fmean([one.strikes[-1].pitch for one in line]))
            voices += [[] for _ in lines[len(voices) :]]
            for voice, line in zip(voices, lines, strict=False):
                voice += line
            lines = []
        if chord:
            free = next((line for line in lines if line[-1].end <= chord.onset), None)
            if free is None and len(lines) < MOST_VOICES:
                lines.append([chord])
            else:
                (free or lines[-1]).append(chord)
    return [voice for voice in voices if voice]


def _add_passage(voices: list[list[Chord]], chords: list[Chord], crowded: bool, bar_starts: list[int]) -> None:
    if not crowded:
        voices[0] += chords
        return
    placed: list[list[list[Chord]]] = [[] for _ in voices]
    for run in sorted(_runs(chords, bar_starts), key=_depth):
        for runs in placed:
            at = bisect_left(runs, run[0].onset, key=lambda other: other[0].onset)
            clear_before = at == 0 or runs[at - 1][-1].end <= run[0].onset
            if clear_before and (at == len(runs) or run[-1].end <= runs[at][0].onset):
                break
        runs.insert(at, run)
    for voice, runs in zip(voices, placed, strict=True):
        voice += sorted((chord for run in runs for chord in run), key=lambda chord: chord.onset)


def _depth(run: list[Chord]) -> float:
    """The less, the higher it lies."""
    return -sum([chord.strikes[-1].pitch + chord.strikes[0].pitch for chord in run]) / len(run)


def _runs(chords: list[Chord], bar_starts: list[int]) -> list[list[Chord]]:
    """Runs of chords of which each starts as the last ends, joined by nearness of pitch, and cut at bar lines."""
    runs: list[list[Chord]] = []
    ending: dict[int, list[list[Chord]]] = {}
    first = 0
    while first < len(chords):
        onset = chords[first].onset
        last = first + 1
        while last < len(chords) and chords[last].onset == onset:
            last += 1
        bar = bisect_left(bar_starts, onset)
        free = ending.pop(onset, [])
        if bar < len(bar_starts) and bar_starts[bar] == onset:
            free = []
        for chord, run in _pair(chords[first:last], free):
            if not run:
                runs.append(run)
            run.append(chord)
            ending.setdefault(chord.end, []).append(run)
        first = last
    return runs


def _pair(chords: list[Chord], free: list[list[Chord]]) -> list[tuple[Chord, list[Chord]]]:
    """Each chord with the run that it continues, or with a new one. Lines do not cross."""
    if len(chords) == 1 and len(free) == 1:
        return [(chords[0], free[0])]
    chords.sort(key=_height, reverse=True)
    free.sort(key=lambda run: _height(run[-1]), reverse=True)
    # Whichever side has more loses those that lie furthest from the other side.
    spare: list[Chord] = []
    if len(chords) > len(free):
        heights = [_height(run[-1]) for run in free[: 2 * MOST_VOICES]]
        nearest = sorted(chords, key=lambda chord: min((abs(_height(chord) - at) for at in heights), default=0))
        chords, spare = sorted(nearest[: len(free)], key=_height, reverse=True), nearest[len(free) :]
    elif len(free) > len(chords):
        heights = [_height(chord) for chord in chords[: 2 * MOST_VOICES]]
        free.sort(key=lambda run: min(abs(_height(run[-1]) - at) for at in heights))
        free = sorted(free[: len(chords)], key=lambda run: _height(run[-1]), reverse=True)
    return [*zip(chords, free, strict=True), *((chord, []) for chord in spare)]


def _height(chord: Chord) -> int:
    return chord.strikes[-1].pitch + chord.strikes[0].pitch
