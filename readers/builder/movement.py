"""What a reader hands over for a movement, and the order in which it is settled."""

from dataclasses import replace
from typing import Any

from cnconvert.model import Bar, Metadata, Movement, Part, Score, Tempo, Words
from cnconvert.model.walk import count_voices
from cnconvert.notations.jump_words import sign_in_words
from cnconvert.notations.smufl import with_plain_signs
from cnconvert.readers.builder.directions import drop_repeated_system_directions, settle_directions
from cnconvert.readers.builder.jumps import Sign, keep_as_words, settle_jumps
from cnconvert.readers.builder.keys import settle_keys
from cnconvert.readers.builder.order import follow_order
from cnconvert.readers.builder.part import PartBuilder
from cnconvert.readers.builder.reporter import Reporter
from cnconvert.readers.builder.resolution import coarsen
from cnconvert.readers.builder.shorthands import fill_repeat_signs, settle_long_rests
from cnconvert.readers.builder.spans import settle_lines, settle_slurs
from cnconvert.readers.builder.tempos import TempoMark, metronome_in_words, names_a_change_of_tempo, settle_tempos
from cnconvert.readers.builder.texts import settle_lyrics, settle_metadata, settle_texts
from cnconvert.readers.builder.ties import Leaps, settle_ties
from cnconvert.readers.builder.voices import cover_last_notes, cut_at_bars, settle_voices
from cnconvert.transforms.unfold import unfold_in_order


class MovementBuilder:
    """Times are ticks of `resolution`, which may be as fine as the reader likes: `finish` makes it coarse.

    So a fermata is given by its `fermata_stretch`, which is no number of ticks.
    """

    def __init__(self, reporter: Reporter[Any], resolution: int) -> None:
        self.reporter = reporter
        self.movement = Movement(resolution)  # its groups, metadata and credits are the reader's to fill
        self.bars: list[Bar] = self.movement.bars
        self.parts: list[PartBuilder] = []
        self.signs: list[Sign] = []
        self.sections: list[int] = []  # the first bars of pieces that are played one after another, each by itself
        self.tempos: list[TempoMark] = []
        # Where directions are placed by eye: the parts of a quarter to which they are rounded, if they must be.
        self.direction_grid: int | None = None
        self._play_order: list[int] = []
        self._play_order_spot: object = None

    def add_part(self, part: Part) -> PartBuilder:
        self.movement.parts.append(part)
        self.parts.append(PartBuilder(part, self.movement, self.reporter))
        return self.parts[-1]

    def add_words(self, part: PartBuilder, words: Words, bar: int | None = None) -> None:
        """Adds the jump or the tempo that the words mean, or else the words. `bar` is as for a `Sign`."""
        text = with_plain_signs(words.text)
        if named := sign_in_words(text):
            printed = (part.part, replace(words, text=text))
            self.signs.append(Sign(named.kind, words.onset, bar, printed, is_mention=named.is_mention))
        elif metronome_in_words(text) or (words.system and names_a_change_of_tempo(text)):
            self.add_tempo(words.onset, Tempo(0, text=text))
        else:
            part.add_direction(words)

    def add_tempo(self, tick: int, tempo: Tempo, is_stated: bool = True) -> None:
        """Finds any metronome mark in its words. A speed is *stated* unless it was worked out from what is printed."""
        is_stated = is_stated and tempo.quarters_per_minute is not None
        if tempo.beat is None and (mark := metronome_in_words(with_plain_signs(tempo.text))):
            speed = tempo.quarters_per_minute or mark.quarters_per_minute
            tempo = replace(mark, quarters_per_minute=speed, ramp=tempo.ramp, passes=tempo.passes)
        self.tempos.append(TempoMark(tick, tempo, is_stated))

    def set_play_order(self, order: list[int], spot: object = None) -> None:
        """Gives the indexes of the bars as they are played, for a source that lists them apart from its signs."""
        self._play_order, self._play_order_spot = order, spot

    def finish(self) -> Movement:
        """Returns a movement that keeps the IR's rules. The builder is of no use afterwards."""
        movement, reporter = self.movement, self.reporter
        if not self.bars:
            empty_parts = [replace(part, voices=[], directions=[]) for part in movement.parts]
            return replace(movement, resolution=1, parts=empty_parts)
        bar_ends = [bar.start + bar.length for bar in self.bars]
        for part in self.parts:
            part.bar_ends = bar_ends
            settle_voices(part)
        reporter.spend("voice_bars", len(self.bars) * count_voices(movement))
        cover_last_notes(movement)
        settle_jumps(self.signs, self.bars, self.sections)
        if self._play_order[:1] == [0]:
            follow_order(self.bars, self._play_order, reporter, self._play_order_spot)
            if any(bar.routes for bar in self.bars):
                keep_as_words(self.signs)
        settle_tempos(self.tempos, movement)
        leaps = Leaps(self.bars, reporter.limits)
        for part in self.parts:
            fill_repeat_signs(part)
            settle_long_rests(part)
            settle_ties(part, leaps)
            settle_slurs(part)
            settle_lines(part)
            settle_lyrics(part)
            cut_at_bars(part)
        settle_keys(self.parts, self.bars)
        settle_texts(movement, reporter)
        for part in self.parts:
            settle_directions(part.part, movement.end)
        drop_repeated_system_directions(movement.parts)
        coarsen(movement, self.parts, self.direction_grid)
        reporter.check("resolution", movement.resolution)
        if self._play_order[:1] not in ([], [0]):
            message = "the listed order does not start with the first bar, so it is written out in full"
            reporter.warn("unfolded", message, self._play_order_spot)
            return unfold_in_order(movement, self._play_order, reporter.limits, reporter.log)
        return movement


def build_score(movements: list[Movement], metadata: Metadata, reporter: Reporter[Any]) -> Score:
    settle_metadata(metadata, reporter)
    return Score(movements, metadata)
