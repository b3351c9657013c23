"""Writes the IR as JSON. A field that has its default is left out, and each event or bar is one line."""

import json
from enum import Enum
from fractions import Fraction

from cnconvert.diagnostics import Log
from cnconvert.losses import Feature, Keeping, keeps
from cnconvert.model import Direction, Mark, Score
from cnconvert.model.any_direction import known_directions
from cnconvert.notations.ir_json import DIRECTION_TYPES, FORMAT, MEMBER_VERSIONS, TYPE_KEY, field_versions, fields_of
from cnconvert.options import Options

_TYPE_NAMES = {kind: name for name, kind in DIRECTION_TYPES.items()}
_SPREAD = frozenset({"movements", "parts", "voices"})
_LISTED = frozenset({"bars", "events", "directions"})


# Fields are written as the model declares them, so a new one is kept with no change here.
@keeps(Keeping("JSON", frozenset({*Feature, *Mark}) - {Feature.UNKNOWN_DIRECTION}))
def write(score: Score, options: Options, log: Log) -> str:
    encoder = _Encoder()
    lines = encoder.lines(score, "  ")
    return _braced([f'  "format": "{FORMAT}"', f'  "version": {encoder.version}', *lines], "") + "\n"


class _Encoder:
    def __init__(self) -> None:
        self.version = 1  # the oldest that holds all that has been written, so that older releases can read it
        self._one_line = json.JSONEncoder(ensure_ascii=False, default=self._plain).encode

    def lines(self, owner: object, indent: str) -> list[str]:
        lines, inner = [], indent + "  "
        for name, value in self._fields(owner).items():
            if isinstance(value, list) and name in _SPREAD | _LISTED:
                items = (
                    _braced(self.lines(item, inner + "  "), inner) if name in _SPREAD else self._one_line(item)
                    for item in value
                )
                text = f"[\n{inner}" + f",\n{inner}".join(items) + f"\n{indent}]"
            else:
                text = self._one_line(value)
            lines.append(f'{indent}"{name}": {text}')
        return lines

    def _fields(self, value: object) -> dict[str, object]:
        kind: type = type(value)
        found: dict[str, object] = {TYPE_KEY: _TYPE_NAMES[type(value)]} if isinstance(value, Direction) else {}
        for name, _, default in fields_of(kind):
            own = getattr(value, name)
            if name == "directions":
                own = known_directions(own)
            if own != default:
                found[name] = own
                self.version = max(self.version, field_versions(kind)[name])
        return found

    def _plain(self, value: object) -> object:
        if isinstance(value, Enum):
            self.version = max(self.version, MEMBER_VERSIONS.get(value, 1))
            return value.value
        return str(value) if isinstance(value, Fraction) else self._fields(value)


def _braced(lines: list[str], indent: str) -> str:
    return "{\n" + ",\n".join(lines) + f"\n{indent}}}" if lines else "{}"
