"""The tree of contexts: the score, its groups and staves, their voices, and the lines of words or signs between."""

from dataclasses import dataclass, field
from enum import Enum, auto
from fractions import Fraction
from typing import Any, NamedTuple

from cnconvert.model import Tuplet
from cnconvert.readers.lilypond.files import Files
from cnconvert.readers.lilypond.music import ContextName, Head, Step
from cnconvert.readers.lilypond.pitches import Pitch


class Level(Enum):
    SCORE = auto()
    GROUP = auto()
    STAFF = auto()
    VOICE = auto()
    LINE = auto()  # it stands among the staves, and holds its own music


_STYLES = ("", "Drum", "Tab", "Mensural", "Vaticana", "Petrucci", "Kievan", "GregorianTranscription")
LEVELS = {
    **dict.fromkeys(("Score", "Timing", "Global", "ChordGridScore"), Level.SCORE),
    **dict.fromkeys(("StaffGroup", "ChoirStaff", "PianoStaff", "GrandStaff", "OneStaff"), Level.GROUP),
    **dict.fromkeys(("InnerStaffGroup", "InnerChoirStaff"), Level.GROUP),
    **dict.fromkeys((f"{style}Staff" for style in (*_STYLES, "Rhythmic")), Level.STAFF),
    **dict.fromkeys((f"{style}Voice" for style in (*_STYLES, "Cue", "Null")), Level.VOICE),
    **dict.fromkeys(("Lyrics", "ChordNames", "FretBoards", "FiguredBass", "Dynamics", "NoteNames"), Level.LINE),
    **dict.fromkeys(("Devnull", "ChordGrid", "VaticanaLyrics", "GregorianTranscriptionLyrics"), Level.LINE),
    "Bottom": Level.VOICE,
}
# What answers to any context of its level.
_GENERAL = {"Staff": Level.STAFF, "Voice": Level.VOICE, "Bottom": Level.VOICE}


class Stated(NamedTuple):
    """A setting at its time, in quarters."""

    time: Fraction
    name: str
    value: Any
    spot: int


@dataclass(slots=True, eq=False)
class Placed:
    """A step at its time."""

    step: Step
    time: Fraction
    length: Fraction
    heads: tuple[Head, ...]
    interval: Pitch  # by which its heads are still to be transposed
    staff: "Context"
    properties: dict[str, Any]  # all that are in force
    grace: str = ""  # the command that makes it a grace note
    follows: "tuple[str | Context, Fraction] | None" = None  # the voice that times this syllable, and from when
    tuplets: tuple[Tuplet, ...] = ()
    quoted: str = ""  # "notes" or "cue", if it is taken from another part; it is then at sounding pitch
    tremolo: int = 0  # strokes, from a repeat
    tremolo_to_next: bool = False


@dataclass(slots=True, eq=False)
class Context:
    type: str
    name: str
    parent: "Context | None"  # a voice's is the staff that it is on just now
    is_implicit: bool = False
    children: list["Context"] = field(default_factory=list)
    steps: list[Placed] = field(default_factory=list)
    history: list[Stated] = field(default_factory=list)  # in the order of the text
    properties: dict[str, Any] = field(default_factory=dict)
    once: dict[str, Any] = field(default_factory=dict)  # for its next step
    below: dict[tuple[str | Level, str], "Context"] = field(default_factory=dict)  # by type or level, and name
    home: "Context | None" = None
    level: Level = field(init=False)

    def __post_init__(self) -> None:
        self.level, self.home = LEVELS[self.type], self.parent

    def lineage(self) -> list["Context"]:
        """Itself, and then each that holds it."""
        return [self, *self.parent.lineage()] if self.parent else [self]

    def stated(self, *names: str) -> list[Stated]:
        return sorted((one for one in self.history if one.name in names), key=lambda one: one.time)

    def first(self, *names: str) -> Any:
        """The value that a property has when it is first set."""
        stated = self.stated(*names)
        return next((one.value for one in reversed(stated) if one.time == stated[0].time), None)

    def descendants(self) -> list["Context"]:
        return [context for child in self.children for context in (child, *child.descendants())]


class Tree:
    """Finds and makes contexts as LilyPond does: in the nearest one that can hold them."""

    def __init__(self, files: Files) -> None:
        self.score = Context("Score", "", None)
        self._files = files
        self._awaited: dict[str, Context] = {}  # staves that a voice has moved to before the text makes them
        self._staves = 0

    def enter(self, start: Context, wanted: ContextName, spot: int) -> Context:
        level = LEVELS[wanted.type]
        for context in start.lineage() if level is not Level.SCORE else ():
            if not wanted.is_new:
                if _answers(context, wanted.type) and wanted.name in ("", context.name):
                    return context
                if found := context.below.get((_GENERAL.get(wanted.type, wanted.type), wanted.name)):
                    found.parent = found.home
                    return found
            if context.level in (Level.SCORE, Level.GROUP) or (context.level, level) == (Level.STAFF, Level.VOICE):
                return self._make(context, wanted, spot)
        return self.score

    def bottom(self, context: Context, spot: int, staff_type: str = "Staff") -> Context:
        """The context itself if it can hold notes, or else a new voice in it."""
        if context.level in (Level.VOICE, Level.LINE):
            return context
        if context.level is not Level.STAFF:
            context = self._make(context, ContextName(staff_type), spot, is_implicit=True)
            if context.level is Level.LINE:
                return context
        return self._make(context, ContextName("Voice"), spot, is_implicit=True)

    def holder(self, context: Context, context_type: str) -> Context | None:
        """The one of this type that the context is, or is in."""
        if LEVELS.get(context_type) is Level.SCORE:
            return self.score
        return next((other for other in context.lineage() if _answers(other, context_type)), None)

    def staff_named(self, name: str) -> Context:
        found = self.score.below.get((Level.STAFF, name))
        return found or self._awaited.setdefault(name, Context("Staff", name, self.score))

    def _make(self, parent: Context, wanted: ContextName, spot: int, is_implicit: bool = False) -> Context:
        level = LEVELS[wanted.type]
        if level is Level.VOICE and parent.level is not Level.STAFF:
            staff_type = wanted.type.replace("Voice", "Staff")
            is_staff = LEVELS.get(staff_type) is Level.STAFF
            parent = self._make(parent, ContextName(staff_type if is_staff else "Staff"), spot, is_implicit=True)
        if level is not Level.VOICE:
            self._staves += 1
            self._files.check("voices", self._staves, spot)
        context = Context(wanted.type, wanted.name, parent, is_implicit)
        if level is Level.STAFF and wanted.name in self._awaited:
            context = self._awaited.pop(wanted.name)
            context.type, context.parent, context.home = wanted.type, parent, parent
        parent.children.append(context)
        for holder in parent.lineage():
            for kind in (wanted.type, level):
                holder.below.setdefault((kind, wanted.name), context)
                holder.below.setdefault((kind, ""), context)
        return context


def _answers(context: Context, context_type: str) -> bool:
    if context_type in _GENERAL:
        return context.level is _GENERAL[context_type] or context.level is Level.LINE
    return context.type == context_type or (context.type, context_type) == ("PianoStaff", "GrandStaff")
