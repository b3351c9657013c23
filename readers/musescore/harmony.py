"""Chord symbols, their diagrams, and figured bass."""

from dataclasses import replace

from cnconvert.harmony.chord_symbols import parse_chord_name
from cnconvert.harmony.suffixes import with_suffix_understood
from cnconvert.model import Barre, ChordDiagram, ChordSymbol, Figure, FiguredBass, Words
from cnconvert.model.pitch import spelling_name
from cnconvert.notations.smufl import with_plain_signs
from cnconvert.readers.musescore.notes import TPC_OF_C
from cnconvert.readers.musescore.reading import Reading, Staff
from cnconvert.readers.musescore.values import Element, is_hidden, is_on, number, text_of, whole, word

_TPCS = range(-1, 34)
_SUFFIXES = {"Italian": "It6", "French": "Fr6", "German": "Ger6", "Neapolitan": "N6", "pedal": "ped"}
_SUFFIXES |= {"t": "maj7"}  # printed as a triangle
_MAJOR_TRIAD = 1  # in MuseScore's list of chords
_MODIFIERS = {1: "bb", 2: "b", 3: "n", 4: "#", 5: "##", 6: "+", 7: "\\", 8: "/"}
_USUAL_STRINGS, _MOST_STRINGS = 6, 25
_OPEN = ("circle", "79")  # the letter O, in the older layout


def read_chord_symbol(reading: Reading, staff: Staff, element: Element, tick: int) -> None:
    """What names no root, such as a Roman numeral, stays words."""
    infos = element.findall("harmonyInfo") or [element]
    if len(infos) > 1:
        reading.skip("the further chords of a polychord", element)
    info = infos[0]
    suffix = with_plain_signs(text_of(info.find("name")))
    root, bass = whole(info, "root", -2), whole(info, "bass", whole(info, "base", -2))
    if root not in _TPCS and suffix.replace(".", "").upper() != "NC":
        if text := word(element, "function") + suffix + _bass_alone(bass):
            staff.say(Words(tick, staff.place, text, below=word(element, "harmonyType") == "1"))
        return
    name = "N.C."
    if root in _TPCS:
        # The space keeps a suffix such as "b9" from the root.
        name = spelling_name(root - TPC_OF_C) + " " * suffix.startswith(("b", "#")) + _SUFFIXES.get(suffix, suffix)
    symbol = parse_chord_name(name, tick, staff.place, any_suffix=True)
    if symbol is None:
        reading.skip("chord symbols of unusual form", element)
        return
    symbol = with_suffix_understood(replace(symbol, text=symbol.text and symbol.text.strip()))
    if symbol.text and symbol.text.startswith("="):  # the sign of a minor chord whose root is in lower case
        symbol.text = "m" + symbol.text[1:]
    symbol.bass = bass - TPC_OF_C if bass in _TPCS else None
    symbol.hidden = is_hidden(element)
    has_both_parentheses = element.find("leftParen") is not None and element.find("rightParen") is not None
    symbol.alternate = has_both_parentheses or word(element, "parentheses") == "both"
    if not suffix and (element.find("degree") is not None or whole(info, "extension") > _MAJOR_TRIAD):
        reading.skip("the kinds and degrees of chord symbols that have only a number for them", element)
    staff.say(symbol)
    if root in _TPCS:
        staff.chord_symbols.append(symbol)


def _bass_alone(tpc: int) -> str:
    return "/" + spelling_name(tpc - TPC_OF_C) if tpc in _TPCS else ""


def read_diagrams(reading: Reading, staff: Staff, diagrams: list[tuple[int, Element]], first_symbol: int) -> None:
    """Call it at the end of the bar: a diagram's chord symbol may stand within it, before it or after it."""
    for tick, element in diagrams:
        if (inner := element.find("Harmony")) is not None:
            read_chord_symbol(reading, staff, inner, tick)
    symbols = {symbol.onset: symbol for symbol in staff.chord_symbols[first_symbol:]}
    for tick, element in diagrams:
        _read_diagram(reading, element, symbols.get(tick))


def _read_diagram(reading: Reading, element: Element, symbol: ChordSymbol | None) -> None:
    strings = whole(element, "strings", _USUAL_STRINGS)
    if symbol is None or not 0 < strings <= _MOST_STRINGS:
        reading.skip("chord diagrams with no chord symbol", element)
        return
    newer = element.find("fretDiagram")
    grid, offset = element if newer is None else newer, max(0, whole(element, "fretOffset"))
    frets: list[int | None] = [None] * strings
    barres = []
    for barre in grid.iterfind("barre[@start]"):
        first, last_string = int(number(barre.get("start"), 0)), int(number(barre.get("end"), -1))
        last_string = strings - 1 if last_string < 0 else last_string
        if 0 <= first <= last_string < strings:
            barres.append(Barre(offset + whole(barre, "."), first, last_string))
            frets[first : last_string + 1] = [barres[-1].fret] * (last_string - first + 1)
    for string in grid.iterfind("string"):
        index, dot = int(number(string.get("no"), -1)), string.find("dot")
        if 0 <= index < strings and dot is not None:
            frets[index] = offset + int(number(dot.get("fret") or dot.text, 0))
        elif 0 <= index < strings and word(string, "marker") in _OPEN:
            frets[index] = 0
    fingers = tuple(finger.strip().lstrip("0") for finger in word(element, "fretFingering").split(","))
    fingers = fingers if len(fingers) == strings and is_on(element, "fretShowFingering") else ()
    symbol.diagram = ChordDiagram(tuple(frets), fingers, tuple(barres), offset + 1, max(1, whole(element, "frets", 4)))


def read_figured_bass(reading: Reading, staff: Staff, element: Element, tick: int) -> None:
    items = element.findall("FiguredBassItem")
    if not items:
        if text := reading.text_in(element):
            staff.say(Words(tick, staff.place, text, below=True))
        return
    figures = tuple(
        Figure(
            whole(item, "digit") if whole(item, "digit", -1) > 0 else None,
            _MODIFIERS.get(whole(item, "prefix"), ""),
            _MODIFIERS.get(whole(item, "suffix"), ""),
            whole(item, "continuationLine") > 0,
        )
        for item in items
    )
    length = reading.ticks(element.findtext("ticks")) or whole(element, "ticks") * reading.quarter // reading.division
    is_bracketed = any(value != "0" for found in element.iter("brackets") for value in found.values())
    staff.say(FiguredBass(tick, staff.place, tick + max(0, length), figures, is_bracketed))
