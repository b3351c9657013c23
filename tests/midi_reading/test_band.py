"""Swing, strums, arpeggios, transpositions, bends, the state of devices, and verses."""

from itertools import groupby

import pytest

import cnconvert
from benchmarks.scoring import musicxml_root
from cnconvert.model import Mark, Pedal, Swing
from tests.midi_reading.files import (
    GM_RESET,
    GS_RESET,
    XG_RESET,
    Q,
    bend,
    codes,
    control,
    events,
    exclusive,
    line,
    loosened,
    meta,
    midi,
    notes,
    program,
    transcribed,
    written,
)
from tests.support import read

TUNE = [72, 74, 76, 79, 77, 76, 74, 71]


def swung(share, pairs=16, pair=Q, start=0):
    return line([share * pair, (1 - share) * pair] * pairs, 0.9, start, TUNE)


def pitches(movement, part=0):
    return [(note.pitch, note.cents) for event in events(movement, part) for note in event.notes]


@pytest.mark.parametrize("share", [0.58, 0.6, 2 / 3, 0.7])
def test_swing_is_even_eighths_under_a_mark(share):
    movement = transcribed(swung(share))
    assert written(movement) == line([Q // 2] * 32, pitches=TUNE)
    assert {bar.swing for bar in movement.bars} == {Swing(share)}


def test_swing_that_is_played_loosely():
    movement = transcribed(loosened(swung(0.63, 32), 10))
    assert written(movement)[:-1] == line([Q // 2] * 63, pitches=TUNE)
    assert movement.bars[0].swing.share == pytest.approx(0.63, abs=0.02)


def test_a_blue_note_that_is_crushed_into_a_swung_one_is_its_grace():
    movement = transcribed([*swung(2 / 3), (305, 60, 73)])
    assert written(movement) == line([Q // 2] * 32, pitches=TUNE)
    assert [grace.notes[0].pitch for grace in events(movement)[1].graces] == [73]


def test_swung_sixteenths():
    movement = transcribed(swung(0.6, pair=Q // 2))
    assert written(movement) == line([Q // 4] * 32, pitches=TUNE)
    assert movement.bars[0].swing == Swing(0.6, 16)


def test_a_triplet_within_swing_stays_one():
    movement = transcribed(line([320, 160] * 7 + [160] * 3 + [320, 160] * 8, 0.9))
    assert [length for _, length, _ in written(movement)] == [240] * 14 + [160] * 3 + [240] * 16


def test_swing_starts_where_the_playing_does():
    tune = notes(line([Q // 2] * 64, 0.9) + swung(2 / 3, 40, start=32 * Q))
    movement = read(midi(tune, notes(line([Q] * 72, pitches=[42]), 9)))[0].movements[0]
    assert [bool(bar.swing) for bar in movement.bars] == [False] * 8 + [True] * 10


@pytest.mark.parametrize("figure", [[360, 120], [160, 160, 160, 160, 160, 160, 320, 160], [240, 240]])
def test_dotted_figures_and_music_in_triplets_do_not_swing(figure):
    movement = transcribed(line(figure * 16, 0.9))
    assert [length for _, length, _ in written(movement)] == figure * 16
    assert not any(bar.swing for bar in movement.bars)


def test_a_grid_of_triplets_turns_swing_off():
    assert [length for _, length, _ in written(transcribed(swung(2 / 3), grid=12))] == [320, 160] * 16


@pytest.mark.parametrize("stops", [[1488, 1344, 1296, 1296, 1632, 1728, 1776, 1896], [1200] * 5 + [1900] * 3])
def test_a_pedalled_arpeggio_is_one_line(stops):
    keys = [48, 55, 60, 64, 67, 64, 60, 55]
    played = [(4 * Q * bar + 240 * at, stops[at] - 240 * at, keys[at]) for bar in range(4) for at in range(8)]
    pedal = [control(4 * Q * bar + at, 64, value) for bar in range(4) for at, value in ((48, 127), (1896, 0))]
    movement = transcribed(played, *pedal)
    assert written(movement) == line([240] * 32, pitches=keys)
    assert len(movement.parts[0].voices) == 1
    assert sum(isinstance(found, Pedal) for found in movement.parts[0].directions) == 4


def test_a_guitar_left_to_ring_is_one_line():
    played = [(240 * at, 720, key) for at, key in enumerate([45, 52, 57, 60] * 4)]
    assert written(transcribed(played, program(0, 25)))[:-1] == line([240] * 15, pitches=[45, 52, 57, 60])


@pytest.mark.parametrize(("sound", "step"), [(25, 8), (25, 20), (0, 8)])
def test_strums_are_plain_chords(sound, step):
    strings = [40, 47, 52, 56, 59, 64]
    played = [
        (Q * beat + step * at, 470 - step * at, key)
        for beat in range(8)
        for at, key in enumerate(strings[:: -1 if beat % 2 else 1])
    ]
    movement = transcribed(played, program(0, sound))
    assert written(movement) == [(Q * beat, Q, key) for beat in range(8) for key in strings]
    assert not any(event.marks for event in events(movement))


def printed(name, sound, keys, **options):
    track = [meta(0, 3, name.encode()), program(0, sound), *notes(line([Q] * 4, pitches=keys))]
    root = musicxml_root(cnconvert.convert(midi([meta(0, 0x59, b"\xfe\0")], track), to="musicxml", **options))
    signs = {"-1": "b", "1": "#"}
    names = [
        pitch.findtext("step") + signs.get(pitch.findtext("alter"), "") + pitch.findtext("octave")
        for pitch in root.iter("pitch")
    ]
    return root.findtext(".//clef/sign") + root.findtext(".//clef-octave-change", ""), " ".join(names)


B_FLAT = [58, 62, 65, 70]


@pytest.mark.parametrize(
    ("name", "sound", "keys", "expected"),
    [
        ("Trumpet in Bb", 56, B_FLAT, ("G", "C4 E4 G4 C5")),
        ("Trumpet in C", 56, B_FLAT, ("G", "Bb3 D4 F4 Bb4")),
        ("Alto Sax", 65, B_FLAT, ("G", "G4 B4 D5 G5")),
        ("Tenor Sax", 66, [46, 50, 53, 58], ("G", "C4 E4 G4 C5")),
        ("Sax", 67, [46, 50, 53, 58], ("G", "G4 B4 D5 G5")),
        ("Bass Clarinet", 71, [46, 50, 53, 58], ("G", "C4 E4 G4 C5")),
        ("", 60, B_FLAT, ("G", "F4 A4 C5 F5")),
        ("", 25, [41, 46, 53, 62], ("G-1", "F2 Bb2 F3 D4")),
        ("Bass", 33, [29, 34, 29, 34], ("F", "F2 Bb2 F2 Bb2")),
        ("Vocals", 65, B_FLAT, ("G", "Bb3 D4 F4 Bb4")),
        ("", 56, [34, 38, 41, 46], ("F", "Bb1 D2 F2 Bb2")),
    ],
)
def test_clefs_and_transpositions_by_instrument(name, sound, keys, expected):
    assert printed(name, sound, keys) == expected


def test_concert_pitch_keeps_only_octaves():
    assert printed("Alto Sax", 65, B_FLAT, concert_pitch=True) == ("G", "Bb3 D4 F4 Bb4")
    assert printed("", 33, [29, 34, 29, 34], concert_pitch=True) == ("F", "F2 Bb2 F2 Bb2")


@pytest.mark.parametrize("wheel", [[1365] * 8, [1365, 0, 2731, 1365, -1365, 1365, 0, 1365], [700] * 8])
def test_a_transcribers_small_bends_are_not_written(wheel):
    bends = [bend(Q * at, value) for at, value in enumerate(wheel)]
    score, diagnostics = read(midi([program(0, 4), *bends, *notes(line([Q] * 8, pitches=[60, 64, 67, 72]))]))
    assert pitches(score.movements[0]) == [(60, 0), (64, 0), (67, 0), (72, 0)] * 2
    assert codes(diagnostics) == ["midi-bend"]


def test_a_tuning_is_kept():
    bends = [bend(Q * at, value) for at, value in enumerate([0, -573, 82] * 3)]
    assert pitches(transcribed(line([Q] * 9, pitches=[60, 64, 67]), *bends)) == [(60, 0), (64, -14), (67, 2)] * 3


@pytest.mark.parametrize("sign", [1, -1])
def test_a_bend_and_its_release(sign):
    wheel = [0, 2000, 4000, 6000, 8191, 8191, 8191, 8191, 6000, 4000, 2000, 0]
    bends = [bend(120 + 60 * at, sign * value) for at, value in enumerate(wheel)]
    bent, plain = (event.notes[0] for event in events(transcribed([(0, 960, 67), (960, 960, 64)], *bends)))
    heights = [sign * point.semitones for point in bent.bend_path]
    assert (bent.pitch, [height for height, _ in groupby(heights)], plain.bend_path) == (67, [0, 2, 0], ())


def test_a_vibrato_is_no_bend():
    bends = [bend(40 * at, 1200 * (at % 3 - 1)) for at in range(1, 23)]
    (event,) = events(transcribed([(0, 960, 67)], *bends))
    assert (event.notes[0].bend, event.notes[0].bend_path, Mark.SCOOP in event.marks) == (0, (), False)


@pytest.mark.parametrize("reset", [GM_RESET, GS_RESET, XG_RESET])
def test_a_reset_clears_the_tuning(reset):
    tuning = [control(0, 101, 0), control(0, 100, 2), control(0, 6, 66), (2 * Q, reset[1])]
    assert [pitch for pitch, _ in pitches(transcribed(line([Q] * 4), *tuning))] == [62, 64, 64, 65]


@pytest.mark.parametrize("shift", ["411042124000054200", "411042124011164200", "43104c00000642", "43104c08000842"])
def test_key_shifts_of_gs_and_xg(shift):
    assert [pitch for pitch, _ in pitches(transcribed(line([Q] * 2), exclusive(0, shift)))] == [62, 64]


@pytest.mark.parametrize(("second", "pitch"), [(b"B", 60), (b"A", 62)])
def test_a_device_name_is_a_port(second, pitch):
    flute = [meta(0, 9, b"A"), program(0, 73), bend(0, 8191), *notes([(0, Q, 60)])]
    movement = read(midi(flute, [meta(0, 9, second), program(0, 40), *notes([(0, Q, 60)])]))[0].movements[0]
    assert (pitches(movement), pitches(movement, 1)) == ([(62, 0)], [(pitch, 0)])


def words(*verses, tracks=False):
    sung = [[meta(Q * at, 5, text.encode()) for at, text in enumerate(verse)] for verse in verses]
    melody = notes(line([Q] * len(verses[0])))
    data = midi(melody, *sung) if tracks else midi([*(one for verse in sung for one in verse), *melody])
    found = {}
    for lyric in (lyric for event in events(read(data)[0].movements[0]) for lyric in event.lyrics):
        found[lyric.verse] = found.get(lyric.verse, "") + lyric.text + (" " if lyric.syllabic.ends_word else "-")
    return [text.strip() for text in found.values()]


@pytest.mark.parametrize("tracks", [False, True])
def test_two_verses(tracks):
    verses = ["morn", "ing ", "sun ", "glows "], ["eve", "ning ", "star ", "fades "]
    assert words(*verses, tracks=tracks) == ["morn-ing sun glows", "eve-ning star fades"]
    assert words(verses[0], verses[0], tracks=tracks) == ["morn-ing sun glows"]


def test_two_syllables_on_one_note_are_no_verse():
    assert words(["che ", "io ", "non ", "so "], ["", "a "]) == ["che io‿a non so"]


def test_line_breaks_end_words_or_lines():
    assert words(["Hel", "lo\r", "my\r", "friend\r"]) == ["Hel-lo my friend"]
    assert words(["all", "the", "day", "long\r", "and", "all", "the", "night\r"]) == [
        "all the day long and all the night"
    ]
