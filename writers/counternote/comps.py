"""Writes chord symbols as a comp."""

import re
from collections import Counter
from dataclasses import replace
from itertools import groupby, pairwise

from cnconvert.harmony.chord_symbols import (
    chord_intervals,
    chord_name,
    numeral_root,
    parse_chord_name,
    printed_name,
)
from cnconvert.model import Bar, ChordDiagram, ChordKind, ChordSymbol, Event, Key, Numeral, Part
from cnconvert.model.pitch import pitch_class_of
from cnconvert.model.walk import bar_index
from cnconvert.notations.counternote.comps import quality_of, symbol_of
from cnconvert.notations.counternote.dialects import TIE
from cnconvert.notations.counternote.text import quote
from cnconvert.notations.counternote.tweaks import OFF, ROMAN, SKIP, argument_for, item_text, key_text
from cnconvert.notations.counternote.words import read_word
from cnconvert.writers.counternote.directions import Stack
from cnconvert.writers.counternote.rhythm import filled
from cnconvert.writers.counternote.rows import Section
from cnconvert.writers.counternote.seeding import Seeding

_LONGEST_HOLD = 8  # bars; after more, the comp has stopped
_BARE_NAME = re.compile(r"[A-Za-z0-9#()/.+-]+")


def usual_suffixes(part: Part) -> dict[str, str]:
    """For each quality of chord that a part has several times, the suffix that it is mostly printed with."""
    symbols = (found for found in part.directions if isinstance(found, ChordSymbol))
    counts = Counter((quality_of(symbol), symbol.text) for symbol in symbols if symbol.kind is not ChordKind.OTHER)
    commonest = dict(pair for pair, _ in reversed(counts.most_common()))
    return {name: text for name, text in sorted(commonest.items()) if text is not None and counts[name, text] > 1}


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


def chart_events(slashes: list[Event], chords: list[Event], bar: Bar, stack: Stack) -> list[Event]:
    """A bar of a comp with a word for each slash: `aa` where no chord starts. `chords` are its `comp_events`."""
    named = {event.onset: event for event in chords if stack.at(event).word != TIE}
    events = []
    for slash in slashes:
        event = named.get(slash.onset) or Event(slash.onset, 0)
        event.length, event.marks = slash.length, slash.marks
        if not stack.at(event).word and not stack.at(event).tweaks:
            stack.at(event).word = TIE
        events.append(event)
    return filled(events, bar)


def comp_events(
    symbols: list[ChordSymbol], bar: Bar, goes_on: bool, seeding: Seeding, suffixes: dict[str, str], stack: Stack
) -> list[Event]:
    """A bar of a comp. With `goes_on`, the last bar's chord is held up to the first of these."""
    # A symbol on the final bar line has no time of its own.
    moments = groupby(
        sorted(symbols, key=lambda symbol: symbol.onset % bar.end), lambda s: s.onset % bar.end or bar.start
    )
    starts = [(onset, list(group)) for onset, group in moments]
    ends = [*(onset for onset, _ in starts), bar.end][1:]
    events = [Event(onset, end - onset) for (onset, _), end in zip(starts, ends, strict=True)]
    for event, (_, group) in zip(events, starts, strict=True):
        together = [_with_own_key(symbol, bar.key, seeding.key) for symbol in group]
        extras = stack.at(event)
        extras.word = _word(together[0], seeding)
        needs_names = len(together) > 1 or not _reads_back(extras.word, together[0], seeding)
        extras.tweaks += [item for symbol in together for item in _items(symbol, needs_names, suffixes)]
    full = filled(events, bar)
    if goes_on and not (events and full[0] is events[0]):
        stack.at(full[0]).word = TIE
    return full


def _with_own_key(symbol: ChordSymbol, key: Key | None, as_read: Key | None) -> ChordSymbol:
    """A numeral counts in the bar's mode, which a seed may not have."""
    if not symbol.numerals or numeral_root(symbol.numerals, as_read) == numeral_root(symbol.numerals, key):
        return symbol
    return replace(symbol, numerals=(*symbol.numerals[:-1], replace(symbol.numerals[-1], key=key or Key(0))))


def _word(symbol: ChordSymbol, seeding: Seeding) -> str:
    if symbol.kind is ChordKind.NONE:
        return ""
    bass = None if symbol.bass is None else pitch_class_of(symbol.bass)
    intervals = list(dict.fromkeys(interval % 12 for interval in chord_intervals(symbol)))
    return seeding.namer.chord(pitch_class_of(symbol.root), intervals, bass)


def _reads_back(word: str, symbol: ChordSymbol, seeding: Seeding) -> bool:
    reading = read_word(word, seeding.namer.setting) if word else None
    harmony = replace(symbol, onset=0, staff=0, text=None, numerals=(), diagram=None, hidden=False, alternate=False)
    return reading is not None and symbol_of(reading, seeding.key, 0, 0) == harmony


def _items(symbol: ChordSymbol, needs_name: bool, suffixes: dict[str, str]) -> list[str]:
    name, usual = chord_name(symbol), suffixes.get(quality_of(symbol))
    if symbol.kind is ChordKind.OTHER and symbol.text:
        as_printed = parse_chord_name(printed_name(symbol), 0, 0, any_suffix=True)
        if as_printed and as_printed == ChordSymbol(
            0, 0, symbol.root, symbol.kind, symbol.bass, symbol.degrees, text=symbol.text
        ):
            name, usual, needs_name = printed_name(symbol), symbol.text, True
    items = []
    if needs_name:
        cents = f" {symbol.root_cents:g} {symbol.upper_cents:g}" if symbol.root_cents or symbol.upper_cents else ""
        items.append(name if name == "N.C." else f"chord {name if _BARE_NAME.fullmatch(name) else quote(name)}{cents}")
    if symbol.text != usual:
        items.append(f"suffix {OFF if symbol.text is None else quote(symbol.text)}")
    items += map(_numeral, symbol.numerals)
    items += _diagram(symbol.diagram) if symbol.diagram else []
    return items + ["hidden"] * symbol.hidden + ["alternate"] * symbol.alternate


def _numeral(numeral: Numeral) -> str:
    signs, key = "#" * numeral.alter + "b" * -numeral.alter, numeral.key
    roman = ROMAN[numeral.degree - 1]
    is_roman = numeral.text in (roman, roman.lower())
    return item_text(
        "numeral",
        f"{signs}{numeral.text if is_roman else numeral.degree}",
        not is_roman and numeral.text and quote(numeral.text),
        key and f"key={key_text(key.fifths)}",
        key and key.mode and f"mode={key.mode.value}",
    )


def _diagram(diagram: ChordDiagram) -> list[str]:
    frets = ["x" if fret is None else str(fret) for fret in diagram.frets]
    barres = "/".join(f"{barre.fret}:{barre.first + 1}-{barre.last + 1}" for barre in diagram.barres)
    usual = ChordDiagram(())
    item = item_text(
        "frets",
        "".join(frets) if all(len(fret) == 1 for fret in frets) else "-".join(frets) + "-" * (len(frets) == 1),
        barres and f"barre={barres}",
        diagram.first_fret != usual.first_fret and f"from={diagram.first_fret}",
        diagram.height != usual.height and f"height={diagram.height}",
    )
    fingers = item_text("fingers", *(argument_for(finger) if finger else SKIP for finger in diagram.fingers))
    return [item, fingers] if diagram.fingers else [item]
