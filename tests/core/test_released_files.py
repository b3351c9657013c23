"""Files that the first release wrote. They must go on giving the same music, so never write them again."""

from pathlib import Path

from lxml import etree

import cnconvert
from tests.support import read

RELEASED = Path(__file__).parent / "released"


def test_counternote_with_tweaks_and_ir_json_still_open_whole():
    typed, said = read(RELEASED / "band.cn")
    assert (typed, said) == (read(RELEASED / "band.json")[0], [])


def test_exact_counternote_still_gives_its_spellings_and_clefs():
    root = etree.fromstring(cnconvert.convert(RELEASED / "exact.cn", to="musicxml").encode())
    pitches = [pitch for staff in "12" for pitch in root.xpath(f"//note[staff={staff}]/pitch")]
    alters = (int(pitch.findtext("alter", "0")) for pitch in pitches)
    names = [pitch.findtext("step") + "#" * alter + "b" * -alter for pitch, alter in zip(pitches, alters, strict=True)]
    assert names == (RELEASED / "exact-spellings.txt").read_text().split()
    clefs = [(clef.getparent().getparent().get("number"), clef.findtext("sign")) for clef in root.iter("clef")]
    assert clefs == [("1", "G"), ("1", "F"), ("10", "G"), ("13", "F")]
