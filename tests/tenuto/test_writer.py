import copy
import re
import unicodedata

import pytest
from hypothesis import given
from hypothesis import strategies as st

from cnconvert.model import (
    Bar,
    Dynamic,
    Event,
    Lyric,
    Meter,
    Movement,
    Note,
    OctaveLine,
    Part,
    Score,
    Voice,
    Words,
)
from cnconvert.model.walk import count_notes
from tests.strategies import scores
from tests.support import ROOT, melody, notes_of, read, shared_files
from tests.tenuto.helpers import score_text, warnings, written

COMMON_TIME = Meter(4, 4)


def again(score):
    return read(written(score)[0], strict=True)[0]


@given(scores())
def test_random_scores_survive(score):
    before = copy.deepcopy(score)
    text, diagnostics = written(score)
    back, _ = read(text, strict=True)
    assert (score, warnings(diagnostics)) == (before, [])
    assert notes_of(back) == notes_of(score)
    assert notes_of(again(back)) == notes_of(score)


@pytest.mark.parametrize(
    ("music", "attributes"),
    [
        ("c4:4.stacc.mf e g:8. c5:16 [c4~ e g]:4 |\nc4:2.fermata r |]", ""),
        ("(c4:8 d e):3/2 (c:16 d e f g):5/4 f#:2~ |\nf#4:1.tr(sharp).tr_ext |", ""),
        ("|: d5:grace.slash c:2.segno.ped e.ped_change :|\nc5:2.ped_up.8va e.loco.ds_al_fine |", ""),
        ('cqs4:4 c+14 etqf.text("a \\"b\\"") [c e].finger(1).finger(3).arp(down) |', ""),
        ("c4:2.x_slur.x_cresc d.x_breath.x_slur_end.x_hairpin_end.x_clef(bass) |", ""),
        ("c4:2.vel(0).cue d |", ""),
        ('c4:2.vel(90).cc(11, [0, 100], "exp") d.polypress(9).bend(50) |', ""),
        ('c4:2.x_key("Bbm").x_chord("Cm7") d.x_key.x_dynamic("sf") |', ""),
        ("k:8 h [k r] s.ghost s:4.roll(3) [r] |", "style=grid map=gm_kit"),
        ("0-6:4 [2-5 2-4] 10-2.bu(full).p 12-1.harm |", "style=tab tuning=guitar_std capo=2"),
    ],
)
def test_it_writes_what_a_user_types(music, attributes):
    text, diagnostics = written(read(score_text(music, attributes))[0])
    assert (re.findall(r"measure \d { part: (.*) }", text), warnings(diagnostics)) == (music.split("\n"), [])
    assert attributes in text


def test_a_whole_document():
    text = re.search(r"```tenuto\n(.*?)```", (ROOT / "docs/formats/tenuto.md").read_text("utf-8"), re.S)[1]
    assert written(read(text, strict=True)[0])[0] == text


@pytest.mark.parametrize("path", sorted((ROOT / "benchmarks/fuzz_seeds/tenuto").iterdir()), ids=lambda path: path.name)
def test_bars_and_groups_survive(path):
    score = read(path)[0]
    movement, back = score.movements[0], again(score).movements[0]

    def signs(bar):
        return [getattr(bar, name) for name in Bar.__slots__ if name not in ("start", "length", "tempos")]

    assert list(map(signs, back.bars)) == list(map(signs, movement.bars))
    assert (back.groups, notes_of(Score([back]))) == (movement.groups, notes_of(score))


@pytest.mark.parametrize("path", shared_files("data/musicxml-suite/[0-4]?[ad]-*ml"))
def test_musicxml_features(path):
    score = read(path)[0]
    assert notes_of(again(score)) == notes_of(score)


@given(st.text(st.characters(codec="utf-8") | st.sampled_from('"\\-_~*<> \n%{}‿'), min_size=1, max_size=8))
def test_any_text_stays_text(text):
    score = melody([60, 62, 64, 65])
    part = score.movements[0].parts[0]
    score.metadata.title = part.name = score.movements[0].bars[0].section = text
    score.movements[0].bars[0].remarks = (text,)
    part.directions.append(Words(0, 0, text))
    part.voices[0].events[1].lyrics = (Lyric(text),)
    back = again(score)
    part, text = back.movements[0].parts[0], unicodedata.normalize("NFC", text)
    assert {back.metadata.title, part.name, back.movements[0].bars[0].section, part.directions[0].text} == {text}
    assert part.voices[0].events[1].lyrics == (Lyric(text.replace("\u00a0", " ")),)


def one_bar(*voices, length=48, meter=COMMON_TIME, directions=()):
    part = Part("P", [Voice(list(events)) for events in voices], directions=list(directions))
    return Score([Movement(12, [Bar(0, length, 1, meter)], [part])])


@pytest.mark.parametrize(
    "score",
    [
        Score(),
        Score([Movement(1, [Bar(0, 3, 1, repeat_times=3)])]),
        one_bar([Event(0, 7, [Note(0)]), Event(7, 6, [Note(135)])], length=13, meter=None),
        one_bar([Event(0, 53, [Note(60, 21 + 3)])], length=53),
        one_bar(*([Event(number, 12, [Note(60 + number)])] for number in range(7))),
        one_bar([Event(0, 48, [Note(36, unpitched=True), Note(56, unpitched=True), Note(60)])]),
        Score(melody([60, 62]).movements + melody([64], 3).movements),
    ],
    ids=["empty", "no-parts", "extremes", "odd-bar", "seven-voices", "drums-and-pitches", "movements"],
)
def test_unusual_scores(score):
    back = again(score)
    assert (notes_of(back), count_notes(back)) == (notes_of(score), count_notes(score))


def test_a_tie_into_another_voice_finds_its_own_note():
    score = one_bar(
        [Event(0, 24, [Note(60, tie_start=True)]), Event(24, 12, [Note(60)])],
        [Event(24, 24, [Note(60, tie_stop=True)])],
    )
    assert notes_of(again(score)) == notes_of(score)


def test_a_dynamic_in_mid_note_stands_on_a_space():
    score = one_bar([Event(0, 48, [Note(60)])], directions=[Dynamic(24, 0, "f")])
    assert "v2: s:2 s.f |" in written(score)[0]
    back = again(score).movements[0]
    assert (back.parts[0].directions, len(back.parts[0].voices)) == ([Dynamic(2 * back.resolution, 0, "f")], 1)


def test_losses_are_reported():
    events = [Event(0, 24, [Note(60, partial=3)]), Event(24, 24, lyrics=(Lyric("ah"),))]
    diagnostics = written(one_bar(events, directions=[OctaveLine(0, 0, 24, -2)]))[1]
    assert sorted(warnings(diagnostics)) == ["lost-lyric", "lost-octave-line", "lost-partial"]


def test_a_play_order_that_signs_cannot_give_is_written_out():
    score = melody([60, 62], beats=1)
    score.movements[0].bars[1].routes = (0,)
    assert [pitch for _, _, pitch in notes_of(again(score))] == [60, 62, 60, 62]
