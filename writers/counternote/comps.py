"""Writes chord symbols as a comp."""

from dataclasses import replace
from itertools import groupby, pairwise

from cnconvert.analysis.harmony.chord_symbols import chord_intervals, chord_name
from cnconvert.model import Bar, ChordKind, ChordSymbol, Event
from cnconvert.model.pitch import pitch_class_of
from cnconvert.model.walk import bar_index
from cnconvert.notations.counternote.comps import symbol_of
from cnconvert.notations.counternote.dialects import TIE
from cnconvert.notations.counternote.text import quote
from cnconvert.notations.counternote.words import read_word
from cnconvert.writers.counternote.directions import Stack
from cnconvert.writers.counternote.rhythm import filled
from cnconvert.writers.counternote.rows import Section
from cnconvert.writers.counternote.seeding import Seeding

_LONGEST_HOLD = 8  # bars; after more, the comp has stopped


def symbols_by_bar(section: Section, bars: list[Bar]) -> dict[int, list[ChordSymbol]]:
    """A bar through which a chord is held has an empty list."""
    found: dict[int, list[ChordSymbol]] = {}
    for direction in section.part.directions if section.comp and bars else ():
        if isinstance(direction, ChordSymbol):
            found.setdefault(bar_index(bars, direction.onset), []).append(direction)
    for index, following in pairwise(sorted(found)):
        if following - index <= _LONGEST_HOLD:
            found |= {between: [] for between in range(index + 1, following)}
    return found


def comp_events(symbols: list[ChordSymbol], bar: Bar, goes_on: bool, seeding: Seeding, stack: Stack) -> list[Event]:
    """A bar of a comp. With `goes_on`, the last bar's chord is held up to the first of these."""
    # A symbol on the final bar line has no time of its own.
    moments = groupby(
        sorted(symbols, key=lambda symbol: symbol.onset % bar.end), lambda s: s.onset % bar.end or bar.start
    )
    starts = [(onset, list(group)) for onset, group in moments]
    ends = [*(onset for onset, _ in starts), bar.end][1:]
    events = [Event(onset, end - onset) for (onset, _), end in zip(starts, ends, strict=True)]
    for event, (_, together) in zip(events, starts, strict=True):
        extras = stack.at(event)
        extras.word = _word(together[0], seeding)
        if len(together) > 1 or not _reads_back(extras.word, together[0], seeding):
            extras.tweaks += map(_item, together)
    full = filled(events, bar)
    if goes_on and not (events and full[0] is events[0]):
        stack.at(full[0]).word = TIE
    return full


def _word(symbol: ChordSymbol, seeding: Seeding) -> str:
    if symbol.kind is ChordKind.NONE:
        return ""
    bass = None if symbol.bass is None else pitch_class_of(symbol.bass)
    intervals = list(dict.fromkeys(interval % 12 for interval in chord_intervals(symbol)))
    return seeding.namer.chord(pitch_class_of(symbol.root), intervals, bass)


def _reads_back(word: str, symbol: ChordSymbol, seeding: Seeding) -> bool:
    reading = read_word(word, seeding.namer.setting) if word else None
    return reading is not None and symbol_of(reading, seeding.key, 0, 0) == replace(symbol, onset=0, staff=0)


def _item(symbol: ChordSymbol) -> str:
    name = chord_name(symbol)
    if name == "N.C.":
        return name
    cents = f" {symbol.root_cents:g} {symbol.upper_cents:g}" if symbol.root_cents or symbol.upper_cents else ""
    return f"chord {quote(name) if ',' in name else name}{cents}"
