"""The syntax tree. Lengths are in quarter notes."""

from dataclasses import dataclass, field
from fractions import Fraction

from cnconvert.readers.tenuto.tokens import Token


@dataclass(slots=True)
class Value:
    """A name, a string and a ratio are all `str`, and a duration is a `Fraction`."""

    token: Token
    data: "int | float | str | Fraction | list[Value] | Entries"


@dataclass(slots=True)
class Entry:
    key: Token
    value: Value


Entries = dict[str, Entry]


@dataclass(slots=True)
class Attribute:
    token: Token
    name: str
    arguments: list[Value]


@dataclass(slots=True)
class Head:
    """A pitch, a fret or a drum's key, or `r` or `s`: the staff's style decides which."""

    token: Token
    string: int | None = None
    cents: float = 0.0
    hertz: float | None = None
    tied: bool = False
    attributes: tuple[Attribute, ...] = ()


@dataclass(slots=True)
class EventSyntax:
    token: Token
    heads: list[Head]
    chord: bool
    length: Fraction | None = None
    grace: bool = False
    times: Fraction | None = None
    tied: bool = False
    attributes: tuple[Attribute, ...] = ()


@dataclass(slots=True)
class Tuplet:
    token: Token
    actual: int
    normal: int
    items: "list[Item]"


@dataclass(slots=True)
class BarLine:
    token: Token
    sign: str
    attributes: tuple[Attribute, ...] = ()


@dataclass(slots=True)
class Ending:
    token: Token
    passes: tuple[int, ...]
    items: "list[Item]"


@dataclass(slots=True)
class Layer:
    token: Token
    number: int
    items: "list[Item]"


@dataclass(slots=True)
class VoiceGroup:
    layers: list[Layer]


@dataclass(slots=True)
class Meta:
    entries: Entries


Item = EventSyntax | Tuplet | BarLine | Ending | VoiceGroup | Meta


@dataclass(slots=True)
class Assignment:
    staff: Token
    items: list[Item]


@dataclass(slots=True)
class LyricLine:
    staff: Token
    voice: int
    verse: int
    text: Token


Logic = Assignment | LyricLine | Meta


@dataclass(slots=True)
class Measure:
    token: Token
    ranges: list[range]  # none for the measure after the last one
    name: str = ""
    logic: list[Logic] = field(default_factory=list)
    size: int = 0  # tokens


@dataclass(slots=True)
class Passage:
    """A `repeat` block, which has `times`, or a `volta` block, which has `passes`."""

    token: Token
    times: int
    passes: tuple[int, ...]
    statements: "list[Statement]"


@dataclass(slots=True)
class Definition:
    token: Token
    label: str | None
    attributes: Entries


@dataclass(slots=True)
class Group:
    label: str
    attributes: Entries
    members: "list[Definition | Group]"


Statement = Meta | Definition | Group | Measure | Passage


@dataclass(slots=True)
class Document:
    start: Token
    statements: list[Statement]
    wrapped: bool  # in `tenuto { }`, or after a `tenuto` header
    resolution: int  # ticks to a quarter that make every duration whole, in any of the tuplets
