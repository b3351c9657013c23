"""How a writer declares what it keeps, and the warnings for the rest."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import lru_cache
from typing import TypeVar

from cnconvert.diagnostics import NOWHERE, Log, Place
from cnconvert.losses.inventory import Inventory
from cnconvert.losses.kinds import Feature, Kind, code_of, label_of, whole_of
from cnconvert.model import Mark, Movement, Part, Score
from cnconvert.model.walk import bar_index
from cnconvert.options import Options

_Write = TypeVar("_Write", bound=Callable[..., object])
_DECLARATION = "cnconvert_keeps"


@dataclass(frozen=True, slots=True)
class Keeping:
    format_name: str  # as a warning calls it
    kept: frozenset[Kind]  # the writer itself reports the cases of these that it cannot write
    unsaid: frozenset[Kind] = frozenset()  # not kept, and not worth a warning: see `losses.unsaid`


def keeps(keeping: Keeping | Callable[[Score, Options], Keeping]) -> Callable[[_Write], _Write]:
    """Decorates a write function. `pipeline.write_score` then reports whatever else a score has."""

    def declare(write: _Write) -> _Write:
        setattr(write, _DECLARATION, keeping)
        return write

    return declare


def keeping_of(write: object, score: Score, options: Options) -> Keeping | None:
    """None for a plugin that declares nothing, and so does its own reporting."""
    declared = getattr(write, _DECLARATION, None)
    keeping: Keeping | None = declared(score, options) if callable(declared) else declared
    return keeping


def report_losses(score: Score, keeping: Keeping, log: Log) -> None:
    """One counted warning for each kind of content that the score has and the format has not."""
    report_kinds(score, _worth_a_warning(frozenset(keeping.kept), frozenset(keeping.unsaid)), keeping.format_name, log)


@lru_cache(maxsize=64)
def _worth_a_warning(kept: frozenset[Kind], unsaid: frozenset[Kind]) -> tuple[Kind, ...]:
    kinds: list[Kind] = [*Feature, *Mark]
    lost = [kind for kind in kinds if kind not in kept and kind not in unsaid]
    return tuple(kind for kind in lost if whole_of(kind) is None or whole_of(kind) in kept)


def report_kinds(score: Score, lost: Iterable[Kind], format_name: str, log: Log) -> None:
    inventory = Inventory(score)
    marks = None
    for kind in lost:
        if isinstance(kind, Mark):
            marks = inventory.marks() if marks is None else marks
            if kind not in marks:
                continue
        if found := inventory.find(kind):
            index, tick, part = min((spot for spot, _ in found), key=lambda spot: (spot.movement, spot.tick or 0))
            place = NOWHERE if tick is None else place_of(score.movements[index], tick, part)
            message = f"{label_of(kind)} are not kept in {format_name}"
            log.tally(code_of(kind), message, place, sum(count for _, count in found))


def note_joined_movements(score: Score, format_name: str, log: Log) -> None:
    """For a format that has one movement, and so gets them one after another, each with its title."""
    if later := len(Inventory(score).find(Feature.MOVEMENT)):
        log.note("movements-joined", f"{format_name} has no movements: they are written one after another", count=later)


def place_of(movement: Movement, tick: int, part: Part | None = None) -> Place:
    number = movement.bars[bar_index(movement.bars, tick)].number if movement.bars else None
    return Place(bar=number, part=part.name if part else "")
