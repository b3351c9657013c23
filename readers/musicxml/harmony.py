"""Chord symbols."""

from cnconvert.model import ChordKind, ChordSymbol, Degree, DegreeChange, Words
from cnconvert.model.pitch import spelling_of
from cnconvert.notations.musicxml import CHORD_KINDS, DEGREE_TYPES
from cnconvert.readers.musicxml.directions import offset_tick
from cnconvert.readers.musicxml.drafts import PartDraft
from cnconvert.readers.musicxml.pitches import STEPS, plain_spelling, shift_of
from cnconvert.readers.musicxml.values import Element, fields, number, tidy, within

_KINDS = {name.lower(): kind for kind, name in CHORD_KINDS.items()} | {
    "": ChordKind.MAJOR,
    "dominant-seventh": ChordKind.DOMINANT,
    "half-diminished-seventh": ChordKind.HALF_DIMINISHED,
    "minor-major": ChordKind.MAJOR_MINOR,
    "minor-major-seventh": ChordKind.MAJOR_MINOR,
    "min": ChordKind.MINOR,
    "maj": ChordKind.MAJOR,
}
_CHANGES = {name: change for change, name in DEGREE_TYPES.items()}
_SCALE = (0, 2, 4, -1, 1, 3, 5)  # the degrees of a major scale, in fifths
_MINOR_SCALE = (0, 2, -3, -1, 1, -4, -2)


def read_harmony(draft: PartDraft, element: Element, tick: int) -> None:
    staff = draft.staff(element.findtext("staff"))
    offset = element.find("offset")
    if offset is not None:
        tick = offset_tick(draft, offset, tick)
    fifths = shift_of(draft, staff).fifths
    symbol = None
    for child in element:
        tag = child.tag
        if tag in ("root", "numeral"):
            root, cents = _spelling(child, "root", fifths) if tag == "root" else _numeral_root(draft, child, fifths)
            symbol = ChordSymbol(tick, staff, root or 0, ChordKind.NONE if root is None else ChordKind.MAJOR)
            symbol.root_cents = cents
            draft.part.directions.append(symbol)
        elif tag == "function" and tidy(child.text):
            draft.part.directions.append(Words(tick, staff, tidy(child.text), below=True))
            draft.repair("a chord named by its function is kept as words")
        elif tag == "frame":
            draft.skip("chord diagrams")
        elif tag == "kind" and tidy(child.text) == "none":
            if symbol is None:
                draft.part.directions.append(ChordSymbol(tick, staff, 0, ChordKind.NONE))
            else:
                symbol.root, symbol.kind, symbol = 0, ChordKind.NONE, None
        elif symbol and symbol.kind is not ChordKind.NONE:
            _read_quality(draft, child, symbol, fifths)


def _read_quality(draft: PartDraft, element: Element, symbol: ChordSymbol, fifths: int) -> None:
    if element.tag == "kind":
        name = tidy(element.text).lower()
        symbol.kind = _KINDS.get(name, ChordKind.OTHER)
        if name not in _KINDS:
            draft.skip("unknown kinds of chord")
    elif element.tag == "bass":
        symbol.bass = _spelling(element, "bass", fifths)[0]
    elif element.tag == "degree":
        found = fields(element)
        degree = within(found.get("degree-value"), 1, 15)
        if degree and len(symbol.degrees) < 15:
            change = _CHANGES.get(found.get("degree-type", ""), DegreeChange.ADD)
            symbol.degrees += (Degree(degree, within(found.get("degree-alter"), -2, 2) or 0, change),)


def _spelling(element: Element, prefix: str, fifths: int) -> tuple[int | None, float]:
    """The sounding spelling and cents of a <root> or <bass>."""
    found = fields(element)
    step = found.get(f"{prefix}-step", "").upper()
    if step not in STEPS:
        return None, 0.0
    alter = number(found.get(f"{prefix}-alter")) or 0
    return plain_spelling(spelling_of(step, int(alter)) + fifths), round(float(alter - int(alter)) * 100, 2)


def _numeral_root(draft: PartDraft, element: Element, fifths: int) -> tuple[int | None, float]:
    """The root that a Roman numeral or Nashville number stands for, in its own key or else the part's."""
    degree = within(element.findtext("numeral-root"), 1, 7)
    if degree is None:
        return None, 0.0
    key = draft.keys[-1][2] if draft.keys else None
    signature = within(element.findtext("numeral-key/numeral-fifths"), -7, 7)
    if signature is None:
        signature = key.fifths if key else 0
    mode = element.findtext("numeral-key/numeral-mode") or (key.mode.value if key and key.mode else "major")
    root = signature + (3 + _MINOR_SCALE[degree - 1] if "minor" in mode else _SCALE[degree - 1])
    raised = (degree == 7 and "harmonic" in mode) or (degree >= 6 and "melodic" in mode)
    alter = (within(element.findtext("numeral-alter"), -2, 2) or 0) + raised
    return plain_spelling(root + 7 * alter + fifths), 0.0
