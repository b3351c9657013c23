"""Strings, comments and variable names. A user's text is only ever inside one of the first two."""

import re
import unicodedata
from itertools import count

_CONTROLS = re.compile(r"[\x00-\x1f\x7f\u2028\u2029]+")
_PLAIN_SYLLABLE = re.compile(r"[^\W\d_]+(?:['’][^\W\d_]*)?[,;:!?.]?")
_DIGITS = ("Zero", "One", "Two", "Three", "Four", "Five", "Six", "Seven", "Eight", "Nine")
_LONGEST_NAME = 24
INDENT = "  "


def string(text: str) -> str:
    return '"' + _CONTROLS.sub(" ", text).replace("\\", "\\\\").replace('"', '\\"') + '"'


def text_or_lines(text: str) -> str:
    """A string, or markup for several lines."""
    lines = text.splitlines()
    return string(text) if len(lines) < 2 else rf"\markup \center-column {{ {' '.join(map(string, lines))} }}"


def syllable(text: str) -> str:
    return text if _PLAIN_SYLLABLE.fullmatch(text) else string(text)


def comment(text: str) -> str:
    return "% " + _CONTROLS.sub(" ", text)


def block(opening: str, lines: list[str], closing: str = "}") -> list[str]:
    return [opening, *(INDENT + line for line in lines), closing]


def spelled_number(number: int) -> str:
    return "".join(_DIGITS[int(digit)] for digit in str(number))


class Variables:
    """The definitions of a file, under names that no other has. A name may hold only letters."""

    def __init__(self) -> None:
        self.lines: list[str] = []
        self._taken: set[str] = set()

    def name(self, subject: str, role: str) -> str:
        """The `role` keeps a part called "time" from taking the place of a command."""
        plain = unicodedata.normalize("NFKD", subject).encode("ascii", "ignore").decode()
        words = [spelled_number(int(word)) if word.isdigit() else word for word in re.findall(r"[A-Za-z]+|\d", plain)]
        stem = "".join(word.capitalize() for word in words)[:_LONGEST_NAME] + role
        stem = stem[0].lower() + stem[1:]
        names = (stem + (spelled_number(number) if number > 1 else "") for number in count(1))
        self._taken.add(name := next(name for name in names if name not in self._taken))
        return name

    def define(self, name: str, mode: str, lines: list[str]) -> str:
        """Returns the command that uses it."""
        self.lines += [*block(f"{name} = {mode}{' ' if mode else ''}{{", lines), ""]
        return "\\" + name
