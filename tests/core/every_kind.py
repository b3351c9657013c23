"""A small score for each kind of content. Together they use every class, field and enum member of the model."""

from copy import deepcopy
from dataclasses import dataclass
from fractions import Fraction

from cnconvert import model as m
from cnconvert.losses import Feature as F


def plain():
    """Three bars of 4/4, with a chord to begin."""
    events = [m.Event(8 * index, 8, [m.Note(pitch)]) for index, pitch in enumerate((64, 64, 67, 65, 62, 60))]
    events[0].notes.insert(0, m.Note(60))
    bars = [m.Bar(16 * index, 16, index + 1, m.Meter(4, 4)) for index in range(3)]
    return m.Score([m.Movement(4, bars, [m.Part(voices=[m.Voice(events)])])])


@dataclass
class Case:
    kind: object  # None for pitch and time, which every format keeps
    score: m.Score


def case(kind, *directions, second=None, **changes):
    """`plain` with directions, with the fields of the objects named below changed, and with a `second` movement."""
    score = plain()
    movement = score.movements[0]
    part = movement.parts[0]
    events = part.voices[0].events
    objects = {
        "score": [score],
        "movement": [movement],
        "bars": movement.bars,
        **{f"bar{number}": [bar] for number, bar in enumerate(movement.bars, 1)},
        "part": [part],
        "instrument": [part.instrument],
        "voice": [part.voices[0]],
        "chord": [events[0]],
        "event": [events[1]],
        "after": [events[2]],
        "last": [events[-1]],
        "note": events[1].notes,
    }
    part.directions += directions
    for name, values in changes.items():
        for found in objects[name]:
            for field, value in values.items():
                setattr(found, field, deepcopy(value))
    score.movements += second.score.movements if second else []
    return Case(kind, score)


def members(enum, names):
    """Named one by one, so that a new member is missed."""
    return [enum[name] for name in names.split()]


def grace(**style):
    return (m.Event(8, 0, [m.Note(69)], grace=m.GraceStyle(**style)),)


def tempo(**fields):
    return {"tempos": (m.Tempo(0, 90, **fields),)}


def chord(kind=m.ChordKind.MAJOR, **fields):
    return m.ChordSymbol(0, 0, 0, kind, **fields)


def detailed(sign, **fields):
    """The fields of a bar that has one sign, with its detail."""
    value = {"JUMP": m.Jump.DAL_SEGNO, "ENDING": (1,)}.get(sign, True)
    return {sign.lower(): value, "details": (m.SignDetail(m.BarSign[sign], **fields),)}


MARKS = """ACCENT MARCATO SOFT_ACCENT STACCATO STACCATISSIMO SPICCATO TENUTO PORTATO STRESS UNSTRESS BREATH CAESURA
    FERMATA SCOOP PLOP DOIT FALL TRILL TRILL_LINE UPPER_MORDENT LOWER_MORDENT TURN INVERTED_TURN DELAYED_TURN SHAKE
    SCHLEIFER VIBRATO LET_RING UP_BOW DOWN_BOW HARMONIC OPEN STOPPED SNAP_PIZZICATO THUMB HAMMER_ON PULL_OFF TAP
    DOUBLE_TONGUE TRIPLE_TONGUE HEEL TOE FINGERNAILS CHOKE"""
HEADS = """CROSS CIRCLE_CROSS DIAMOND TRIANGLE SQUARE SLASH GHOST NONE PLUS INVERTED_TRIANGLE LEFT_TRIANGLE RECTANGLE
    ARROW_UP ARROW_DOWN CIRCLED CIRCLE_DOT SLASHED BACK_SLASHED CLUSTER DO RE MI FA FA_UP SO LA TI"""
BARLINES = "DOUBLE FINAL HEAVY DASHED INVISIBLE DOTTED DOUBLE_HEAVY REVERSE_FINAL TICK SHORT"
CHORD_KINDS = """MAJOR NONE OTHER PEDAL POWER MINOR AUGMENTED DIMINISHED SUSPENDED_SECOND SUSPENDED_FOURTH MAJOR_SIXTH
    MINOR_SIXTH DOMINANT MAJOR_SEVENTH MINOR_SEVENTH DIMINISHED_SEVENTH AUGMENTED_SEVENTH HALF_DIMINISHED MAJOR_MINOR
    DOMINANT_NINTH MAJOR_NINTH MINOR_NINTH DOMINANT_ELEVENTH MAJOR_ELEVENTH MINOR_ELEVENTH DOMINANT_THIRTEENTH
    MAJOR_THIRTEENTH MINOR_THIRTEENTH NEAPOLITAN ITALIAN FRENCH GERMAN TRISTAN"""
MODES = members(m.Mode, "MINOR MAJOR LYDIAN MIXOLYDIAN DORIAN PHRYGIAN LOCRIAN")
CURVES = members(m.Curve, "LINEAR EXPONENTIAL LOGARITHMIC")
CLEFS = zip(members(m.ClefSign, "F G C PERCUSSION TAB"), (4, 1, 3, 3, 5), strict=True)
CREDITS = ("title", "subtitle", "work", "composer", "lyricist", "arranger", "performer", "rights")
GUITAR = {"tuning": (40, 45, 50, 55, 59, 64)}
DRUM = {"pitch": 38, "unpitched": True}
LOW_VOICE = m.Voice([m.Event(0, 16, [m.Note(48)])], staff=1)
PIANO = {"staves": 2, "voices": [*plain().movements[0].parts[0].voices, LOW_VOICE]}
CROSSING = {"staves": 2, "voices": [m.Voice([m.Event(0, 16, [m.Note(60, staff=1)])]), LOW_VOICE]}
DUET = [m.Part(name, plain().movements[0].parts[0].voices) for name in ("Flute", "Oboe")]
DUPLET_EVENTS = [m.Event(0, 3, [m.Note(60)], tuplets=(m.Tuplet(2, 3, Fraction(3, 2)),)), m.Event(3, 3, [m.Note(62)])]
DUPLET = {
    "bars": [m.Bar(0, 12, 1, m.Meter(6, 8))],
    "parts": [m.Part(voices=[m.Voice([*DUPLET_EVENTS, m.Event(6, 6, [m.Note(64)])])])],
}
SILENT_BARS = {"events": [m.Event(0, 16, [m.Note(60)]), m.Event(16, 16), m.Event(32, 16)]}
REPEATED = {"repeat_times": 2}
TWO_SIZES = [m.Note(60), m.Note(64, small=True)]
BEND_AND_RELEASE = (m.BendPoint(0.0, 0.0), m.BendPoint(1.0, 2.0), m.BendPoint(2.0, 0.0))
F_MAJOR = m.ChordDiagram((None, 3, 5, 5, 5, 3), ("", "1", "2", "3", "4", "1"), (m.Barre(3, 1, 5),), 3, 5)
FIGURES = (m.Figure(6, suffix="\\"), m.Figure(4, "#", extend=True))
HOOKS = zip(members(m.Stroke, "SOLID DASHED DOTTED WAVY"), members(m.Hook, "UP DOWN BOTH ARROW"), strict=True)

CASES = [
    case(None, note={"tie_start": True}, after={"notes": [m.Note(64, tie_stop=True)]}),
    *(case(mark, event={"marks": (mark,)}) for mark in members(m.Mark, MARKS)),
    *(case(mark, chord={"marks": (mark,)}) for mark in members(m.Mark, "ROLL ROLL_DOWN NO_ROLL")),
    case(
        m.Mark.DASHED_SLUR, event={"marks": (m.Mark.DASHED_SLUR,), "slurs_opened": (1,)}, after={"slurs_closed": (1,)}
    ),
    case(
        m.Mark.DASHED_TIE,
        event={"marks": (m.Mark.DASHED_TIE,)},
        note={"tie_start": True},
        after={"notes": [m.Note(64, tie_stop=True)]},
    ),
    # Notes
    case(F.SPELLING, note={"spelling": -8}),
    case(F.SPELLING_SIDE, bars={"spelled_as": -5}),
    case(F.MICROTONE, note={"cents": 50.0}),
    case(F.UNPITCHED, note=DRUM),
    case(F.SOUND_NAME, note={**DRUM, "name": "Anvil"}),
    case(F.CROSS_STAFF, part=CROSSING),
    case(F.HIDDEN, note={"hidden": True}),
    case(F.VELOCITY, note={"velocity": 33}),
    case(F.FINGERING, note={"fingering": "3"}),
    case(F.STRING, note={"string": 2, "fret": 5}),
    case(F.PARTIAL, note={"partial": 3}),
    case(F.BEND, note={"bend": 2.0}),
    *(case(F.GLIDE, note={"glide": glide}) for glide in members(m.Glide, "SMOOTH STEPPED")),
    *(case(F.NOTEHEAD, note={"head": head}) for head in members(m.Notehead, HEADS)),
    case(F.NOTEHEAD, note={**DRUM, "pitch": 42, "head": m.Notehead.NORMAL}),
    case(F.BRACKETED_HEAD, note={"head": m.Notehead.DIAMOND, "bracketed": True}),
    case(F.HEAD_FILL, note={"filled": True}),
    case(F.SILENT, note={"silent": True}, event={"cue": True}),
    case(F.SMALL_NOTE, chord={"notes": TWO_SIZES}),
    case(F.NOTE_PASSES, note={"passes": (2,)}, bar1=REPEATED),
    case(F.COURTESY_ACCIDENTAL, note={"accidental": m.AccidentalStyle.PLAIN}),
    *(
        case(F.BRACKETED_ACCIDENTAL, note={"accidental": style})
        for style in members(m.AccidentalStyle, "PARENTHESES BRACKETS EDITORIAL")
    ),
    case(F.POSITION, note={**DRUM, "position": 32}),
    case(F.BEND_PATH, note={"bend_path": BEND_AND_RELEASE}),
    case(F.PLAYED_TIME, note={"played": m.PlayedTime(0.25, 1.0)}),
    case(
        F.HALF_TIE,
        bar3=REPEATED,
        chord={"notes": [m.Note(60, tie_from_jump=True)]},
        last={"notes": [m.Note(60, tie_to_jump=True)]},
    ),
    # Events
    case(F.TUPLET, movement=DUPLET),
    case(F.VERSE_LABEL, chord={"lyrics": (m.Lyric("la", label="1."),)}),
    case(F.FERMATA_STRETCH, event={"marks": (m.Mark.FERMATA,), "fermata_stretch": 3.0}),
    case(F.SILENT_MARK, event={"marks": (m.Mark.TRILL,), "silent_marks": (m.Mark.TRILL,)}),
    case(F.SILENT_MARK, event={"tremolo": 2, "silent_tremolo": True}),
    case(F.SILENT_MARK, event={"silent_glide": True}, note={"glide": m.Glide.STEPPED}),
    case(F.GRACE, event={"graces": grace()}),
    case(F.GRACE, event={"after_graces": grace()}),
    case(F.GRACE_VALUE, event={"graces": grace(value=16)}),
    case(F.GRACE_SLASH, event={"graces": grace(slashed=True)}),
    case(F.LYRIC, event={"lyrics": (m.Lyric("la"),)}),
    case(F.LYRIC, event={"lyrics": (m.Lyric("la"), m.Lyric("lo", 2, m.Syllabic.SINGLE))}),
    case(
        F.LYRIC,
        chord={"lyrics": (m.Lyric("me", 1, m.Syllabic.BEGIN),)},
        event={"lyrics": (m.Lyric("lo", 1, m.Syllabic.MIDDLE),)},
        after={"lyrics": (m.Lyric("dy", 1, m.Syllabic.END),)},
    ),
    case(F.MELISMA, event={"lyrics": (m.Lyric("la", extend=True),)}),
    case(F.SLUR, event={"slurs_opened": (1,)}, after={"slurs_closed": (1,)}),
    case(F.WIDE_ORNAMENT, event={"marks": (m.Mark.TRILL,), "neighbour": 7}),
    case(F.ORNAMENT_ACCIDENTAL, event={"marks": (m.Mark.TRILL,), "neighbour": 2}),
    case(F.TREMOLO, event={"tremolo": 2}),
    case(F.TREMOLO, chord={"tremolo": 2, "tremolo_to_next": True}),
    case(F.FERMATA_LENGTH, event={"marks": (m.Mark.FERMATA,), "fermata_extra": 12}),
    case(F.CUE, event={"cue": True}),
    case(F.HIDDEN_LYRIC, event={"lyrics": (m.Lyric("la", hidden=True),)}),
    case(F.LYRIC_PASSES, event={"lyrics": (m.Lyric("la", passes=(2,)),)}, bar1=REPEATED),
    case(F.TURN_ACCIDENTAL, event={"marks": (m.Mark.TURN,), "second_neighbour": -1}),
    case(F.STEMLESS, event={"stemless": True}),
    case(F.GLYPH, event={"glyphs": (m.Glyph("guitarGolpe"), m.Glyph(text="rasg."))}),
    case(F.GLYPH, event={"marks": (m.Mark.FERMATA,), "glyphs": (m.Glyph("fermataLongAbove", mark=m.Mark.FERMATA),)}),
    # Directions
    case(F.DYNAMIC, m.Dynamic(8, 0, "pp")),
    case(F.WORDS, m.Words(8, 0, "dolce", below=True)),
    case(F.HAIRPIN, m.Hairpin(0, 0, 24, louder=True)),
    case(F.PEDAL, m.Pedal(0, 0, 24)),
    case(F.OCTAVE_LINE, m.OctaveLine(0, 0, 16, 1)),
    *(case(F.CLEF, m.ClefChange(0, 0, m.Clef(sign, line))) for sign, line in CLEFS),
    case(F.CLEF, m.ClefChange(0, 0, m.Clef(m.ClefSign.G, 2, -1))),
    case(F.STAFF_KEY, m.StaffKey(0, 1, m.Key(3)), part=PIANO, bars={"key": m.Key(0)}),
    case(F.TRANSPOSITION, m.Transposition(0, 0, -2, -2)),
    *(case(F.CONTROL, m.Control(0, 0, 8, m.ControlKind.CONTROLLER, 11, 20, 90, curve)) for curve in CURVES),
    *(case(F.CONTROL, m.Control(8, 0, 8, kind, 0, 50)) for kind in members(m.ControlKind, "BEND PRESSURE PROGRAM")),
    case(F.CONTROL, m.Control(8, 0, 8, m.ControlKind.KEY_PRESSURE, 64, 50)),
    case(F.CONTROL, m.Control(8, 0, 8, m.ControlKind.KEYSWITCH, 24)),
    *(case(F.CHORD_SYMBOL, chord(kind)) for kind in members(m.ChordKind, CHORD_KINDS)),
    case(F.CHORD_SYMBOL, chord(bass=3)),
    *(
        case(F.CHORD_SYMBOL, chord(m.ChordKind.DOMINANT, degrees=(m.Degree(number, alter, m.DegreeChange[name]),)))
        for number, alter, name in ((9, -1, "ADD"), (5, -1, "ALTER"), (5, 0, "OMIT"))
    ),
    case(F.CHORD_DETUNING, chord(root_cents=50.0)),
    case(F.CHORD_DETUNING, chord(upper_cents=50.0)),
    case(F.CHORD_TEXT, chord(m.ChordKind.OTHER, text="7alt")),
    case(F.NUMERAL, chord(numerals=(m.Numeral(7, -1, "VII", m.Key(2, m.Mode.MAJOR)),))),
    case(F.CHORD_DIAGRAM, chord(diagram=F_MAJOR)),
    case(F.HIDDEN_CHORD, chord(hidden=True)),
    case(F.FIGURED_BASS, m.FiguredBass(0, 0, 8, FIGURES, bracketed=True)),
    case(F.DYNAMIC_LEVEL, m.Dynamic(8, 0, "p", 60), m.Dynamic(16, 0, "", 100)),
    case(F.NIENTE, m.Hairpin(0, 0, 24, louder=False, niente=True)),
    *(case(F.PEDAL_KIND, m.Pedal(0, 0, 24, kind)) for kind in members(m.PedalKind, "SOSTENUTO SOFT")),
    *(case(F.PEDAL_STYLE, m.Pedal(0, 0, 24, style=style)) for style in members(m.PedalStyle, "SIGNS SIGN LINE HIDDEN")),
    *(case(F.DRAWN_LINE, m.DrawnLine(0, 0, 24, stroke, hook, hook, below=True)) for stroke, hook in HOOKS),
    case(F.SYMBOL, m.Symbol(8, 0, m.Glyph("miscEyeglasses"), below=True)),
    case(F.HIDDEN_CLEF, m.ClefChange(16, 0, m.BASS, hidden=True)),
    case(F.STAFF_LINES, m.StaffLines(0, 0, 1)),
    case(F.STAFF_METER, m.StaffMeter(0, 1, m.Meter(2, 2)), part=PIANO),
    case(F.STAFF_TRANSPOSITION, m.Transposition(0, 1, -7, -1, staff_only=True), part=PIANO),
    case(F.CONCERT_PITCH, m.Transposition(0, 0, -2, -2), movement={"concert_pitch": True}),
    case(F.INNER_BARLINE, m.InnerBarline(8, 0, m.Barline.DASHED)),
    case(F.SHORTHAND, m.Shorthand(16, 0, 32, m.ShorthandKind.BEAT_REPEAT, 2)),
    *(
        case(F.SHORTHAND, m.Shorthand(16, 0, 32, kind))
        for kind in members(m.ShorthandKind, "BAR_REPEAT SLASHES RHYTHM")
    ),
    case(F.MULTI_REST, m.MultiRest(16, 0, 48), voice=SILENT_BARS),
    case(F.STAFF_SWING, m.StaffSwing(0, 0, m.Swing(0.75, 16)), chord={"length": 1}),
    case(F.ALTERNATE_CHORD, chord(), chord(m.ChordKind.MINOR, alternate=True)),
    case(F.SYSTEM_DIRECTION, m.Words(8, 0, "Chorus", system=True)),
    case(F.SYSTEM_DIRECTION, m.Words(8, 0, "Solo", system=True), m.DrawnLine(8, 0, 24, system=True)),
    case(F.SYSTEM_DIRECTION, m.Symbol(8, 0, m.Glyph("miscEyeglasses"), system=True)),
    *(
        case(F.DYNAMIC_SCOPE, m.Dynamic(0, 0, "pp", scope=scope), part=PIANO)
        for scope in members(m.Scope, "STAFF PART SYSTEM")
    ),
    case(F.DYNAMIC_SCOPE, m.Hairpin(0, 0, 24, True, scope=m.Scope.STAFF), part=PIANO),
    case(F.SILENT_DIRECTION, m.Dynamic(0, 0, "pp", silent=True)),
    case(F.SILENT_DIRECTION, m.Hairpin(0, 0, 24, True, silent=True)),
    case(F.SILENT_DIRECTION, m.Pedal(0, 0, 24, silent=True)),
    case(F.SILENT_DIRECTION, m.OctaveLine(0, 0, 24, 1, silent=True)),
    # Parts and voices
    case(F.PART_NAME, part={"name": "Cantus"}),
    case(F.ABBREVIATION, part={"abbreviation": "C."}),
    case(F.STAFF, part=PIANO),
    case(F.VOICE_LABEL, voice={"label": "Q"}),
    case(F.VOICE_NAME, voice={"name": "Descant"}),
    case(F.INSTRUMENT, instrument={"program": 40}),
    case(F.INSTRUMENT_CHANGE, instrument={"program": 40}, second=case(None, instrument={"program": 73})),
    case(F.INSTRUMENT_NAME, instrument={"name": "Shawm"}),
    case(F.CHANNEL, instrument={"channel": 4}),
    case(F.TUNING, instrument=GUITAR),
    case(F.CAPO, instrument={**GUITAR, "capo": 2}),
    *(
        case(F.GROUP, movement={"parts": DUET, "groups": [m.PartGroup(0, 1, symbol, "Winds")]})
        for symbol in members(m.GroupSymbol, "BRACKET BRACE LINE NONE")
    ),
    case(F.TAB_TWIN, part={"tab_twin": True}, instrument=GUITAR),
    case(F.DOUBLING, m.InstrumentChange(16, 0, m.Instrument("Oboe", 68)), instrument={"program": 73}),
    case(F.BANK, instrument={"program": 40, "bank": 8}),
    case(F.KIT, note=DRUM, instrument={"kit": 48}),
    case(F.KIT, note=DRUM, instrument={"program": 116, "unpitched_on_program": True}),
    case(F.MIX, instrument={"volume": 25, "pan": 0}),
    # Bars
    case(F.BAR_NUMBER, bar3={"number": 9}),
    case(F.METER, bars={"meter": m.Meter(2, 2)}),
    case(F.METER_SYMBOL, bars={"meter": m.Meter(4, 4, symbol=m.MeterSymbol.COMMON)}),
    case(F.METER_SYMBOL, bars={"meter": m.Meter(2, 2, symbol=m.MeterSymbol.CUT)}),
    case(F.METER_GROUPS, bars={"meter": m.Meter(8, 8, (3, 3, 2))}),
    case(F.KEY, bars={"key": m.Key(-1)}),
    *(case(F.KEY_MODE, bars={"key": m.Key(-1, mode)}) for mode in MODES),
    case(F.CENTRE, bars={"centre": m.Centre(2, m.Mode.DORIAN)}),
    case(F.TEMPO, bar1=tempo()),
    case(F.TEMPO, bar2={"tempos": (m.Tempo(8, 90),)}),
    case(F.METRONOME, bar1=tempo(beat=Fraction(2))),
    case(F.TEMPO_TEXT, bar1=tempo(text="Andante")),
    *(case(F.TEMPO_RAMP, bar1=tempo(ramp=m.TempoRamp(60, 16, curve))) for curve in CURVES),
    case(F.SWING, bars={"swing": m.Swing(0.75, 16)}, chord={"length": 1}),
    case(F.SECTION, bar2={"section": "Verse"}),
    case(F.REMARK, bar2={"remarks": ("check this",)}),
    *(case(F.BARLINE, bar1={"barline": line}) for line in members(m.Barline, BARLINES)),
    case(F.REPEAT, bar2={"repeat_start": True, "repeat_times": 3}),
    case(F.ENDING, bar2={"ending": (1,), "repeat_times": 2}, bar3={"ending": (2,)}),
    case(F.JUMP, bar1={"fine": True}, bar3={"jump": m.Jump.DA_CAPO}),
    case(F.JUMP, bar1={"segno": True, "to_coda": True}, bar2={"jump": m.Jump.DAL_SEGNO}, bar3={"coda": True}),
    case(F.JUMP, bar1={"routes": (2, 1, 2)}, bar2={"routes": (0,)}, bar3={"routes": (0,)}),
    case(F.JUMP_SIGN, bar2={"segno": True}),
    case(F.HIDDEN_METER, bar3={"meter": m.Meter(2, 2), "meter_hidden": True}),
    case(F.METRONOME_TEXT, bar1=tempo(beat=Fraction(1), count="c. 60-72")),
    case(F.METRONOME_TEXT, bar1=tempo(beat=Fraction(1), equals=Fraction(3, 2))),
    case(F.TEMPO_PASSES, bar1=tempo(passes=(2,)) | REPEATED),
    *(case(F.SWING_MARK, bars={"swing": m.Swing(2 / 3, mark=mark)}) for mark in members(m.SwingMark, "NOTES NONE")),
    case(F.BARLINE_FERMATA, bar2={"fermata": True}),
    case(F.REPEAT_AFTER_JUMP, bar1={**REPEATED, "repeat_after_jump": True}, bar3={"jump": m.Jump.DA_CAPO}),
    case(
        F.JUMP_RULE,
        bar1=detailed("SEGNO", name="A"),
        bar2={"segno": True},
        bar3=detailed("JUMP", name="A", passes=(1, 2)),
    ),
    case(
        F.JUMP_RULE,
        bar1={"segno": True, "to_coda": True},
        bar2={"fine": True, **detailed("JUMP", until=m.BarSign.FINE)},
        bar3={"coda": True},
    ),
    case(
        F.SIGN_TEXT,
        bar1={"segno": True, **detailed("TO_CODA", text="Salto")},
        bar2=detailed("JUMP", text="Ancora"),
        bar3=detailed("CODA", text="Finale"),
    ),
    case(
        F.SIGN_TEXT,
        bar1=detailed("REPEAT_START", text=""),
        bar2=detailed("ENDING", text="Vamp") | REPEATED,
        bar3={"ending": (2,)},
    ),
    case(F.SIGN_TEXT, bar1=detailed("FINE", text="Ende"), bar3={"jump": m.Jump.DA_CAPO}),
    # Movements and the score
    *(
        case(F.PAGE_TEXT, movement={"credits": [m.Credit("To Ann", side is m.Alignment.LEFT, side)]})
        for side in members(m.Alignment, "LEFT CENTRE RIGHT")
    ),
    *(case(F.GUESSWORK, movement={"guesswork": way}) for way in members(m.Guesswork, "BY_SIGNATURE FIRST_RELEASE")),
    case(
        F.TAKE,
        movement={"take": m.Take(4, ((0, 90.0),), ((0.0, 0.0), (4.0, 1.0)), ((0, 0, "7e7f0901f7"),), 1, 1, "7d")},
    ),
    case(
        F.PART_TAKE,
        part={"take": m.PartTake((m.TakeChannel("A", 0, 0, False, ((0, 4, 60, 80),), ((0, 224, 0, 0),)),), 1, 60)},
    ),
    case(F.MOVEMENT, second=case(None)),
    *(case(F.PITCH_NAMING, movement={"pitch_naming": way}) for way in members(m.PitchNaming, "ABSOLUTE RELATIVE")),
    *(case(F.CREDITS, score={"metadata": m.Metadata(**{name: "Ann"})}) for name in CREDITS),
    case(F.MOVEMENT_CREDITS, movement={"metadata": m.Metadata(composer="Ann")}),
    case(F.MOVEMENT_CREDITS, second=case(None, movement={"metadata": m.Metadata(composer="Ann")})),
    case(F.METADATA, score={"metadata": m.Metadata(other=(("source", "a manuscript"),))}),
]
