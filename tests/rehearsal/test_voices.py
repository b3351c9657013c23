"""One voice of a shared staff, and some of a song's verses."""

import pytest

from cnconvert import ConversionError
from cnconvert.model import Credit, Dynamic, Instrument, Mark
from tests.analysis.building import scale_over
from tests.rehearsal.support import changed, pitches, setting, sing, words

LINES = {"soprano": "G4 A4 B4 C5", "alto": "E4 F4 G4 E4", "tenor": "C4 C4 D4 C4", "bass": "C3 F3 G3 C3"}


def hymn(upper="", lower=""):
    movement = setting((upper, LINES["soprano"], LINES["alto"]), (lower, LINES["tenor"], LINES["bass"]))
    sing(movement.parts[0].voices[0], "a b c d", "e f g h")
    return movement


@pytest.mark.parametrize("names", [("", ""), ("S/A", "T/B"), ("Sopran Alt", "Männer")])
@pytest.mark.parametrize("voice", LINES)
def test_a_voice_by_name_or_place_has_its_notes_and_words(voice, names):
    movement, said = changed(hymn(*names), parts=voice)
    (part,) = movement.parts
    assert (part.name, pitches(part), words(part), words(part, 2)) == (
        voice.title(),
        LINES[voice],
        "a b c d",
        "e f g h",
    )
    assert ("voice-by-place" in said) == (not names[0])


def test_a_voice_by_number_or_by_its_own_name():
    assert pitches(changed(hymn(), parts="2.1")[0].parts[0]) == LINES["tenor"]
    duet = setting(("Flutes", "C5:4", "A4:4"))
    duet.parts[0].voices[1].name = "Second"
    assert pitches(changed(duet, parts="second")[0].parts[0]) == "A4"
    with pytest.raises(ConversionError, match=r"1 Flutes \(voices 1.1 to 1.2\)"):
        changed(duet, parts="1.3")


def test_an_instruments_name_outweighs_a_place():
    band = setting(("Alto Sax", "C5:4"), ("Trumpet", "G4:4"), ("Bass", "C2:4"), ("Trombone", "C3:4"))
    band.parts[2].instrument = Instrument(program=33)
    assert [part.name for part in changed(band, parts="alto,bass")[0].parts] == ["Alto Sax", "Bass"]


def test_chords_are_split_and_a_unison_is_shared():
    movement = setting(("", "E4+G4 F4 B4 C4+E4+C5", "r:2 G4"), ("", "C3+C4:4"))
    del movement.parts[0].voices[1].events[0]
    sing(movement.parts[0].voices[0], "a b c d")
    chosen, said = changed(movement, parts="soprano,alto,bass")
    assert list(map(pitches, chosen.parts)) == ["G4 F4 B4 C5", "E4 F4 G4 C4+E4", "C3"]
    assert list(map(words, chosen.parts)) == ["a b c d", "a b c d", "a‿b‿c‿d"]
    assert said["unison"].count == 1


def test_an_instruments_second_voice_is_not_filled_from_the_first():
    movement = setting(("Guitar", "E4+G4:2 F4+A4:2", "C3:2"))
    assert list(map(pitches, changed(movement, parts="1.1,1.2")[0].parts)) == ["E4+G4 F4+A4", "C3"]


def test_a_voice_shares_the_signs_of_its_part():
    movement = setting(("SATB", "G4:2 C5:2", "E4:2 E4:2", "C4 B3 C4:2", "C3:2 r:2"))
    (part,) = movement.parts
    part.staves, part.directions = 2, [Dynamic(0, 0, "p")]
    part.voices[2].staff = part.voices[3].staff = 1
    part.voices[0].events[1].marks = (Mark.FERMATA,)
    sing(part.voices[0], "A men")
    tenor, bass = changed(movement, parts="tenor,bass")[0].parts
    assert tenor.directions == [Dynamic(0, 0, "p")] and tenor.voices[0].events[2].marks == (Mark.FERMATA,)
    assert (words(tenor), words(bass)) == ("A men", "A") and tenor.voices[0].events[0].lyrics[0].extend


def song(form, *verses):
    """Each bar of `form` has one note. All the lines of a bar are needed to show that it is no refrain."""
    movement = scale_over(form)
    sing(movement.parts[0].voices[0], *verses)
    return movement


STROPHIC = ("A B C", "a1 b1 chorus", "a2 b2", "a3 b3")
ROUND = ("A B |: C D [1 :| E [2", "_ a1 b1", "_ a2 b2", "_ a3 b3")
BAR_FORM = ("A B :| C D", "a1 b1 c1 d1", "e1 f1 c2 d2", "a2 b2", "e2 f2")


@pytest.mark.parametrize(
    ("music", "verses", "bars", "sung"),
    [
        (STROPHIC, "all", "ABCABCABC", "a1 b1 chorus a2 b2 chorus a3 b3 chorus"),
        (STROPHIC, "3,1", "ABCABC", "a3 b3 chorus a1 b1 chorus"),
        (ROUND, "all", "ABCDBCDBCE", "a1 b1 a2 b2 a3 b3"),
        (ROUND, 2, "ABCE", "a2 b2"),
        (BAR_FORM, "2", "ABABCD", "a2 b2 e2 f2 c2 d2"),
    ],
)
def test_each_verse_is_sung_once(music, verses, bars, sung):
    (part,) = changed(song(*music), verses=verses, unfold=True)[0].parts
    assert "".join("ABCDE"[event.notes[0].pitch - 60] for event in part.voices[0].events) == bars
    assert (words(part), words(part, 2)) == (sung, "")


def test_only_the_chosen_verses_are_printed():
    (part,) = changed(song(*STROPHIC), verses="2-3")[0].parts
    assert [words(part, line) for line in (1, 2, 3)] == ["a2 b2 chorus", "a3 b3", ""]
    with pytest.raises(ConversionError, match="no verse 4; the verses are 1 to 3"):
        changed(song(*STROPHIC), verses=(1, 4))


def test_verses_under_the_music_are_chosen_too_but_not_sung():
    movement = song(*STROPHIC)
    movement.credits = [Credit("4. Four\n\n5. Five\n\nAmen", below=True)]
    assert changed(movement, verses="1,5")[0].credits == [Credit("5. Five\n\nAmen", below=True)]
    assert changed(movement, verses="all", unfold=True)[1]["text-verses"].count == 2
    with pytest.raises(ConversionError, match="cannot be sung"):
        changed(movement, verses=5, unfold=True)


def test_a_note_of_one_verse_stays_with_that_verse():
    movement = song(*ROUND)
    movement.parts[0].voices[0].events[2].notes[0].passes = (2,)
    assert pitches(changed(movement, verses="2,3", unfold=True)[0].parts[0]) == "C4 C#4 D4 Eb4 C#4 r E4"


def test_an_accompaniment_alone_plays_every_verse():
    movement = song(*STROPHIC)
    movement.parts += scale_over("A B C").parts
    assert len(changed(movement, verses="all", parts=2, unfold=True)[0].bars) == 9
