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
VERSION = 3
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
    "multi-rest": model.MultiRest,
    "staff-swing": model.StaffSwing,
}

# For each class that grew, the field at which each later version starts. What a version added stands last.
_FIRST_NEW_FIELDS: dict[type, dict[str, int]] = {
    model.Note: {"silent": 2, "tie_to_jump": 3},
    model.Lyric: {"hidden": 2, "label": 3},
    model.Event: {"second_neighbour": 2, "tuplets": 3},
    model.Tempo: {"count": 2},
    model.Swing: {"mark": 2},
    model.Bar: {"details": 2},
    model.Dynamic: {"velocity": 2, "scope": 3},
    model.Words: {"system": 3},
    model.Hairpin: {"niente": 2, "scope": 3},
    model.Pedal: {"kind": 2, "silent": 3},
    model.OctaveLine: {"silent": 3},
    model.ClefChange: {"hidden": 2},
    model.Transposition: {"staff_only": 2},
    model.ChordSymbol: {"text": 2, "alternate": 3},
    model.Instrument: {"bank": 2},
    model.Part: {"tab_twin": 2},
    model.Movement: {"credits": 2},
    model.DrawnLine: {"onset": 2, "system": 3},
    model.Symbol: {"onset": 2, "system": 3},
    model.Shorthand: {"onset": 2},
    model.InnerBarline: {"onset": 2},
    model.StaffMeter: {"onset": 2},
    model.StaffLines: {"onset": 2},
    model.FiguredBass: {"onset": 2},
    model.InstrumentChange: {"onset": 2},
    model.MultiRest: {"onset": 3},
    model.StaffSwing: {"onset": 3},
}
_FIRST_NEW_MEMBERS: dict[Enum, int] = {model.Mark.DASHED_SLUR: 2, model.Notehead.NORMAL: 2, model.Barline.DOTTED: 2}
MEMBER_VERSIONS = {
    member: version
    for first, version in _FIRST_NEW_MEMBERS.items()
    for member in dropwhile(partial(is_not, first), type(first))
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


@cache
def field_versions(kind: type) -> dict[str, int]:
    """The version that added each field."""
    versions, version = {}, 1
    for field in fields_of(kind):
        version = versions[field.name] = _FIRST_NEW_FIELDS.get(kind, {}).get(field.name, version)
    return versions
