"""Bar lines, repeats and endings."""

import re
from dataclasses import replace
from itertools import pairwise

from cnconvert.model import Bar, Barline, BarSign, Glyph, InnerBarline, SignDetail, Symbol
from cnconvert.model.walk import bar_index
from cnconvert.notations.musicxml import BARLINES
from cnconvert.readers.builder import Sign, SignKind
from cnconvert.readers.builder.vocabulary import passes_in
from cnconvert.readers.musicxml.drafts import GridDraft, PartDraft, Repeat
from cnconvert.readers.musicxml.jumps import SOUND_SIGNS, SYMBOL_SIGNS
from cnconvert.readers.musicxml.values import Element, integer, is_hidden, tidy

_STYLES = {name: style for style, name in BARLINES.items()}
_ONLY_NUMBERS = re.compile(r"[\d\s.,\-–]*")
_AT_THE_START = (SignKind.SEGNO, SignKind.CODA, SignKind.CODA_SYMBOL)


def read_barline(draft: PartDraft, element: Element, tick: int) -> None:
    grid = draft.grid
    location = element.get("location", "right")
    is_inner = location == "middle" and tick > grid.bars[-1].start
    before = grid.index - (location != "right" and not is_inner)  # the bar that it closes
    style = None
    for child in element:
        tag = child.tag
        if tag == "bar-style":
            style = _STYLES.get(tidy(child.text))
        elif tag == "repeat":
            _read_repeat(draft, child, before, tick if is_inner else None)
        elif tag == "fermata":
            _read_fermata(draft, child, None if is_inner or before < 0 else grid.bars[before], tick)
        elif tag in ("ending", "segno", "coda") and is_inner:
            draft.skip("endings, segni and codas inside a bar")
        elif tag == "ending":
            _read_ending(draft, child, before)
        elif tag in ("segno", "coda"):
            grid.builder.signs.append(Sign(SYMBOL_SIGNS[tag], 0, before + 1, is_symbol=True, name=element.get(tag, "")))
        elif tag != "wavy-line":  # which only runs on over the bar line
            draft.misplaced(tag)
    for tag in ("segno", "coda"):
        if element.get(tag) and element.find(tag) is None:
            name = element.get(tag, "")
            grid.builder.signs.append(Sign(SOUND_SIGNS[tag], 0, before + 1, is_stated=True, is_hidden=True, name=name))
    if element.find("repeat") is not None:
        return  # its heavy lines say nothing more
    if is_inner:
        draft.part.directions.append(InnerBarline(tick, 0, style))
    elif style is None and location == "right" and element.find("bar-style") is not None:
        grid.plain_barlines.add(before)
    elif style and before >= 0 and grid.bars[before].barline is None:
        # A bar with no line of its own at the left still has the one that closes the bar before.
        is_drawn = style is Barline.INVISIBLE and location == "left" and before in grid.plain_barlines
        grid.bars[before].barline = None if is_drawn else style


def _read_fermata(draft: PartDraft, element: Element, bar: Bar | None, tick: int) -> None:
    if tidy(element.text) not in ("", "normal"):
        draft.skip("the shapes of fermatas on bar lines")
    if bar:
        bar.fermata = True
    else:
        draft.part.directions.append(Symbol(tick, 0, Glyph("fermataAbove")))


def _read_repeat(draft: PartDraft, element: Element, before: int, inner_tick: int | None) -> None:
    grid = draft.grid
    repeat = None
    if element.get("direction") != "forward":
        times = integer(element.get("times"))
        grid.reporter.check("unfolded_bars", times, draft.place)
        repeat = Repeat(times if times > 0 else None, element.get("after-jump") == "yes")
    if inner_tick is not None:
        grid.inner_repeats.append((inner_tick, repeat))
    elif repeat is None:
        # With no location it is on the right by the schema, but its writer meant the start of this bar.
        barline = element.getparent()
        stated = barline is not None and barline.get("location") == "right"
        grid.repeat_starts[grid.index + stated] = True
    elif before >= 0:
        other = grid.repeat_ends.get(before, repeat)
        grid.repeat_ends[before] = Repeat(other.times or repeat.times, other.after_jump or repeat.after_jump)


def _read_ending(draft: PartDraft, element: Element, before: int) -> None:
    grid, text = draft.grid, tidy(element.text)
    passes = passes_in(element.get("number")) or passes_in(text)
    if element.get("type") != "start":
        grid.ending_stops.setdefault(max(0, before), passes)
    elif not passes:
        draft.skip("endings with no number")
    else:
        is_usual = not text or (_ONLY_NUMBERS.fullmatch(text) and passes_in(text) == passes)
        shown = "" if is_hidden(element) else None if is_usual else text
        # Parts below the top one often hide theirs.
        if grid.ending_texts.get(grid.index, "") == "":
            grid.ending_texts[grid.index] = shown
        grid.ending_starts.setdefault(grid.index, passes)


def settle_repeats(grid: GridDraft) -> None:
    bars = grid.bars
    for index, is_printed in grid.repeat_starts.items():
        if index < len(bars):
            bars[index].repeat_start = True
            bars[index].details += () if is_printed else (SignDetail(BarSign.REPEAT_START, ""),)
    starts = sorted(index for index in grid.ending_starts if index < len(bars))
    for first, limit in pairwise([*starts, len(bars)]):
        span = range(first, limit)
        closings = (index for closing in (grid.ending_stops, grid.repeat_ends) for index in span if index in closing)
        for bar in bars[first : next(closings, first) + 1]:
            bar.ending = grid.ending_starts[first]
        if (text := grid.ending_texts[first]) is not None:
            bars[first].details += (SignDetail(BarSign.ENDING, text),)
    for index, repeat in grid.repeat_ends.items():
        if index < len(bars):
            _close_repeat(bars[index], repeat)


def _close_repeat(bar: Bar, repeat: Repeat) -> None:
    bar.repeat_times = repeat.times or max(bar.ending, default=1) + 1
    bar.repeat_after_jump = repeat.after_jump


def split_at_inner_repeats(grid: GridDraft) -> None:
    """A repeat sign inside a bar makes two bars of it."""
    bars = grid.bars
    signs = [(sign, bars[sign.bar]) for sign in grid.builder.signs if sign.bar is not None and sign.bar < len(bars)]
    grid.builder.signs = [sign for sign, _ in signs]
    for tick, repeat in sorted(set(grid.inner_repeats), key=lambda sign: sign[0]):
        index = bar_index(bars, tick)
        if bars[index].start < tick < bars[index].end:
            grid.reporter.check("bars", len(bars) + 1)
            bars[index : index + 1] = _halves(bars[index], tick)
        if repeat:
            _close_repeat(bars[bar_index(bars, tick - 1)], repeat)
        elif tick < bars[-1].end:
            bars[bar_index(bars, tick)].repeat_start = True
    for sign, whole_bar in signs:
        tick = sign.tick if sign.kind in _AT_THE_START else sign.tick - 1
        sign.bar = bar_index(bars, min(max(tick, whole_bar.start), whole_bar.end - 1))


def _halves(bar: Bar, tick: int) -> tuple[Bar, Bar]:
    cut = tick - bar.start
    first = replace(bar, length=cut, barline=None, fermata=False, repeat_times=0, repeat_after_jump=False)
    second = replace(bar, start=tick, length=bar.length - cut, section="", meter_hidden=False)
    second.repeat_start, second.details = False, ()
    return first, second
