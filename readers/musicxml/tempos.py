"""Tempos: what <sound> plays, and what a <metronome> or its imitation in words prints."""

import re
from dataclasses import replace
from fractions import Fraction

from cnconvert.model import Tempo
from cnconvert.model.walk import bar_index
from cnconvert.readers.musicxml.clock import QUARTERS
from cnconvert.readers.musicxml.drafts import GridDraft, PartDraft
from cnconvert.readers.musicxml.values import Element, number, tidy

_SLOWEST, _FASTEST = Fraction(1, 100), 100_000
_COUNT = r"[0-9]{1,5}(?:\.[0-9]{1,9})?"
# Unicode's notes, and SMuFL's for the staff and for metronome marks.
_GLYPHS = {
    **dict.fromkeys("\U0001d15e\ue1d3\ueca3", Fraction(2)),
    **dict.fromkeys("♩\U0001d15f\ue1d5\ueca5", Fraction(1)),
    **dict.fromkeys("♪\U0001d160\ue1d7\ueca7", Fraction(1, 2)),
}
_TYPED_MARK = re.compile(rf"([{''.join(_GLYPHS)}]) ?([.\ue1e7\uecb7]?) ?= ?({_COUNT})(?=[ )]|\Z)")
_EMPTY_BRACKETS = re.compile(r"[(\[] {0,9}[)\]]")


def read_tempo(
    draft: PartDraft, tick: int, text: str, metronome: Element | None, sound: Element | None
) -> Tempo | None:
    """None unless the direction gives a speed."""
    played = None if sound is None else _speed(number(sound.get("tempo")))
    beat = printed = None
    if metronome is not None:
        beat = _beat(metronome)
        count = re.search(_COUNT, metronome.findtext("per-minute") or "")
        printed = _speed(beat * Fraction(count[0])) if count else None
        if printed is None:
            draft.skip("metronome marks with no number")
        if printed is None or metronome.get("print-object") == "no":
            beat = None
    elif "=" in text and (typed := _TYPED_MARK.search(text)):
        value = _GLYPHS[typed[1]] * (Fraction(3, 2) if typed[2] else 1)
        if printed := _speed(value * Fraction(typed[3])):
            beat, text = value, text.replace(typed[0], "")
    if not played and not printed:
        return None
    return Tempo(tick, played or printed, _EMPTY_BRACKETS.sub("", text).strip() if printed else text, beat)


def _speed(quarters_per_minute: Fraction | None) -> float | None:
    return float(quarters_per_minute) if quarters_per_minute and _SLOWEST <= quarters_per_minute <= _FASTEST else None


def _beat(metronome: Element) -> Fraction:
    """In quarters, with its dots and any tied note."""
    beat = dot = Fraction(0)
    for child in metronome.iter("beat-unit", "beat-unit-dot"):
        dot = QUARTERS.get(tidy(child.text), Fraction(0)) if child.tag == "beat-unit" else dot / 2
        if dot.denominator > 1024:
            break
        beat += dot
    return beat


def settle_tempos(grid: GridDraft) -> None:
    """Every part may print the same tempo, and its words and its metronome mark may be two directions."""
    bars = grid.bars
    merged: dict[int, Tempo] = {}
    for tempo in grid.tempos:
        tick = tempo.offset if tempo.offset < bars[-1].end else bars[-1].start
        first = merged.setdefault(tick, tempo)
        if first is not tempo:
            text = first.text if tempo.text in first.text else f"{first.text} {tempo.text}".strip()
            # A printed mark outweighs a speed that only playback has.
            timed = tempo if first.quarters_per_minute is None or (tempo.beat and not first.beat) else first
            merged[tick] = replace(timed, text=text)
    for tick in sorted(merged):
        bar = bars[bar_index(bars, tick)]
        bar.tempos += (replace(merged[tick], offset=tick - bar.start),)
