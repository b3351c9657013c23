import pytest

import cnconvert
from cnconvert.diagnostics import ConversionError, Severity
from tests.support import read


def score_text(music, attributes="", meta="", before=""):
    """One staff, `a`. Bars are parted by line breaks."""
    bars = "\n".join(f"measure {n} {{ a: {bar} }}" for n, bar in enumerate(music.split("\n"), 1))
    return f'tenuto {{ meta {{ {meta} }} def a "A" {attributes} {before}\n{bars}\n}}'


def movement_of(text, **options):
    """Of a text that draws no warning."""
    score, diagnostics = read(text, "tenuto", **options)
    assert warnings(diagnostics) == []
    return score.movements[0]


def part_of(music, *settings, **named):
    return movement_of(score_text(music, *settings, **named)).parts[0]


def events_of(music, *settings, **named):
    return part_of(music, *settings, **named).voices[0].events


def pitches_of(music, *settings, **named):
    events = events_of(music, *settings, **named)
    return [round(note.pitch + note.cents / 100, 2) for event in events for note in event.notes]


def warnings(diagnostics):
    return [found.code for found in diagnostics if found.severity is Severity.WARNING]


def error_of(source, **options):
    with pytest.raises(ConversionError) as caught:
        cnconvert.read(source, "tenuto", **options)
    return next(found for found in caught.value.diagnostics if found.severity is Severity.ERROR)


def written(score):
    diagnostics = []
    return cnconvert.write(score, format="tenuto", diagnostics=diagnostics), diagnostics
