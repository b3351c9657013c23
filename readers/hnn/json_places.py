"""JSON that can say on which line and column each of its values stands."""

import json
import re
from bisect import bisect_left
from functools import cached_property

from cnconvert.diagnostics import Log, Place
from cnconvert.limits import Limits
from cnconvert.readers.typed_bars import Text

Path = tuple[str | int, ...]  # the keys and indexes that lead to a value

_STRING = r'"(?:[^"\\]++|\\.?|(?!))*+"?'
_TOKEN = re.compile(rf'{_STRING}|[][{{}},]|[^][{{}},:"\s]+', re.S)
_BRACKET = re.compile(rf"{_STRING}|[][{{}}]", re.S)
_ESCAPE = re.compile(r"\\u[dD][89abAB]..\\u[dD][c-fC-F]..|\\u....|\\.", re.S)


class PlacedJson:
    def __init__(self, text: Text, limits: Limits, log: Log) -> None:
        self.text = text
        self._escapes: dict[int, tuple[list[int], list[int]]] = {}
        self._check_size(limits, log)
        try:
            self.root: object = json.loads(text.content, strict=False)
        except json.JSONDecodeError as error:
            problem = error.msg.removesuffix(" at").removesuffix(" starting")
            log.fail("json", f"this is not valid JSON: {problem[0].lower()}{problem[1:]}", text.place(error.pos))
        except (ValueError, RecursionError):
            log.fail("json", "the JSON has a number too long or nesting too deep to read", text.place(0))

    def place(self, path: Path, offset: int | None = None) -> Place:
        """Of a value or, if it is not there, of what would hold it. `offset` counts a string's own characters."""
        while path not in self._offsets:
            path, offset = path[:-1], None
        start = self._offsets[path]
        return self.text.place(start if offset is None else start + 1 + offset + self._escaped_before(start, offset))

    def _check_size(self, limits: Limits, log: Log) -> None:
        content = self.text.content
        limits.check("expansion", max(content.count(sign) // 2 for sign in ',[{"'), log)
        if content.count("[") + content.count("{") <= limits.nesting:
            return
        depth = 0
        for match in _BRACKET.finditer(content):
            sign = content[match.start()]
            depth += (sign in "[{") - (sign in "]}")
            if depth > limits.nesting:
                limits.check("nesting", depth, log, self.text.place(match.start()))

    def _escaped_before(self, start: int, offset: int) -> int:
        """How many more characters the file has than the string, up to `offset`."""
        if start not in self._escapes:
            string = _TOKEN.match(self.text.content, start)
            places, extras = [], [0]
            for escape in _ESCAPE.finditer(string[0] if string else ""):
                places.append(escape.start() - 1 - extras[-1])
                extras.append(extras[-1] + len(escape[0]) - 1)
            self._escapes[start] = (places, extras)
        places, extras = self._escapes[start]
        return extras[bisect_left(places, offset)]

    @cached_property
    def _offsets(self) -> dict[Path, int]:
        """Worked out only when there is something to report."""
        offsets: dict[Path, int] = {}
        path: list[str | int] = []
        wants_key = False
        for match in _TOKEN.finditer(self.text.content):
            token = match[0]
            if token in ("]", "}"):
                path.pop()
                wants_key = False
            elif token == ",":
                if isinstance(path[-1], int):
                    path[-1] += 1
                else:
                    wants_key = True
            elif wants_key:
                path[-1], wants_key = json.loads(token, strict=False), False
            else:
                offsets[tuple(path)] = match.start()
                if token in ("[", "{"):
                    wants_key = token == "{"
                    path.append("" if wants_key else 0)
        return offsets
