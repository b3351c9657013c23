"""Endless training examples: a stretch of some passage, arranged, played, described and labelled."""

from dataclasses import dataclass, replace
from math import exp
from random import Random

import numpy as np

from cnconvert.transcription.beat_tracking.features import USUAL_PERIOD, Hints, describe
from cnconvert.transcription.beat_tracking.network import BAR_PLACES, PHASES, WINDOW
from cnconvert.transcription.beat_tracking.onsets import Onsets, Playing, gather_onsets
from training.beats import amateur, textures, tunes
from training.beats.corpus import Note, Passage, Role, recounted
from training.beats.pianist import Performance, Style, perform
from training.beats.textures import pick

# Other ways to count a meter: the old beats in a new one, the beats in a bar, and whether they are compound.
_RECOUNTS = {
    (2, False): {(1, 2, False): 6, (2, 2, False): 0.7, (0.5, 4, False): 1, (1, 4, False): 0.5},
    (3, False): {(1, 3, False): 7, (3, 2, True): 1.2, (3, 4, True): 0.3},
    (4, False): {(1, 4, False): 7, (2, 2, False): 2.5},
    (2, True): {(1, 2, True): 6, (1 / 3, 3, False): 1.2, (1, 4, True): 1},
}
_EASY_PERIODS = {False: 0.55, True: 0.75}  # seconds in a simple beat, and in a compound one
_TUNE_PERIODS = {False: 0.6, True: 0.92}
_MADE_UP_TUNES = 8000
# How much slower than usual for its density a piece is, and how often: quick, calm, or an adagio.
_CALM_SONGS, _CALM_PIANO = {0.85: 46, 1.45: 38, 2.1: 16}, {0.82: 76, 1.5: 16, 2.2: 8}
_USUAL_ONSETS = 3.8  # in a beat of the usual period; the period grows with about the root of their number


@dataclass(frozen=True)
class Example:
    features: np.ndarray
    labels: np.ndarray  # columns of phase, place in the bar and compound
    log_periods: np.ndarray
    hints: Hints  # all of them, and true


class Examples:
    def __init__(self, songs: list[Passage], pop: list[Passage], grooves: list[Passage], shares: dict, seed: int):
        """`shares` says how often each source is drawn."""
        self._shares = shares
        self._passages = {"pianistic": songs, "easy": songs, "song": songs, "pop": pop, "groove": grooves}
        self._chance, self._noise = Random(seed), np.random.default_rng(seed)
        self._passages |= {"sung": songs, "folk": [tunes.made_up(self._chance) for _ in range(_MADE_UP_TUNES)]}
        self._weights = {
            name: np.cumsum([len(one.notes) ** 0.7 for one in of]).tolist() for name, of in self._passages.items()
        }

    def make(self) -> Example:
        chance = self._chance
        source = pick(self._shares, chance)
        if source in ("sung", "folk"):
            return self._tune(source)
        wanted = WINDOW + 8 if chance.random() < 0.93 else chance.randint(16, WINDOW)
        if chance.random() < 0.12:  # a change of tempo and texture, and perhaps of meter
            first = chance.randint(30, WINDOW - 30)
            one, other = self._stretch(source, first), self._stretch(source, WINDOW - first)
            parts = ((one.features, other.features), (one.labels, other.labels), (one.log_periods, other.log_periods))
            return Example(*(np.concatenate(pair)[:WINDOW] for pair in parts), max(one, other, key=_size).hints)
        whole = self._stretch(source, wanted)
        skip = chance.randint(0, max(0, _size(whole) - WINDOW)) if chance.random() < 0.8 else 0
        kept = slice(skip, skip + WINDOW)
        return Example(whole.features[kept], whole.labels[kept], whole.log_periods[kept], whole.hints)

    def _drawn(self, source: str) -> Passage:
        return self._chance.choices(self._passages[source], cum_weights=self._weights[source])[0]

    def _tune(self, source: str) -> Example:
        chance, passage = self._chance, self._drawn(source)
        if source == "folk":
            notes = tunes.arranged(passage, chance)
        elif phrases := tunes.sung(passage, chance.randint(16, 80), chance):
            notes = phrases.notes
        else:
            return self._tune(source)
        shift = chance.randint(-5, 9)
        notes = [Note(onset, length, pitch + shift, *rest) for onset, length, pitch, *rest in notes]
        gaps = np.diff(sorted({note.onset for note in notes}))
        usual = _TUNE_PERIODS[passage.compound] * ((2.3 if passage.compound else 1.4) * gaps.mean()) ** -0.4
        period = max(usual * exp(chance.gauss(0, 0.27)), 0.13 / float(np.quantile(gaps, 0.2)))
        if chance.random() < 0.8:
            played = amateur.play(notes, passage.beats_in_bar, period, self._noise)
        else:
            played = perform(notes, [], passage.beats_in_bar, period, self._style("easy"), self._noise)
        whole = _labelled(played, passage)
        return Example(whole.features[:WINDOW], whole.labels[:WINDOW], whole.log_periods[:WINDOW], whole.hints)

    def _stretch(self, source: str, onsets: int) -> Example:
        chance, passage = self._chance, self._drawn(source)
        if source in ("pianistic", "song") and (ways := _RECOUNTS.get((passage.beats_in_bar, passage.compound))):
            passage = recounted(passage, *pick(ways, chance))
        notes, pedals = self._arranged(passage, source, onsets)
        if len(notes) < 8:
            return self._stretch(source, onsets)
        style = self._style(source)
        period = passage.period * exp(chance.gauss(0, 0.1)) or self._period(notes, source, passage.compound)
        if source == "easy" and chance.random() < 0.45:
            return _labelled(amateur.play(notes, passage.beats_in_bar, period, self._noise), passage)
        if source != "groove" and style.rubato < 0.3 and chance.random() < 0.25:
            beats = range(int(notes[-1].onset))
            notes += textures.drum_beat(beats, passage.beats_in_bar, passage.compound, chance)
        played = perform(notes, pedals, passage.beats_in_bar, period, style, self._noise)
        return _labelled(played, passage)

    def _arranged(self, passage: Passage, source: str, onsets: int) -> tuple[list[Note], list]:
        """Sections of the passage, one after another, until they have enough onsets."""
        chance, count = self._chance, passage.beats_in_bar
        bar = chance.randrange(passage.bars) if chance.random() < 0.8 else 0
        division = textures.usual_division(passage.compound, chance)
        left_out = pick({(): 5, (Role.TUNE,): 2.5, (Role.RIGHT,): 1, (Role.RIGHT, Role.LEFT): 0.7}, chance)
        busy, seed = chance.uniform(0.5, 1.15), chance.random()
        notes: list[Note] = []
        pedals, done, found = [], 0, 0
        while found < onsets and done < 2 * WINDOW:
            bars = min(chance.choice((1, 2, 2, 4, 4, 8)), passage.bars - bar)
            parts = division if chance.random() < 0.78 else textures.usual_division(passage.compound, chance)
            seed = seed if chance.random() < 0.4 else chance.random()  # the same seed keeps the texture
            if source == "pianistic" and chance.random() < busy:
                new = textures.for_piano(textures.section_of(passage, bar, bars, parts), Random(seed))
            elif source == "easy":
                section = textures.section_of(passage, bar, bars, 3 if passage.compound else 2)
                new = textures.for_beginners(section, Random(busy if chance.random() < 0.8 else seed))
            else:
                written = passage.notes_of(bar, bars)
                new = [note for note in written if note.role not in left_out] or written
            shift = (done - bar) * count
            notes += [Note(note.onset + shift, *note[1:]) for note in new]
            pedals += [(down + shift, up + shift) for down, up in passage.pedals if 0 <= down / count - bar < bars]
            found += len({round(note.onset * 6) if passage.period else note.onset for note in new})
            bar, done = (bar + bars) % passage.bars, done + bars
        shift = chance.randint(-6, 8)
        keys = {(round(note.onset, 4), note.pitch + shift * (note.role is not Role.DRUM)): note for note in notes}
        notes = [Note(onset, note.length, pitch, *note[3:]) for (onset, pitch), note in sorted(keys.items())]
        return notes, pedals if chance.random() < 0.7 else []

    def _style(self, source: str) -> Style:
        chance = self._chance
        if chance.random() < {"pianistic": 0.05, "easy": 0.4, "song": 0.15, "pop": 0.55, "groove": 0.6}[source]:
            return chance.choice((Style(0, 0, 0), Style(0, 0.008, 1)))
        rubato = min(3.0, chance.lognormvariate(0.05 if source in ("pianistic", "song") else -0.6, 0.5))
        return Style(rubato, chance.uniform(0.004, 0.01) + 0.002 * rubato, 1 if chance.random() < 0.96 else 0)

    def _period(self, notes: list[Note], source: str, compound: bool) -> float:
        """A tempo at which music of this density might be played."""
        gaps = np.diff(np.unique([note.onset for note in notes]), append=notes[-1].onset + 1)
        if source == "easy":
            usual = _EASY_PERIODS[compound] * exp(self._chance.gauss(0, 0.25))
            return max(usual, 0.14 / float(np.quantile(gaps, 0.25)))
        calm = pick(_CALM_SONGS if source == "song" else _CALM_PIANO, self._chance)
        usual = USUAL_PERIOD * calm ** (1.2 if compound and calm > 1 else 1) * (_USUAL_ONSETS * gaps.mean()) ** -0.68
        fastest = self._chance.uniform(0.07, 0.115) / np.quantile(gaps, 0.25)
        return float(np.clip(max(usual * exp(self._chance.gauss(0, 0.38)), fastest), 0.16, 3.8))


def _size(example: Example) -> int:
    return len(example.labels)


def _labelled(played: Performance, passage: Passage) -> Example:
    order = np.argsort(played.notes[:, 0], kind="stable")
    playing = Playing.of(played.notes[order], played.pedals)
    onsets = gather_onsets(playing.starts)
    by_time = np.interp(onsets.times, played.beats, np.arange(len(played.beats)))
    steps = _steps(played.places[order], by_time, onsets, bool(passage.period))
    beats, phases = np.divmod(steps, PHASES)
    places = BAR_PLACES.index((passage.beats_in_bar, 0)) + beats % passage.beats_in_bar
    periods = played.periods
    smooth = np.convolve(np.pad(np.log(periods), 1, "edge"), (0.25, 0.5, 0.25), "valid")[
        beats.clip(0, len(periods) - 1)
    ]
    labels = np.stack([phases, places, np.full(len(beats), passage.compound)], axis=1)
    hints = Hints(float(np.exp(np.median(smooth))), passage.beats_in_bar, passage.compound)
    return Example(describe(playing, onsets), labels, smooth, hints)


def _steps(places: np.ndarray, by_time: np.ndarray, onsets: Onsets, was_played: bool) -> np.ndarray:
    """Where each onset is written, in phases from the start. No two share a beat."""
    if was_played:
        straight, triplet = (np.round(by_time * parts) / parts for parts in (4, 3))
        written = np.where(abs(triplet - by_time) + 0.035 < abs(straight - by_time), triplet, straight)
        weights = np.ones(len(written))
    else:
        on_beat = onsets.greatest(np.where(places % 1 == 0, places, -1))
        latest = onsets.greatest(np.nan_to_num(places, nan=-1))
        written = np.where(on_beat >= 0, on_beat, np.where(latest >= 0, latest, by_time))
        weights = onsets.sums((places % 1 == 0).astype(float))
    steps = np.round(written * PHASES).astype(int)
    claims = np.flatnonzero(steps % PHASES == 0)
    claims = claims[np.lexsort((abs(by_time - written)[claims], -weights[claims], steps[claims]))]
    losers = claims[1:][steps[claims[1:]] == steps[claims[:-1]]]
    steps[losers] += np.where(by_time[losers] * PHASES > steps[losers], 1, -1)
    return steps


def told(hints: Hints, chance: Random) -> Hints:
    """Some of the hints or, most often, none; the period only roughly."""
    kind = pick({"none": 60, "period": 15, "meter": 8, "all": 17}, chance)
    rough = replace(hints, period=hints.period * exp(chance.gauss(0, 0.12)))
    return {"none": Hints(), "period": Hints(rough.period), "meter": replace(hints, period=None), "all": rough}[kind]
