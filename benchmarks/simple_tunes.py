"""Tunes with known bars, a simulated player for them, and the rule for a usable result.

The player shares no code with those that the network learns from.
"""

import math
from collections.abc import Iterator
from difflib import SequenceMatcher
from importlib.util import find_spec
from io import BytesIO
from itertools import groupby, takewhile
from pathlib import Path
from random import Random
from typing import NamedTuple
from zlib import crc32

import mido

import cnconvert
from benchmarks.beat_data import is_held_out
from cnconvert.analysis.ties import sounds
from cnconvert.model import Meter, Movement

_FEWEST_NOTES, _MOST_NOTES = 24, 80
_METERS = {(2, 2), (2, 4), (4, 4), (4, 2), (3, 2), (3, 4), (3, 8), (6, 8), (6, 4), (9, 8), (12, 8)}
_ESSEN_BOOKS, _ONE_ESSEN_SONG_IN = ("erk10", "erk20", "kinder0", "ballad40", "boehme10", "zuccal0"), 16
_JITTER, _CHORD_JITTER = 0.035, 0.015  # seconds
_TICKS_IN_SECOND = 960
_USABLE_SHARE = 0.9


class Tune(NamedTuple):
    name: str
    meter: Meter
    notes: list[tuple[float, float, int]]  # quarters from a bar line, length and pitch

    @property
    def bar(self) -> float:
        return 4 * self.meter.beats / self.meter.unit

    @property
    def beat(self) -> float:
        return (12 if _kind(self.meter) == "compound" else 4) / self.meter.unit

    @property
    def pickup(self) -> float:
        return -self.notes[0][0] % self.bar


def collections(data: Path, held_out: bool) -> dict[str, list[Tune]]:
    """Half of each collection is held out. The other songs were learnt from, so they have no tuning half."""
    sources = {
        "folk songs": _essen_songs(),
        "hymns": ((path.stem, path) for path in sorted(data.glob("abc/hymnal-*.abc"))),
        "dance tunes": ((path.stem, path) for path in sorted(data.glob("abc/nottingham-*.abc"))),
    }
    chosen = {
        name: [(title, source) for title, source in named if crc32(title.encode()) % 2 == held_out]
        for name, named in sources.items()
    }
    if held_out:
        chosen["vocal lines"] = [(path.stem, path) for path in sorted(data.glob("songs/*.mxl")) if is_held_out(path)]
    tunes = {name: [tune for one in named for tune in _read(*one, False)] for name, named in chosen.items()}
    return tunes | {"hymns in four parts": [tune for one in chosen["hymns"] for tune in _read(*one, True)]}


def _essen_songs() -> Iterator[tuple[str, bytes]]:
    folder = Path(find_spec("music21").origin).parent / "corpus" / "essenFolksong"
    for book in _ESSEN_BOOKS:
        songs = (folder / f"{book}.abc").read_bytes().split(b"\nX:")[1::_ONE_ESSEN_SONG_IN]
        yield from ((f"{book}-{index}", b"X:" + song) for index, song in enumerate(songs))


def _read(name: str, source: Path | bytes, all_parts: bool) -> Iterator[Tune]:
    """The top line or all the notes, for as long as its bars are regular; nothing if that is too short."""
    movement = cnconvert.read(source, diagnostics=[]).movements[0]
    meter, quarter = movement.bars[0].meter, movement.resolution
    if not meter or (meter.beats, meter.unit) not in _METERS:
        return
    full, line = meter.ticks(quarter), movement.bars[0].end
    bars = [*takewhile(lambda bar: bar.meter == meter and (bar.end - line) % full == 0, movement.bars)]
    end = movement.bars[min(len(bars), len(movement.bars) - 1)].end
    parts = movement.parts if all_parts else movement.parts[:1]
    lengths = {(sound.onset, sound.note.pitch): sound.length for part in parts for sound in sounds(part)}
    struck = sorted(lengths) if all_parts else dict(sorted(lengths)).items()
    notes = [((at - line + full) / quarter, lengths[at, key] / quarter, key) for at, key in struck if at < end]
    if len(notes) >= _FEWEST_NOTES:
        yield Tune(name, meter, notes[: _MOST_NOTES * (3 if all_parts else 1)])


def played(tune: Tune, with_pause: bool) -> tuple[bytes, float]:
    """A MIDI file with no meter or tempo, and the beats a minute that the player meant."""
    chance = Random(tune.name)
    quarter = 60 / chance.uniform(72, 126) / (1.5 if tune.meter.unit == 2 or tune.beat == 3 else 1)
    sway, span, turn = chance.uniform(0.03, 0.08), chance.uniform(3, 8), chance.uniform(0, math.tau)
    paused, pause = chance.randrange(4, len({note[0] for note in tune.notes}) - 4), chance.uniform(0.7, 1.3)
    events, start = [], -1.0
    for index, (onset, chord) in enumerate(groupby(tune.notes, key=lambda note: note[0])):
        quarters = onset - tune.notes[0][0]
        meant = 2 + quarter * (quarters + sway * span * math.sin(quarters / span + turn))
        start = max(start + 0.04, meant + chance.gauss(0, _JITTER) + pause * (with_pause and index >= paused))
        velocity = round(chance.gauss(68, 7) + 4 * (onset % tune.bar == 0) + 2 * (onset % tune.beat == 0))
        for order, (_, length, pitch) in enumerate(chord):
            struck = start + (chance.gauss(0, _CHORD_JITTER) if order else 0)
            events.append([struck, struck + length * quarter * chance.uniform(0.75, 0.95), pitch, velocity])
    return _midi(events), 60 / quarter / tune.beat


def _midi(notes: list[list]) -> bytes:
    events, next_starts = [], {}
    for start, stop, pitch, velocity in reversed(notes):
        events += [(start, pitch, velocity), (min(stop, next_starts.get(pitch, math.inf) - 0.005), pitch, 0)]
        next_starts[pitch] = start
    track, now = mido.MidiTrack(), 0
    for second, pitch, velocity in sorted(events):
        tick = round(second * _TICKS_IN_SECOND)
        track.append(mido.Message("note_on", note=pitch, velocity=velocity, time=tick - now))
        now = tick
    output = BytesIO()
    mido.MidiFile(tracks=[track]).save(file=output)
    return output.getvalue()


def _kind(meter: Meter) -> str:
    return "compound" if meter.beats in (6, 9, 12) else "triple" if meter.beats == 3 else "duple"


def is_usable(tune: Tune, movement: Movement) -> bool:
    """Whether it has one meter, of the right kind, and nine notes in ten at their place in the bar."""
    meters = {bar.meter for bar in movement.bars}
    if len(meters) > 1:
        return False
    line = movement.bars[0].end
    struck = sorted((sound.onset, sound.note.pitch) for part in movement.parts for sound in sounds(part))
    return has_right_places(tune, meters.pop(), [((at - line) / movement.resolution, key) for at, key in struck])


def has_right_places(tune: Tune, meter: Meter, written: list[tuple[float, int]]) -> bool:
    """Values may be halved or doubled, and a duple or compound bar may stand for half a bar or for two."""
    if _kind(meter) != _kind(tune.meter):
        return False
    bar, pairs = 4 * meter.beats / meter.unit, _paired(tune, written)
    for scale in (1, 0.5, 2):
        if bar / (scale * tune.bar) in ((1,) if _kind(meter) == "triple" else (1, 0.5, 2)):
            shorter = min(bar, scale * tune.bar)
            right = sum(abs(math.remainder(scale * true - found, shorter)) < 0.01 for true, found in pairs)
            if right >= _USABLE_SHARE * len(tune.notes):
                return True
    return False


def _paired(tune: Tune, written: list[tuple[float, int]]) -> list[tuple[float, float]]:
    """The true and the written onset of each note. One that became an ornament has no pair."""
    keys = [pitch for *_, pitch in tune.notes], [pitch for _, pitch in written]
    blocks = SequenceMatcher(None, *keys, autojunk=False).get_matching_blocks()
    return [(tune.notes[one + at][0], written[other + at][0]) for one, other, size in blocks for at in range(size)]
