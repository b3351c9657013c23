"""The LilyPond writer, against values from LilyPond's manual and against LilyPond itself."""

import shutil
import subprocess

import mido
import pytest

import cnconvert
from cnconvert import model as m
from tests.core.every_kind import CASES, case
from tests.support import ROOT, notes_of

needs_lilypond = pytest.mark.skipif(shutil.which("lilypond") is None, reason="needs LilyPond")
HOSTILE = r'a" #(exit 7) \include "/x" %{ $(exit 7) \ '


def abc(body, header="M:4/4\nL:1/4\nK:C"):
    return cnconvert.read(f"X:1\n{header}\n{body}\n")


def written(score):
    return " ".join(cnconvert.write(score, format="lilypond").split())


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("C F B, G|", r"\relative c' { \clef treble \key c \major c4 f b, g' | % 1"),
        ("[CEG] [EGc] _E ^^f|", "<c e g>4 <e g c> es fisis' |"),
        ("(3CDE F2-|F4|", r"\tuplet 3/2 { c4 d e } f2~ | % 1 f1 | % 2"),
        ("[C-E]2 [CF]2|", "<c~ e>2 <c f> |"),
        ("{/D}C (.D E) z|", r"\slashedGrace { d8 } c4 d-.( e) r |"),
        ("C|D4|", r"\partial 4 s4 | % 0"),
        ("C4|C5|C4|", r"\set Timing.measureLength = #(ly:make-moment 5/4) s4*5 | % 2"),
        ("|:C4|1D4:|2E4|]", r"c1 | % 1 \alternative { \volta 1 { d1 | % 2 } \volta 2 { e1 | % 3 } } }"),
        ('"Am7/G"C2 "F#dim"D "Bb7b9"E|', r"\chordmode { a2:m7/g fis4:dim bes4:7.9- | % 1 }"),
        ("C D E F|\nw:Hel-lo_ you", r"\lyricmode { Hel -- lo __ _ you }"),
        ("!p!C !<(!D E !<)!!f!F|", r"c4\p d\< e f\f |"),
    ],
)
def test_the_text(body, expected):
    assert expected in written(abc(body))


def test_a_transposing_instrument_is_written_as_it_reads():
    text = written(case(None, m.Transposition(0, 0, -2, -2), bars={"key": m.Key(0)}).score)
    assert r"\transposition bes \key d \major <d fis>2 fis" in text


def test_parts_cannot_take_the_name_of_a_command_or_of_each_other():
    score = abc("V:1 name=time\nC4|\nV:2 name=time\nD4|\nV:3 name=Виола\nE4|")
    assert all(f"{name} = " in written(score) for name in ("timeMusic", "timeMusicTwo", "partThreeMusic"))


def played_by_lilypond(scores, folder):
    """For each score, its notes' onsets and keys in written order, from one run that must not complain."""
    for number, score in enumerate(scores):
        text = cnconvert.write(score, format="lilypond")
        # Laying out pages is slow, and is measured in the benchmark.
        lines = [line for line in text.splitlines() if not line.lstrip().startswith(r"\layout")]
        (folder / f"{number}.ly").write_text("\n".join(lines), "utf-8")
    names = [f"{number}.ly" for number in range(len(scores))]
    done = subprocess.run(["lilypond", "--loglevel=WARNING", *names], cwd=folder, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    return [strikes(folder / f"{number}.midi") for number in range(len(scores))]


def strikes(path):
    file, found = mido.MidiFile(path, charset="utf-8"), set()
    for track in file.tracks:
        tick = 0
        for message in track:
            tick += message.time
            if message.type == "note_on" and message.velocity:
                found.add((round(tick / file.ticks_per_beat, 2), message.note))
    return found


def tie_across_voices():
    upper = [m.Event(0, 8, [m.Note(60, tie_start=True), m.Note(67)]), m.Event(8, 8, [m.Note(69)])]
    lower = [m.Event(0, 8, [m.Note(48)]), m.Event(8, 8, [m.Note(60, tie_stop=True)])]
    return case(None, part={"voices": [m.Voice(upper), m.Voice(lower)]}).score


def with_hostile_text():
    score = case(
        None,
        m.Words(0, 0, HOSTILE),
        m.Dynamic(0, 0, HOSTILE),
        event={"lyrics": (m.Lyric(HOSTILE, label=HOSTILE), m.Lyric("#(exit)", 2), m.Lyric("~" + HOSTILE, 3))},
        note={"fingering": HOSTILE},
        part={"name": HOSTILE, "abbreviation": "\n" + HOSTILE},
        bar1={"section": HOSTILE, "remarks": ("{\n#(exit 7)",), "tempos": (m.Tempo(0, 60, HOSTILE),)},
        movement={"credits": [m.Credit(HOSTILE)], "groups": [m.PartGroup(0, 0, name=HOSTILE)]},
    ).score
    score.metadata = m.Metadata(HOSTILE, composer=HOSTILE * 3, other=((HOSTILE, "x"), ("source", HOSTILE)))
    return score


@needs_lilypond
def test_lilypond_plays_the_same_notes_and_takes_users_text_as_text(tmp_path):
    scores = [
        cnconvert.read(ROOT / "corpora/samples/lantern.musicxml"),
        abc("G|:c3 B|1 A3:|2 A2|]\n[M:6/8] E/|(5CDEFG z/|C5|D3|"),
        abc("[M:3/4] C, c'' _C|^B, [G,,g]2|C3 & E G B|"),
        case(None, m.Transposition(0, 0, -9, -3), bars={"key": m.Key(4)}).score,
        tie_across_voices(),
        with_hostile_text(),
    ]
    expected = [{(round(float(onset), 2), int(key)) for onset, _, key in notes_of(score)} for score in scores]
    every_kind = m.Score([movement for found in CASES for movement in found.score.movements])
    assert played_by_lilypond([*scores, every_kind], tmp_path)[:-1] == expected
