"""What a player's part has: long rests, system text, its transposition, and tablature."""

import pytest
from lxml import etree

import cnconvert
from cnconvert import model as m
from cnconvert.notations.fretboards import tuning_named
from tests.rehearsal.support import changed, setting
from tests.support import notes_of


def of_kind(part, kind):
    return [direction for direction in part.directions if isinstance(direction, kind)]


def spans(part, kind):
    """The first and last bar of each."""
    return [(line.onset // 48 + 1, line.end // 48) for line in of_kind(part, kind)]


def duet():
    return setting(("Flute", "C5:4 " * 7), ("Oboe", "r:4 " * 6 + "C4:4"))


def printed(movement, **options):
    return etree.fromstring(cnconvert.write(m.Score([movement]), format="musicxml", **options).encode())


@pytest.mark.parametrize(
    ("index", "field", "value", "rests"),
    [
        (0, "section", "", [(1, 6)]),
        (2, "section", "B", [(1, 2), (3, 6)]),
        (2, "tempos", (m.Tempo(0, 90),), [(1, 2), (3, 6)]),
        (2, "tempos", (m.Tempo(24, None, "rit."),), [(1, 2), (4, 6)]),
        (2, "key", m.Key(2), [(1, 2), (4, 6)]),
        (2, "meter", m.Meter(2, 2), [(1, 2), (4, 6)]),
        (2, "repeat_times", 2, [(1, 3), (4, 6)]),
        (1, "segno", True, [(2, 6)]),
    ],
)
def test_long_rests_break_at_what_a_player_must_see(index, field, value, rests):
    movement = duet()
    setattr(movement.bars[index], field, value)
    assert spans(changed(movement, parts=2)[0].parts[0], m.MultiRest) == rests


def test_a_flat_in_a_name_can_be_typed():
    assert (
        changed(setting(("B♭ Clarinet", "C4:4"), ("A Clarinet", "C4:4")), parts="Bb clarinet")[0].parts[0].name[0]
        == "B"
    )


def test_a_rest_is_long_only_if_all_chosen_parts_have_it():
    assert [part.directions for part in changed(duet(), parts="1-2")[0].parts] == [[], []]


def test_system_text_is_in_every_part_once():
    movement = duet()
    chorus = m.Words(96, 0, "Chorus", system=True)
    movement.parts[0].directions = [m.Words(0, 0, "dolce"), chorus]
    oboe = cnconvert.write(m.Score([movement]), format="json", split_parts=True)["Oboe"]
    (part,) = cnconvert.read(oboe).movements[0].parts
    assert of_kind(part, m.Words) == [chorus] and spans(part, m.MultiRest) == [(1, 2), (3, 6)]
    assert changed(movement, parts="1-2")[0].parts[1].directions == []


def test_a_format_with_no_long_rests_does_not_warn_of_them():
    said = []
    cnconvert.write(m.Score([duet()]), format="hnn", parts=2, diagnostics=said)
    assert "lost-multi-rest" not in {found.code for found in said}


def test_equal_drum_bars_are_repeat_signs():
    movement = setting(("Drums", "C2 D2 C2 D2 " * 3 + "D2 D2 D2 D2 " * 2 + "r:4 r:4"))
    assert spans(changed(movement, parts=1)[0].parts[0], m.Shorthand) == []
    for index, event in enumerate(movement.parts[0].voices[0].events):
        for note in event.notes:
            note.unpitched, note.velocity = True, 60 + index
    assert spans(changed(movement, parts=1)[0].parts[0], m.Shorthand) == [(2, 3), (5, 5)]


def test_split_parts_keep_the_marks_of_their_names(tmp_path):
    cnconvert.write(m.Score([setting(("बाँसुरी", "C5:4"), ("ขลุ่ย", "C5:4"))]), tmp_path / "a.cn", split_parts=True)
    assert {path.name for path in tmp_path.iterdir()} == {"a-बाँसुरी.cn", "a-ขลุ่ย.cn"}


def as_read(root):
    """The clef, the signature, the first note and the first chord's root."""
    paths = ("clef/sign", "key/fifths", "pitch/step", "pitch/octave", "root-step")
    return " ".join(root.findtext(f".//{path}") for path in paths)


def lead_sheet(text="C4:4"):
    movement = setting(("Voice", text))
    movement.parts[0].directions = [m.ChordSymbol(0, 0, 0, m.ChordKind.MAJOR)]
    return movement


@pytest.mark.parametrize(
    ("name", "written"),
    [
        ("Bb trumpet", "G 2 D 4 D"),
        ("clarinet in A", "G -3 E 4 E"),
        ("E♭ alto saxophone", "G 3 A 4 A"),
        ("tenor sax", "G 2 D 5 D"),
        ("horn in F", "G 1 G 4 G"),
        ("viola", "C 0 C 4 C"),
        ("double bass", "F 0 C 5 C"),
        ("bass", "F 0 C 5 C"),
        ("Eb", "G 3 A 4 A"),
    ],
)
def test_a_part_for_another_instrument(name, written):
    assert as_read(printed(lead_sheet(), for_instrument=name)) == written
    assert notes_of(m.Score([changed(lead_sheet(), for_instrument=name)[0]])) == [(0, 4, 60)]


def test_notes_out_of_range_get_a_warning():
    warning = changed(lead_sheet("E3:4 Eb3:2 C3:2"), for_instrument="Bb trumpet")[1]["out-of-range"]
    assert (warning.count, warning.place.bar) == (2, 2) and "written F#3 to E6" in warning.message


@pytest.mark.parametrize(
    "options",
    [{"for_instrument": "kazoo"}, {"for_instrument": "Db trumpet"}, {"tab": "lute"}, {"verses": "0"}, {"speed": 0}],
)
def test_a_bad_value_is_refused_before_anything_is_read(options):
    with pytest.raises(ValueError):
        cnconvert.convert("no such file", **options)


def test_concert_pitch_and_back():
    movement = lead_sheet("F2:4")
    movement.parts[0].name = "Baritone Sax"
    movement.parts[0].directions[:0] = [m.ClefChange(0, 0, m.TREBLE), m.Transposition(0, 0, -21, -3)]
    assert as_read(printed(movement, concert_pitch=True)) == "F 0 F 2 C"
    movement.concert_pitch, movement.parts[0].directions[0].clef = True, m.BASS
    assert as_read(printed(movement, parts=1)) == "G 3 D 4 A"
    assert as_read(printed(movement, parts=1, concert_pitch=True)) == "F 0 F 2 C"


def stops(*voices, tab="guitar"):
    """Each event as fret/string, and the warning's words."""
    movement, said = changed(setting(("Tune", *voices)), tab=tab)
    events = [event for voice in movement.parts[0].voices for event in voice.events]
    text = " ".join("+".join(f"{note.fret}/{note.string}" for note in event.notes) for event in events)
    return text, said["unplayable"].message if "unplayable" in said else ""


def test_tablature_has_the_usual_chord_shapes():
    assert stops("C3+E3+G3+C4+E4:4") == ("3/5+2/4+0/3+1/2+0/1", "")
    assert stops("F2+C3+F3+A3+C4+F4:4") == ("1/6+3/5+3/4+2/3+1/2+1/1", "")
    assert stops("C4+E4+G4+C5:4", tab="ukulele") == ("0/3+0/2+0/4+3/1", "")


def test_the_hand_stays_in_position():
    assert stops("C5 F4 A4 D5") == ("8/1 10/3 10/2 10/1", "")


def test_a_tune_that_lies_high_gets_a_hint():
    tune = setting(("Fiddle", "D5 F#5 A5 D5"))
    assert list(changed(tune, tab="guitar")[1]) == ["high-tablature"]
    assert changed(tune, tab="guitar", transpose=-12)[1] == {}


def test_a_held_note_keeps_its_string():
    assert stops("r B2 r:2", "A2:4")[0].split() == ["2/5", "5/6"]


def test_what_cannot_be_played_is_reported_and_left_off_the_tablature():
    assert "range" in stops("C2:4")[1] and "whole of a chord" in stops("E2+F2:4")[1]
    assert "cannot be held" in stops("E2:4", "r F2:3")[1]
    root = printed(setting(("Tune", "C2 E2 G2 A2")), tab="guitar")
    assert [fret.text for fret in root.iter("fret")] == ["0", "3", "0"]
    assert len(notes_of(cnconvert.read(etree.tostring(root)))) == 4


def test_typed_strings_are_kept_only_in_their_tuning():
    movement = setting(("Guitar", "E4:4"))
    movement.parts[0].voices[0].events[0].notes[0].string = 3
    chosen = (changed(movement, tab=tab)[0].parts[0].voices[0].events[0].notes[0] for tab in ("guitar", "ukulele"))
    assert [(note.fret, note.string) for note in chosen] == [(9, 3), (0, 2)]


def test_tunings():
    assert tuning_named("DADGAD") == tuning_named("D2 A2 D3 G3 A3 D4") == (38, 45, 50, 55, 57, 62)
    assert tuning_named("B E A D G") == (23, 28, 33, 38, 43) and tuning_named("Eb Ab Db Gb Bb Eb")[-1] == 63
