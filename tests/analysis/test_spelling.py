import pytest
from hypothesis import given

from cnconvert.analysis.spelling.features import TABLES
from cnconvert.analysis.spelling.review import REVIEW_FEATURES
from cnconvert.analysis.spelling.speller import spell
from cnconvert.analysis.spelling.weights import REVIEW_WEIGHTS, WEIGHTS
from cnconvert.model import Event, GraceStyle, Guesswork, Key, Note, Voice
from cnconvert.model.pitch import pitch_class_of
from cnconvert.model.walk import part_events
from cnconvert.transforms.split_at_bars import split_event
from tests.analysis.building import events_of, tune
from tests.strategies import scores


def notes_in(movement):
    return [note for part in movement.parts for event in part_events(part) for note in event.notes]


def guesses(movement):
    """By onset and pitch, for the notes that are struck."""
    found = spell(movement, every_note=True)
    events = (event for part in movement.parts for event in part_events(part))
    return sorted((one.onset, note.pitch, found[id(note)]) for one in events for note in one.notes if not note.tie_stop)


@pytest.mark.parametrize(
    ("text", "fifths"),
    [
        ("F#4 G#4 A#4 B4 C#5 D#5 E#5 F#5", 6),
        ("Gb4 Ab4 Bb4 Cb5 Db5 Eb5 F5 Gb5", -6),
        ("C#4 E#4 G#4 F##4 G#4 A#4 B#4 C#5", 7),
        ("C#3+E#4+G#4:4 F#3+A#4+C#5:4 G#3+B#4+D#5:4 " * 4 + "G#3+B#4+D#5:4 D#3+F##4+A#4:4 " * 9, 7),
        ("G#4 A#4 B4 C#5 D#5 E5 F##5 G#5", 5),
        ("A4 B4 C5 D5 E5 F#5 G#5 A5", None),
        ("F4 G4 Ab4 Bb4 C5 Db5 E5 F5", None),
        ("C4+E4+G4 C#4+E4+A4 D4+F4+A4 G3+D4+B4 C4+E4+C5:4", 0),
        ("C4+E4+G4 F3+C4+Ab4 G3+C4+G4 G3+B3+G4 C3+C4+E4:4", 0),
        ("C4+Eb4+G4 Ab3+C4+F#4 G3+B3+G4:2 C3+C4+Eb4:4", -3),
    ],
)
def test_spellings_come_back(text, fifths):
    movement = tune(text, fifths)
    found = spell(movement)
    wanted = [note.spelling for note in notes_in(tune(text, spelled=True))]
    assert [found[id(note)] for note in notes_in(movement)] == wanted


@pytest.mark.parametrize("fifths", range(-7, 8))
@pytest.mark.parametrize(
    "text",
    [
        "C4 D4 E4 F4 G4 A4 B4 C5",
        "A3 B3 C4 D4 E4 F#4 G#4 A4 A4 G4 F4 E4 D4 C4 B3 A3",
        "A3 B3 C4 D4 E4 F4 G#4 A4",
        "C3+E4+G4 F3+F4+A4 G3+D4+F4+B4 C3+E4+C5",
        "A2+C4+E4 D3+D4+F4 E3+D4+G#4 A2+C4+A4",
        "C3+E4+G4 D3+C4+F#4 G3+B3+G4:2 C3+E4+Bb4 F3+F4+A4 G3+D4+B4 C3+E4+C5",
        "C4 E4 G4 F#4 G4 E4 D4 C4",
        "C3+E4+G4 A2+C#4+G4 D3+D4+F4 G2+B3+F4 C3+C4+E4:4",
        "A2+C4+A4 F3+A3+D#4 E3+G#3+E4:2 A2+C4+A4:4",
        "A2+C4+E4 D3+Bb3+F4 E3+G#3+E4:2 A2+A3+C4:4",
    ],
)
@pytest.mark.parametrize("guesswork", [Guesswork.FREE, Guesswork.BY_SIGNATURE])
def test_plain_music_comes_back_in_every_key(text, fifths, guesswork):
    wanted = [note.spelling + fifths for note in notes_in(tune(text, spelled=True))]
    movement = tune(text, fifths)
    movement.guesswork = guesswork
    for note in notes_in(movement):
        note.pitch += fifths * 7 % 12
    found = spell(movement)
    assert [found[id(note)] for note in notes_in(movement)] == wanted


@pytest.mark.parametrize("fifths", [-6, 6])
def test_a_remote_passage_takes_the_side_of_the_signature_that_it_leads_to(fifths):
    movement = tune("F#3+A#3+C#4 B3+D#4+F#4 C#4+E#4+G#4 F#3+A#3+C#4 " * 4, 0)
    for bar in movement.bars[2:]:
        bar.key = Key(fifths)
    assert spell(movement)[id(notes_in(movement)[0])] == fifths


@pytest.mark.parametrize("fifths", range(-4, 5))
@pytest.mark.parametrize("quarters", [1, 0.25])
@pytest.mark.parametrize("step", [1, -1])
def test_a_chromatic_scale_keeps_the_notes_of_the_signature(fifths, quarters, step):
    movement = tune(f"C4:{quarters} " * 16, fifths)
    for index, note in enumerate(notes_in(movement)):
        note.pitch += fifths * 7 % 12 + step * index
    found = spell(movement)
    scale = {pitch_class_of(spelling): spelling for spelling in range(fifths - 1, fifths + 6)}
    inner = [note for note in notes_in(movement)[1:-2] if note.pitch % 12 in scale]
    assert [found[id(note)] for note in inner] == [scale[note.pitch % 12] for note in inner]


def test_given_spellings_stay_and_ties_follow_them():
    movement = tune("Gb4 Gb4 G4 C2", 1)
    first, held, host, drum = (event.notes[0] for event in events_of(movement))
    first.spelling, first.tie_start, held.tie_stop, drum.unpitched = -6, True, True, True
    grace = Note(66)
    events_of(movement)[2].graces = (Event(24, 0, [grace], grace=GraceStyle()),)
    assert spell(movement) == {id(held): -6, id(grace): 6, id(host): 1}
    assert spell(movement, every_note=True)[id(first)] == 6


@given(scores())
def test_a_guess_ignores_spellings_voices_and_cuts(score):
    movement = score.movements[0]
    before = guesses(movement)
    assert all(pitch_class_of(spelling) == pitch % 12 for _, pitch, spelling in before)
    for note in notes_in(movement):
        note.spelling = note.pitch * 7 % 12 - 12
    for part in movement.parts:
        cut = [Voice(split_event(one, [one.onset + 1])) for voice in part.voices for one in voice.events]
        part.voices = cut[::-1] if len(part.voices) == 1 else part.voices[::-1]
    assert guesses(movement) == before


def test_there_is_a_weight_for_every_feature():
    assert len(WEIGHTS) == sum(TABLES.values())
    assert len(REVIEW_WEIGHTS) == len(REVIEW_FEATURES)
