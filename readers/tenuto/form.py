"""Bar lines, endings, jumps and rehearsal marks. Any staff may give them, and they hold for the whole system."""

from bisect import bisect_left
from dataclasses import dataclass, field, replace

from cnconvert.model import Bar, Jump
from cnconvert.model.walk import bar_index
from cnconvert.notations.tenuto import BARLINES
from cnconvert.readers.tenuto.reporter import Reporter
from cnconvert.readers.tenuto.staves import Staff
from cnconvert.readers.tenuto.tokens import Token

JUMPS = {
    **dict.fromkeys(("dc_al_fine", "dc_al_coda", "dc"), Jump.DA_CAPO),
    **dict.fromkeys(("ds_al_fine", "ds_al_coda", "ds"), Jump.DAL_SEGNO),
}
OPENING_SIGNS = frozenset({"segno", "coda", "mark"})
CLOSING_SIGNS = frozenset({"fine", "to_coda", *JUMPS})


@dataclass(slots=True)
class Sign:
    token: Token
    staff: Staff
    name: str  # a bar line, or an attribute's name
    tick: int | None  # None is the end of the measure
    label: str | None = None


@dataclass(slots=True)
class Bracket:
    token: Token
    staff: Staff
    passes: tuple[int, ...]
    start: int
    end: int | None


@dataclass(slots=True)
class Form:
    reporter: Reporter
    signs: list[Sign] = field(default_factory=list)  # of the measure in hand
    brackets: list[Bracket] = field(default_factory=list)
    _all_signs: list[tuple[int, Sign]] = field(default_factory=list)
    _endings: dict[tuple[int, int], tuple[int, ...]] = field(default_factory=dict)

    def inner_bar_lines(self, start: int, end: int) -> list[int]:
        """Where bar lines and endings divide the measure in hand."""
        ticks = [sign.tick for sign in self.signs if "|" in sign.name and sign.name != "|"]
        ticks += [tick for bracket in self.brackets for tick in (bracket.start, bracket.end)]
        return sorted({tick for tick in ticks if tick is not None and start < tick < end})

    def close_measure(self, bar: Bar, active: list[Staff]) -> None:
        lines: dict[tuple[int, Staff], Sign] = {}
        for sign in self.signs:
            tick = bar.end if sign.tick is None else sign.tick
            if sign.name == "|":
                lines.setdefault((tick, sign.staff), sign)
                continue
            self._all_signs.append((tick, sign))
            if "|" in sign.name:
                lines[tick, sign.staff] = sign
        first_at: dict[int, Sign] = {}
        for (tick, _), sign in lines.items():
            self._check_agreement(first_at.setdefault(tick, sign), sign)
        if self.brackets:
            self._close_brackets(bar, active)
        self.signs, self.brackets = [], []

    def _check_agreement(self, first: Sign, sign: Sign) -> None:
        if sign.name == first.name:
            return
        fault = f"`{sign.staff.token.text}` has `{sign.name}` where `{first.staff.token.text}` has `{first.name}`"
        if ":" in sign.name + first.name:
            self.reporter.error("E3004", fault, sign.token)
        else:
            self.reporter.correct("E3004", fault, "the stronger line is kept", sign.token)

    def _close_brackets(self, bar: Bar, active: list[Staff]) -> None:
        by_staff: dict[Staff, dict[tuple[int, int], tuple[int, ...]]] = {}
        for bracket in self.brackets:
            end = bar.end if bracket.end is None else bracket.end
            by_staff.setdefault(bracket.staff, {})[bracket.start, end] = bracket.passes
        first = self.brackets[0]
        for bracket in self.brackets:
            if by_staff[bracket.staff] != by_staff[first.staff]:
                self.reporter.error("E3004", f"`{first.staff.token.text}` has other endings here", bracket.token)
        if lacking := [staff for staff in active if staff not in by_staff]:
            fault = f"`{lacking[0].token.text}` lacks this ending"
            self.reporter.correct("E3004", fault, "it holds for every staff", first.token)
        self._endings.update(by_staff[first.staff])

    def applied(self, bars: list[Bar]) -> list[Bar]:
        """The bars with their signs, cut wherever a sign stands inside one."""
        cuts = {tick for tick, sign in self._all_signs if sign.name in ("segno", "coda") or "|" in sign.name}
        bars = _cut(bars, sorted(cuts.union(*self._endings)))
        for (start, end), passes in self._endings.items():
            for bar in bars[bar_index(bars, start) : bar_index(bars, end - 1) + 1] if start < end else ():
                bar.ending = passes
        label = ""
        for tick, sign in sorted(self._all_signs, key=lambda placed: placed[0]):
            before = bars[bar_index(bars, tick - 1)] if tick else None
            after = bars[bar_index(bars, tick)] if tick < bars[-1].end else None
            if sign.name == "mark" and after:
                label = after.section = (after.section or _next_label(label)) if sign.label is None else sign.label
            elif not _put(sign.name, before, after):
                self.reporter.warn("stray-sign", f"`{sign.token.text}` has no bar to belong to", sign.token)
        return bars


def _put(name: str, before: Bar | None, after: Bar | None) -> bool:
    if before and name in (":|", ":|:"):
        before.repeat_times = before.repeat_times or 2
    if after and name in ("|:", ":|:"):
        after.repeat_start = True
    if before and name in BARLINES and before.barline is not BARLINES["|]"]:
        before.barline = BARLINES[name]
    if before and name in JUMPS:
        before.jump = JUMPS[name]
    bar = after if name in OPENING_SIGNS or name == "|:" else before
    if bar and name in ("segno", "coda", "fine", "to_coda"):
        setattr(bar, name, True)
    return bar is not None


def _cut(bars: list[Bar], ticks: list[int]) -> list[Bar]:
    pieces = []
    for bar in bars:
        for tick in ticks[bisect_left(ticks, bar.start + 1) : bisect_left(ticks, bar.end)]:
            length = tick - bar.start
            early = tuple(tempo for tempo in bar.tempos if tempo.offset < length)
            late = tuple(replace(tempo, offset=tempo.offset - length) for tempo in bar.tempos[len(early) :])
            pieces.append(replace(bar, length=length, tempos=early, barline=None, repeat_times=0))
            bar = replace(bar, start=tick, length=bar.length - length, tempos=late, repeat_start=False)
        pieces.append(bar)
    return pieces


def _next_label(label: str) -> str:
    """A, B, ... Z, AA, BB, or 1, 2, 3."""
    if label.isascii() and label.isdigit() and len(label) < 10:
        return str(int(label) + 1)
    if not (label.isascii() and label.isalpha() and len(set(label)) == 1):
        return "A"
    if label[0] in "Zz":
        return chr(ord(label[0]) - 25) * (len(label) + 1)
    return chr(ord(label[0]) + 1) * len(label)
