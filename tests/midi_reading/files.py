"""Builds MIDI files byte by byte, and reads back what they become."""

import random
from fractions import Fraction

from cnconvert.analysis.ties import sounds
from tests.support import read

Q = 480
SCALE = [60, 62, 64, 65, 67, 69, 71, 72, 71, 69, 67, 65, 64, 62, 60, 59]
END = b"\x00\xff\x2f\x00"


def number(value):
    digits = [value & 0x7F]
    while value := value >> 7:
        digits.append(value & 0x7F | 0x80)
    return bytes(reversed(digits))


def meta(tick, kind, data):
    return tick, bytes([0xFF, kind]) + number(len(data)) + data


def meter(tick, beats, unit):
    return meta(tick, 0x58, bytes([beats, unit.bit_length() - 1, 24, 8]))


def tempo(tick, speed):
    return meta(tick, 0x51, round(60_000_000 / speed).to_bytes(3))


def key(tick, fifths, minor=False):
    return meta(tick, 0x59, bytes([fifths % 256, minor]))


def control(tick, controller, value, channel=0):
    return tick, bytes([0xB0 + channel, controller, value])


def bend(tick, value, channel=0):
    return tick, bytes([0xE0 + channel, (value + 8192) & 0x7F, (value + 8192) >> 7])


def program(tick, value, channel=0):
    return tick, bytes([0xC0 + channel, value])


def exclusive(tick, digits):
    data = bytes.fromhex(digits + "f7")
    return tick, b"\xf0" + number(len(data)) + data


GM_RESET, GS_RESET, XG_RESET = (exclusive(0, data) for data in ("7e7f0901", "4110421240007f0041", "43104c00007e00"))


def notes(played, channel=0):
    """Events for (start, length, pitch) or (start, length, pitch, velocity), in ticks."""
    ons = [(note[0], bytes([0x90 + channel, note[2], (*note, 80)[3]])) for note in played]
    return [(note[0] + note[1], bytes([0x80 + channel, note[2], 0])) for note in played] + ons


def line(lengths, gate=1.0, start=0, pitches=SCALE):
    """Notes one after another."""
    played = []
    for index, length in enumerate(lengths):
        played.append((round(start), round(length * gate), pitches[index % len(pitches)]))
        start += length
    return played


def loosened(played, spread, seed=1):
    chance = random.Random(seed)
    return [
        (max(0, round(start + chance.gauss(0, spread))), round(length * chance.uniform(0.8, 1.05)), pitch)
        for start, length, pitch in played
    ]


def chunk(body, name=b"MTrk"):
    return name + len(body).to_bytes(4) + body


def track(events):
    body, now = b"", 0
    for tick, data in sorted(events, key=lambda event: event[0]):
        body += number(tick - now) + data
        now = tick
    return chunk(body + END)


def header(tracks=1, kind=1, division=Q):
    return chunk(kind.to_bytes(2) + tracks.to_bytes(2) + division.to_bytes(2), b"MThd")


def midi(*tracks, kind=1, division=Q):
    return header(len(tracks), kind, division) + b"".join(map(track, tracks))


def transcribed(played, *others, **options):
    """The movement made of one track's notes."""
    return read(midi([*others, *notes(played)]), "midi", **options)[0].movements[0]


def written(movement, part=0):
    """(start, length, pitch) in ticks of 480 to the quarter, ties merged."""
    tick = Fraction(Q, movement.resolution)
    return sorted((sound.onset * tick, sound.length * tick, sound.note.pitch) for sound in sounds(movement.parts[part]))


def events(movement, part=0):
    return [event for voice in movement.parts[part].voices for event in voice.events]


def codes(diagnostics):
    return [found.code for found in diagnostics]
