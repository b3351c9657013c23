"""Chord names and figured bass, each a line of its own."""

from bisect import bisect_left
from collections.abc import Sequence
from itertools import pairwise

from cnconvert.harmony.chord_symbols import chord_from_intervals, chord_intervals
from cnconvert.model import ChordKind, ChordSymbol, Degree, DegreeChange, Figure, FiguredBass
from cnconvert.model.walk import bar_index
from cnconvert.notations.lilypond import CHORD_MODIFIERS
from cnconvert.writers.lilypond.lanes import BarText, Sheet
from cnconvert.writers.lilypond.values import note_name
from cnconvert.writers.measures.movement import Measure

_Entry = tuple[str, str]  # what stands before and after a duration
_SPACER = ("s", "")
_SHORTEST_FORMS = {"5.3": "", "m5": "m", "aug5": "aug", "dim5": "dim"}
_FIGURE_SIGNS = {"#": "+", "b": "-", "n": "!", "##": "++", "bb": "--", "+": "\\+", "/": "/", "\\": "\\\\", "|": "\\+"}
_ACCIDENTALS = ("#", "b", "n", "##", "bb")
_HIGHEST_STEP = 13


def chord_lines(sheet: Sheet, part_number: int, measures: Sequence[Measure]) -> list[list[str]]:
    """The text of each line of names. A second symbol at one time goes on a further line."""
    rows: list[dict[int, _Entry]] = []
    for symbol in sheet.movement.parts[part_number].directions:
        if not isinstance(symbol, ChordSymbol):
            continue
        if symbol.onset >= sheet.movement.end:
            sheet.lose("chord-symbol", "a chord symbol after the last note is", symbol.onset, part_number)
            continue
        shift = measures[bar_index(sheet.bars, symbol.onset)].setting.staves[symbol.staff].shift
        row = next((row for row in rows if symbol.onset not in row), None)
        if row is None:
            rows.append(row := {})
        row[symbol.onset] = _chord(sheet, part_number, symbol, shift.fifths)
    return [sheet.lines(_bars(sheet, row)) for row in rows]


def figure_lines(sheet: Sheet, part_number: int) -> list[str]:
    entries: dict[int, _Entry] = {}
    start = end = 0  # of the figures before
    for figures in sheet.movement.parts[part_number].directions:
        if not isinstance(figures, FiguredBass):
            continue
        is_crowded = entries.get(figures.onset, _SPACER) != _SPACER
        if is_crowded or any(figure.extend for figure in figures.figures):
            what = "a second set of figures at one time, or the line after a figure, is"
            sheet.lose("figured-bass", what, figures.onset, part_number)
        elif any(_moves_a_sign(figure) for figure in figures.figures):
            what = "the side of its number on which a figure's sign stands is"
            sheet.lose("figured-bass", what, figures.onset, part_number)
        elif figures.onset < end:
            sheet.lose("figured-bass", "the length of figures that others overlap is", start, part_number)
        if not is_crowded:
            start, end = figures.onset, figures.end
            text = " ".join(map(_figure, figures.figures)) or "_"
            entries.setdefault(figures.end, _SPACER)
            entries[figures.onset] = (f"<[{text}]>" if figures.bracketed else f"<{text}>", "")
    return sheet.lines(_bars(sheet, entries)) if entries else []


def _chord(sheet: Sheet, part_number: int, symbol: ChordSymbol, fifths: int) -> _Entry:
    if symbol.kind is ChordKind.NONE:
        return "r", ""
    kind: ChordKind = symbol.kind
    degrees = symbol.degrees
    if kind not in CHORD_MODIFIERS:
        sheet.lose("chord-symbol", "the name of an augmented sixth or a like chord is", symbol.onset, part_number)
        kind, degrees = chord_from_intervals(chord_intervals(symbol))
    usable = [degree for degree in degrees if 1 < degree.number <= _HIGHEST_STEP and abs(degree.alter) <= 1]
    # LilyPond's chords have each step once, so one that is added takes the place of the chord's own.
    replaces = any(degree.change is DegreeChange.ADD and _has_step(kind, degree.number) for degree in usable)
    if len(usable) < len(degrees) or replaces:
        sheet.lose("chord-symbol", "an unusual degree of a chord is", symbol.onset, part_number)
    if kind is (ChordKind.PEDAL if usable else ChordKind.OTHER):
        sheet.lose("chord-symbol", "the name of a chord that has only a root is", symbol.onset, part_number)
    added = [
        f".{degree.number}{'+' * degree.alter}{'-' * -degree.alter}"
        for degree in usable
        if degree.change is not DegreeChange.OMIT
    ]
    omitted = ".".join(str(degree.number) for degree in usable if degree.change is DegreeChange.OMIT)
    modifier = CHORD_MODIFIERS[kind] + "".join(added) + (f"^{omitted}" if omitted else "")
    modifier = _SHORTEST_FORMS.get(modifier, modifier)
    bass = "" if symbol.bass is None else "/" + note_name(symbol.bass - fifths)
    opening = r"\once \hide ChordName " * symbol.hidden + r"\parenthesize " * symbol.alternate
    return opening + note_name(symbol.root - fifths), (f":{modifier}" if modifier else "") + bass


def _has_step(kind: ChordKind, number: int) -> bool:
    without = ChordSymbol(0, 0, 0, kind, degrees=(Degree(number, 0, DegreeChange.OMIT),))
    return chord_intervals(without) != chord_intervals(ChordSymbol(0, 0, 0, kind))


def _moves_a_sign(figure: Figure) -> bool:
    return figure.prefix not in ("", *_ACCIDENTALS) or figure.suffix in (*_ACCIDENTALS, "|")


def _figure(figure: Figure) -> str:
    signs = "".join(_FIGURE_SIGNS.get(sign, "") for sign in (figure.prefix, figure.suffix))
    return ("_" if figure.number is None else str(figure.number)) + signs


def _bars(sheet: Sheet, entries: dict[int, _Entry]) -> list[BarText]:
    ticks = sorted(entries)
    texts = []
    for bar in sheet.bars:
        inside = ticks[bisect_left(ticks, bar.start + 1) : bisect_left(ticks, bar.end)]
        words = [
            sheet.duration(end - start).join(entries.get(start, _SPACER))
            for start, end in pairwise([bar.start, *inside, bar.end])
        ]
        texts.append(BarText(" ".join(words), is_empty=not inside and entries.get(bar.start, _SPACER) == _SPACER))
    return texts
