import json

import pytest
from hypothesis import given

import cnconvert
from cnconvert.model import Notehead, Pedal, StaffLines
from tests.core.every_kind import case
from tests.strategies import scores
from tests.support import ROOT, melody, notes_of, parse_notes


@given(scores())
def test_random_scores_come_back_equal(score):
    assert cnconvert.read(cnconvert.write(score, format="json")) == score


@pytest.mark.parametrize(
    "seed", sorted((ROOT / "benchmarks/fuzz_seeds").glob("[ct][oe]*/*")), ids=lambda path: path.name
)
def test_every_marking_comes_back_equal(seed):
    score = cnconvert.read(seed)
    assert cnconvert.read(cnconvert.write(score, format="json")) == score


def test_a_document_written_by_hand():
    document = {
        "format": "cnconvert-ir",
        "version": 1,
        "movements": [
            {
                "resolution": 3,
                "bars": [{"start": 0, "length": 6, "number": 1, "meter": {"beats": 2, "unit": 4}}],
                "parts": [{"voices": [{"events": [{"onset": 1, "length": 2, "notes": [{"pitch": 61, "cents": 50}]}]}]}],
            }
        ],
    }
    score = cnconvert.read(json.dumps(document))
    assert notes_of(score) == parse_notes("1/3:2/3:61.5")
    assert json.loads(cnconvert.write(score, format="json")) == document


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"version": 1', '"version": 4', "version 4 of the IR"),
        ('"pitch": 62', '"pitch": "D"', r"voices\[0\].events\[1\].notes\[0\].pitch: expected a whole number"),
        ('"pitch": 62', '"pitsh": 62', '"pitch" is missing'),
        ('"pitch": 62', '"pitch": 62, "tie_start": true', "has only one end"),
        ('"pitch": 62', '"pitch": 62, "spelling": 2000000006', "spelling: expected a number from -99 to 99"),
        ('"onset": 12', '"onset": 6', "overlaps the one before"),
        ('"resolution": 12', '"resolution": 0', "resolution is not positive"),
        ('"resolution": 12,', '"resolution": 12', r":7:7: error: not JSON"),
        ('"resolution": 12', '"resolution": ' + "[" * 50_000, "nesting"),
    ],
    ids=range(9),
)
def test_a_faulty_document_is_refused_with_its_place(old, new, message):
    text = cnconvert.write(melody([60, 62]), format="json")
    with pytest.raises(cnconvert.ConversionError, match=message):
        cnconvert.read(text.replace(old, new))


@pytest.mark.parametrize(
    ("score", "version"),
    [
        (case(None, note={"head": Notehead.GHOST}, event={"cue": True}).score, 1),
        (case(None, Pedal(0, 0, 8)).score, 1),
        (case(None, note={"silent": True}).score, 2),
        (case(None, note={"head": Notehead.CLUSTER}).score, 2),
        (case(None, StaffLines(0, 0, 1)).score, 2),
        (case(None, Pedal(0, 0, 8, silent=True), note={"silent": True}).score, 3),
        (case(None, note={"tie_to_jump": True}, after={"stemless": True}).score, 3),
    ],
)
def test_the_version_is_the_oldest_that_holds_the_score(score, version):
    assert json.loads(cnconvert.write(score, format="json"))["version"] == version
