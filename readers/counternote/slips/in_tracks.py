"""Bars whose lines or number do not fit those of the other bars."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from cnconvert.diagnostics import Edit, Log, Mend
from cnconvert.readers.counternote.sheet import BarText, Stretch, VoiceText
from cnconvert.readers.counternote.slips.mends import line_above, writing

_WHOLE_LINE = 10**9  # a column past any line's end
_NUMBER = re.compile(r"\d+")


def warn_of_odd_bars(bars: Sequence[BarText], declared: Sequence[str], log: Log) -> None:
    """`declared` has the labels under `VOICES:`."""
    _warn_of_missing_numbers(bars, log)
    _warn_of_stray_labels(bars, declared, log)


def _warn_of_missing_numbers(bars: Sequence[BarText], log: Log) -> None:
    """A bar with twice the lines of its neighbour, where the next number is missing, is two bars."""
    unlabelled = [[voice for voice in bar.voices if not voice.label] for bar in bars]
    if len(bars) < 2:
        return
    for index, (bar, voices) in enumerate(zip(bars, unlabelled, strict=True)):
        is_last = index + 1 == len(bars)
        usual = len(unlabelled[index - 1 if index else 1])
        if not bar.is_numbered or not usual or len(voices) <= usual or len(voices) % usual:
            continue
        if is_last and any(len(others) > usual for others in unlabelled[:-1]):
            continue
        if is_last or bars[index + 1].number == bar.number + len(voices) // usual:
            message = (
                f"this line sounds together with bar {bar.number}, on a staff of its own;"
                f" if it is the next bar, it needs a line `{bar.number + 1}` above it"
            )
            mend = numbering(voices[usual::usual], bar.number + 1)
            log.warn("stacked-lines", message, _first_line(voices[usual]).place(mends=(mend,)))


def numbering(voices: Sequence[VoiceText], first: int) -> Mend:
    """Opens a bar above each of these voices."""
    edits = [line_above(_first_line(voice).number, str(number)) for number, voice in enumerate(voices, first)]
    return Mend(f"Write `{first}` above" if len(edits) == 1 else "Number the bars", tuple(edits))


def _warn_of_stray_labels(bars: Sequence[BarText], declared: Sequence[str], log: Log) -> None:
    """A label that one bar has in place of one that all the others have."""
    labels = [{voice.label for voice in bar.voices} for bar in bars]
    uses = Counter(label for own in labels for label in own)
    # An unlabelled line is a listed voice by its order, and a missing listed voice has a warning of its own.
    usual = [label for label, count in uses.items() if count == len(bars) - 1 and label not in declared]
    if len(bars) < 2 or not usual:
        return
    for index, bar in enumerate(bars):
        lacking = [label for label in usual if label not in labels[index]]
        strays = [voice for voice in bar.voices if uses[voice.label] == 1 and voice.label not in declared]
        if len(lacking) == len(strays) == 1 and (index or len(bars) > 2) and not strays[0].label.isdigit():
            theirs = f"`{lacking[0][:40]}|`" if lacking[0] else "no label"
            message = f"the other bars have {theirs} here, so this line is another instrument"
            line = _first_line(strays[0])
            start = len(line.line) - len(line.line.lstrip())
            log.warn("unknown-voice", message, line.place(start, (relabelling(strays[0], lacking[0]),)))


def relabelling(voice: VoiceText, label: str) -> Mend:
    edits = []
    for line in (segment.music for segment in voice.segments):
        start = len(line.line) - len(line.line.lstrip())
        edits.append(Edit(line.number, start, line.start - 1, label))
    return writing(f"{label}|", *edits)


def renumbering_from_zero(bars: Sequence[BarText]) -> Mend:
    """As far as the numbers rise."""
    edits = [] if bars[0].is_numbered else [line_above(bars[0].where.number, "0")]
    for before, bar in pairwise([bars[0], *bars]):
        if bar.number < before.number:
            break
        if bar.is_numbered and (digits := _NUMBER.match(bar.where.line, bar.where.start)):
            edits.append(Edit(bar.where.number, *digits.span(), str(bar.number - 1)))
    return Mend("Number the bars from `0`", tuple(edits))


def warn_of_chant_under_comp(bar: BarText, comp: VoiceText, log: Log) -> None:
    """The mend moves the comp's line below the chants, which then stand under the voice above."""
    segment = next(segment for segment in comp.segments if segment.chants)
    music, last = segment.music, segment.chants[-1]
    moving = Edit(music.number, 0, _WHOLE_LINE, ""), Edit(last.number, last.stop, last.stop, "\n" + music.line)
    can_move = len(comp.segments) == 1 and comp is not bar.voices[0]
    mends = (Mend("Move the chord line below", moving),) if can_move else ()
    message = "these lyrics are lost, since they stand under chord symbols; they go straight under the voice that sings"
    log.warn("chant-under-comp", message, segment.chants[0].place(mends=mends))


def _first_line(voice: VoiceText) -> Stretch:
    return voice.segments[0].music
