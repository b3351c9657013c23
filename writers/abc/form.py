"""The signs at the start and end of each bar, and where the lines break."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise

from cnconvert.limits import Limits
from cnconvert.model import Bar, Barline, Jump
from cnconvert.notations.abc import USUAL_ENDING
from cnconvert.notations.abc_text import encoded
from cnconvert.writers.measures.report import Reporter
from cnconvert.writers.measures.rhythm import Frame

_STYLES = {None: "|", Barline.DOUBLE: "||", Barline.FINAL: "|]", Barline.DOTTED: ".|", Barline.REVERSE_FINAL: "[|"}
_NEAREST = {Barline.DASHED: ".|", Barline.HEAVY: "||", Barline.DOUBLE_HEAVY: "||"}
_SECTION_ENDS = ("||", "|]", "[|")
_MOST_PASSES = 7  # under one bracket, for abc2midi
_BARS_A_LINE = 4
_MOST_BARS_A_LINE = 6  # with short endings
_LONGEST_LINE = 120  # characters


@dataclass(slots=True)
class Signs:
    """Those of one bar, which every row repeats."""

    closing: str
    repeat: str = ""
    ending: str = ""


def bar_signs(bars: Sequence[Bar], limits: Limits, report: Reporter) -> list[Signs]:
    signs = []
    for bar, following in zip(bars, [*bars[1:], None], strict=False):
        limits.check("unfolded_bars", bar.repeat_times, report.log)
        signs.append(Signs(_closing(bar, following, report), "|:" * bar.repeat_start))
    for index, bar in enumerate(bars):
        # A double bar or a repeat sign closes a bracket, so one that goes on is opened again.
        goes_on = index and bars[index - 1].ending == bar.ending and signs[index - 1].closing in ("|", ".|")
        if bar.ending and (not goes_on or bar.repeat_start):
            signs[index].ending = "[" + ",".join(map(str, bar.ending))
    _open_repeats(bars, signs)
    _report_long_endings(bars, report)
    return signs


def _report_long_endings(bars: Sequence[Bar], report: Reporter) -> None:
    runs = [list(run) for _, run in groupby(bars, lambda bar: bar.ending)]
    for before, run, after in zip(runs, runs[1:], [*runs[2:], None], strict=False):
        is_last = before[0].ending and min(run[0].ending, default=1) > 1 and not (after and after[0].ending)
        if is_last and len(run) > max(len(before), USUAL_ENDING):
            message = "in ABC, a long last ending is read as no longer than the one before; it is played the same"
            report.note("lost-ending", message, run[0].start)


def _closing(bar: Bar, following: Bar | None, report: Reporter) -> str:
    if bar.repeat_times > 1:
        if bar.barline not in (None, Barline.FINAL):
            report.note("lost-barline", "a repeat sign takes the place of another bar line", bar.start)
        counted_by_endings = bar.ending not in ((), (1,)) or (following and following.ending)
        return ":" * (1 if counted_by_endings else bar.repeat_times - 1) + "|"
    if bar.barline not in _STYLES:
        report.warn("lost-barline", "unusual bar lines become the nearest that ABC has", bar.start)
    sign = _STYLES.get(bar.barline) or _NEAREST.get(bar.barline or Barline.SHORT, "|")
    if following is None:
        return "|]" if sign == "|" else sign
    leaves_ending = bar.ending and not following.ending and not following.repeat_start
    if leaves_ending and sign not in _SECTION_ENDS:
        report.note("added-barline", "a double bar closes the last ending in ABC", bar.start)
        return "||"
    return sign


def _open_repeats(bars: Sequence[Bar], signs: list[Signs]) -> None:
    """Gives each repeat's start the count of its end. The bars are `with_plain_repeats`."""
    start = 0
    for index, bar in enumerate(bars):
        start = index if bar.repeat_start else start
        if bar.repeat_times < 2:
            continue
        has_sections = any(own.closing in _SECTION_ENDS for own in signs[start:index])
        has_count = signs[index].closing != ":|"
        if has_count and bar.repeat_times <= _MOST_PASSES and not has_sections and not bar.ending:
            # abc2midi plays `|::` and `::|` only twice, but follows a bracket over the whole passage.
            signs[start].repeat, signs[start].ending, signs[index].closing = "|:", f"[1-{bar.repeat_times}", ":|"
        elif has_count or has_sections:
            # With no opening sign, programs go back to the latest double bar.
            signs[start].repeat = signs[index].closing[::-1]


def opening_marks(bar: Bar, last_jump: int, report: Reporter) -> str:
    """What only the top row says at the start of a bar. `last_jump` is a tick."""
    fields = f"[P:{encoded(bar.section, ']')}]" * bool(bar.section.strip())
    fields += "".join(f"[r:{encoded(remark, ']')}]" for remark in bar.remarks)
    # Before a jump, the coda's symbol would mean "to coda".
    if bar.coda and bar.start < last_jump:
        report.note("sign-as-words", "a coda that stands before a jump is marked with the word", bar.start)
    coda = "!coda!" if bar.start >= last_jump else '"^Coda"'
    return fields + "!segno!" * bar.segno + coda * bar.coda


def closing_marks(bar: Bar) -> str:
    jump = {None: "", Jump.DA_CAPO: "!D.C.!", Jump.DAL_SEGNO: "!D.S.!"}[bar.jump]
    return "!fermata!" * bar.fermata + "!fine!" * bar.fine + "!dacoda!" * bar.to_coda + jump


def line_spans(frames: Sequence[Frame], signs: Sequence[Signs], widths: Sequence[int]) -> Iterator[range]:
    """Four bars a line, not counting a pickup. A section starts a line, and short endings stay on theirs."""
    bars = [frame.bar for frame in frames]
    starts = [0]
    count = width = 0
    for index, bar in enumerate(bars):
        before = signs[index - 1].closing if index else ""
        opens_section = bar.section or bar.repeat_start or before in _SECTION_ENDS or before.startswith(":")
        is_later_ending = bar.ending and 1 not in bar.ending
        is_full = count >= (_MOST_BARS_A_LINE if is_later_ending else _BARS_A_LINE)
        is_wide = width + widths[index] > _LONGEST_LINE
        if count and (is_full or is_wide or (opens_section and not is_later_ending)):
            starts.append(index)
            count = width = 0
        count += not (index == starts[-1] and frames[index].lead)
        width += widths[index]
    return (range(start, end) for start, end in pairwise([*starts, len(bars)]) if end > start)


def joined(texts: Sequence[str], signs: Sequence[Signs], span: range) -> str:
    """One row's line."""
    words: list[str] = []
    for index in span:
        own = signs[index]
        if own.repeat and words and (words[-1] == "|" or (words[-1] == ":|" and not own.ending)):
            words[-1] = words[-1][:-1] + own.repeat
        elif own.repeat:
            words.append(own.repeat)
        if own.ending and words and words[-1] in ("|", ":|"):
            words[-1] += own.ending[1:]
        elif own.ending:
            words.append(own.ending)
        words += [texts[index], own.closing]
    return " ".join(words)
