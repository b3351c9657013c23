"""The IR as JSON: its name and version, and the layout that reader and writer share."""

import dataclasses
import typing
from enum import Enum
from functools import cache, partial
from itertools import dropwhile
from operator import is_not
from typing import Any, NamedTuple

from cnconvert import model

FORMAT = "cnconvert-ir"
VERSION = 2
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
    "drawn-line": model.DrawnLine,
    "symbol": model.Symbol,
    "shorthand": model.Shorthand,
    "inner-barline": model.InnerBarline,
    "staff-meter": model.StaffMeter,
    "staff-lines": model.StaffLines,
    "figured-bass": model.FiguredBass,
    "instrument-change": model.InstrumentChange,
}

# Where version 2 starts in each class and enum that it added to. What it added stands last.
_FIRST_NEW_FIELDS: dict[type, str] = {
    model.Note: "silent",
    model.Lyric: "hidden",
    model.Event: "second_neighbour",
    model.Tempo: "count",
    model.Swing: "mark",
    model.Bar: "details",
    model.Dynamic: "velocity",
    model.Hairpin: "niente",
    model.Pedal: "kind",
    model.ClefChange: "hidden",
    model.Transposition: "staff_only",
    model.ChordSymbol: "text",
    model.Instrument: "bank",
    model.Part: "tab_twin",
    model.Movement: "credits",
} | dict.fromkeys(list(DIRECTION_TYPES.values())[list(DIRECTION_TYPES).index("drawn-line") :], "onset")
_FIRST_NEW_MEMBERS: tuple[Enum, ...] = (model.Mark.DASHED_SLUR, model.Notehead.NORMAL, model.Barline.DOTTED)
NEW_MEMBERS = frozenset(
    member for first in _FIRST_NEW_MEMBERS for member in dropwhile(partial(is_not, first), type(first))
)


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


@cache
def new_fields(kind: type) -> frozenset[str]:
    """Those that version 1 lacks."""
    names = (field.name for field in fields_of(kind))
    return frozenset(dropwhile(lambda name: name != _FIRST_NEW_FIELDS.get(kind), names))
