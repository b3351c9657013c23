"""Small scores written as text, at 12 ticks to a quarter."""

import re

from cnconvert.model import Bar, Event, Jump, Key, Meter, Movement, Note, Part, Voice
from cnconvert.model.pitch import alter_of, pitch_class_of, spelling_of

_SIGNS = {
    "|:": {"repeat_start": True},
    "segno": {"segno": True},
    "coda": {"coda": True},
    "tocoda": {"to_coda": True},
    "fine": {"fine": True},
    "dc": {"jump": Jump.DA_CAPO},
    "ds": {"jump": Jump.DAL_SEGNO},
}


def form(text):
    """Bars of one quarter, each a capital with the signs that follow it: `A |: B [1 :| C [2 D :|3`."""
    bars = []
    for word in text.split():
        if word.isupper():
            bars.append(Bar(12 * len(bars), 12, len(bars) + 1, Meter(1, 4)))
        elif word.startswith(":|"):
            bars[-1].repeat_times = int(word[2:] or 2)
        elif word.startswith("["):
            bars[-1].ending = tuple(map(int, word[1:].split(",")))
        else:
            for name, value in _SIGNS[word].items():
                setattr(bars[-1], name, value)
    return bars


def scale_over(text):
    """The bars of `form`, with pitch 60 in the first, 61 in the second and so on."""
    bars = form(text)
    events = [Event(bar.start, 12, [Note(60 + index)]) for index, bar in enumerate(bars)]
    return Movement(12, bars, [Part("Flute", [Voice(events)])])


def tune(text, fifths=None, beats=4, spelled=False):
    """`C4 E4+G4:2 r`: notes, chords and rests, a quarter each unless a length follows. None may cross a bar line."""
    events, tick = [], 0
    for word in text.split():
        names, _, quarters = word.partition(":")
        notes = []
        for step, signs, octave in re.findall(r"([A-G])([#b]*)(\d)", names):
            spelling = spelling_of(step, signs.count("#") - signs.count("b"))
            pitch = 12 * int(octave) + 12 + pitch_class_of(spelling_of(step)) + alter_of(spelling)
            notes.append(Note(pitch, spelling if spelled else None))
        events.append(Event(tick, round(12 * float(quarters or 1)), notes))
        tick = events[-1].end
    key = None if fifths is None else Key(fifths)
    starts = range(0, tick, 12 * beats)
    bars = [Bar(start, 12 * beats, number, Meter(beats, 4), key) for number, start in enumerate(starts, 1)]
    return Movement(12, bars, [Part("Piano", [Voice(events)])])


def events_of(movement, part=0):
    return movement.parts[part].voices[0].events
