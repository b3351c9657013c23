from copy import deepcopy
from dataclasses import replace

from cnconvert import Log
from cnconvert.model import Lyric, Score
from cnconvert.model.checks import problems
from cnconvert.model.pitch import pitch_name
from cnconvert.pipeline import abbreviated, transformed
from cnconvert.registry.format_options import options_from
from tests.analysis.building import tune


def changed(movement, **keywords):
    """The movement as these options leave it, and the diagnostics by code."""
    before, log, options = deepcopy(movement), Log(), options_from(keywords)
    score = abbreviated(transformed(Score([movement]), options, log), options)
    assert movement == before and list(problems(score)) == []
    return score.movements[0], {found.code: found for found in log.diagnostics}


def setting(*parts):
    """A movement of parts, each a name followed by the `tune` of each voice."""
    movement = tune(parts[0][1], fifths=0)
    movement.parts = [
        replace(movement.parts[0], name=name, voices=[tune(text).parts[0].voices[0] for text in texts], directions=[])
        for name, *texts in parts
    ]
    return movement


def sing(voice, *verses):
    """A word for each event; `_` leaves one out."""
    for verse, words in enumerate(verses, 1):
        for event, word in zip(voice.events, words.split(), strict=False):
            if word != "_":
                event.lyrics += (Lyric(word, verse),)


def pitches(part):
    events = part.voices[0].events
    return " ".join("+".join(pitch_name(note.pitch) for note in event.notes) or "r" for event in events)


def words(part, verse=1):
    return " ".join(lyric.text for event in part.voices[0].events for lyric in event.lyrics if lyric.verse == verse)
