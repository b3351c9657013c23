"""Which clefs and spellings must be stated, because a reader of the text would guess others."""

from dataclasses import replace

from cnconvert.analysis.clefs import infer_clefs
from cnconvert.analysis.spelling.speller import spell
from cnconvert.diagnostics import Log
from cnconvert.losses import place_of
from cnconvert.model import BASS, TREBLE, ClefChange, Direction, Movement, Part
from cnconvert.writers.counternote.seeding import Seeding


def spelling_guesses(movement: Movement, parts: list[Part], seedings: list[Seeding]) -> dict[int, int]:
    bars = [
        replace(bar, key=seeding.key, centre=seeding.centre)
        for bar, seeding in zip(movement.bars, seedings, strict=True)
    ]
    return spell(replace(movement, bars=bars, parts=parts), every_note=True)


def needed_directions(part: Part, movement: Movement, exact: bool, log: Log) -> list[Direction]:
    """The part's directions, less the clefs that go without saying. Unless exact, a staff's changes of clef go too."""
    others = [direction for direction in part.directions if not isinstance(direction, ClefChange)]
    by_staff: dict[int, list[ClefChange]] = {}
    for direction in part.directions:
        if isinstance(direction, ClefChange):
            clefs = by_staff.setdefault(direction.staff, [])
            clefs += [] if clefs and clefs[-1].clef == direction.clef else [direction]
    kept = {staff: clefs for staff, clefs in by_staff.items() if exact or len(clefs) == 1}
    if dropped := [change for staff, clefs in by_staff.items() if staff not in kept for change in clefs[1:]]:
        message = "changes of clef are left for a reader to infer; --exact keeps them"
        log.note("clefs-inferred", message, place_of(movement, dropped[0].onset, part), len(dropped))
    # A keyboard's own clefs hardly need stating, and inferring takes time.
    if not exact and part.staves == 2:
        kept = {staff: clefs for staff, clefs in kept.items() if clefs[0].clef != (TREBLE, BASS)[staff]}
    inferred = infer_clefs(replace(part, directions=others), movement) if kept else []
    for staff, clefs in kept.items():
        if clefs != [change for change in inferred if change.staff == staff]:
            others += clefs
    return sorted(others, key=lambda direction: direction.onset)
