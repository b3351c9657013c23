"""Tempos: what <sound> plays, and what a <metronome> or its imitation in words prints."""

import re
from dataclasses import replace
from fractions import Fraction

from cnconvert.model import Tempo
from cnconvert.model.walk import bar_index
from cnconvert.readers.musicxml.clock import QUARTERS
from cnconvert.readers.musicxml.drafts import GridDraft, PartDraft, TempoDraft
from cnconvert.readers.musicxml.values import Element, is_hidden, number, passes_in, tidy

# By SMuFL name, for a <symbol> among words.
NOTE_SYMBOLS = {"metNoteHalfUp": "\U0001d15e", "metNoteQuarterUp": "♩", "metNote8thUp": "♪", "metAugmentationDot": "."}

_SLOWEST, _FASTEST = Fraction(1, 100), 100_000
_SAME_COUNT = 0.1  # beats a minute: exporters round the speed
_COUNT = r"[0-9]{1,5}(?:\.[0-9]{1,9})?"
# Unicode's notes, SMuFL's for the staff and for metronome marks, and the letters that Sibelius's and Finale's fonts
# draw as notes.
_GLYPHS = {
    **dict.fromkeys("\U0001d15e\ue1d3\ueca3h", Fraction(2)),
    **dict.fromkeys("♩\U0001d15f\ue1d5\ueca5q", Fraction(1)),
    **dict.fromkeys("♪\U0001d160\ue1d7\ueca7e", Fraction(1, 2)),
}
_TYPED_MARK = re.compile(
    rf"(?:(?<![A-Za-z])|(?![a-z]))([{''.join(_GLYPHS)}]) ?([.\ue1e7\uecb7]?) {{0,3}}= {{0,3}}"
    rf"((?:ca?\.? ?|circa )?{_COUNT}(?: ?[-–] ?{_COUNT})?)(?=[ )\]]|\Z)"
)
_EMPTY_BRACKETS = re.compile(r"[(\[] {0,9}[)\]]")


def read_tempo(
    draft: PartDraft, tick: int, text: str, metronome: Element | None, sound: Element | None
) -> TempoDraft | None:
    """None unless the direction gives a speed or prints a metronome mark."""
    played = None if sound is None else _speed(number(sound.get("tempo")))
    mark = None
    if metronome is not None:
        mark = _read_metronome(draft, metronome, tick)
    elif "=" in text and (typed := _TYPED_MARK.search(text)):
        mark = _counted(tick, _GLYPHS[typed[1]] * (Fraction(3, 2) if typed[2] else 1), typed[3])
        text = text.replace(typed[0], "")
    if not played and not mark:
        return None
    tempo = replace(
        mark or Tempo(tick),
        text=_EMPTY_BRACKETS.sub("", text).strip() if mark else text,
        passes=() if sound is None else passes_in(sound.get("time-only")),
    )
    return TempoDraft(replace(tempo, quarters_per_minute=played) if played else tempo, bool(played))


def _speed(quarters_per_minute: Fraction | None) -> float | None:
    return float(quarters_per_minute) if quarters_per_minute and _SLOWEST <= quarters_per_minute <= _FASTEST else None


def _counted(tick: int, beat: Fraction, count: str) -> Tempo:
    """Of a range, the first number is played."""
    first = re.search(_COUNT, count)
    return Tempo(tick, _speed(beat * Fraction(first[0])) if first else None, beat=beat, count=count)


def _read_metronome(draft: PartDraft, metronome: Element, tick: int) -> Tempo | None:
    beats = _beats(metronome)
    if len(beats) == 1 and beats[0]:
        mark = _counted(tick, beats[0], tidy(metronome.findtext("per-minute")))
    elif len(beats) == 2 and all(beats):
        mark = Tempo(tick, beat=beats[0], equals=beats[1])
    else:
        draft.skip("metronome marks of unusual notes")
        return None
    if is_hidden(metronome):
        return Tempo(tick, mark.quarters_per_minute) if mark.quarters_per_minute else None
    return mark


def _beats(metronome: Element) -> list[Fraction]:
    """Its notes in quarters, each with its dots and any note tied to it."""
    beats: list[Fraction] = []
    dot = Fraction(0)
    for child in metronome.iter("beat-unit", "beat-unit-dot", "metronome-type", "metronome-dot", "metronome-tuplet"):
        if child.tag == "metronome-tuplet":
            actual, normal = (number(child.findtext(tag)) for tag in ("actual-notes", "normal-notes"))
            beats[-1:] = [beat * normal / actual for beat in beats[-1:] if actual and normal and normal / actual > 0]
            continue
        is_dot = child.tag.endswith("dot")
        dot = dot / 2 if is_dot else QUARTERS.get(tidy(child.text), Fraction(0))
        parent = child.getparent()
        if dot.denominator > 1024:
            break
        if beats and (is_dot or (parent is not None and parent.tag == "beat-unit-tied")):
            beats[-1] += dot
        else:
            beats.append(dot)
    return beats


def settle_tempos(grid: GridDraft) -> None:
    """Every part may print the same tempo, and its words, its metronome mark and its speed may be three directions."""
    bars = grid.bars
    together: dict[tuple[int, tuple[int, ...]], list[TempoDraft]] = {}
    for draft in grid.tempos:
        tick = draft.tempo.offset if draft.tempo.offset < bars[-1].end else bars[-1].start
        together.setdefault((tick, draft.tempo.passes), []).append(draft)
    for tick, passes in sorted(together):
        bar = bars[bar_index(bars, tick)]
        bar.tempos += tuple(replace(tempo, offset=tick - bar.start) for tempo in _merged(together[tick, passes]))


def _merged(drafts: list[TempoDraft]) -> list[Tempo]:
    text = ""
    for tempo, _ in drafts:
        text = text if tempo.text in text else f"{text} {tempo.text}".strip()
    timed = [draft for draft in drafts if draft.tempo.quarters_per_minute]
    # A stated speed outweighs a printed one, and one with a mark one that only playback has.
    best = max(timed, key=lambda draft: (draft.stated, draft.tempo.beat is not None), default=drafts[0]).tempo
    marks = {
        (tempo.beat, tempo.count, tempo.equals): tempo
        for tempo in (best, *(tempo for tempo, _ in drafts))
        if tempo.beat
    }
    first, *others = marks.values() or [best]
    first = replace(first, quarters_per_minute=best.quarters_per_minute, text=text)
    count, speed = number(first.count), first.quarters_per_minute
    if first.beat and speed and count and abs(speed / first.beat - count) < _SAME_COUNT:
        first = replace(first, count=None)
    return [first, *(replace(other, quarters_per_minute=None, text="") for other in others)]
