"""Joins up a part's slurs, trill lines, hairpins, pedal marks and other lines, once its voices stand."""

from bisect import bisect_right
from collections import defaultdict

from cnconvert.model import DrawnLine, Event, Hairpin, Line, Mark, Pedal, PedalKind, PedalStyle
from cnconvert.model.walk import bar_index
from cnconvert.readers.builder.pairing import pair_ends
from cnconvert.readers.builder.part import PartBuilder, add_mark

_STYLES_AFTER_A_SIGN: dict[PedalStyle | None, PedalStyle] = {
    PedalStyle.SIGNS: PedalStyle.SIGNS,
    PedalStyle.HIDDEN: PedalStyle.SIGN,
}


def settle_slurs(builder: PartBuilder) -> None:
    """Numbers the slurs in the order of their starts."""
    pairs, loose = pair_ends(builder.slur_ends)
    builder.slurs += [(start.owner, stop.owner) for start, stop in pairs]
    builder.slurs += [(end.owner, None) if end.starts else (None, end.owner) for end in loose]
    slurs = [slur for first, last in builder.slurs if (slur := _whole_slur(builder, first, last))]
    if builder.slurs_for_ties:
        for_ties = {(id(first), id(last)): (first, last) for first, last in builder.slurs_for_ties}
        for first, last in slurs:
            for_ties.pop((id(first), id(last)), None)
        slurs += for_ties.values()
    slurs.sort(key=lambda slur: slur[0].onset)
    for number, (first, last) in enumerate(slurs, 1):
        first.slurs_opened += (number,)
        last.slurs_closed += (number,)
    _settle_wavy_lines(builder)


def _whole_slur(builder: PartBuilder, first: Event | None, last: Event | None) -> tuple[Event, Event] | None:
    if first and last and first.notes and last.notes:
        return first, last
    # A rest may have been left out of the voices, if it is hidden or gave way to a note.
    kept_first, kept_last = (end if end and (end.notes or builder.has(end)) else None for end in (first, last))
    if kept_first and kept_last:
        return kept_first, kept_last
    if kept_first:
        following = builder.after(kept_first)
        builder.note("loose-slur", "a slur that never ends is taken to the next note", kept_first.onset, first)
        return kept_first, following if following and following.notes else kept_first
    if end := last or first:
        builder.note("loose-slur", "a slur that never starts is left out", end.onset, end)
    return None


def _settle_wavy_lines(builder: PartBuilder) -> None:
    pairs, loose = pair_ends(builder.wavy_line_ends)
    for start, stop in [*((end, end) for end in loose if end.starts), *pairs]:
        is_vibrato = Mark.VIBRATO in start.owner.marks and Mark.TRILL not in start.owner.marks
        mark = Mark.VIBRATO if is_vibrato else Mark.TRILL_LINE
        add_mark(start.owner, mark)
        event = None if start.owner is stop.owner else builder.after(start.owner)
        while event and event.onset <= stop.owner.onset and mark not in event.marks:
            if event.notes and not event.grace and not (stop.owner.grace and event.onset == stop.time[0]):
                add_mark(event, mark)
            event = builder.after(event)


def settle_lines(builder: PartBuilder) -> None:
    lines = list(builder.unclosed_lines)
    for ends in builder.line_ends.values():
        pairs, loose = pair_ends(ends)
        for start, stop in pairs:
            _join_ends(start.owner, stop.owner)
        builder.unclosed_lines += [end.owner for end in loose if end.starts]
        lines += [end.owner for end in ends if end.starts]
    for line in builder.unclosed_lines:
        _end_unclosed(builder, line)
    pedals: defaultdict[PedalKind, list[Pedal]] = defaultdict(list)
    for line in lines:
        if isinstance(line, Pedal):
            pedals[line.kind].append(line)
        else:
            builder.add_direction(line)
    for of_one_kind in pedals.values():
        builder.part.directions += _one_at_a_time(of_one_kind)


def _join_ends(line: Line, stop: Line) -> None:
    """Gives the line what only its stop says."""
    line.end = stop.onset
    if isinstance(line, Hairpin) and isinstance(stop, Hairpin):
        line.niente = line.niente or stop.niente
    elif isinstance(line, DrawnLine) and isinstance(stop, DrawnLine):
        line.end_hook = stop.start_hook
    elif isinstance(line, Pedal) and isinstance(stop, Pedal) and line.style is PedalStyle.SIGNS:
        line.style = _STYLES_AFTER_A_SIGN.get(stop.style)


def _end_unclosed(builder: PartBuilder, line: Line) -> None:
    bars = builder.bars
    if isinstance(line, Pedal):
        line.end = bars[-1].end
        line.style = PedalStyle.SIGN if line.style is PedalStyle.SIGNS else line.style
    else:
        line.end = bars[bar_index(bars, line.onset)].end
        builder.note("loose-line", "a hairpin or other line that never ends is taken to the bar line", line.onset, line)


def _one_at_a_time(pedals: list[Pedal]) -> list[Pedal]:
    """There is one pedal of a kind: pressing it again releases it first. A printed mark stands for a played one."""
    printed = {pedal.onset for pedal in pedals if pedal.style is not PedalStyle.HIDDEN}
    kept = [pedal for pedal in pedals if pedal.style is not PedalStyle.HIDDEN or pedal.onset not in printed]
    onsets = sorted(pedal.onset for pedal in kept)
    for pedal in kept:
        index = bisect_right(onsets, pedal.onset)
        if index < len(onsets):
            pedal.end = min(pedal.end, onsets[index])
    return kept
