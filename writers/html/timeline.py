"""What the page's player needs: the sounds in seconds, and where in the written score each moment lies."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate
from typing import Any

from cnconvert.diagnostics import Log
from cnconvert.model import Bar, Event, Part, Score
from cnconvert.options import Options
from cnconvert.performance.perform import Performance, SoundingBar, SoundingNote, perform, sounding_bars, sounding_notes
from cnconvert.writers.html.voices import voices_of

_DRUMS = -1  # in place of a program
_HAIR = 1e-6  # seconds, against rounding at a bar line
SHARES = 100_000  # of a bar


def share_of_bar(bar: Bar, onset: int, length: int) -> str:
    """Where something starts and ends in its bar, as a `data-time` attribute has it."""
    return f"{_share(bar, onset)} {_share(bar, onset + length)}"


def _share(bar: Bar, tick: int) -> int:
    return (tick - bar.start) * SHARES // bar.length


def timeline(score: Score, options: Options, log: Log) -> dict[str, list[Any]]:
    """`notes` has [start, length, pitch, velocity, program, [voice...]], with the names of `voices`.

    `bars`, in play order, has [bar, [[time, share]...], [the verses that are sung]].
    """
    performance = perform(_with_verse_numbers(score), options, log)
    notes, bars = sounding_notes(performance), sounding_bars(performance)
    names, voices = voices_of(score, notes)
    first_bars = list(accumulate((len(movement.bars) for movement in score.movements), initial=0))
    return {
        "notes": [
            [
                round(note.start, 3),
                round(note.end - note.start, 3),
                round(note.pitch, 2),
                note.velocity,
                _DRUMS if note.unpitched else performance.parts[note.part].program,
                singers,
            ]
            for note, singers in zip(notes, voices, strict=True)
        ],
        "voices": names,
        "bars": [
            [
                first_bars[bar.movement] + bar.bar,
                _landmarks(bar, score.movements[bar.movement].bars[bar.bar], attacks),
                sorted(verses),
            ]
            for bar, attacks, verses in zip(bars, _attacks(notes, bars), _verses(performance, bars), strict=True)
        ],
    }


def _with_verse_numbers(score: Score) -> Score:
    """Each syllable is its verse's number, so that the performance shows which verse it sings."""

    def numbered(event: Event) -> Event:
        lyrics = tuple(replace(lyric, text=str(lyric.verse)) for lyric in event.lyrics)
        return replace(event, lyrics=lyrics) if lyrics else event

    def in_part(part: Part) -> Part:
        return replace(part, voices=[replace(voice, events=list(map(numbered, voice.events))) for voice in part.voices])

    movements = [replace(movement, parts=list(map(in_part, movement.parts))) for movement in score.movements]
    return replace(score, movements=movements)


def _verses(performance: Performance, bars: Sequence[SoundingBar]) -> list[set[int]]:
    starts = [bar.start for bar in bars]
    verses: list[set[int]] = [set() for _ in bars]
    for time, lyric in (sung for part in performance.parts for sung in part.lyrics):
        if lyric.text.isdecimal():
            verses[max(0, bisect_right(starts, performance.seconds(time) + _HAIR) - 1)].add(int(lyric.text))
    return verses


def _attacks(notes: Sequence[SoundingNote], bars: Sequence[SoundingBar]) -> list[dict[int, float]]:
    """For each bar as played, when each written tick is first heard."""
    starts = [bar.start for bar in bars]
    found: list[dict[int, float]] = [{} for _ in bars]
    for note in notes:
        index = max(0, bisect_right(starts, note.start) - 1)
        if (bars[index].movement, bars[index].bar) == (note.movement, note.bar):
            found[index].setdefault(note.tick, note.start)
    return found


def _landmarks(played: SoundingBar, bar: Bar, attacks: dict[int, float]) -> list[tuple[float, int]]:
    """Rising pairs of a time and a share of the bar. They keep the lights with swing, fermatas and changes of tempo."""
    points = [(round(played.start, 3), 0)]
    end = round(played.end, 3)
    for tick, time in sorted(attacks.items()):
        if bar.start < tick < bar.end and points[-1][0] < round(time, 3) < end:
            points.append((round(time, 3), _share(bar, tick)))
    return [*points, (end, SHARES)]
