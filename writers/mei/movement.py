"""One movement's <scoreDef> and <section>."""

from dataclasses import replace
from itertools import groupby

from cnconvert.diagnostics import Log
from cnconvert.limits import Limits
from cnconvert.model import ClefChange, ClefSign, Direction, Movement, Part
from cnconvert.writers.measures.long_rests import joined_rests
from cnconvert.writers.measures.movement import PrintedMovement
from cnconvert.writers.measures.report import Reporter
from cnconvert.writers.measures.sections import Sections, report_unsigned_order, sections_of
from cnconvert.writers.mei.definitions import GUITAR_CLEF, Definitions
from cnconvert.writers.mei.directions import add_directions
from cnconvert.writers.mei.form import add_bar_signs, measure_attributes
from cnconvert.writers.mei.layers import part_staves
from cnconvert.writers.mei.markup import inline, tag
from cnconvert.writers.mei.sheet import PartPlan, Sheet


def movement_lines(movement: Movement, prefix: str, limits: Limits, log: Log) -> list[str]:
    movement = replace(movement, concert_pitch=False)
    report, view = Reporter(movement, log), PrintedMovement(movement)
    sheet = Sheet(movement, prefix, report, joined_rests(movement, report))
    plans, first_staff = [], 1
    for part in movement.parts:
        own = _without_tablature(sheet, part)
        plans.append(PartPlan(own, first_staff, view.measures(own)))
        first_staff += part.staves
    add_bar_signs(sheet)
    report_unsigned_order(report, limits)
    staves = [part_staves(sheet, plan) for plan in plans]
    for plan in plans:
        add_directions(sheet, plan)
    definitions = Definitions(sheet, plans, view.keys)
    opening, measures = definitions.opening(), []
    for index in range(len(movement.bars)):
        content = [line for part_bars in staves for line in part_bars[index]] + sheet.controls.get(index, [])
        changes = definitions.before(index) if index else []
        measures.append(changes + tag("measure", content, **measure_attributes(sheet, index)))
    for span in sheet.long_rests.values():
        measures[span.start + 1 : span.stop] = [[]] * (len(span) - 1)
    return opening + tag("section", _in_sections(measures, sheet, sections_of(movement.bars, limits, log)))


def _in_sections(measures: list[list[str]], sheet: Sheet, sections: Sections) -> list[str]:
    """Signs cannot say how often a repeat is taken or what follows a jump, so an <expansion> lists the order."""
    if not sections.played:
        return [line for measure in measures for line in measure]
    names = {span: f"{sheet.prefix}s{number}" for number, span in enumerate(sections.spans, 1)}
    lines = [inline("expansion", plist=" ".join(f"#{names[span]}" for span in sections.played))]
    for passes, run in groupby(sections.spans, key=lambda span: sheet.movement.bars[span.start].ending):
        contents = {names[span]: [line for index in span for line in measures[index]] for span in run}
        inner = [line for name, content in contents.items() for line in tag("section", content, id=name)]
        numbers = {"n": ",".join(map(str, passes)), "label": ", ".join(map(str, passes)) + "."}
        if passes and len(contents) == 1:
            name, content = contents.popitem()
            lines += tag("ending", content, id=name, **numbers)
        else:
            lines += tag("ending", inner, **numbers) if passes else inner
    return lines


def _without_tablature(sheet: Sheet, part: Part) -> Part:
    directions: list[Direction] = []
    for direction in part.directions:
        if isinstance(direction, ClefChange) and direction.clef.sign is ClefSign.TAB:
            sheet.lose("clef", "tablatures, whose notes go on a staff,", direction.onset, part)
            directions.append(replace(direction, clef=GUITAR_CLEF))
        else:
            directions.append(direction)
    return replace(part, directions=directions, tab_twin=False)
