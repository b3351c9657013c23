"""Pitch, rhythm and the three engines. The values are worked out from the specification."""

import pytest

from cnconvert.model import Dynamic, Glide, GraceStyle, Mark, Notehead, OctaveLine, Pedal, Syllabic, Words
from tests.support import notes_of, parse_notes, read
from tests.tenuto.helpers import events_of, movement_of, part_of, pitches_of, score_text, warnings, written


@pytest.mark.parametrize(
    ("music", "notes"),
    [
        ("c4:4 b a g |", "0:1:60 1:1:71 2:1:69 3:1:67"),
        ("C4:4. D:8 e:4.. f:16 |", "0:3/2:60 3/2:1/2:62 2:7/4:64 15/4:1/4:65"),
        ("c4:2 (d:8 e f):3/2 g a |", "0:2:60 2:1/3:62 7/3:1/3:64 8/3:1/3:65 3:1/2:67 7/2:1/2:69"),
        ("tuplet(3:2) { c4:2 d e } |", "0:4/3:60 4/3:4/3:62 8/3:4/3:64"),
        ("(c4:2 (d:4 e f):3/2 g:2):3/2 |", "0:4/3:60 4/3:4/9:62 16/9:4/9:64 20/9:4/9:65 8/3:4/3:67"),
        ("c4:3 d:6*4 |", "0:4/3:60 4/3:8/3:62"),
        ("c4:3/4 s:8 r:8 |", "0:3:60"),
        ("[c4~ e g]:2 [c f a] |", "0:4:60 0:2:64 0:2:67 2:2:65 2:2:69"),
        ("[c4 e]:2~ [c e] |", "0:4:60 0:4:64"),
        ("c4:2 d:grace e |", "0:2:60 2:2:64"),
        ("c5:2 d |\ne f |", "0:2:72 2:2:74 4:2:76 6:2:77"),
        ("c5:1 | e:2 f |", "0:4:72 0:2:64 2:2:65"),
        ("c5:4 { v1: d e | v2: g g | } f |", "0:1:72 1:1:74 2:1:76 3:1:77 1:1:67 2:1:67"),
        ("{ v1: c4:2~ r | v2: r:2 c | }", "0:4:60"),
        ("c4:1*2 d:1 |", "0:8:60 8:4:62"),
    ],
)
def test_rhythm(music, notes):
    score, diagnostics = read(score_text(music))
    assert (notes_of(score), warnings(diagnostics)) == (parse_notes(notes), [])


def test_a_multiplied_rest_fills_the_measures_after_it():
    score, diagnostics = read("def a measure 1 { a: r:1*4 | } measure 5 { a: c:1 | }", "tenuto")
    assert (notes_of(score), len(score.movements[0].bars), diagnostics) == (parse_notes("16:4:60"), 5, [])
    assert len(movement_of("def a measure 1-4 { a: r:1*4 | }").bars) == 4


@pytest.mark.parametrize(
    ("music", "key", "pitches"),
    [
        ("c#4:4 db fx bbb", "C", [61, 61, 67, 69]),
        ("f4:4 fn f c", "D", [66, 65, 66, 61]),
        ("b4:4 e a d", "Eb", [70, 63, 68, 62]),
        ("b4:4 e f cb", "Gm", [70, 63, 65, 59]),
        ("f4:4 c g b", "E dorian", [66, 61, 67, 71]),
        ("cqs4:4 c4qf ctqs dtqf", "C", [60.5, 59.5, 61.5, 60.5]),
        ("c#4+10:4 c-13.7 c+250 c.arrow_up", "C", [61.1, 59.86, 62.5, 60.22]),
        ("hz(440):2 hz(442)", "C", [69, 69.08]),
        ("c4:4.8va d e.8vb f.loco", "C", [72, 74, 52, 65]),
    ],
)
def test_pitch(music, key, pitches):
    assert pitches_of(music, meta=f'key: "{key}"') == pitches


def test_transposing_instruments_are_written_at_concert_pitch():
    part = part_of("c4:1", "transpose=-14")
    assert (part.directions[0].semitones, part.directions[0].fifths) == (-14, -2)
    assert part.voices[0].events[0].notes[0].pitch == 60


def test_grace_notes():
    first, second = events_of("d4:grace.noSlash c:2 e:grace f:grace.slash g a:grace")
    assert [grace.grace for grace in first.graces] == [GraceStyle(8, slashed=False)]
    assert [grace.grace for grace in second.graces] == [GraceStyle(16, slashed=True)] * 2
    assert [grace.notes[0].pitch for grace in second.after_graces] == [69]


def test_marks_are_transient_and_techniques_stay():
    events = events_of("c4:4.stacc.acc d.harm e f.open")
    assert [event.marks for event in events] == [(Mark.STACCATO, Mark.ACCENT), (Mark.HARMONIC,), (Mark.HARMONIC,), ()]


def test_ornaments():
    events = events_of("d4:8.tr(flat).tr_ext e.tr(sharp) f.mord g.mord_inv [c e].arp(down) c.trem(2) c.gliss d.fall")
    assert [event.neighbour for event in events[:3]] == [1, 2, None]
    assert [event.marks[-1] for event in events[:5]] == [
        Mark.TRILL_LINE,
        Mark.TRILL,
        Mark.UPPER_MORDENT,
        Mark.LOWER_MORDENT,
        Mark.ROLL_DOWN,
    ]
    assert (events[5].tremolo, events[6].notes[0].glide, events[7].marks) == (2, Glide.STEPPED, (Mark.FALL,))


def test_directions_and_lines():
    part = part_of('c4:4.ff.ped d.text_below("dolce").15ma e.ped_change.pizz f.ped_up.loco')
    assert part.directions == [
        Dynamic(0, 0, "ff"),
        Pedal(0, 0, 2),
        Words(1, 0, "dolce", below=True),
        OctaveLine(1, 0, 3, 2),
        Words(2, 0, "pizz."),
        Pedal(2, 0, 3),
    ]


def test_a_slur_reaches_the_next_note():
    events = events_of("c4:4.slur_above d.slur e f")
    assert [(event.slurs_opened, event.slurs_closed) for event in events] == [
        ((1,), ()),
        ((), ()),
        ((), (1,)),
        ((), ()),
    ]


def test_tablature():
    assert pitches_of("0-6:4 12-1 [0-6 2-5] 7-6.harm", "style=tab tuning=guitar_std") == [40, 76, 40, 47, 59]
    assert pitches_of("0-4:2 0-1", "style=tab tuning=uke_std capo=2") == [69, 71]
    assert pitches_of("1-2:1", "style=tab tuning=[C3, G3]") == [49]
    events = events_of("5-3:4.p x-6 10-2.bu(full) 10-2.bu(1.5)", "style=tab tuning=guitar_std")
    assert (events[0].marks, events[0].notes[0].string, events[0].notes[0].fret) == ((Mark.PULL_OFF,), 3, 5)
    assert (events[1].notes[0].head, [event.notes[0].bend for event in events[2:]]) == (Notehead.CROSS, [2, 3])


def test_percussion():
    assert pitches_of("k:4 s r [r k]", "style=grid map=gm_kit") == [36, 38, 36, 51]
    assert pitches_of("r:2 b", "style=grid map={ r: [4, 59], b: Kick }") == [59, 36]
    ghost, drag, roll, rim = events_of("s:4.ghost s.drag.R s.roll(2) s.rim", "style=grid")
    assert (ghost.notes[0].head, ghost.notes[0].unpitched, rim.notes[0].pitch) == (Notehead.GHOST, True, 37)
    assert (len(drag.graces), drag.notes[0].fingering, roll.tremolo) == (2, "R", 2)


def test_crossed_staves_become_one_part():
    movement = movement_of(
        'group "Piano" symbol=brace { def rh def lh } measure 1 { rh: c4:2.cross(lh) e | lh: c3:1 | }'
    )
    (piano,) = movement.parts
    assert (piano.name, piano.staves, movement.groups) == ("Piano", 2, [])
    assert [event.notes[0].staff for event in piano.voices[0].events] == [1, None]


def sung(music, words):
    return [[(one.text, one.syllabic, one.extend) for one in event.lyrics] for event in events_of(f"{music} | {words}")]


def test_syllables():
    assert sung("c4:8 d e f:grace f r g a b", 'a.lyric: "Glo- ~ ria __ in ex-cel- sis *"') == [
        [("Glo‿ria", Syllabic.SINGLE, True)],
        [],
        [("in", Syllabic.SINGLE, False)],
        [("ex", Syllabic.BEGIN, False)],
        [],
        [("cel", Syllabic.MIDDLE, False)],
        [("sis", Syllabic.END, False)],
        [],
    ]


@pytest.mark.parametrize(
    ("music", "words", "texts"),
    [
        ("c4:2 d", "1. Joy to", ["Joy", "to"]),
        ("c4:2 d", "桜 (Sa) ra (ra)", ["桜 (Sa)", "ra (ra)"]),
        ("c4:2 d", "<Chorus:> Hal- le-", ["Hal", "le"]),
        ("c4:4~ c d:2", "one two", ["one", None, "two"]),
        ("c4:2 d", r"est\u002dce \"so\"", ["est-ce", '"so"']),
    ],
)
def test_what_takes_no_note_of_its_own(music, words, texts):
    assert [lyrics[0][0] if lyrics else None for lyrics in sung(music, f'a.lyric: "{words}"')] == texts


def test_verses_and_voices():
    part = part_of('{ v1: c5:1 | v2: c4:1 | } a.lyric_2: "high" a:v2.lyric: "low"')
    assert [(one.text, one.verse) for voice in part.voices for one in voice.events[0].lyrics] == [
        ("high", 2),
        ("low", 1),
    ]


def test_a_hammer_on_or_pull_off_is_written_on_the_note_that_it_reaches():
    music = "5-3:8 7-3.h 9-3.h 5-3.p 2-4:grace.slash 4-4:4.h r"
    score, _ = read(score_text(music, "style=tab tuning=guitar_std"))
    events = score.movements[0].parts[0].voices[0].events
    assert [event.marks for event in events[:5]] == [(Mark.HAMMER_ON,), (Mark.HAMMER_ON,), (Mark.PULL_OFF,), (), ()]
    assert events[4].graces[0].marks == (Mark.HAMMER_ON,)
    assert music in written(score)[0]


def test_a_hammer_on_that_no_note_leads_to_leads_to_the_next():
    events = events_of("9-3:4 5-3.h 7-3 r", "style=tab tuning=guitar_std")
    assert [event.marks for event in events] == [(), (Mark.HAMMER_ON,), (), ()]


def test_a_slide_is_continuous():
    assert events_of("5-3:2.sl 7-3", "style=tab tuning=guitar_std")[0].notes[0].glide is Glide.SMOOTH


def test_a_last_bar_is_padded_even_if_it_completes_the_pickup():
    score, diagnostics = read(score_text("g4:4 |\nc:1 |\nc:2. |"))
    movement = score.movements[0]
    assert [bar.length / movement.resolution for bar in movement.bars] == [1, 4, 4]
    assert warnings(diagnostics) == ["short-bar"]


def test_a_rest_with_no_colon_is_a_length_and_draws_a_warning_since_a_pitch_with_none_is_not():
    score, diagnostics = read(score_text("c8:8 r8 d8 r:8 r:2 |"))
    assert (notes_of(score), warnings(diagnostics)) == (parse_notes("0:1/2:108 1:1/2:110"), ["short-rest"])
