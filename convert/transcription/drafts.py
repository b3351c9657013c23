"""Takes one player's strikes through every step, as far as voices of chords.

In order: take out the lag, fold ornaments, join loose chords, quantise onsets, part the hands, recover lengths,
separate voices and find dynamics.
"""

from dataclasses import dataclass, field

from cnconvert.notations.general_midi import RINGING, STRUMMED
from cnconvert.options import Options
from cnconvert.transcription.beats import Beats
from cnconvert.transcription.broken_chords import damp_arpeggios
from cnconvert.transcription.chord_joining import join_chords, join_unisons
from cnconvert.transcription.crushed_notes import with_crushed_notes
from cnconvert.transcription.drums import end_as_strokes, hands_and_feet, without_doublings
from cnconvert.transcription.dynamics import find_dynamics
from cnconvert.transcription.grids import Grid
from cnconvert.transcription.hands import part_hands
from cnconvert.transcription.lengths import Lengths
from cnconvert.transcription.ornament_search import OrnamentSearch
from cnconvert.transcription.ornaments import fold_ornaments
from cnconvert.transcription.played_lengths import PlayedLengths
from cnconvert.transcription.played_onsets import place_onsets, place_strays
from cnconvert.transcription.quantising import Quantiser
from cnconvert.transcription.recording import Clock, Fidelity, Player, Recording, Strike
from cnconvert.transcription.single_lines import separate_lines
from cnconvert.transcription.timing import Manner, Timing, has_human_touch
from cnconvert.transcription.voices import Chord, gather_chords, separate_voices, two_voices

_ONE_LINE_SHARE = 0.9  # of a keyboard's notes; if more have an onset to themselves, they may all be one arpeggio
_MIDDLE_C = 60
_DRUM_WINDOW = 2  # quarters, whose loudest drum gives the dynamic


@dataclass(slots=True)
class Draft:
    """A part before it has ticks and bar lines. Times are in the units of `Beats`."""

    player: Player
    timing: Timing
    is_by_hand: bool  # a person played it, or it swings, so that its releases and small errors mean little
    voices: list[tuple[int, list[Chord]]] = field(default_factory=list)  # each with its staff
    dynamics: list[tuple[int, str]] = field(default_factory=list)
    folded: list[tuple[int, int]] = field(default_factory=list)  # the tick and count of notes that became signs
    crowded: list[int] = field(default_factory=list)  # the onsets of notes that found no line free
    doubled: int = 0  # strokes that are left out, since the same drum is struck with them


class Drafter:
    def __init__(self, recording: Recording, beats: Beats, options: Options, is_swung: bool) -> None:
        self._fidelity = recording.fidelity
        self._beats = beats
        self._beats_found, self._is_swung = recording.beats_found, is_swung
        self._lines = options.voices
        self._clock = Clock(recording)
        self._quantiser = Quantiser(beats, self._clock, options.grid, recording.fidelity)
        self._bar_starts = [bar.start for bar in beats.bars]

    def draft(self, player: Player, timing: Timing) -> Draft:
        draft = Draft(player, timing, self._is_by_hand(player, timing))
        if player.drums:
            self._draft_drums(draft)
        else:
            self._draft_pitches(draft)
        return draft

    def _is_by_hand(self, player: Player, timing: Timing) -> bool:
        if self._fidelity is not Fidelity.UNKNOWN or timing.manner is Manner.FREE:
            return False
        if self._is_swung or (timing.manner is Manner.LOOSE and (self._beats_found or player.drums)):
            return True
        return has_human_touch(player.staves[0], timing.manner is Manner.EXACT)

    def _draft_drums(self, draft: Draft) -> None:
        is_foreign = self._fidelity is Fidelity.UNKNOWN
        strikes, grids = self._quantised(draft.player.staves[0], draft)
        least_step = self._quantiser.least_step
        if is_foreign and not least_step:
            count = _count_with_graces(strikes)
            strikes = without_doublings(strikes, self._clock)
            draft.doubled = count - _count_with_graces(strikes)
        for limbs in hands_and_feet(strikes):
            if is_foreign:
                end_as_strokes(limbs, self._beats, least_step)
            else:
                Lengths(limbs, self._beats, grids, least_step, [], self._fidelity).recover()
            draft.voices += [(0, voice) for voice in separate_voices(gather_chords(limbs), self._bar_starts)]
        # A drummer's velocities balance the kit, so the loudest drum of each beat speaks for it.
        heard = _loudest_of_beats(strikes, self._beats.quarter) if is_foreign else strikes
        draft.dynamics = find_dynamics(heard, self._beats.quarter)

    def _draft_pitches(self, draft: Draft) -> None:
        player = draft.player
        staves = [self._quantised(strikes, draft) for strikes in player.staves]
        if player.two_handed and len(staves) == 1 and not self._lines:
            strikes, grids = staves[0]
            if len({strike.onset for strike in strikes}) > _ONE_LINE_SHARE * len(strikes):
                self._damp(strikes, player)
            staves = [(hand, grids) for hand in part_hands(strikes)]
        for index, (strikes, grids) in enumerate(staves):
            self._damp(strikes, player)
            draft.voices += [(index, voice) for voice in self._voices(strikes, grids, draft)]
        if self._lines and player.two_handed and len(staves) == 1:
            draft.voices = _on_two_staves([voice for _, voice in draft.voices])
        all_strikes = [strike for strikes, _ in staves for strike in strikes]
        draft.dynamics = find_dynamics(all_strikes, self._beats.quarter, draft.is_by_hand and player.two_handed)

    def _damp(self, strikes: list[Strike], player: Player) -> None:
        program = player.instrument.program or 0
        rings = player.pedals or program in STRUMMED or program in RINGING
        if rings and self._fidelity is Fidelity.UNKNOWN and not self._lines:
            damp_arpeggios(strikes, player.pedals, program in STRUMMED, self._beats.quarter)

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
            search = OrnamentSearch(
                strikes, self._beats, self._clock, timing, self._fidelity is Fidelity.PLAYED, draft.is_by_hand
            )
            strikes = fold_ornaments(search)
            draft.folded += search.folded
        least_step = self._quantiser.least_step
        is_by_hand = draft.is_by_hand and least_step <= self._beats.quarter // 2
        grids: dict[int, Grid] = {}
        if is_by_hand and timing.manner is Manner.LOOSE:
            place_onsets(strikes, self._beats, self._clock, least_step)
        else:
            if timing.manner is not Manner.EXACT:
                join_chords(strikes, timing.spread)
            grids = self._quantiser.quantise(strikes, timing)
            if is_by_hand:
                place_strays(strikes, grids, self._beats, self._clock, least_step)
        if is_by_hand and not draft.player.drums and not least_step:
            strikes = with_crushed_notes(strikes, self._clock)
        return strikes, grids

    def _voices(self, strikes: list[Strike], grids: dict[int, Grid], draft: Draft) -> list[list[Chord]]:
        """Gives one staff's strikes their ends, too."""
        least_step, pedals = self._quantiser.least_step, draft.player.pedals
        if draft.is_by_hand and not self._lines and least_step <= self._beats.quarter:
            PlayedLengths(strikes, self._beats, self._clock, least_step, pedals).recover()
            return two_voices(gather_chords(strikes))
        Lengths(strikes, self._beats, grids, least_step, pedals, self._fidelity).recover()
        if not self._lines:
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


def _count_with_graces(strikes: list[Strike]) -> int:
    return len(strikes) + sum(len(strike.graces) for strike in strikes)
