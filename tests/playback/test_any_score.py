"""Every sign, in any combination and at any size, can be played."""

import random
from io import BytesIO
from itertools import pairwise

import pretty_midi
import pytest

import cnconvert
from cnconvert import model
from cnconvert.model.checks import problems


def _event(chance, onset, length, grace=None):
    notes = [
        model.Note(
            pitch,
            cents=chance.choice([0, 0, 0, -50, 33.3]),
            unpitched=chance.random() < 0.1,
            bend=chance.choice([0, 0, 0, 1, -300]),
            glide=chance.choice([None, None, *model.Glide]),
            velocity=chance.choice([None, None, 1, 127]),
        )
        for pitch in sorted(chance.choices([0, 60, 61, 72, 135], k=chance.randint(bool(grace), 3)))
    ]
    event = model.Event(onset, length, notes, tuple(chance.sample(list(model.Mark), chance.randint(0, 4))), grace=grace)
    event.tremolo, event.tremolo_to_next = chance.choice([0, 0, 0, 1, 99]), chance.random() < 0.1
    event.lyrics = (model.Lyric("\0\ud800é", chance.randint(0, 3)),) * chance.randint(0, 1)
    if not grace:
        style = model.GraceStyle(chance.choice([1, 8, 64]), chance.random() < 0.5)
        event.graces, event.after_graces = (
            tuple(_event(chance, onset, 0, style) for _ in range(chance.choice([0, 0, 1, 3]))) for _ in range(2)
        )
    return event


def _part(chance, bars):
    voices = [model.Voice(), model.Voice()]
    directions = []
    for bar in bars:
        for voice in voices:
            cuts = sorted({bar.start, bar.end, bar.end - 1, chance.randint(bar.start, bar.end)})
            voice.events += [_event(chance, start, end - start) for start, end in pairwise(cuts)]
        end = chance.choice([bar.start, bar.end, bars[-1].end])
        kind, value = chance.choice(list(model.ControlKind)), chance.choice([-500, 0, 64, 1e9])
        control = model.Control(
            bar.start, 0, end, kind, chance.choice([6, 7, 64, 999]), value, chance.choice([None, 5])
        )
        dynamic = model.Dynamic(bar.start, 0, chance.choice(["", "pppppp", "sfpp", "più f", "n"]))
        lines = model.Pedal(bar.start, 0, end), model.Hairpin(bar.start, 0, end, chance.random() < 0.5)
        directions += chance.sample([control, dynamic, *lines], 2)
    instrument = model.Instrument("", chance.choice([None, 40, 127]), chance.choice([None, None, 0, 9]))
    return model.Part(chance.choice("AB"), voices, 1, directions, instrument)


def any_score(seed):
    chance = random.Random(seed)
    movements = []
    for _ in range(chance.randint(1, 2)):
        resolution, bars = chance.choice([1, 12, 7 * 10**13]), []
        for number in range(chance.randint(1, 2)):
            bar = model.Bar(bars[-1].end if bars else 0, chance.choice([1, resolution, 3 * resolution]), number)
            ramp = chance.choice([None, model.TempoRamp(1e9, chance.choice([0, 1, 9 * resolution]))])
            bar.tempos = (model.Tempo(0, chance.choice([None, 200, 1e12]), ramp=ramp),)
            bar.swing = chance.choice([None, model.Swing(0.75, chance.choice([4, 8]))])
            bar.key, bar.repeat_times = model.Key(chance.randint(-20, 20)), chance.choice([0, 0, 2])
            bars.append(bar)
        movements.append(model.Movement(resolution, bars, [_part(chance, bars) for _ in range(chance.randint(0, 2))]))
    score = model.Score(movements)
    assert list(problems(score)) == []
    return score


@pytest.mark.parametrize("seed", range(25))
def test_any_score_is_played(seed):
    score = any_score(seed)
    data = cnconvert.write(score, format="midi", literal=seed % 5 == 0)
    assert data == cnconvert.write(score, format="midi", literal=seed % 5 == 0)
    assert pretty_midi.PrettyMIDI(BytesIO(data)).resolution >= 480
    if seed < 5:
        assert cnconvert.write(score, format="wav").startswith(b"RIFF")
