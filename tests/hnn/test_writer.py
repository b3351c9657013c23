import json
from fractions import Fraction

import pytest
from hypothesis import given

from cnconvert.harmony.chord_symbols import chord_name, parse_chord_name
from cnconvert.model import Dynamic, Instrument, Lyric, Metadata, Meter, Movement, Note, Score, Tempo, Voice
from cnconvert.notations.hnn_chords import QUALITIES
from tests.strategies import scores
from tests.support import melody, notes_of, read
from tests.tnote.support import codes, first_events, line_score, ragged_scores, written


def document(score, **options):
    return json.loads(written(score, "hnn", **options)[0])


def bare_text(score, **options):
    return written(score, "hnn-bare", **options)[0]


@pytest.mark.parametrize(
    "text",
    [
        "|[4/4]0q.,2e,4+q',*e,7ve|~h,0^qs,2e.|\n",
        "|[3/4]7vq|(0,4,7)h,(11v,2)q|*h.|[6/8]^0q.,2q,4e^|\n|vv0q,7q,4qvv|\n",
        "|[2/4:6]0,2,4,^0,2,4^|0q,2,~,4|0h|[2/4:10]0,2,4,5,7,9q|\n",
        "|[1/4:8]0,2s.,4e|\n",
        "|[4/4]0maj7h,5+min7h|75q,1dom7+q,0vdom7b9#11h|\n",
    ],
)
def test_fluent_measures_come_back_as_they_are(text):
    assert written(read(text)[0], "hnn-bare") == (text, [])


@given(scores())
def test_round_trip_is_exact(score):
    text, diagnostics = written(score, "hnn")
    back, complaints = read(text)
    assert (notes_of(back), complaints) == (notes_of(score), [])
    assert codes(diagnostics) in ([], ["voice-split"])
    assert [bar.meter for bar in back.movements[0].bars] == [bar.meter for bar in score.movements[0].bars]


@given(scores(chord_size=1))
def test_bare_round_trip_is_exact(score):
    part = score.movements[0].parts[0]
    score.movements[0].parts, part.voices = [part], part.voices[:1]
    text = bare_text(score, tonic="Eb")
    assert text.startswith("|")
    assert notes_of(read(text, tonic="Eb")[0]) == notes_of(score)


@given(ragged_scores())
def test_a_rhythm_with_no_subdivision_shifts_nothing(score):
    text, diagnostics = written(score, "hnn")
    back, complaints = read(text)
    onsets = {pitch: onset for onset, _, pitch in notes_of(back)}
    assert (len(notes_of(back)), complaints) == (len(notes_of(score)), [])
    assert all(abs(onsets[pitch] - onset) < Fraction(1, 16) for onset, _, pitch in notes_of(score))
    assert notes_of(back) == notes_of(score) or "rounded-rhythm" in codes(diagnostics)


def test_an_odd_bar_is_rounded_as_finely_as_any_other():
    bar = [("1/10007", [60]), ("7/100", [62]), (Fraction(22, 5) - Fraction(7, 100) - Fraction(1, 10007), [64])]
    score = line_score([(4, [59])], bar, [(4, [65])], resolution=1_000_700)
    back = notes_of(read(written(score, "hnn")[0])[0])
    assert [onset for onset, *_ in back] == [0, 4, 4, Fraction(163, 40), Fraction(42, 5)]


def test_the_tonic_is_inferred_and_can_be_given():
    score = melody([62, 66, 69, 74, 73, 71, 69, 67, 66, 64, 61, 62, 69, 66, 62, 62])
    found = document(score)
    assert (found["tonic"], found["measures_data"]["staves"][0][0]) == ("D", "[4/4]0q,4q,7q,0^q")
    assert document(score, tonic="A")["measures_data"]["staves"][0][0] == "[4/4]5vq,9vq,0q,5q"
    assert bare_text(score).startswith("|[4/4]2q,6q,9q,2^q|")


def test_each_voice_gets_a_staff_and_returns_to_its_part():
    score = melody([72] * 4)
    part = score.movements[0].parts[0]
    part.name, part.staves, part.instrument = "Piano", 2, Instrument(program=6)
    part.voices.append(Voice(first_events(melody([48] * 4)), staff=1))
    assert [staff["name"] for staff in document(score)["staves"]] == ["Piano 1", "Piano 2"]
    (back,) = read(written(score, "hnn")[0])[0].movements[0].parts
    assert (back.name, [voice.staff for voice in back.voices], back.instrument.program) == ("Piano", [0, 1], 6)


def test_bare_text_becomes_json_rather_than_lose_notes():
    score = line_score([(2, [60, 64]), (2, [60, 65])])
    first, second = first_events(score)
    first.notes[0].tie_start = second.notes[0].tie_stop = True
    text, diagnostics = written(score, "hnn-bare")
    assert (text[0], codes(diagnostics), notes_of(read(text)[0])) == ("{", ["hnn-json", "voice-split"], notes_of(score))


def test_odd_bars_get_signatures():
    score = line_score([(4, [60])], [(3, [62])], [("13/3", [64])], [(4, [0, 135])])
    text, diagnostics = written(score, "hnn-bare")
    assert text.startswith("|[4/4]0w|[3/4]2h.|[13/12:1]4|[4/4](0vvvvv,3^^^^^^)w|")
    back = read(text)[0]
    assert (notes_of(back), codes(diagnostics)) == (notes_of(score), ["lost-odd-bar"])
    assert back.movements[0].bars[2].meter == Meter(3, 4)


def test_drums_and_pitches_part_ways_whatever_the_parts_name():
    score = melody([60, 38, 62, 42])
    score.movements[0].parts[0].name = "Steel drums"
    for event in first_events(score)[1::2]:
        event.notes[0].unpitched = True
    voices = read(written(score, "hnn")[0])[0].movements[0].parts[0].voices
    found = [[(note.pitch, note.unpitched) for event in voice.events for note in event.notes] for voice in voices]
    assert found == [[(60, False), (62, False)], [(38, True), (42, True)]]


def test_chord_symbols_make_a_chord_track():
    score = melody([60] * 8)
    symbols = [parse_chord_name(name, 24 * turn + 12, 0) for turn, name in enumerate(["Cmaj7", "F#m7b5", "G7(b9)/B"])]
    score.movements[0].parts[0].directions = symbols
    text, diagnostics = written(score, "hnn", tonic="C")
    assert json.loads(text)["measures_data"]["staves"][0] == ["[4/4]*q,0maj7h,6min7b5q", "~q,7dom7b9h."]
    back = read(text)[0]
    assert [chord_name(symbol) for symbol in back.movements[0].parts[0].directions] == ["Cmaj7", "F#m7b5", "G7(b9)"]
    assert (notes_of(back), codes(diagnostics)) == (notes_of(score), ["lost-chord-detail"])
    assert codes(written(score, "hnn-bare")[1]) == ["lost-chord-symbol"]


def test_every_quality_is_written_back_as_a_symbol():
    score, _ = read("".join(f"|2{quality}w" for quality in QUALITIES), "hnn")
    text, diagnostics = written(score, "hnn-bare")
    assert ("(" in text, diagnostics, notes_of(read(text)[0])) == (False, [], notes_of(score))


def test_losses_are_reported():
    score = melody([60] * 8)
    movement = score.movements[0]
    first_events(score)[0].notes = [Note(60, cents=-40)]
    first_events(score)[1].lyrics = (Lyric("la"),)
    movement.parts[0].directions.append(Dynamic(0, 0, "p"))
    movement.bars[0].tempos, movement.bars[1].tempos = (Tempo(0, 60),), (Tempo(0, 80),)
    movement.bars[1].repeat_times = 2
    score.movements.append(melody([62]).movements[0])
    text, diagnostics = written(score, "hnn")
    assert {f"lost-{kind}" for kind in ("microtone", "lyric", "dynamic", "tempo", "repeat", "movement")} <= set(
        codes(diagnostics)
    )
    assert [pitch for *_, pitch in notes_of(read(text)[0])] == [59.5, *[60] * 7, 62]


def test_text_stays_text():
    score = melody([60] * 4)
    score.metadata = Metadata(title='"]}\n\\ é')
    score.movements[0].parts[0].name = 'Chords "1"'
    back, complaints = read(written(score, "hnn")[0])
    assert (back.metadata, back.movements[0].parts[0].name) == (score.metadata, 'Chords "1"')
    assert (notes_of(back), complaints) == (notes_of(score), [])


@pytest.mark.parametrize("format", ["hnn", "hnn-bare"])
@pytest.mark.parametrize(
    "score", [Score(), Score([Movement(1)]), Score([Movement(12, melody([60]).movements[0].bars)])]
)
def test_a_score_with_no_notes_reads_back(score, format):
    back, complaints = read(written(score, format)[0], "hnn")
    assert (notes_of(back), complaints) == ([], [])
