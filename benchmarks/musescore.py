"""Compares what is read from MuseScore's own files with what is read from their MusicXML exports.

python -m benchmarks.musescore NATIVE EXPORTS [--via FORMAT] [--show KIND]
"""

import argparse
from collections import Counter
from pathlib import Path

import cnconvert
from cnconvert.compare.comparison import compare
from cnconvert.compare.topics import MARKINGS
from cnconvert.model.checks import problems

SETTINGS_AND_TEXTS = ("key", "staff-key", "transposition", "words", "tempo-text", "lyric", "section")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("native", type=Path)
    parser.add_argument("exports", type=Path, help="files of the same stems")
    parser.add_argument("--every", type=int, default=1)
    parser.add_argument("--first", type=int, default=0)
    parser.add_argument("--show", default="", help="list the differences of these kinds")
    parser.add_argument("--via", help="first write each score in this format, and read it back")
    arguments = parser.parse_args()
    exports = {path.stem: path for path in arguments.exports.iterdir() if path.suffix in (".mxl", ".musicxml")}
    paths = [path for path in sorted(arguments.native.glob("*.msc[xz]")) if path.stem in exports]
    kept, stated, warnings, differing = Counter(), Counter(), Counter(), Counter()
    tried = exact = 0
    for path in paths[arguments.first :: arguments.every]:
        try:
            export = cnconvert.read(exports[path.stem])
        except cnconvert.ConversionError:
            continue
        said = []
        score = cnconvert.read(path, diagnostics=said)
        assert not list(problems(score)), (path, next(problems(score)))
        warnings.update(found.message for found in said)
        if arguments.via:
            score = cnconvert.read(cnconvert.write(score, format=arguments.via).encode(), arguments.via)
        comparison = compare(export, score)
        for kind in SETTINGS_AND_TEXTS:
            differing[kind] += any(found.kind == kind for found in comparison.differences)
        wrong = [difference for difference in comparison.differences if difference.affects_notes]
        tried += 1
        if wrong:
            print(f"{path.name}: {len(wrong)} notes differ, first {wrong[0]}")
            continue
        exact += 1
        for kind, (own, total) in comparison.kept.items():
            if kind in MARKINGS:
                kept[kind] += own
                stated[kind] += total
        shown = (found for found in comparison.differences if found.kind in arguments.show.split(","))
        for difference in list({found.kind: found for found in shown}.values()):
            print(f"  {path.name}: {difference}")
    print(f"{exact} of {tried} files have exactly the export's notes")
    print(f"of their {stated.total():,} markings, {kept.total() / max(1, stated.total()):.2%} are read the same")
    print("missed:", ", ".join(f"{kind} {count} of {stated[kind]}" for kind, count in (stated - kept).most_common()))
    print("files that differ in:", ", ".join(f"{kind} {count}" for kind, count in differing.items()))
    print("said:", dict(warnings))


if __name__ == "__main__":
    main()
