"""Turns rounds, laps and jumps into repeat signs, or into routes where no signs give the same order."""

from dataclasses import replace
from itertools import islice, pairwise

from cnconvert.analysis.play_order import play_order, with_routes
from cnconvert.diagnostics import ConversionError, Log
from cnconvert.limits import Limits
from cnconvert.model import Bar, Jump
from cnconvert.notations.counternote.form import Step, implied_repeats, visits
from cnconvert.readers.counternote.timeline import TimedBar
from cnconvert.readers.counternote.tokens import Token

_MOST_GUESSES = 3


def with_form(timed: list[TimedBar], closing_rounds: list[str], limits: Limits, log: Log) -> list[Bar]:
    """The bars, with their signs or routes."""
    targets = _Targets(timed, closing_rounds, log)
    steps = [
        Step(bool(bar.text.rounds), bar.text.laps, tuple(targets.find(jump, index) for jump in bar.jumps))
        for index, bar in enumerate(timed)
    ]
    stated = _with_repeats([bar.cues.bar for bar in timed], timed, steps)
    if not any(step.jumps or step.laps for step in steps):
        return stated
    walked = list(islice(visits(steps), limits.unfolded_bars + 1))
    limits.check("unfolded_bars", len(walked), log)
    order = [index for index, played in walked if played]
    if _plays(stated, order, limits):
        return stated
    if missed := set(range(len(timed))).difference(order):
        log.note(
            "bar-never-played", "no lap or jump leads to this bar", timed[min(missed)].text.where.place(), len(missed)
        )
    returns = dict.fromkeys(index for index, following in reversed(list(pairwise(order))) if following <= index)
    for index in islice(returns, _MOST_GUESSES):
        guessed = _with_repeats(_with_da_capo([bar.cues.bar for bar in timed], steps, order, index), timed, steps)
        # With no Fine, coda or other repeat, a jump back is no da capo.
        if missed or not any(bar.fine or bar.to_coda or bar.repeat_times for bar in guessed):
            continue
        for candidate in (guessed, [replace(bar, ending=bar.ending[:-1] or bar.ending) for bar in guessed]):
            if _plays(candidate, order, limits):
                return candidate
    return with_routes(stated, order)


class _Targets:
    def __init__(self, timed: list[TimedBar], closing_rounds: list[str], log: Log) -> None:
        self.log, self.end = log, len(timed)
        self.named: dict[str, int] = {}
        self.rounds: list[str] = []
        current = ""
        for index, bar in enumerate(timed):
            for current in bar.text.rounds:
                self.named.setdefault(current, index)
            self.rounds.append(current)
            for name in (f"{current}'{bar.text.number}", str(bar.text.number)):
                self.named.setdefault(name, index)
                for lap in bar.text.laps:
                    self.named.setdefault(f"{name}'{lap}", index)
        for name in closing_rounds:
            self.named.setdefault(name, self.end)

    def find(self, jump: Token, index: int) -> int:
        """A bar number means the jump's own round first."""
        name = jump.text[1:].strip().replace("’", "'")
        own = self.named.get(f"{self.rounds[index]}'{name}") if name[0].isdigit() else None
        found = self.named.get(name) if own is None else own
        if found is None:
            message = f"there is no round or bar `{name[:40]}`, so this jump ends the track"
            self.log.warn("missing-round", message, jump.line.place(jump.position))
        return self.end if found is None else found


def _with_repeats(bars: list[Bar], timed: list[TimedBar], steps: list[Step]) -> list[Bar]:
    starts, times = implied_repeats(steps, {index for index, bar in enumerate(bars) if bar.jump})
    return [
        replace(
            bar,
            repeat_start=bar.repeat_start or (index in starts and source.cues.may_start_repeat),
            repeat_times=times.get(index, 0) if source.cues.repeat_times is None else source.cues.repeat_times,
            ending=step.laps if source.cues.ending is None else source.cues.ending,
        )
        if index in starts or step.jumps or step.laps or source.cues.repeat_times or source.cues.ending
        else bar
        for index, (bar, source, step) in enumerate(zip(bars, timed, steps, strict=True))
    ]


def _plays(bars: list[Bar], order: list[int], limits: Limits) -> bool:
    try:
        return play_order(bars, limits, Log()) == order
    except ConversionError:
        return False


def _with_da_capo(bars: list[Bar], steps: list[Step], order: list[int], last: int) -> list[Bar]:
    """Reads the last jump back from the bar `last` as a D.C. or D.S., and what it leads to as a Fine or a coda."""
    bars = [replace(bar) for bar in bars]
    taken = max(at for at, (index, to) in enumerate(pairwise(order)) if index == last and to <= last)
    target = order[taken + 1]
    bars[last].jump = Jump.DAL_SEGNO if target else Jump.DA_CAPO
    bars[target].segno = bool(target)
    bars[target].details = tuple(detail for detail in bars[target].details if bars[target].has(detail.sign))
    for index, following in pairwise([*order[taken + 1 :], len(bars)]):
        if following > max(index + 1, last) and following in steps[index].jumps:
            if following == len(bars):
                bars[index].fine = True
            else:
                bars[index].to_coda = bars[following].coda = True
            break
    return bars
