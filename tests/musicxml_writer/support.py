"""Scores for the writer's tests, and ways to inspect what it writes that owe nothing to our reader."""

from fractions import Fraction
from functools import cache

from hypothesis import strategies as st
from lxml import etree

import cnconvert
from cnconvert import model
from cnconvert.model import Bar, Event, Meter, Movement, Note, Part, Score, Voice
from cnconvert.model.checks import problems
from tests.strategies import scores
from tests.support import SHARED, leave_out

SCHEMAS = SHARED / "data" / "musicxml-schema"
HOSTILE = "</script><img src=x onerror=alert(1)> & \"'$x ]]> -- \x00\x1b\ud800\uffff\r\n日本"


class _LocalSchemas(etree.Resolver):
    def resolve(self, url, public_id, context):
        return self.resolve_filename(str(SCHEMAS / url.rpartition("/")[2]), context)


@cache
def schema():
    parser = etree.XMLParser(no_network=True)
    parser.resolvers.add(_LocalSchemas())
    return etree.XMLSchema(etree.parse(str(SCHEMAS / "musicxml.xsd"), parser))


def written(score, diagnostics=None):
    """The root element, checked against the schema."""
    assert list(problems(score)) == []
    root = etree.fromstring(cnconvert.write(score, format="musicxml", diagnostics=diagnostics).encode())
    if SCHEMAS.is_dir():
        schema().assertValid(root)
    else:
        leave_out("the XSD check, which needs ../shared/data/musicxml-schema")
    return root


def note(onset, length, *pitches, **settings):
    return Event(onset, length, [pitch if isinstance(pitch, Note) else Note(pitch) for pitch in pitches], **settings)


def score_of(*voices, bars=1, key=0, **settings):
    """One part in 4/4, with 12 ticks to a quarter."""
    grid = [Bar(48 * index, 48, index + 1, Meter(4, 4), model.Key(key)) for index in range(bars)]
    part = Part("Solo", [voice if isinstance(voice, Voice) else Voice(voice) for voice in voices], **settings)
    return Score([Movement(12, grid, [part])])


def heard(root):
    """The notes in the form of `notes_of`, from durations, backups, ties and transpositions alone."""
    found = []
    for part in root.iter("part"):
        divisions, shift, tick, pieces = 1, 0, Fraction(0), []
        for item in part.iterfind("measure/*"):
            if item.tag == "figured-bass":  # its duration moves nothing
                continue
            divisions = int(item.findtext("divisions") or divisions)
            if item.find("transpose") is not None:
                shift = item.xpath("sum(*/chromatic) + 12 * sum(*/octave-change)")
            length = Fraction(int(item.findtext("duration") or 0), divisions)
            tick -= length * (item.tag == "backup" or item.find("chord") is not None)
            if item.find("pitch") is not None and length:
                pitch = "C.D.EF.G.A.B".index(item.findtext("pitch/step")) + shift
                pitch += item.xpath("12 + 12 * pitch/octave + sum(pitch/alter)")
                pieces.append((tick, length, round(pitch, 2), item.findtext("voice"), item.xpath(".//tied/@type")))
            tick += length * (item.tag != "backup")
        held = {}
        for onset, length, pitch, voice, ties in sorted(pieces):
            start = held.pop((onset, pitch, voice)) if "stop" in ties else onset
            if "start" in ties:
                held[onset + length, pitch, voice] = start
            else:
                found.append((start, onset + length - start, pitch))
    return sorted(found)


@st.composite
def marked_scores(draw):
    """Random scores, sprinkled with every kind of marking."""
    score = draw(scores(depth=1))
    random = draw(st.randoms(use_true_random=True))
    movement = score.movements[0]
    score.metadata = model.Metadata(*[HOSTILE] * 8, other=((HOSTILE, HOSTILE),))
    movement.groups = [model.PartGroup(0, len(movement.parts) - 1, random.choice([*model.GroupSymbol]), HOSTILE)]
    movement.credits = [model.Credit(HOSTILE, below) for below in (False, True)]
    movement.concert_pitch = random.random() < 0.3
    for bar in movement.bars:
        _mark_bar(bar, random)
    for part in movement.parts:
        part.name = part.abbreviation = HOSTILE
        part.staves = random.randint(1, 2)
        part.instrument = model.Instrument(HOSTILE, random.choice([None, 0, 127]), None, random.choice([(), (40, 45)]))
        part.directions = sorted(_directions(movement.end, part.staves, random), key=lambda found: found.onset)
        slurs = iter(range(1, 10_000))
        for voice in part.voices:
            voice.staff = random.randrange(part.staves)
            for event in voice.events:
                _mark_event(event, part.staves, random)
            first, last = sorted(random.choices(voice.events, k=2), key=lambda event: event.onset)
            first.slurs_opened = last.slurs_closed = (next(slurs),)
    return score


def _mark_bar(bar, random):
    bar.key = random.choice([None, model.Key(random.randint(-7, 7), random.choice([*model.Mode]))])
    bar.barline = random.choice([None, *model.Barline])
    bar.section, bar.remarks = random.choice([("", ()), (HOSTILE, (HOSTILE,))])
    bar.swing = random.choice([None, model.Swing(2 / 3), model.Swing(0.6, 16)])
    beat = random.choice([None, Fraction(3, 2), Fraction(5, 7)])
    count = random.choice([None, HOSTILE]) if beat else None
    bar.tempos = (model.Tempo(random.randrange(bar.length), random.choice([None, 92.5]), HOSTILE, beat, count=count),)
    bar.fermata, bar.meter_hidden, bar.segno = (random.random() < 0.2 for _ in range(3))
    bar.details = (model.SignDetail(model.BarSign.SEGNO, HOSTILE, HOSTILE),) * bar.segno


def _directions(end, staves, random):
    def line():
        onset, stop = sorted(random.choices(range(0, end + 1, end // 6), k=2))
        return onset, random.randrange(staves), stop

    return [
        model.Dynamic(*line()[:2], random.choice(["pp", HOSTILE])),
        model.Words(*line()[:2], HOSTILE),
        model.Hairpin(*line(), True),
        model.Pedal(*line()),
        model.OctaveLine(*line(), random.choice([-2, 1])),
        model.ClefChange(*line()[:2], model.Clef(random.choice([*model.ClefSign]), 3, random.randint(-1, 0))),
        model.StaffKey(*line()[:2], random.choice([None, model.Key(-3)])),
        model.Transposition(*line()[:2], *random.choice([(-2, -2), (-21, -3), (12, 0)])),
        model.ChordSymbol(*line()[:2], -2, random.choice([*model.ChordKind]), 3, (model.Degree(9, -1),)),
        model.ChordSymbol(
            *line()[:2], 0, model.ChordKind.OTHER, text=HOSTILE, numerals=(model.Numeral(5, 1, HOSTILE),)
        ),
        model.FiguredBass(*line(), (model.Figure(6, HOSTILE, "/"),)),
        model.Pedal(*line(), random.choice([*model.PedalKind]), random.choice([*model.PedalStyle])),
        model.DrawnLine(*line(), random.choice([*model.Stroke])),
        model.Symbol(*line()[:2], model.Glyph(HOSTILE, HOSTILE)),
        model.Shorthand(*line(), random.choice([*model.ShorthandKind])),
        model.InnerBarline(*line()[:2]),
        model.StaffMeter(*line()[:2], Meter(6, 8)),
        model.StaffLines(*line()[:2], 1),
        model.InstrumentChange(*line()[:2], model.Instrument(HOSTILE, 65, volume=3)),
    ]


def _mark_event(event, staves, random):
    def sometimes(value, otherwise=None):
        return value if random.random() < 0.2 else otherwise

    grace = Event(event.onset, 0, [Note(70), Note(73)], grace=model.GraceStyle(random.choice([4, 16]), True))
    event.marks = sometimes(tuple(random.sample([*model.Mark], 8)), ())
    event.lyrics = sometimes((model.Lyric(f"a‿{HOSTILE}", 2, random.choice([*model.Syllabic]), True),), ())
    event.graces, event.after_graces = random.choice([((grace,), ()), ((), (grace,)), *[((), ())] * 8])
    event.tremolo, event.tremolo_to_next = sometimes((3, random.random() < 0.5), (0, False))
    event.neighbour, event.cue = sometimes(random.choice([-2, 1, 3])), sometimes(True, False)
    event.glyphs = sometimes(
        tuple(model.Glyph(text=text, mark=mark) for text, mark in zip(("", HOSTILE), event.marks, strict=False)), ()
    )
    for own in event.notes:
        own.silent, own.accidental = sometimes(True, False), sometimes(random.choice([*model.AccidentalStyle]))
        own.bend_path = sometimes((model.BendPoint(0, 1), model.BendPoint(0.5, 2), model.BendPoint(9, 0)), ())
        own.staff, own.hidden = sometimes(random.randrange(staves)), sometimes(True, False)
        own.fingering, own.velocity = sometimes(HOSTILE, ""), sometimes(64)
        own.glide, own.head = sometimes(random.choice([*model.Glide])), sometimes(random.choice([*model.Notehead]))
        own.bend, own.partial, own.string, own.fret = sometimes((-0.5, 3, 2, 0), (0.0, 0, None, None))
