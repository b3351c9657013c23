"""Files that a release wrote. They must go on giving the same music, so never write them again."""

import csv
import gzip
import json
from dataclasses import replace
from pathlib import Path

import pytest
from lxml import etree

import cnconvert
from cnconvert.corpora import assert_roundtrips
from cnconvert.corpora.batch.report import from_line, to_line
from tests.support import ROOT, read

RELEASED = Path(__file__).parent / "released"


@pytest.mark.parametrize("name", ["band", "tweaks-2"])
def test_counternote_with_tweaks_and_ir_json_still_open_whole(name):
    typed, said = read(RELEASED / f"{name}.cn")
    assert (typed, said) == (read(RELEASED / f"{name}.json")[0], [])


def test_every_kind_of_content_that_the_second_release_wrote_still_opens_whole():
    """Each row has a score as IR JSON, and its Counternote texts, each with the IR that the release read from it."""
    rows = json.loads(gzip.decompress((RELEASED / "every-kind-2.json.gz").read_bytes()))
    assert len(rows) > 300
    for row in rows:
        again = cnconvert.write(cnconvert.read(row["json"]), format="json")
        assert json.loads(again) == json.loads(row["json"]), row["name"]
        for text, meaning in row["counternote"].items():
            assert cnconvert.read(text) == cnconvert.read(meaning), row["name"]


def test_the_table_of_notes_still_opens_with_the_second_releases_columns():
    released = list(csv.reader((RELEASED / "lantern-2.csv").read_text("utf-8").splitlines()))
    today = csv.reader(cnconvert.convert(ROOT / "corpora/samples/lantern.musicxml", to="csv").splitlines())
    assert [row[: len(released[0])] for row in today] == released


@pytest.mark.parametrize("name", ["exact.cn", "exact-2.cn"])
def test_exact_counternote_still_gives_its_spellings_and_clefs(name):
    root = etree.fromstring(cnconvert.convert(RELEASED / name, to="musicxml").encode())
    pitches = [pitch for staff in "12" for pitch in root.xpath(f"//note[staff={staff}]/pitch")]
    alters = (int(pitch.findtext("alter", "0")) for pitch in pitches)
    names = [pitch.findtext("step") + "#" * alter + "b" * -alter for pitch, alter in zip(pitches, alters, strict=True)]
    assert names == (RELEASED / "exact-spellings.txt").read_text().split()
    clefs = [(clef.getparent().getparent().get("number"), clef.findtext("sign")) for clef in root.iter("clef")]
    assert clefs == [("1", "G"), ("1", "F"), ("10", "G"), ("13", "F")]


def engraved(element):
    """A pitch, signature or clef of MusicXML, as one word."""
    if element.tag == "key":
        return f"key{element.findtext('fifths')}"
    if element.tag == "clef":
        return "clef" + ",".join([element.get("number", "1"), *(child.text for child in element)])
    alter = int(element.findtext("alter", "0"))
    return element.findtext("step") + "#" * alter + "b" * -alter


def engravings(path):
    """A line for each movement: its signatures and clefs with their bars, then the spellings of each staff."""
    score = cnconvert.read(path)
    for movement in score.movements:
        root = etree.fromstring(cnconvert.write(replace(score, movements=[movement]), format="musicxml").encode())
        signs = [
            f"{bar.get('number')}:{engraved(sign)}" for bar in root.iter("measure") for sign in bar.iter("key", "clef")
        ]
        pitches = sorted(root.iter("pitch"), key=lambda pitch: pitch.getparent().findtext("staff", "1"))
        yield " ".join([f"{movement.metadata.title}:", *signs, *map(engraved, pitches)])


def test_exact_counternote_still_gives_the_first_releases_guesses_in_close_calls():
    """The first release wrote the studies with --exact, and read them back to give the answers.

    They are random chromatic music, some with no seed. Each was picked because a small change to some weight or
    constant of spelling, key finding or clef choice alters what is guessed for it.
    """
    answers = (RELEASED / "close-calls.txt").read_text().splitlines()
    for found, answer in zip(engravings(RELEASED / "close-calls.cn"), answers, strict=True):
        assert found.split() == answer.split(), answer.partition(":")[0]


def test_a_baseline_of_the_first_release_still_passes_though_more_is_read_now(tmp_path):
    def check(baseline):
        assert_roundtrips(RELEASED / "cued.musicxml", "counternote,musicxml", baseline=baseline, jobs=1)

    check(RELEASED / "baseline-1.json")
    text = (RELEASED / "baseline-1.json").read_text()
    (tmp_path / "new.json").write_text(text.replace('"version": 1,', '"version": 1, "counting": 3,'))
    with pytest.raises(AssertionError, match="cue: 0 of 0 kept"):
        check(tmp_path / "new.json")


def test_a_baseline_of_the_second_release_still_passes_though_more_is_compared_now():
    files = [RELEASED / name for name in ("band.cn", "tweaks-2.cn", "exact-2.cn", "cued.musicxml")]
    formats = "counternote,musicxml,abc,kern,mei,tenuto,tnote,hnn,midi,json"
    assert_roundtrips(files, formats, baseline=RELEASED / "baseline-2.json", jobs=1)


def test_a_report_of_the_first_release_has_todays_layout():
    line = (RELEASED / "report-1.jsonl").read_text()
    assert to_line(from_line(line, "cued.musicxml")) == line
