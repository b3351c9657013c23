"""Small scores of the sorts in which `--verify` once found a silent change, or raised a false alarm."""

from dataclasses import replace
from fractions import Fraction

import pytest

import cnconvert
from cnconvert import model
from cnconvert.model import Bar, Event, Mark, Meter, Movement, Note, Part, Score, Voice
from cnconvert.model.walk import part_events
from tests.measures.test_forms import form


def movement_of(*voices, directions=(), staves=1, resolution=1, bars=1, **fields):
    """Bars of 4/4, each with `fields`. A voice is a list of events, or a `Voice`."""
    length = 4 * resolution
    grid = [Bar(index * length, length, index + 1, Meter(4, 4), **fields) for index in range(bars)]
    voices = [voice if isinstance(voice, Voice) else Voice(voice) for voice in voices]
    return Movement(resolution, grid, [Part(voices=voices, directions=list(directions), staves=staves)])


def written(format, *movements, **options):
    """The writer's codes, and the events that read back. Nothing may have changed in silence."""
    said = []
    text = cnconvert.write(Score(list(movements)), format=format, verify=True, diagnostics=said, **options)
    assert [found.message for found in said if found.code.startswith("verify-")] == []
    back = cnconvert.read(text.encode(), format=format)
    return {found.code for found in said}, [event for part in back.movements[0].parts for event in part_events(part)]


def tremolo_tied_into_a_chord(*more):
    return movement_of(
        [
            Event(0, 1, [Note(62)], tremolo=3, tremolo_to_next=True),
            Event(1, 1, [*more, Note(74, tie_start=True)], tremolo=3),
            Event(2, 2, [Note(62), Note(74, tie_stop=True)]),
        ]
    )


def test_both_halves_of_a_tremolo_move_to_a_further_voice():
    codes, events = written("counternote", tremolo_tied_into_a_chord())
    first = next(index for index, event in enumerate(events) if event.tremolo_to_next)
    assert [event.notes[0].pitch for event in events[first : first + 2]] == [62, 74]
    assert "lost-tremolo" not in codes


def test_a_tremolo_whose_chord_must_split_is_reported():
    assert "lost-tremolo" in written("counternote", tremolo_tied_into_a_chord(Note(69)))[0]


def test_a_held_chords_fermata_goes_with_the_note_struck_last():
    held = Event(2, 2, [Note(60, tie_stop=True), Note(67, tie_stop=True)], marks=(Mark.FERMATA,))
    movement = movement_of([Event(0, 2, [Note(67, tie_start=True)]), held], [Event(1, 1, [Note(60, tie_start=True)])])
    _, events = written("counternote", movement)
    assert [event.notes[0].pitch for event in events if event.marks] == [60]


def test_a_trills_line_does_not_reach_back_over_its_grace_notes():
    grace = Event(0, 0, [Note(71)], grace=model.GraceStyle())
    _, events = written("mei", movement_of([Event(0, 4, [Note(72)], (Mark.TRILL, Mark.TRILL_LINE), graces=(grace,))]))
    assert [event.grace is None for event in events if Mark.TRILL_LINE in event.marks] == [True]


@pytest.mark.parametrize("format", ["mei", "lilypond"])
def test_a_melisma_line_inside_a_word_is_reported(format):
    lyrics = (model.Lyric("lan", syllabic=model.Syllabic.BEGIN, extend=True),)
    last = Event(2, 2, [Note(64)], lyrics=(model.Lyric("gue", syllabic=model.Syllabic.END),))
    movement = movement_of([Event(0, 1, [Note(60)], lyrics=lyrics), Event(1, 1, [Note(62)]), last])
    assert "lost-melisma" in written(format, movement)[0]


@pytest.mark.parametrize(("second_onset", "is_moved"), [(0, True), (1, True), (2, False)])
def test_bass_figures_that_overlap_under_one_note_are_reported(second_onset, is_moved):
    figures = [
        model.FiguredBass(onset, 0, end=onset + 2, figures=(model.Figure(number),))
        for onset, number in ((0, 6), (second_onset, 7))
    ]
    codes, _ = written(
        "musicxml", movement_of([Event(0, 4, [Note(48)]), Event(4, 4, [Note(48)])], directions=figures, bars=2)
    )
    assert ("lost-figured-bass" in codes) == is_moved


def test_a_slur_from_a_tied_note_is_reported_in_the_bar_where_it_is_written():
    upper = [Event(0, 4, [Note(72, tie_start=True)]), Event(4, 4, [Note(72, tie_stop=True)], slurs_opened=(1,))]
    movement = movement_of(upper, [Event(9, 3, [Note(60)], slurs_closed=(1,))], bars=3)
    assert "lost-slur" in written("abc", movement)[0]


def test_an_octave_line_that_is_lost_takes_its_staff_with_it():
    lines = [model.OctaveLine(0, staff, end=4, octaves=1) for staff in (0, 1)]
    assert "lost-octave-line" in written("mei", movement_of([Event(0, 4, [Note(84)])], directions=lines, staves=2))[0]


def test_a_staff_of_rests_that_becomes_a_part_keeps_its_fermata():
    voices = [Voice([Event(0, 4, [Note(pitch)])], staff) for staff, pitch in enumerate((72, 48))]
    _, events = written("tnote", movement_of(*voices, Voice([Event(0, 4, marks=(Mark.FERMATA,))], 2), staves=3))
    assert [event.marks for event in events if event.marks] == [(Mark.FERMATA,)]


def test_a_tuplet_that_does_not_fit_its_notes_is_no_loss():
    events = [Event(320 + 107 * index, 107, [Note(72)]) for index in range(3)]
    events[0].tuplets = (model.Tuplet(3, 2, Fraction(107, 160)),)
    _, back = written("musicxml", movement_of([Event(0, 320, [Note(60)]), *events], resolution=480))
    assert sum(not note.tie_stop for event in back for note in event.notes) == 4


def test_a_double_bar_under_a_repeat_sign_that_the_reader_adds_is_kept():
    movement = movement_of([Event(0, 4, [Note(60)])], barline=model.Barline.DOUBLE, jump=model.Jump.DAL_SEGNO)
    assert "listed-order" in written("kern", movement)[0]


def test_a_movement_that_loses_its_repeat_gains_no_bar_line():
    movement = movement_of([Event(0, 4, [Note(60)])], repeat_times=2)
    assert "lost-repeat" in written("tnote", movement, replace(movement))[0]


@pytest.mark.parametrize("format", ["abc", "mei"])
def test_percussion_has_no_signature_whether_it_says_so_or_not(format):
    movement = movement_of([Event(0, 4, [Note(65)])], key=model.Key(-1))
    clef = model.ClefChange(0, 0, model.Clef(model.ClefSign.PERCUSSION, 3))
    movement.parts.append(Part(voices=[Voice([Event(0, 4, [Note(60)])])], directions=[clef]))
    assert [note.pitch for event in written(format, movement)[1] for note in event.notes] == [65, 60]


@pytest.mark.parametrize("format", ["abc", "counternote"])
def test_a_tuplet_stays_when_its_last_note_moves_to_a_further_voice(format):
    events = [Event(3 * index, 3, [Note(60 + index, tie_start=index == 3)]) for index in range(4)]
    events[0].tuplets = (model.Tuplet(4, 6, Fraction(3, 2)),)
    movement = movement_of([*events, Event(12, 4, [Note(55)])], [Event(12, 8, [Note(63, tie_stop=True)])], resolution=8)
    _, back = written(format, movement, exact=True)
    assert [(tuplet.actual, tuplet.normal) for tuplet in back[0].tuplets] == [(4, 6)]


def test_a_mode_that_abc_adds_is_not_a_later_one_that_moved():
    movement = movement_of([Event(0, 4, [Note(60)])], bars=2, key=model.Key(0))
    movement.bars[1].key = model.Key(1, model.Mode.MAJOR)
    assert "lost-key-mode" not in written("abc", movement)[0]


def test_a_listed_order_is_reported_wherever_it_leaps():
    assert "listed-order" in written("kern", *form(162).movements)[0]


def test_a_slur_follows_its_last_note_when_that_is_rounded():
    run = [Event(32 + index, 1, [Note(62 + index)]) for index in range(32)]
    run[1].slurs_closed = (1,)
    codes, _ = written("tnote", movement_of([Event(0, 32, [Note(60)], slurs_opened=(1,)), *run], resolution=32))
    assert "rounded-rhythm" in codes


def test_a_held_chords_fermata_may_stand_on_any_of_its_notes():
    held = Event(2, 2, [Note(60, tie_stop=True), Note(67, tie_stop=True)], marks=(Mark.FERMATA,))
    movement = movement_of([Event(0, 2, [Note(67, tie_start=True)]), held], [Event(1, 1, [Note(60, tie_start=True)])])
    assert [event.end == 4 for event in written("lilypond", movement)[1] if event.marks] == [True]


def test_a_clef_after_the_last_note_is_no_loss_but_a_page_number_is_noted():
    clefs = [
        model.ClefChange(4 * index, 0, model.Clef(sign, line))
        for index, (sign, line) in enumerate([(model.ClefSign.F, 4), (model.ClefSign.G, 2)])
    ]
    movement = replace(movement_of([Event(0, 4, [Note(60)])], directions=clefs), credits=[model.Credit("1")])
    assert written("musicxml", movement)[0] == {"placeholder"}


@pytest.mark.parametrize(("bars", "codes"), [(4, set()), (5, {"lost-ending"})])
def test_a_last_ending_that_abc_reads_shorter_is_reported(bars, codes):
    movement = movement_of([Event(4 * index, 4, [Note(60)]) for index in range(2 + bars)], bars=2 + bars, ending=(2,))
    movement.bars[0].ending, movement.bars[1].ending, movement.bars[1].repeat_times = (), (1,), 2
    assert written("abc", movement)[0] == codes


def test_the_repeat_sign_that_lilypond_gives_an_ending_is_reported():
    movement = movement_of([Event(4 * index, 4, [Note(60)]) for index in range(3)], bars=3)
    movement.bars[1].ending, movement.bars[2].ending, movement.bars[2].repeat_times = (1,), (2, 3), 3
    movement.bars[0].repeat_start = True
    assert "added-repeat" in written("lilypond", movement)[0]


def test_a_cue_that_comes_to_sound_holds_the_note_that_it_is_tied_to():
    events = [Event(0, 2, [Note(60, tie_start=True, silent=True)]), Event(2, 2, [Note(60, tie_stop=True)])]
    assert "lost-silent" in written("kern", movement_of(events))[0]


def test_what_is_read_as_a_programs_default_is_noted():
    movement = movement_of([Event(0, 4, [Note(60)])], directions=[model.Dynamic(0, 0, "p", 49)])
    movement.parts[0].name = "MusicXML Part"
    assert written("musicxml", movement)[0] == {"placeholder", "lost-dynamic-level"}
