"""Every kind of content in the model beside pitch and time."""

from collections.abc import Callable
from enum import Enum
from typing import Any

from cnconvert import model
from cnconvert.losses import finders
from cnconvert.losses.finders import Finder, changes, in_bars
from cnconvert.model import (
    AccidentalStyle,
    Bar,
    Event,
    Instrument,
    Lyric,
    Mark,
    Metadata,
    Meter,
    Movement,
    Note,
    Part,
    Tempo,
    Voice,
)
from cnconvert.model.any_direction import AnyDirection


class Row:
    """What a warning calls a kind, and how it is found.

    It occurs once in each `owner` that has one of `fields` off its default, or in each `owner` if no field is named.
    `count` says how often it occurs in such an owner instead, and `find` replaces the search altogether.
    A detail `of` another kind is not reported when that is lost whole.
    """

    def __init__(
        self,
        label: str,
        owner: type,
        *fields: str,
        count: Callable[[Any], int] | None = None,
        find: Finder | None = None,
        of: "Row | None" = None,
        code: str = "",
    ) -> None:
        self.label, self.owner, self.fields = label, owner, fields
        self.count, self.find, self.of, self.code = count, find, of, code


def _flag(name: str) -> Callable[[model.Direction], int]:
    """Counts a field that several classes of direction have."""
    return lambda direction: isinstance(direction, AnyDirection) and bool(getattr(direction, name, None))


class Feature(Enum):
    # Notes
    SPELLING = Row("spellings", Note, "spelling")
    SPELLING_SIDE = Row("the signatures that spellings follow", Bar, "spelled_as")
    MICROTONE = Row("microtones", Note, "cents")
    UNPITCHED = Row("unpitched notes", Note, "unpitched")
    SOUND_NAME = Row("the names of sounds that General MIDI lacks", Note, "name", of=UNPITCHED)
    CROSS_STAFF = Row("moves to another staff", Note, "staff")
    HIDDEN = Row("hidden-note flags", Note, "hidden")
    VELOCITY = Row("note velocities", Note, "velocity")
    FINGERING = Row("fingerings", Note, "fingering")
    STRING = Row("strings and frets", Note, "string", "fret")
    PARTIAL = Row("harmonic numbers", Note, "partial")
    BEND = Row("bends", Note, "bend")
    GLIDE = Row("glissandi", Note, "glide")
    NOTEHEAD = Row("notehead shapes", Note, "head")
    BRACKETED_HEAD = Row("parentheses round noteheads", Note, "bracketed")
    HEAD_FILL = Row("unusually black or hollow noteheads", Note, "filled")
    SILENT = Row("silent-note flags", Note, "silent")
    SMALL_NOTE = Row("small notes in chords of full size", Note, "small")
    NOTE_PASSES = Row("limits of notes to some passes", Note, "passes")
    COURTESY_ACCIDENTAL = Row(
        "courtesy accidentals", Note, "accidental", count=lambda note: note.accidental is AccidentalStyle.PLAIN
    )
    BRACKETED_ACCIDENTAL = Row(
        "bracketed and editorial accidentals",
        Note,
        "accidental",
        count=lambda note: note.accidental is not AccidentalStyle.PLAIN,
    )
    POSITION = Row("the staff positions of unpitched notes", Note, "position", of=UNPITCHED)
    BEND_PATH = Row("pre-bends, releases and other shapes of bends", Note, "bend_path")
    PLAYED_TIME = Row("the played times of notes", Note, "played")
    HALF_TIE = Row("ties across repeats and jumps", Note, "tie_to_jump", "tie_from_jump")
    # Events
    TUPLET = Row("the source's own groupings of tuplets", Event, "tuplets", find=finders.unusual_groupings)
    GRACE = Row("grace notes", Event, "grace", count=lambda event: len(event.notes))
    GRACE_VALUE = Row("the printed values of grace notes", model.GraceStyle, "value", of=GRACE)
    GRACE_SLASH = Row("the slashes of grace notes", model.GraceStyle, "slashed", of=GRACE)
    LYRIC = Row("lyrics", Lyric)
    MELISMA = Row("melisma lines", Lyric, "extend", of=LYRIC)
    HIDDEN_LYRIC = Row("hidden-lyric flags", Lyric, "hidden", of=LYRIC)
    LYRIC_PASSES = Row("limits of lyrics to some passes", Lyric, "passes", of=LYRIC)
    VERSE_LABEL = Row("the labels of verses", Lyric, "label", of=LYRIC)
    SLUR = Row("slurs", Event, "slurs_opened", count=lambda event: len(event.slurs_opened))
    ORNAMENT_ACCIDENTAL = Row("the accidentals of ornaments", Event, "neighbour")
    WIDE_ORNAMENT = Row(
        "the intervals of wide and downward trills",
        Event,
        "neighbour",
        count=finders.is_wide_ornament,
        of=ORNAMENT_ACCIDENTAL,
    )
    TURN_ACCIDENTAL = Row("the lower accidentals of turns", Event, "second_neighbour")
    TREMOLO = Row("tremolos", Event, "tremolo", "tremolo_to_next")
    FERMATA_LENGTH = Row("the lengths of fermatas", Event, "fermata_extra")
    FERMATA_STRETCH = Row("the stretches of fermatas", Event, "fermata_stretch")
    SILENT_MARK = Row("not-played flags of marks", Event, "silent_marks", "silent_tremolo", "silent_glide")
    CUE = Row("cue sizes", Event, "cue")
    STEMLESS = Row("stemless-note flags", Event, "stemless")
    GLYPH = Row("special signs on notes", Event, "glyphs", count=lambda event: len(event.glyphs))
    # Directions
    DYNAMIC = Row("dynamics", model.Dynamic)
    DYNAMIC_LEVEL = Row("the played levels of dynamics", model.Dynamic, "velocity", of=DYNAMIC)
    DYNAMIC_SCOPE = Row("limits of dynamics to a staff, a part or all", model.Direction, count=_flag("scope"))
    SILENT_DIRECTION = Row("not-played flags of dynamics and lines", model.Direction, count=_flag("silent"))
    WORDS = Row("text directions", model.Words)
    SYSTEM_DIRECTION = Row("for-all-parts flags of directions", model.Direction, count=_flag("system"))
    DRAWN_LINE = Row("dashed and bracket lines", model.DrawnLine)
    SYMBOL = Row("special signs", model.Symbol)
    HAIRPIN = Row("hairpins", model.Hairpin)
    NIENTE = Row("the niente circles of hairpins", model.Hairpin, "niente", of=HAIRPIN)
    PEDAL = Row("pedal marks", model.Pedal)
    PEDAL_KIND = Row("sostenuto and soft pedals", model.Pedal, "kind", of=PEDAL)
    PEDAL_STYLE = Row("the styles of pedal marks", model.Pedal, "style", of=PEDAL)
    OCTAVE_LINE = Row("octave lines", model.OctaveLine)
    CLEF = Row("clefs", model.ClefChange)
    HIDDEN_CLEF = Row("hidden-clef flags", model.ClefChange, "hidden", of=CLEF)
    STAFF_LINES = Row("unusual numbers of staff lines", model.StaffLines)
    STAFF_METER = Row("meters of single staves", model.StaffMeter)
    INNER_BARLINE = Row("bar lines inside a bar", model.InnerBarline)
    SHORTHAND = Row("slashes and signs for repeated bars and beats", model.Shorthand)
    MULTI_REST = Row("rests of several bars", model.MultiRest)
    STAFF_SWING = Row("swing settings of single staves", model.StaffSwing)
    STAFF_KEY = Row("key signatures of single staves", model.StaffKey)
    TRANSPOSITION = Row("instrument transpositions", model.Transposition)
    STAFF_TRANSPOSITION = Row("transpositions of single staves", model.Transposition, "staff_only", of=TRANSPOSITION)
    CONCERT_PITCH = Row("choices of a score at concert pitch", Movement, "concert_pitch", of=TRANSPOSITION)
    CONTROL = Row("playback controls", model.Control)
    CHORD_SYMBOL = Row("chord symbols", model.ChordSymbol)
    CHORD_DETUNING = Row("detunings of chord symbols", model.ChordSymbol, "root_cents", "upper_cents", of=CHORD_SYMBOL)
    CHORD_TEXT = Row("the printed suffixes of chord symbols", model.ChordSymbol, "text", of=CHORD_SYMBOL)
    NUMERAL = Row("the numerals of chord symbols", model.ChordSymbol, "numerals", of=CHORD_SYMBOL)
    CHORD_DIAGRAM = Row("chord diagrams", model.ChordSymbol, "diagram", of=CHORD_SYMBOL)
    HIDDEN_CHORD = Row("hidden-chord flags", model.ChordSymbol, "hidden", of=CHORD_SYMBOL)
    ALTERNATE_CHORD = Row("the parentheses of alternate chords", model.ChordSymbol, "alternate", of=CHORD_SYMBOL)
    FIGURED_BASS = Row("bass figures", model.FiguredBass)
    UNKNOWN_DIRECTION = Row(
        "directions of unknown classes", model.Direction, count=lambda found: not isinstance(found, AnyDirection)
    )
    # Parts and voices
    PART_NAME = Row("part names", Part, "name")
    ABBREVIATION = Row("short part names", Part, "abbreviation")
    STAFF = Row("divisions of a part into staves", Part, "staves")
    TAB_TWIN = Row("tablature staves that repeat another", Part, "tab_twin")
    VOICE_LABEL = Row("voice labels", Voice, "label")
    VOICE_NAME = Row("voice names", Voice, "name", find=finders.named_voices)
    INSTRUMENT = Row("instrument sounds", Instrument, "program")
    INSTRUMENT_CHANGE = Row(
        "changes of instrument between movements", Instrument, find=finders.instrument_changes, of=INSTRUMENT
    )
    INSTRUMENT_NAME = Row("instrument names", Instrument, "name")
    DOUBLING = Row("changes of instrument", model.InstrumentChange)
    BANK = Row("MIDI banks", Instrument, "bank")
    KIT = Row("choices of drum kit", Instrument, "kit", "unpitched_on_program")
    MIX = Row("the volumes and pans of parts", Instrument, "volume", "pan")
    CHANNEL = Row("MIDI channels", Instrument, "channel")
    TUNING = Row("string tunings", Instrument, "tuning")
    CAPO = Row("capos", Instrument, "capo")
    GROUP = Row("part groups", model.PartGroup)
    # Bars
    BAR_NUMBER = Row("bar numbers out of sequence", Bar, find=in_bars(finders.renumbered_bars))
    METER = Row("meters", Meter)
    METER_SYMBOL = Row("common and cut time signs", Meter, "symbol", of=METER)
    METER_GROUPS = Row("the groupings of additive meters", Meter, "groups", of=METER)
    HIDDEN_METER = Row("hidden-meter flags", Bar, "meter_hidden", of=METER)
    KEY = Row("key signatures", Bar, find=changes(lambda bar: bar.key and bar.key.fifths, unset=0))
    KEY_MODE = Row("the modes of key signatures", Bar, find=changes(lambda bar: bar.key and bar.key.mode), of=KEY)
    CENTRE = Row("tonal centres", Bar, find=changes(lambda bar: bar.centre))
    TEMPO = Row("tempos", Tempo, "quarters_per_minute")
    METRONOME = Row("the note values of metronome marks", Tempo, "beat", of=TEMPO)
    METRONOME_TEXT = Row("metronome marks other than the speed played", Tempo, "count", "equals")
    TEMPO_PASSES = Row("limits of tempos to some passes", Tempo, "passes", of=TEMPO)
    TEMPO_TEXT = Row("tempo words", Tempo, "text")
    TEMPO_RAMP = Row("gradual tempo changes", Tempo, "ramp")
    SWING = Row("swing settings", Bar, find=changes(lambda bar: bar.swing))
    SWING_MARK = Row(
        "the ways of marking swing",
        Bar,
        find=changes(lambda bar: bar.swing and bar.swing.mark, unset=model.SwingMark.WORD),
        of=SWING,
    )
    SECTION = Row("rehearsal marks", Bar, "section")
    REMARK = Row("remarks", Bar, "remarks")
    BARLINE = Row("special bar lines", Bar, find=in_bars(finders.special_barlines))
    BARLINE_FERMATA = Row("fermatas on bar lines", Bar, "fermata")
    REPEAT = Row("repeats", Bar, "repeat_times")
    ENDING = Row("endings", Bar, find=changes(lambda bar: bar.ending or None))
    JUMP = Row("jumps", Bar, "jump", "routes")
    JUMP_SIGN = Row("segno, coda and Fine signs with no jump", Bar, find=in_bars(finders.idle_jump_signs))
    REPEAT_AFTER_JUMP = Row("repeats after a jump", Bar, "repeat_after_jump", of=REPEAT)
    JUMP_RULE = Row("the targets and passes of jumps", model.SignDetail, "name", "passes", "until", of=JUMP)
    SIGN_TEXT = Row("the printed words of jumps and endings", model.SignDetail, "text")
    # Movements and the score
    MOVEMENT = Row("divisions into movements", Movement, find=finders.later_movements)
    PITCH_NAMING = Row("choices of pitch naming", Movement, "pitch_naming")
    GUESSWORK = Row("choices of how to guess spellings", Movement, "guesswork")
    TAKE = Row("recorded performances", Movement, "take")
    PART_TAKE = Row("the recorded performances of parts", Part, "take", of=TAKE)
    CREDITS = Row("titles and credits", Metadata, *finders.CREDITS, code="lost-metadata")
    PAGE_TEXT = Row(
        "dedications, footnotes and other texts on the page",
        Movement,
        "credits",
        count=lambda movement: len(movement.credits),
    )
    MOVEMENT_CREDITS = Row("the credits of single movements", Metadata, find=finders.movement_credits, of=CREDITS)
    METADATA = Row("header fields other than titles and credits", Metadata, "other")


Kind = Feature | Mark


def features(names: str) -> frozenset[Kind]:
    """The features of these names, which spaces divide."""
    return frozenset(Feature[name] for name in names.split())


def label_of(kind: Kind) -> str:
    return kind.value.label if isinstance(kind, Feature) else f"{kind.value} marks"


def code_of(kind: Kind) -> str:
    return (isinstance(kind, Feature) and kind.value.code) or "lost-" + kind.name.lower().replace("_", "-")


def whole_of(kind: Kind) -> Feature | None:
    """The kind that this one is a detail of."""
    return Feature(kind.value.of) if isinstance(kind, Feature) and kind.value.of else None
