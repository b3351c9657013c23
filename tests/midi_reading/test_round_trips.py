"""Our own files, and pretty_midi's objects."""

import pretty_midi
import pytest

import cnconvert
from cnconvert.model import Bar, Event, GraceStyle, Mark, Meter, Movement, Note, Part, Score, Voice
from cnconvert.pretty_midi_bridge import from_pretty_midi, to_pretty_midi
from tests.midi_reading.files import events
from tests.support import melody, notes_of, parse_notes, read


def tune():
    """A pickup, staccato, an eighth with a rest, triplets, a slur, a grace note and a trill."""
    grace = Event(48, 0, [Note(71)], grace=GraceStyle(8, slashed=True))
    played = [
        Event(0, 12, [Note(60)]),
        Event(12, 12, [Note(62)], (Mark.STACCATO,)),
        Event(24, 6, [Note(64)]),
        *(Event(36 + 4 * index, 4, [Note(65 + 2 * index)]) for index in range(3)),
        Event(48, 12, [Note(72)], graces=(grace,), slurs_opened=(1,)),
        Event(60, 12, [Note(69, cents=50)], slurs_closed=(1,)),
        Event(72, 12, [Note(67)], (Mark.STACCATO,)),
        Event(96, 24, [Note(62)], (Mark.TRILL,)),
    ]
    bars = [Bar(0, 12, 0, Meter(3, 4)), *(Bar(12 + 36 * index, 36, index + 1, Meter(3, 4)) for index in range(3))]
    return Score([Movement(12, bars, [Part("Flute", [Voice(played)])])])


@pytest.mark.parametrize("literal", [False, True])
def test_our_files_come_back_as_written(literal):
    back, _ = read(cnconvert.write(tune(), format="midi", literal=literal))
    (movement,) = back.movements
    assert notes_of(back) == notes_of(tune())
    assert [(bar.number, bar.meter) for bar in movement.bars] == [(number, Meter(3, 4)) for number in range(4)]
    signs = [(event.marks, len(event.graces)) for event in events(movement)]
    assert signs == [((), 0) if literal else (event.marks, len(event.graces)) for event in events(tune().movements[0])]


@pytest.mark.parametrize("speed", [50, 120, 200])
@pytest.mark.parametrize("bar", ["hi^hu^ho^he.. hi^hu^he, ha, hi^hu^he!.", "vXaev^. vXaeva^.. vXaev^!."])
def test_notes_that_graces_or_a_roll_delay_keep_their_lengths(bar, speed):
    score, _ = read(f"# da Xev @{speed}\n1\n| {bar} |\n2\n| ha.... |\n", "counternote")
    back, _ = read(cnconvert.write(score, format="midi"))
    assert notes_of(back) == notes_of(score)


def test_from_pretty_midi():
    midi = pretty_midi.PrettyMIDI(initial_tempo=90)
    midi.instruments.append(pretty_midi.Instrument(73, name="Флейта"))
    times = [beat * 2 / 3 for beat in (0, 1, 4 / 3, 5 / 3, 2, 4)]
    midi.instruments[0].notes += [pretty_midi.Note(80, 60 + 2 * at, *times[at : at + 2]) for at in range(5)]
    score = from_pretty_midi(midi)
    assert notes_of(score) == parse_notes("0:1:60 1:1/3:62 4/3:1/3:64 5/3:1/3:66 2:2:68")
    assert score.movements[0].parts[0].name == midi.instruments[0].name == "Флейта"


def test_to_pretty_midi():
    score = melody([60, 64])
    score.movements[0].parts[0].name = "Flöte"
    (instrument,) = to_pretty_midi(score, literal=True).instruments
    assert [(note.pitch, note.start, note.end) for note in instrument.notes] == [(60, 0, 0.5), (64, 0.5, 1)]
    assert instrument.name == "Flöte"
    assert from_pretty_midi(to_pretty_midi(score)).movements[0].parts[0].name == "Flöte"
