from copy import deepcopy
from io import BytesIO

import mido
import pretty_midi
import pytest
from hypothesis import given

import cnconvert
from cnconvert.diagnostics import ConversionError, Log
from cnconvert.limits import Limits
from cnconvert.model import (
    Bar,
    Control,
    ControlKind,
    Curve,
    Dynamic,
    Event,
    Glide,
    GraceStyle,
    Hairpin,
    Instrument,
    Lyric,
    Mark,
    Meter,
    Movement,
    Note,
    Part,
    Pedal,
    Score,
    Swing,
    Syllabic,
    Tempo,
    TempoRamp,
    Voice,
    Words,
)
from cnconvert.options import Options
from cnconvert.performance.perform import perform, sounding_bars, sounding_notes
from tests.analysis.building import events_of, scale_over, tune
from tests.strategies import scores
from tests.support import notes_of


class Written:
    """A score's MIDI file, as mido and pretty_midi read it."""

    def __init__(self, *movements, **options):
        diagnostics = []
        data = cnconvert.write(Score(list(movements)), format="midi", diagnostics=diagnostics, **options)
        self.codes = [found.code for found in diagnostics]
        self.file = mido.MidiFile(file=BytesIO(data), charset="utf-8")
        self.pretty = pretty_midi.PrettyMIDI(BytesIO(data))

    def messages(self, kind, *fields):
        """The time in quarters and the fields of each message of a kind."""
        found = []
        for track in self.file.tracks:
            tick = 0
            for message in track:
                tick += message.time
                if message.type == kind:
                    found.append((tick / self.file.ticks_per_beat, *(getattr(message, name) for name in fields)))
        return found

    def notes(self):
        """Onset and length in quarters, and pitch."""
        found = []
        for instrument in self.pretty.instruments:
            for note in instrument.notes:
                start, end = (
                    self.pretty.time_to_tick(time) / self.pretty.resolution for time in (note.start, note.end)
                )
                found.append((round(start, 4), round(end - start, 4), note.pitch))
        return sorted(found)

    def velocities(self):
        return [velocity for _, velocity in self.messages("note_on", "velocity")]


def with_directions(text, *directions):
    movement = tune(text)
    movement.parts[0].directions = list(directions)
    return movement


def with_fields(text, **fields):
    """The tune in C major, with these fields set on its first event."""
    movement = tune(text, 0)
    for name, value in fields.items():
        setattr(events_of(movement)[0], name, value)
    return movement


def test_layout_and_text():
    movement = tune("E4 G4 B4 E4", 1)
    movement.metadata.title, movement.bars[0].section = "Bourrée 舞", "A"
    movement.bars[0].tempos = (Tempo(0, 80),)
    movement.parts[0].name = "Flöte"
    first, second, *_ = events_of(movement)
    first.lyrics, second.lyrics = (Lyric("Grü", 1, Syllabic.BEGIN), Lyric("x", 2)), (Lyric("ße", 1, Syllabic.END),)
    midi = Written(movement)
    assert (midi.file.type, midi.file.ticks_per_beat) == (1, 480)
    assert [track.name for track in midi.file.tracks] == ["Bourrée 舞", "Flöte"]
    assert midi.messages("set_tempo", "tempo") == [(0, 750_000)]
    assert midi.messages("key_signature", "key") == [(0, "Em")]
    assert midi.messages("marker", "text") == [(0, "A")]
    assert midi.messages("lyrics", "text") == [(0, "Grü"), (1, "ße ")]
    assert midi.messages("program_change", "program") == [(0, 73)]
    assert midi.codes == ["lost-verse"]


def test_repeats_are_played_with_their_verses_and_movements_follow():
    first = scale_over("A B [1 :| C [2")
    events_of(first)[0].lyrics = (Lyric("one", 1), Lyric("two", 2))
    midi = Written(first, scale_over("A"))
    assert midi.messages("note_on", "note") == [(0, 60), (1, 61), (2, 60), (3, 62), (4, 60)]
    assert midi.messages("lyrics", "text") == [(0, "one "), (2, "two ")]
    assert len(midi.file.tracks) == 2


def test_sounding_notes_know_where_they_are_written():
    performance = perform(Score([scale_over("A"), scale_over("A B |: :|")]), Options(), Log())
    places = [(note.start, note.movement, note.bar, note.tick) for note in sounding_notes(performance)]
    assert places == [(0, 0, 0, 0), (0.5, 1, 0, 0), (1, 1, 1, 12), (1.5, 1, 1, 12)]
    assert [(bar.end, bar.bar) for bar in sounding_bars(performance)] == [(0.5, 0), (1, 0), (1.5, 1), (2, 1)]


def test_a_pickup_has_a_meter_of_its_own_and_a_split_bar_has_none():
    lengths, bars = (12, 48, 36, 12, 48, 36), []
    for number, length in enumerate(lengths):
        bars.append(Bar(sum(lengths[:number]), length, number, Meter(4, 4)))
    assert Written(Movement(12, bars)).messages("time_signature", "numerator", "denominator") == [(0, 1, 4), (1, 4, 4)]


def test_gates():
    movement = tune("C4 D4 E4 F4 G4 A4")
    events = events_of(movement)
    events[1].marks, events[2].marks = (Mark.STACCATO,), (Mark.TENUTO,)
    events[3].slurs_opened = events[5].slurs_closed = (1,)
    assert [length for _, length, _ in Written(movement).notes()] == [0.9, 0.5, 1, 1, 1, 0.9]
    assert [length for _, length, _ in Written(movement, literal=True).notes()] == [1] * 6


def test_dynamics_accents_and_stated_velocities():
    marks = {12: "pppp", 24: "ffff", 36: "p", 48: "sfz", 72: "fp", 96: "mf"}
    movement = with_directions("C4 " * 10, *(Dynamic(tick, 0, mark) for tick, mark in marks.items()))
    events_of(movement)[8].marks = (Mark.ACCENT,)
    events_of(movement)[9].notes[0].velocity = 7
    assert Written(movement).velocities() == [80, 16, 127, 49, 96, 49, 96, 49, 92, 7]


def test_hairpins_lead_to_the_next_dynamic_or_a_step():
    directions = Dynamic(0, 0, "mp"), Hairpin(0, 0, 48, True), Dynamic(48, 0, "f"), Hairpin(48, 0, 72, False)
    assert Written(with_directions("C4 " * 8, *directions)).velocities() == [64, 72, 80, 88, 96, 88, 80, 80]


@pytest.mark.parametrize(
    ("mark", "pitches"),
    [
        (Mark.TRILL, [64, 65, 64, 65, 64, 65, 64]),
        (Mark.UPPER_MORDENT, [64, 65, 64]),
        (Mark.LOWER_MORDENT, [64, 62, 64]),
        (Mark.TURN, [65, 64, 62, 64]),
        (Mark.DELAYED_TURN, [64, 65, 64, 62, 64]),
    ],
)
def test_ornaments_fill_their_note(mark, pitches):
    notes = Written(with_fields("E4", marks=(mark,))).notes()
    assert [pitch for _, _, pitch in notes] == pitches
    assert sum(length for _, length, _ in notes) == 1
    assert Written(with_fields("E4", marks=(mark,)), literal=True).notes() == [(0, 1, 64)]


def test_tremolos_and_rolls():
    assert Written(with_fields("C4", tremolo=2)).notes() == [(step / 4, 0.25, 60) for step in range(4)]
    alternating = Written(with_fields("C4 E4", tremolo=1, tremolo_to_next=True)).notes()
    assert alternating == [(0, 0.5, 60), (0.5, 0.5, 64), (1, 0.5, 60), (1.5, 0.5, 64)]
    rolled = Written(with_fields("C4+E4+G4", marks=(Mark.ROLL_DOWN,))).notes()
    assert [(onset, pitch) for onset, _, pitch in rolled] == [(0, 67), (0.0625, 64), (0.125, 60)]


@pytest.mark.parametrize(("slashed", "onsets"), [(True, [0, 0.89375, 1]), (False, [0, 1, 1.5])])
def test_graces(slashed, onsets):
    movement = tune("C4 E4")
    events_of(movement)[1].graces = (Event(12, 0, [Note(62)], grace=GraceStyle(8, slashed)),)
    assert Written(movement).messages("note_on", "note") == list(zip(onsets, (60, 62, 64), strict=True))
    assert Written(movement, literal=True).codes == ["lost-grace"]


def test_a_fermata_stops_the_clock():
    midi = Written(with_fields("C4 D4", marks=(Mark.FERMATA,), fermata_extra=24))
    assert [note.start for note in midi.pretty.instruments[0].notes] == pytest.approx([0, 1.5])


def test_tempo_ramps_and_words():
    movement = tune("C4:4 C4:4 C4:4")
    movement.bars[0].tempos = (Tempo(0, 60, ramp=TempoRamp(120, 48)),)
    movement.bars[2].tempos = (Tempo(0, text="Largo assai"),)
    tempos = dict(Written(movement).messages("set_tempo", "tempo"))
    assert [round(mido.tempo2bpm(tempos[time])) for time in (0, 2, 4, 8)] == [60, 90, 120, 50]


def test_swing_moves_offbeats_and_not_triplets():
    movement = tune("C4:0.5 D4:0.5 E4:0.3333 F4:0.3333 G4:0.3333")
    movement.bars[0].swing = Swing(0.75)
    assert [onset for onset, _, _ in Written(movement).notes()] == [0, 0.75, 1, 1.3333, 1.6667]


def test_pedal_changes_after_the_new_chord():
    midi = Written(with_directions("C4 D4", Pedal(0, 0, 12), Pedal(12, 0, 24)))
    expected = [(0, 64, 127), (1, 64, 0), (1.0625, 64, 127), (2, 64, 0)]
    assert midi.messages("control_change", "control", "value") == expected


def test_controls():
    movement = with_directions(
        "C4:4",
        Control(0, 0, 48, ControlKind.CONTROLLER, 11, 0, 100, Curve.EXPONENTIAL),
        Control(0, 0, 0, ControlKind.KEYSWITCH, 24),
        Control(12, 0, 12, ControlKind.BEND, value=-100),
        Control(12, 0, 12, ControlKind.PRESSURE, value=300),
        Control(12, 0, 12, ControlKind.KEY_PRESSURE, 60, 9),
        Words(24, 0, "pizz."),
    )
    movement.parts[0].name = "Cello"
    midi = Written(movement)
    swell = [
        (time, value) for time, number, value in midi.messages("control_change", "control", "value") if number == 11
    ]
    assert (swell[0][1], swell[-1][1]) == (0, 100)
    assert max(value for time, value in swell if time <= 2) < 30
    assert midi.messages("note_on", "note") == [(0, 24), (0, 60)]
    assert midi.messages("pitchwheel", "pitch") == [(1, -4096)]
    assert midi.messages("aftertouch", "value") + midi.messages("polytouch", "value") == [(1, 127), (1, 9)]
    assert midi.messages("program_change", "program") == [(0, 42)]  # the keyswitch does what "pizz." asks


@pytest.mark.parametrize(
    ("name", "on", "off", "programs"),
    [("Cello", "pizz.", "arco", [42, 45, 42]), ("Trumpet", "con sord.", "senza sord.", [56, 59, 56])],
)
def test_techniques_change_the_program(name, on, off, programs):
    movement = with_directions("C4:4", Words(12, 0, on), Words(24, 0, off))
    movement.parts[0].name = name
    assert Written(movement).messages("program_change", "program") == list(enumerate(programs))


def test_microtones_have_channels_of_their_own():
    movement = tune("C4+E4+G4")
    _, third, fifth = events_of(movement)[0].notes
    third.cents, fifth.cents = -50, 25
    midi = Written(movement)
    assert midi.messages("note_on", "channel", "note") == [(0, 0, 60), (0, 1, 64), (0, 2, 67)]
    assert midi.messages("pitchwheel", "channel", "pitch") == [(0, 1, -2048), (0, 2, 1024)]


def test_more_tunings_than_channels_are_reported():
    movement = tune("C4")
    events_of(movement)[0].notes = [Note(40 + index, cents=index + 1) for index in range(20)]
    midi = Written(movement)
    assert (len(midi.notes()), midi.codes) == (20, ["midi-tuning"])


def test_glides():
    movement = tune("C4 F4")
    events_of(movement)[0].notes[0].glide = Glide.STEPPED
    assert [pitch for _, _, pitch in Written(movement).notes()] == [60, 61, 62, 63, 64, 65]
    events_of(movement)[0].notes[0].glide = Glide.SMOOTH
    midi = Written(movement)
    assert (0, 6, 5) in midi.messages("control_change", "control", "value")
    assert midi.messages("pitchwheel", "pitch")[-1] == (1, 8191)


def test_one_key_in_two_voices():
    movement = tune("C4:4")
    movement.parts[0].voices.append(Voice([Event(12, 12, [Note(60)])]))
    assert Written(movement).notes() == [(0, 1, 60), (1, 2.6, 60)]
    assert Written(movement, literal=True).notes() == [(0, 4, 60), (1, 1, 60)]


def test_drums_and_many_parts():
    movement = tune("C4")
    programs = [40] * 20 + [56, 73]
    movement.parts = [Part("", [Voice([Event(0, 12, [Note(60)])])], instrument=Instrument("", one)) for one in programs]
    movement.parts.append(Part("Kit", [Voice([Event(0, 12, [Note(38, unpitched=True)])])]))
    midi = Written(movement)
    assert [(one.program, one.is_drum) for one in midi.pretty.instruments][:-1] == [(one, False) for one in programs]
    assert midi.messages("note_on", "channel", "note")[-1] == (0, 9, 38)
    assert len(set(midi.messages("program_change", "channel", "program"))) == 15


@given(scores())
def test_literal_notes_are_the_written_ones(score):
    before = deepcopy(score)
    midi = Written(*score.movements, literal=True)
    assert score == before
    slack = 1.1 / midi.file.ticks_per_beat if "midi-rounding" in midi.codes else 1.1e-4
    by_pitch = [sorted((note[2], *note[:2]) for note in notes) for notes in (midi.notes(), notes_of(score))]
    for got, wanted in zip(*by_pitch, strict=True):
        assert got == pytest.approx(tuple(map(float, wanted)), abs=slack)


def test_tuplets_are_exact_where_the_resolution_allows():
    def movement(*divisions):
        whole = 7 * 11 * 13 * 17 * 19
        voices = [Voice([Event(0, whole // division, [Note(60 + division)])]) for division in divisions]
        return Movement(whole, [Bar(0, whole, 1)], [Part("", voices)])

    assert Written(movement(7)).file.ticks_per_beat == 3360
    assert Written(movement(7, 11, 13)).file.ticks_per_beat == 1001
    assert Written(movement(7, 11, 13, 17, 19)).codes == ["midi-rounding"]


def test_odd_scores_are_written():
    assert Written().notes() == Written(Movement(1, [], [Part()])).notes() == []
    movement = Movement(3, [Bar(0, 4, 1, Meter(1, 3), tempos=(Tempo(0, 0.01),))], tune("C4").parts)
    events_of(movement)[0].length, events_of(movement)[0].notes[0].pitch = 4, 135
    assert Written(movement).codes == ["tempo-range", "midi-meter", "midi-range"]


def test_ornaments_count_towards_the_limit_on_notes():
    with pytest.raises(ConversionError, match="notes"):
        Written(with_fields("C4:4", tremolo=4), limits=Limits(notes=20))
