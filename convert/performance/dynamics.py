"""Loudness in a performance, as MIDI velocities."""

import re
from bisect import bisect_right
from dataclasses import dataclass

from cnconvert.model import DrawnLine, Dynamic, Hairpin, Part, Scope, Words

VELOCITIES = {
    "pppp": 16,
    "ppp": 24,
    "pp": 36,
    "p": 49,
    "mp": 64,
    "mf": 80,
    "f": 96,
    "ff": 112,
    "fff": 120,
    "ffff": 127,
}
_STEP = 16  # from one dynamic to the next: what a hairpin with no goal adds
_SFORZANDO = 28
_NIENTE = 4
_MARK = re.compile(r"\b(?:(?P<attack>s?f+(?=p)|sf+z?|rf+z?|f+z|p(?=f))?(?P<level>m[pf]|p+|f+)?)\b")
_GRADUAL = re.compile(r"\b(?:(?P<louder>cresc|cres\b)|decresc|dim\b|dimin)", re.IGNORECASE)
_QUARTERS_OF_GRADUAL_WORD = 8


@dataclass(slots=True)
class _Level:
    """Loudness from `onset` on, which reaches `target` at `end`."""

    onset: int
    value: float
    end: int
    target: float
    after: float | None = None  # from `end` on, if not the target

    def at(self, tick: int) -> float:
        if tick >= self.end:
            return self.after or self.target
        return self.value + (self.target - self.value) * (tick - self.onset) / (self.end - self.onset)


def _reaches(direction: Dynamic | Hairpin, staff: int) -> bool:
    return direction.scope is not Scope.STAFF or direction.staff == staff


class Loudness:
    """A staff's loudness over time. A dynamic holds for the whole part, unless the staff has its own just then."""

    def __init__(self, part: Part, staff: int, resolution: int) -> None:
        self._resolution = resolution
        self._marked: dict[int, int] = {}
        self._attacks: dict[int, int | None] = {}  # for the notes at one tick; None is a sforzando
        self._stated: set[tuple[int, int]] = set()  # the onsets and staves of levels that outweigh a mark beside them
        dynamics = [direction for direction in part.directions if isinstance(direction, Dynamic)]
        dynamics = [dynamic for dynamic in dynamics if _reaches(dynamic, staff)]
        for dynamic in sorted(dynamics, key=lambda dynamic: (dynamic.onset, dynamic.staff == staff)):
            self._add_dynamic(dynamic)
        self._marked_ticks = list(self._marked)
        self._levels = [_Level(0, VELOCITIES["mf"], 0, VELOCITIES["mf"])]
        self._follow({hairpin.onset: hairpin for hairpin in self._hairpins(part) if _reaches(hairpin, staff)})
        self._onsets = [level.onset for level in self._levels]

    def velocity(self, tick: int) -> float:
        level = self._levels[bisect_right(self._onsets, tick) - 1].at(tick)
        if tick in self._attacks:
            return self._attacks[tick] or max(level + _SFORZANDO, VELOCITIES["f"])
        return level

    def _add_dynamic(self, dynamic: Dynamic) -> None:
        found = next((found for found in _MARK.finditer(dynamic.mark) if found[0]), None)
        attack, level = (found["attack"], found["level"]) if found else (None, None)
        if attack:
            self._attacks[dynamic.onset] = dynamic.velocity or VELOCITIES.get(attack)
        if dynamic.velocity and not attack:
            self._marked[dynamic.onset] = dynamic.velocity
            self._stated.add((dynamic.onset, dynamic.staff))
        elif level and (dynamic.onset, dynamic.staff) not in self._stated:
            beyond = VELOCITIES["pppp"] - 4 if level[0] == "p" else VELOCITIES["ffff"]
            self._marked[dynamic.onset] = VELOCITIES.get(level, beyond)

    def _hairpins(self, part: Part) -> list[Hairpin]:
        """The hairpins, and the words that stand for one, as far as their dashes reach."""
        hairpins = []
        dashes = {(line.onset, line.staff): line.end for line in part.directions if isinstance(line, DrawnLine)}
        for direction in part.directions:
            if isinstance(direction, Hairpin):
                hairpins.append(direction)
            elif isinstance(direction, Words) and (found := _GRADUAL.search(direction.text)):
                usual = direction.onset + _QUARTERS_OF_GRADUAL_WORD * self._resolution
                end = dashes.get((direction.onset, direction.staff), usual)
                hairpins.append(Hairpin(direction.onset, direction.staff, end, bool(found["louder"])))
        return hairpins

    def _follow(self, hairpins: dict[int, Hairpin]) -> None:
        marked = VELOCITIES["mf"]
        for tick in sorted(self._marked.keys() | hairpins.keys()):
            marked = self._marked.get(tick, marked)
            value = marked if tick in self._marked else self._levels[-1].at(tick)
            end, target = self._goal(hairpins[tick], value, marked) if tick in hairpins else (tick, value)
            if tick in hairpins and hairpins[tick].niente:
                self._add_niente(hairpins[tick], value, end, target)
            else:
                self._levels.append(_Level(tick, value, end, target))

    def _add_niente(self, hairpin: Hairpin, value: float, end: int, target: float) -> None:
        """From silence, or to it. The notes after such a fade are as loud as those before."""
        if hairpin.louder:
            self._levels.append(_Level(hairpin.onset, _NIENTE, end, target))
        else:
            self._levels.append(_Level(hairpin.onset, value, hairpin.end, _NIENTE, after=value))

    def _goal(self, hairpin: Hairpin, value: float, marked: int) -> tuple[int, float]:
        """A hairpin leads to the dynamic at its end. Without one it goes a step, and never far from the last mark."""
        sign = 1 if hairpin.louder else -1
        following = bisect_right(self._marked_ticks, hairpin.onset)
        if following < len(self._marked_ticks):
            tick = self._marked_ticks[following]
            if tick <= hairpin.end + 2 * self._resolution and (self._marked[tick] - value) * sign > 0:
                return min(tick, hairpin.end), self._marked[tick]
        lowest, highest = max(marked - 2 * _STEP, min(marked, VELOCITIES["ppp"])), marked + 2 * _STEP
        return hairpin.end, min(max(value + sign * _STEP, lowest), highest)
