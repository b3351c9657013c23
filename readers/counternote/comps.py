"""Reads the words of a comp as chord symbols."""

from cnconvert.analysis.harmony.chord_symbols import parse_chord_name
from cnconvert.model import ChordSymbol, Key
from cnconvert.notations.counternote.comps import symbol_of
from cnconvert.notations.counternote.tweaks import Tweak
from cnconvert.readers.counternote import values
from cnconvert.readers.counternote.sounds import Sound

COMP_TWEAKS = frozenset({"chord", "N.C."})


def chord_symbols(sound: Sound, tick: int, staff: int, key: Key | None) -> list[ChordSymbol]:
    """Those that the sound's tweaks name, or else the one that its word is. Raises ValueError for a bad name."""
    named = [_named(tweak, tick, staff) for tweak in sound.tweaks if tweak.name in COMP_TWEAKS]
    if named or sound.reading is None:
        return named
    return [symbol_of(sound.reading, key, tick, staff)]


def _named(tweak: Tweak, tick: int, staff: int) -> ChordSymbol:
    name, *cents = tweak.arguments or (tweak.name,)
    symbol = parse_chord_name(tweak.text or name, tick, staff)
    if symbol is None:
        raise ValueError(name)
    if cents:
        symbol.root_cents, symbol.upper_cents = (values.decimal(text, -1200, 1200) for text in cents)
    return symbol
