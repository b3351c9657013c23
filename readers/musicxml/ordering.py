"""Puts a part's directions in order, once all have been read."""

from operator import attrgetter

from cnconvert.model import ClefChange, Direction, InnerBarline, Line, Part, Shorthand, StaffLines, Transposition

_USUAL_LINES = 5


def order_directions(part: Part, end: int) -> None:
    """Sorts them, brings them inside the movement, and drops those that change nothing."""
    part.directions.sort(key=attrgetter("onset"))
    kept: list[Direction] = []
    in_force: dict[tuple[type, int], object] = {(StaffLines, staff): _USUAL_LINES for staff in range(part.staves)}
    intervals = [(0, 0)] * part.staves
    for direction in part.directions:
        if direction.onset > end:
            direction.onset = end
        if isinstance(direction, Line):
            direction.end = min(direction.end, end)
            if isinstance(direction, Shorthand) and direction.end == direction.onset:
                continue
        elif isinstance(direction, ClefChange | StaffLines | InnerBarline):
            setting, value = (type(direction), direction.staff), _value(direction)
            if in_force.get(setting) == value:
                continue
            in_force[setting] = value
        elif isinstance(direction, Transposition):
            before, interval = intervals, (direction.semitones, direction.fifths)
            reached = [direction.staff] if direction.staff_only else range(part.staves)
            intervals = [interval if staff in reached else own for staff, own in enumerate(before)]
            if intervals == before:
                continue
        kept.append(direction)
    part.directions = kept


def _value(direction: ClefChange | StaffLines | InnerBarline) -> object:
    if isinstance(direction, ClefChange):
        return direction.clef
    return direction.lines if isinstance(direction, StaffLines) else direction.onset
