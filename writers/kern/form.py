"""Bar lines, section labels and the expansion list."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from cnconvert.analysis.play_order import usual_jump_words
from cnconvert.diagnostics import Log, Place
from cnconvert.limits import Limits
from cnconvert.model import Bar, Barline
from cnconvert.notations.kern import BARLINES
from cnconvert.writers.measures.report import Reporter
from cnconvert.writers.measures.sections import sections_of
from cnconvert.writers.section_letters import section_letters

_STYLES = {style: signs for signs, style in BARLINES.items()}


def barline_text(before: Bar | None, after: Bar | None, report: Reporter) -> str:
    """It has the number of the bar after it, unless it stands inside a bar."""
    number = str(after.number) if after and after.number >= 0 and not (before and before.number == after.number) else ""
    is_full = before and before.meter and before.length >= before.meter.ticks(report.movement.resolution)
    if before and after and is_full and before.number == after.number:
        report.note("lost-bar-number", "a full bar with the number of the one before is counted on", after.start)
    closes, opens = bool(before and before.repeat_times), bool(after and after.repeat_start)
    if closes or opens:
        if before and before.barline and not (closes and before.barline is Barline.FINAL):
            report.warn("lost-barline", "a repeat sign takes the place of another bar line in **kern", before.start)
        style = ":|!|:" if closes and opens else ":|!" if closes else "!|:"
    elif not before:
        style = "-"
    elif not after and before.barline in (None, Barline.FINAL):
        style = "="
    else:
        style = _STYLES[before.barline] if before.barline else ""
    return f"={number}{style}{';' if before and before.fermata else ''}"


def sections(bars: Sequence[Bar], limits: Limits, log: Log) -> tuple[dict[int, str], list[str]]:
    """The label of each bar that starts a section, and the labels as they are played. Empty for plain music."""
    spans, played = sections_of(bars, limits, log)
    _report_odd_endings(bars, log)
    names = section_letters()
    labels: dict[int, str] = {}
    base, number = "", 0
    for index in (span.start for span in spans if played):
        ending = bars[index].ending
        if ending and base and min(ending) > number:
            number = min(ending)
            labels[index] = f"{base}{number}"
        else:
            labels[index] = base = next(names)
            number = 0
    return labels, [labels[span.start] for span in played]


def _report_odd_endings(bars: Sequence[Bar], log: Log) -> None:
    """**kern has only the order of play, which gives back the numbers of a whole set of endings and no others."""
    for has_ending, run in groupby(bars, lambda bar: bool(bar.ending)):
        firsts = [next(same) for _, same in groupby(run, lambda bar: bar.ending)] if has_ending else []
        numbers = [number for bar in firsts for number in bar.ending]
        is_whole = len(firsts) > 1 and numbers == list(range(1, len(numbers) + 1))
        for bar in () if is_whole or numbers == [1] else firsts:
            message = "the numbers of endings that are no whole set, in order, are only played in **kern"
            log.note("lost-ending", message, Place(bar=bar.number))


def jump_words(bars: Sequence[Bar]) -> Iterator[tuple[int, str, bool]]:
    """The index of a bar, what is printed over it, and whether at its end."""
    usual = usual_jump_words(bars)
    for index, bar in enumerate(bars):
        for is_there, words in ((bar.segno, "[segno]"), (bar.coda, "[coda]")):
            if is_there:
                yield index, words, False
        for is_there, words in ((bar.to_coda, "To Coda"), (bar.fine, "Fine"), (index in usual, usual.get(index, ""))):
            if is_there:
                yield index, words, True
