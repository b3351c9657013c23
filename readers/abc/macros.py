"""The macros of m: fields. What one stands for is not searched for others."""

import re

from cnconvert.notations.abc import LETTERS
from cnconvert.readers.abc.context import Context
from cnconvert.readers.typed_bars import quoted

_LONGEST_TARGET = 31
_MOST_MACROS = 200
_NOT_NOTES = r'"[^"]*+"|![^!\s|]*+!|\[[A-Za-z]:[^\]]*+\]?'
_RELATIVE_NOTE = re.compile(rf"{_NOT_NOTES}|([h-z])")


class Macros:
    def __init__(self, context: Context) -> None:
        self._context = context
        self._bodies: dict[str, str] = {}
        self._targets: list[str] = []
        self._pattern: re.Pattern[str] | None = None

    def define(self, text: str) -> None:
        target, equals, body = (piece.strip() for piece in text.partition("="))
        if not equals or not 0 < len(target) <= _LONGEST_TARGET or len(self._bodies) >= _MOST_MACROS:
            self._context.skip(f"the macro {quoted(text)}")
            return
        self._bodies[target] = body
        self._pattern = None

    def expanded(self, line: str) -> str:
        if not self._bodies:
            return line
        if self._pattern is None:
            self._targets = sorted(self._bodies, key=lambda target: ("n" in target, -len(target)))
            patterns = (re.escape(target).replace("n", "[A-Ga-g][,']*+", 1) for target in self._targets)
            self._pattern = re.compile(
                "(?:" + "|".join(f"({each})" for each in patterns) + rf")(?![0-9/,'])|{_NOT_NOTES}"
            )
        return self._pattern.sub(self._body, line)

    def _body(self, found: re.Match[str]) -> str:
        if not found.lastindex:
            return found[0]
        target = self._targets[found.lastindex - 1]
        body = self._bodies[target]
        self._context.offset = found.start()
        self._context.spend("expansion", len(body) * (len(found[0]) - len(target) + 1))
        if "n" not in target:
            return body
        # In a transposing macro, `n` is the note that it is used on, `o` the one above, `m` the one below, and so on.
        note = found[0][target.index("n") : len(found[0]) - len(target) + target.index("n") + 1]
        place = LETTERS.index(note[0].upper()) + 7 * (note[0].islower() + note.count("'") - note.count(","))
        return _RELATIVE_NOTE.sub(lambda each: _note(place + ord(each[1]) - ord("n")) if each[1] else each[0], body)


def _note(place: int) -> str:
    octave, step = divmod(place, 7)
    return LETTERS[step].lower() + "'" * (octave - 1) if octave > 0 else LETTERS[step] + "," * -octave
