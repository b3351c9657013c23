"""Which signatures, spellings and clefs are stated, and which are left for a reader of the text to infer."""

from dataclasses import dataclass, field, replace

from cnconvert.analysis.clefs import infer_clefs
from cnconvert.analysis.keys.centres import signatures
from cnconvert.analysis.spelling.departures import departures, is_beyond_guessing
from cnconvert.diagnostics import Log
from cnconvert.losses import place_of
from cnconvert.model import BASS, TREBLE, ClefChange, ClefSign, Direction, Guesswork, Movement, Part
from cnconvert.model.copies import copied
from cnconvert.notations.counternote.tweaks import key_text
from cnconvert.writers.counternote.seeding import Seeding

_CLEFS_INFERRED = "changes of clef are left for a reader to infer; --exact keeps them"
_NEVER_INFERRED = (ClefSign.TAB, ClefSign.PERCUSSION)  # beside another clef on one staff


@dataclass(slots=True)
class Spelling:
    cue_tweaks: dict[int, str] = field(default_factory=dict)  # by bar index
    stated: dict[int, int] | None = None  # by the `id` of a note; None unless the text follows the exact rule


def with_signatures(movement: Movement) -> Movement:
    """Exact text leaves no signature to be guessed."""
    if all(bar.key for bar in movement.bars):
        return movement
    bars = [replace(bar, key=key) for bar, key in zip(movement.bars, signatures(movement), strict=True)]
    return replace(movement, bars=bars)


def plan_spelling(movement: Movement, parts: list[Part], seedings: list[Seeding], exact: bool, log: Log) -> Spelling:
    bars = list(map(copied, movement.bars))
    for bar, seeding in zip(bars, seedings, strict=True):
        bar.key, bar.centre = seeding.key, seeding.centre
    seen = replace(movement, bars=bars, parts=parts)
    if exact or is_beyond_guessing(seen):
        from cnconvert.analysis.spelling.exact import exceptions  # brings the speller, which most scores never need

        return Spelling({} if exact else {0: "spell exact"}, exceptions(seen))
    firsts = (voice.events[0] for part in parts for voice in part.voices if voice.events)
    if any(note.spelling is not None for event in firsts for note in event.notes):
        log.note("spellings-inferred", "single sharps and flats are left for a reader to infer; --exact keeps them")
    spelling = Spelling()
    in_force = signature = None
    for index, (bar, side) in enumerate(zip(bars, departures(seen), strict=True)):
        fifths = bar.key and bar.key.fifths
        if side != (in_force if fifths == signature else None):
            spelling.cue_tweaks[index] = f"spell {'key' if side is None else key_text(side)}"
        in_force, signature = side, fifths
    return spelling


def needed_directions(part: Part, movement: Movement, exact: bool, log: Log) -> list[Direction]:
    """Exact text has every clef. Other text lacks those that go without saying, and a staff's changes of clef."""
    if exact:
        return sorted([*infer_clefs(part, movement), *part.directions], key=lambda direction: direction.onset)
    others = [direction for direction in part.directions if not isinstance(direction, ClefChange)]
    by_staff: dict[int, list[ClefChange]] = {}
    for direction in part.directions:
        if isinstance(direction, ClefChange):
            clefs = by_staff.setdefault(direction.staff, [])
            clefs += [] if clefs and clefs[-1].clef == direction.clef else [direction]
    kept = {
        staff: clefs
        for staff, clefs in by_staff.items()
        if len(clefs) == 1 or any(change.clef.sign in _NEVER_INFERRED for change in clefs)
    }
    if dropped := [change for staff, clefs in by_staff.items() if staff not in kept for change in clefs[1:]]:
        log.note("clefs-inferred", _CLEFS_INFERRED, place_of(movement, dropped[0].onset, part), len(dropped))
    # A keyboard's own clefs hardly need stating, and inferring takes time.
    if part.staves == 2:
        usual = [staff for staff, clefs in kept.items() if clefs == [ClefChange(0, staff, (TREBLE, BASS)[staff])]]
        kept = {staff: clefs for staff, clefs in kept.items() if staff not in usual}
        if usual and not dropped:
            log.note("clefs-inferred", _CLEFS_INFERRED, place_of(movement, 0, part))
    as_read = replace(movement, guesswork=Guesswork.BY_SIGNATURE)
    inferred = infer_clefs(replace(part, directions=others), as_read) if kept else []
    for staff, clefs in kept.items():
        if clefs != [change for change in inferred if change.staff == staff]:
            others += clefs
    return sorted(others, key=lambda direction: direction.onset)
