"""Small pieces with known beats, as (start, length, pitch, velocity) in quarters, and ways to record them."""

import math
import random
from io import BytesIO

import mido

from tests.midi_reading.files import Q, midi, notes
from tests.support import notes_of

SCALE = [72, 74, 76, 79, 77, 76, 74, 71]
C, G, F, A_MINOR, D_MINOR = (48, 52, 55), (43, 47, 50), (41, 45, 48), (45, 48, 52), (41, 45, 50)
CHORDS = [C, G, C, F, A_MINOR, D_MINOR, G, C]
TUNE = [
    (4 * bar + start, length, SCALE[(bar + index) % 8], 80 if index else 95)
    for bar in range(8)
    for index, (start, length) in enumerate([(0, 1), (1, 0.5), (1.5, 0.5), (2, 1), (3, 1)])
]


def _piece(quarters, left, right):
    """Sixteen bars and a last chord. Each hand has (start, length, steps of the chord)."""
    played = []
    for bar, chord in enumerate(CHORDS * 2):
        for octave, velocity, hand in ((0, 60, left), (24, 80, right)):
            played += [
                (quarters * bar + start, length, chord[step % 3] + 12 * (step // 3) + octave, velocity)
                for start, length, steps in hand
                for step in steps
            ]
    return [*played, (16 * quarters, quarters, 48, 60), (16 * quarters, quarters, 72, 80)]


WALTZ = _piece(3, [(0, 1, [-3]), (1, 1, [1, 2]), (2, 1, [1, 2])], [(0, 1.5, [2]), (1.5, 0.5, [1]), (2, 1, [0])])
SONATINA = _piece(
    4,
    [(index / 4, 0.25, [(0, 2, 1, 2)[index % 4]]) for index in range(16)],
    [(0, 2, [0]), (2, 1, [1]), (3, 0.5, [2]), (3.5, 0.5, [1])],
)
BARCAROLLE = _piece(
    3,
    [(index / 2, 0.5, [step]) for index, step in enumerate((-3, 0, 2, -1, 1, 2))],
    [(0, 1, [2]), (1, 0.5, [1]), (1.5, 1, [0]), (2.5, 0.5, [1])],
)


def recorded(piece, *others, speed=120, late=0):
    """In strict time at `speed`, in a file that says 120 unless `others` say more."""
    tick = Q * 120 / speed
    played = [(round(late + start * tick), round(0.95 * length * tick), *rest) for start, length, *rest in piece]
    return midi([*others, *notes(played)])


def performed(piece, speed, slower_from=math.inf):
    """With a tempo that sways by a tenth, and 8 ms of error in each note."""
    chance = random.Random(0)

    def tick(quarter):
        swayed = quarter + 0.25 * math.sin(quarter / 2.5) + 0.4 * max(0, quarter - slower_from)
        return 700 + swayed * Q * 120 / speed

    played = [
        (round(tick(start) + chance.gauss(0, 8)), round(0.92 * (tick(start + length) - tick(start))), *rest)
        for start, length, *rest in piece
    ]
    return midi(notes(played))


def onsets(score):
    return sorted((float(onset), pitch) for onset, _, pitch in notes_of(score))


def onsets_of(piece):
    return sorted((start, pitch) for start, _, pitch, _ in piece)


def meters(score):
    return {f"{bar.meter.beats}/{bar.meter.unit}" for bar in score.movements[0].bars}


def printed_tempos(score):
    """The bar, the beat in quarters, and the beats a minute of each metronome mark."""
    marks = [(bar.number, tempo) for bar in score.movements[0].bars for tempo in bar.tempos if tempo.beat]
    return [(number, tempo.beat, tempo.quarters_per_minute / tempo.beat) for number, tempo in marks]


def seconds(data):
    """When each note of a MIDI file starts, as mido plays it, by pitch."""
    now, found = 0, []
    for message in mido.MidiFile(file=BytesIO(data)):
        now += message.time
        if message.type == "note_on" and message.velocity:
            found.append((message.note, now))
    return [second for _, second in sorted(found)]
