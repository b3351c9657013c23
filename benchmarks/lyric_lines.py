"""Compares the lines of `-t lyrics` with the metres that Open Hymnal files state.

python -m benchmarks.lyric_lines FILE.abc...
"""

import re
import sys
from collections import Counter
from itertools import accumulate
from pathlib import Path

import cnconvert
from cnconvert.diagnostics import Log
from cnconvert.limits import Limits
from cnconvert.writers.lyrics.stanzas import stanzas
from cnconvert.writers.lyrics.syllables import singers


def main() -> None:
    counts = Counter[str]()
    for path in map(Path, sys.argv[1:]):
        metre = re.findall(r"%OHMETRICAL (.*)", path.read_text(errors="replace"))[0].split()
        stated = [int(word) for word in metre if word.isdigit()] * (1 + ("D" in metre))
        played, voices = singers(cnconvert.read(path, diagnostics=[]).movements[0], Limits(), Log())
        written = [len(line) for line in stanzas(voices[0], played)[0].lines]
        if sum(stated) != sum(written):
            counts["hymns left out, whose first stanza has another count of syllables"] += 1
            continue
        wanted, made = set(accumulate(stated[:-1])), set(accumulate(written[:-1]))
        counts.update({"hymns": 1, "hymns with every line right": int(wanted == made)})
        counts.update({"breaks": len(wanted), "breaks found": len(wanted & made), "false breaks": len(made - wanted)})
    for name, count in counts.items():
        print(f"{count:4} {name}")


if __name__ == "__main__":
    main()
