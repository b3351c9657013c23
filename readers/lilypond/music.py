"""Music expressions, as the parser makes them. None is ever changed, so every use of a variable shares its value."""

from dataclasses import dataclass, field, replace
from enum import Enum, auto
from fractions import Fraction
from typing import Any, NamedTuple

from cnconvert.model import ChordKind, Degree, Figure
from cnconvert.readers.lilypond.pitches import Pitch

WRITTEN_OUT = ("unfold", "percent")  # kinds of repeat
SEVERAL = "several"
Tweaks = tuple[tuple[str, Any], ...]  # properties with their values


class Duration(NamedTuple):
    value: Fraction  # in quarters, of the printed note without its dots
    length: Fraction  # in quarters


QUARTER = Duration(Fraction(1), Fraction(1))
NO_TIME = Duration(Fraction(1), Fraction(0))


class Markup(NamedTuple):
    """What is kept of formatted text."""

    text: str
    commands: frozenset[str] = frozenset()  # all that it uses


@dataclass(slots=True)
class Post:
    """A post-event: what follows a note, such as a slur's end, a dynamic or text."""

    spot: int
    name: str  # its command, without the backslash, or its sign
    value: Any = None
    below: bool | None = None
    tweaks: Tweaks = ()
    tags: frozenset[str] = frozenset()


@dataclass(slots=True)
class Head:
    """One note of a chord."""

    pitch: Pitch | None
    drum: int = 0  # its key
    accidental: str = ""  # "!" or "?"
    checked_octave: int | None = None  # the octave marks after "="
    posts: tuple[Post, ...] = ()
    tweaks: Tweaks = ()


class ChordName(NamedTuple):
    root: Pitch
    bass: Pitch | None
    kind: ChordKind
    degrees: tuple[Degree, ...]


class Figures(NamedTuple):
    figures: tuple[Figure, ...]
    bracketed: bool


class Sort(Enum):
    NOTE = auto()
    CHORD = auto()  # in angle brackets, or by its name
    REST = auto()  # it has a head if it is placed at a pitch
    BAR_REST = auto()
    SPACER = auto()
    SKIP = auto()  # a spacer that needs no voice
    SAME_CHORD = auto()  # `q`
    SAME_NOTES = auto()  # a duration alone
    SYLLABLE = auto()
    FIGURES = auto()


@dataclass(slots=True)
class Step:
    """Whatever has a duration of its own."""

    spot: int
    sort: Sort
    duration: Duration
    heads: tuple[Head, ...] = ()
    posts: tuple[Post, ...] = ()
    content: str | ChordName | Figures | None = None
    size = 1


@dataclass(slots=True)
class Setting:
    r"""What takes no time: a property that is set or overridden, or a command such as `\clef`, under its own name."""

    spot: int
    context: str  # its type; "" for the innermost
    name: str
    value: Any = None  # None takes a property back
    once: bool = False
    size = 1


class Form(Enum):
    """What a group does with its children. The comments give its `value`."""

    SEQUENCE = auto()
    TOGETHER = auto()
    VOICES = auto()  # the name of each child's voice
    CONTEXT = auto()  # a `ContextName`. The last child is the music, and any before it are from `\with`
    ABSOLUTE = auto()  # `\relative` does not reach into it
    TRANSPOSED = auto()  # two pitches; nor into this
    SCALED = auto()  # the factor
    TUPLET = auto()  # actual, normal, and the length of each bracket or None
    GRACE = auto()  # the command
    AFTER_GRACE = auto()
    REPEAT = auto()  # its kind and count
    ALTERNATIVES = auto()
    VOLTA = auto()  # the passes
    UNFOLDING = auto()  # the kinds of repeat, or none for all
    IF_UNFOLDED = auto()
    TAGGED = auto()  # the tags
    LYRICS_TO = auto()  # the voice's name
    WITH_LYRICS = auto()  # the music, and then its verses
    AUTO_CHANGE = auto()  # the lowest pitch of the upper staff
    SILENT = auto()  # it only takes its time
    QUOTING = auto()  # the name of the quoted music, and whether it is a cue


class ContextName(NamedTuple):
    type: str
    name: str = ""
    is_new: bool = False


@dataclass(slots=True)
class Group:
    spot: int
    form: Form
    children: tuple["Music", ...] = ()
    value: Any = None
    size: int = field(init=False)  # the expressions in it, with variables and plain repeats written out

    def __post_init__(self) -> None:
        is_written_out = self.form is Form.REPEAT and self.value[0] in WRITTEN_OUT
        self.size = 1 + sum(child.size for child in self.children) * (max(1, self.value[1]) if is_written_out else 1)


Music = Step | Setting | Group


def sequence(spot: int, *children: Music) -> Group:
    return Group(spot, Form.SEQUENCE, children)


def as_music(item: Music | Post) -> Music:
    """A post-event with no note stands on an empty chord."""
    return Step(item.spot, Sort.SPACER, NO_TIME, posts=spread(item)) if isinstance(item, Post) else item


def spread(post: Post) -> tuple[Post, ...]:
    """A variable may hold several post-events, which then stand as one."""
    if post.name != SEVERAL:
        return (post,)
    return tuple(one if post.below is None else replace(one, below=post.below) for one in post.value)


def settings_in(music: Music | Post) -> list[Setting]:
    if isinstance(music, Group):
        return [setting for child in music.children for setting in settings_in(child)]
    return [music] if isinstance(music, Setting) else []


def tweaked(item: Music | Post, tweaks: Tweaks) -> Music | Post:
    if isinstance(item, Post):
        return replace(item, tweaks=item.tweaks + tweaks)
    if isinstance(item, Step):
        return replace(item, heads=tuple(replace(head, tweaks=head.tweaks + tweaks) for head in item.heads))
    return item


def text_of(value: Any) -> str:
    """The words of a string or a markup. Any other value has none."""
    if isinstance(value, Markup):
        return value.text
    return str(value) if isinstance(value, str) else ""
