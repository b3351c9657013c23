import pytest
from hypothesis import given
from hypothesis import strategies as st

from cnconvert.analysis.ornaments import neighbour
from cnconvert.harmony.chord_symbols import (
    chord_from_intervals,
    chord_intervals,
    chord_name,
    inversion_of,
    parse_chord_name,
    printed_name,
)
from cnconvert.harmony.roots import chord_root
from cnconvert.model import ChordKind, ChordSymbol, Degree, DegreeChange, Key
from tests.analysis.building import events_of, tune

degrees = st.builds(Degree, st.integers(1, 13), st.integers(-2, 2), st.sampled_from(DegreeChange))
spellings = st.integers(-15, 19)


@pytest.mark.parametrize(
    ("chord", "tonic", "root"),
    [
        ("E4+G4+C5", None, 0),
        ("G3+C4", None, 0),
        ("C4+A4", None, 9),
        ("E4+A4+C5", None, 9),
        ("F3+G3+B3+D4", None, 7),
        ("F3+G3+B3", None, 7),
        ("F3+A3+C4+D4", None, 2),
        ("D4+F4+B4", None, 11),
        ("F3+A3+B3+D4+G4", None, 7),
        ("D4+F4+Ab4+B4", 0, 11),
        ("D4+F4+Ab4+B4", 9, 8),
        ("D4+F4+Ab4+B4", None, 2),
        ("G2+F3+A3+B3+D4+E4", None, 7),
    ],
)
def test_roots(chord, tonic, root):
    assert chord_root([note.pitch for note in events_of(tune(chord))[0].notes], tonic) == root


@pytest.mark.parametrize(
    ("name", "intervals"),
    [
        ("Bbm7b5/E", (0, 3, 6, 10)),
        ("G7b9", (0, 4, 7, 10, 13)),
        ("C7(#5)", (0, 4, 8, 10)),
        ("D7sus4", (0, 5, 7, 10)),
        ("F6/9", (0, 4, 7, 9, 14)),
        ("E♭Δ", (0, 4, 7, 11)),
        ("A9(no3)", (0, 7, 10, 14)),
        ("N.C.", ()),
    ],
)
def test_intervals_of_names(name, intervals):
    assert chord_intervals(parse_chord_name(name, 0, 0)) == intervals


@pytest.mark.parametrize("text", ["", "H7", "Coda", "C/", "C7(9", "C" + "(" * 500])
def test_other_text_is_no_chord(text):
    assert parse_chord_name(text, 0, 0) is None


@given(spellings, st.none() | spellings, st.lists(degrees, max_size=3))
def test_names_read_back(root, bass, added):
    for kind in ChordKind:
        symbol = ChordSymbol(5, 1, root, kind, bass, tuple(added))
        assert parse_chord_name(chord_name(symbol), 5, 1) == symbol


@given(st.sets(st.integers(1, 23), max_size=6))
def test_any_intervals_have_a_symbol(intervals):
    kind, added = chord_from_intervals({0, *intervals})
    found = chord_intervals(ChordSymbol(0, 0, 0, kind, degrees=added))
    assert {step % 12 for step in found} == {step % 12 for step in {0, *intervals}}


@pytest.mark.parametrize(
    ("note", "fifths", "steps"), [("E4", 0, (1, -2)), ("E4", 1, (2, -2)), ("C4", 0, (2, -1)), ("G#4", 0, (1, -2))]
)
def test_an_ornament_turns_to_the_scale(note, fifths, steps):
    event = events_of(tune(note, spelled=True))[0]
    assert (neighbour(event, Key(fifths), True), neighbour(event, Key(fifths), False)) == steps
    event.neighbour = 3
    assert neighbour(event, Key(fifths), True) == 3


def test_an_unknown_suffix_is_kept_as_it_is_printed():
    symbol = parse_chord_name("D7alt/F#", 0, 0, any_suffix=True)
    assert (symbol.kind, symbol.text, printed_name(symbol)) == (ChordKind.OTHER, "7alt", "D7alt/F#")
    assert parse_chord_name("D7alt", 0, 0) is None


@pytest.mark.parametrize(("name", "inversion"), [("C", 0), ("C/E", 1), ("Cm/Eb", 1), ("G7/F", 3), ("C/D", None)])
def test_the_bass_gives_the_inversion(name, inversion):
    assert inversion_of(parse_chord_name(name, 0, 0)) == inversion
