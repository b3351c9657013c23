from fractions import Fraction as F

import pytest
from hypothesis import given

import cnconvert
from cnconvert.model import Key, Mark, Meter, Notehead, StaffKey, Transposition
from tests.musicxml_reader.building import (
    attributes,
    direction,
    directions,
    document,
    events,
    move,
    movement,
    note,
    slurs,
    times,
    tuplet,
)
from tests.strategies import scores
from tests.support import notes_of, parse_notes, read, shared_files

START, STOP = '<tie type="start"/>', '<tie type="stop"/>'
SEPTUPLET = tuplet("16th", 7, 4)


def notes(*measures):
    return notes_of(read(document(measures), "musicxml")[0])


def pitches(voice):
    return [[each.pitch for each in event.notes] for event in voice.events]


@pytest.mark.parametrize("durations", [[69] * 7, [68] * 7, [68] * 6 + [72], [69, 68, 69, 68, 69, 68, 69]])
def test_rounded_septuplets_are_restored(durations):
    found = movement(attributes(480, 1) + "".join(note("C4", each, SEPTUPLET) for each in durations), note("D4", 480))
    assert times(found) == [(F(index, 7), F(1, 7)) for index in range(7)] + [(1, 1)]
    assert found.resolution == 7


@pytest.mark.parametrize("backup", [480, 483])
def test_a_backup_over_rounded_notes_lands_on_the_beat(backup):
    septuplet = note("C5", 69, SEPTUPLET) * 7
    found = movement(attributes(480, 2) + note("C5", 480) + septuplet + move(-backup) + note("C4", 480, voice=2))
    assert times(found)[-1] == (1, 1)


def test_a_forward_into_a_tuplet_is_restored():
    assert times(movement(attributes(480, 1) + move(137) + note("C4", 69, SEPTUPLET))) == [(F(2, 7), F(1, 7))]


@pytest.mark.parametrize(("count", "length"), [(3, F(3, 7)), (28, 4), (29, F(29 * 69, 480))])
def test_an_odd_bar_of_rounded_notes_is_restored_unless_that_moves_the_rest_to_an_odd_place(count, length):
    found = movement(attributes(480, 2) + note("C4", 69, SEPTUPLET) * count)
    assert F(found.bars[0].length, found.resolution) == length


def test_rounded_notes_with_no_type_are_restored():
    assert times(movement(attributes(1024, 1) + note("C4", 113) * 9))[-1] == (F(8, 9), F(1, 9))


def test_a_duration_far_from_its_type_is_believed():
    assert times(movement(attributes(480) + note("C4", 300, "<type>quarter</type>"))) == [(0, F(5, 8))]


def test_a_direction_placed_by_eye_does_not_raise_the_resolution():
    found = movement(attributes(1024) + direction("<words>x</words>", "<offset>517</offset>") + note("C4", 4096))
    assert (found.resolution, found.parts[0].directions[0].onset) == (4, 2)


def test_divisions_change_inside_a_bar():
    bar = attributes(1, 2) + note("C4") + "<attributes><divisions>3</divisions></attributes>" + note("C4") * 3
    assert notes(bar) == parse_notes("0:1:60 1:1/3:60 4/3:1/3:60 5/3:1/3:60")


def test_pickups_and_long_empty_and_unmetered_bars():
    free = "<attributes><time><senza-misura/></time></attributes>"
    found = movement(attributes() + note("C4"), note("C4", 5), "", free, note("C4", 7))
    assert [(bar.length, bar.meter) for bar in found.bars] == [*((n, Meter(4, 4)) for n in (1, 5, 4)), (7, None)]


def test_several_fractions_make_one_additive_meter():
    time = "<time><beats>2</beats><beat-type>4</beat-type><beats>3</beats><beat-type>8</beat-type></time>"
    assert movement(attributes(2, 0, time)).bars[0].meter == Meter(7, 8, (4, 3))


def test_timewise():
    body = f'<measure number="1"><part id="A">{note("C4")}</part><part id="B">{note("E4", 2)}</part></measure>'
    score, _ = read(f"<score-timewise>{body * 2}</score-timewise>")
    assert notes_of(score) == parse_notes("0:1:60 0:2:64 2:1:60 2:2:64")


def test_a_chord_of_unequal_lengths_takes_another_voice_and_is_tied_over_the_bar_line():
    measures = (attributes(1, 2) + note("E4", 2) + note("+C4", 3) + note("+G4", 2), note("r", 2))
    assert [pitches(voice) for voice in movement(*measures).parts[0].voices] == [[[64, 67], []], [[60], [60]]]
    assert notes(*measures) == parse_notes("0:2:64 0:2:67 0:3:60")


def test_overlaps_in_one_voice_are_kept_and_voices_of_rests_are_not():
    found = movement(note("C4", 2) + move(-1) + note("D4", 2) + move(-3) + note("r", 3, voice=2))
    assert [pitches(voice) for voice in found.parts[0].voices] == [[[60]], [[62]]]


def test_a_voice_crosses_staves():
    (voice,) = movement(note("C5", 1, "<staff>1</staff>") * 2 + note("C3", 1, "<staff>2</staff>")).parts[0].voices
    assert (voice.staff, [event.notes[0].staff for event in voice.events]) == (0, [None, None, 1])


def test_one_voice_number_on_both_staves_is_two_voices():
    found = movement(note("C5", 1, "<staff>1</staff>") + move(-1) + note("C3", 1, "<staff>2</staff>"))
    assert [(voice.staff, pitches(voice)) for voice in found.parts[0].voices] == [(0, [[72]]), (1, [[48]])]


def test_voices_numbered_afresh_in_each_bar_are_one():
    assert len(movement(*(note("C4", voice=voice) for voice in range(1, 9))).parts[0].voices) == 1


def test_ties_across_voices_and_on_part_of_a_chord():
    first = note("C4", 1, START) + note("+E4")
    assert notes(first, note("C4", 1, STOP, voice=2) + note("+E4", voice=2)) == parse_notes("0:1:64 0:2:60 1:1:64")


def test_a_tie_holds_over_a_sliver():
    assert notes(attributes(480, 0) + note("C4", 470, START) + move(10) + note("C4", 480, STOP)) == [(0, 2, 60)]


def test_a_tie_never_closed_lets_the_note_ring():
    assert [event.marks for event in events(movement(note("C4", 1, START) + note("D4")))] == [(Mark.LET_RING,), ()]


def test_graces_before_after_and_alone():
    after = note("E4", None, before='<grace steal-time-previous="20"/>')
    found = movement(
        attributes(1, 2) + note("B3", None) + note("C4") + after + note("F4") + note("G4", None), note("A4", None)
    )
    held = [
        [[grace.notes[0].pitch for grace in graces] for graces in (event.graces, event.after_graces)]
        for event in found.parts[0].voices[0].events
    ]
    assert held == [[[59], [64]], [[], [67]], [[69], []]]


def test_a_tied_grace_is_slurred():
    assert slurs(movement(note("C4", None, START) + note("C4", 1, STOP))) == [(60, 60)]


def test_microtones_cue_and_hidden_notes():
    sharp = note("C4").replace("</step>", "</step><alter>1.5</alter>")
    hidden = note("D4").replace("<note>", '<note default-x="3" print-object="no" dynamics="50">')
    first, second, third = events(movement(sharp + hidden + note("E4", before="<cue/>")))
    assert (first.notes[0].pitch, first.notes[0].cents) == (61, 50)
    assert (second.notes[0].hidden, second.notes[0].velocity, third.cue) == (True, 45, True)


def test_a_transposing_part_sounds_and_the_bar_has_the_concert_key():
    shift = "<transpose><diatonic>-1</diatonic><chromatic>-2</chromatic></transpose>"
    clarinet = attributes(more=f"<key><fifths>1</fifths></key>{shift}") + note("F#4")
    horn = attributes(more=f"<key><fifths>0</fifths></key>{shift}") + note("C4")
    flute = attributes(more="<key><fifths>-1</fifths></key>") + note("F5")
    found = read(document([clarinet], [horn], [flute]))[0].movements[0]
    assert (events(found)[0].notes[0].pitch, events(found)[0].notes[0].spelling) == (64, 4)
    assert directions(found, Transposition) == [Transposition(0, 0, -2, -2)]
    assert found.bars[0].key == Key(-1)
    assert [directions(found, StaffKey, part) for part in range(3)] == [[], [StaffKey(0, 0, Key(0))], []]


def test_a_key_change_inside_a_bar():
    found = movement(note("C4") + "<attributes><key><fifths>2</fifths></key></attributes>" + note("C4"), note("C4"))
    assert [bar.key for bar in found.bars] == [None, Key(2)]
    assert directions(found, StaffKey) == [StaffKey(1, 0, Key(2)), StaffKey(2, 0, None)]


@pytest.mark.parametrize(
    ("entry", "key", "head"),
    [
        ('<midi-instrument id="I"><midi-unpitched>57</midi-unpitched></midi-instrument>', 56, Notehead.CROSS),
        (
            '<score-instrument id="I"><instrument-name>Gran Cassa</instrument-name></score-instrument>',
            36,
            Notehead.CROSS,
        ),
        ("", 42, None),
    ],
)
def test_drums_by_key_name_or_place(entry, key, head):
    place = "<unpitched><display-step>G</display-step><display-octave>5</display-octave></unpitched>"
    found = movement(f"<note>{place}<duration>1</duration><notehead>x</notehead></note>", entry=entry)
    (drum,) = events(found)[0].notes
    assert (drum.pitch, drum.unpitched, drum.head) == (key, True, head)


@given(scores())
def test_what_we_write_reads_back_exactly(score):
    assert notes_of(read(cnconvert.write(score, format="musicxml"))[0]) == notes_of(score)


@pytest.mark.parametrize("path", shared_files("data/musicxml-suite/*.*[lx]"))
def test_the_public_suite_gives_sound_scores(path):
    assert read(path)[0].movements[0].bars
