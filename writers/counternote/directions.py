"""Writes a part's directions as tweaks and pedal signs, each at the sound where it belongs."""

from bisect import bisect_right
from collections import Counter
from dataclasses import dataclass, field
from fractions import Fraction
from operator import attrgetter

from cnconvert.model import (
    Bar,
    Control,
    Direction,
    Dynamic,
    Event,
    FiguredBass,
    Hairpin,
    InstrumentChange,
    Line,
    MultiRest,
    Pedal,
    PedalStyle,
    Scope,
    Transposition,
    Words,
)
from cnconvert.model.walk import bar_index
from cnconvert.notations.counternote.short_forms import PALM_MUTE, PALM_MUTE_END, PALM_MUTE_LINE
from cnconvert.writers.counternote.items import SUSTAIN, direction_item
from cnconvert.writers.counternote.rhythm import filled
from cnconvert.writers.counternote.rows import Row

_MUTE_AS_WORDS = f'"{PALM_MUTE}"'
_ONSET = attrgetter("onset")
_ORDER = attrgetter("tick", "opens", "rank")
# Where several of one class stand together, the order matters. These put them among the other items.
_IN_THEIR_OWN_ORDER: dict[type, str] = {Words: '"', Dynamic: "dynamic", Control: "midi", InstrumentChange: "switch"}
_SharesATweak = Dynamic | Words | Hairpin  # with the end of a line
_HasNoClosing = FiguredBass | Control
_OfThePart = Dynamic | Words | Control | InstrumentChange


@dataclass(slots=True)
class Sign:
    tick: int
    opens: bool  # false for the end of a line, which comes first
    rank: str  # orders the signs of one moment
    item: str
    staff: int
    keeps_staff: bool
    length: int | None = None  # of a line that is not closed by an item of its own


@dataclass(slots=True)
class Extras:
    """What stands at a sound besides its own signs."""

    directions: list[tuple[int, str]] = field(default_factory=list)  # each item with its tick
    pedal_down: bool = False
    pedal_up: bool = False
    word: str = ""  # a comp's, as are the next
    tweaks: list[str] = field(default_factory=list)
    event: Event | None = None  # keeps its `id` from being used again


@dataclass(slots=True)
class Stack:
    """The voices of one bar, each with events that fill it."""

    events: dict[Row, list[Event]] = field(default_factory=dict)
    extras: dict[int, Extras] = field(default_factory=dict)  # by the `id` of an event
    closing: dict[Row, list[str]] = field(default_factory=dict)  # tweaks at the bar's end

    def at(self, event: Event) -> Extras:
        return self.extras.get(id(event)) or self.extras.setdefault(id(event), Extras(event=event))


def usual_pedals(directions: list[Direction]) -> PedalStyle | None:
    styles = Counter(found.style for found in directions if isinstance(found, Pedal))
    return max(styles, key=styles.__getitem__, default=None)


def signs_by_bar(directions: list[Direction], bars: list[Bar], exact: bool) -> dict[int, list[Sign]]:
    """A line that ends with a bar is closed in that bar, unless it can share a tweak with what starts the next."""
    found: dict[int, list[Sign]] = {}
    pedals = usual_pedals(directions)
    starts = {(one.onset, one.staff) for one in directions if isinstance(one, _SharesATweak)}
    reaches: dict[tuple[str, int], int] = {}  # by name and staff, where the lines so far end
    mutes: dict[tuple[int, int], Sign] = {}  # by onset and staff
    dashes: list[tuple[list[Sign], Sign, Sign]] = []  # the signs of each one's first bar, its start and its end
    for direction in directions if bars else ():
        if item := direction_item(direction, pedals):
            onset, staff, name = direction.onset, direction.staff, item.partition(" ")[0]
            keeps_staff = name != SUSTAIN and (exact or _belongs_to_staff(direction))
            rank = _IN_THEIR_OWN_ORDER.get(type(direction), item)
            length = None
            if isinstance(direction, Line) and not isinstance(direction, MultiRest):
                # Ends are paired with starts in order, so a line within another of its kind states its length.
                kind = name, 0 if name == SUSTAIN else staff
                is_within = direction.end < reaches.get(kind, 0)
                reaches[kind] = max(direction.end, reaches.get(kind, 0))
                length = direction.end - onset if is_within or isinstance(direction, _HasNoClosing) else None
            first = bar_index(bars, onset)
            sign = Sign(onset, True, rank, item, staff, keeps_staff, length)
            found.setdefault(first, []).append(sign)
            if item == _MUTE_AS_WORDS:
                sign.item, mutes[onset, staff] = PALM_MUTE, sign
            elif isinstance(direction, MultiRest):
                sign.item += f" {bar_index(bars, max(onset, direction.end - 1)) - first + 1}"
            elif isinstance(direction, Line) and length is None:
                shares = name != SUSTAIN and (direction.end, staff) in starts
                last = bar_index(bars, max(onset, direction.end - (not shares)))
                closing = Sign(direction.end, False, name, f"/{name}", staff, keeps_staff)
                found.setdefault(last, []).append(closing)
                if item == "dashes":
                    dashes.append((found[first], sign, closing))
    for signs, opening, closing in dashes:
        if mute := mutes.pop((opening.tick, opening.staff), None):  # one item says the words and their line
            mute.item, mute.keeps_staff, closing.item = PALM_MUTE_LINE, True, PALM_MUTE_END
            signs.remove(opening)
    return found


def _belongs_to_staff(direction: Direction) -> bool:
    if isinstance(direction, Transposition):
        return direction.staff_only
    if isinstance(direction, Dynamic):
        return direction.scope is Scope.STAFF
    return not isinstance(direction, _OfThePart)


def place_signs(signs: list[Sign], rows: list[Row], bar: Bar, resolution: int, stack: Stack) -> None:
    present = _carriers(signs, rows, bar, stack)
    by_staff: dict[int, list[Row]] = {}
    for row in present:
        by_staff.setdefault(row.voice.staff, []).append(row)
    for sign in sorted(signs, key=_ORDER):
        if sign.rank.startswith(SUSTAIN):
            candidates = present[::-1]
            if sign.rank == SUSTAIN and sign.length is None and _place_pedal(sign, candidates, stack):
                continue
        else:
            candidates = by_staff.get(sign.staff) or by_staff[min(by_staff, key=lambda staff: abs(staff - sign.staff))]
        if sign.tick == bar.end:
            stack.closing.setdefault(candidates[0], []).append(sign.item)
            continue
        event = _sounding(stack.events[candidates[0]], sign.tick)
        for row in candidates[1:]:
            other = _sounding(stack.events[row], sign.tick)
            if (other.onset, bool(other.notes)) > (event.onset, bool(event.notes)):
                event = other
        length = "" if sign.length is None else _length(sign, event, resolution)
        stack.at(event).directions.append((sign.tick, sign.item + length))


def _carriers(signs: list[Sign], rows: list[Row], bar: Bar, stack: Stack) -> list[Row]:
    """The part's voices in the stack. One that is silent joins it if no other can carry a sign."""
    staves = {row.voice.staff for row in rows if row in stack.events}
    unplaced = [sign for sign in signs if sign.staff not in staves]
    for sign in sorted(unplaced, key=lambda sign: (not sign.keeps_staff, sign.staff)):
        if not staves or (sign.keeps_staff and sign.staff not in staves):
            staff = rows[-1].voice.staff if sign.rank.startswith(SUSTAIN) else sign.staff
            stack.events[next(row for row in rows if row.voice.staff == staff)] = filled([], bar)
            staves.add(staff)
    return [row for row in rows if row in stack.events]


def _length(sign: Sign, event: Event, resolution: int) -> str:
    """Unless it is stated, figures last to the end of their sound, and a control takes no time."""
    if not sign.item.startswith(("figures", "midi")):
        return f" for={Fraction(sign.length or 0, resolution)}"
    usual = event.end - sign.tick if event.notes and sign.item.startswith("figures") else 0
    return "" if sign.length == usual else f" for={Fraction(sign.length or 0, resolution)}"


def _sounding(events: list[Event], tick: int) -> Event:
    return events[(bisect_right(events, tick, key=_ONSET) or 1) - 1]


def _place_pedal(sign: Sign, rows: list[Row], stack: Stack) -> bool:
    """Uses `{{` or `}}` if a sound starts or ends just there."""
    events = [_sounding(stack.events[row], sign.tick - (not sign.opens)) for row in rows]
    for event in sorted(events, key=lambda event: not event.notes):
        if sign.opens and event.onset == sign.tick and not stack.at(event).pedal_down:
            stack.at(event).pedal_down = True
            return True
        if not sign.opens and event.end == sign.tick and not stack.at(event).pedal_up:
            stack.at(event).pedal_up = True
            return True
    return False
