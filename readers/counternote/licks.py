"""What the flams and glides after a sound make of it: a trill, a bend, a mordent, or grace notes."""

from dataclasses import replace
from typing import NamedTuple

from cnconvert.diagnostics import Log
from cnconvert.model import Glide, Mark, Note
from cnconvert.readers.counternote.sounds import Kind, Sound
from cnconvert.readers.counternote.tokens import Token


class Step(NamedTuple):
    """One link of a lick, and the sound that it leads to."""

    link: Token
    to: Sound
    is_whole_word: bool  # and not a rhyme


def apply_lick(sound: Sound, top: int, lick: list[Step], log: Log) -> None:
    """`top` is the main note's highest pitch. Every step has notes."""
    first_interval = _interval(top, lick[0])
    for step in lick:
        sound.take_signs(step.to)
    if lick[0].link.text == "^^":
        sound.marks += (Mark.TRILL,)
        sound.neighbour = first_interval or None
    elif all(step.link.kind == "glide" for step in lick):
        _bend(sound, top, lick, log)
    elif lick[-1].is_whole_word:
        *run, landing = _bare_run(sound, sound.notes, lick)
        sound.graces += tuple(grace for grace in run if grace.notes)
        sound.kind, sound.notes, sound.reading = Kind.STRUCK, landing.notes, lick[-1].to.reading
    elif len(lick) == 1 and first_interval:
        sound.marks += (Mark.UPPER_MORDENT if first_interval > 0 else Mark.LOWER_MORDENT,)
        sound.neighbour = first_interval
    else:  # a turn, or a run that returns to the main note
        run = _bare_run(sound, [replace(note) for note in sound.notes], lick)
        sound.graces += tuple(grace for grace in run if grace.notes)


def _interval(top: int, step: Step) -> int:
    return step.to.notes[-1].pitch - top


def _bend(sound: Sound, top: int, lick: list[Step], log: Log) -> None:
    """To the last step if that is a whole word on another pitch, and otherwise to the furthest."""
    if len(lick) > 1 or len(lick[0].link.text) > 1:
        log.tally("lick-as-bend", "a slide or run within one note is kept as one bend", sound.place)
    last = lick[-1]
    ends_elsewhere = last.is_whole_word and _interval(top, last)
    goal = last if ends_elsewhere else max(lick, key=lambda step: abs(_interval(top, step)))
    for note in sound.notes:
        note.bend = round(_interval(top, goal) + (goal.to.notes[-1].cents - sound.notes[-1].cents) / 100, 2)


def glide_of(link: Token) -> Glide:
    return Glide.SMOOTH if len(link.text) == 1 else Glide.STEPPED


def as_run(first: Sound, lick: list[Step]) -> list[Sound]:
    """The sounds in order, each with the glide that leaves it."""
    run = [first]
    for step in lick:
        if step.link.kind == "glide":
            run[-1].glide = glide_of(step.link)
        run.append(step.to)
    return run


def _bare_run(main: Sound, first_notes: list[Note], lick: list[Step]) -> list[Sound]:
    """Without the signs, which the main note has taken."""
    bare = [step._replace(to=Sound(Kind.STRUCK, step.to.line, step.to.index, step.to.notes)) for step in lick]
    return as_run(Sound(Kind.STRUCK, main.line, main.index, first_notes), bare)
