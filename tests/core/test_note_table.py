"""CSV and the numpy array."""

import csv
import random
from io import BytesIO, StringIO

import pretty_midi
import pytest

import cnconvert
from cnconvert import model as m


def piece(name="Voice", lyric="la"):
    """A minor, 6/8 at quarter = 90, with a pickup of an eighth. A tick is an eighth."""
    meter, centre = m.Meter(6, 8), m.Centre(3, m.Mode.MINOR)
    bars = [m.Bar(0, 1, 0, meter, centre=centre, tempos=(m.Tempo(0, 90),)), m.Bar(1, 6, 1, meter, centre=centre)]
    grace = m.Event(4, 0, [m.Note(74, 2)], grace=m.GraceStyle())
    events = [
        m.Event(0, 1, [m.Note(68, 8, tie_start=True)], lyrics=(m.Lyric(lyric), m.Lyric("lo", 2))),
        m.Event(1, 3, [m.Note(68, 8, tie_stop=True)]),
        m.Event(4, 3, [m.Note(69, 3), m.Note(72, 0)], graces=(grace,)),
    ]
    return m.Score([m.Movement(2, bars, [m.Part(name, [m.Voice(events)])])])


def rows(score):
    return list(csv.DictReader(StringIO(cnconvert.write(score, format="csv"), newline="")))


def test_a_row_for_each_note():
    columns = "part voice bar beat onset length onset_seconds length_seconds pitch name degree kind lyric other_verses"
    assert [[row[name] for name in columns.split()] for row in rows(piece())] == [
        ["Voice", "1", "0", "2.666667", "0", "2", "0", "1.333333", "68", "G#4", "#7", "note", "la", "2. lo"],
        ["Voice", "1", "1", "2", "2", "0", "1.333333", "0", "74", "D5", "4", "grace", "", ""],
        ["Voice", "1", "1", "2", "2", "1.5", "1.333333", "1", "69", "A4", "1", "note", "", ""],
        ["Voice", "1", "1", "2", "2", "1.5", "1.333333", "1", "72", "C5", "3", "note", "", ""],
    ]


@pytest.mark.parametrize("text", ["=1+1", "+x", "-x", "@SUM(A1)", " \t=1", "\r=1", "a;=1", 'a;"=1', "＝1"])
def test_text_is_never_a_formula(text):
    written = cnconvert.write(piece(text, text), format="csv")
    for delimiter in ",;\t":
        cells = [cell for row in csv.reader(StringIO(written, newline=""), delimiter=delimiter) for cell in row]
        assert [cell for cell in cells if cell.lstrip().startswith(tuple("=+-@＝"))] == []
    assert rows(piece(text))[0]["part"].replace("'", "") == text.replace("\r", "\n")


def test_the_array_has_the_same_rows_with_the_text_as_it_is():
    array = cnconvert.note_array(piece("=Голос"), transpose=2)
    assert array.dtype.names == tuple(rows(piece())[0])
    assert array["pitch"].tolist() == [70, 76, 71, 74] and array["onset"].dtype.kind == "f"
    assert (array[0]["part"], array[0]["name"], array[0]["degree"]) == ("=Голос", "A#4", "#7")
    assert cnconvert.note_array(m.Score()).shape == (0,)
    assert cnconvert.note_array("| do. |")["pitch"].tolist() == [60]


def test_each_note_has_the_key_meter_chord_and_program_in_force():
    score = cnconvert.read('X:1\nM:2/4\nL:1/4\nK:G\nG "D7"A|[M:3/4] F "G/B"G2|\n')
    score.movements[0].parts[0].instrument.program = 40
    onset = score.movements[0].bars[1].start
    score.movements[0].parts[0].directions.append(m.InstrumentChange(onset, 0, m.Instrument(program=73)))
    assert [[row[name] for name in ("key", "meter", "chord", "program")] for row in rows(score)] == [
        ["G major", "2/4", "", "40"],
        ["G major", "2/4", "D7", "40"],
        ["G major", "3/4", "D7", "73"],
        ["G major", "3/4", "G/B", "73"],
    ]


def test_a_part_name_is_not_reported_as_lost():
    said = []
    cnconvert.write(piece("Flute"), format="csv", diagnostics=said)
    assert said == []


def test_an_excerpt_that_opens_with_half_a_divided_bar_counts_from_its_first_beat():
    array = cnconvert.note_array("X:1\nM:4/4\nL:1/4\nK:C\nC|D4|E2:|\n|:F2|G4|\n", bars="2-")
    assert array["beat"].tolist() == [1, 3, 1]


def performance():
    """Uneven quarter notes and then a trill, with the notes as pretty_midi reads them."""
    chance, midi, piano = random.Random(1), pretty_midi.PrettyMIDI(initial_tempo=120), pretty_midi.Instrument(0)
    for index, pitch in enumerate([60, 62, 64, 64, 65, 67, 69, 71] * 2):
        start = 0.02 + index / 2 + chance.uniform(-0.02, 0.02)
        piano.notes.append(pretty_midi.Note(chance.randint(30, 110), pitch, start, start + 0.4))
    piano.notes += [pretty_midi.Note(70, 72 + step % 2 * 2, 8 + step / 12, 8.07 + step / 12) for step in range(23)]
    midi.instruments.append(piano)
    midi.write(file := BytesIO())
    notes = pretty_midi.PrettyMIDI(BytesIO(file.getvalue())).instruments[0].notes
    return file.getvalue(), sorted((note.start, note.duration, note.pitch, note.velocity) for note in notes)


@pytest.mark.parametrize(
    "options", [{}, {"grid": 32}, {"transpose": 5}, {"beat": "file", "bars": "2-3", "transpose": -2}]
)
def test_a_recordings_notes_have_its_own_times_and_velocities(options):
    data, expected = performance()
    array = cnconvert.note_array(data, **options)
    array["pitch"] -= options.get("transpose", 0)
    played = sorted(array[["played_onset", "played_length", "pitch", "velocity"]].tolist())
    assert played == [pytest.approx(note) for note in (expected[4:12] if "bars" in options else expected)]
    assert options or "unwritten" in array["kind"]


def test_a_closing_trill_is_not_taken_for_the_beat():
    assert cnconvert.note_array(performance()[0])["length"][:16].tolist() == [1] * 16
