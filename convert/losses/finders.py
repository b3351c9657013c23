"""Finds the kinds of content that no single object shows."""

from collections.abc import Callable, Iterator
from dataclasses import fields
from itertools import pairwise
from typing import NamedTuple

from cnconvert.analysis.rhythm.stated import unusual_tuplets
from cnconvert.model import Bar, Barline, Event, Mark, Metadata, Movement, Part, Score

CREDITS = tuple(field.name for field in fields(Metadata) if field.name != "other")
_WIDEST_SECOND = 3  # semitones
_HANDS = ("right hand", "left hand")


class Spot(NamedTuple):
    """Where something stands. What has no time, as a title has none, has no tick."""

    movement: int = 0  # an index
    tick: int | None = None
    part: Part | None = None


Finder = Callable[[Score], Iterator[Spot]]


def changes(setting: Callable[[Bar], object], unset: object = None) -> Finder:
    """Finds a setting that stands on every bar that it covers, where it takes a new value other than None."""

    def find(score: Score) -> Iterator[Spot]:
        for index, movement in enumerate(score.movements):
            before = unset
            for bar in movement.bars:
                value = setting(bar)
                if value is not None and value != before:
                    yield Spot(index, bar.start)
                before = unset if value is None else value

    return find


def in_bars(chosen: Callable[[Movement], Iterator[Bar]]) -> Finder:
    return lambda score: (
        Spot(index, bar.start) for index, movement in enumerate(score.movements) for bar in chosen(movement)
    )


def special_barlines(movement: Movement) -> Iterator[Bar]:
    bars = movement.bars
    return (bar for bar in bars if bar.barline and not (bar is bars[-1] and bar.barline is Barline.FINAL))


def idle_jump_signs(movement: Movement) -> Iterator[Bar]:
    """Where there is a jump, its signs count as part of it."""
    if not any(bar.jump for bar in movement.bars):
        yield from (bar for bar in movement.bars if bar.segno or bar.coda or bar.to_coda or bar.fine)


def renumbered_bars(movement: Movement) -> Iterator[Bar]:
    bars = movement.bars
    yield from (bar for bar in bars[:1] if bar.number not in (0, 1))
    yield from (bar for before, bar in pairwise(bars) if bar.number != before.number + 1)


def unusual_groupings(score: Score) -> Iterator[Spot]:
    """Finds the stated tuplets that inference would not give back."""
    for index, movement in enumerate(score.movements):
        for part in movement.parts:
            for voice in part.voices:
                for event, _ in unusual_tuplets(voice, movement):
                    yield Spot(index, event.onset, part)


def is_wide_ornament(event: Event) -> bool:
    """Whether it turns to another note than the next one, as a guitar's trill may, or trills downwards."""
    step = event.neighbour or 0
    return abs(step) > _WIDEST_SECOND or (step < 0 and Mark.TRILL in event.marks)


def telling_names(part: Part) -> list[str]:
    """The names of its voices that say more than the part's own name and its staves do."""
    names = (" ".join(voice.name.split()) for voice in part.voices if voice.name.strip())
    return [name for name in names if name.split() != part.name.split() and not name.endswith(_HANDS)]


def named_voices(score: Score) -> Iterator[Spot]:
    for index, movement in enumerate(score.movements):
        for part in movement.parts:
            yield from (Spot(index, 0, part) for _ in telling_names(part))


def later_movements(score: Score) -> Iterator[Spot]:
    yield from [Spot(index) for index, movement in enumerate(score.movements) if movement.bars][1:]


def movement_credits(score: Score) -> Iterator[Spot]:
    """What a movement says of itself, beside its title, that the score does not say."""
    for index, movement in enumerate(score.movements):
        own, whole = movement.metadata, score.metadata
        if any(getattr(own, name) not in ("", getattr(whole, name)) for name in CREDITS if name != "title"):
            yield Spot(index)


def instrument_changes(score: Score) -> Iterator[Spot]:
    """Parts that have another sound than their namesakes in the movement before."""
    programs: dict[tuple[str, int], int | None] = {}
    for index, movement in enumerate(score.movements):
        turns: dict[str, int] = {}
        for part in movement.parts:
            turn = turns[part.name] = turns.get(part.name, 0) + 1
            program = part.instrument.program
            if program is not None and programs.get((part.name, turn), program) != program:
                yield Spot(index, 0, part)
            programs[part.name, turn] = program
