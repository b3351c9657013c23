"""Tenuto's figures: the time for a symphony, refusals, and the round trip of any MusicXML folders given.

python -m benchmarks.tenuto [FOLDER...]
"""

import random
import resource
import sys
import time
from collections import Counter
from pathlib import Path

import cnconvert
from benchmarks.scoring import matches, musicxml_notes, musicxml_root
from cnconvert.diagnostics import ConversionError
from cnconvert.model.walk import count_notes

RHYTHMS = ("P:1", "P:1", "P:2 P", "P:2. P:4", "P:2 r", "P:4.stacc P P P", "[P P]:1", "(P:4 P P):3/2 r:2")
MARKINGS = {
    "grace notes": "//note[grace and pitch]",
    "lyrics": "//lyric[normalize-space(text)]",
    "dynamics": "//dynamics/*",
    "slurs": "//slur[@type='start']",
    "hairpins": "//wedge[@type='crescendo' or @type='diminuendo']",
    "staccatos": "//note[not(chord)]//staccato",
    "accents": "//note[not(chord)]//accent",
    "trills": "//trill-mark",
    "fermatas": "//note[not(chord)]//fermata",
}
RUNAWAYS = {
    "a huge range": "measure 1-2000000000 { a: c:1 | }",
    "50,000 open brackets": "measure 1 { a: " + "(" * 50_000,
    "doubling macros": "macro M0 = { c:4 } "
    + " ".join(f"macro M{n + 1} = {{ $M{n} $M{n} }}" for n in range(60))
    + " a: $M60",
    "doubling arguments": "macro D(x) = { $x $x } a: " + "$D(" * 30 + "c" + ")" * 30,
    "20 MB of notes": "a: " + "c d e f " * 2_500_000,
}


def symphony(staves: int = 28, bars: int = 950) -> str:
    chance = random.Random(1)
    lines = ["tenuto {", *(f'def s{staff} "Staff {staff}"' for staff in range(staves))]
    for bar in range(1, bars + 1):
        lines.append(f"measure {bar} {{")
        for staff in range(staves):
            first, *rest = chance.choice(RHYTHMS).split("P")
            music = first + "".join(f"{chance.choice('cdefgab')}{chance.randint(3, 5)}{after}" for after in rest)
            lines.append(f"  s{staff}: {music} |")
        lines.append("}")
    return "\n".join([*lines, "}"])


def time_symphony() -> None:
    for bars in (95, 950):
        text = symphony(bars=bars)
        began = time.process_time()
        score = cnconvert.read(text, "tenuto", strict=True)
        read = time.process_time()
        cnconvert.write(score, format="tenuto")
        times = f"read in {read - began:.2f} s, written in {time.process_time() - read:.2f} s"
        print(f"28 staves, {bars} bars, {count_notes(score):,} notes: {times}, {peak_megabytes()} MB at the peak")


def time_refusals() -> None:
    for name, text in RUNAWAYS.items():
        began = time.process_time()
        try:
            cnconvert.read(f"def a {text}".encode(), "tenuto")
        except ConversionError:
            print(f"{name}: refused in {time.process_time() - began:.2f} s, {peak_megabytes()} MB at the peak")
        else:
            sys.exit(f"{name} was not refused")


def peak_megabytes() -> int:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss >> (20 if sys.platform == "darwin" else 10)


def round_trip(folder: Path) -> None:
    paths = sorted(path for path in folder.rglob("*") if path.suffix in (".musicxml", ".xml", ".mxl"))
    exact = matched = total = 0
    before, after = Counter[str](), Counter[str]()
    for path in paths:
        score = cnconvert.read(cnconvert.convert(path, to="tenuto"), "tenuto", strict=True)
        back = cnconvert.write(score, format="musicxml")
        wanted, found = musicxml_notes(path), musicxml_notes(back)
        pairs = len(matches(wanted, found))
        exact += pairs == len(wanted) == len(found)
        matched, total = matched + 2 * pairs, total + len(wanted) + len(found)
        for counts, root in ((before, musicxml_root(path)), (after, musicxml_root(back))):
            counts.update({name: len(root.xpath(query)) for name, query in MARKINGS.items()})
    print(f"{folder.name}: {exact} of {len(paths)} files exact, note F1 {matched / max(total, 1):.5f}")
    print("  " + ", ".join(f"{name} {after[name]}/{before[name]}" for name in MARKINGS))


if __name__ == "__main__":
    time_symphony()
    time_refusals()
    for name in sys.argv[1:]:
        round_trip(Path(name))
