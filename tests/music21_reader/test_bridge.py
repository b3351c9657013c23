import pytest
from music21 import articulations, chord, converter, corpus, dynamics, instrument, key, meter, note, spanner, stream

from cnconvert.model import Hairpin, Key, Lyric, Mark, Score, Transposition
from cnconvert.model.checks import problems
from cnconvert.model.walk import part_events
from cnconvert.music21_bridge import from_music21, to_music21
from tests.support import melody, notes_of, parse_notes, read


def sound(music):
    score = from_music21(music)
    assert list(problems(score)) == []
    return score


def test_a_plain_stream_is_barred_by_its_meter():
    music = stream.Stream([meter.TimeSignature("2/4"), note.Note("C4", quarterLength=3), chord.Chord("G4 E4")])
    music.insert(0.5, note.Note("A4", quarterLength=1 / 3))
    score = sound(music)
    assert notes_of(score) == parse_notes("0:3:60 3:1:64 3:1:67 1/2:1/3:69")
    assert len(score.movements[0].bars) == 2
    assert not music.hasMeasures()


def test_markings():
    first, second = note.Note("C4", lyric="la"), note.Note("D4")
    second.articulations += [articulations.Staccatissimo(), articulations.Pizzicato()]
    music = stream.Part([note.Note("B3").getGrace(), first, second])
    music.insert(0, spanner.Slur(first, second))
    music.insert(0, dynamics.Crescendo(first, second))
    diagnostics = []
    (part,) = from_music21(music, diagnostics=diagnostics).movements[0].parts
    grace, one, two = part_events(part)
    assert (grace.notes[0].pitch, one.lyrics, two.marks) == (59, (Lyric("la"),), (Mark.STACCATISSIMO,))
    assert one.slurs_opened == two.slurs_closed != ()
    assert part.directions == [Hairpin(0, 0, 2, True)]
    assert [found.message for found in diagnostics] == ["Pizzicato signs are not read"]


def test_a_written_part_is_read_at_sounding_pitch():
    music = stream.Part([instrument.Clarinet(), key.KeySignature(2), note.Note("D4")])
    music.atSoundingPitch = False
    (movement,) = (score := sound(music)).movements
    assert (notes_of(score), movement.bars[0].key) == ([(0, 1, 60)], Key(0))
    assert movement.parts[0].directions == [Transposition(0, 0, -2, -2)]
    assert music.notes[0].name == "D"


@pytest.mark.parametrize("name", ["bach/bwv66.6", "schoenberg/opus19/movement2"])
def test_music21_and_our_own_reader_agree(name):
    path = corpus.getWork(name)
    ours, theirs = read(path)[0], sound(converter.parse(path, forceSource=True, storePickle=False))
    assert notes_of(theirs) == notes_of(ours)
    assert [part.staves for part in theirs.movements[0].parts] == [part.staves for part in ours.movements[0].parts]


def test_movements_become_an_opus_and_come_back():
    score = Score(melody([60, 62, 64, 65]).movements + melody([67, 69, 71, 72]).movements)
    opus = to_music21(score)
    assert [piece.flatten().notes[0].pitch.midi for piece in opus.scores] == [60, 67]
    assert notes_of(sound(opus)) == notes_of(score)


def test_what_is_no_stream_is_refused():
    with pytest.raises(TypeError, match="stream"):
        from_music21(note.Note())
