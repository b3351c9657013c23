"""Kinds of file, damage and limits."""

import random

import mido
import pytest

import cnconvert
from cnconvert import ConversionError, Limits, Log, Severity
from cnconvert.readers.midi.chunks import parse
from tests.midi_reading.files import END, Q, chunk, codes, header, line, meta, midi, notes, tempo, track, written
from tests.support import notes_of, read, shared_files

TUNE = line([Q] * 4)
GOOD = midi(notes(TUNE))
BODY = track(notes(TUNE))[8:]


def tune_of(data):
    score, diagnostics = read(data, "midi")
    return written(score.movements[0]), diagnostics


@pytest.mark.parametrize("path", shared_files("data/piano/Bach-Prelude*.mid") + shared_files("data/midi-suite/*rpn*"))
def test_the_parser_agrees_with_mido(path):
    ours = parse(path.read_bytes(), Limits(), Log())
    for found, theirs in zip(ours.tracks, mido.MidiFile(path).tracks, strict=True):
        tick = 0
        timed = [(tick := tick + message.time, message) for message in theirs]
        wanted = [(at, *message.bytes(), 0)[:4] for at, message in timed if message.bytes()[0] < 0xF0]
        assert (found.messages, found.end) == (wanted, tick)


@pytest.mark.parametrize("path", shared_files("data/midi-suite/*.mid"))
def test_the_suite_keeps_its_notes(path):
    tracks = parse(path.read_bytes(), Limits(), Log()).tracks
    struck = sum(status >> 4 == 9 and velocity > 0 for one in tracks for _, status, _, velocity in one.messages)
    score, _ = read(path)
    assert sum(len(written(one, part)) for one in score.movements for part in range(len(one.parts))) == struck


@pytest.mark.parametrize(
    "data",
    [
        b"RIFF"
        + (len(GOOD) + 24).to_bytes(4, "little")
        + b"RMIDdata"
        + len(GOOD).to_bytes(4, "little")
        + GOOD
        + b"LIST\0\0\0\0",
        bytes(128) + GOOD,
        header() + chunk(b"MTrk is no track here", b"XFIH") + track(notes(TUNE)),
        GOOD + b"\x1a" * 40,
        header() + chunk(BODY[: -len(END)]),
        chunk(GOOD[8:14] + b"\0\0", b"MThd") + GOOD[14:],
        midi(notes(line([1000] * 4)), [tempo(0, 60)], division=0xE728),
        midi(notes(line([500] * 4)), division=0xE728),
        midi(notes(line([1] * 4)), division=1),
    ],
    ids=["RIFF", "MacBinary", "alien chunk", "padding", "no end", "long header", "SMPTE", "SMPTE at 120", "coarse"],
)
def test_sound_files(data):
    assert tune_of(data) == (TUNE, [])


def test_running_status_and_zero_velocity():
    body = b"\x00\x90\x3c\x50\x83\x60\x3c\x00\x00\xff\x06\x01A\x00\x3e\x50\x83\x60\x3e\x00"
    assert tune_of(header() + chunk(body + END)) == (TUNE[:2], [])


def test_type_2_has_a_movement_for_each_track():
    score, _ = read(midi([meta(0, 3, b"One"), *notes(TUNE)], [meta(0, 3, b"Two"), *notes(TUNE[:1])], kind=2))
    assert [(one.metadata.title, written(one)) for one in score.movements] == [("One", TUNE), ("Two", TUNE[:1])]


@pytest.mark.parametrize(
    "data",
    [
        GOOD[:-2],
        GOOD[:-4],
        header(3) + GOOD[14:],
        header() + b"MTrk\0\0\0\0" + BODY,
        header() + b"MTrk\0\0\0\x09" + BODY,
        header() + b"MTrk\x7f\xff\xff\xff" + BODY,
        header() + chunk(BODY[:-4] + b"\x00\xff\x01\x7fcut"),
        header() + chunk(BODY[:-4] + b"\xff" * 9),
        header() + chunk(b"\x00\x3c\x40" + BODY),
        header() + chunk(BODY + b"junk"),
        header() + chunk(BODY.replace(b"\x3c\x50", b"\x3c\xd0")),
        midi([meta(0, 0x58, b"\0\2\x18\x08"), *notes(TUNE)]),
        midi([meta(0, 0x58, b"\4\xff\x18\x08"), meta(0, 0x51, b"\0\0\0"), meta(0, 0x59, b"\x40\x09"), *notes(TUNE)]),
    ],
)
def test_damage_is_a_warning(data):
    found, diagnostics = tune_of(data)
    assert found == TUNE
    assert {one.severity for one in diagnostics} == {Severity.WARNING}


def test_a_lost_release_harms_no_other_note():
    played = notes(line([Q] * 4, pitches=[60]))[1:]
    found, diagnostics = tune_of(midi(played))
    assert (found, codes(diagnostics)) == (line([Q] * 4, pitches=[60]), ["unended-note"])


def test_overlapping_notes_on_one_key():
    assert tune_of(midi(notes([(0, 2 * Q, 60), (Q, 2 * Q, 60)])))[0] == [(0, 2 * Q, 60), (Q, 2 * Q, 60)]


def test_a_note_of_no_length_is_kept():
    assert len(notes_of(read(header() + chunk(b"\x00\x90\x3c\x50\x00\x3c\x00" + END))[0])) == 1


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"MThd\0\0", "header"),
        (header(), "no track"),
        (midi(notes(TUNE), division=0), "division is zero"),
        (midi(notes(TUNE), division=0xE700), "division is zero"),
        (midi(notes([(0x0FFFFFFF, Q, 60)]), division=24), "--limit bars"),
        (midi(notes([(0, 0x0FFFFFFF, 60)]), division=1), "--limit bars"),
        (midi(notes([(0, 50_000 * 4 * Q, pitch) for pitch in range(100)])), "--limit notes"),
        (header(3000) + chunk(END) * 3000, "--limit voices"),
    ],
    ids=range(8),
)
def test_refusals(data, words):
    with pytest.raises(ConversionError, match=words):
        cnconvert.read(data, "midi")


def test_mutated_files_give_a_score_or_our_error():
    chance = random.Random(0)
    seed = midi(
        [tempo(0, 90), meta(0, 0x58, b"\3\2\x18\x08"), meta(0, 5, b"la ")], notes(line([60, 420, 160, 320] * 3))
    )
    scores = 0
    for _ in range(300):
        data = bytearray(seed)
        for _ in range(chance.randint(1, 4)):
            data[chance.randrange(len(data))] = chance.randrange(256)
        try:
            scores += bool(read(bytes(data), "midi", limits=Limits(bars=200)))
        except ConversionError:
            continue
    assert scores > 150
