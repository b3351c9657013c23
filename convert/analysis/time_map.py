"""A rising map from one count of time to another."""

from bisect import bisect_right
from collections.abc import Iterable, Sequence

from cnconvert.analysis.tempo_map import DEFAULT_TEMPO


class TimeMap:
    """Two or more anchors, each an old time and its new one, joined by straight lines that run on past both ends."""

    def __init__(self, anchors: Sequence[tuple[float, float]]) -> None:
        self._old = [old for old, _ in anchors]
        self._new = [new for _, new in anchors]

    def __call__(self, time: float) -> float:
        index = self._stretch(time)
        return self._new[index] + (time - self._old[index]) * self._slope(index)

    def then(self, later: "TimeMap") -> list[tuple[float, float]]:
        """The anchors of this map followed by `later`."""
        back = TimeMap(list(zip(self._new, self._old, strict=True)))
        return [(time, later(self(time))) for time in sorted({*self._old, *map(back, later._old)})]

    def tempos(self, tempos: Iterable[tuple[int, float]], scale: float) -> list[tuple[float, float]]:
        """The new times and speeds under which all sounds as before. `scale` is an old quarter over a new one."""
        speeds: dict[float, float] = {0: DEFAULT_TEMPO}
        speeds.update(tempos)
        changes: list[tuple[float, float]] = []
        speed = speeds[0]
        for time in sorted({*speeds, *(old for old in self._old[1:-1] if old > 0)}):
            speed = speeds.get(time, speed)
            changes.append((self(time), speed * self._slope(self._stretch(time)) * scale))
        return changes

    def _stretch(self, time: float) -> int:
        return bisect_right(self._old, time, 1, len(self._old) - 1) - 1

    def _slope(self, index: int) -> float:
        return (self._new[index + 1] - self._new[index]) / (self._old[index + 1] - self._old[index])
