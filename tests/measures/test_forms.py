"""Generated repeats, endings and jumps are played in the same order after every format."""

import random

import pytest

import cnconvert
from cnconvert import Log, Options
from cnconvert import model as m
from cnconvert.analysis.play_order import play_order, with_routes

FORMATS = ["abc", "kern", "mei", "musicxml"]


def section(chance):
    """The signs of each of its bars."""
    bars = [{} for _ in range(chance.randint(1, 3))]
    kind = chance.choice(["plain", "plain", "repeat", "repeat", "endings", "endings", "nested"])
    if kind == "nested":
        bars += [*section(chance), {}]
    if kind != "plain":
        bars[0]["repeat_start"] = chance.random() < 0.8
    if kind in ("repeat", "nested"):
        bars[-1] |= {"repeat_times": chance.choice([2, 2, 2, 3, 4]), "repeat_after_jump": chance.random() < 0.1}
    if kind == "endings":
        endings = chance.choice([[(1,), (2,)]] * 3 + [[(1,)], [(1, 2), (3,)], [(1,), (2,), (3,)], [(1, 3), (2,), (4,)]])
        for passes in endings:
            bars += [{"ending": passes} for _ in range(chance.randint(1, 2))]
            if passes != endings[-1] or len(endings) == 1:
                bars[-1]["repeat_times"] = 2
    if chance.random() < 0.2 and "repeat_times" not in bars[-1]:
        bars[-1]["barline"] = m.Barline.DOUBLE
    return bars


def add_jump(signs, chance):
    segno, leave, jump = sorted(chance.choices(range(len(signs)), k=3))
    signs[jump]["jump"] = chance.choice([*m.Jump])
    signs[segno]["segno"] = signs[jump]["jump"] is m.Jump.DAL_SEGNO and chance.random() < 0.9
    goal = chance.choice(["fine", "to_coda", None])
    if goal:
        signs[leave][goal] = True
    if goal == "to_coda" and jump + 1 < len(signs):
        signs[jump + 1]["coda"] = True


def form(seed):
    """A score with one note to a bar, each of its own pitch."""
    chance = random.Random(seed)
    signs = [bar for _ in range(chance.randint(1, 3)) for bar in section(chance)]
    for _ in range(chance.choice([0, 1, 1, 1, 2])):
        add_jump(signs, chance)
    bars = [m.Bar(4 * index, 4, index + 1, m.Meter(4, 4), **own) for index, own in enumerate(signs)]
    if chance.random() < 0.05:
        bars = with_routes(bars, [0, *chance.choices(range(len(bars)), k=4)])
    events = [m.Event(bar.start, 4, [m.Note(40 + index)]) for index, bar in enumerate(bars)]
    return m.Score([m.Movement(1, bars, [m.Part(voices=[m.Voice(events)])])])


def played(score):
    movement = score.movements[0]
    events = movement.parts[0].voices[0].events
    return [events[index].notes[0].pitch for index in play_order(movement.bars, Options().limits, Log())]


def comes_back(score, name):
    return played(cnconvert.read(cnconvert.write(score, format=name).encode(), format=name)) == played(score)


@pytest.mark.parametrize("name", FORMATS)
def test_the_play_order_comes_back(name):
    assert [seed for seed in range(80) if not comes_back(form(seed), name)] == []
