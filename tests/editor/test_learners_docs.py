"""The cheat sheet's tables and the primer's pieces are true."""

import re
from fractions import Fraction

import cnconvert
from cnconvert.harmony.chord_symbols import chord_name
from cnconvert.notations.counternote.seeds import parse_seed
from cnconvert.readers.counternote.values import pitch
from tests.support import ROOT, notes_of

ROWS = [
    [cell.strip(" `").replace("♭", "b").replace("♯", "#") for cell in line.strip("|").split(" | ")]
    for line in (ROOT / "docs/counternote-cheat-sheet.md").read_text("utf-8").splitlines()
    if line.startswith("| ")
]


def pairs(heading):
    """Each cell of the rows that start so, with the one under it."""
    found = [pair for at, row in enumerate(ROWS) if row[0] == heading for pair in zip(row, ROWS[at + 1], strict=True)]
    assert found
    return [(name, word) for name, word in found if word != "Type"]


def in_c(voice, stage="", label=""):
    return cnconvert.read(f"{stage}# da Xev\n1\n{label}| {voice} |", "counternote-0.9")


def test_notes_and_tonics():
    assert all(notes_of(in_c(f"{word}="))[0][2] == pitch(name) for name, word in pairs("In C"))
    assert all(parse_seed(word).pitch_class == parse_seed(name).pitch_class for name, word in pairs("Tonic"))


def test_lengths():
    lengths = [
        [length for _, length, _ in notes_of(in_c(word))] for _, word in pairs("Whole")[:7] + pairs("Two eighths")
    ]
    expected = ["4", "2", "1", "1/2", "1/4", "1/8", "3/2", "1/2 " * 2, "1/3 " * 3, "1/4 " * 4, "2/5 " * 5]
    assert lengths == [[Fraction(length) for length in text.split()] for text in expected]


def test_chords():
    names, words = zip(*pairs("Chord in C"), strict=True)
    part = in_c(" ".join(f"{word}," for word in words), "VOICES:\n c: #[comp]#\n", "c").movements[0].parts[0]
    assert tuple(map(chord_name, part.directions)) == names


def test_the_primers_pieces_are_what_it_says():
    blocks = re.findall(
        r"```counternote\n(.*?)```", (ROOT / "docs/counternote-primer.md").read_text("utf-8"), re.DOTALL
    )
    song, piano, drums = (cnconvert.read(text, strict=True) for text in blocks[-3:])
    (voice,) = song.movements[0].parts
    assert (song.metadata.title, song.movements[0].bars[0].length) == ("Amazing Grace", song.movements[0].resolution)
    assert [lyric.text for lyric in voice.voices[0].events[0].lyrics] == ["A", "'Twas"]
    assert [chord_name(symbol) for symbol in voice.directions] == ["G", "G7", "C", "G"]
    assert [part.staves for part in piano.movements[0].parts] == [2]
    quarter, hands = drums.movements[0].resolution, drums.movements[0].parts[0].voices[0].events
    assert [4 * event.length for event in hands if 10 <= event.onset / quarter < 12] == [quarter] * 8
