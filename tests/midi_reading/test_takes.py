"""MIDI to MIDI, which sounds as the source did. mido reads both files."""

import io
import random

import mido
import pytest

import cnconvert
from cnconvert.model import Tempo
from tests.midi_reading.files import (
    GS_RESET,
    Q,
    bend,
    codes,
    control,
    exclusive,
    line,
    loosened,
    meta,
    midi,
    notes,
    program,
    tempo,
)

MIX = [control(0, 0, 8), program(0, 48), *(control(0, *pair) for pair in ((7, 50), (10, 20), (91, 60), (11, 40)))]
MOVES = [control(Q + 7, 11, 90), control(2 * Q, 1, 70), control(2 * Q + 9, 64, 77), bend(900, 3000), bend(1100, 0)]
TRILL = [(8 * Q + 47 * at, 44, 72 + 2 * (at % 2), 60 + at) for at in range(12)]
STRINGS = [meta(0, 3, b"Strings"), *MIX, *MOVES, *notes(loosened(line([Q // 2] * 16), 12) + TRILL)]
KIT = [program(0, 25, 9), *notes([(Q * at + 3 * at, 48, 36, 70 + at) for at in range(8)], 9)]
BAND = midi([GS_RESET, tempo(0, 97), tempo(700, 101.5)], STRINGS, KIT)


def heard(data):
    """Each message that sounds, after its seconds."""
    now, messages = 0.0, []
    for message in mido.MidiFile(file=io.BytesIO(data)):
        now += message.time
        if not message.is_meta:
            messages.append((tuple(message.bytes()), now))
    return sorted(messages)


def assert_sound_alike(data, source):
    got, wanted = heard(data), heard(source)
    assert [message for message, _ in got] == [message for message, _ in wanted]
    assert [time for _, time in got] == pytest.approx([time for _, time in wanted], abs=0.002)


def sent(data, status):
    return [message[1:] for message, _ in heard(data) if message[0] == status]


def test_every_message_keeps_its_time():
    diagnostics = []
    assert_sound_alike(cnconvert.convert(BAND, to="midi", diagnostics=diagnostics, strict=True), BAND)
    assert "midi-controller" not in codes(diagnostics)


def test_so_it_does_from_a_score_and_through_json():
    score = cnconvert.read(BAND)
    score.metadata.title = score.movements[0].parts[0].name = "Renamed"
    assert_sound_alike(cnconvert.write(score, format="midi"), BAND)
    assert_sound_alike(cnconvert.convert(cnconvert.write(score, format="json"), to="midi"), BAND)


@pytest.mark.parametrize("silence", [0, 31, 3 * Q, 8 * Q, 9 * Q + 100])
@pytest.mark.parametrize("step", [Q, 548])
def test_silence_before_the_music_is_kept(silence, step):
    source = midi(notes(line([step, step // 2, step // 2] * 16, 0.9, silence)))
    assert_sound_alike(cnconvert.convert(source, to="midi"), source)


def test_ghost_notes_and_text_events_draw_no_warning():
    snare = notes([(Q * at // 2, 48, 38, 20 if at % 2 else 110) for at in range(8)], 9)
    assert b"Take 3" in cnconvert.convert(midi([meta(0, 1, b"Take 3")], snare), to="midi", strict=True)


@pytest.mark.parametrize("silence", [0, 200, 1500])
def test_rubato_is_kept(silence):
    chance = random.Random(0)
    source = midi(notes(line([chance.randint(260, 330) for _ in range(64)], 0.9, silence)))
    assert_sound_alike(cnconvert.convert(source, to="midi"), source)


def test_ports_and_drum_parts_are_kept():
    rhythm = [GS_RESET, exclusive(0, "41104212401a15020f"), *notes(line([Q] * 4, pitches=[36, 38]), 10)]
    source = midi(rhythm, [meta(0, 0x21, b"\1"), program(0, 40, 10), *notes(line([Q] * 4), 10)])
    back = cnconvert.read(cnconvert.convert(source, to="midi")).movements[0]
    assert [part.instrument.name for part in back.parts] == ["Drums", "Violin"]


def test_a_transposed_take_is_still_played():
    moved = cnconvert.convert(BAND, to="midi", transpose=3)
    assert sent(moved, 0x90) == [(key + 3, velocity) for key, velocity in sent(BAND, 0x90)]
    assert sent(moved, 0x99) == sent(BAND, 0x99)


def test_an_edited_part_is_played_as_written_with_its_mix():
    score, diagnostics = cnconvert.read(BAND), []
    score.movements[0].parts[0].voices[0].events[1].notes[0].pitch = 100
    data = cnconvert.write(score, format="midi", diagnostics=diagnostics)
    assert 100 in dict(sent(data, 0x90))
    assert {(0, 8), (7, 50), (10, 20), (11, 90), (1, 70)} <= set(sent(data, 0xB0))
    assert (sent(data, 0x99), codes(diagnostics)) == (sent(BAND, 0x99), ["as-written"])


def test_a_part_that_is_taken_out_is_silent():
    score = cnconvert.read(BAND)
    del score.movements[0].parts[0]
    data = cnconvert.write(score, format="midi")
    assert (sent(data, 0x90), sent(data, 0xC9)) == ([], [(25,)])


def test_an_edited_tempo_counts():
    score = cnconvert.read(midi([tempo(0, 120), *notes(line([Q] * 4))]))
    score.movements[0].bars[0].tempos = (Tempo(0, 60.0),)
    assert max(time for _, time in heard(cnconvert.write(score, format="midi"))) == pytest.approx(4)


@pytest.mark.parametrize("options", [{"grid": 8}, {"literal": True}])
def test_quantised_output_keeps_the_mix(options):
    data = cnconvert.convert(BAND, to="midi", **options)
    file, tick = mido.MidiFile(file=io.BytesIO(data)), 0
    starts = [tick for message in file.tracks[2] if (tick := tick + message.time) >= 0 and message.type == "note_on"]
    assert starts == [beat * file.ticks_per_beat for beat in range(8)]
    assert {(0, 8), (7, 50), (11, 90)} <= set(sent(data, 0xB0))
    assert sent(data, 0xC9) == [(25,)]


def test_notation_shows_nothing_of_a_take():
    score, diagnostics = cnconvert.read(BAND), []
    text = cnconvert.write(score, format="counternote", diagnostics=diagnostics)
    score.movements[0].take = None
    for part in score.movements[0].parts:
        part.take = None
    without = []
    assert (cnconvert.write(score, format="counternote", diagnostics=without), without) == (text, diagnostics)
