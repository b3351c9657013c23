"""Measures the ABC reader and writer against reference notes, abc2midi and music21.

python -m benchmarks.abc reference FOLDER      the folder's tunes against its notes.json
python -m benchmarks.abc peer [--every N]      the tunes of music21's corpus against abc2midi
python -m benchmarks.abc written FOLDER...     abc2midi's notes from our ABC against the MusicXML that it came from
python -m benchmarks.abc speed                 against music21, and on books of up to 10,000 tunes

`python -m benchmarks.fidelity FOLDER --via abc` measures the round trip.
"""

import argparse
import json
import re
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Iterable
from itertools import cycle, islice
from pathlib import Path

import mido

import cnconvert
from benchmarks.batch import music21_corpus
from benchmarks.scoring import musicxml_notes
from cnconvert.analysis.ties import sounds

Strike = tuple[float, int]  # the onset in quarters, and the pitch

SLACK = 0.025  # quarters: abc2midi rounds to ticks, and spreads a chord's notes
BOOK_SIZES = (1_000, 3_000, 10_000)
FIELD = re.compile(r"[A-Za-z]:(?![|:])|%")
# What abc2midi would play as notes of its own, or in another order. Inline fields are matched to be kept.
PLAYED_OUT = re.compile(
    r'(\[[A-Za-z]:[^\]]*\])|"[^"]*"|![^!\s|]*!|\{[^}]*\}|[~H-Wh-w]|(?<=\|)[0-9][-0-9,]*|\[[0-9][-0-9,]*'
)
REPEAT = re.compile(r":+\|+:*|\|:+|::+")
READ_BOOK = """
import sys, time, cnconvert
def peak():  # getrusage would give that of the parent process
    return int(open('/proc/self/status').read().split('VmHWM:')[1].split()[0])
cnconvert.read("X:1\\nK:C\\nC|\\n")
before, started = peak(), time.process_time()
score = cnconvert.read(open(sys.argv[1], "rb").read(), "abc")
print(time.process_time() - started, peak() - before)
"""


def distinct(notes: Iterable[Strike]) -> list[Strike]:
    """By pitch and then onset, from the first note. A unison counts once."""
    ordered = sorted(notes, key=lambda note: (note[1], note[0]))
    zero = min((onset for onset, _ in ordered), default=0)
    kept: list[Strike] = []
    for onset, pitch in ordered:
        if not kept or kept[-1][1] != pitch or onset - zero - kept[-1][0] > SLACK:
            kept.append((onset - zero, pitch))
    return kept


def agree(wanted: Iterable[Strike], found: Iterable[Strike]) -> bool:
    ones, others = distinct(wanted), distinct(found)
    pairs = zip(ones, others, strict=False)
    return len(ones) == len(others) and all(a[1] == b[1] and abs(a[0] - b[0]) <= SLACK for a, b in pairs)


def our_strikes(source: Path | str) -> list[Strike]:
    (movement,) = cnconvert.read(source, "abc").movements
    found = (sound for part in movement.parts for sound in sounds(part))
    return [(sound.onset / movement.resolution, sound.note.pitch) for sound in found]


def as_written(text: str) -> str:
    """The tune with nothing for abc2midi to play but its notes, once each."""
    lines = []
    for line in text.splitlines():
        if not FIELD.match(line):
            lines.append(REPEAT.sub("|", PLAYED_OUT.sub(lambda found: found[1] or "", line.partition("%")[0])) or "%")
        elif not line.startswith(("R:", "P:", "w:")):
            lines += [line, "%%MIDI chordattack 0"] if line.startswith(("K:", "V:")) else [line]
    return "\n".join(lines) + "\n"


def abc2midi(text: str) -> tuple[list[Strike], list[str]]:
    """Its notes and its errors."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "in.abc").write_text(text)
        run = subprocess.run(
            ["abc2midi", "in.abc", "-o", "out.mid", "-NGUI"], cwd=folder, capture_output=True, timeout=60
        )
        errors = re.findall(r"^Error[^:]*: *(.*)", run.stdout.decode(errors="replace"), re.M)
        try:
            file = mido.MidiFile(Path(folder, "out.mid"), clip=True)
        except Exception as error:  # it may write nothing, or what mido refuses
            return [], [*errors, f"no MIDI file: {type(error).__name__}"]
    struck = []
    for track in file.tracks:
        tick = 0
        for message in track:
            tick += message.time
            if message.type == "note_on" and message.velocity:
                struck.append((tick / file.ticks_per_beat, message.note))
    return struck, errors


def corpus_tunes() -> list[tuple[str, str]]:
    tunes = []
    for path in sorted(music21_corpus().glob("*/*.abc")):
        texts = re.split(r"(?m)^(?=X:)", path.read_text(errors="replace"))[1:]
        tunes += [(f"{path.parent.name}/{path.name}#{number}", text) for number, text in enumerate(texts, 1)]
    return tunes


def reference(folder: Path) -> None:
    wanted = json.loads((folder / "notes.json").read_text())
    differing = [name for name, notes in wanted.items() if not agree(map(tuple, notes), our_strikes(folder / name))]
    print(f"{len(wanted) - len(differing)} of {len(wanted)} agree; not:", *differing, sep="\n  ")


def peer(every: int, first: int) -> None:
    counts: Counter[str] = Counter()
    for name, text in corpus_tunes()[first::every]:
        wanted, errors = abc2midi(as_written(text))
        try:
            outcome = "agree" if agree(wanted, our_strikes(text)) else "differ"
        except cnconvert.ConversionError:
            outcome = "refused"
        counts[outcome + (", with errors in abc2midi" if errors else "")] += 1
        if outcome != "agree":
            print(name, outcome, *errors[:1])
    print(f"{counts.total()} tunes:", dict(counts))


def written(folders: list[Path], every: int) -> None:
    for folder in folders:
        counts: Counter[str] = Counter()
        for path in sorted(path for path in folder.iterdir() if path.suffix in (".mxl", ".musicxml"))[::every]:
            text = cnconvert.convert(path, to="abc")
            assert isinstance(text, str)
            errors = abc2midi(text)[1]
            same = agree(
                ((note.onset, round(note.pitch)) for note in musicxml_notes(path)), abc2midi(as_written(text))[0]
            )
            counts.update(files=1, accepted=not errors, same=same)
            if errors or not same:
                print(path.name, "same notes" if same else "other notes", *dict.fromkeys(errors[:3]), sep="; ")
        print(folder.name, dict(counts))


def speed() -> None:
    import music21

    tunes = [text for _, text in corpus_tunes()]
    seconds = {"music21": 0.0, "cnconvert": 0.0}
    cnconvert.read(tunes[0], "abc")
    for text in tunes[:: len(tunes) // 100]:
        started = time.process_time()
        music21.converter.parseData(text, format="abc")
        middle = time.process_time()
        cnconvert.read(text, "abc")
        seconds["music21"] += middle - started
        seconds["cnconvert"] += time.process_time() - middle
    print(seconds, f"{seconds['music21'] / seconds['cnconvert']:.0f} times as fast")
    for size in BOOK_SIZES:
        with tempfile.NamedTemporaryFile("w", suffix=".abc") as book:
            book.write("\n".join(islice(cycle(tunes[:: len(tunes) // 500][:500]), size)))
            book.flush()
            took, kilobytes = subprocess.check_output([sys.executable, "-c", READ_BOOK, book.name]).split()
        print(f"{size} tunes: {float(took):.1f} s, {int(kilobytes) / 1024:.0f} MB")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("measure", choices=("reference", "peer", "written", "speed"))
    parser.add_argument("folders", nargs="*", type=Path)
    parser.add_argument("--every", type=int, default=1, help="take every Nth file or tune")
    parser.add_argument("--first", type=int, default=0, help="the index of the first tune to take")
    arguments = parser.parse_args()
    if arguments.measure == "reference":
        reference(arguments.folders[0])
    elif arguments.measure == "peer":
        peer(arguments.every, arguments.first)
    elif arguments.measure == "written":
        written(arguments.folders, arguments.every)
    else:
        speed()


if __name__ == "__main__":
    main()
