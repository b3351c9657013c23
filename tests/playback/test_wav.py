import shutil
import wave
from io import BytesIO
from pathlib import Path

import numpy as np
import pretty_midi
import pytest

import cnconvert
from cnconvert.diagnostics import ConversionError
from cnconvert.model import Control, ControlKind, Mark, Pedal, PedalKind, Score
from tests.analysis.building import events_of, scale_over, tune

SOUNDFONT = Path(pretty_midi.__file__).with_name("TimGM6mb.sf2")


def sound(movement, **options):
    """A function from a span of seconds to the first channel's samples."""
    with wave.open(BytesIO(cnconvert.write(Score([movement]), format="wav", **options))) as file:
        assert file.getframerate() == 44_100
        samples = np.frombuffer(file.readframes(file.getnframes()), np.int16)[:: file.getnchannels()] / 32768
    return lambda start, end: samples[int(start * 44_100) : int(end * 44_100)]


def pitch_of(samples):
    spectrum = abs(np.fft.rfft(samples * np.hanning(len(samples)), 2**17))
    return 69 + 12 * np.log2(spectrum.argmax() * 44_100 / 2**17 / 440)


def loudness(samples):
    return np.sqrt(np.mean(samples**2))


@pytest.mark.parametrize("name", ["Piano", "Violin", "Flute", "Guitar", "Trumpet", "Soprano"])
def test_the_pitches_are_right(name):
    movement = tune("C3 E4 A4 G6")
    movement.parts[0].name = name
    events_of(movement)[2].notes[0].cents = 50
    heard = sound(movement)
    pitches = [pitch_of(heard(beat / 2 + 0.1, beat / 2 + 0.4)) for beat in range(4)]
    assert pitches == pytest.approx([48, 64, 69.5, 91], abs=0.05)
    assert 0.8 < abs(heard(0, 3)).max() < 0.95


def test_a_wide_bend_reaches_its_goal():
    movement = tune("C4:4")
    events_of(movement)[0].notes[0].bend = 7
    heard = sound(movement, literal=True)
    assert pitch_of(heard(0, 0.1)) == pytest.approx(60, abs=0.3)
    assert pitch_of(heard(1.82, 2)) == pytest.approx(67, abs=0.1)


def test_drums_are_heard_and_differ():
    movement = tune("C2 r F#2 r")
    for event in events_of(movement)[::2]:
        event.notes[0].unpitched = True
    heard = sound(movement)
    kick, hat = heard(0, 0.1), heard(1, 1.05)
    assert min(loudness(kick), loudness(hat)) > 0.03
    assert pitch_of(kick) < 45 < 100 < pitch_of(hat)


def test_the_pedal_holds_and_the_volume_fades():
    movement = tune("C4 r r r")
    assert loudness(sound(movement)(1, 1.5)) == 0
    movement.parts[0].directions = [Pedal(0, 0, 48)]
    assert loudness(sound(movement)(1, 1.5)) > 0.05
    movement.parts[0].directions.append(Control(0, 0, 12, ControlKind.CONTROLLER, 7, 100, 0))
    assert loudness(sound(movement)(1, 1.5)) == 0


def test_silence_is_written():
    assert not sound(tune("r"))(0, 1).any()


def test_hours_of_audio_are_refused():
    with pytest.raises(ConversionError, match="audio-seconds"):
        sound(scale_over("A :|9000"))


@pytest.mark.skipif(not shutil.which("fluidsynth"), reason="needs the fluidsynth program")
def test_a_soundfont_plays_through_fluidsynth(tmp_path):
    movement = tune("A4:2")
    movement.parts[0].name = "Ocarina"
    assert pitch_of(sound(movement, soundfont=SOUNDFONT)(0.1, 0.8)) == pytest.approx(69, abs=0.2)
    damaged = tmp_path / "damaged.sf2"
    damaged.write_bytes(SOUNDFONT.read_bytes()[:100])
    with pytest.raises(ConversionError, match="cannot play"):
        sound(movement, soundfont=damaged)


def test_without_fluidsynth_the_built_in_sounds_play(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    diagnostics = []
    assert loudness(sound(tune("A4"), soundfont=SOUNDFONT, diagnostics=diagnostics)(0, 0.4)) > 0.1
    assert [found.code for found in diagnostics] == ["no-fluidsynth"]


@pytest.mark.parametrize("name", ["missing.sf2", __file__])
def test_a_bad_soundfont_is_an_error(name):
    with pytest.raises(ConversionError, match="SoundFont"):
        sound(tune("A4"), soundfont=Path(name))


@pytest.mark.skipif(not shutil.which("fluidsynth"), reason="needs the fluidsynth program")
def test_a_part_that_shares_a_channel_does_not_cut_anothers_note():
    movement = tune("C5:4")
    movement.parts += [tune("C5 r:3").parts[0] for _ in range(15)]
    for part in movement.parts:
        part.name = "Ocarina"
    heard = sound(movement, soundfont=SOUNDFONT)
    assert loudness(heard(1.5, 1.75)) > loudness(heard(0.1, 0.4)) / 50
    assert pitch_of(heard(1.5, 1.75)) == pytest.approx(72, abs=0.3)


def test_a_part_is_heard_on_its_own_side():
    movement = tune("C4")
    movement.parts[0].instrument.pan = 127
    with wave.open(BytesIO(cnconvert.write(Score([movement]), format="wav"))) as file:
        left, right = np.frombuffer(file.readframes(file.getnframes()), np.int16).reshape(-1, 2).T
    assert not left.any()
    assert right.max() > 20_000


def test_vibrato_wavers_round_the_note():
    movement = tune("A5:4")
    movement.parts[0].name, events_of(movement)[0].marks = "Flute", (Mark.VIBRATO,)
    heard = sound(movement)
    pitches = [pitch_of(heard(step / 40, step / 40 + 0.04)) for step in range(10, 50)]
    assert (min(pitches), max(pitches)) == pytest.approx((80.7, 81.3), abs=0.1)


def test_the_sostenuto_pedal_holds_only_what_it_caught():
    movement = tune("C4 G5 r r")
    movement.parts[0].directions = [Pedal(0, 0, 48, PedalKind.SOSTENUTO)]
    assert pitch_of(sound(movement)(1.3, 1.8)) == pytest.approx(60, abs=0.05)
