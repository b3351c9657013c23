"""A part's directions, as control events at timestamps."""

from cnconvert.model import (
    ChordSymbol,
    DrawnLine,
    Dynamic,
    FiguredBass,
    Hairpin,
    Pedal,
    PedalKind,
    PedalStyle,
    Symbol,
    Words,
)
from cnconvert.model.walk import bar_index
from cnconvert.notations.mei import PEDALS, PLAIN_WORDS, names_of
from cnconvert.writers.measures.chords import chord_text
from cnconvert.writers.mei.markup import inline, text
from cnconvert.writers.mei.sheet import PartPlan, Sheet

_PEDALS = names_of(PEDALS)
_PEDAL_FORMS = {PedalStyle.LINE: "line", PedalStyle.SIGNS: "pedstar"}
_FIGURE_SIGNS = str.maketrans("#bn", "♯♭♮")


def add_directions(sheet: Sheet, plan: PartPlan) -> None:
    part, bars = plan.part, sheet.movement.bars
    plain = (own for own in part.directions if isinstance(own, DrawnLine) and not (own.start_hook or own.end_hook))
    extenders = {(line.onset, line.staff, line.below, line.system): line for line in plain}
    unwritten = {id(own): own for own in part.directions if isinstance(own, DrawnLine)}
    for own in part.directions:
        index = bar_index(bars, own.onset)
        at: dict[str, object] = {"staff": plan.first_staff + own.staff, "tstamp": sheet.stamp(index, own.onset)}
        match own:
            case Dynamic():
                sheet.add(index, inline("dynam", text(own.mark), **at, val=own.velocity))
            case Words():
                if line := extenders.pop((own.onset, own.staff, own.below, own.system), None):
                    del unwritten[id(line)]
                    at |= {"extender": True, "tstamp2": sheet.later_stamp(index, line.end), "lform": line.stroke.value}
                side = "below" if own.below else "above"
                sheet.add(
                    index, inline("dir", text(own.text), type=PLAIN_WORDS + " system" * own.system, **at, place=side)
                )
            case Symbol(system=True):
                sheet.lose("system-direction", "special signs for all parts", own.onset, part)
            case Hairpin():
                form, end = "cres" if own.louder else "dim", sheet.later_stamp(index, own.end)
                sheet.add(index, inline("hairpin", **at, tstamp2=end, form=form, niente=own.niente or None))
            case Pedal():
                _add_pedal(sheet, plan, own, index)
            case ChordSymbol():
                name = chord_text(own, plan.shift(index, own.staff).fifths, part, sheet.report)
                sheet.add(index, inline("harm", text(name), **at))
            case FiguredBass():
                if own.bracketed:
                    sheet.lose("figured-bass", "the brackets round bass figures", own.onset, part)
                end = sheet.later_stamp(index, own.end)
                sheet.add(index, inline("harm", inline("fb", _figures(own)), **at, tstamp2=end, place="below"))
    for line in unwritten.values():
        sheet.lose("drawn-line", "brackets, and lines that follow no words,", line.onset, part)


def _figures(bass: FiguredBass) -> str:
    rows = ((f"{own.prefix}{'' if own.number is None else own.number}{own.suffix}", own) for own in bass.figures)
    return "".join(inline("f", text(row.translate(_FIGURE_SIGNS)), extender=own.extend or None) for row, own in rows)


def _add_pedal(sheet: Sheet, plan: PartPlan, pedal: Pedal, index: int) -> None:
    form = pedal.style and _PEDAL_FORMS.get(pedal.style)
    if pedal.style and not form:
        sheet.lose("pedal-style", "the styles of hidden and unreleased pedal marks", pedal.onset, plan.part)
    if pedal.end == pedal.onset:
        sheet.lose("pedal", "pedal marks of no length", pedal.onset, plan.part)
        return
    function = None if pedal.kind is PedalKind.SUSTAIN else _PEDALS[pedal.kind]
    last = bar_index(sheet.movement.bars, pedal.end - 1)
    for action, bar, tick in (("down", index, pedal.onset), ("up", last, pedal.end)):
        staff, stamp = plan.first_staff + pedal.staff, sheet.stamp(bar, tick)
        sheet.add(bar, inline("pedal", staff=staff, tstamp=stamp, dir=action, func=function, form=form))
