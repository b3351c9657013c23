"""What all of a movement's variables share: their bars, a line each, within the repeats."""

from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import groupby, pairwise

from cnconvert.analysis.rhythm.beams import grace_values
from cnconvert.model import Event, Movement, MultiRest
from cnconvert.model.walk import bar_index
from cnconvert.writers.lilypond.repeats import Form, Repeat
from cnconvert.writers.lilypond.text import block
from cnconvert.writers.lilypond.values import duration
from cnconvert.writers.measures.report import Reporter


@dataclass(slots=True)
class Signs:
    """What stands at ticks, for a voice or a line of spacers to carry."""

    before: dict[int, list[str]] = field(default_factory=dict)  # commands
    after: dict[int, list[str]] = field(default_factory=dict)  # attached to the note or spacer that starts there
    closing: dict[int, list[str]] = field(default_factory=dict)  # commands at the end of the bar that ends there

    def __bool__(self) -> bool:
        return bool(self.before or self.after or self.closing)

    def command(self, tick: int, text: str) -> None:
        self.before.setdefault(tick, []).append(text)

    def attach(self, tick: int, text: str) -> None:
        self.after.setdefault(tick, []).append(text)

    def close(self, tick: int, text: str) -> None:
        self.closing.setdefault(tick, []).append(text)


@dataclass(slots=True)
class BarText:
    """One variable in one bar."""

    music: str
    opening: list[str] = field(default_factory=list)  # the commands before it
    closing: list[str] = field(default_factory=list)
    graces: Fraction = Fraction(0)  # the whole notes of grace that it starts with
    is_empty: bool = False  # its music is one spacer or one bar's rest


def grace_length(graces: tuple[Event, ...]) -> Fraction:
    return sum((Fraction(1, 2**value) for value, _ in grace_values(graces)), Fraction(0))


class Sheet:
    """One movement as it is being written."""

    def __init__(self, movement: Movement, form: Form | None, report: Reporter) -> None:
        self.movement, self.bars, self.report = movement, movement.bars, report
        self.has_nested_repeats = form is not None
        self._form: Form = list(range(len(self.bars))) if form is None else form
        self._graces = [Fraction(0)] * len(self.bars)
        for event in (event for part in movement.parts for voice in part.voices for event in voice.events):
            if event.graces and event.onset == self.bars[index := bar_index(self.bars, event.onset)].start:
                self._graces[index] = max(self._graces[index], grace_length(event.graces))
        self.long_rests = self._long_rests()
        self._within_long_rest = {
            index
            for start, end in self.long_rests
            for index in range(bar_index(self.bars, start) + 1, bar_index(self.bars, end - 1) + 1)
        }

    def lose(self, kind: str, what: str, tick: int, part_number: int | None = None) -> None:
        part = None if part_number is None else self.movement.parts[part_number]
        self.report.warn(f"lost-{kind}", f"{what} not kept in LilyPond", tick, part)

    def note(self, code: str, message: str, tick: int, part_number: int) -> None:
        self.report.note(code, message, tick, self.movement.parts[part_number])

    def duration(self, ticks: int) -> str:
        return duration(ticks, self.movement.resolution)

    def spacers(self, signs: Signs) -> list[BarText]:
        ticks = sorted({*signs.before, *signs.after})
        texts = []
        for bar in self.bars:
            inside = ticks[bisect_left(ticks, bar.start + 1) : bisect_left(ticks, bar.end)]
            words = []
            for start, end in pairwise([bar.start, *inside, bar.end]):
                words += signs.before.get(start, []) if start > bar.start else []
                words.append(f"s{self.duration(end - start)}" + "".join(signs.after.get(start, ())))
            opening, closing = signs.before.get(bar.start, []), signs.closing.get(bar.end, [])
            is_empty = not inside and bar.start not in signs.after
            texts.append(BarText(" ".join(words), opening, closing, is_empty=is_empty))
        return texts

    def lines(self, texts: list[BarText]) -> list[str]:
        return list(self._lines(self._form, texts, opens=False))

    def _lines(self, form: Form, texts: list[BarText], opens: bool) -> Iterator[str]:
        for is_repeat, items in groupby(form, key=lambda item: isinstance(item, Repeat)):
            if not is_repeat:
                yield from self._run([item for item in items if isinstance(item, int)], texts, opens)
                continue
            for repeat in (item for item in items if isinstance(item, Repeat)):
                body = list(self._lines(repeat.body, texts, opens=True))
                endings = [
                    line
                    for passes, indexes in repeat.endings
                    for line in block(rf"\volta {','.join(map(str, passes))} {{", self._run(indexes, texts, True))
                ]
                body += block(r"\alternative {", endings) if endings else []
                yield from block(rf"\repeat volta {repeat.times} {{", body)
            opens = True

    def _run(self, indexes: list[int], texts: list[BarText], opens: bool) -> list[str]:
        """Bars between repeat signs. Empty ones share a line."""
        groups: list[list[int]] = []
        for index in indexes:
            if groups and self._joins(texts, index):
                groups[-1].append(index)
            else:
                groups.append([index])
        lines = []
        for group in groups:
            first, last = group[0], group[-1]
            text, numbers = texts[first], dict.fromkeys(str(self.bars[index].number) for index in (first, last))
            words = list(text.opening)
            # A sign before another staff's grace notes is printed twice, unless this one waits as long.
            has_sign = words or first == 0 or (opens and first == indexes[0]) or texts[first - 1].closing
            if has_sign and (wait := self._graces[first] - text.graces):
                words.append(rf"\grace s{duration(4 * wait.numerator, wait.denominator)}")
            words += [text.music + (f"*{len(group)}" if len(group) > 1 else ""), *texts[last].closing]
            lines.append(f"{' '.join(words)} | % {'-'.join(numbers)}")
        return lines

    def _joins(self, texts: list[BarText], index: int) -> bool:
        before, text = texts[index - 1], texts[index]
        is_alike = before.is_empty and text.is_empty and before.music == text.music
        may_join = text.music.startswith("s") or index in self._within_long_rest
        return is_alike and may_join and not before.closing and not text.opening

    def _long_rests(self) -> set[tuple[int, int]]:
        """LilyPond shortens a rest of several bars only where every staff has it."""
        rests = [
            [(rest.onset, rest.end) for rest in part.directions if isinstance(rest, MultiRest)]
            for part in self.movement.parts
        ]
        shared = set(rests[0]).intersection(*rests[1:])
        for number, spans in enumerate(rests):
            for start, _ in (span for span in spans if span not in shared):
                self.lose("multi-rest", "a rest of several bars that another part plays through is", start, number)
        return shared
