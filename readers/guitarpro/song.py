"""A song as every version of Guitar Pro holds it. Times and lengths are in quarter notes."""

from dataclasses import dataclass, field
from enum import Flag, auto
from fractions import Fraction

from cnconvert.model import (
    Bar,
    ChordDiagram,
    Clef,
    Glyph,
    Instrument,
    Mark,
    Metadata,
    Tempo,
)

BendCurve = tuple[tuple[float, float], ...]  # shares of the beat's length, with semitones


class Slide(Flag):
    """With the bits that the files use."""

    NONE = 0
    SHIFT = auto()
    LEGATO = auto()
    OUT_DOWN = auto()
    OUT_UP = auto()
    FROM_BELOW = auto()
    FROM_ABOVE = auto()
    PICK_DOWN = auto()
    PICK_UP = auto()


@dataclass(slots=True)
class TabNote:
    key: int = 0  # of a drum, or of a note with no string
    string: int | None = None  # from the highest, which is 1
    fret: int = 0
    spelling: int | None = None
    is_tied: bool = False  # it holds on the last note of its string
    is_dead: bool = False
    is_ghost: bool = False
    is_palm_muted: bool = False
    hammers_to_next: bool = False  # or pulls off to it
    slide: Slide = Slide.NONE
    bend: BendCurve = ()
    harmonic_fret: float | None = None  # where the string is touched, counted from where it is stopped
    is_natural_harmonic: bool = False  # the string is open
    trill_key: int | None = None  # at the nut, with no capo
    fingering: str = ""
    marks: list[Mark] = field(default_factory=list)


@dataclass(slots=True)
class Chord:
    name: str
    diagram: ChordDiagram | None


@dataclass(slots=True)
class Beat:
    written: Fraction  # its printed value
    tuplets: tuple[tuple[int, int], ...] = ()  # so many in the time of so many, the outermost first
    notes: list[TabNote] = field(default_factory=list)
    is_grace: bool = False
    is_on_beat: bool = False  # of a grace note
    dynamic: str = ""
    text: str = ""
    chord: Chord | None = None
    syllables: tuple[str, ...] = ()  # by verse
    marks: list[Mark] = field(default_factory=list)
    glyphs: list[Glyph] = field(default_factory=list)
    tremolo: int = 0
    whammy: BendCurve = ()
    slurs_to_next: bool = False
    is_slashed: bool = False
    octaves: int = 0  # of an 8va line
    grows_louder: bool | None = None  # under a hairpin

    @property
    def length(self) -> Fraction:
        length = Fraction(0) if self.is_grace else self.written
        for actual, normal in self.tuplets:
            length = length * normal / actual
        return length


@dataclass(slots=True)
class StaffBar:
    voices: list[list[Beat]]
    clef: Clef | None = None
    repeats_bars: int = 0  # a sign that repeats so many bars starts here


@dataclass(slots=True)
class Change:
    """Of a track's sound or mix, or of its sustain pedal."""

    bar: int  # an index
    offset: Fraction
    program: int | None = None
    controller: tuple[int, int] | None = None
    pedal_down: bool | None = None


@dataclass(slots=True)
class Track:
    name: str
    instrument: Instrument
    abbreviation: str = ""
    is_drums: bool = False
    has_tablature: bool = False
    is_muted: bool = False
    transposition: int = 0  # semitones from written to sounding pitch
    staves: list[list[StaffBar]] = field(default_factory=list)
    tunings: list[tuple[int, ...]] = field(default_factory=list)  # by staff, lowest string first
    verses: list[tuple[int, str]] = field(default_factory=list)  # the index of the first bar, and the words
    changes: list[Change] = field(default_factory=list)


@dataclass(slots=True)
class Song:
    metadata: Metadata
    bars: list[Bar] = field(default_factory=list)  # with no times yet, and each with its meter and key
    tracks: list[Track] = field(default_factory=list)
    has_pickup: bool = False
    tempos: list[tuple[int, Fraction, Tempo, bool]] = field(default_factory=list)  # bar, offset, and whether it ramps
    directions: list[tuple[int, str]] = field(default_factory=list)  # the bar, and a name such as "DaSegnoAlCoda"
    fermatas: set[tuple[int, Fraction]] = field(default_factory=set)
    notice: str = ""


FINGERS = ("T", "1", "2", "3", "4")  # of the left hand, from the thumb
PLUCKING_FINGERS = ("p", "i", "m", "a", "c")


def metadata_of(fields: dict[str, str]) -> Metadata:
    """From Guitar Pro's own names for them."""
    both = fields.get("WordsAndMusic", "")
    others = {"transcriber": fields.get("Tabber", ""), "instructions": fields.get("Instructions", "")}
    return Metadata(
        title=fields.get("Title", ""),
        subtitle=fields.get("SubTitle", ""),
        work=fields.get("Album", ""),
        composer=fields.get("Music") or both,
        lyricist=fields.get("Words") or both,
        performer=fields.get("Artist", ""),
        rights=fields.get("Copyright", ""),
        other=tuple((name, text) for name, text in others.items() if text),
    )
