"""What a file holds, in either form, before its measures are parsed."""

from collections.abc import Callable
from dataclasses import dataclass, field

from cnconvert.diagnostics import Place
from cnconvert.model import Centre, Instrument, Metadata
from cnconvert.notations.hnn import Signature


@dataclass(slots=True)
class Staff:
    measures: list[str]
    locate: Callable[[int, int], Place]  # from a measure's index and an offset in its text
    name: str = ""
    instrument: Instrument = field(default_factory=Instrument)
    drums: bool = False
    chord_track: bool = False
    part: int | None = None  # staves with the same number are the voices of one part
    part_staff: int = 0


@dataclass(slots=True)
class Document:
    staves: list[Staff]  # from the top
    metadata: Metadata = field(default_factory=Metadata)
    centre: Centre | None = None
    tempo: float | None = None
    signature: Signature | None = None  # until a measure has its own
