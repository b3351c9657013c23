"""How many notes keep their letter on a trip through Counternote: `python -m benchmarks.spelling DATA`.

DATA holds the folders `piano`, `songs` and `more-songs`. Both ends of the trip are read with no help from cnconvert.
"""

import argparse
import re
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

import cnconvert
from benchmarks.scoring import ScoredNote, matches, musicxml_notes
from benchmarks.spelling_pieces import is_set_aside, music21_corpus, piano, songs

_BADLY_SPELLED = 0.9
_SPELL_TWEAK, _AS_TWEAK = re.compile(r"(#\[|, )spell \w"), re.compile(r"(#\[|, )as [-A-G]")
_COLUMNS = (
    "Music",
    "Files",
    "Notes",
    "Keep their letter",
    "Files under 90%",
    "Worst file",
    "Passages that change side",
    "`spell` tweaks a file",
    "Exact: letters lost",
    "Exact: `as` tweaks in 100 notes",
)


@dataclass
class Trip:
    text: str
    notes: int
    kept: int
    passages: int  # runs of two bars or more in which most notes lose their letter


def trip(path: Path, source: list[ScoredNote], *, exact: bool) -> Trip:
    """Counts the notes that come back at their time and pitch, outside transposing parts."""
    text = cnconvert.convert(path, to="counternote", exact=exact)
    back = musicxml_notes(cnconvert.convert(text, to="musicxml", format="counternote"))
    lettered = [[note for note in notes if note.letter] for notes in (source, back)]
    notes = Counter(note.bar for note, _ in matches(*lettered, lengths=False))
    # In a unison of two spellings, like must be paired with like.
    kept = Counter(
        note.bar for letter in "ABCDEFG" for note, _ in matches(_on(letter, source), _on(letter, back), lengths=False)
    )
    changed = {bar for bar, count in notes.items() if 2 * kept[bar] < count}
    passages = sum(bar + 1 in changed and bar - 1 not in changed for bar in changed)
    return Trip(str(text), notes.total(), kept.total(), passages)


def _on(letter: str, notes: list[ScoredNote]) -> list[ScoredNote]:
    return [note for note in notes if note.letter == letter]


def row(music: str, paths: list[Path]) -> str:
    plain, exact = [], []
    for path in paths:
        source = musicxml_notes(path)
        if any(note.letter for note in source):
            plain.append(trip(path, source, exact=False))
            exact.append(trip(path, source, exact=True))
    notes = sum(one.notes for one in plain)
    shares = [one.kept / one.notes for one in plain]
    cells = (
        music,
        len(plain),
        f"{notes:,}",
        f"{sum(one.kept for one in plain) / notes:.2%}",
        sum(share < _BADLY_SPELLED for share in shares),
        f"{min(shares):.1%}",
        sum(one.passages for one in plain),
        f"{sum(len(_SPELL_TWEAK.findall(one.text)) for one in plain) / len(plain):.1f}",
        sum(one.notes - one.kept for one in exact),
        f"{100 * sum(len(_AS_TWEAK.findall(one.text)) for one in exact) / notes:.2f}",
    )
    return f"| {' | '.join(map(str, cells))} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    data = parser.parse_args().data
    groups = {
        "songs, set aside": list(filter(is_set_aside, songs(data))),
        "piano, set aside": list(filter(is_set_aside, piano(data))),
        "music21's corpus": music21_corpus(),
    }
    print(f"| {' | '.join(_COLUMNS)} |\n{'|---' * len(_COLUMNS)}|")
    for music, paths in groups.items():
        if paths:
            print(row(music, paths), flush=True)


if __name__ == "__main__":
    main()
