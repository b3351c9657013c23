"""Playback features, checked in the MIDI file with mido."""

import io

import mido
import pytest

import cnconvert
from tests.tenuto.helpers import score_text


def messages(music, *settings, **named):
    """Each with its time in quarters."""
    file = mido.MidiFile(file=io.BytesIO(cnconvert.convert(score_text(music, *settings, **named), to="midi")))
    found, tick = [], 0
    for message in mido.merge_tracks(file.tracks):
        tick += message.time
        found.append((tick / file.ticks_per_beat, message))
    return found


def struck(found):
    return [(time, message) for time, message in found if message.type == "note_on" and message.velocity]


def controller(found, number):
    return [(time, one.value) for time, one in found if one.type == "control_change" and one.control == number]


def test_gates():
    found = messages("c4:4.stacc d.ten e f.stacciss")
    ends = [time for time, one in found if one.type == "note_off" or (one.type == "note_on" and not one.velocity)]
    assert ends == pytest.approx([0.5, 2, 2.9, 3.25], abs=0.01)


def test_dynamics_stick_and_velocity_does_not():
    found = struck(messages("c4:4 d.pppp e f.vel(99) |\ng a.ffff b c.mf"))
    assert [one.velocity for _, one in found] == [80, 16, 16, 99, 16, 127, 127, 80]


def test_channels_and_programs():
    assert {one.channel for _, one in struck(messages("k:2 s", "style=grid"))} == {9}
    assert {one.channel for _, one in struck(messages("k:2 s", "style=grid channel=3"))} == {2}
    found = messages("c4:4 d.pizz e.arco f.pc(10).bank(2, 3)", 'patch="gm:Violin"')
    programs = [(time, one.program) for time, one in found if one.type == "program_change"]
    assert programs == [(0, 40), (1, 45), (2, 40), (3, 10)]
    assert (controller(found, 0)[-1], controller(found, 32)[-1]) == ((3, 2), (3, 3))


def test_the_mixer():
    found = messages("c4:1 |\nd | meta { a.vol: [1.0, 0.0], a.reverb: 0.8 }\ne |", "vol=90 pan=-0.5")
    volumes = controller(found, 7)
    assert ((0, 90) in volumes, (4, 127) in volumes, volumes[-1][1], len(volumes) > 10) == (True, True, 0, True)
    assert (controller(found, 10)[-1], controller(found, 91)[-1]) == ((0, 32), (4, 102))


def test_solo_silences_the_others():
    found = messages("c4:1 | b: c3:1 | meta { b.solo: true }", before="def b")
    channels = {one.note: one.channel for _, one in struck(found)}
    silent = {one.channel for _, one in found if one.is_cc(7) and one.value == 0}
    assert silent == {channels[60]}


def test_an_exponential_ramp_starts_slowly():
    values = controller(messages('c4:1.cc(11, [0, 100], "exp")'), 11)
    assert (values[0][1], values[-1][1]) == (0, 100)
    assert max(value for time, value in values if time <= 2) < 40


def test_a_keyswitch_comes_before_its_note():
    assert [one.note for _, one in struck(messages("c4:2.pizz d.growl", "keyswitch={ pizz: 25, growl: 30 }"))] == [
        25,
        60,
        30,
        62,
    ]


@pytest.mark.parametrize(
    ("music", "attributes"),
    [("c4:2.bend([0, 200]) d", ""), ("10-2:2.bu(full) 10-2", "style=tab tuning=guitar_std"), ("cqs4:2 d", "")],
)
def test_a_bend_is_over_by_the_next_note(music, attributes):
    found = messages(music, attributes)
    second = struck(found)[1][1]
    bends = [(time, one) for time, one in found if one.type == "pitchwheel"]
    assert max(one.pitch for _, one in bends) > 0
    assert [0, *(one.pitch for time, one in bends if time <= 2 and one.channel == second.channel)][-1] == 0


def test_pressure():
    found = [one for _, one in messages("c4:2.press(70) d.polypress(30)") if "touch" in one.type]
    assert [(one.type, one.value) for one in found[:2]] == [("aftertouch", 70), ("polytouch", 30)]


def test_a_tempo_ramp_spans_its_measure():
    found = messages("c4:1 | meta { tempo: [60, 120] }\nd |")
    tempos = [(time, round(mido.tempo2bpm(one.tempo))) for time, one in found if one.type == "set_tempo"]
    assert (tempos[0][1] < 64, tempos[-1], len(tempos) > 4) == (True, (4, 120), True)


def test_swing_delays_the_off_beats():
    found = struck(messages("c4:8 d e f g:2", meta="swing: 75"))
    assert [time for time, _ in found] == [0, 0.75, 1, 1.75, 2]


def test_a_roll_lasts_through_its_tie():
    found = struck(messages("s:1.roll ~ |\ns:1 |", "style=grid"))
    assert [time for time, _ in found] == [stroke / 8 for stroke in range(64)]


@pytest.mark.parametrize(("rudiment", "strokes"), [("flam", 1), ("drag", 2), ("ruff", 3)])
def test_a_rudiment_comes_before_its_beat(rudiment, strokes):
    times = [time for time, _ in struck(messages(f"r:2 s.{rudiment}", "style=grid"))]
    assert (len(times), max(times)) == (strokes + 1, 2)
