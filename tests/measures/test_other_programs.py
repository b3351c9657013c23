"""abcm2ps, abc2midi and the MEI schema accept what we write."""

import shutil
import subprocess

import mido
import pytest
from lxml import etree

import cnconvert
from cnconvert import model as m
from tests.golden.sample import sample
from tests.measures.support import part_of, tune
from tests.measures.test_forms import form, played
from tests.support import SHARED

MEI_SCHEMA = SHARED / "data" / "mei-schema" / "mei-CMN.rng"
AWKWARD = [
    "!sf!C !fp!D !15ma(!E F!15ma)! | [K:stafflines=0] C,,,,,4",
    '"Cm11"C "CmMaj7"D "N.C."E "(Em)"F',
    "C2- {D}[CE]2 | e2{g}y {a}e2 | [M:none] C3/128 D32 |",
    ".E3/4D/4 E3",
    "|::C4::| |:D4|:E4:|F4:| |:G4|]",
    "C D E F | G4\nw:a\\_\\_ b\\* * *\nw:c",
    " & ".join(f"{letter}4" for letter in "CDEFGA"),
    "\n".join(f"V:{number}\nC4|" for number in range(20)),
]


def run(program, score, folder):
    if not shutil.which(program):
        pytest.skip(f"needs {program}")
    (folder / "in.abc").write_text(cnconvert.write(score, format="abc"))
    command = [program, "in.abc", "-O" if program == "abcm2ps" else "-o", "out"]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace")
    return [line for line in (done.stdout + done.stderr).splitlines() if "error" in line.lower()]


@pytest.mark.parametrize("program", ["abcm2ps", "abc2midi"])
def test_our_abc_draws_no_error(program, tmp_path):
    for score in (sample(), *map(tune, AWKWARD)):
        assert run(program, score, tmp_path) == []


def test_abc2midi_takes_the_repeats_as_we_do(tmp_path):
    scores = [score for score in map(form, range(60)) if not any(bar.jump for bar in score.movements[0].bars)]
    assert len(scores) > 8
    for score in scores:
        assert run("abc2midi", score, tmp_path) == []
        struck = [message for message in mido.MidiFile(tmp_path / "out") if message.type == "note_on"]
        assert [message.note for message in struck if message.velocity] == played(score)


@pytest.mark.skipif(not MEI_SCHEMA.exists(), reason="needs ../shared/data/mei-schema")
def test_our_mei_is_valid():
    schema = etree.RelaxNG(etree.parse(str(MEI_SCHEMA)))
    octave_line = tune("C2 D2 | Z3")
    part_of(octave_line).directions.insert(0, m.OctaveLine(1, 0, 3 * octave_line.movements[0].resolution, 1))
    for score in (sample(), octave_line, *map(tune, AWKWARD), *map(form, range(10))):
        schema.assertValid(etree.fromstring(cnconvert.write(score, format="mei").encode()))
