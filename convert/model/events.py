"""What a voice is made of. All times are whole ticks from the start of the movement."""

from dataclasses import dataclass, field, fields
from enum import Enum
from fractions import Fraction
from operator import attrgetter

from cnconvert.model.marks import AccidentalStyle, Glide, Glyph, Mark, Notehead


@dataclass(frozen=True, slots=True)
class BendPoint:
    """A height that a bend passes through."""

    time: float  # quarters after its note's onset; it may lie in the notes tied on
    semitones: float  # away from the note's pitch


@dataclass(frozen=True, slots=True)
class PlayedTime:
    """When a note really sounds, whatever its marks and the swing would make of it. Nothing of it is printed."""

    delay: float  # quarters from its written onset to its attack; less than 0 if it is early
    length: float  # quarters from that attack to its release, through all its ties


@dataclass(slots=True)
class Note:
    """One sounding pitch of an event.

    Ties come in pairs: a note with `tie_start` is continued by a note of the same pitch with
    `tie_stop`, which starts where it ends, in the same voice or in another of the same part.
    """

    pitch: int  # sounding MIDI key; for an unpitched note, its General MIDI drum key
    spelling: int | None = None  # of the sounding pitch, on the line of fifths
    tie_start: bool = False
    tie_stop: bool = False
    cents: float = 0.0  # away from `pitch`
    unpitched: bool = False
    name: str = ""  # of an unpitched sound that General MIDI lacks; `pitch` is then a stand-in
    staff: int | None = None  # where it is not on its voice's staff
    hidden: bool = False  # sounds, but is not printed
    velocity: int | None = None  # 1 to 127; overrides dynamics in playback
    fingering: str = ""
    string: int | None = None
    fret: int | None = None
    partial: int = 0  # played as this harmonic of a lower note; `pitch` is still what sounds
    bend: float = 0.0  # semitones that the pitch has moved by the end of the note
    glide: Glide | None = None
    head: Notehead | None = None
    silent: bool = False  # printed, but never played: a cue from another part, or a rhythm slash
    small: bool = False  # printed small in a chord of full size; for a whole event there is `Event.cue`
    passes: tuple[int, ...] = ()  # sounds only these times that its bar is played, counted from 1; () for all
    bracketed: bool = False  # its `head`, a shape of its own, is in parentheses; played as a GHOST is
    filled: bool | None = None  # a black or a hollow head, where its length calls for the other
    accidental: AccidentalStyle | None = None
    # Where an unpitched note stands, if not where its drum usually does: at the place that this letter has in the
    # staff's clef, or in the treble clef on a percussion staff. It counts letters from C0, so C4 is 28 and B4 34.
    position: int | None = None
    # A bend's whole course, in order: straight from point to point, and level before the first and after the last.
    # So a pre-bend has its height at time 0. It outweighs `bend`, which should be the last point's height.
    bend_path: tuple[BendPoint, ...] = ()
    played: PlayedTime | None = None  # on a note that is struck, not on those that hold it on
    # Half ties, whose other end is not the next written note. They join where a repeat, an ending or a jump plays
    # a note with `tie_to_jump` or `tie_start` just before one of its pitch with `tie_from_jump` or `tie_stop`.
    tie_to_jump: bool = False
    tie_from_jump: bool = False


class Syllabic(Enum):
    """A syllable's place in its word."""

    SINGLE = "single"
    BEGIN = "begin"
    MIDDLE = "middle"
    END = "end"

    @classmethod
    def of(cls, *, starts_word: bool, ends_word: bool) -> "Syllabic":
        if starts_word:
            return cls.SINGLE if ends_word else cls.BEGIN
        return cls.END if ends_word else cls.MIDDLE

    @property
    def starts_word(self) -> bool:
        return self in (Syllabic.SINGLE, Syllabic.BEGIN)

    @property
    def ends_word(self) -> bool:
        return self in (Syllabic.SINGLE, Syllabic.END)


ELISION = "‿"


@dataclass(frozen=True, slots=True)
class Lyric:
    """What one verse sings on an event."""

    text: str  # syllables sung on one note are joined by ELISION
    verse: int = 1
    syllabic: Syllabic = Syllabic.SINGLE
    extend: bool = False  # a melisma line follows
    hidden: bool = False  # sung, but not printed
    passes: tuple[int, ...] = ()  # sung these times that its bar is played, whatever its verse; () leaves it to `verse`
    label: str = ""  # of the verse, printed before this syllable and not sung: "1.", "Chorus:"


@dataclass(frozen=True, slots=True)
class GraceStyle:
    """How a grace note is printed."""

    value: int = 8  # printed as 1/value of a whole note
    slashed: bool = False


@dataclass(frozen=True, slots=True)
class Tuplet:
    """A tuplet as its source writes it: `actual` notes in the time of `normal`, from the onset of its first event.

    It changes no time. Where the events do not fit it, or a source states none, writers work out their own.
    """

    actual: int
    normal: int
    length: Fraction  # in quarters, of the whole tuplet as it sounds: 1 for three triplet eighths


@dataclass(slots=True)
class Event:
    """A note, a chord or (with no notes) a rest. It lies within one bar; a longer sound is tied.

    Grace notes are events of length 0, with their host's onset and a `grace` style, held by their host.
    """

    onset: int
    length: int
    notes: list[Note] = field(default_factory=list)  # low to high
    marks: tuple[Mark, ...] = ()
    lyrics: tuple[Lyric, ...] = ()
    # A slur's number is unique in its part, and is opened once and closed once, in any voice.
    slurs_opened: tuple[int, ...] = ()
    slurs_closed: tuple[int, ...] = ()
    graces: tuple["Event", ...] = ()
    after_graces: tuple["Event", ...] = ()
    grace: GraceStyle | None = None
    neighbour: int | None = None  # semitones from the top note to its trill's or mordent's other note, if stated
    tremolo: int = 0  # strokes
    tremolo_to_next: bool = False  # alternates with the next event; each has half of the whole length
    fermata_extra: int = 0  # ticks that a fermata adds in playing, if stated
    cue: bool = False  # printed small; it sounds, unless its notes are `silent`
    second_neighbour: int | None = None  # semitones to a turn's lower note, if stated; `neighbour` is its upper one
    stemless: bool = False  # printed with no stem, whatever its length
    glyphs: tuple[Glyph, ...] = ()
    tuplets: tuple[Tuplet, ...] = ()  # those that start here, the outermost first
    fermata_stretch: float | None = None  # how many times its length a fermata holds it; `fermata_extra` outweighs this
    silent_marks: tuple[Mark, ...] = ()  # those of `marks` that are printed and not played
    silent_tremolo: bool = False
    silent_glide: bool = False

    @property
    def end(self) -> int:
        return self.onset + self.length


# Time, notes, and what only qualifies a note or a mark. Every other field is a sign, so a new one keeps its event.
_NOT_SIGNS = (
    *("onset", "length", "notes", "grace", "neighbour", "second_neighbour"),
    *("tremolo", "tremolo_to_next", "fermata_extra", "cue", "stemless"),
    *("fermata_stretch", "silent_marks", "silent_tremolo", "silent_glide"),
)
_signs_of = attrgetter(*(each.name for each in fields(Event) if each.name not in _NOT_SIGNS))
_NO_SIGNS = _signs_of(Event(0, 0))


def has_signs(event: Event) -> bool:
    """Whether anything hangs on the event that would be lost without it: marks, lyrics, slurs, graces, a tuplet."""
    return _signs_of(event) != _NO_SIGNS


def is_plain_rest(event: Event) -> bool:
    """Whether the event says no more than a gap would, so that it may be dropped, cut or joined to another."""
    return not event.notes and not has_signs(event)


@dataclass(slots=True)
class Voice:
    """Events in order, never overlapping. A gap is silence, as a rest is."""

    events: list[Event] = field(default_factory=list)
    staff: int = 0  # counted from the part's top staff
    label: str = ""  # the short name that the source gave it
    name: str = ""
