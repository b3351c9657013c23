"""The `number` attributes that pair the two ends of slurs, glides and lines."""

from collections.abc import Hashable

MOST_NUMBERS = 16
_NUMBERS = range(1, MOST_NUMBERS + 1)


class Numbering:
    """Numbers for one kind of spanner in one part.

    Some programs pair ends in the order of the file and others in the order of time. A number is therefore used
    again within a bar only by the same owner (a voice or a staff), where the two orders agree.
    """

    def __init__(self) -> None:
        self._open: dict[Hashable, tuple[int, int]] = {}  # the number and owner of the end seen first
        self._taken: set[int] = set()
        self._reserved: dict[int, int | None] = {}  # numbers freed in this bar, and the owner that may reuse each
        self._crowded_out: set[Hashable] = set()
        self.dropped = 0

    def next_bar(self) -> None:
        self._reserved.clear()

    def number(self, spanner: Hashable, owner: int) -> int | None:
        """Call it for both ends, in the order of the file. None, for both, if sixteen are open already."""
        if spanner in self._open:
            number, first_owner = self._open.pop(spanner)
            self._taken.remove(number)
            self._reserved[number] = owner if owner == first_owner else None
            return number
        if spanner in self._crowded_out:
            self._crowded_out.remove(spanner)
            return None
        if len(self._taken) == MOST_NUMBERS:
            self._crowded_out.add(spanner)
            self.dropped += 1
            return None
        for number in _NUMBERS:
            if number not in self._taken and self._reserved.get(number, owner) == owner:
                break
        else:
            number = min(set(_NUMBERS) - self._taken)
        self._open[spanner] = (number, owner)
        self._taken.add(number)
        return number
