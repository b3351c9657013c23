"""Simple tunes, played unevenly with no click."""

import math
import random
import re
import shlex
from itertools import accumulate

import pytest

import cnconvert
from tests.beat_tracking.music import WALTZ, meters, onsets, onsets_of, performed, printed_tempos, seconds
from tests.midi_reading.files import Q, codes, midi, notes
from tests.support import SHARED, needs_shared, notes_of, read


def tune(text):
    """Letters from middle C, each with its quarters unless that is 1."""
    pairs = re.findall(r"([A-Ga-g]#?)([\d.]*)", text)
    steps = {
        name: 60 + step for step, name in enumerate(["C", "C#", "D", "D#", "E", "F", "F#", "G", "G#", "A", "A#", "B"])
    }
    lengths = [float(length or 1) for _, length in pairs]
    pitches = [steps[name.upper()] + 12 * name.islower() for name, _ in pairs]
    return list(zip(accumulate(lengths, initial=0), lengths, pitches, [70] * len(pairs), strict=False))


TWINKLE = tune("CCGG AAG2 FFEE DDC2 GGFF EED2 GGFF EED2 CCGG AAG2 FFEE DDC2")
ODE = tune("EEFG GFED CCDE E1.5D.5D2 EEFG GFED CCDE D1.5C.5C2 DDEC DE.5F.5EC DE.5F.5ED CDG2 EEFG GFED CCDE D1.5C.5C2")
BIRTHDAY = tune("G.75G.25 AGc B2G.75G.25 AGd c2G.75G.25 gec BAf.75f.25 ecd c2")
JACQUES = tune("FGAF FGAF AA#c2 AA#c2 c.5d.5c.5A#.5AF c.5d.5c.5A#.5AF FCF2 FCF2")
GRACE = tune("D G2B.5G.5 B2A G2E D2D G2B.5G.5 B2A d5B d2B.5G.5 B2A G2E D2D G2B.5G.5 B2A G2")
GREENSLEEVES = tune(
    "A.5 cd.5e.75f.25e.5 dB.5G.75A.25B.5 cA.5A.75G#.25A.5 BG#.5EA.5"
    "cd.5e.75f.25e.5 dB.5G.75A.25B.5 c.75B.25A.5G#.75F#.25G#.5 A1.5"
)


def played(piece, speed, error=0.03, sway=0.15, pauses=None, seed=0):
    """`error` is in seconds, and so are the `pauses` before some quarters."""
    chance, struck = random.Random(seed), []
    for start, length, pitch, velocity in piece:
        second = 1 + (start + sway * math.sin(start / 3)) * 60 / speed + chance.gauss(0, error)
        second += sum(pause for quarter, pause in (pauses or {}).items() if start >= quarter)
        held = 0.85 * length * 60 / speed
        struck.append((round(2 * Q * second), round(2 * Q * held), pitch, velocity + chance.randint(-8, 8)))
    return midi(notes(struck))


def layout(score):
    """The meters, and the quarters before the first bar line."""
    movement = score.movements[0]
    first = movement.bars[0]
    return meters(score), first.length / movement.resolution if first.number == 0 else 0


@pytest.mark.parametrize(
    ("piece", "speed", "meter", "pickup"),
    [
        (TWINKLE, 90, "4/4", 0),
        (ODE, 84, "4/4", 0),
        (BIRTHDAY, 84, "3/4", 1),
        (GRACE, 72, "3/4", 1),
        (GREENSLEEVES, 66, "6/8", 0.5),
    ],
    ids=["twinkle", "ode", "birthday", "grace", "greensleeves"],
)
def test_a_tune_gets_its_meter_pickup_and_plain_values(piece, speed, meter, pickup):
    score, _ = read(played(piece, speed))
    assert (layout(score), onsets(score)) == (({meter}, pickup), onsets_of(piece))


@pytest.mark.parametrize("pause", [0.6, 0.9, 1.4])
def test_a_pause_takes_no_written_time(pause):
    data = played(TWINKLE, 72, pauses={18: pause})
    score, diagnostics = read(data)
    assert notes_of(score)[:-1] == [note[:3] for note in TWINKLE[:-1]]
    assert diagnostics[0].message.endswith("a pause is left out")
    assert seconds(cnconvert.write(score, format="midi")) == pytest.approx(seconds(data), abs=0.003)


def test_a_pause_in_a_piece_for_two_hands():
    score, _ = read(played(WALTZ, 100, error=0.012, pauses={21: 0.8}))
    assert (meters(score), onsets(score)) == ({"3/4"}, onsets_of(WALTZ))


@pytest.mark.parametrize("options", [{}, {"tempo": 80}])
def test_quarters_at_80_are_not_dotted_quarters_at_the_files_120(options):
    score, _ = read(played(JACQUES, 80, error=0.012, sway=0), **options)
    assert onsets(score) == onsets_of(JACQUES)
    assert printed_tempos(score) == [(1, 1, 80)]


def test_a_tune_may_change_its_meter():
    piece = [*ODE, *((start + 63, *rest) for start, *rest in GRACE[1:])]
    score, _ = read(played(piece, 84, error=0.015))
    assert [bar.meter.beats for bar in score.movements[0].bars[-12:]] == [3] * 12
    assert score.movements[0].bars[2].meter.beats in (2, 4)


@pytest.mark.parametrize("pickup", [0, 1, 2, 3])
def test_a_tune_starts_where_it_is_told(pickup):
    score, _ = read(played(TWINKLE, 90), meter="4/4", tempo=90, pickup=pickup)
    assert (layout(score), onsets(score)) == (({"4/4"}, pickup), onsets_of(TWINKLE))


@pytest.mark.parametrize("pickup", [0, 1, 2])
def test_a_piece_starts_where_it_is_told(pickup):
    score, _ = read(performed(WALTZ, 132), pickup=pickup, meter="3/4")
    assert (layout(score), onsets(score)) == (({"3/4"}, pickup), onsets_of(WALTZ))


def test_the_warning_gives_flags_for_another_reading():
    chance = random.Random(1)
    data = played([(start, 1, chance.randint(60, 72), 70) for start in range(30)], 90)
    score, diagnostics = read(data)
    assert codes(diagnostics)[:2] == ["beat", "beat-unsure"]
    words = shlex.split(diagnostics[1].message.partition("reading is ")[2])
    options = {flag.removeprefix("--"): value for flag, value in zip(words[::2], words[1::2], strict=True)}
    other, _ = read(data, **options)
    assert layout(other) == ({options["meter"]}, float(options["pickup"])) != layout(score)


@needs_shared
@pytest.mark.parametrize(
    ("name", "meter", "pickup", "bars"),
    [
        ("greensleeves", "6/8", 0.5, 9),
        ("waltz-as-6-8", "3/4", 0, 16),
        ("hesitation", "4/4", 0, 12),
        ("ode-uneven", "4/4", 0, 16),
        ("grace-odd-bar", "3/4", 1, 16),
        ("twinkle-half-bar", "4/4", 0, 12),
        ("birthday-steady", "3/4", 1, 9),
        ("jacques-80", "4/4", 0, 8),
        ("early-bass", "3/4", 0, 16),
    ],
)
def test_takes_from_another_simulated_player(name, meter, pickup, bars):
    score, _ = read((SHARED / "cases" / "faults" / "takes" / f"{name}.mid").read_bytes())
    assert (layout(score), len(score.movements[0].bars)) == (({meter}, pickup), bars)
    assert all(onset * 4 % 1 == 0 for onset, _ in onsets(score))
