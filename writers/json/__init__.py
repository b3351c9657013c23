"""Writes the IR as JSON. A field that has its default is left out, and each event or bar is one line."""

import json
from enum import Enum
from fractions import Fraction

from cnconvert.diagnostics import Log
from cnconvert.losses import Feature, Keeping, keeps
from cnconvert.model import Direction, Mark, Score
from cnconvert.notations.ir_json import DIRECTION_TYPES, FORMAT, TYPE_KEY, VERSION, fields_of
from cnconvert.options import Options

_TYPE_NAMES = {kind: name for name, kind in DIRECTION_TYPES.items()}
_SPREAD = frozenset({"movements", "parts", "voices"})
_LISTED = frozenset({"bars", "events", "directions"})


# Fields are written as the model declares them, so a new one is kept with no change here.
@keeps(Keeping("JSON", frozenset({*Feature, *Mark})))
def write(score: Score, options: Options, log: Log) -> str:
    return _object_text({"format": FORMAT, "version": VERSION, **_fields(score)}, "") + "\n"


def _fields(value: object) -> dict[str, object]:
    kind: type = type(value)
    found: dict[str, object] = {TYPE_KEY: _TYPE_NAMES[type(value)]} if isinstance(value, Direction) else {}
    for name, _, default in fields_of(kind):
        own = getattr(value, name)
        if own != default:
            found[name] = own
    return found


def _plain(value: object) -> object:
    if isinstance(value, Enum):
        return value.value
    return str(value) if isinstance(value, Fraction) else _fields(value)


_one_line = json.JSONEncoder(ensure_ascii=False, default=_plain).encode


def _object_text(fields: dict[str, object], indent: str) -> str:
    inner, lines = indent + "  ", []
    for name, value in fields.items():
        if isinstance(value, list) and name in _SPREAD | _LISTED:
            items = (
                _object_text(_fields(item), inner + "  ") if name in _SPREAD else _one_line(item) for item in value
            )
            text = f"[\n{inner}  " + f",\n{inner}  ".join(items) + f"\n{inner}]"
        else:
            text = _one_line(value)
        lines.append(f'{inner}"{name}": {text}')
    return "{\n" + ",\n".join(lines) + f"\n{indent}}}" if lines else "{}"
