"""<tuplet>: how the file groups its tuplets. Their notes' lengths are `clock`'s to read."""

from fractions import Fraction

from cnconvert.model import Event
from cnconvert.readers.musicxml.drafts import PartDraft
from cnconvert.readers.musicxml.values import Element, integer

_Numbers = tuple[int, int]  # actual notes, normal notes
# Whether it starts, its number among nested ones, and its own numbers if it states them.
TupletEnd = tuple[bool, str, _Numbers | None]
_DEEPEST = 8


def tuplet_end(element: Element) -> TupletEnd:
    numbers = None
    if len(element) and element.findtext("tuplet-actual/tuplet-type") == element.findtext("tuplet-normal/tuplet-type"):
        actual, normal = (integer(element.findtext(f"tuplet-{side}/tuplet-number")) for side in ("actual", "normal"))
        numbers = (actual, normal) if actual > 0 and normal > 0 else None
    return element.get("type") == "start", element.get("number") or "1", numbers


def read_tuplet(draft: PartDraft, end: TupletEnd, event: Event, voice: str) -> None:
    starts, number, numbers = end
    opened = draft.tuplets.setdefault(voice, {})
    before = opened.pop(number, None)
    if not starts:
        if before:
            first, actual, normal = before
            draft.builder.add_tuplet(first, actual, normal, event.onset + event.length)
    elif before and before[0] is event:  # each note of a chord may say it
        opened[number] = before
    elif draft.ratio and len(opened) < _DEEPEST:
        opened[number] = (event, *(numbers or _own_share(draft, opened)))


def _own_share(draft: PartDraft, outer: dict[str, tuple[Event, int, int]]) -> _Numbers:
    """A note's time modification has the ratios of all its tuplets multiplied together."""
    assert draft.ratio
    actual, normal = integer(draft.ratio[0]), integer(draft.ratio[1])
    if not outer or actual < 1 or normal < 1:
        return actual, normal
    share = Fraction(actual, normal)
    for first, outer_actual, outer_normal in outer.values():
        if first.onset >= draft.grid.bars[-1].start:  # else it has lost its stop
            share *= Fraction(max(1, outer_normal), max(1, outer_actual))
    return share.numerator, share.denominator
