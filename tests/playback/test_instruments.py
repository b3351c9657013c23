"""What plays a note, and whether it plays at all."""

from copy import deepcopy
from fractions import Fraction

import pytest

from cnconvert.model import (
    BendPoint,
    DrawnLine,
    Dynamic,
    Event,
    GraceStyle,
    Hairpin,
    Instrument,
    InstrumentChange,
    Mark,
    Note,
    Notehead,
    Pedal,
    PedalKind,
    PedalStyle,
    PlayedTime,
    Swing,
    Tempo,
    Words,
)
from tests.analysis.building import events_of, tune
from tests.playback.test_midi import Written, with_directions, with_fields


def with_note(text, index=0, **fields):
    movement = tune(text, 0)
    for name, value in fields.items():
        setattr(events_of(movement)[index].notes[0], name, value)
    return movement


def drums(**instrument):
    movement = with_note("D2", unpitched=True)
    movement.parts[0].instrument = Instrument(**instrument)
    return movement


def controllers(midi):
    return midi.messages("control_change", "control", "value")


def test_a_silent_note_is_not_played_and_a_small_one_is():
    movement = with_note("C4 D4", silent=True)
    events_of(movement)[1].cue = True
    midi = Written(movement, literal=True)
    assert (midi.notes(), midi.codes) == ([(1, 1, 62)], [])


def test_the_note_that_a_cue_is_tied_to_is_struck():
    movement = with_note("C4 C4", silent=True, tie_start=True)
    events_of(movement)[1].notes[0].tie_stop = True
    assert Written(movement, literal=True).notes() == [(1, 1, 60)]


def test_a_silent_grace_note_takes_no_time():
    grace = Event(0, 0, [Note(62, silent=True)], grace=GraceStyle())
    assert Written(with_fields("C4", graces=(grace,))).notes() == [(0, 0.9, 60)]


def test_a_note_and_a_tempo_keep_to_their_pass():
    movement = with_note("C4:2 D4:2", 1, passes=(2,))
    movement.bars[0].repeat_times, movement.bars[0].tempos = 2, (Tempo(0, 60, passes=(2,)),)
    midi = Written(movement, literal=True)
    assert midi.notes() == [(0, 2, 60), (4, 2, 60), (6, 2, 62)]
    assert midi.messages("set_tempo", "tempo") == [(0, 500_000), (4, 1_000_000)]


def test_a_note_with_a_time_of_its_own_keeps_it():
    assert Written(with_note("r C4", 1, played=PlayedTime(-0.25, 1.5))).notes() == [(0.75, 1.5, 60)]


def test_a_change_of_instrument_brings_its_own_sound_and_mix():
    sax, violin = Instrument(program=65), Instrument("Violin")
    movement = with_directions("C5 C5 C5 C5", InstrumentChange(12, 0, sax), InstrumentChange(24, 0, violin))
    movement.parts[0].directions.append(Words(36, 0, "pizz."))
    movement.parts[0].instrument = Instrument(program=73, bank=129, volume=25, pan=0)
    midi = Written(movement)
    assert midi.messages("program_change", "program") == [(0, 73), (1, 65), (2, 40), (3, 45)]
    assert controllers(midi)[:4] == [(0, 0, 1), (0, 32, 1), (0, 7, 25), (0, 10, 0)]
    assert controllers(midi)[4:] == [(1, 0, 0), (1, 32, 0), (1, 7, 100), (1, 10, 64)]
    kinds = [message.type for message in midi.file.tracks[1]]
    assert kinds.index("control_change") < kinds.index("program_change") < kinds.index("note_on")


def test_a_kit_is_the_program_of_the_drum_channel():
    midi = Written(drums(kit=48, volume=90))
    assert midi.messages("program_change", "channel", "program") == [(0, 9, 48)]
    assert midi.messages("control_change", "channel", "control", "value") == [(0, 9, 7, 90)]


def test_two_kits_are_on_two_ports():
    movement = drums(kit=48)
    movement.parts += [*drums().parts, deepcopy(movement.parts[0])]
    midi = Written(movement)
    ports = [[message.port for message in track if message.type == "midi_port"] for track in midi.file.tracks[1:]]
    assert (ports, midi.codes) == ([[], [1], []], ["midi-ports"])


def test_a_taiko_is_no_drum_of_the_kit():
    midi = Written(drums(program=116, channel=2, unpitched_on_program=True))
    assert midi.messages("program_change", "channel", "program") == [(0, 2, 116)]
    assert midi.messages("note_on", "channel", "note") == [(0, 2, 38)]


def test_a_head_in_brackets_is_a_ghost():
    assert Written(with_note("C4 C4", head=Notehead.CROSS, bracketed=True)).velocities() == [32, 80]


def wheel(movement):
    return dict(Written(movement).messages("pitchwheel", "pitch"))


def test_a_bend_goes_up_and_comes_back():
    bends = wheel(with_note("D4:4", bend_path=(BendPoint(0, 0), BendPoint(1, 2), BendPoint(2, 2), BendPoint(3, 0))))
    assert [bends[time] for time in (0, 0.5, 1, 2.5, 3)] == [0, 4096, 8191, 4096, 0]
    assert not any(1 < time <= 2 or time > 3 for time in bends)


def test_a_pre_bend_is_there_from_the_start():
    assert wheel(with_note("E4:4", bend=1.0, bend_path=(BendPoint(0, 1),))) == {0: 4096}


def test_a_turn_has_both_its_accidentals():
    movement = with_fields("G4:2", marks=(Mark.TURN,), neighbour=1, second_neighbour=-1)
    assert [pitch for _, _, pitch in Written(movement).notes()] == [68, 67, 66, 67]


def test_each_pedal_has_its_controller():
    pedals = Pedal(0, 0, 48, style=PedalStyle.HIDDEN), Pedal(0, 0, 24, PedalKind.SOSTENUTO)
    midi = Written(with_directions("C4:4", *pedals, Pedal(12, 0, 36, PedalKind.SOFT)))
    # The sostenuto pedal has to come after the key.
    assert controllers(midi) == [(0, 64, 127), (1 / 16, 66, 127), (1, 67, 127), (2, 66, 0), (3, 67, 0), (4, 64, 0)]


def test_a_stated_level_outweighs_its_mark():
    dynamics = Dynamic(0, 0, "", 36), Dynamic(12, 0, "sfz", 90), Dynamic(36, 0, "p", 108)
    assert Written(with_directions("C4 C4 C4 C4", *dynamics)).velocities() == [36, 90, 36, 108]


def test_a_hairpin_fades_to_nothing():
    movement = with_directions("C4 C4 C4 C4", Hairpin(0, 0, 25, louder=False, niente=True))
    assert Written(movement).velocities() == [80, 44, 7, 80]


def test_a_crescendo_lasts_as_long_as_its_dashes():
    movement = with_directions("C4 C4 C4 C4", Words(0, 0, "cresc."), DrawnLine(0, 0, 24))
    assert Written(movement).velocities() == [80, 88, 96, 96]


def test_a_fermata_on_a_bar_line_makes_all_wait():
    movement = tune("C4:4 D4:4")
    movement.bars[0].fermata = True
    assert [note.start for note in Written(movement).pretty.instruments[0].notes] == [0, 2.5]


@pytest.mark.parametrize("cut", [False, True])
def test_an_off_beat_that_is_tied_into_a_triplet_swings(cut):
    held = f"E4:0.5 E4:{1 / 3}" if cut else f"E4:{5 / 6}"
    movement = tune(f"C4:1.5 {held} D4:{1 / 3} C4:{1 / 3}", beats=3)
    movement.bars[0].swing = Swing(2 / 3)
    if cut:
        events_of(movement)[1].notes[0].tie_start = events_of(movement)[2].notes[0].tie_stop = True
    onsets = [Fraction(onset).limit_denominator(12) for onset, _, _ in Written(movement).notes()]
    assert onsets == [0, Fraction(5, 3), Fraction(7, 3), Fraction(8, 3)]
