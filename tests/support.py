"""What tests of every format need."""

import os
from fractions import Fraction
from pathlib import Path

import pytest

import cnconvert
from cnconvert.analysis.ties import sounds
from cnconvert.model import Bar, Event, Meter, Movement, Note, Part, Score, Voice
from cnconvert.model.checks import problems

ROOT = Path(__file__).resolve().parent.parent
SHARED = ROOT.parent / "shared"
needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="needs the public test data in ../shared")
checks_left_out = set()


def leave_out(check):
    """Lets the running test go on without one check, and then be shown as skipped. CI may leave out none."""
    if os.environ.get("CI") == "true":
        pytest.fail(f"CI must not leave out {check}")
    checks_left_out.add(check)


def shared_files(pattern):
    """Files under ../shared, as parameters; one skipped parameter if they are not there."""
    found = sorted(SHARED.glob(pattern))
    skipped = pytest.param(None, marks=pytest.mark.skip(reason=f"needs ../shared/{pattern}"))
    return [pytest.param(path, id=path.name) for path in found] or [skipped]


def read(source, format=None, **options):
    """The score, checked against the IR's rules, and the diagnostics."""
    diagnostics = []
    score = cnconvert.read(source, format, diagnostics=diagnostics, **options)
    assert list(problems(score)) == []
    return score, diagnostics


def notes_of(score):
    """Sorted (onset, length, pitch) in quarters, ties merged, movements end to end, graces and drums left out."""
    found, start = [], Fraction(0)
    for movement in score.movements:
        tick = Fraction(1, movement.resolution)
        for part in movement.parts:
            found += [
                (start + sound.onset * tick, sound.length * tick, round(sound.note.pitch + sound.note.cents / 100, 2))
                for sound in sounds(part)
                if not sound.note.unpitched
            ]
        start += movement.end * tick
    return sorted(found)


def parse_notes(text):
    """`0:1/2:60 1:1:62.5` in the form of `notes_of`."""
    triples = (word.split(":") for word in text.split())
    return sorted((Fraction(onset), Fraction(length), float(pitch)) for onset, length, pitch in triples)


def melody(pitches, beats=4):
    """A score of quarter notes, at a resolution of 12."""
    events = [Event(12 * index, 12, [Note(pitch)]) for index, pitch in enumerate(pitches)]
    count = -(-len(pitches) // beats)
    bars = [Bar(12 * beats * index, 12 * beats, index + 1, Meter(beats, 4)) for index in range(count)]
    return Score([Movement(12, bars, [Part("Melody", [Voice(events)])])])
