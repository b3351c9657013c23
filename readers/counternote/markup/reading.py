"""Reads a text and marks it up in one step."""

from collections.abc import Callable, Mapping

from cnconvert.analysis.spelling.speller import spell
from cnconvert.diagnostics import ConversionError, Log
from cnconvert.limits import Limits
from cnconvert.model import Score
from cnconvert.readers.counternote.markup.timing import add_timings
from cnconvert.readers.counternote.markup.tokeniser import split
from cnconvert.readers.counternote.markup.words import Markup
from cnconvert.readers.counternote.tracks import Outcome
from cnconvert.readers.counternote.versions import likeliest_dialect, read_any_version


def guessed_spellings(score: Score) -> dict[int, int]:
    """As staff notation will have them, by the `id` of each note that has none."""
    return {note: spelling for movement in score.movements for note, spelling in spell(movement).items()}


def mark_up(
    text: str, limits: Limits, log: Log, spellings: Callable[[Score], Mapping[int, int]] = guessed_spellings
) -> tuple[Markup, Outcome | None]:
    """A text with errors, which `log` then holds, has no outcome, and its words have no timings."""
    try:
        outcome = read_any_version(text, limits, log)
    except ConversionError:
        return split(text, likeliest_dialect(text), limits), None
    markup = split(text, outcome.dialect, limits)
    add_timings(markup, outcome.timelines, spellings(outcome.score))
    return markup, outcome
