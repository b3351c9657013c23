"""Remakes the round-trip baseline that the tests check, and the table in docs/inside/fidelity.md.

python -m benchmarks.survival
"""

import re
import subprocess
import sys
from pathlib import Path

from benchmarks.batch import music21_corpus

ROOT = Path(__file__).resolve().parent.parent
BASELINE = ROOT / "tests" / "corpora" / "baseline.json"
PAGE = ROOT / "docs/inside/fidelity.md"
TABLE = re.compile(r"(?<=<!-- table -->\n).*?(?=<!-- end of table -->)", re.DOTALL)

FORMATS = (
    "musicxml",
    "counternote",
    "counternote-0.8",
    "counternote-0.10",
    "abc",
    "kern",
    "mei",
    "tenuto",
    "tnote",
    "hnn",
    "midi",
    "json",
)
# Short, and each unlike the others
SAMPLE = (
    "bach/bwv66.6.mxl",
    "demos/drum_sample.xml",
    "demos/multiple-verses.xml",
    "demos/nested_tuplet_finale_test2.xml",
    "handel/rinaldo/Lascia_chio_pianga.mxl",
    "haydn/opus1no1/movement4.mxl",
    "leadSheet/fosterBrownHair.mxl",
    "mozart/k545/movement1_exposition.mxl",
    "schoenberg/opus19/movement2.mxl",
    "schumann_clara/polonaise_op1n2.mxl",
    "schumann_robert/opus48no2.mxl",
    "webern/webern_dormi_jesu_op_16_no_2.mxl",
)


def arguments() -> list[str]:
    """For the command, which measures the sample with them."""
    chosen = [word for name in SAMPLE for word in ("--include", name)]
    return ["roundtrip", str(music21_corpus()), *chosen, "--via", ",".join(FORMATS), "--markdown"]


def main() -> None:
    command = [sys.executable, "-m", "cnconvert", *arguments(), "--save-baseline", str(BASELINE)]
    table = subprocess.run(command, stdout=subprocess.PIPE, encoding="utf-8", check=True).stdout
    PAGE.write_text(TABLE.sub(lambda _: table, PAGE.read_text(encoding="utf-8")), encoding="utf-8")
    print(table, end="")


if __name__ == "__main__":
    main()
