"""A short song for voice, clarinet and piano that has some of nearly everything."""

from fractions import Fraction
from itertools import pairwise

from cnconvert import model as m
from cnconvert.model.pitch import pitch_class_of, spelling_of

QUARTER = 12
BEGIN, END = m.Syllabic.BEGIN, m.Syllabic.END
STARTS = [0, 12, 48, 84, 120, 156, 192, 228, 264]  # a pickup, then bars of 3/4, then two of 6/8


def note(name, **details):
    """From a name such as `F#4`."""
    alter = name.count("#") - name.count("b")
    pitch = 12 * (int(name[-1]) + 1) + pitch_class_of(spelling_of(name[0])) + alter
    return m.Note(pitch, spelling_of(name[0], alter), **details)


def event(bar, offset, length, *notes, **signs):
    return m.Event(STARTS[bar] + offset, length, [note(one) if isinstance(one, str) else one for one in notes], **signs)


def sung(*verses):
    return tuple(m.Lyric(text, number, *rest) for number, (text, *rest) in enumerate(verses, 1))


def bars():
    grid = [
        m.Bar(start, end - start, number, m.Meter(3, 4), m.Key(-1, m.Mode.MAJOR))
        for number, (start, end) in enumerate(pairwise(STARTS))
    ]
    grid[0].tempos = (m.Tempo(0, 96, "Andante", Fraction(1)),)
    grid[1].repeat_start, grid[1].segno, grid[1].section = True, True, "A"
    grid[3].ending, grid[3].repeat_times = (1,), 2
    grid[4].ending, grid[4].fine, grid[4].barline = (2,), True, m.Barline.DOUBLE
    for bar in grid[5:]:
        bar.key = m.Key(-4, m.Mode.MINOR)
    for bar in grid[6:]:
        bar.meter = m.Meter(6, 8)
    grid[6].tempos = (m.Tempo(0, 90, "", Fraction(3, 2)),)
    grid[7].jump = m.Jump.DAL_SEGNO
    return grid


def singer():
    first_words = (m.Lyric("The", 1, label="1."), m.Lyric("A", 2, label="2."))
    events = [
        event(0, 0, 12, "C4", lyrics=first_words),
        event(1, 0, 18, "F4", lyrics=sung(("lan", BEGIN), ("café",))),
        event(1, 18, 6, "G4", lyrics=sung(("tern", END), ("&",))),
        event(1, 24, 12, "A4", lyrics=sung(("swings,", m.Syllabic.SINGLE, True), ("<tea>",)), slurs_opened=(1,)),
        event(2, 0, 24, "B4", slurs_closed=(1,), marks=(m.Mark.BREATH,)),
        event(2, 24, 12),
        event(3, 0, 36, "C5", lyrics=sung(("slow",))),
        event(4, 0, 36, "F4", lyrics=(m.Lyric("wait.", 2),), marks=(m.Mark.FERMATA,)),
    ]
    directions = [
        m.ClefChange(0, 0, m.TREBLE),
        m.ChordSymbol(STARTS[1], 0, -1, m.ChordKind.MAJOR),
        m.ChordSymbol(STARTS[2], 0, 1, m.ChordKind.DOMINANT, bass=5),
        m.ChordSymbol(STARTS[2], 0, 2, m.ChordKind.MINOR_SIXTH, alternate=True),
        m.ChordSymbol(STARTS[3], 0, 0, m.ChordKind.DOMINANT, degrees=(m.Degree(9, -1),)),
        m.MultiRest(STARTS[6], 0, STARTS[8]),
    ]
    return m.Part("Voice", [m.Voice(events)], directions=directions, instrument=m.Instrument("Voice", 52))


def clarinet():
    grace = m.Event(STARTS[1], 0, [note("Bb4")], grace=m.GraceStyle(8, slashed=True))
    duplet = (m.Tuplet(2, 3, Fraction(3, 2)),)
    events = [
        event(1, 0, 12, "A4", graces=(grace,), marks=(m.Mark.ACCENT,)),
        event(1, 12, 4, "G4", slurs_opened=(1,)),
        event(1, 16, 4, "A4"),
        event(1, 20, 4, "Bb4", slurs_closed=(1,)),
        event(1, 24, 12, note("D5", tie_start=True)),
        event(2, 0, 9, note("D5", tie_stop=True)),
        event(2, 9, 3, "C#5", marks=(m.Mark.STACCATO,)),
        event(2, 12, 24, "D5", marks=(m.Mark.TRILL,)),
        event(5, 0, 36, "Ab4", tremolo=2),
        event(6, 0, 9, "G4", tuplets=duplet),
        event(6, 9, 9, "F4"),
        event(6, 18, 18, "E4", marks=(m.Mark.TENUTO,)),
        event(7, 0, 36, "C4"),
    ]
    directions = [
        m.ClefChange(0, 0, m.TREBLE),
        m.Transposition(0, 0, -2, -2),
        m.Dynamic(STARTS[1], 0, "p"),
        m.Hairpin(STARTS[1] + 12, 0, STARTS[2], True),
        m.Dynamic(STARTS[2], 0, "sf"),
        m.Words(STARTS[5], 0, "dolce", below=True),
    ]
    part = m.Part("Clarinet in B♭", [m.Voice(events)], directions=directions, instrument=m.Instrument("Clarinet", 71))
    part.abbreviation = "Cl."
    return part


def piano():
    upper = [
        event(1, 0, 36, "A4", "C5", "F5", marks=(m.Mark.ROLL,)),
        event(2, 0, 24, note("G5", fingering="5")),
        event(2, 24, 12, "F5"),
        event(3, 0, 36, "E6", "G6"),
        event(4, 0, 36, "A4", "F5"),
    ]
    inner = [event(2, 6, 6, "B4"), event(2, 12, 24, "D5")]
    bass = [event(bar, 0, 36, name) for bar, name in enumerate(("F2", "G2", "C3", "F2", "Db3"), 1)]
    bass += [event(6, 0, 18, "C3"), event(6, 18, 18, "G4"), event(7, 0, 36, "C4", "E4")]
    directions = [
        m.ClefChange(0, 0, m.TREBLE),
        m.ClefChange(0, 1, m.BASS),
        m.Pedal(STARTS[1], 1, STARTS[2]),
        m.OctaveLine(STARTS[3], 0, STARTS[4], 1),
        m.ClefChange(STARTS[6] + 18, 1, m.TREBLE),
    ]
    voices = [m.Voice(upper), m.Voice(inner), m.Voice(bass, staff=1)]
    return m.Part("Piano", voices, staves=2, directions=directions, instrument=m.Instrument("Piano", 0))


def sample():
    movement = m.Movement(QUARTER, bars(), [singer(), clarinet(), piano()], groups=[m.PartGroup(0, 1)])
    credits = m.Metadata(title="The Lantern", composer="A. Composer", lyricist="A. Poet", rights="Public domain")
    return m.Score([movement], credits)
