"""The specification's own examples, the published sample, and the shared cases."""

import re
import tomllib

import pytest
from lxml import etree

import cnconvert
from cnconvert.model.walk import count_notes
from tests.support import SHARED, needs_shared, notes_of, parse_notes, read
from tests.tenuto.helpers import warnings, written

pytestmark = needs_shared

SPECIFICATION = SHARED / "specs/tenuto-2.0.md"
EXAMPLES = re.findall(r"```tenuto\n(.*?)```", SPECIFICATION.read_text("utf-8"), re.S) if SPECIFICATION.exists() else []
CONTEXT = {
    "vln:|vln\\.": "def vln",
    "vlc:": "def vlc",
    "vox:": "def vox",
    "keys:": "def keys",
    "drm:": "def drm style=grid map={ k: [1, 36], s: [5, 38], h_closed: [9, 42], h_open: [9, 46] }",
    r"\$RockBeat": next((example for example in EXAMPLES if "macro RockBeat" in example), ""),
}
# Notes, counted from the text, in each example that has any.
NOTES = [4, 1, 8, 4, 3, 6, 1, 4, 1, 8, 3, 1, 1, 4, 39]


def completed(example):
    """Most examples are fragments, which take their staves for granted."""
    code = re.sub(r"%%.*", "", example).strip()
    if re.match(r"\(?c\d", code):
        example = f"vln: {example}"
    needed = [text for sign, text in CONTEXT.items() if re.search(sign, example) and text[:8] not in example]
    return "\n".join([*needed, example])


def test_every_example(tmp_path):
    for name in ("def/orchestra.ten", "src/movement_1.ten", "src/movement_2.ten"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text("%% empty")
    counts = []
    for example in EXAMPLES:
        if "Staff_ID" not in example:  # a pattern, not an example
            (tmp_path / "example.ten").write_text(completed(example), encoding="utf-8")
            score, diagnostics = read(tmp_path / "example.ten", "tenuto")
            assert "unknown-attribute" not in warnings(diagnostics)
            assert notes_of(read(written(score)[0], strict=True)[0]) == notes_of(score)
            counts.append(count_notes(score))
    assert [count for count in counts if count] == NOTES


def test_the_reference_example_in_musicxml():
    example = next(example for example in EXAMPLES if "V2 Reference" in example)
    diagnostics = []
    root = etree.fromstring(cnconvert.convert(example, to="musicxml", diagnostics=diagnostics).encode())
    assert warnings(diagnostics).count("E3001") == 2
    assert root.xpath("//work-title/text()") == ["Tenuto V2 Reference"]
    assert root.xpath("//score-part/part-name/text()") == ["Tenor Sax", "Guitar", "Drum Kit"]
    assert root.xpath("//part-group/@type") == ["start", "stop"]
    assert root.xpath("part[1]//alter[. = 0.5]/../../accidental/text()") == ["quarter-sharp"]
    assert set(root.xpath("part[1]/measure[2]/note/voice/text()")) == {"1", "2"}
    assert root.xpath("part[2]/measure[2]//technical/*[self::fret or self::string]/text()") == ["2", "10"] * 2


def test_the_published_sample():
    score, diagnostics = read(SHARED / "data/tenuto/test.ten")
    assert notes_of(score) == parse_notes("0:1:60 1:1:64 2:1:67 3:1:72 4:2:60 4:2:64 4:2:67")
    assert (score.movements[0].parts[0].instrument.program, diagnostics) == (40, [])


@pytest.mark.parametrize("name", ["sticky-state-and-key", "voices-macros-and-tab", "endings"])
def test_cases(name):
    case = tomllib.loads((SHARED / "cases/tenuto.toml").read_text("utf-8"))[name]
    assert notes_of(read(case["text"])[0]) == parse_notes(case["notes"])
    if "played" in case:
        assert [f"{pitch:g}" for _, _, pitch in notes_of(read(case["text"], unfold=True)[0])] == case["played"].split()
