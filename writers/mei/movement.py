"""One movement's <scoreDef> and <section>."""

from dataclasses import replace
from itertools import groupby

from cnconvert.diagnostics import Log
from cnconvert.model import ClefChange, ClefSign, Direction, Movement, Part
from cnconvert.writers.measures.movement import PrintedMovement
from cnconvert.writers.mei.definitions import GUITAR_CLEF, Definitions
from cnconvert.writers.mei.directions import add_directions
from cnconvert.writers.mei.form import add_bar_signs, measure_attributes
from cnconvert.writers.mei.layers import part_staves
from cnconvert.writers.mei.markup import tag
from cnconvert.writers.mei.sheet import PartPlan, Sheet


def movement_lines(movement: Movement, prefix: str, log: Log) -> list[str]:
    sheet, view, bars = Sheet(movement, prefix, log), PrintedMovement(movement), movement.bars
    plans, first_staff = [], 1
    for part in movement.parts:
        own = _without_tablature(sheet, part)
        plans.append(PartPlan(own, first_staff, view.measures(own)))
        first_staff += part.staves
    add_bar_signs(sheet)
    staves = [part_staves(sheet, plan) for plan in plans]
    for plan in plans:
        add_directions(sheet, plan)
    definitions = Definitions(sheet, plans, view.keys)
    opening, section = definitions.opening(), []
    for passes, run in groupby(range(len(bars)), key=lambda index: bars[index].ending):
        lines = []
        for index in run:
            content = [line for own in staves for line in own[index]] + sheet.controls.get(index, [])
            lines += definitions.before(index) if index else []
            lines += tag("measure", content, **measure_attributes(sheet, index))
        label = ", ".join(map(str, passes)) + "."
        section += tag("ending", lines, n=",".join(map(str, passes)), label=label) if passes else lines
    return opening + tag("section", section)


def _without_tablature(sheet: Sheet, part: Part) -> Part:
    directions: list[Direction] = []
    for direction in part.directions:
        if isinstance(direction, ClefChange) and direction.clef.sign is ClefSign.TAB:
            sheet.lose("clef", "tablatures, whose notes go on a staff,", direction.onset, part)
            directions.append(replace(direction, clef=GUITAR_CLEF))
        else:
            directions.append(direction)
    return replace(part, directions=directions, tab_twin=False)
