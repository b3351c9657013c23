"""Chord symbols, by root or by numeral, and their diagrams."""

import re

from cnconvert.harmony.chord_symbols import inversion_basses, numeral_root, parse_chord_name, usual_suffix
from cnconvert.model import Barre, ChordDiagram, ChordKind, ChordSymbol, Degree, DegreeChange, Key, Mode, Numeral, Words
from cnconvert.model.pitch import spelling_of
from cnconvert.notations.musicxml import CHORD_KINDS, DEGREE_TYPES
from cnconvert.readers.musicxml.directions import offset_tick
from cnconvert.readers.musicxml.drafts import PartDraft
from cnconvert.readers.musicxml.pitches import STEPS, plain_spelling, shift_of
from cnconvert.readers.musicxml.values import Element, fields, integer, is_hidden, number, tidy, within

_KINDS = {name.lower(): kind for kind, name in CHORD_KINDS.items()} | {
    "dominant-seventh": ChordKind.DOMINANT,
    "half-diminished-seventh": ChordKind.HALF_DIMINISHED,
    "minor-major": ChordKind.MAJOR_MINOR,
    "minor-major-seventh": ChordKind.MAJOR_MINOR,
    "min": ChordKind.MINOR,
    "maj": ChordKind.MAJOR,
}
_CHANGES = {name: change for change, name in DEGREE_TYPES.items()}
_ROMAN = ("I", "II", "III", "IV", "V", "VI", "VII")
_FUNCTION = re.compile(r"([b#♭♯]?)([IV]{1,3}|[iv]{1,3})")
_MOST_DEGREES = 15
_MOST_NUMERALS = 4


def read_harmony(draft: PartDraft, element: Element, tick: int) -> None:
    staff = draft.staff(element.findtext("staff"))
    offset = element.find("offset")
    if offset is not None:
        tick = offset_tick(draft, offset, tick)
    chords: list[list[Element]] = [[]]  # each starts with its root
    for child in element:
        if child.tag in ("root", "numeral", "function") and chords[-1]:
            chords.append([])
        chords[-1].append(child)
    numerals = [_numeral(draft, chord[0], staff) for chord in chords if chord]
    if numerals and all(numerals) and len(numerals) <= _MOST_NUMERALS:
        symbols = [_symbol(draft, chords[0], tick, staff, tuple(filter(None, numerals)))]
    else:
        symbols = [_symbol(draft, chord, tick, staff, ()) for chord in chords if chord]
    for symbol in filter(None, symbols):
        symbol.hidden, symbol.alternate = is_hidden(element), element.get("type") == "alternate"
        draft.part.directions.append(symbol)
    frame = element.find("frame")
    if frame is not None and symbols[0]:
        symbols[0].diagram = _diagram(frame)


def _symbol(
    draft: PartDraft, chord: list[Element], tick: int, staff: int, numerals: tuple[Numeral, ...]
) -> ChordSymbol | None:
    children = {child.tag: child for child in chord}
    fifths = shift_of(draft, staff).fifths
    root, cents = _spelling(children["root"], "root", fifths) if "root" in children else (None, 0.0)
    kind = children.get("kind")
    if numerals:
        root = plain_spelling(numeral_root(numerals, _sounding_key(draft, staff)))
    elif "function" in children and tidy(children["function"].text):
        draft.part.directions.append(Words(tick, staff, tidy(children["function"].text), below=True))
        draft.repair("a chord named by its function is kept as words")
        return None
    if root is None or (kind is not None and tidy(kind.text) == "none" and not numerals):
        return _no_chord(kind, tick, staff) if kind is not None or "root" in children else None
    symbol = ChordSymbol(tick, staff, root, ChordKind.MAJOR, root_cents=cents, numerals=numerals)
    degrees = [child for child in chord if child.tag == "degree"][:_MOST_DEGREES]
    symbol.degrees = tuple(filter(None, map(_degree, degrees)))
    if kind is not None:
        _read_kind(kind, symbol, covers_degrees=all(map(is_hidden, degrees)))
    if "bass" in children:
        symbol.bass = _spelling(children["bass"], "bass", fifths)[0]
    elif "inversion" in children and (inversion := integer(children["inversion"].text)) > 0:
        basses = inversion_basses(symbol)
        if inversion < len(basses):
            symbol.bass = plain_spelling(basses[inversion])
        else:
            draft.skip("inversions that their chord does not have")
    return symbol


def _no_chord(kind: Element | None, tick: int, staff: int) -> ChordSymbol:
    text = "" if kind is None else tidy(kind.get("text"))
    is_usual = text.replace(".", "").replace(" ", "").upper() in ("", "NC")
    return ChordSymbol(tick, staff, 0, ChordKind.NONE, text=None if is_usual else text)


def _read_kind(element: Element, symbol: ChordSymbol, covers_degrees: bool) -> None:
    """Where the element names no kind, its printed text may."""
    name, text = tidy(element.text), tidy(element.get("text"))
    kind = _KINDS.get(name.lower())
    if kind in (None, ChordKind.OTHER, ChordKind.NONE):
        text = text or ("" if kind else name)
        parsed = (
            parse_chord_name("C" + text, 0, 0) if not symbol.degrees and (text or kind is not ChordKind.OTHER) else None
        )
        if parsed and parsed.root == 0 and parsed.bass is None:
            kind, symbol.degrees = parsed.kind, parsed.degrees
        else:
            kind = ChordKind.OTHER if text or kind else ChordKind.MAJOR
    symbol.kind = kind or ChordKind.MAJOR
    is_usual = not symbol.degrees and text == usual_suffix(symbol.kind)
    if text and not is_usual and (covers_degrees or symbol.kind is ChordKind.OTHER):
        symbol.text = text


def _degree(element: Element) -> Degree | None:
    found = fields(element)
    degree = within(found.get("degree-value"), 1, _MOST_DEGREES)
    change = _CHANGES.get(found.get("degree-type", ""), DegreeChange.ADD)
    return Degree(degree, within(found.get("degree-alter"), -2, 2) or 0, change) if degree else None


def _spelling(element: Element, prefix: str, fifths: int) -> tuple[int | None, float]:
    """The sounding spelling and cents of a <root> or <bass>."""
    found = fields(element)
    step = found.get(f"{prefix}-step", "").upper()
    if step not in STEPS:
        return None, 0.0
    alter = number(found.get(f"{prefix}-alter")) or 0
    return plain_spelling(spelling_of(step, int(alter)) + fifths), round(float(alter - int(alter)) * 100, 2)


def _numeral(draft: PartDraft, element: Element, staff: int) -> Numeral | None:
    """A Roman numeral or a Nashville number."""
    if element.tag == "function":
        found = _FUNCTION.fullmatch(tidy(element.text))
        if not found or found[2].upper() not in _ROMAN:
            return None
        return Numeral(
            _ROMAN.index(found[2].upper()) + 1, (found[1] in ("#", "♯")) - (found[1] in ("b", "♭")), found[2]
        )
    root = element.find("numeral-root")
    degree = None if root is None else within(root.text, 1, 7)
    if root is None or degree is None:
        return None
    alter = within(element.findtext("numeral-alter"), -2, 2) or 0
    signature, key = within(element.findtext("numeral-key/numeral-fifths"), -7, 7), None
    if signature is not None:
        mode = element.findtext("numeral-key/numeral-mode") or ""
        key = Key(signature + shift_of(draft, staff).fifths, Mode.MINOR if "minor" in mode else Mode.MAJOR)
        alter += (degree == 7 and "harmonic" in mode) or (degree >= 6 and "melodic" in mode)
    return Numeral(degree, alter, tidy(root.get("text")), None if key == _sounding_key(draft, staff) else key)


def _sounding_key(draft: PartDraft, staff: int) -> Key:
    written = draft.builder.keys[-1][2] if draft.builder.keys else Key(0)
    return Key(written.fifths + shift_of(draft, staff).fifths, written.mode or Mode.MAJOR)


def _diagram(frame: Element) -> ChordDiagram:
    """The file counts strings from the highest."""
    strings = within(frame.findtext("frame-strings"), 1, 24) or 6
    frets: list[int | None] = [None] * strings
    fingers = [""] * strings
    barred: dict[int, list[int]] = {}
    for note in frame.iterchildren("frame-note"):
        found = fields(note)
        string, fret = within(found.get("string"), 1, strings), within(found.get("fret"), 0, 99)
        if string and fret is not None:
            index = strings - string
            if fret >= (frets[index] or 0):
                frets[index], fingers[index] = fret, found.get("fingering", "")
            if "barre" in found:
                barred.setdefault(fret, []).append(index)
    barres = tuple(Barre(fret, min(ends), max(ends)) for fret, ends in barred.items())
    first, height = within(frame.findtext("first-fret"), 1, 99), within(frame.findtext("frame-frets"), 1, 99)
    return ChordDiagram(tuple(frets), tuple(fingers) if any(fingers) else (), barres, first or 1, height or 4)
