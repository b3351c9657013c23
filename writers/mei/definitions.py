"""The <scoreDef>s: the staves at the start, and what changes on them later."""

from collections.abc import Sequence
from typing import NamedTuple

from cnconvert.model import Bar, Clef, ClefSign, Key, Meter, PartGroup
from cnconvert.notations.mei import CLEFS, DISPLACEMENTS, GROUP_SYMBOLS, METER_SYMBOLS, names_of
from cnconvert.writers.measures.settings import USUAL_LINES, Shift
from cnconvert.writers.mei.header import page_texts
from cnconvert.writers.mei.markup import inline, tag, worded
from cnconvert.writers.mei.sheet import PartPlan, Sheet

GUITAR_CLEF = Clef(ClefSign.G, 2, -1)  # for the notes of a tablature
_CLEFS, _DISPLACEMENTS = names_of(CLEFS), names_of(DISPLACEMENTS)
_GROUP_SYMBOLS, _METER_SYMBOLS = names_of(GROUP_SYMBOLS), names_of(METER_SYMBOLS)
_MOST_FIFTHS = 12


class _State(NamedTuple):
    clef: Clef | None = None
    fifths: int | None = None
    shift: Shift = Shift()
    lines: int | None = None


def clef_element(clef: Clef) -> str:
    clef = GUITAR_CLEF if clef.sign is ClefSign.TAB else clef
    size = _DISPLACEMENTS.get(abs(clef.octaves))
    side = size and ("above" if clef.octaves > 0 else "below")
    return inline("clef", shape=_CLEFS[clef.sign], line=clef.line, dis=size, dis_place=side)


def key_element(key: Key) -> str:
    count = min(_MOST_FIFTHS, abs(key.fifths))
    return inline(
        "keySig", sig=f"{count}{'s' if key.fifths > 0 else 'f'}" if count else 0, mode=key.mode and key.mode.value
    )


class Definitions:
    """Keeps what has been said, and says the difference."""

    def __init__(self, sheet: Sheet, plans: Sequence[PartPlan], keys: Sequence[Key]) -> None:
        self._sheet, self._plans, self._keys = sheet, plans, keys
        self._states: dict[int, _State] = {}
        self._meter: Meter | None = None

    def opening(self) -> list[str]:
        movement = self._sheet.movement
        groups = sorted(movement.groups, key=lambda group: (group.first, -group.last))
        staves = tag("staffGrp", self._grouped(range(len(self._plans)), groups[::-1]))
        return tag("scoreDef", page_texts(movement) + staves, **self._new_meter(movement.bars[0]))

    def before(self, index: int) -> list[str]:
        staves = [
            line
            for plan in self._plans
            for staff in range(plan.part.staves)
            for line in self._staff(plan, staff, index)
        ]
        meter = self._new_meter(self._sheet.movement.bars[index])
        return tag("scoreDef", tag("staffGrp", staves) if staves else (), **meter) if staves or meter else []

    def _grouped(self, parts: range, groups: list[PartGroup]) -> list[str]:
        """`groups` has the next one last."""
        lines, index = [], parts.start
        while index < parts.stop:
            group = groups.pop() if groups and groups[-1].first == index else None
            if group is None:
                lines += self._part(self._plans[index])
                index += 1
            elif group.last >= parts.stop:
                self._sheet.lose("group", "part groups that overlap", 0)
            else:
                inner = self._grouped(range(index, group.last + 1), groups)
                lines += tag("staffGrp", worded("label", group.name) + inner, symbol=_GROUP_SYMBOLS[group.symbol])
                index = group.last + 1
        return lines

    def _part(self, plan: PartPlan) -> list[str]:
        part, own = plan.part, plan.part.instrument
        about = worded("label", part.name) + worded("labelAbbr", part.abbreviation)
        sound = inline(
            "instrDef", label=own.name or None, midi_instrnum=own.program, midi_volume=own.volume, midi_pan=own.pan
        )
        if part.staves == 1:
            return self._staff(plan, 0, 0, about + [sound] * (sound != "<instrDef/>"))
        staves = [line for staff in range(part.staves) for line in self._staff(plan, staff, 0)]
        return tag("staffGrp", [*about, sound, *staves], symbol="brace", bar_thru=True)

    def _staff(self, plan: PartPlan, staff: int, index: int, about: Sequence[str] = ()) -> list[str]:
        setting, number = plan.measures[index].setting, plan.first_staff + staff
        old, opening = self._states.get(number, _State()), setting.staves[staff]
        clef = opening.clef
        is_keyless = clef.sign is ClefSign.PERCUSSION and not opening.signature and not old.fifths
        fifths = old.fifths if is_keyless else opening.signature
        new = _State(clef, fifths, opening.shift, opening.lines)
        # The layers say what changes within the bar.
        closing = setting.at(staff, self._sheet.movement.end)
        for change in setting.changes:
            if change.staff == staff and change.after.lines != change.before.lines:
                self._sheet.lose("staff-lines", "changes of staff lines inside a bar", change.tick, plan.part)
        last_fifths = fifths if closing.signature == opening.signature else closing.signature
        self._states[number] = new._replace(clef=closing.clef, fifths=last_fifths)
        if new == old:
            return []
        children = [*about, *[clef_element(clef)] * (clef != old.clef)]
        if fifths is not None and fifths != old.fifths:
            children.append(key_element(Key(fifths, self._keys[index].mode)))
        given: dict[str, object] = {"n": number}
        if new.lines != old.lines:
            # MEI has no staff of no lines.
            given |= {
                "lines": new.lines or USUAL_LINES,
                "lines_visible": None if new.lines and old.lines != 0 else bool(new.lines),
            }
        if new.shift != old.shift:
            given |= {"trans_semi": new.shift.semitones, "trans_diat": new.shift.steps}
        return tag("staffDef", children, **given)

    def _new_meter(self, bar: Bar) -> dict[str, object]:
        meter, before, self._meter = bar.meter, self._meter, bar.meter
        if meter is None:
            return {"meter_sym": "open"} if before else {}
        if meter == before and not bar.meter_hidden:
            return {}
        return {
            "meter_count": "+".join(map(str, meter.groups or (meter.beats,))),
            "meter_unit": meter.unit,
            "meter_sym": meter.symbol and _METER_SYMBOLS[meter.symbol],
            "meter_visible": False if bar.meter_hidden else None,
        }
