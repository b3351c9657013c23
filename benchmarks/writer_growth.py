"""How the writers of notation grow with one long bar, many voices, many repeats and many signs.

python -m benchmarks.writer_growth [FORMAT...]

Prints the processor time at one size and at ten times that size. Linear growth has a ratio near ten.
"""

import gc
import sys
import time
from collections.abc import Callable

import cnconvert
from cnconvert import model as m

FORMATS = ("musicxml", "mei", "abc", "kern", "tenuto")


def scale(count: int, length: int = 1, shift: int = 0) -> list[m.Event]:
    return [m.Event(index * length, length, [m.Note(55 + (index + shift) % 17)]) for index in range(count)]


def grid(count: int) -> list[m.Bar]:
    return [m.Bar(12 * index, 12, index + 1, m.Meter(4, 4)) for index in range(count)]


def long_bar(size: int) -> m.Movement:
    """Triplets, with a slur, a syllable and a direction on each."""
    events = scale(6 * size)
    directions: list[m.Direction] = []
    for number, event in enumerate(events[::3]):
        event.slurs_opened, events[3 * number + 2].slurs_closed = (number,), (number,)
        event.lyrics = (m.Lyric("la"),)
        directions += [m.Hairpin(event.onset, 0, event.onset + 2, True), m.Dynamic(event.onset, 0, "p")]
    return m.Movement(3, [m.Bar(0, 6 * size, 1)], [m.Part(voices=[m.Voice(events)], directions=directions)])


def many_voices(size: int) -> m.Movement:
    return m.Movement(3, grid(2), [m.Part(voices=[m.Voice(scale(8, 3, shift)) for shift in range(size)])])


def many_parts(size: int) -> m.Movement:
    return m.Movement(3, grid(2), [m.Part(voices=[m.Voice(scale(8, 3, shift))]) for shift in range(size)])


def many_repeats(size: int) -> m.Movement:
    bars = grid(3 * size)
    for body, first, second in zip(bars[::3], bars[1::3], bars[2::3], strict=True):
        body.repeat_start, first.repeat_times, first.ending, second.ending = True, 2, (1,), (2,)
    return m.Movement(3, bars, [m.Part(voices=[m.Voice(scale(6 * size, 6))])])


def many_clefs(size: int) -> m.Movement:
    """In one bar, over a second voice."""
    clefs: list[m.Direction] = [m.ClefChange(3 * at, 0, m.BASS if at % 2 else m.TREBLE) for at in range(2 * size)]
    voices = [m.Voice(), m.Voice(scale(2 * size, 3))]
    return m.Movement(3, [m.Bar(0, 6 * size, 1)], [m.Part(voices=voices, directions=clefs)])


def seconds(shape: Callable[[int], m.Movement], size: int, name: str) -> float:
    score = m.Score([shape(size)])
    gc.collect()
    started = time.process_time()
    cnconvert.write(score, format=name)
    return time.process_time() - started


def main() -> None:
    for name in sys.argv[1:] or FORMATS:
        for shape in (long_bar, many_voices, many_parts, many_repeats, many_clefs):
            seconds(shape, 10, name)
            small, large = seconds(shape, 190, name), seconds(shape, 1900, name)
            print(f"{name:9}{shape.__name__:13}{small:6.2f} s {large:6.2f} s  ×{large / small:.0f}", flush=True)


if __name__ == "__main__":
    main()
