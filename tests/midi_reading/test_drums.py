"""Drums as a drummer reads them, and which channels are drums."""

import random

import pytest

import cnconvert
from benchmarks.scoring import musicxml_root
from cnconvert.model import Notehead
from tests.midi_reading.files import (
    GM_RESET,
    GS_RESET,
    XG_RESET,
    Q,
    control,
    events,
    exclusive,
    line,
    meta,
    midi,
    notes,
    program,
    written,
)
from tests.support import read

KICK, SNARE, HAT = 36, 38, 42


def strokes(key, ticks, velocity=100):
    return [(tick, 48, key, velocity) for tick in ticks]


def rock(bars=2, snare=SNARE, hat=HAT):
    end = 4 * Q * bars
    return [
        strokes(KICK, range(0, end, 2 * Q)),
        strokes(snare, range(Q, end, 2 * Q)),
        strokes(hat, range(0, end, Q // 2)),
    ]


def kit(*lines):
    return midi(notes([stroke for one in lines for stroke in one], 9))


def movement_of(data):
    return read(data)[0].movements[0]


def heads(data):
    root = musicxml_root(cnconvert.convert(data, to="musicxml"))
    return {
        (note.findtext("*/display-step") + note.findtext("*/display-octave"), note.findtext("notehead"))
        for note in root.iterfind(".//note[unpitched]")
    }


@pytest.mark.parametrize(("snare", "hat"), [(40, HAT), (SNARE, 22)])
def test_an_electronic_kit_is_written_as_any_other(snare, hat):
    assert heads(kit(*rock(snare=snare, hat=hat))) == {("F4", None), ("C5", None), ("G5", "x")}


def test_the_edge_of_an_open_hi_hat_is_a_cross_on_its_line():
    ((place, head),) = heads(kit(strokes(26, range(0, 4 * Q, Q))))
    assert (place, head[-1]) == ("G5", "x")


@pytest.mark.parametrize("early", [15, 29, 45])
def test_a_flam_is_a_slashed_grace(early):
    movement = movement_of(kit(*rock(), strokes(SNARE, [3 * Q - early], 40)))
    (host,) = [event for event in events(movement) if event.graces]
    (grace,) = host.graces
    assert (host.onset, grace.grace.slashed) == (3 * movement.resolution, True)
    assert [(note.pitch, note.unpitched) for note in grace.notes] == [(SNARE, True)]
    assert min(length for _, length, _ in written(movement)) == Q // 2


def test_a_roll_in_32nds_is_no_flam():
    movement = movement_of(kit(strokes(SNARE, range(0, 4 * Q, Q // 8))))
    assert [length for _, length, _ in written(movement)] == [Q // 8] * 32


def test_soft_snare_strokes_among_loud_ones_are_ghosts():
    movement = movement_of(kit(*rock(), strokes(SNARE, [840, 1080], 25)))
    ghosts = [event.onset for event in events(movement) for note in event.notes if note.head is Notehead.GHOST]
    assert [Q * onset // movement.resolution for onset in ghosts] == [840, 1080]


def test_soft_playing_and_swells_have_no_ghosts():
    for velocities in ([25] * 16, range(10, 122, 7)):
        played = [(index * Q // 2, 48, SNARE, velocity) for index, velocity in enumerate(velocities)]
        assert not any(note.head for event in events(movement_of(kit(played))) for note in event.notes)


@pytest.mark.parametrize("parts", [4, 6, 8, 12, 5])
def test_drums_are_never_tied(parts):
    chance = random.Random(parts)
    ticks = range(0, 32 * Q, Q // parts)
    data = kit(*(strokes(key, sorted(chance.sample(ticks, len(ticks) // 3))) for key in (KICK, SNARE)))
    root = musicxml_root(cnconvert.convert(data, to="musicxml"))
    assert (len(root.findall(".//unpitched")), root.find(".//tie")) == (2 * (len(ticks) // 3), None)


def test_tracks_of_single_drums_are_one_kit_in_two_voices():
    tracks = [[meta(0, 3, name), *notes(one, 9)] for name, one in zip((b"Kick", b"Snare", b"Hat"), rock(), strict=True)]
    congas = [meta(0, 3, b"Congas"), *notes(strokes(63, range(0, 8 * Q, Q)), 9)]
    drums, percussion = movement_of(midi(*tracks, congas)).parts
    keys = [{note.pitch for event in voice.events for note in event.notes} for voice in drums.voices]
    assert (drums.name, drums.staves, keys, percussion.name) == ("Drums", 1, [{SNARE, HAT}, {KICK}], "Congas")


def test_a_drum_struck_twice_at_once_is_written_once_with_a_note():
    score, diagnostics = read(midi(notes(rock()[1], 9), notes(rock()[1], 9)))
    assert len(written(score.movements[0])) == 4
    assert [(found.code, found.count) for found in diagnostics] == [("doubled-stroke", 4)]


def gs_rhythm(part, value):
    return exclusive(0, f"4110421240{0x10 + part:02x}15{value:02x}00")


@pytest.mark.parametrize(
    ("setup", "channel", "is_drums"),
    [
        ([GS_RESET, gs_rhythm(10, 2), control(0, 0, 0, 10), program(0, 0, 10)], 10, True),
        ([GS_RESET, gs_rhythm(0, 0), control(0, 0, 0, 9), program(0, 73, 9)], 9, False),
        ([GS_RESET, control(0, 0, 127), program(0, 73)], 0, False),
        ([control(0, 0, 127), program(0, 73)], 0, False),
        ([XG_RESET, control(0, 0, 127), program(0, 0)], 0, True),
        ([XG_RESET, program(0, 73), control(0, 0, 127)], 0, False),
        ([XG_RESET, control(0, 0, 0, 9), program(0, 73, 9)], 9, False),
        ([XG_RESET, GS_RESET, control(0, 0, 0, 9), program(0, 0, 9)], 9, True),
        ([XG_RESET, exclusive(0, "43104c080a0701")], 10, True),
        ([XG_RESET, exclusive(0, "43104c08090700")], 9, False),
        ([control(0, 0, 120), program(0, 0)], 0, True),
        ([control(0, 0, 121, 9), program(0, 73, 9)], 9, False),
        ([gs_rhythm(10, 1), GM_RESET], 10, False),
    ],
)
def test_which_channel_is_drums(setup, channel, is_drums):
    movement = movement_of(midi([*setup, *notes(line([Q] * 4), channel)]))
    assert [note.unpitched for event in events(movement) for note in event.notes] == [is_drums] * 4
