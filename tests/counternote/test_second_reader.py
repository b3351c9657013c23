"""What the writer emits means the same to a reader that shares no code with it."""

import tomllib
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import cnconvert
from cnconvert.analysis.play_order import play_order
from cnconvert.diagnostics import Log
from cnconvert.limits import Limits
from cnconvert.model import Jump
from tests.counternote import plain_reader
from tests.strategies import scores
from tests.support import SHARED, melody, needs_shared, notes_of, parse_notes, shared_files

OPTIONS = ({}, {"pitch": "tones"}, {"width": 50}, {"exact": True})
SAMPLES = ("musicxml-suite/23*", "musicxml-suite/45*", "musicxml-suite/7[13]a*", "songs/lc5002062.mxl")


def assert_read_alike(score, **options):
    tracks = plain_reader.read(cnconvert.write(score, format="counternote", **options))
    assert plain_reader.notes(tracks) == notes_of(score)
    orders = [play_order(movement.bars, Limits(), Log()) for movement in score.movements]
    assert [plain_reader.play_order(track) for track in tracks] == orders


@st.composite
def forms(draw):
    """A melody of plain, repeated and volta passages, perhaps with a D.C. or D.S. to a Fine or a coda."""
    signs = []
    for kind in draw(st.lists(st.sampled_from(["plain", "repeat", "endings"]), min_size=2, max_size=4)):
        signs.append({"repeat_start": kind != "plain"})
        if kind == "repeat":
            signs.append({"repeat_times": draw(st.integers(2, 3))})
        elif kind == "endings":
            signs += [{"ending": (1,), "repeat_times": 2}, {"ending": (2,)}]
    if jump := draw(st.sampled_from([None, *Jump])):
        segno, leave = sorted(draw(st.integers(0, len(signs) - 1)) for _ in range(2))
        way_out = draw(st.sampled_from(["fine", "to_coda"]))
        signs[segno]["segno"], signs[leave][way_out] = jump is Jump.DAL_SEGNO, True
        signs += [{"jump": jump}, {"coda": True}] if way_out == "to_coda" else [{"jump": jump}]
    score = melody(range(60, 60 + len(signs)), beats=1)
    bars = score.movements[0].bars
    bars[:] = [replace(bar, **own) for bar, own in zip(bars, signs, strict=True)]
    return score


@needs_shared
def test_the_second_reader_passes_the_cases():
    cases = tomllib.loads((SHARED / "cases/counternote.toml").read_text(encoding="utf-8"))
    for name, case in cases.items():
        if "format" not in case:
            tracks = plain_reader.read(case["text"])
            assert plain_reader.notes(tracks) == parse_notes(case["notes"]), name
            if "played" in case:
                order, sounds = plain_reader.play_order(tracks[0]), tracks[0].sounds
                played = [pitch for bar in order for sound in sounds if sound.bar == bar for pitch in sound.pitches]
                assert played == [int(pitch) for pitch in case["played"].split()], name


@pytest.mark.parametrize("voice", ["ha", "aa.", "ha'hu.", "[ha'hu.", "ls.", "va{ha.", "va{aa.}", "ha. %B", "ha. +"])
def test_the_second_reader_is_strict(voice):
    with pytest.raises(plain_reader.Refused):
        plain_reader.play_order(plain_reader.read(f"# da Xev\n1\n  | {voice} |\n")[0])


@settings(max_examples=15)
@given(scores(), st.sampled_from(OPTIONS))
def test_random_scores(score, options):
    assert_read_alike(score, **options)


@given(forms())
def test_random_forms(score):
    assert_read_alike(score)


@pytest.mark.parametrize("options", [{"pitch": "tones"}, {"seed": "fa Xov"}, {"seed": "ba Xev"}])
def test_every_key_of_a_piano(options):
    assert_read_alike(melody(range(21, 109)), **options)


@pytest.mark.parametrize("path", [path for pattern in SAMPLES for path in shared_files(f"data/{pattern}")])
def test_real_files(path):
    assert_read_alike(cnconvert.read(path))
