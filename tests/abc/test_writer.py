import re
import shutil
import subprocess

import mido
import pytest
from hypothesis import given

import cnconvert
from cnconvert import model as m
from tests.abc.support import codes
from tests.strategies import scores
from tests.support import melody, notes_of, read

JIG = """%abc-2.1
X:1
T:The Lantern
C:Trad.
R:jig
M:6/8
L:1/8
Q:3/8=110
K:Ador
|: E | "Am"A>BA ~c3 | "G"{a}B2G (3GFE D | "Am"ABc e2^f | "Em"g3- g2e |1 "Am"A3 A2 :|2 "Am"A3 z2 ||
"""
SONG = """%abc-2.1
X:1
T:Evening
M:3/4
L:1/4
K:F
C | F (G A) | B2 z | =B B c | f3 |
w: The | eve- ning _ | sun | sinks * to | rest
_e d c | F2 |]
w: x\\-ray of~the | * |
"""
HOSTILE = 'a"b]\nK:F#\n%%MIDI transpose 5 % \\n &amp; $1 [K:B]|~_*-\\'


def written(score):
    said = []
    return cnconvert.write(score, format="abc", diagnostics=said), said


def body(text, key="C"):
    return written(read(f"X:1\nM:4/4\nL:1/8\nK:{key}\n{text}\n")[0])[0].splitlines()[-1]


def test_a_jig_is_typed_as_a_musician_would():
    lines = written(read(JIG)[0])[0].splitlines()
    assert lines[:9] == JIG.splitlines()[:9]
    assert lines[9:] == [
        '|: E | "Am"A>BA ~c3 | "G"{a}B2G (3GFE D | "Am"ABc e2f | "Em"g3- g2e |',
        '[1 "Am"A3 A2 :|2 "Am"A3 z2 ||',
    ]


def test_a_song_comes_back_as_it_was_typed():
    assert written(read(SONG)[0]) == (SONG, [])


@pytest.mark.parametrize(
    "text",
    [
        "ABcd e2 fg | A>Bc<d (3efg a2 |]",
        "^FF=f^f F4- | F2 ^F2 {^G}A2 =G2 |]",
        "[C-E]4 [CG]4- | [CG]4 (5:4:5A/B/c/d/e/ z2 |]",
        "TcBAG !trill(!d-!trill)!d!trill(!!trill)![ce]f |]",
        "^/F^/F_3/2B=B c4 |]",
    ],
)
def test_what_is_well_typed_stays(text):
    assert body(text) == text


def test_a_chord_symbol_inside_a_note_cuts_it():
    score = melody([60, 62])
    part = score.movements[0].parts[0]
    part.directions.append(m.ChordSymbol(6, 0, 1, m.ChordKind.MAJOR))
    assert written(score)[0].splitlines()[-1] == 'C/-"G"C/ D z2 |]'


def test_a_tie_to_another_voice_is_kept():
    upper = m.Voice([m.Event(0, 2, [m.Note(60, tie_start=True)]), m.Event(2, 2, [m.Note(67)])])
    lower = m.Voice([m.Event(0, 2, [m.Note(55)]), m.Event(2, 2, [m.Note(53), m.Note(60, tie_stop=True)])])
    score = m.Score([m.Movement(1, [m.Bar(0, 4, 1, m.Meter(4, 4))], [m.Part(voices=[upper, lower])])])
    back, said = read(written(score)[0])
    assert (notes_of(back), said) == (notes_of(score), [])


def test_a_transposing_part_is_at_written_pitch():
    score = melody([58, 62, 65, 70])
    score.movements[0].bars[0].key = m.Key(-2, m.Mode.MAJOR)
    score.movements[0].parts[0].directions.append(m.Transposition(0, 0, -2, -2))
    assert written(score)[0].splitlines()[-3:] == ["K:C", 'V:1 transpose=-2 name="Melody"', "C E G c |]"]


def test_a_repeat_with_no_start_gets_one_where_a_double_bar_would_mislead():
    score = melody([60, 62], beats=1)
    first, second = score.movements[0].bars
    first.barline, second.repeat_times = m.Barline.DOUBLE, 2
    assert [bar.repeat_start for bar in read(written(score)[0])[0].movements[0].bars] == [True, False]


def test_text_stays_text():
    score = melody([60, 62, 64, 65])
    (movement,) = score.movements
    bar, part = movement.bars[0], movement.parts[0]
    score.metadata = m.Metadata(HOSTILE, composer="|" + HOSTILE, other=((HOSTILE, HOSTILE),))
    movement.credits = [m.Credit(HOSTILE), m.Credit(HOSTILE, below=True, alignment=m.Alignment.LEFT)]
    bar.section, bar.remarks, bar.tempos = HOSTILE, (HOSTILE,), (m.Tempo(12, 90, HOSTILE),)
    part.name = HOSTILE
    part.directions += [m.Words(0, 0, HOSTILE), m.Words(0, 0, "D.C.")]
    part.voices[0].events[0].lyrics = (m.Lyric(HOSTILE),)
    back, said = read(written(score)[0])
    (tune,) = back.movements
    bar, part = tune.bars[0], tune.parts[0]
    assert (notes_of(back), said, bar.jump) == (notes_of(score), [], None)
    assert {bar.section, *bar.remarks, bar.tempos[0].text, part.name, part.directions[0].text} == {HOSTILE}
    assert ([credit.text for credit in tune.credits], back.metadata.composer) == ([HOSTILE] * 2, "|" + HOSTILE)
    assert part.voices[0].events[0].lyrics[0].text == HOSTILE.replace("\n", " ")


def test_what_has_no_place_is_reported():
    score = melody([60, 62])
    part = score.movements[0].parts[0]
    part.voices[0].events[0].notes[0].fingering = "p"
    part.directions += [m.Dynamic(0, 0, "più f"), m.ClefChange(0, 0, m.Clef(m.ClefSign.TAB, 5))]
    assert sorted(codes(written(score)[1])) == ["lost-clef", "lost-dynamic", "lost-fingering"]


@given(scores())
def test_any_score_comes_back(score):
    assert notes_of(read(written(score)[0])[0]) == notes_of(score)


@pytest.mark.skipif(not shutil.which("abc2midi"), reason="needs abc2midi")
def test_abc2midi_finds_the_same_notes(tmp_path):
    source = """X:1\nM:4/4\nL:1/8\n%%score 1 {(2 3) 4}\nK:Eb
        V:1 transpose=-2\nK:F\n^F2f2 (3:2:4A(3B/c/d/ e2 z|[K:G]F8|
        V:2 treble-8 name=Harp\n[E-G]4 [E=A]4-|[K:F][EA]2 a2 A4|\nV:3 treble-8\nC/3C2/3 x7|[K:F]B,8|
        V:4 bass\nE,,>F,, =B,,2 B,4|[K:F treble]c8|\n"""
    score, _ = read(source)
    (tmp_path / "in.abc").write_text(re.sub(r"(?m)^V:.*$", r"\g<0>\n%%MIDI chordattack 0", written(score)[0]))
    said = subprocess.run(["abc2midi", "in.abc", "-o", "out.mid"], cwd=tmp_path, capture_output=True, text=True).stdout
    file, struck = mido.MidiFile(tmp_path / "out.mid"), []
    for track in file.tracks:
        tick = 0
        for message in track:
            tick += message.time
            if message.type == "note_on" and message.velocity:
                struck.append((round(36 * tick / file.ticks_per_beat), message.note))
    assert "Error" not in said
    assert sorted(struck) == sorted((round(36 * onset), pitch) for onset, _, pitch in notes_of(score))
