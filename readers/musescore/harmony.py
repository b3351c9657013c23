"""Chord symbols, their diagrams, and figured bass."""

from cnconvert.harmony.chord_symbols import parse_chord_name
from cnconvert.model import Barre, ChordDiagram, ChordSymbol, Figure, FiguredBass, Words
from cnconvert.model.pitch import spelling_name
from cnconvert.readers.musescore.notes import TPC_OF_C
from cnconvert.readers.musescore.reading import Reading, Staff
from cnconvert.readers.musescore.values import Element, is_hidden, number, text_of, whole, word

_TPCS = range(-1, 34)
_SUFFIXES = {"Italian": "It6", "French": "Fr6", "German": "Ger6", "Neapolitan": "N6", "pedal": "ped"}
_SUFFIXES |= {"M11": "maj11", "M13": "maj13", "t": "maj7", "t7": "maj7", "0": "m7b5", "07": "m7b5"}
_MODIFIERS = {1: "bb", 2: "b", 3: "n", 4: "#", 5: "##", 6: "+", 7: "\\", 8: "/"}
_USUAL_STRINGS, _MOST_STRINGS = 6, 25
_OPEN = ("circle", "79")  # the letter O, in the older layout


def read_chord_symbol(reading: Reading, staff: Staff, element: Element, tick: int) -> None:
    """What names no root, such as a Roman numeral, stays words."""
    infos = element.findall("harmonyInfo") or [element]
    if len(infos) > 1:
        reading.skip("the further chords of a polychord", element)
    info, shift = infos[0], 0 if reading.concert_pitch else staff.setup_at(tick).fifths
    suffix = text_of(info.find("name")).lstrip("=")
    root, bass = whole(info, "root", -2), whole(info, "bass", whole(info, "base", -2))
    if root not in _TPCS and suffix.replace(".", "").upper() != "NC":
        if text := word(element, "function") + suffix:
            staff.say(Words(tick, staff.place, text, below=word(element, "harmonyType") == "1"))
        return
    name = "N.C."
    if root in _TPCS:
        # The space keeps a suffix such as "b9" from the root.
        name = (
            spelling_name(root - TPC_OF_C + shift) + " " * suffix.startswith(("b", "#")) + _SUFFIXES.get(suffix, suffix)
        )
    symbol = parse_chord_name(name, tick, staff.place, any_suffix=True)
    if symbol is None:
        reading.skip("chord symbols of unusual form", element)
        return
    symbol.bass = bass - TPC_OF_C + shift if bass in _TPCS else None
    symbol.hidden = is_hidden(element)
    symbol.alternate = element.find("leftParen") is not None and element.find("rightParen") is not None
    if element.find("degree") is not None and not suffix:
        reading.skip("the added degrees of chord symbols with no name", element)
    staff.say(symbol)


def read_diagram(reading: Reading, staff: Staff, element: Element, tick: int) -> None:
    """Call it at the end of the bar: its chord symbol may stand within it, before it or after it."""
    if (inner := element.find("Harmony")) is not None:
        read_chord_symbol(reading, staff, inner, tick)
    symbols = (own for own in reversed(staff.part.directions) if isinstance(own, ChordSymbol))
    symbol = next((own for own in symbols if (own.onset, own.staff) == (tick, staff.place)), None)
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
    symbol.diagram = ChordDiagram(tuple(frets), (), tuple(barres), offset + 1, max(1, whole(element, "frets", 4)))


def read_figured_bass(reading: Reading, staff: Staff, element: Element, tick: int) -> None:
    items = element.findall("FiguredBassItem")
    if not items:
        if text := text_of(element.find("text")):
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
