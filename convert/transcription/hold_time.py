"""The share of its written length for which a player holds a note.

Sequencers call this the gate. Each note that leads into the next is a sample. If one share and gap explains most
samples to the tick, the gate is steady; otherwise it is their median share. Times are in the units of `Beats`.
"""

from collections import Counter
from dataclasses import dataclass
from statistics import median

USUAL_SHARES = (1.0, 0.95, 0.9, 0.85, 0.8)
_LEGATO = (0.62, 1.45)  # of the time to the next note: less is detached, and more is another voice
_RIVAL_SAMPLES = 4  # the commonest samples, each of which proposes gates
_ERROR_DISCOUNT = 10  # a sample that is one tick out loses one such part of its vote
_ROUNDING_TICKS = 1.01
_STEADY_SHARE = 0.6  # of the samples, which a steady gate must explain
_CHANCE_SAMPLES = 2  # so few agree on an unusual gate by chance
_LONGEST_SHARE = 1.2  # the bounds of an unsteady gate
_SHORTEST_SHARE = 0.8
_PLAIN_SIXTEENTHS = (1, 2, 3, 4, 6, 8, 12, 16, 24, 32)  # the plain and dotted values


@dataclass(frozen=True, slots=True)
class Gate:
    """A note is held for `share` of its length, less `gap`. If `steady`, a program held them all just so."""

    share: float = 1.0
    gap: int = 0
    steady: bool = False

    def written(self, held: int) -> int:
        return held + self.gap if self.share == 1 else round((held + self.gap) / self.share)


def measure_gate(samples: Counter[tuple[int, int]], tick: int) -> Gate | None:
    """`samples` counts the pairs of how long a note is held and how soon the next starts. None if no note leads on."""
    legato = Counter({pair: count for pair, count in samples.items() if _LEGATO[0] < pair[0] / pair[1] < _LEGATO[1]})
    if not legato:
        return None
    common = [pair for pair, _ in legato.most_common(_RIVAL_SAMPLES)]
    rivals = [
        *(Gate(1.0, gap, True) for gap in (0, tick)),
        *(Gate(round((held + gap) / apart, 2), gap, True) for held, apart in common for gap in (0, tick)),
        *(Gate(1.0, apart - held, True) for held, apart in common),
    ]

    def support(gate: Gate) -> float:
        errors = ((abs(gate.share * apart - gate.gap - held), count) for (held, apart), count in legato.items())
        return sum(
            count * (1 - error / tick / _ERROR_DISCOUNT) for error, count in errors if error <= _ROUNDING_TICKS * tick
        )

    best = max(rivals, key=support)
    is_usual = best.share in USUAL_SHARES and 0 <= best.gap <= tick
    if support(best) >= _STEADY_SHARE * legato.total() and (is_usual or legato.total() > _CHANCE_SAMPLES):
        return best
    return Gate(min(_LONGEST_SHARE, max(_SHORTEST_SHARE, median(held / apart for held, apart in legato.elements()))))


def gate_of_values(helds: list[int], quarter: int, tick: int) -> Gate:
    """Where every note is followed by a rest, the usual gate that makes plain or dotted values of them all."""
    values = [quarter * count // 4 for count in _PLAIN_SIXTEENTHS]
    for share in USUAL_SHARES:
        if all(any(abs(share * value - held) <= _ROUNDING_TICKS * tick for value in values) for held in set(helds)):
            return Gate(share)
    return Gate()
