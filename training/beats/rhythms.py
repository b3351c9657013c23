"""Counts how often one place in the bar follows another, in the songs' vocal lines and in made-up tunes."""

from pathlib import Path
from random import Random

import numpy as np

from cnconvert.transcription.beat_tracking.network import PHASES
from cnconvert.transcription.beat_tracking.rhythms import BAR_KINDS, BarKind
from training.beats import tunes
from training.beats.corpus import Passage, Role

_TUNES = 6000  # of each sort
_NOTES = 40  # in a sung one
_SMOOTHING = 30  # steps that are added after each place, shared by how common and how near the next place is


def fit(songs: list[Passage], seed: int, output: Path) -> None:
    chance = Random(seed)
    sung = [tunes.sung(chance.choice(songs), _NOTES, chance) for _ in range(_TUNES)]
    passages = [*filter(None, sung), *(tunes.made_up(chance) for _ in range(_TUNES))]
    np.savez_compressed(output, **{kind.name: _scores(kind, passages).astype(np.float16) for kind in BAR_KINDS})


def _scores(kind: BarKind, passages: list[Passage]) -> np.ndarray:
    places, bar = kind.places(), kind.beats * PHASES
    index_of = {place: index for index, place in enumerate(places.tolist())}
    counts = np.zeros((len(places) + 1, len(places)))
    for passage in passages:
        if (passage.beats_in_bar, passage.compound) == kind:
            line = [round(note.onset * PHASES) % bar for note in passage.notes if note.role is Role.TUNE]
            indexes = [index_of[place] for place in line if place in index_of]
            np.add.at(counts, ([-1, *indexes][:-1], indexes), 1)
    common = np.sqrt(counts.sum(axis=0) + 1)
    beats_to_next = ((places - places[:, None] - 1) % bar + 1) / PHASES
    usual = np.vstack([common * np.exp(-2 * beats_to_next), common])
    counts += _SMOOTHING * usual / usual.sum(axis=1, keepdims=True)
    return np.log(counts / counts.sum(axis=1, keepdims=True))
