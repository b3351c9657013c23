"""A text that has been read whole, as the staff needs it."""

from bisect import bisect_right
from functools import cached_property
from itertools import accumulate

from cnconvert.editor import passages
from cnconvert.model import Movement
from cnconvert.readers.counternote.tracks import Outcome

_MOST_EVENTS_ENGRAVED_WHOLE = 400


class Reading:
    def __init__(self, text: str, outcome: Outcome) -> None:
        self.text, self.dialect, self.score = text, outcome.dialect, outcome.score
        self.tracks = [timeline.track for timeline in outcome.timelines]
        self.first_bars = list(accumulate((len(movement.bars) for movement in self.score.movements), initial=0))
        voices = [voice for movement in self.score.movements for part in movement.parts for voice in part.voices]
        self.is_long = sum(len(voice.events) for voice in voices) + self.first_bars[-1] > _MOST_EVENTS_ENGRAVED_WHOLE
        self.players = [list(timeline.cast.players) for timeline in outcome.timelines]  # as `Timing.voice` counts them
        label_by_player(outcome)

    @cached_property
    def movements(self) -> list[Movement]:
        return list(map(passages.settled, self.score.movements))

    @cached_property
    def bar_widths(self) -> list[list[float]]:
        return list(map(passages.bar_widths, self.movements))

    def place_of(self, bars: range) -> tuple[int, range] | None:
        """For bars counted through all movements: the index of the one that has them all, and theirs in it."""
        index = bisect_right(self.first_bars, bars.start) - 1
        if not bars or not 0 <= index < len(self.tracks) or bars.stop > self.first_bars[index + 1]:
            return None
        return index, range(bars.start - self.first_bars[index], bars.stop - self.first_bars[index])


def label_by_player(outcome: Outcome) -> None:
    """Gives each voice its player's key as its label, which an excerpt keeps. A ring's voices have none before."""
    for timeline, movement in zip(outcome.timelines, outcome.score.movements, strict=True):
        players = timeline.cast.players
        for key, player in players.items():
            player.voice.label = key
        if rings := [voice for part in movement.parts for voice in part.voices if not voice.label]:
            keys = {id(note): key for key, own in players.items() for sound in own.sounds for note in sound.notes}
            for voice in rings:
                notes = (note for event in voice.events for note in event.notes)
                voice.label = next((keys[id(note)] for note in notes if id(note) in keys), "")
