"""Which staves make a part, which parts make a group, and which staff each line of words or signs belongs to."""

from dataclasses import dataclass, field

from cnconvert.model import GroupSymbol, PartGroup
from cnconvert.readers.lilypond.contexts import Context, Level
from cnconvert.readers.lilypond.music import Sort, text_of

_NAMES = ("instrumentName", "instrument", "vocalName")
_ABOVE_THEIR_STAFF = ("ChordNames", "FretBoards", "ChordGrid")
_UNPRINTED = (Sort.SPACER, Sort.SKIP)


def name_of(context: Context) -> str:
    return text_of(context.first(*_NAMES)).strip()


@dataclass(slots=True)
class PartPlan:
    owner: Context  # its staff, or the group of them
    staves: list[Context]
    twin: Context | None = None  # tablature that repeats its notes


@dataclass(slots=True)
class Plan:
    parts: list[PartPlan] = field(default_factory=list)
    groups: list[PartGroup] = field(default_factory=list)
    lines: list[tuple[Context, Context]] = field(default_factory=list)  # each with its staff


def plan_of(score: Context) -> Plan:
    contexts = [one for one in score.descendants() if one.level in (Level.STAFF, Level.LINE)]
    visited = {placed.staff for one in score.descendants() for placed in one.steps if placed.heads}
    staves = [one for one in contexts if one.level is Level.STAFF and (one in visited or _is_printed(one))]
    if not staves:  # a chord sheet, or only spacers
        score.children.append(staff := Context("Staff", "", score))
        contexts.append(staff)
        staves = [staff]
    twins = _twins(staves)
    plan, kept = Plan(), set(staves) - set(twins.values())
    _add_parts(score, kept, plan)
    for part in plan.parts:
        part.twin = next((twins[staff] for staff in part.staves if staff in twins), None)
    above = None
    waiting: list[Context] = []
    for context in contexts:
        if context in kept:
            plan.lines += [(line, context) for line in waiting]
            above, waiting = context, []
        elif context not in twins.values():
            if above and context.type not in _ABOVE_THEIR_STAFF:
                plan.lines.append((context, above))
            else:
                waiting.append(context)
    plan.lines += [(line, plan.parts[0].staves[0]) for line in waiting]
    return plan


def _is_printed(staff: Context) -> bool:
    """A staff that only carries spacers is there for their signs, unless the text asks for it by name."""
    steps = (placed for voice in staff.children for placed in voice.steps)
    return any(placed.step.sort not in _UNPRINTED for placed in steps) or bool(name_of(staff) or staff.stated("clef"))


def _twins(staves: list[Context]) -> dict[Context, Context]:
    """The tablature of each staff whose notes it takes from the same place in the text."""
    if all(staff.type != "TabStaff" for staff in staves):
        return {}
    notes = {
        staff: frozenset((one.time, one.step.spot) for voice in staff.children for one in voice.steps if one.heads)
        for staff in staves
    }
    originals = {notes[staff]: staff for staff in staves if staff.type != "TabStaff" and notes[staff]}
    return {originals[notes[tab]]: tab for tab in staves if tab.type == "TabStaff" and notes[tab] in originals}


def _add_parts(holder: Context, kept: set[Context], plan: Plan) -> None:
    for context in holder.children:
        if context in kept:
            plan.parts.append(PartPlan(context, [context]))
        elif context.level is Level.GROUP and (staves := [one for one in context.descendants() if one in kept]):
            if _is_one_part(context, staves):
                plan.parts.append(PartPlan(context, staves))
                continue
            first = len(plan.parts)
            _add_parts(context, kept, plan)
            if context.type != "OneStaff":
                symbol = GroupSymbol.BRACE if context.type in ("PianoStaff", "GrandStaff") else GroupSymbol.BRACKET
                plan.groups.append(PartGroup(first, len(plan.parts) - 1, symbol, name_of(context)))


def _is_one_part(group: Context, staves: list[Context]) -> bool:
    if any(child.level is Level.GROUP for child in group.children):
        return False
    if group.type == "PianoStaff":
        return len({name_of(staff) for staff in staves} - {""}) < 2 or bool(name_of(group))
    if any(map(name_of, staves)):
        return False
    return group.type == "GrandStaff" or len({one.type for one in group.children if one.level is Level.STAFF}) > 1
