"""Takes one player's strikes through every step, as far as voices of chords.

In order: take out the lag, fold ornaments, join loose chords, quantise onsets, part the hands, recover lengths,
separate voices and find dynamics.
"""

from dataclasses import dataclass, field

from cnconvert.analysis.transcription.beats import Beats
from cnconvert.analysis.transcription.chord_joining import join_chords, join_unisons
from cnconvert.analysis.transcription.dynamics import find_dynamics
from cnconvert.analysis.transcription.grids import Grid
from cnconvert.analysis.transcription.hands import part_hands
from cnconvert.analysis.transcription.lengths import Lengths, end_as_strokes
from cnconvert.analysis.transcription.ornament_search import OrnamentSearch
from cnconvert.analysis.transcription.ornaments import fold_ornaments
from cnconvert.analysis.transcription.quantising import Quantiser
from cnconvert.analysis.transcription.recording import Clock, Fidelity, Player, Recording, Strike
from cnconvert.analysis.transcription.single_lines import separate_lines
from cnconvert.analysis.transcription.timing import Manner, Timing
from cnconvert.analysis.transcription.voices import Chord, gather_chords, separate_voices
from cnconvert.options import Options

_PEDALLED_DRUMS = frozenset({35, 36, 44})  # the bass drums and the hi-hat's pedal, which have a voice of their own
_MIDDLE_C = 60
_DRUM_WINDOW = 2  # quarters, whose loudest drum gives the dynamic


@dataclass(slots=True)
class Draft:
    """A part before it has ticks and bar lines. Times are in the units of `Beats`."""

    player: Player
    timing: Timing
    voices: list[tuple[int, list[Chord]]] = field(default_factory=list)  # each with its staff
    dynamics: list[tuple[int, str]] = field(default_factory=list)
    folded: list[tuple[int, int]] = field(default_factory=list)  # the tick and count of notes that became signs
    crowded: list[int] = field(default_factory=list)  # the onsets of notes that found no line free


class Drafter:
    def __init__(self, recording: Recording, beats: Beats, options: Options) -> None:
        self._fidelity = recording.fidelity
        self._beats = beats
        self._lines = options.voices
        self._clock = Clock(recording)
        self._quantiser = Quantiser(beats, self._clock, options.grid, recording.fidelity)
        self._bar_starts = [bar.start for bar in beats.bars]

    def draft(self, player: Player, timing: Timing) -> Draft:
        draft = Draft(player, timing)
        staves = [self._quantised(strikes, draft) for strikes in player.staves]
        if player.drums:
            staves = self._drum_voices(*staves[0])
        elif player.two_handed and len(staves) == 1 and not self._lines:
            staves = [(hand, staves[0][1]) for hand in part_hands(staves[0][0])]
        least_step = self._quantiser.least_step
        for index, (strikes, grids) in enumerate(staves):
            if player.drums and self._fidelity is Fidelity.UNKNOWN:
                end_as_strokes(strikes, self._beats, least_step)
            else:
                Lengths(strikes, self._beats, grids, least_step, player.pedals, self._fidelity).recover()
            draft.voices += [(0 if player.drums else index, voice) for voice in self._voices(strikes, draft)]
        if self._lines and player.two_handed and len(staves) == 1:
            draft.voices = _on_two_staves([voice for _, voice in draft.voices])
        if not player.drums or self._fidelity is not Fidelity.UNKNOWN:
            heard = [strike for strikes, _ in staves for strike in strikes]
        else:  # a drummer's velocities balance the kit, so the loudest drum of each beat speaks for it
            heard = _loudest_of_beats([strike for strikes, _ in staves for strike in strikes], self._beats.quarter)
        draft.dynamics = find_dynamics(heard, self._beats.quarter)
        return draft

    def _quantised(self, strikes: list[Strike], draft: Draft) -> tuple[list[Strike], dict[int, Grid]]:
        timing = draft.timing
        if timing.lag:
            for strike in strikes:
                length = strike.stop - strike.start
                strike.start = max(0, strike.start - timing.lag)
                strike.stop = strike.start + length
        if timing.manner is Manner.LOOSE and not draft.player.drums:
            join_unisons(strikes, self._clock)
        if not draft.player.drums and timing.manner is not Manner.FREE and self._fidelity is not Fidelity.LITERAL:
            search = OrnamentSearch(strikes, self._beats, self._clock, timing, self._fidelity is Fidelity.PLAYED)
            strikes = fold_ornaments(search)
            draft.folded += search.folded
        if timing.manner is not Manner.EXACT:
            join_chords(strikes, timing.spread)
        return strikes, self._quantiser.quantise(strikes, timing)

    def _drum_voices(self, strikes: list[Strike], grids: dict[int, Grid]) -> list[tuple[list[Strike], dict[int, Grid]]]:
        hands = [strike for strike in strikes if strike.pitch not in _PEDALLED_DRUMS]
        feet = [strike for strike in strikes if strike.pitch in _PEDALLED_DRUMS]
        if not hands or not feet or len({strike.onset for strike in strikes}) == len(strikes):
            return [(strikes, grids)]
        return [(hands, grids), (feet, grids)]

    def _voices(self, strikes: list[Strike], draft: Draft) -> list[list[Chord]]:
        if not self._lines or draft.player.drums:
            return separate_voices(gather_chords(strikes), self._bar_starts)
        lines, crowded = separate_lines(strikes, self._lines)
        draft.crowded += crowded
        return lines


def _on_two_staves(lines: list[list[Chord]]) -> list[tuple[int, list[Chord]]]:
    """The lower half of the lines go on a second staff, if the lowest lies below middle C and the highest does not."""
    heights = [sum(chord.strikes[0].pitch for chord in line) / len(line) for line in lines]
    upper = (len(lines) + 1) // 2 if heights[-1] < _MIDDLE_C <= heights[0] else len(lines)
    return [(int(index >= upper), line) for index, line in enumerate(lines)]


def _loudest_of_beats(strikes: list[Strike], quarter: int) -> list[Strike]:
    loudest: dict[int, Strike] = {}
    for strike in strikes:
        if loudest.setdefault(strike.onset // (_DRUM_WINDOW * quarter), strike).velocity < strike.velocity:
            loudest[strike.onset // (_DRUM_WINDOW * quarter)] = strike
    return list(loudest.values())
