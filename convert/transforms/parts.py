"""Choosing some of a score's parts and voices, and making a score of each part."""

from collections.abc import Sequence
from dataclasses import replace

from cnconvert.diagnostics import Log
from cnconvert.model import Movement, Score
from cnconvert.transforms.part_names import Choice, Wanted, distinct_names, find_choices, part_of
from cnconvert.transforms.staff_lines import line_as_part
from cnconvert.transforms.system_directions import system_dynamics, system_signs, with_directions
from cnconvert.transforms.written_pitch import at_written_pitch


def choose_parts(score: Score, wanted: Wanted, log: Log) -> Score:
    """Keeps the score's order. A movement with none of the parts is left out. Fails if a name matches nothing."""
    chosen = find_choices(score, wanted, log)
    if absent := sum(not choices for choices in chosen):
        log.note("movement-left-out", "a movement that has none of these parts is left out", count=absent)
    pairs = zip(score.movements, chosen, strict=True)
    return replace(score, movements=[with_parts(movement, choices, log) for movement, choices in pairs if choices])


def split_parts(score: Score, log: Log) -> dict[str, Score]:
    """A score for each part, by its name."""
    movements: dict[str, list[Movement]] = {}
    for movement in score.movements:
        for index, name in enumerate(distinct_names(movement.parts)):
            movements.setdefault(name, []).append(with_parts(movement, [index], log))
    return {name: replace(score, movements=own) for name, own in movements.items()}


def with_parts(movement: Movement, choices: Sequence[Choice], log: Log) -> Movement:
    """The movement with these parts and lines, and with all that the others said for every player."""
    parts = [
        movement.parts[choice] if isinstance(choice, int) else line_as_part(movement, choice, log) for choice in choices
    ]
    left_out = [part for index, part in enumerate(movement.parts) if index not in choices]
    printed = system_signs(parts)
    missing = [sign for sign in system_signs(left_out) if replace(sign, staff=0) not in printed]
    parts[0] = with_directions(parts[0], missing + system_dynamics(left_out))
    groups = []
    for group in movement.groups:
        places = [place for place, choice in enumerate(choices) if group.first <= part_of(choice) <= group.last]
        if len(places) > 1 or len(places) == group.last - group.first + 1:
            groups.append(replace(group, first=places[0], last=places[-1]))
    chosen = replace(movement, parts=parts, groups=groups)
    # A player's own part is transposed, even if the full score is not.
    return at_written_pitch(chosen) if len(parts) == 1 else chosen
