"""Counts each kind of musical element before and after MusicXML → a format → MusicXML, in the XML itself.

python -m benchmarks.elements FOLDER... [--via FORMAT] [--exact] [--every N] [--table]

A kind *vanishes* from a file that has it before and not after. The exit status is 1 if any does so with no diagnostic
that names it. The folder `music21` is that package's corpus.
"""

import argparse
import re
import sys
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from pathlib import Path

import cnconvert
from benchmarks.batch import music21_corpus
from benchmarks.element_kinds import Element, count_kinds, words_for
from benchmarks.scoring import musicxml_root


@dataclass
class Tally:
    files: int = 0
    unreadable: int = 0
    clean: int = 0  # with no warning
    before: Counter[str] = field(default_factory=Counter)
    kept: Counter[str] = field(default_factory=Counter)  # in each file, the smaller of its two counts
    reported: Counter[str] = field(default_factory=Counter)  # files from which the kind vanishes, with a diagnostic
    silent: defaultdict[str, list[str]] = field(default_factory=lambda: defaultdict(list))  # and with none
    warnings: defaultdict[str, list[str]] = field(default_factory=lambda: defaultdict(list))


def add_trip(tally: Tally, path: Path, via: str, exact: bool) -> None:
    said: list[cnconvert.Diagnostic] = []
    tally.files += 1
    try:
        middle = cnconvert.convert(path, to=via, exact=exact, diagnostics=said)
        back = cnconvert.convert(middle, format=via, to="musicxml", diagnostics=said)
    except cnconvert.ConversionError as error:
        tally.unreadable += 1
        print(f"{path.name}: {error}")
        return
    warnings = {found.message for found in said if found.severity is cnconvert.Severity.WARNING}
    tally.clean += not warnings
    for message in warnings:
        tally.warnings[message].append(path.name)
    before, after = count_kinds(_root(path)), count_kinds(musicxml_root(back))
    tally.before += before
    tally.kept += before & after
    for kind in before.keys() - after.keys():
        if any(re.search(words_for(kind), found.message, re.IGNORECASE) for found in said):
            tally.reported[kind] += 1
        else:
            tally.silent[kind].append(path.name)


def _root(path: Path) -> Element:
    root = musicxml_root(path)
    if root is None:  # its declaration names the wrong encoding
        data = path.read_bytes()
        text = data.decode("utf-16" if b"\0" in data else "utf-8", errors="replace")
        root = musicxml_root(text[text.index("<score-") :])
    return root


def show(tally: Tally, with_table: bool) -> None:
    for kind, count in sorted(tally.before.items()):
        if with_table or tally.kept[kind] < count:
            gone = f"; reported gone from {tally.reported[kind]} files" * (kind in tally.reported)
            print(f"{kind}: {tally.kept[kind]:,} of {count:,}{gone}")
    for title, found in (("warning", tally.warnings), ("VANISHES IN SILENCE", tally.silent)):
        for name, files in sorted(found.items(), key=lambda item: (-len(item[1]), item[0])):
            print(f"{title}: {name} ({len(files)} files: {', '.join(files[:3])})")
    print(f"{tally.clean} of {tally.files} files ({tally.clean / tally.files:.1%}) make the trip with no warning")
    print(f"{len(tally.before)} kinds, {tally.kept.total():,} of {tally.before.total():,} elements kept")
    print(f"{len(tally.silent)} kinds vanish in silence; {tally.unreadable} files are refused")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="+")
    parser.add_argument("--via", default="counternote")
    parser.add_argument("--exact", action="store_true")
    parser.add_argument("--every", type=int, default=1, help="take every Nth file")
    parser.add_argument("--table", action="store_true", help="list the kinds that are kept in full, too")
    arguments = parser.parse_args()
    folders = [music21_corpus() if name == "music21" else Path(name) for name in arguments.folders]
    paths = sorted(path for top in folders for path in top.rglob("*") if path.suffix in (".musicxml", ".xml", ".mxl"))
    if not paths:
        parser.error("there is no MusicXML file in these folders")
    tally = Tally()
    for path in paths[:: arguments.every]:
        add_trip(tally, path, arguments.via, arguments.exact)
    show(tally, arguments.table)
    sys.exit(bool(tally.silent))


if __name__ == "__main__":
    main()
