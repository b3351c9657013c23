"""Practice tracks, as pretty_midi and libsndfile read them."""

from io import BytesIO

import numpy as np
import pretty_midi
import pytest
import soundfile

import cnconvert
from cnconvert.cli.main import main
from cnconvert.corpora import convert_batch
from cnconvert.model import Meter, Score, Tempo
from tests.analysis.building import tune
from tests.playback.test_midi import Written
from tests.rehearsal.support import setting
from tests.rehearsal.test_voices import hymn


def starts(instrument):
    return [round(note.start, 3) for note in instrument.notes]


def mix(instrument):
    controls = {change.number: change.value for change in instrument.control_changes}
    return instrument.name, instrument.program, controls[7], controls[10]


def test_speed_scales_every_tempo():
    movement = tune("C4:4 D4:4 E4:4")
    movement.bars[1].tempos = (Tempo(0, 60),)
    assert starts(Written(movement, speed=0.5).pretty.instruments[0]) == [0, 4, 12]


@pytest.mark.parametrize(
    ("meter", "first_bar", "clicks", "entry"),
    [
        (Meter(4, 4), 4, [0, 1, 2, 3], 4),
        (Meter(3, 4), 1, [0, 1, 2, 3, 4], 5),
        (Meter(6, 8), 3, [0, 1.5, 3, 4.5], 6),
        (None, 4, [0, 1, 2, 3], 4),
    ],
)
def test_a_count_in_leads_up_to_the_first_note(meter, first_bar, clicks, entry):
    movement = tune(f"C4:{first_bar}", beats=first_bar)
    movement.bars[0].meter, movement.bars[0].number, movement.bars[0].tempos = meter, 0, (Tempo(0, 60),)
    music, count = Written(movement, count_in=True).pretty.instruments
    assert (count.is_drum, starts(count), starts(music)) == (True, clicks, [entry])


def test_a_count_in_shares_the_channel_of_a_drum_kit():
    movement = tune("D2:4")
    movement.parts[0].voices[0].events[0].notes[0].unpitched, movement.parts[0].instrument.kit = True, 32
    written = Written(movement, count_in=True)
    assert (written.codes, written.messages("midi_port"), written.messages("program_change")) == ([], [], [(4,)])


def test_a_recording_is_slowed_and_counted_in():
    recording = cnconvert.write(Score([tune("C4 D4 E4 F4")]), format="midi")
    played = pretty_midi.PrettyMIDI(BytesIO(cnconvert.convert(recording, to="midi", speed=0.5, count_in=True)))
    assert list(map(starts, played.instruments)) == [[4, 5, 6, 7], [0, 1, 2, 3]]


def test_an_emphasized_voice_is_louder_with_its_own_sound_and_the_others_are_to_one_side():
    written = Written(hymn(), emphasize="alto")
    assert list(map(mix, written.pretty.instruments)) == [
        ("Soprano", 0, 60, 127),
        ("Alto", 71, 127, 64),
        ("", 0, 60, 127),
    ]
    assert written.notes() == Written(hymn()).notes()


def test_an_instrument_that_is_already_distinct_keeps_its_sound():
    band = setting(("Trumpet", "C5:4"), ("Piano", "C3:4"))
    assert mix(Written(band, emphasize="trumpet").pretty.instruments[0]) == ("Trumpet", 56, 127, 64)
    assert list(cnconvert.write(Score([band]), format="midi", split_parts=True, emphasize="each")) == [
        "Trumpet",
        "Piano",
    ]


def test_a_choir_gets_its_whole_set_from_the_command_and_from_a_batch(tmp_path, capfd):
    source = tmp_path / "hymn.json"
    cnconvert.write(Score([hymn()]), source)
    assert main([str(source), "--emphasize", "each", "-o", f"{tmp_path}/hymn.mid"]) == 2
    flags = ["--split-parts", "--emphasize", "each", "--verses", "all", "--speed", "0.5"]
    assert main([str(source), *flags, "-t", "midi", "-o", f"{tmp_path}/one/"]) == 0
    convert_batch(
        source, tmp_path / "many", to="midi", split_parts=True, emphasize="each", verses="all", speed=0.5, jobs=1
    )
    for voice in ("Soprano", "Alto", "Tenor", "Bass"):
        one, many = (tmp_path / folder / f"hymn-{voice}.mid" for folder in ("one", "many"))
        parts = pretty_midi.PrettyMIDI(str(one)).instruments
        assert one.read_bytes() == many.read_bytes() and all(starts(part) == list(range(8)) for part in parts)
        assert [name for name, _, volume, _ in map(mix, parts) if volume == 127] == [voice]


def test_a_page_notes_that_it_has_no_use_for_speed():
    said = []
    cnconvert.write(Score([hymn()]), format="abc", speed=0.5, diagnostics=said)
    assert any(found.message.startswith("--speed has no effect") for found in said)


@pytest.mark.parametrize("name", ["mp3", "ogg", "flac"])
def test_compressed_audio_has_the_emphasized_note_alone_on_the_left(name):
    duet = Score([setting(("Flute", "A4:4"), ("Organ", "D4:4"))])
    data = cnconvert.write(duet, format=name, emphasize="flute", speed=4)
    samples, rate = soundfile.read(BytesIO(data))
    assert soundfile.info(BytesIO(data)).format == name.upper() and len(samples) / rate == pytest.approx(1.5, abs=0.1)
    left, right = np.abs(np.fft.rfft(samples[:rate], axis=0)).T  # a bin for each hertz
    assert left.argmax() == right.argmax() == 440 and left[294] < right[294] / 10
