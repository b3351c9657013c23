"""The IR as JSON: its name and version, and the layout that reader and writer share."""

import dataclasses
import typing
from functools import cache
from typing import Any, NamedTuple

from cnconvert import model

FORMAT = "cnconvert-ir"
VERSION = 1
TYPE_KEY = "type"

# These names, the dataclasses' field names and the enums' values are the file format.
DIRECTION_TYPES: dict[str, type[model.Direction]] = {
    "dynamic": model.Dynamic,
    "words": model.Words,
    "hairpin": model.Hairpin,
    "pedal": model.Pedal,
    "octave-line": model.OctaveLine,
    "clef": model.ClefChange,
    "staff-key": model.StaffKey,
    "transposition": model.Transposition,
    "control": model.Control,
    "chord-symbol": model.ChordSymbol,
}


class Field(NamedTuple):
    name: str
    annotation: Any
    default: object  # dataclasses.MISSING if it is required


@cache
def fields_of(kind: type) -> tuple[Field, ...]:
    hints = typing.get_type_hints(kind)
    return tuple(
        Field(
            field.name,
            hints[field.name],
            field.default if field.default_factory is dataclasses.MISSING else field.default_factory(),
        )
        for field in dataclasses.fields(kind)
    )
