"""Chord symbols, their diagrams, and figured bass."""

from cnconvert.harmony.chord_symbols import inversion_of
from cnconvert.model import ChordDiagram, ChordKind, ChordSymbol, Figure, FiguredBass, Mode, Numeral
from cnconvert.model.pitch import alter_of, step_of
from cnconvert.notations.musicxml import CHORD_KINDS, DEGREE_TYPES, FIGURE_SIGNS
from cnconvert.writers.musicxml.markup import element, unprinted
from cnconvert.writers.xml_text import escape


def harmony_head(symbol: ChordSymbol, fifths: int) -> str:
    """All of a <harmony> up to its offset. `fifths` leads from written to sounding pitch."""
    text = "N.C." if symbol.kind is ChordKind.NONE and symbol.text is None else symbol.text
    kind = f"<kind{_text(text)}>{CHORD_KINDS[symbol.kind]}</kind>"
    inversion = inversion_of(symbol) if symbol.numerals else None
    if symbol.numerals:
        root = _numeral(symbol.numerals[0], fifths)
    elif symbol.kind is ChordKind.NONE:
        root = '<root><root-step text="">C</root-step></root>'
    else:
        root = _chord_note("root", symbol.root - fifths)
    if inversion:
        bass = f"<inversion>{inversion}</inversion>"
    else:
        bass = "" if symbol.bass is None else _chord_note("bass", symbol.bass - fifths)
    # A suffix of the symbol's own says its degrees too.
    degrees = "".join(
        f"<degree{unprinted(symbol.text is not None)}><degree-value>{degree.number}</degree-value>"
        f"<degree-alter>{degree.alter}</degree-alter><degree-type>{DEGREE_TYPES[degree.change]}</degree-type></degree>"
        for degree in symbol.degrees
        if degree.number > 0
    )
    secondary = "".join(_numeral(numeral, fifths) + _triad(numeral) for numeral in symbol.numerals[1:])
    frame = _frame(symbol.diagram) if symbol.diagram else ""
    alternate = ' type="alternate"' if symbol.alternate else ""
    return f"<harmony{alternate}{unprinted(symbol.hidden)}>{root}{kind}{bass}{degrees}{secondary}{frame}"


def _text(text: str | None) -> str:
    return "" if text is None else f' text="{escape(text)}"'


def _chord_note(tag: str, spelling: int) -> str:
    alter = f"<{tag}-alter>{alter_of(spelling)}</{tag}-alter>" * bool(alter_of(spelling))
    return f"<{tag}><{tag}-step>{step_of(spelling)}</{tag}-step>{alter}</{tag}>"


def _numeral(numeral: Numeral, fifths: int) -> str:
    children = f"<numeral-root{_text(numeral.text or None)}>{numeral.degree}</numeral-root>"
    children += f"<numeral-alter>{numeral.alter}</numeral-alter>" * bool(numeral.alter)
    if key := numeral.key:
        mode = "minor" if key.mode is Mode.MINOR else "major"
        children += (
            f"<numeral-key><numeral-fifths>{key.fifths - fifths}</numeral-fifths>"
            f"<numeral-mode>{mode}</numeral-mode></numeral-key>"
        )
    return f"<numeral>{children}</numeral>"


def _triad(numeral: Numeral) -> str:
    """The kind of the chord that a secondary one leads to, which only the case of its numeral tells."""
    return f'<kind text="">{"minor" if numeral.text.islower() else "major"}</kind>'


def _frame(diagram: ChordDiagram) -> str:
    """MusicXML counts strings from the highest, and starts a barre on its lowest."""
    count = len(diagram.frets)
    notes = ""
    for index, fret in enumerate(diagram.frets):
        finger = element("fingering", diagram.fingers[index]) if diagram.fingers else ""
        stops: dict[int, str] = {} if fret is None else {fret: ""}
        for barre in diagram.barres:
            if index in (barre.first, barre.last):
                stops[barre.fret] = f'<barre type="{"start" if index == barre.first else "stop"}"/>'
        for place, end in sorted(stops.items()):
            own = f"<string>{count - index}</string><fret>{max(0, place)}</fret>{finger if place == fret else ''}{end}"
            notes += f"<frame-note>{own}</frame-note>"
    first = f"<first-fret>{diagram.first_fret}</first-fret>" * (diagram.first_fret > 1)
    size = f"<frame-strings>{count}</frame-strings><frame-frets>{max(1, diagram.height)}</frame-frets>"
    return f"<frame>{size}{first}{notes}</frame>" if notes else ""


def figured_bass(bass: FiguredBass) -> str:
    """All of a <figured-bass> up to its duration."""
    figures = "".join(map(_figure, bass.figures)) or "<figure/>"
    return "<figured-bass" + ' parentheses="yes"' * bass.bracketed + f">{figures}"


def _figure(figure: Figure) -> str:
    prefix, suffix = (FIGURE_SIGNS.get(sign, sign) for sign in (figure.prefix, figure.suffix))
    number = element("figure-number", "" if figure.number is None else str(figure.number))
    extend = '<extend type="start"/>' * figure.extend
    return f"<figure>{element('prefix', prefix)}{number}{element('suffix', suffix)}{extend}</figure>"
