"""Choosing parts and bars, and moving to a key."""

from copy import deepcopy
from fractions import Fraction
from pathlib import Path

import pytest

import cnconvert
from cnconvert import ConversionError, Limits, Log, Options
from cnconvert import model as m
from cnconvert.analysis.play_order import play_order
from cnconvert.cli.main import main
from cnconvert.corpora import convert_batch
from cnconvert.model.checks import problems
from cnconvert.model.pitch import pitch_name
from cnconvert.pipeline import transformed
from tests.support import ROOT, notes_of, shared_files

SONG = ROOT / "corpora/samples/lantern.musicxml"


def changed(score, **options):
    before, log = deepcopy(score), Log()
    result = transformed(score, Options(**options), log)
    assert score == before and list(problems(result)) == []
    return result


def bars_of(count, **signs):
    """`signs` has, for a field of `Bar`, its value by bar number."""
    return [
        m.Bar(4 * index, 4, index + 1, m.Meter(4, 4), m.Key(0), **{
            name: values[index + 1] for name, values in signs.items() if index + 1 in values
        })
        for index in range(count)
    ]  # fmt: skip


def band(*names):
    parts = [m.Part(name, [m.Voice([m.Event(0, 4, [m.Note(60 + index)])])]) for index, name in enumerate(names)]
    return m.Score([m.Movement(1, bars_of(1), parts, [m.PartGroup(1, 3)] if len(names) > 3 else [])])


BAND = band("Flûte", "Violin I", "Violin II", "Viola", "Horn 1, 2", "")


@pytest.mark.parametrize(
    ("parts", "kept"),
    [
        (1, [0]),
        ("4,2", [1, 3]),
        ("2-3, flute", [0, 1, 2]),
        ("violin i", [1]),
        ("Violin", [1, 2]),
        (["Horn 1, 2", 6], [4, 5]),
    ],
)
def test_parts_by_number_and_name(parts, kept):
    assert [pitch - 60 for _, _, pitch in notes_of(changed(BAND, parts=parts))] == kept


def test_a_group_closes_round_the_parts_that_are_left():
    assert changed(BAND, parts="3-5").movements[0].groups == [m.PartGroup(0, 1)]
    assert changed(BAND, parts="1,2").movements[0].groups == []


@pytest.mark.parametrize("parts", [0, "7", "1,Tuba", "vio", "5-9", ""])
def test_a_part_that_is_not_there_is_an_error_that_lists_them(parts):
    with pytest.raises(ConversionError, match=r"the parts are 1 Flûte, 2 Violin I, .*6 \(no name\)"):
        changed(BAND, parts=parts)


def test_split_parts_get_safe_and_distinct_file_names(tmp_path):
    score = band("Violin", "Violin", "../../etc", "", "violin/1", "𝄞" * 90, "歌" * 90)
    outputs = cnconvert.write(score, tmp_path / "out/song.cn", split_parts=True)
    assert list(outputs)[:4] == ["Violin 1", "Violin 2", "../../etc", "Part 4"]
    names = ["Violin_1", "Violin_2", "etc", "Part_4", "violin_1_2", "part", "歌" * 20]
    assert {path.name for path in tmp_path.rglob("*.cn")} == {f"song-{name}.cn" for name in names}
    for index, name in enumerate(names):
        assert notes_of(cnconvert.read(tmp_path / f"out/song-{name}.cn")) == [(0, 4, 60 + index)]


def test_the_command_and_a_batch_split_parts(tmp_path, capfd):
    assert main([str(SONG), "--split-parts"]) == 2
    assert main([str(SONG), "--split-parts", "--bars", "2", "--to-key", "C", "-o", f"{tmp_path}/one/"]) == 0
    convert_batch(SONG, tmp_path / "many", split_parts=True, bars=2, to_key="C", jobs=1)
    one, many = ({path.name: path.read_text() for path in (tmp_path / name).glob("*.cn")} for name in ("one", "many"))
    assert one == many and sorted(one) == ["lantern-Piano.cn", "lantern-Voice.cn"]
    assert all("# da Xev" in text for text in one.values())


def test_an_excerpt_starts_with_what_is_in_force_and_ends_cleanly():
    events = [m.Event(4 * index, 4, [m.Note(pitch)]) for index, pitch in enumerate([48, 48, 50, 52, 52])]
    for first, second in ((0, 1), (3, 4)):
        events[first].notes[0].tie_start = events[second].notes[0].tie_stop = True
    events[0].slurs_opened = events[2].slurs_closed = (7,)
    directions = [
        m.ClefChange(0, 0, m.TREBLE),
        m.Transposition(0, 0, -2, -2),
        m.Dynamic(0, 0, "fp"),
        m.Pedal(1, 0, 20),
        m.ClefChange(2, 0, m.BASS),
        m.Dynamic(3, 0, "sfz"),
        m.Words(16, 0, "after"),
    ]
    allegro = m.Tempo(0, 132, "Allegro", Fraction(1))
    bars = bars_of(5, tempos={1: (allegro, m.Tempo(2, None, "rit."))})
    score = m.Score([m.Movement(1, bars, [m.Part("A", [m.Voice(events)], directions=directions)])])
    movement = changed(score, bars="2-4").movements[0]
    assert [bar.number for bar in movement.bars] == [2, 3, 4] and movement.bars[0].tempos == (allegro,)
    assert movement.parts[0].directions == [
        m.ClefChange(0, 0, m.BASS),
        m.Transposition(0, 0, -2, -2),
        m.Dynamic(0, 0, "p"),
        m.Pedal(0, 0, 12),
    ]
    assert notes_of(m.Score([movement])) == [(0, 4, 48), (4, 4, 50), (8, 4, 52)]
    first, second, _ = movement.parts[0].voices[0].events
    assert first.slurs_opened == second.slurs_closed != ()


REPEAT = {"repeat_start": {2: True}, "repeat_times": {4: 2}}
ENDINGS = {**REPEAT, "ending": {4: (1,), 5: (2,)}}
JUMP = {"segno": {2: True}, "fine": {3: True}, "jump": {5: m.Jump.DAL_SEGNO}}


@pytest.mark.parametrize(
    ("signs", "bars", "played"),
    [
        (REPEAT, "2-5", "2342345"),
        (REPEAT, "3-", "3456"),
        (REPEAT, "-3", "123"),
        (ENDINGS, "2-5", "234235"),
        (ENDINGS, "3-6", "34356"),
        (ENDINGS, "2-4", "234"),
        (ENDINGS, (5, 6), "56"),
        (JUMP, "2-5", "234523"),
        (JUMP, "3-5", "345"),
        ({"routes": {3: (1,)}}, "2-4", "23234"),
        ({"routes": {3: (0,)}}, "2-4", "234"),
    ],
)
def test_an_excerpt_keeps_the_repeats_that_it_holds_whole(signs, bars, played):
    own = changed(m.Score([m.Movement(1, bars_of(6, **signs))]), bars=bars).movements[0].bars
    assert "".join(str(own[index].number) for index in play_order(own, Limits(), Log())) == played
    assert sum(bar.repeat_start for bar in own) == sum(bar.repeat_times > 0 for bar in own)


def test_bars_that_are_not_there():
    with pytest.raises(ConversionError, match="no bar is numbered 7-9; the bars are 1-6"):
        changed(m.Score([m.Movement(1, bars_of(6))]), bars="7-9")
    for bad in ("9-7", "a", "-", "1,3"):
        with pytest.raises(ValueError, match="bars must"):
            Options(bars=bad)


@pytest.mark.parametrize("path", shared_files("data/songs/lc29*.mxl")[:3])
def test_excerpts_of_real_songs_hold_their_notes_in_every_format(path):
    whole = cnconvert.read(path)
    cut = changed(whole, bars="5-12", parts=1)
    for name in ("musicxml", "counternote"):
        assert (
            notes_of(cnconvert.read(cnconvert.write(whole, format=name, bars="5-12", parts=1))) == notes_of(cut) != []
        )


def tune(key, *spelled):
    events = [m.Event(index, 1, [m.Note(*note)]) for index, note in enumerate(spelled)]
    return m.Score([m.Movement(1, [m.Bar(0, len(events), 1, key=key)], [m.Part(voices=[m.Voice(events)])])])


A_MINOR = tune(m.Key(0, m.Mode.MINOR), (69, 3), (72, 0), (76, 4), (68, 8), (69, 3))


@pytest.mark.parametrize(
    ("key", "fifths", "names"),
    [
        ("D", -1, "D5 F5 A5 C#5 D5"),
        ("E minor", 1, "E4 G4 B4 D#4 E4"),
        ("Bb", -5, "Bb4 Db5 F5 A4 Bb4"),
        ("D#", 6, "D#5 F#5 A#5 C##5 D#5"),
        ("eb", -6, "Eb4 Gb4 Bb4 D4 Eb4"),
        ("Gb", 3, "F#4 A4 C#5 E#4 F#4"),
        ("A", 0, "A4 C5 E5 G#4 A4"),
    ],
)
def test_to_key_keeps_the_mode_and_takes_the_nearer_way(key, fifths, names):
    movement = changed(A_MINOR, to_key=key).movements[0]
    notes = [event.notes[0] for event in movement.parts[0].voices[0].events]
    assert movement.bars[0].key.fifths == fifths
    assert " ".join(pitch_name(note.pitch, note.spelling) for note in notes) == names


def test_to_key_refuses_another_mode_and_what_is_no_key():
    with pytest.raises(ConversionError, match="is in A minor"):
        changed(A_MINOR, to_key="D major")
    assert main([str(Path(SONG)), "--to-key", "H"]) == 2
