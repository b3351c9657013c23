"""Writes a part's directions as tweaks and pedal signs, each at the sound where it belongs."""

from bisect import bisect_right
from dataclasses import dataclass, field
from fractions import Fraction
from operator import attrgetter
from typing import NamedTuple, assert_never

from cnconvert.model import (
    Bar,
    ChordSymbol,
    Clef,
    ClefChange,
    Control,
    Direction,
    DrawnLine,
    Dynamic,
    Event,
    FiguredBass,
    Hairpin,
    InnerBarline,
    InstrumentChange,
    Line,
    OctaveLine,
    Pedal,
    Shorthand,
    StaffKey,
    StaffLines,
    StaffMeter,
    Symbol,
    Transposition,
    Words,
)
from cnconvert.model.any_direction import AnyDirection
from cnconvert.model.walk import bar_index
from cnconvert.notations.counternote.text import quote
from cnconvert.notations.counternote.tweaks import CLEFS, DYNAMIC, OCTAVE_LINES, key_text, usual_fifths
from cnconvert.writers.counternote.rhythm import filled
from cnconvert.writers.counternote.rows import Row

_CLEF_NAMES = {clef: name for name, clef in CLEFS.items()}
_PEDAL = "ped"
_ONSET = attrgetter("onset")


class Sign(NamedTuple):
    tick: int
    opens: bool  # false for the end of a line, which comes first
    item: str
    staff: int
    keeps_staff: bool


@dataclass(slots=True)
class Extras:
    """What stands at a sound besides its own signs."""

    tweaks: list[str] = field(default_factory=list)
    pedal_down: bool = False
    pedal_up: bool = False
    word: str = ""  # a comp's


@dataclass(slots=True)
class Stack:
    """The voices of one bar, each with events that fill it."""

    events: dict[Row, list[Event]] = field(default_factory=dict)
    extras: dict[int, Extras] = field(default_factory=dict)  # by the `id` of an event
    closing: dict[Row, list[str]] = field(default_factory=dict)  # tweaks at the bar's end

    def at(self, event: Event) -> Extras:
        return self.extras.setdefault(id(event), Extras())


def direction_item(direction: Direction) -> str | None:
    """None for what is not written as a tweak."""
    if not isinstance(direction, AnyDirection):
        return None
    match direction:
        case Dynamic(mark=mark):
            return mark if DYNAMIC.fullmatch(mark) else f"dynamic {quote(mark)}"
        case Words(text=text, below=below):
            return "below " * below + quote(text) if text else None
        case Hairpin(louder=louder):
            return "<" if louder else ">"
        case Pedal():
            return _PEDAL
        case OctaveLine(octaves=octaves):
            return OCTAVE_LINES.get(octaves)
        case ClefChange(clef=clef):
            name = _CLEF_NAMES.get(Clef(clef.sign, clef.line), f"{clef.sign.value}{min(9, max(1, clef.line))}")
            return f"clef {name}" + (f" {clef.octaves}" if clef.octaves else "")
        case StaffKey(key=key):
            return f"key {key_text(key.fifths) if key else 'auto'}"
        case Transposition(semitones=semitones, fifths=fifths):
            is_usual = fifths == usual_fifths(semitones) or (7 * fifths - semitones) % 12
            return f"transpose {semitones}" + ("" if is_usual else f" {fifths}")
        case ChordSymbol() | Control():  # a comp has the one, and the other is not kept
            return None
        case DrawnLine() | Symbol() | Shorthand() | InnerBarline() | FiguredBass():
            return None  # not kept
        case StaffMeter() | StaffLines() | InstrumentChange():
            return None  # not kept
        case _:
            assert_never(direction)


def signs_by_bar(directions: list[Direction], bars: list[Bar], exact: bool) -> dict[int, list[Sign]]:
    """A line that ends with a bar is closed in that bar."""
    found: dict[int, list[Sign]] = {}
    for direction in directions if bars else ():
        if item := direction_item(direction):
            onset, staff = direction.onset, direction.staff
            keeps_staff = item != _PEDAL and (exact or not isinstance(direction, Dynamic | Words | Transposition))
            found.setdefault(bar_index(bars, onset), []).append(Sign(onset, True, item, staff, keeps_staff))
            if isinstance(direction, Line):
                last = bar_index(bars, max(onset, direction.end - 1))
                found.setdefault(last, []).append(Sign(direction.end, False, f"/{item}", staff, keeps_staff))
    return found


def place_signs(signs: list[Sign], rows: list[Row], bar: Bar, resolution: int, stack: Stack) -> None:
    """A voice that is silent joins the stack if no other can carry a sign."""
    for sign in sorted(signs, key=lambda sign: (not sign.keeps_staff, sign.staff)):
        if not any(row in stack.events and (row.voice.staff == sign.staff or not sign.keeps_staff) for row in rows):
            staff = rows[-1].voice.staff if sign.item.lstrip("/") == _PEDAL else sign.staff
            stack.events[next(row for row in rows if row.voice.staff == staff)] = filled([], bar)
    present = [row for row in rows if row in stack.events]
    for sign in sorted(signs):
        if sign.item.lstrip("/") == _PEDAL:
            candidates = present[::-1]
            if _place_pedal(sign, candidates, stack):
                continue
        else:
            staff = min((row.voice.staff for row in present), key=lambda staff: abs(staff - sign.staff))
            candidates = [row for row in present if row.voice.staff == staff]
        if sign.tick == bar.end:
            stack.closing.setdefault(candidates[0], []).append(sign.item)
            continue
        sounding = [_sounding(stack.events[row], sign.tick) for row in candidates]
        event = max(sounding, key=lambda event: (event.onset, bool(event.notes)))
        offset = f" +{Fraction(sign.tick - event.onset, resolution)}" if sign.tick > event.onset else ""
        stack.at(event).tweaks.append(sign.item + offset)


def _sounding(events: list[Event], tick: int) -> Event:
    return events[max(0, bisect_right(events, tick, key=_ONSET) - 1)]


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
