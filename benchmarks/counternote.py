"""How the Counternote that we write reads: its length, its share of tweaks, and its columns.

python -m benchmarks.counternote FOLDER... [--every N] [--tablature]

`--tablature` takes only the scores that have frets, and lists each.
"""

import argparse
import re
from collections import Counter, defaultdict
from pathlib import Path
from statistics import median

import cnconvert
from cnconvert.model.walk import count_notes, part_events
from cnconvert.readers.counternote.markup.reading import mark_up

TWEAK = re.compile(r"#\[.*?\]#")
NEAR_THE_BAR_LINE = 24  # columns
SUFFIXES = (".musicxml", ".xml", ".mxl", ".abc", ".krn", ".mei", ".mscz", ".mscx")


def size(text: str) -> int:
    return len("".join(text.split()))


def measure(text: str) -> Counter[str]:
    music = "".join(text.split("\n+++\n")[2::2])
    counts = Counter(
        characters=size(text),
        tweaks=size("".join(TWEAK.findall(text))),
        music=size(music),
        music_tweaks=size("".join(TWEAK.findall(music))),
        reps=len(re.findall(r" %% ", music)),
        rings=len(re.findall(r"(?<!\{)\{(?!\{)", TWEAK.sub("", music))),
    )
    columns: dict[tuple[object, ...], list[int]] = defaultdict(list)  # of the sounds that start together in a block
    block = 0
    for line in mark_up(text, cnconvert.Limits(), cnconvert.Log())[0].lines:
        block += not line.text.strip()
        timed = [word for word in line.words if word.timing and word.role == "word"]
        # Of the words of one moment, grace notes come first; the sound itself is the one that no `^` follows.
        sounds = {}
        for word in reversed([word for word in timed if not re.match(r"[)!]*\^[^^;:,.=-]{2}", line.text[word.stop :])]):
            assert word.timing
            sounds[word.timing.bar, word.timing.onset] = word.start
        for moment, column in sounds.items():
            columns[block, moment].append(column)
        opening = re.match(r" *\w*\|", line.text)
        if opening and sounds:
            counts["lines"] += 1
            counts["near"] += min(sounds.values()) - opening.end() < NEAR_THE_BAR_LINE
    for together in columns.values():
        if len(together) > 1:
            counts["moments"] += 1
            counts["aligned"] += len(set(together)) == 1
    return counts


def has_frets(score: cnconvert.Score) -> bool:
    parts = (part for movement in score.movements for part in movement.parts)
    return any(note.fret is not None for part in parts for event in part_events(part) for note in event.notes)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="+", type=Path)
    parser.add_argument("--every", type=int, default=1, help="take every Nth file")
    parser.add_argument("--tablature", action="store_true")
    arguments = parser.parse_args()
    paths = sorted(path for top in arguments.folders for path in top.rglob("*") if path.suffix in SUFFIXES)
    files = []
    for path in paths[:: arguments.every]:
        try:
            score = cnconvert.read(path, diagnostics=[])
        except cnconvert.ConversionError:
            continue
        if arguments.tablature and not has_frets(score):
            continue
        counts = measure(str(cnconvert.write(score, format="counternote", diagnostics=[])))
        counts["notes"] = count_notes(score)
        files.append(counts)
        if arguments.tablature:
            shares = counts["tweaks"] / counts["characters"], counts["music_tweaks"] / counts["music"]
            print(f"{path.name}: {counts['notes']} notes, {shares[0]:.0%} tweaks, {shares[1]:.0%} in the bars")
    report(files)


def report(files: list[Counter[str]]) -> None:
    total = sum(files, Counter[str]())
    print(f"{len(files)} files, {total['notes']:,} notes, {total['reps']:,} reps, {total['rings']:,} rings")
    print(f"{total['characters'] / total['notes']:.2f} characters a note, without spaces")
    whole = median(counts["tweaks"] / counts["characters"] for counts in files)
    in_bars = median(counts["music_tweaks"] / max(1, counts["music"]) for counts in files)
    print(f"tweaks are {whole:.1%} of the median file, and {in_bars:.1%} of its bars")
    print(f"{total['near'] / total['lines']:.2%} of voices start within {NEAR_THE_BAR_LINE} columns of the bar line")
    print(f"{total['aligned'] / max(1, total['moments']):.2%} of the moments that voices share stand in one column")


if __name__ == "__main__":
    main()
