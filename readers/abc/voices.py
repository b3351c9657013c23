"""A voice while it is read. Its times count from the start of the tune."""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

from cnconvert.model import (
    TREBLE,
    Barline,
    ClefChange,
    Direction,
    Event,
    Line,
    Meter,
    Note,
    StaffLines,
    Transposition,
    Words,
)
from cnconvert.notations.abc import transposition_fifths
from cnconvert.readers.abc.context import Context, Spot
from cnconvert.readers.abc.keys import NO_SIGNATURE, Settings, Signature, with_middle

Head = tuple[Note, str, int]  # with its letter and octave as typed


class Decoration(NamedTuple):
    """Waits for the note that it stands before."""

    text: str
    quoted: bool  # a chord symbol or an annotation
    spot: Spot


@dataclass(slots=True)
class BarEnd:
    """What stands at a bar line."""

    spot: Spot
    style: Barline | None = None
    repeat_times: int = 0
    repeat_start: int = 0  # the passes that an opening sign asks for
    ending: tuple[int, ...] = ()  # that starts here
    ending_text: str | None = None


@dataclass(slots=True)
class OpenTuplet:
    actual: int
    normal: int
    notes_to_go: int
    first: Event | None = None


@dataclass(slots=True)
class Layer:
    """The voice's own line of notes, or one that `&` lays over it."""

    events: list[Event] = field(default_factory=list)
    last: Event | None = None  # the latest note or rest, even an invisible one
    heads: list[Head] = field(default_factory=list)  # of `last`
    tied: list[Head] = field(default_factory=list)
    tie_spot: Spot | None = None
    tied_into_endings: list[Head] = field(default_factory=list)  # from the note before the first ending
    slurs: list[tuple[Event, bool, Spot]] = field(default_factory=list)  # each open one's start, and if it is dotted
    tuplets: list[OpenTuplet] = field(default_factory=list)
    # Those with all their notes. A broken rhythm may yet change the last one.
    closed_tuplets: list[tuple[OpenTuplet, Event]] = field(default_factory=list)
    broken: tuple[int, int] | None = None  # scales the next note
    trilling: bool = False


@dataclass(slots=True)
class VoiceDraft:
    label: str = ""
    # In force
    unit: int = 0  # the ticks of L:
    meter: Meter | None = None
    signature: Signature = NO_SIGNATURE
    settings: Settings = field(default_factory=Settings)
    midi_transpose: int = 0
    octaves: int = 0  # from the typed note to the written one
    semitones: int = 0  # from written to sounding pitch
    fifths: int = 0
    program: int | None = None
    channel: int | None = None
    drums: dict[int, int] = field(default_factory=dict)  # from the pitch as typed to the General MIDI key
    staff_move: tuple[bool, int] | None = None  # to the system's nth staff, if true, or else by n staves
    # Within the bar
    time: int = 0
    bar_start: int = 0
    accidentals: dict[str, dict[int, float]] = field(default_factory=dict)  # by letter, then octave; the latest last
    layer: Layer = field(default_factory=Layer)
    depth: int = 0  # the index of `layer`
    overlay_start: int | None = None  # from `(&` to `&)`
    overlay_end: int = 0
    # Waiting for a note
    decorations: list[Decoration] = field(default_factory=list)
    graces: list[Event] = field(default_factory=list)
    slur_starts: list[tuple[bool, Spot]] = field(default_factory=list)
    lines: dict[str, tuple[Line, Spot]] = field(default_factory=dict)  # that have not ended
    # For w: and s: lines
    sung: list[Event | None] = field(default_factory=list)  # None is a bar line
    line_start: int = 0  # indexes of `sung`
    verse_start: int = 0
    verse_end: int = 0
    verse: int = 0
    in_word: set[int] = field(default_factory=set)  # the verses whose last syllable has a hyphen
    last_sung: dict[int, Event] = field(default_factory=dict)
    # What has been read
    layers: list[Layer] = field(default_factory=list)
    bar_ends: dict[int, BarEnd] = field(default_factory=dict)
    meters: dict[int, Meter | None] = field(default_factory=dict)
    signatures: dict[int, tuple[Signature, int]] = field(default_factory=dict)  # with the fifths that transpose it
    directions: list[Direction] = field(default_factory=list)
    words: list[tuple[Words, int, bool]] = field(default_factory=list)  # with its note's end, and if it is only text
    slurs: list[tuple[Event | None, Event | None]] = field(default_factory=list)
    spots: list[tuple[Note | Event, Spot]] = field(default_factory=list)  # of ties and slurs that may be loose
    long_rests: dict[int, int] = field(default_factory=dict)  # the bars of each
    moved: list[tuple[Event, bool, int]] = field(default_factory=list)  # to another staff

    def __post_init__(self) -> None:
        self.layers.append(self.layer)

    @property
    def name(self) -> str:
        return self.settings.names.get("name", "")

    def set_meter(self, meter: Meter | None) -> None:
        self.meter = self.meters[self.time] = meter

    def apply(self, new: Settings, context: Context) -> None:
        """Takes over what a K: or V: field says."""
        own = self.settings
        own.numbers |= new.numbers
        own.names |= new.names
        own.merge |= new.merge
        if new.signature:
            self.signature = new.signature
            self.accidentals = {}
        if new.clef or new.middle is not None:
            own.middle = new.middle
            if new.clef:
                own.clef, own.clef_octaves = new.clef, new.clef_octaves
            clef = own.clef or TREBLE
            shown = clef if own.middle is None else with_middle(clef, own.middle)[0]
            self.directions.append(ClefChange(self.time, 0, shown, new.clef_hidden))
        if new.numbers.get("stafflines", -1) >= 0:
            self.directions.append(StaffLines(self.time, 0, new.numbers["stafflines"]))
        self.transpose(context)

    def transpose(self, context: Context) -> None:
        own = self.settings
        semitones = own.numbers.get("transpose", 0) + self.midi_transpose
        middle = 0 if own.middle is None else with_middle(own.clef or TREBLE, own.middle)[1]
        if middle and "octave" not in own.numbers:
            context.note("abc-middle", "`middle=` moves the notes by octaves, to where they are printed")
        implied = own.clef_octaves + (0 if "octave" in own.numbers else middle)
        # Some players ignore the clef's octave and `middle=`, so many tunes repeat them as a transposition.
        for repeated in (implied, middle, own.clef_octaves):
            if repeated and semitones / (12 * repeated) >= 1:
                semitones -= 12 * repeated
                break
        self.octaves = implied + own.numbers.get("octave", 0)
        if semitones != self.semitones:
            self.semitones, self.fifths = semitones, transposition_fifths(semitones)
            self.directions.append(Transposition(self.time, 0, semitones, self.fifths))
        self.signatures[self.time] = (self.signature, self.fifths)

    def heir(self, label: str) -> "VoiceDraft":
        """A new voice with what this one, which stands for the header, has in force."""
        own = self.settings
        return VoiceDraft(
            label,
            self.unit,
            self.meter,
            self.signature,
            replace(own, numbers=dict(own.numbers), names={}),
            self.midi_transpose,
            self.octaves,
            self.semitones,
            self.fifths,
            self.program,
            self.channel,
            dict(self.drums),
            meters=dict(self.meters),
            signatures=dict(self.signatures),
            directions=[replace(direction) for direction in self.directions],
        )
