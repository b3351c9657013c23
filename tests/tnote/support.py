"""What the tests of tnote and of HNN share."""

from fractions import Fraction

import pytest
from hypothesis import strategies as st

import cnconvert
from cnconvert.model import Bar, Event, Meter, Movement, Note, Part, Score, Voice
from cnconvert.model.checks import problems


def written(score, format, **options):
    """The text and the diagnostics."""
    assert list(problems(score)) == []
    diagnostics = []
    return cnconvert.write(score, format=format, diagnostics=diagnostics, **options), diagnostics


def codes(diagnostics):
    return [found.code for found in diagnostics]


def errors_of(text, format, **options):
    with pytest.raises(cnconvert.ConversionError) as caught:
        cnconvert.read(text.encode(), format, **options)
    return [found for found in caught.value.diagnostics if found.severity.value == "error"]


def spot(diagnostic):
    return diagnostic.code, diagnostic.place.line, diagnostic.place.column


def line_score(*bars, meter=Meter(4, 4), resolution=10080):  # noqa: B008
    """One voice. A bar is a list of (quarters, pitches), and is as long as they are."""
    grid, events, tick = [], [], 0
    for number, bar in enumerate(bars, 1):
        start = tick
        for quarters, pitches in bar:
            events.append(Event(tick, int(Fraction(quarters) * resolution), [Note(pitch) for pitch in pitches]))
            tick = events[-1].end
        grid.append(Bar(start, tick - start, number, meter))
    return Score([Movement(resolution, grid, [Part("Flute", [Voice(events)])])])


def first_events(score, voice=0):
    return score.movements[0].parts[0].voices[voice].events


@st.composite
def ragged_scores(draw):
    """Notes and bars of any length at all, each note on a pitch of its own."""
    resolution = draw(st.sampled_from([96, 960, 1001, 1_000_003]))
    length = st.integers(1, resolution // 20) | st.integers(1, 2 * resolution)
    pitches = iter(range(24, 108))
    bars = [
        [(Fraction(ticks, resolution), [next(pitches)]) for ticks in [resolution, *draw(st.lists(length, max_size=8))]]
        for _ in range(draw(st.integers(1, 4)))
    ]
    return line_score(*bars, resolution=resolution)
