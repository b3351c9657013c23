"""What a score says only for playing: signs that are not played, scopes, stretches, one staff's swing, half ties."""

import pytest

import cnconvert
from cnconvert.model import (
    ChordKind,
    ChordSymbol,
    Dynamic,
    Glide,
    Hairpin,
    Mark,
    Pedal,
    Scope,
    Score,
    Shorthand,
    ShorthandKind,
    StaffSwing,
    Swing,
)
from cnconvert.model.checks import problems
from tests.analysis.building import events_of, scale_over, tune
from tests.playback.test_midi import Written


def strikes(movement, *fields, **options):
    written = Written(movement, **options)
    assert written.codes == []
    return [found[1:] if fields else found[0] for found in written.messages("note_on", *fields)]


def two_staves(text):
    movement, lower = tune(text), tune(text.replace("6", "3")).parts[0].voices[0]
    lower.staff = 1
    movement.parts[0].staves = 2
    movement.parts[0].voices.append(lower)
    return movement


def transformed(movement, **options):
    score = cnconvert.read(cnconvert.write(Score([movement]), format="json"), **options)
    assert list(problems(score)) == []
    return score.movements[0]


def test_silent_signs_change_nothing_that_is_heard():
    plain, marked = tune("C4 D4 G4 C5"), tune("C4 D4 G4 C5")
    trilled, repeated, gliding, held = events_of(marked)
    trilled.marks = trilled.silent_marks = (Mark.TRILL, Mark.ACCENT)
    repeated.tremolo, repeated.silent_tremolo = 2, True
    gliding.notes[0].glide, gliding.silent_glide = Glide.STEPPED, True
    held.marks = held.silent_marks = (Mark.FERMATA,)
    marked.parts[0].directions = [
        Dynamic(0, 0, "pp", silent=True),
        Pedal(0, 0, 24, silent=True),
        Hairpin(12, 0, 48, True, silent=True),
    ]
    assert Written(marked).file.tracks == Written(plain).file.tracks
    assert trilled.marks == (Mark.TRILL, Mark.ACCENT)


@pytest.mark.parametrize(
    ("scope", "velocities"), [(Scope.STAFF, [36, 80, 80]), (Scope.PART, [36, 36, 80]), (Scope.SYSTEM, [36, 36, 36])]
)
def test_a_dynamic_reaches_as_far_as_its_scope(scope, velocities):
    movement = two_staves("C6:4")
    movement.parts += tune("C2:4").parts
    movement.parts[0].directions = [Dynamic(0, 0, "pp", scope=scope)]
    assert [velocity for _, velocity in sorted(strikes(movement, "note", "velocity"), reverse=True)] == velocities


@pytest.mark.parametrize(("stretch", "second"), [(None, 2), (1, 1), (6, 6)])
def test_a_fermata_is_held_for_its_stretch(stretch, second):
    movement = tune("C4:2 D4:2")
    events_of(movement)[0].marks, events_of(movement)[0].fermata_stretch = (Mark.FERMATA,), stretch
    assert Written(movement).pretty.instruments[0].notes[1].start == pytest.approx(second)


def test_one_staff_swings_until_it_goes_back():
    movement = two_staves("C6:.5 D6:.5 E6:.5 F6:.5")
    movement.parts[0].directions = [StaffSwing(0, 0, Swing(0.75)), StaffSwing(12, 0, None)]
    assert sorted(strikes(movement)) == [0, 0, 0.5, 0.75, 1, 1, 1.5, 1.5]


def test_half_ties_join_only_where_the_repeat_brings_them_together():
    movement = scale_over("A B |: C :| D")
    _, first, last, _ = (event.notes[0] for event in events_of(movement))
    last.pitch, last.tie_to_jump, first.tie_from_jump = first.pitch, True, True
    assert strikes(movement) == [0, 1, 2, 4, 5]
    unfolded = [event.notes[0] for event in events_of(transformed(movement, unfold=True))]
    assert [note.tie_stop for note in unfolded] == [False, False, False, True, False, False]
    assert not any(note.tie_to_jump or note.tie_from_jump for note in unfolded)
    assert not events_of(transformed(movement, bars="3-4"))[0].notes[0].tie_to_jump


def test_an_excerpt_starts_with_what_is_in_force_on_each_staff():
    movement = two_staves("C6:4 C6:4")
    movement.parts[0].directions = [
        Dynamic(0, 0, "f"),
        StaffSwing(0, 1, Swing(0.6)),
        ChordSymbol(0, 0, 0, ChordKind.MAJOR),
        ChordSymbol(0, 0, 3, ChordKind.MINOR, alternate=True),
        Dynamic(12, 1, "p", scope=Scope.STAFF),
        Dynamic(24, 0, "ppp", silent=True),
        Shorthand(48, 0, 96, ShorthandKind.BAR_REPEAT),
    ]
    assert transformed(movement, bars=2).parts[0].directions == [
        Dynamic(0, 0, "f"),
        StaffSwing(0, 1, Swing(0.6)),
        Dynamic(0, 1, "p", scope=Scope.STAFF),
        ChordSymbol(0, 0, 0, ChordKind.MAJOR),
        ChordSymbol(0, 0, 3, ChordKind.MINOR, alternate=True),
    ]
