"""Writes a movement's play order as rounds, laps and jumps."""

import re
from dataclasses import dataclass, field
from itertools import accumulate, count, pairwise

from cnconvert.analysis.play_order import play_order
from cnconvert.diagnostics import Log
from cnconvert.limits import Limits
from cnconvert.model import Bar, Barline, BarSign, Tempo
from cnconvert.notations.counternote.dialects import Dialect
from cnconvert.notations.counternote.form import FIRST_ROUND, ROUND_NAME, Step, implied_repeats
from cnconvert.notations.counternote.seeds import read_mode, read_seed
from cnconvert.notations.counternote.text import quote
from cnconvert.notations.counternote.tweaks import JUMPS, argument_for, item_text, passes_setting
from cnconvert.writers.section_letters import section_letters

_JUMPS = {jump: name for name, jump in JUMPS.items()}
_DOUBLE_BARS = (Barline.DOUBLE, Barline.FINAL, Barline.HEAVY, Barline.DOUBLE_HEAVY, Barline.REVERSE_FINAL)
_PASSING_TEMPO = re.compile(r"\b(rit|rall|accel|string|allarg|calando|a tempo|in tempo|colla|ten\b)", re.IGNORECASE)


@dataclass(slots=True)
class Form:
    steps: list[Step]
    names: dict[int, str]  # of rounds, by their first bar; one after the last bar is empty, and ends the track
    unmarked: list[str] = field(default_factory=list)  # rounds that are no rehearsal marks
    tweaks: dict[int, list[str]] = field(default_factory=dict)


def plan_form(bars: list[Bar], new_keys: set[int], dialect: Dialect, limits: Limits, log: Log) -> Form:
    """`new_keys` are the indexes of the bars whose seed or signature changes."""
    order = play_order(bars, limits, log)
    starts = {0} | _fresh_starts(bars, new_keys)
    starts |= {index for index, bar in enumerate(bars) if bar.section or (bar.coda and not bar.ending)}
    starts |= {index + 1 for index, bar in enumerate(bars[:-1]) if bar.ending and not bars[index + 1].ending}
    while True:
        steps = _steps(bars, order, starts)
        targets = {target for step in steps for target in step.jumps}
        if targets <= starts:
            break
        starts |= targets
    form = Form(steps, {})
    if bars:
        _name_rounds(form, bars, sorted(starts), targets, dialect)
    _add_signs(form, bars)
    return form


def _fresh_starts(bars: list[Bar], new_keys: set[int]) -> set[int]:
    """The bars at which the music starts afresh: at a repeat sign, after a double bar, in a new key or tempo."""
    new_tempos = {index for index, bar in enumerate(bars) if bar.tempos and any(map(_is_new_tempo, bar.tempos))}
    # A change in bar after bar is one passage.
    starts = {index for changes in (new_tempos, new_keys) for index in changes if index < 2 or index - 1 not in changes}
    for index, (before, bar) in enumerate(pairwise(bars), 1):
        if bar.repeat_start or before.repeat_times or before.barline in _DOUBLE_BARS:
            starts.add(index)
    has_routes = any(bar.routes for bar in bars)
    if has_routes:  # bars that share a number are laps of one bar
        starts = {index for index in starts if bars[index].number != bars[index - 1].number}
    # A tempo or a key that waits for the first full bar is the pickup's too.
    if len(bars) > 1 and bars[0].number == 0 and not bars[1].repeat_start:
        starts.discard(1)
    return {index for index in starts if not bars[index].ending}


def _is_new_tempo(tempo: Tempo) -> bool:
    is_printed = bool(tempo.text or tempo.beat)
    return is_printed and not tempo.offset and not tempo.ramp and not _PASSING_TEMPO.search(tempo.text)


def _steps(bars: list[Bar], order: list[int], starts: set[int]) -> list[Step]:
    """Follows the play order, noting each bar's laps and each move that a player would not make unasked."""
    end = len(bars)
    rounds = list(accumulate(int(index in starts) for index in range(end)))
    times = dict.fromkeys(rounds, 0)
    played: list[list[int]] = [[] for _ in bars]
    skipped: set[int] = set()
    moves: list[list[int]] = [[] for _ in bars]
    before = end
    # Where there are routes and so no endings, bars that share a number are laps of one bar.
    has_routes = any(bar.routes for bar in bars)
    twins = [False, *(has_routes and one.number == other.number for one, other in pairwise(bars)), False]
    is_lap = [bool(bar.ending) or twins[index] or twins[index + 1] for index, bar in enumerate(bars)]

    def arrive(index: int) -> None:
        nonlocal before
        if index <= before or rounds[index] != rounds[before]:
            times[rounds[index]] += 1
        before = index

    for index, following in pairwise([-1, *order, end]):
        if index >= 0:
            arrive(index)
            played[index].append(times[rounds[index]])
        walks_on = following > index and (index < 0 or all(is_lap[index + 1 : following]))
        target = index + 1 if walks_on else following
        while not walks_on and twins[target]:
            target -= 1
        for passed in range(target, following):
            arrive(passed)
            skipped.add(passed)
        if index >= 0:
            moves[index].append(target)
    return [
        Step(
            index in starts,
            _laps(bar, played[index], index in skipped, times[rounds[index]]),
            _jumps(moves[index], index, bars),
        )
        for index, bar in enumerate(bars)
    ]


def _laps(bar: Bar, played: list[int], is_skipped: bool, times: int) -> tuple[int, ...]:
    if not is_skipped and not (bar.ending and 0 < len(played) < times):
        return ()
    return tuple(played) or (times + 1,)


def _jumps(moves: list[int], index: int, bars: list[Bar]) -> tuple[int, ...]:
    """Moves to the next bar are left off the end, but for one that shows the way out of a repeat."""
    if moves == [index + 1]:
        return ()
    needed = len(moves)
    while needed and moves[needed - 1] == index + 1:
        needed -= 1
    shows_way_out = needed and index + 1 < len(bars) and not bars[index + 1].ending
    return tuple(moves[: needed + bool(shows_way_out)])


def _name_rounds(form: Form, bars: list[Bar], starts: list[int], targets: set[int], dialect: Dialect) -> None:
    taken: set[str] = set()
    for index in starts:
        section = bars[index].section if index < len(bars) else ""
        if section:
            name = section if _is_name(section, index in targets, dialect) else _name_from(section)
            name = form.names[index] = _unused(name, taken)
            if name != section:
                form.tweaks.setdefault(index, []).append(f"mark {quote(section)}")
    letters = (name for name in section_letters() if name not in taken and _is_name(name, True, dialect))
    has_marks, last_mark = bool(taken), ""
    for index in starts:
        if index == len(bars):
            form.names[index] = _unused("Fine", taken)
        elif index in form.names:
            last_mark = form.names[index].replace(" ", "_")
        else:
            # Among the score's own letters, further ones would pass for rehearsal marks, so `B` goes on as `B2`.
            stem = "Coda" if bars[index].coda else (last_mark or "Start") if has_marks else next(letters)
            form.names[index] = _unused(stem, taken)
            form.unmarked.append(form.names[index])
    if [name for index, name in form.names.items() if index < len(bars)] == [FIRST_ROUND]:
        if bars[0].section == FIRST_ROUND:
            form.tweaks.setdefault(0, []).append(f"mark {quote(FIRST_ROUND)}")
        form.unmarked = []


def _is_name(text: str, is_target: bool, dialect: Dialect) -> bool:
    first = text.partition(" ")[0]
    is_cue = dialect.has_keys and first and (read_seed(first, dialect) or read_mode(first, dialect))
    return bool(ROUND_NAME.fullmatch(text)) and not is_cue and not (is_target and " " in text)


def _name_from(text: str) -> str:
    name = "".join(re.findall("[A-Za-z0-9]", text.title()))[:24]
    return name if name[:1].isalpha() and not name.isupper() else f"Mark{name}"


def _unused(name: str, taken: set[str]) -> str:
    if name in taken:
        joint = "_" if name[-1].isdigit() else ""
        name = next(
            free for number in count(max(2, len(taken) - 50)) if (free := f"{name}{joint}{number}") not in taken
        )
    taken.add(name)
    return name


def _add_signs(form: Form, bars: list[Bar]) -> None:
    """Tweaks for the signs that the jumps do not imply."""
    starts, times = implied_repeats(form.steps, {index for index, bar in enumerate(bars) if bar.jump})
    has_routes = any(bar.routes for bar in bars)
    for index, (bar, step) in enumerate(zip(bars, form.steps, strict=True)):
        needs_start, needs_ending = index not in starts, bar.ending != step.laps
        for detail in bar.details:
            needs_start |= detail.sign is BarSign.REPEAT_START
            needs_ending |= detail.sign is BarSign.ENDING
        signs = (
            bar.segno and _sign(bar, BarSign.SEGNO),
            bar.coda and _sign(bar, BarSign.CODA),
            bar.repeat_start and needs_start and _sign(bar, BarSign.REPEAT_START),
            not has_routes and index in starts and not bar.repeat_start and "no-repeat-start",
            not has_routes and needs_ending and _sign(bar, BarSign.ENDING, item_text("ending", *bar.ending)),
            not has_routes and bar.repeat_times != times.get(index, 0) and f"repeat {bar.repeat_times}",
            bar.repeat_after_jump and "repeat-after-jump",
            bar.to_coda and _sign(bar, BarSign.TO_CODA),
            bar.fine and _sign(bar, BarSign.FINE),
            bar.jump and _sign(bar, BarSign.JUMP, _JUMPS[bar.jump]),
        )
        if any(signs):
            form.tweaks.setdefault(index, []).extend(sign for sign in signs if sign)


def numbers_by_round(bars: list[Bar], form: Form) -> list[int]:
    """From 1 in each round, or from 0 in one that opens with the end of a bar."""
    numbers: list[int] = []
    for index, bar in enumerate(bars):
        is_same_bar = bar.number == (bars[index - 1].number if index else 0)
        numbers.append((0 if index in form.names else numbers[-1]) + (not is_same_bar))
    return numbers


def _sign(bar: Bar, sign: BarSign, name: str = "") -> str:
    detail = bar.detail(sign)
    return item_text(
        name or sign.value,
        detail.text is not None and quote(detail.text),
        detail.name and f"name={argument_for(detail.name)}",
        passes_setting(detail.passes),
        detail.until and f"until={detail.until.value}",
    )
