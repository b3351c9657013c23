"""Cuts a long movement into passages of one system, each of which can be engraved alone.

A passage is engraved with the bar before it and the bar after, which are then thrown away. So its ties and slurs lead
in and out, and it opens as a later system does, with no meter or instrument names.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import count, pairwise
from operator import attrgetter

from cnconvert.analysis.clefs import infer_clefs
from cnconvert.analysis.keys.centres import signatures
from cnconvert.analysis.spelling.speller import spell
from cnconvert.diagnostics import Log
from cnconvert.limits import Limits
from cnconvert.model import Bar, Event, Movement
from cnconvert.model.walk import events_by_bar, with_graces
from cnconvert.transforms.copying import moved_bar
from cnconvert.transforms.excerpt import excerpt
from cnconvert.writers.svg.engraving import Engraver
from cnconvert.writers.svg.mends import Engravable

# Widths are in Verovio's units, of which a staff is 72 high.
_QUARTER, _SPACING_POWER = 70, 0.6  # Verovio's space for a length, before a system is stretched
_NOTEHEAD, _ACCIDENTAL, _GRACE, _LETTER, _BAR_LINE = 30, 22, 26, 19, 30
_CLEF_AND_MARGINS, _NAMES = 160, 200
_MEASURE = re.compile(r"<measure [^>]*>")
_LAYOUT = {"breaks": "line", "breaksNoWidow": False}


def settled(movement: Movement) -> Movement:
    """States what is guessed from the whole, which a few bars alone might guess otherwise. Changes its notes."""
    spellings = spell(movement)
    bars = [replace(bar, key=key) for bar, key in zip(movement.bars, signatures(movement), strict=True)]
    parts = []
    for part in movement.parts:
        directions = sorted([*infer_clefs(part, movement), *part.directions], key=attrgetter("onset"))
        parts.append(replace(part, directions=directions))
    for voice in (voice for part in parts for voice in part.voices):
        for note in (note for event in with_graces(voice) for note in event.notes):
            note.spelling = spellings.get(id(note), note.spelling)
    return replace(movement, bars=bars, parts=parts)


def bar_widths(movement: Movement) -> list[float]:
    """Roughly the least that each bar of a settled movement needs."""
    columns: list[dict[int, int]] = [{} for _ in movement.bars]  # the widest thing at each onset
    for voice in (voice for part in movement.parts for voice in part.voices):
        for index, events in events_by_bar(voice, movement.bars).items():
            own, fifths, altered = columns[index], _fifths(movement.bars[index]), set[int | None]()
            for event in events:
                own[event.onset] = max(own.get(event.onset, 0), _width(event, fifths, altered))
    widths = []
    for bar, own in zip(movement.bars, columns, strict=True):
        width = float(_BAR_LINE)
        for onset, following in pairwise(sorted({bar.start, *own, bar.end})):
            space = _QUARTER * ((following - onset) / movement.resolution) ** _SPACING_POWER
            width += max(space, own.get(onset, 0))
        widths.append(width)
    return widths


def _width(event: Event, fifths: int, altered: set[int | None]) -> int:
    """`altered` has the notes outside the key that the bar has had, which need no second accidental."""
    width = _NOTEHEAD + _GRACE * len(event.graces)
    for note in event.notes:
        if note.spelling is not None and not -1 <= note.spelling - fifths <= 5 and note.pitch not in altered:
            altered.add(note.pitch)
            width += _ACCIDENTAL
    for lyric in event.lyrics:
        width = max(width, _LETTER * (len(lyric.text) + 1))
    return width


def _fifths(bar: Bar) -> int:
    return bar.key.fifths if bar.key else 0


def passages(movement: Movement, widths: Sequence[float], page_width: int) -> Iterator[range]:
    """The indexes of each system's bars."""
    start, used = 0, float(_NAMES)
    for index, (bar, width) in enumerate(zip(movement.bars, widths, strict=True)):
        if index > start and used + width > page_width - _CLEF_AND_MARGINS - _ACCIDENTAL * abs(_fifths(bar)):
            yield range(start, index)
            start, used = index, 0
        used += width
    if movement.bars:
        yield range(start, len(movement.bars))


def with_margins(passage: range, bar_count: int) -> range:
    return range(max(0, passage.start - 1), min(bar_count, passage.stop + 1))


def window(movement: Movement, bars: range, limits: Limits) -> Movement:
    """An excerpt that keeps every sign as it is printed, though its repeats may lead nowhere."""
    start = movement.bars[bars.start].start
    # Without its form, an excerpt need not be played through.
    plain = replace(movement, bars=[Bar(bar.start, bar.length, bar.number) for bar in movement.bars[: bars.stop + 1]])
    own_bars = [moved_bar(movement.bars[index], -start) for index in bars]
    return replace(excerpt(plain, bars, limits, Log()), bars=own_bars)


def breaking_at(bars: Sequence[int], engraver: Engraver) -> Engraver:
    """An engraver that starts a system only at these bars, and within a bar that has been cut for its length."""

    def broken(score: Engravable) -> Engravable:
        pairs, numbers = enumerate(pairwise(score["bars"]), 1), count()
        measures = {index for index, (before, bar) in pairs if bar in bars or bar == before}

        def opening(tag: re.Match[str]) -> str:
            is_first = next(numbers) % len(score["bars"]) in measures  # each part has all the measures
            return tag[0] + '<print new-system="yes"/>' if is_first else tag[0]

        return {**score, "musicxml": _MEASURE.sub(opening, score["musicxml"])}

    def engrave(scores: Sequence[Engravable], options: Mapping[str, object], log: Log) -> list[list[str]]:
        return engraver(list(map(broken, scores)), {**options, **_LAYOUT}, log)

    return engrave
