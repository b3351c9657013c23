"""Lines with a field for each spine. The lowest staff is on the left, and a staff's companions follow it."""

from collections.abc import Mapping, Sequence

from cnconvert.writers.kern.staves import Staff
from cnconvert.writers.measures.voices import ON_A_STAFF


class Grid:
    def __init__(self, staves: Sequence[Staff]) -> None:
        self.staves = staves
        self.lines: list[str] = []
        self._extra = {staff: len(staff.companions) for staff in staves}

    def add(self, fields: Mapping[Staff, Sequence[str]], empty: str) -> None:
        """Each staff's fields count from its first spine; `empty` fills the rest."""
        line: list[str] = []
        for staff in self.staves:
            own = fields.get(staff, ())
            line += own
            line += [empty] * (staff.width + self._extra[staff] - len(own))
        self.lines.append("\t".join(line))

    def across(self, text: str) -> None:
        self.add({}, text)

    def resize(self, staff: Staff, width: int) -> None:
        """A line for each staff, since joins side by side would run into one."""
        if staff.width > width:
            self.add({staff: ["*"] * (width - 1) + ["*v"] * (staff.width - width + 1)}, "*")
            staff.width = width
        while staff.width < width:
            # The first few split one at a time, so that each stays the voice that it was.
            splits = max(1, min(width - staff.width, staff.width - ON_A_STAFF))
            self.add({staff: ["*"] * (staff.width - splits) + ["*^"] * splits}, "*")
            staff.width += splits
