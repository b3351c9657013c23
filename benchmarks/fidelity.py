"""MusicXML → a format → MusicXML, judged by a reader that shares no code with cnconvert.

python -m benchmarks.fidelity FOLDER... [--via FORMAT] [--exact] [--every N]

The folder `music21` is that package's corpus.
"""

import argparse
from collections import Counter
from pathlib import Path

import cnconvert
from benchmarks.batch import music21_corpus
from benchmarks.scoring import matches, musicxml_notes, musicxml_root

MARKINGS = {
    "grace notes": "//note[grace][pitch]",
    "lyrics": "//lyric[normalize-space(text)]",
    "dynamics": "//dynamics/*",
    "slurs": "//slur[@type='start']",
    "staccatos": "//note[not(chord)]//staccato",
    "accents": "//note[not(chord)]//accent",
    "fermatas": "//note[not(chord)]//fermata",
    "trills": "//trill-mark",
    "hairpins": "//wedge[@type='crescendo' or @type='diminuendo']",
    "repeats": "//part[1]//repeat[@direction='backward']",
    "chord symbols": "//harmony",
}


def measure(path: Path, via: str, exact: bool) -> Counter[str]:
    middle = cnconvert.convert(path, to=via, exact=exact)
    back = cnconvert.convert(middle, format=via, to="musicxml")
    wanted, found = musicxml_notes(path), musicxml_notes(back)
    pairs = matches(wanted, found)
    spelled = [one.letter == other.letter for one, other in pairs if one.letter]
    counts = Counter(
        files=1,
        exact=len(pairs) == len(wanted) == len(found),
        wanted=len(wanted),
        found=len(found),
        matched=len(pairs),
        lettered=len(spelled),
        spelled=sum(spelled),
        characters=len("".join(middle.split())) if isinstance(middle, str) else 0,
    )
    before, after = musicxml_root(path), musicxml_root(back)
    for name, xpath in MARKINGS.items():
        counts[name] = len(before.xpath(xpath))
        counts[f"{name} kept"] = min(counts[name], len(after.xpath(xpath)))
    return counts


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="+")
    parser.add_argument("--via", default="counternote")
    parser.add_argument("--exact", action="store_true")
    parser.add_argument("--every", type=int, default=1, help="take every Nth file")
    arguments = parser.parse_args()
    folders = [music21_corpus() if name == "music21" else Path(name) for name in arguments.folders]
    paths = sorted(path for top in folders for path in top.rglob("*") if path.suffix in (".musicxml", ".xml", ".mxl"))
    total: Counter[str] = Counter()
    for path in paths[:: arguments.every]:
        try:
            counts = measure(path, arguments.via, arguments.exact)
        except cnconvert.ConversionError as error:
            print(error)
            counts = Counter(files=1, wanted=len(musicxml_notes(path)))
        if not counts["exact"]:
            print(f"{path}: {counts['matched']} of {counts['wanted']} notes match; {counts['found']} came back")
        total.update(counts)
    print(f"{total['exact']} of {total['files']} files exact, {total['wanted']:,} notes")
    print(f"note F1 {2 * total['matched'] / (total['wanted'] + total['found']):.5f}")
    print(f"spelling {total['spelled'] / total['lettered']:.3%}")
    print(f"{total['characters'] / total['wanted']:.2f} characters a note")
    for name in filter(total.get, MARKINGS):
        print(f"{name}: {total[f'{name} kept']:,} of {total[name]:,}")


if __name__ == "__main__":
    main()
