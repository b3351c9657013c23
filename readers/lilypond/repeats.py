"""Walks through repeats: those that are printed with signs are noted, and the others are written out."""

from dataclasses import replace
from fractions import Fraction
from typing import TYPE_CHECKING

from cnconvert.readers.lilypond.music import WRITTEN_OUT, Form, Group, Music, Setting
from cnconvert.readers.lilypond.walking import Cursor, Ending, Repeat, State

if TYPE_CHECKING:
    from cnconvert.readers.lilypond.timeline import Walker


class RepeatWalker:
    def __init__(self, walker: "Walker") -> None:
        self._walker, self._files = walker, walker.files

    def walk(self, group: Group, cursor: Cursor, state: State) -> None:
        turn = state.repeat.turn if state.repeat else 0
        if group.form is Form.REPEAT:
            self._repeat(group, cursor, state)
        elif group.form is Form.ALTERNATIVES:
            self._alternatives(group, cursor, state)
        elif group.form is Form.IF_UNFOLDED:
            if turn:
                self._walker.walk(group.children[0], cursor, state)
        elif not turn or turn in group.value:
            start = cursor.time
            self._walker.walk(group.children[0], cursor, state)
            if not turn and cursor.time > start and not state.follows:
                self._files.skip("passages for some passes only, outside an `\\alternative`,", group.spot)

    def _repeat(self, group: Group, cursor: Cursor, state: State) -> None:
        (kind, count), body = group.value, group.children[0]
        repeat = Repeat(kind, count, group.spot, cursor.time, cursor.time)
        inner = replace(state, repeat=repeat)
        if kind in WRITTEN_OUT or kind in state.unfolds:
            if kind not in WRITTEN_OUT:
                self._files.spend("expansion", count * body.size, group.spot)
            last_chord = self._walker.last_chord
            for repeat.turn in range(1, count + 1):
                self._walker.last_chord = last_chord
                self._walker.walk(body, cursor, inner)
        elif kind == "tremolo":
            self._tremolo(body, count, cursor, state)
        else:
            self._walker.walk(body, cursor, inner)
            repeat.end = cursor.time
            if repeat.end > repeat.start and not (state.follows or state.window):
                self._walker.timeline.repeats.append(repeat)

    def _tremolo(self, body: Music, count: int, cursor: Cursor, state: State) -> None:
        first = len(self._walker.placed)
        self._walker.walk(body, cursor, self._walker.scaled(state, Fraction(count), body.spot))
        steps = [placed for placed in self._walker.placed[first:] if placed.heads and placed.length]
        if len(steps) > 2:
            self._files.warn("lilypond-tremolo", "a tremolo of over two notes is read as one on each", body.spot)
        for placed in steps:
            whole = placed.step.duration.length * count * (2 if len(steps) == 2 else 1)
            placed.tremolo = strokes(whole, placed.step.duration.value)
        if len(steps) == 2:
            steps[0].tremolo_to_next = True

    def _alternatives(self, group: Group, cursor: Cursor, state: State) -> None:
        """The first serves for as many passes as the others leave."""
        repeat, walk = state.repeat, self._walker.walk
        endings = [child for child in group.children if not _is_bar_check(child)]
        if repeat and len(endings) > repeat.count:
            message = "there are more endings than passes; the last are left out, as LilyPond leaves them"
            self._files.warn("lilypond-repeat", message, group.spot)
            del endings[repeat.count :]
        for index, music in enumerate(endings):
            if not repeat:
                walk(music, cursor, state)
                continue
            last = repeat.count - len(endings) + index + 1
            passes: range | tuple[int, ...] = range(last if index else 1, last + 1)
            if isinstance(music, Group) and music.form is Form.VOLTA:
                passes, music = music.value, music.children[0]
            start = cursor.time
            if not repeat.turn:
                self._files.spend("expansion", len(passes), group.spot)
                walk(music, cursor, state)
                repeat.endings.append(Ending(tuple(passes), start, cursor.time))
            elif repeat.turn in passes:
                walk(music, cursor, state)


def _is_bar_check(music: Music) -> bool:
    return isinstance(music, Setting) and music.name == "barCheck"


def strokes(printed: Fraction, repeated: Fraction) -> int:
    """Of a note that is played as shorter ones, both in quarters. Its own flags count."""

    def flags(length: Fraction) -> int:
        return max(0, (-(-length.denominator // length.numerator) - 1).bit_length()) if length else 0

    return max(0, flags(repeated) - flags(printed))
