"""Holds and grooves. Lengths here are whole numbers of thirty-second notes."""

import re
from dataclasses import dataclass
from functools import lru_cache
from math import gcd

from cnconvert.model import Meter

HOLDS = {"=": 32, "-": 16, ".": 8, ",": 4, ":": 2, ";": 1}
QUARTER = HOLDS["."]
HOLD_CLASS = "[;:,.=-]"
_BEATS = r"[0-9!;:,.=-]*[!;:,.=-][0-9]*"
GROOVE_BODY = rf"{_BEATS}(?:[/\\]{_BEATS})?"


@lru_cache(maxsize=1024)
def length_of(holds: str) -> int:
    return sum(HOLDS[hold] for hold in holds)


@lru_cache(maxsize=1024)
def holds_for(length: int) -> str:
    """The fewest holds that add up to `length`, longest first."""
    text = ""
    for hold, value in HOLDS.items():
        count, length = divmod(length, value)
        text += hold * count
    return text


@dataclass(frozen=True, slots=True)
class Groove:
    meter: Meter
    click: int
    written: int  # what a full voice adds up to; in a rift it is squeezed into the meter
    compound: bool = False  # a shift or a rift

    @property
    def length(self) -> int:
        return 32 * self.meter.beats // self.meter.unit


DEFAULT_GROOVE = Groove(Meter(4, 4), QUARTER, 32)


def parse_groove(body: str) -> Groove:
    """Reads what stands between the bars of `|4.|`. Raises ValueError if it has no length."""
    first, sign, second = re.split(r"([/\\]|$)", body, maxsplit=1)[:3]
    own = _simple_groove(first)
    if not sign:
        return own
    other = _simple_groove(second)
    base = other if sign == "\\" else own
    return Groove(base.meter, base.click, own.written, compound=True)


def _simple_groove(body: str) -> Groove:
    if re.search(r"\d{7}", body):
        raise ValueError("a groove's number is too large")
    if any(char.isdigit() for char in body):
        terms: list[tuple[int, int]] = []
        for count, holds in re.findall(rf"(\d+)({HOLD_CLASS}*)", body):
            terms.append((int(count), length_of(holds) or (terms[-1][1] if terms else 0)))
        if not body[0].isdigit() or "!" in body:
            raise ValueError("a groove is numbers with holds, like |3.|, or accents and holds, like |!,,!,|")
        click = terms[0][1]
        groups = [count * value for count, value in terms]
        common = gcd(*(value for _, value in terms))
    else:
        values = [HOLDS[hold] for hold in body if hold != "!"]
        click = common = min(values, default=QUARTER)
        groups = [sum(HOLDS.get(sign, click) for sign in run) for run in re.findall(r"![^!]*|[^!]+", body)]
        if not body.startswith("!") or set(groups) == {click}:
            groups = [sum(groups)]
    if not all(groups):
        raise ValueError("a groove needs at least one click")
    unit = gcd(common, 32)
    beats = tuple(group // unit for group in groups)
    return Groove(Meter(sum(beats), 32 // unit, beats if len(beats) > 1 else ()), click, sum(groups))


def groove_text(meter: Meter) -> str | None:
    """`4.` for 4/4; None if no hold is the meter's unit."""
    if 32 % meter.unit:
        return None
    return "".join(f"{count}{holds_for(32 // meter.unit)}" for count in meter.groups or (meter.beats,))


def tuplet_normal(slots: int, length: int) -> int | None:
    """For a cut with a sound in each slot: in the time of how many plain notes it goes. None if it is no tuplet."""
    normal = length // (length & -length)
    while 2 * normal <= slots:
        normal *= 2
    is_cut_for_its_speed = slots & (slots - 1) == 0 and length % slots  # as two dotted thirty-seconds are
    return None if normal == slots or normal >= 2 * slots or is_cut_for_its_speed else normal
