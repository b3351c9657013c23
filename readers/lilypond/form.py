"""What stands over all the staves: repeats and endings, bar lines, rehearsal marks, jumps and tempos."""

import re
from bisect import bisect_left
from fractions import Fraction
from typing import Any

from cnconvert.model import Barline, InnerBarline, Tempo, Words
from cnconvert.model.walk import bar_index
from cnconvert.notations.jump_words import sign_in_words
from cnconvert.notations.lilypond import BARLINES
from cnconvert.readers.builder import MovementBuilder, Sign, SignKind
from cnconvert.readers.builder.tempos import metronome_mark, possible_speed
from cnconvert.readers.lilypond.bars import Clock
from cnconvert.readers.lilypond.commands import DEFAULT
from cnconvert.readers.lilypond.contexts import Stated
from cnconvert.readers.lilypond.markup import FERMATA
from cnconvert.readers.lilypond.music import Markup, text_of
from cnconvert.readers.lilypond.scheme import Code
from cnconvert.readers.lilypond.timeline import Timeline
from cnconvert.readers.lilypond.walking import Repeat

_BARLINES = {sign: style for style, sign in BARLINES.items()} | {
    **{"dashed": Barline.DASHED, ":": Barline.DOTTED, "empty": Barline.INVISIBLE},
    **{".|.": Barline.DOUBLE_HEAVY, "|.|": Barline.DOUBLE},
}
_LETTERS = "ABCDEFGHJKLMNOPQRSTUVWXYZ"
_AT_A_BARS_END = (SignKind.DA_CAPO, SignKind.DAL_SEGNO, SignKind.FINE, SignKind.TO_CODA)


class FormReader:
    def __init__(self, timeline: Timeline, ticks: Clock, builder: MovementBuilder) -> None:
        self._timeline, self._score, self._ticks = timeline, timeline.tree.score, ticks
        self._builder, self._bars, self._files = builder, builder.bars, builder.reporter
        self._starts = [bar.start for bar in self._bars]

    def read(self, usual_speed: Fraction | None) -> None:
        self._bar_signs()
        self._repeat_commands()
        for repeat in {(one.start, one.end): one for one in reversed(self._timeline.repeats)}.values():
            if repeat.kind == "segno":
                self._segno_repeat(repeat)
            else:
                self._repeat(repeat)
        self._marks()
        self._tempos(usual_speed)

    def _index(self, time: Fraction) -> int:
        """Of the first bar that starts at or after the time."""
        return bisect_left(self._starts, self._ticks(time))

    def _open(self, index: int) -> None:
        if index < len(self._bars):
            self._bars[index].repeat_start = True

    def _close(self, index: int, times: int = 2) -> None:
        if index > 0:
            self._bars[index - 1].repeat_times = times

    def _repeat(self, repeat: Repeat) -> None:
        times = max(2, repeat.count)
        if repeat.start:
            self._open(self._index(repeat.start))
        if not repeat.endings:
            self._close(self._index(repeat.end), times)
        elif repeat.endings[-1].end < repeat.end:
            self._files.warn("lilypond-repeat", "music after the endings of a repeat is played once", repeat.spot)
        for passes, start, end in repeat.endings:
            for bar in self._bars[self._index(start) : self._index(end)]:
                bar.ending = passes
            if len(repeat.endings) == 1 or any(number < repeat.count for number in passes):
                self._close(self._index(end), times)

    def _segno_repeat(self, repeat: Repeat) -> None:
        def add(kind: SignKind, time: Fraction) -> None:
            index = self._index(time) - (kind in _AT_A_BARS_END)
            self._builder.signs.append(Sign(kind, self._ticks(time), max(0, index), is_stated=True))

        if repeat.count > 2 or len(repeat.endings) > 2:
            self._files.warn("lilypond-repeat", "a D.C. or D.S. is taken only once", repeat.spot)
        if repeat.start:
            add(SignKind.SEGNO, repeat.start)
        end = repeat.endings[0].end if repeat.endings else repeat.end
        add(SignKind.DAL_SEGNO if repeat.start else SignKind.DA_CAPO, end)
        if len(repeat.endings) > 1:
            add(SignKind.TO_CODA, repeat.endings[0].start)
            add(SignKind.CODA, repeat.endings[-1].start)

    def _bar_signs(self) -> None:
        for time, name, value, spot in self._score.stated("section", "fine", "bar", "whichBar"):
            tick, index = self._ticks(time), self._index(time)
            sign = {"section": "||", "fine": "|."}.get(name) or text_of(value).partition("-")[0]
            if name == "fine" and time < self._timeline.end:
                self._words("Fine", tick)
            if "S" in sign:
                self._builder.signs.append(Sign(SignKind.SEGNO, tick, is_symbol=True))
            if ":" in sign and len(sign) > 1:
                if sign.startswith(":"):
                    self._close(index)
                if sign.endswith(":"):
                    self._open(index)
            elif sign not in _BARLINES and sign not in ("|", "S"):
                self._files.skip("bar lines of this kind", spot)
            elif index and self._bars[index - 1].end == tick:
                self._bars[index - 1].barline = _BARLINES.get(sign)
            elif index and sign:
                for part in self._builder.parts:
                    part.add_direction(InnerBarline(tick, 0, _BARLINES.get(sign)))

    def _repeat_commands(self) -> None:
        first, passes = 0, tuple[int, ...]()
        for time, _, commands, spot in self._score.stated("repeatCommands"):
            index = self._index(time)
            for command in commands if isinstance(commands, list) else [commands]:
                match command:
                    case "start-repeat" | ["start-repeat", *_]:
                        self._open(index)
                    case "end-repeat":
                        self._close(index)
                    case ["end-repeat", int(returns)] if returns > 0:
                        self._close(index, returns + 1)
                    case ["volta", label]:
                        for bar in self._bars[first:index] if passes else ():
                            bar.ending = passes
                        first, passes = index, _passes(text_of(label))
                        if label is not False and not passes:
                            self._files.skip("endings that have no number", spot)
                    case _:
                        self._files.skip("repeat commands of this kind", spot)
        for bar in self._bars[first:] if passes else ():
            bar.ending = passes

    def _marks(self) -> None:
        count, seen = 0, set()
        names = ("mark", "sectionLabel", "segnoMark", "codaMark", "jump", "textMark", "textEndMark")
        formatter = self._score.first("markFormatter", "rehearsalMarkFormatter")
        is_numbered = isinstance(formatter, Code) and "numbers" in str(formatter.datum)
        leaves = any("to coda" in text_of(jump.value).lower() for jump in self._score.stated("jump"))
        for stated in self._score.stated(*names):
            time, name, value, _ = stated
            if (key := (time, name, text_of(value) if name.startswith("text") else "")) in seen:
                continue
            seen.add(key)
            if name in ("segnoMark", "codaMark"):
                kind = SignKind.SEGNO if name == "segnoMark" else SignKind.CODA if leaves else SignKind.CODA_SYMBOL
                self._builder.signs.append(Sign(kind, self._ticks(time), is_symbol=True))
            elif name == "mark" and (value is DEFAULT or isinstance(value, int)):
                count = value if isinstance(value, int) else count + 1
                self._mark(stated, str(count) if is_numbered else _letters(count))
            else:
                self._mark(stated, text_of(value).strip())

    def _mark(self, stated: Stated, text: str) -> None:
        tick, index = self._ticks(stated.time), self._index(stated.time)
        bar = self._bars[bar_index(self._bars, tick)]
        is_boxed = isinstance(stated.value, Markup) and "box" in stated.value.commands
        is_section = stated.name in ("mark", "sectionLabel") and (is_boxed or not sign_in_words(text))
        if text == FERMATA:
            self._bars[max(0, index - 1)].fermata = True
        elif is_section and bar.start == tick and not bar.section:
            bar.section = text
        elif stated.name == "jump" and all(map(sign_in_words, text.split(", "))):
            for words in text.split(", "):
                self._words(words, tick, is_stated=True)
        elif text:
            self._words(text, tick)

    def _words(self, text: str, tick: int, is_stated: bool = False) -> None:
        sign = sign_in_words(text)
        bar = bar_index(self._bars, max(0, tick - 1)) if sign and sign.kind in _AT_A_BARS_END else None
        for part in self._builder.parts[:1]:
            self._builder.add_words(part, Words(tick, 0, text, system=True), bar)
            if sign and is_stated:
                self._builder.signs[-1].is_stated = True

    def _tempos(self, usual_speed: Fraction | None) -> None:
        hides, has_speed = False, False
        stated = self._score.stated("tempo", "tempoWholesPerMinute", "tempoHideNote")
        hidden_once = {one.time for one in self._score.stated("once tempoHideNote")}
        for time, name, value, spot in sorted(stated, key=lambda one: (one.time, one.name != "tempoHideNote")):
            if name == "tempoHideNote":
                hides = hides if time in hidden_once else value is True
            elif tempo := _tempo(value, hides or time in hidden_once):
                self._builder.add_tempo(self._ticks(time), tempo, is_stated=tempo.beat is None)
                has_speed = has_speed or (time == 0 and tempo.quarters_per_minute is not None)
            elif name != "tempo":
                self._files.skip("tempos that are not plain numbers", spot)
        if not has_speed and (speed := possible_speed(usual_speed)):
            self._builder.add_tempo(0, Tempo(0, speed))


def _tempo(value: Any, is_hidden: bool) -> Tempo | None:
    if isinstance(value, Fraction):
        return Tempo(0, possible_speed(4 * value))
    if not isinstance(value, tuple) or len(value) != 3:
        return None
    text, beat, count = value
    mark = metronome_mark(beat, count) if beat and count else None
    if mark and not is_hidden:
        return Tempo(0, mark.quarters_per_minute, text.strip(), beat, count=count)
    return Tempo(0, mark.quarters_per_minute if mark else None, text.strip()) if mark or text.strip() else None


def _passes(label: str) -> tuple[int, ...]:
    numbers: set[int] = set()
    for first, last in re.findall(r"([0-9]{1,2})(?:\.? ?[-–]+ ?([0-9]{1,2}))?", label):
        numbers.update(range(int(first), int(last or first) + 1))
    return tuple(sorted(numbers - {0}))


def _letters(number: int) -> str:
    """There is no I."""
    letters = ""
    while number > 0:
        number, index = divmod(number - 1, len(_LETTERS))
        letters = _LETTERS[index] + letters
    return letters
