"""Tenuto's figures: the time for a symphony, and for refusals.

python -m benchmarks.tenuto
"""

import random
import resource
import sys
import time

import cnconvert
from cnconvert.diagnostics import ConversionError
from cnconvert.model.walk import count_notes

RHYTHMS = ("P:1", "P:1", "P:2 P", "P:2. P:4", "P:2 r", "P:4.stacc P P P", "[P P]:1", "(P:4 P P):3/2 r:2")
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


if __name__ == "__main__":
    time_symphony()
    time_refusals()
