"""The cheat sheet's tables and the primer's pieces are true."""

import re
from fractions import Fraction

import pytest

import cnconvert
from cnconvert.analysis.play_order import play_order
from cnconvert.diagnostics import Log
from cnconvert.editor.assets import page_text
from cnconvert.harmony.chord_symbols import chord_name
from cnconvert.limits import Limits
from cnconvert.model import ChordSymbol, Dynamic, Hairpin, Mark, Pedal, Words
from cnconvert.notations.counternote.seeds import parse_seed
from cnconvert.readers.counternote.values import pitch
from tests.support import ROOT, notes_of

SHEET = (ROOT / "docs/guides/counternote-cheat-sheet.md").read_text("utf-8")
ROWS = [
    [cell.strip().replace("`", "").replace("\\|", "|").replace("♭", "b").replace("♯", "#") for cell in cells]
    for line in SHEET.splitlines()
    if line.startswith("| ") and (cells := re.split(r"(?<!\\)\|", line)[1:-1])
]
EXAMPLE = page_text("example.cn")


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


def test_keys_meters_and_drums_in_the_example():
    tonics, homes = pairs("Tonic"), next(row for row in ROWS if row[0] == "ha is")[1:]
    for (_, seed), home in zip(tonics, homes, strict=True):
        assert notes_of(cnconvert.read(EXAMPLE.replace("# da", f"# {seed}"), strict=True))[0][2] == pitch(home)
    for name, word in pairs("Major"):
        old = {"X": "Xev", "|": "|4.|", "@": "@108"}[word[0]]
        bar = cnconvert.read(EXAMPLE.replace(old, word)).movements[0].bars[0]
        meter, speed = f"{bar.meter.beats}/{bar.meter.unit}", f"{bar.tempos[0].quarters_per_minute:g} bpm"
        assert name.lower() in (bar.key.mode.value, meter, speed)
    keys = [[36], [38], [42], [46], [49], [51], [41, 45, 47, 50], [36, 42]]
    for (_, words), expected in zip(pairs("Kick"), keys, strict=True):
        events = in_c(words.replace(" ", ". ") + ".").movements[0].parts[0].voices[0].events
        assert [note.pitch for event in events for note in event.notes if note.unpitched] == expected


def entries():
    """Each entry of the last two tables, as a list of what to type and where."""
    steps, name = {}, ""
    for row in ROWS[ROWS.index(["For", "Type", "For", "Type"]) + 1 :]:
        if len(row) == 4:
            steps |= {own: [(text, "in place of ha. ha.")] for own, text in (row[:2], row[2:])}
        elif row[0] != "For":
            steps.setdefault(name := row[0] or name, []).append((row[1], row[2]))
    return steps


def typed_into_the_example(steps):
    lines = [[line] for line in EXAMPLE.splitlines()]  # each with what has been typed above it
    numbers = {line.strip(): index for index, (line,) in enumerate(lines)}
    at = 0
    for text, where in steps:
        bar = numbers.get(re.sub(r"\D", "", where))
        if where == "in place of ha. ha.":
            lines[numbers["1"] + 1] = [re.sub(r"ha\. +ha\.", text, lines[numbers["1"] + 1][0])]
        elif where.startswith("in place of"):
            lines[0 if "line 1" in where else bar][-1] = text
        elif where.endswith("before its closing |"):
            lines[bar + 1][-1] = f"{lines[bar + 1][-1][:-1]}{text} |"
        else:
            if where != "on the next line":
                at = 0 if where == "at the top" else bar + {"above": 0, "under": 3}[where.split()[0]]
            lines[at].insert(-1, text)
    return "\n".join(line for own in lines for line in own)


def summary(score):
    """What a text has beyond the example's plain melody."""
    (movement,) = score.movements
    events = [event for part in movement.parts for voice in part.voices for event in voice.events]
    directions = [direction for part in movement.parts for direction in part.directions]
    return {
        "title": score.metadata.title,
        "composer": score.metadata.composer or movement.metadata.composer,
        "remarks": [bar.remarks for bar in movement.bars[1:] if bar.remarks],
        "parts": [(part.name, part.staves) for part in movement.parts],
        "order": [movement.bars[index].number for index in play_order(movement.bars, Limits(), Log())],
        "marks": [mark for event in events for mark in event.marks],
        "slurs": sum(len(event.slurs_opened) for event in events),
        "graces": sum(len(event.graces) for event in events),
        "directions": [type(direction) for direction in directions if not isinstance(direction, ChordSymbol)],
        "chords": [chord_name(direction) for direction in directions if isinstance(direction, ChordSymbol)],
        "verse 2": [lyric.text for event in events for lyric in event.lyrics if lyric.verse == 2],
        "sung": [(event.notes[0].pitch, event.lyrics[0].text) for event in events if event.lyrics][2:],
    }


RESULTS = {
    "Slur": {"slurs": 1},
    "Staccato": {"marks": [Mark.STACCATO] * 2},
    "Accent": {"marks": [Mark.ACCENT]},
    "Fermata": {"marks": [Mark.FERMATA]},
    "Trill": {"marks": [Mark.TRILL]},
    "Grace note": {"graces": 1},
    "Dynamic": {"directions": [Dynamic]},
    "Words": {"directions": [Words]},
    "Crescendo": {"directions": [Hairpin]},
    "Pedal": {"directions": [Pedal]},
    "Title": {"title": "My Tune"},
    "Composer": {"composer": "Jane Taylor"},
    "Remark": {"remarks": [("any words",)]},
    "Second verse": {"verse 2": ["Spar", "kle", "now"]},
    "Chord symbols": {"chords": ["C", "G"]},
    "Left hand": {"parts": [("", 2)]},
    "Second instrument": {"parts": [("", 1), ("Cello", 1)]},
    "Pickup": {"order": [0, 1, 2, 3, 4]},
    "Repeat": {"order": [1, 2, 1, 2, 3, 4]},
    "First and second ending": {"order": [1, 2, 3, 1, 2, 3]},
}


@pytest.mark.parametrize(("name", "steps"), entries().items())
def test_each_entry_typed_into_the_example_does_what_it_says_and_no_more(name, steps):
    said = []
    score = cnconvert.read(typed_into_the_example(steps), diagnostics=said)
    assert (summary(score), said) == (summary(cnconvert.read(EXAMPLE)) | RESULTS[name], [])


def test_the_primers_pieces_are_what_it_says():
    blocks = re.findall(
        r"```counternote\n(.*?)```", (ROOT / "docs/guides/counternote-primer.md").read_text("utf-8"), re.DOTALL
    )
    song, piano, drums = (cnconvert.read(text, strict=True) for text in blocks[-3:])
    (voice,) = song.movements[0].parts
    assert (song.metadata.title, song.movements[0].bars[0].length) == ("Amazing Grace", song.movements[0].resolution)
    assert [lyric.text for lyric in voice.voices[0].events[0].lyrics] == ["A", "'Twas"]
    assert [chord_name(symbol) for symbol in voice.directions] == ["G", "G7", "C", "G"]
    assert [part.staves for part in piano.movements[0].parts] == [2]
    quarter, hands = drums.movements[0].resolution, drums.movements[0].parts[0].voices[0].events
    assert [4 * event.length for event in hands if 10 <= event.onset / quarter < 12] == [quarter] * 8
