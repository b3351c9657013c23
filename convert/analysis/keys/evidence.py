"""What a movement's notes say about its key. Drums, grace notes and spellings play no part."""

from collections.abc import Iterable
from dataclasses import dataclass

from cnconvert.harmony.chord_symbols import chord_intervals
from cnconvert.model import ChordSymbol, Event, Movement, Voice
from cnconvert.model.pitch import pitch_class_of
from cnconvert.model.walk import bar_index

_TONES_OF_A_CHORD_SYMBOL = 4  # the lowest; ninths and above say little of the key
_BARS_OF_A_CLOSING_ARPEGGIO = 2


@dataclass(slots=True)
class Evidence:
    weights: list[list[int]]  # for each bar, the ticks for which each pitch class sounds
    counts: list[int]  # for each bar, the notes that are struck in it
    first: list[int]  # the pitches that are struck first, rising
    last: list[int]  # the pitches that sound at the last attack, rising
    last_bass: int  # the lowest pitch of the last two bars or so

    def total(self, bars: Iterable[int]) -> list[float]:
        """The pitch classes of these bars, each bar counting alike however thick it is."""
        total = [0.0] * 12
        for bar in bars:
            if whole := sum(weights := self.weights[bar]):
                for pitch_class, weight in enumerate(weights):
                    if weight:
                        total[pitch_class] += weight / whole
        return total


def gather(movement: Movement) -> Evidence | None:
    """None if there are no pitched notes."""
    bars = movement.bars
    weights = [[0] * 12 for _ in bars]
    counts = [0] * len(bars)
    voices = [voice for part in movement.parts for voice in part.voices]
    ends = [bar.end for bar in bars]
    for voice in voices:
        index, end, own = -1, 0, weights[0] if bars else []
        for event in voice.events:
            if event.onset >= end:
                index = index + 1 if event.onset == end else bar_index(bars, event.onset)
                end, own = ends[index], weights[index]
            for note in event.notes:
                if not note.unpitched:
                    own[note.pitch % 12] += event.length
                    if not note.tie_stop:
                        counts[index] += 1
    if not any(counts):
        return None
    _add_chord_symbols(movement, weights, counts)
    openings = [opening for voice in voices if (opening := next(filter(_pitches, voice.events), None))]
    start = min(event.onset for event in openings)
    first = sorted(pitch for event in openings if event.onset == start for pitch in _pitches(event))
    return Evidence(weights, counts, first, *_ending(movement, voices))


def _add_chord_symbols(movement: Movement, weights: list[list[int]], counts: list[int]) -> None:
    """A lead sheet's chords count as an accompaniment, in the bars where its tune sounds."""
    bars = movement.bars
    for part in movement.parts:
        symbols = [direction for direction in part.directions if isinstance(direction, ChordSymbol)]
        for symbol, following in zip(symbols, [*symbols[1:], None], strict=False):
            index = bar_index(bars, symbol.onset)
            length = min(bars[index].end, following.onset if following else movement.end) - symbol.onset
            for interval in chord_intervals(symbol)[:_TONES_OF_A_CHORD_SYMBOL] if counts[index] else ():
                weights[index][(pitch_class_of(symbol.root) + interval) % 12] += length


def _pitches(event: Event) -> list[int]:
    return [note.pitch for note in event.notes if not note.unpitched]


def _strikes(event: Event) -> bool:
    return any(not note.unpitched and not note.tie_stop for note in event.notes)


def _ending(movement: Movement, voices: list[Voice]) -> tuple[list[int], int]:
    """The music ends at its Fine, if it has one: a minuet does not end in the key of its trio."""
    fines = [bar.end for bar in movement.bars if bar.fine]
    if fines and any(bar.jump for bar in movement.bars):
        played = [Voice([event for event in voice.events if event.onset < fines[-1]]) for voice in voices]
        voices = played if any(_strikes(event) for voice in played for event in voice.events) else voices
    closings = (next(filter(_strikes, reversed(voice.events)), None) for voice in voices)
    attack = max(event.onset for event in closings if event)
    # A closing arpeggio leaves its root behind, an octave or more below where it ends.
    since = attack - _BARS_OF_A_CLOSING_ARPEGGIO * movement.bars[bar_index(movement.bars, attack)].length
    last: list[int] = []
    earlier: list[int] = []
    for voice in voices:
        for event in reversed(voice.events):
            if event.end <= since:
                break
            earlier += _pitches(event)
            if event.onset <= attack < event.end:
                last += _pitches(event)
    return sorted(last), min(earlier)
