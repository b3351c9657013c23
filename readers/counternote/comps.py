"""Reads the words of a comp as chord symbols. Each function raises ValueError or LookupError for a bad tweak."""

import re
from bisect import bisect_left
from dataclasses import replace

from cnconvert.diagnostics import Log
from cnconvert.harmony.chord_symbols import parse_chord_name
from cnconvert.model import Barre, ChordDiagram, ChordSymbol, Key, Mode, Numeral
from cnconvert.notations.counternote.comps import quality_of, symbol_of
from cnconvert.notations.counternote.tweaks import OFF, ROMAN, SKIP, Tweak, plain, read_key
from cnconvert.readers.counternote import values
from cnconvert.readers.counternote.sounds import Sound

_NAMING = ("chord", "N.C.")
COMP_TWEAKS = frozenset({*_NAMING, "suffix", "numeral", "frets", "fingers"})


def chord_symbols(
    sound: Sound, tick: int, staff: int, key: Key | None, suffixes: dict[str, str], log: Log
) -> list[ChordSymbol]:
    """Those that the sound's tweaks name, or else its word's. Other tweaks are for the symbol before them."""
    names = [index for index, tweak in enumerate(sound.tweaks) if tweak.name in _NAMING]
    symbols = [_named(sound.tweaks[index], tick, staff) for index in names]
    if not symbols and sound.reading:
        symbols = [symbol_of(sound.reading, key, tick, staff)]
    for symbol in symbols if suffixes else ():
        symbol.text = symbol.text or suffixes.get(quality_of(symbol))
    for index, tweak in enumerate(sound.tweaks):
        if tweak.name in _DETAILS:
            with values.reading(tweak, sound.place, log):
                _DETAILS[tweak.name](tweak, symbols[max(0, bisect_left(names, index) - 1)])
    return symbols


def _named(tweak: Tweak, tick: int, staff: int) -> ChordSymbol:
    name, *cents = tweak.arguments or (tweak.name,)
    symbol = parse_chord_name(tweak.text or name, tick, staff, any_suffix=True)
    if symbol is None:
        raise ValueError(name)
    if cents:
        symbol.root_cents, symbol.upper_cents = (values.decimal(text, -1200, 1200) for text in cents)
    return symbol


def _suffix(tweak: Tweak, symbol: ChordSymbol) -> None:
    symbol.text = None if tweak.arguments[0] == OFF else plain(tweak.arguments[0])


def _hidden(tweak: Tweak, symbol: ChordSymbol) -> None:
    symbol.hidden = True


def _alternate(tweak: Tweak, symbol: ChordSymbol) -> None:
    symbol.alternate = True


def _numeral(tweak: Tweak, symbol: ChordSymbol) -> None:
    word, settings = tweak.words[0], tweak.settings("key", "mode")
    name = word.lstrip("#b")
    signs = word.removesuffix(name)
    degree = values.whole(name, 1, 7) if name.isdigit() else ROMAN.index(name.upper()) + 1
    key = Key(read_key(settings["key"]), Mode(settings["mode"]) if "mode" in settings else None) if settings else None
    symbol.numerals += (
        Numeral(degree, signs.count("#") - signs.count("b"), tweak.text if name.isdigit() else name, key),
    )


def _frets(tweak: Tweak, symbol: ChordSymbol) -> None:
    (word,), settings = tweak.words, tweak.settings("barre", "from", "height")
    frets = tuple(
        None if fret == "x" else values.whole(fret, 0, 999)
        for fret in (word.strip("-").split("-") if "-" in word else word)
    )
    barres = []
    for text in settings["barre"].split("/") if "barre" in settings else ():
        fret, first, last = re.split("[:-]", text)
        lowest = values.whole(first, 1, len(frets))
        barres.append(Barre(values.whole(fret, 0, 999), lowest - 1, values.whole(last, lowest, len(frets)) - 1))
    usual = ChordDiagram(frets, barres=tuple(barres))
    first_fret = values.whole(settings["from"], 0, 999) if "from" in settings else usual.first_fret
    height = values.whole(settings["height"], 0, 999) if "height" in settings else usual.height
    symbol.diagram = replace(usual, first_fret=first_fret, height=height)


def _fingers(tweak: Tweak, symbol: ChordSymbol) -> None:
    if symbol.diagram is None or len(tweak.arguments) != len(symbol.diagram.frets):
        raise ValueError(tweak.source)
    symbol.diagram = replace(
        symbol.diagram, fingers=tuple("" if text == SKIP else plain(text) for text in tweak.arguments)
    )


_DETAILS = {
    "suffix": _suffix,
    "hidden": _hidden,
    "alternate": _alternate,
    "numeral": _numeral,
    "frets": _frets,
    "fingers": _fingers,
}
