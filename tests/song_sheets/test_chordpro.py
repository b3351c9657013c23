"""ChordPro, against values from its specification at chordpro.org."""

import re
from dataclasses import replace

import pytest

import cnconvert
from cnconvert import model as m
from cnconvert.harmony.chord_symbols import parse_chord_name
from cnconvert.writers.chord_names import lead_sheet_suffix
from tests.song_sheets.test_lyrics import HYMN, REFRAIN, abc


def body(score, **options):
    return cnconvert.write(score, format="chordpro", **options).partition("\n\n")[2].splitlines()


def test_the_heading_and_chords_at_their_syllables(tmp_path):
    score = abc('"C"C C "G7/B"G G|"F"A A "C"G "Am"z|]\nw:Twin-kle twin-kle lit-tle star', "T:Star\nC:Anon\nQ:1/4=90\n")
    assert cnconvert.write(score, tmp_path / "a.cho").splitlines() == [
        *("{title: Star}", "{composer: Anon}", "{key: C}", "{time: 4/4}", "{tempo: 90}", ""),
        *("{start_of_verse}", "[C]Twinkle [G7/B]twinkle [F]little [C]star [Am]", "{end_of_verse}"),
    ]
    assert body(score, transpose=2)[1] == "[D]Twinkle [A7/C#]twinkle [G]little [D]star [Bm]"


def test_a_chord_in_a_rest_in_a_melisma_and_after_a_syncopation():
    music = '"C"z C D3/2 E/-|"F"E F "G"G A|]\nw:one two three * Glo-_ry'
    assert body(abc(music))[1] == "[C] one two [F]three Glo[G]ry"


def test_every_verse_has_the_chords_and_the_chorus_is_recalled():
    lines = body(abc(HYMN.replace("|GFED", '|"G"GFED') + REFRAIN.replace("|ABAG", '|"D"ABAG')))
    assert [line for line in lines if line.startswith("{")] == [
        *("{start_of_verse: Verse 1}", "{end_of_verse}", "{start_of_chorus}", "{end_of_chorus}"),
        *("{start_of_verse: Verse 2}", "{end_of_verse}", "{chorus}"),
    ]
    assert re.findall(r"\[\w]\w+", "\n".join(lines)) == ["[G]people", "[D]Him", "[G]Lord"]


def test_bars_with_no_words_are_grids():
    lines = body(abc('"C"z4|"F"z2"G"z2|"C"CDEF|"Am"z4|]\nw:a b c d'))
    assert [line for line in lines if line and line[0] != "{"] == [
        "| C . . . | F . G . |",
        "[C]a b c d",
        "| Am . . . |.",
    ]


def test_a_grid_has_repeats_endings_and_jumps():
    lines = body(abc('|:"C"C4|"F"C/"G"C/C3|1"Am"C4:|2"G"C4!fine!||\n"Dm"C4|C4!D.C.!|]'))
    assert [" ".join(line.split()) for line in lines] == [
        "{start_of_grid: 2+4x4+3}",
        "|: C . . . | F~G . . . |1 Am . . . :|2 G . . . || Fine",
        "| Dm . . . | . . . . |. D.C. al Fine",
        "{end_of_grid}",
    ]


def test_alternate_chords_diagrams_and_a_transposing_part():
    score = abc("CDEF|]\nw:a b c d")
    part = score.movements[0].parts[0]
    diagram = m.ChordDiagram((None, 5, 7, 7, 7, 5), first_fret=5)
    part.directions = [
        m.Transposition(0, 0, -2, -2),
        m.ChordSymbol(0, 0, 3, m.ChordKind.MINOR, alternate=True),
        m.ChordSymbol(0, 0, 0, m.ChordKind.MAJOR, diagram=diagram),
    ]
    lines = cnconvert.write(score, format="chordpro").splitlines()
    assert {"{key: D}", "{define: D base-fret 5 frets x 1 3 3 3 1}", "[D][(Bm)]a b c d"} <= set(lines)


@pytest.mark.parametrize(
    "suffix", ["", "m7", "7b9", "7sus4", "9sus4", "add9", "69", "m7b5", "7#5", "maj7#11", "mmaj7", "7alt"]
)
def test_suffixes_are_those_of_a_lead_sheet(suffix):
    assert lead_sheet_suffix(parse_chord_name("C" + suffix, 0, 0, any_suffix=True)) == suffix


@pytest.mark.parametrize("text", ["{new_song}", "a}\n{image: x}", "[C]", "#x", "\\u007bns}", "a\\", "<b>", "%{title}"])
def test_users_text_never_becomes_a_directive(text):
    def shape(words):
        score = abc('"C"CDEF|]\nw:a b c d')
        movement = score.movements[0]
        score.metadata = m.Metadata(title=words, composer=words, rights=words)
        movement.bars[0].section = words
        movement.credits = [m.Credit(words + " again", below=True)]
        for event in movement.parts[0].voices[0].events:
            event.lyrics = (replace(event.lyrics[0], text=words),)
        return re.findall(r"^\{\w+|[][{}\\<]|^#", cnconvert.write(score, format="chordpro"), re.M)

    assert shape(text) == shape("plain")
