"""Elements that stand between a part's notes, each at its time."""

from collections.abc import Sequence
from dataclasses import dataclass

ABOVE, BELOW = ' placement="above"', ' placement="below"'


@dataclass(slots=True)
class Insert:
    """An element that belongs at `tick` on `staff`. An <offset> can go between `head` and `tail`."""

    tick: int
    staff: int
    head: str
    tail: str | None  # None if the element takes no offset


@dataclass(slots=True)
class Figures(Insert):
    """A <figured-bass>, which starts with the next note or where the one before it ends."""

    end: int  # its duration goes between `head` and `tail`


def direction(tick: int, staff: int, kinds: Sequence[str], attributes: str, sound: str = "", label: str = "") -> Insert:
    types = "".join(f"<direction-type>{kind}</direction-type>" for kind in kinds)
    return Insert(tick, staff, f"<direction{attributes}>{types}", f"{label}{sound}</direction>")


def bare_sound(tick: int, staff: int, attributes: str, children: str = "") -> Insert:
    """What is played and not printed."""
    return Insert(tick, staff, f"<sound{attributes}>{children}", "</sound>")
