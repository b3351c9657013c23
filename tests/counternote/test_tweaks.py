"""Each tweak means what the manual says, and what is written with it comes back."""

import re
from dataclasses import replace
from fractions import Fraction
from io import BytesIO
from itertools import accumulate

import mido
import pytest

import cnconvert
from cnconvert import model as m
from cnconvert.analysis.play_order import play_order
from cnconvert.model.walk import part_events
from tests.core.every_kind import CASES
from tests.counternote.support import VERSIONS, bar, events_of, messages, movement_of, voices_in
from tests.support import ROOT, SHARED, melody, needs_shared, notes_of, read

FIRST_RELEASE = "NOTATION: Counternote 0.9.0\n"
EXACT = "NOTATION: Counternote 0.9.0 #[tweaks 2, exact]#\n"


@pytest.mark.parametrize(
    ("tweak", "direction"),
    [
        ("p vel=49", m.Dynamic(0, 0, "p", 49)),
        ("level 100", m.Dynamic(0, 0, "", 100)),
        ("> niente, /> +2", m.Hairpin(0, 0, 2, False, True)),
        ("line below start=up, /line +1", m.DrawnLine(0, 0, 1, m.Stroke.SOLID, m.Hook.UP, None, True)),
        ("soft-ped line, /soft-ped +3", m.Pedal(0, 0, 3, m.PedalKind.SOFT, m.PedalStyle.LINE)),
        ("bar-repeat 2, /bar-repeat +4", m.Shorthand(0, 0, 4, m.ShorthandKind.BAR_REPEAT, 2)),
        ("figures 6\\ #_", m.FiguredBass(0, 0, 4, (m.Figure(6, "", "\\"), m.Figure(None, "#", extend=True)))),
        ("figures - 7 bracketed for=1 +1", m.FiguredBass(1, 0, 2, (m.Figure(), m.Figure(7)), True)),
        ('sign "a, b" below', m.Symbol(0, 0, m.Glyph(text="a, b"), True)),
        ("inner-barline +2", m.InnerBarline(2, 0)),
        ("staff-meter 3+2/8", m.StaffMeter(0, 0, m.Meter(5, 8, (3, 2)))),
        ("clef tenor -1 hidden", m.ClefChange(0, 0, m.Clef(m.ClefSign.C, 4, -1), True)),
        ('switch "Sax" program=66 pan=0', m.InstrumentChange(0, 0, m.Instrument("Sax", 65, pan=0))),
        ("p vel=49 staff-only silent", m.Dynamic(0, 0, "p", 49, m.Scope.STAFF, True)),
        ("< system, /< +2", m.Hairpin(0, 0, 2, True, scope=m.Scope.SYSTEM)),
        ('"Chorus" system', m.Words(0, 0, "Chorus", system=True)),
        ("sign system", m.Symbol(0, 0, m.Glyph("system"))),
        ("8va silent, /8va +4", m.OctaveLine(0, 0, 4, 1, True)),
        ("multi-rest 1", m.MultiRest(0, 0, 4)),
        ("staff-swing 75 16", m.StaffSwing(0, 0, m.Swing(0.75, 16))),
        ("midi program 46", m.Control(0, 0, 0, m.ControlKind.PROGRAM, 0, 45)),
        ("midi controller 11 20 to=90 for=4", m.Control(0, 0, 4, m.ControlKind.CONTROLLER, 11, 20, 90)),
    ],
)
def test_directions(tweak, direction):
    text = bar(f"#[{tweak}]# ha=")
    assert movement_of(text).parts[0].directions == [direction]
    assert direction in read(cnconvert.convert(text, format="counternote"))[0].movements[0].parts[0].directions


def test_a_run_ends_and_a_tie_keeps_what_it_holds_until_told():
    text = (
        bar("#[head cross ..., silent]# ha. #[head plus]# hu. he. #[/head, tenuto]# aa.") + "2\n | #[head no]# aa= |\n"
    )
    heads = [(event.notes[0].head, event.notes[0].silent) for event in events_of(text)]
    cross, plus = m.Notehead.CROSS, m.Notehead.PLUS
    assert heads == [(cross, True), (plus, False), (cross, False), (cross, False), (None, False)]
    assert events_of(cnconvert.convert(text, format="counternote")) == events_of(text)


def test_a_tie_within_a_bar_is_kept_by_exact_and_otherwise_noted():
    score = read(bar("ha. #[tied]# aa. hu. aa."))[0]
    assert [event.length for event in part_events(score.movements[0].parts[0])] == [1, 1, 2]
    said = []
    assert (voices_in(cnconvert.write(score, diagnostics=said)), [one.code for one in said]) == (
        ["ha- hu-"],
        ["ties-joined"],
    )
    assert voices_in(cnconvert.write(score, exact=True)) == ["ha. #[tied]# aa. hu-"]


def test_what_a_part_always_does_is_said_once():
    score = melody([38, 38, 38, 42])
    part = score.movements[0].parts[0]
    for event, position in zip(part.voices[0].events, (34, 34, None, None), strict=True):
        event.notes = [replace(event.notes[0], unpitched=True, position=position, silent=True)]
    part.directions = [m.Pedal(0, 0, 12, style=m.PedalStyle.SIGNS), m.Pedal(12, 0, 24, style=m.PedalStyle.SIGNS)]
    text = cnconvert.write(score)
    assert "#[pedals signs, print pf B4]#" in text
    assert voices_in(text) == ["#[silent ...]# {{pf.}} {{pf.}} #[at no]# pf. st."]
    assert [event.notes for event in events_of(text)] == [event.notes for event in part.voices[0].events]


def test_a_comps_tweaks_follow_their_symbol():
    stage = 'VOICES:\n  c: Chords #[comp, print m7 "-7"]#\n  v: Voice\n# da Xev\n1\n v| ha= |\n'
    words = "Wovn. #[suffix no]# Wovn. #[chord D7alt, chord G, hidden]# hh. #[numeral bVII, frets x-10-12]# Nev."
    first, second, third, fourth, fifth = movement_of(f"{stage} c| {words} |\n").parts[0].directions
    assert [(one.text, one.hidden) for one in (first, second, third, fourth)] == [
        ("-7", False),
        (None, False),
        ("7alt", False),
        (None, True),
    ]
    assert (fifth.numerals, fifth.diagram) == ((m.Numeral(7, -1, "VII"),), m.ChordDiagram((None, 10, 12)))


def test_velocities_need_exact_and_a_stream_of_controls_is_reported():
    score = melody([60] * 4)
    part = score.movements[0].parts[0]
    for event, velocity in zip(part.voices[0].events, (80, 80, 80, 33), strict=True):
        event.notes[0].velocity = velocity
    part.directions = [m.Control(tick, 0, tick, m.ControlKind.CONTROLLER, 11, tick) for tick in range(9)]
    plain, exact = [], []
    cnconvert.write(score, diagnostics=plain)
    text = cnconvert.write(score, exact=True, seed="da Xev", diagnostics=exact)
    assert ({one.code for one in plain}, {one.code for one in exact}) == (
        {"lost-control", "lost-velocity"},
        {"lost-control"},
    )
    assert voices_in(text) == ["#[vel 80 ...]# ha. ha. ha. #[/vel, vel 33]# ha."]


@pytest.mark.parametrize(
    "tweak",
    [
        "head oval ...",
        "vel 0",
        "bends 2@1>0@0",
        "figures x",
        "figures 6 for=x",
        "switch program=0",
        "syllable 2",
        "> loud",
    ],
)
def test_a_bad_tweak_is_ignored_with_a_warning(tweak):
    assert [entry.code for entry in messages(bar(f"#[{tweak}]# ha- hu-"))] == ["bad-tweak"]


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        (bar("#[stacato]# ha="), "`staccato`"),
        (bar("#[segno]# ha="), "on a cue"),
        (bar("#[program 41]# ha="), "`VOICES:`"),
        (bar("#[3/4]# ha="), "`# |3.|`"),
        (bar("#[G7]# ha="), "#[comp]#"),
        (bar("ha=", cue="da Xev #[tempo 120]#"), "`# @120`"),
        (bar("ha=", cue="#[key G]#"), "`# za Xev`"),
    ],
)
def test_a_mistaken_tweak_gets_advice(text, shown):
    assert [shown in entry.message for entry in messages(text)] == [True]


@pytest.mark.parametrize("version", VERSIONS)
def test_no_tweak_holds_a_note_or_the_play_order(version):
    for found in CASES[VERSIONS.index(version) :: len(VERSIONS)]:
        bare = read(re.sub(r"#\[(?!comp\]).*?\]#", "", cnconvert.write(found.score, format=version, exact=True)))[0]
        assert (notes_of(bare), order_of(bare)) == (notes_of(found.score), order_of(found.score)), found.kind


def order_of(score):
    return [play_order(movement.bars, cnconvert.Limits(), cnconvert.Log()) for movement in score.movements]


def spellings(score):
    return [note.spelling for event in part_events(score.movements[0].parts[0]) for note in event.notes]


def test_exact_text_follows_the_rule():
    """G sharp, A flat until the signature changes, a tie that becomes G sharp again, and then five flats' own."""
    text = EXACT + bar("hl. #[as Ab]# hl. hl. #[as G#]# aa.") + "2\n # #[key 5b]#\n | he- hp- |\n"
    assert spellings(read(text)[0]) == [8, -4, -4, 8, -8, -6]


def test_exact_text_leaves_nothing_to_a_guess():
    score = melody([61, 66, 70, 68, 66, 63, 61, 61])
    (movement,) = read(cnconvert.write(score, exact=True))[0].movements
    assert all(one.key for one in movement.bars)
    assert None not in spellings(m.Score([movement]))
    assert movement.parts[0].directions == [m.ClefChange(0, 0, m.TREBLE)]


def test_a_passage_on_the_other_side_of_its_signature_says_so():
    flats, sharps = [-5, -3, -1, -6, -4, -2, 0, -5], [4, 6, 8, 3, 5, 7, 9, 4]
    wanted = flats * 2 + sharps * 2 + flats * 2
    score = melody([60 + spelling * 7 % 12 for spelling in wanted])
    for one in score.movements[0].bars:
        one.key = m.Key(-5)
    for event, spelling in zip(part_events(score.movements[0].parts[0]), wanted, strict=True):
        event.notes[0].spelling = spelling
    said = []
    text = cnconvert.write(score, diagnostics=said)
    assert (len(re.findall(r"spell (\d#|key)", text)), [one.code for one in said]) == (2, ["spellings-inferred"])
    assert spellings(read(cnconvert.convert(text, to="musicxml"))[0]) == wanted


@pytest.mark.parametrize("tweak", ["silent", "vel 80", "dashes", "p vel=40", "< niente", "dashed-slur", "suffix x"])
def test_in_the_first_releases_text_a_newer_tweak_is_still_text(tweak):
    score, said = read(FIRST_RELEASE + bar(f"#[{tweak}]# ha="))
    (part,) = score.movements[0].parts
    assert (part.directions, part.voices[0].events) == ([m.Words(0, 0, tweak)], [m.Event(0, 4, [m.Note(60)])])
    assert [one.code for one in said] == ["tweak-as-text"]


def test_in_the_first_releases_text_newer_values_and_entries_change_nothing():
    text = "TEXT: a\n" + bar("#[head plus]# ha=", cue='da Xev @60 #[segno "S", barline tick, tempo count=9]#')
    (movement,) = read(FIRST_RELEASE + text)[0].movements
    (first,) = movement.bars
    assert (first.segno, first.details, first.tempos) == (True, (), (m.Tempo(0, 60, beat=Fraction(1)),))
    assert (movement.credits, movement.metadata.other) == ([], (("text", "a"),))
    assert [entry.code for entry in messages(FIRST_RELEASE + text)] == ["bad-tweak"] * 3


def test_a_voice_is_on_the_staff_of_the_one_that_it_is_with():
    text = "VOICES:\n  r: Piano\n  l: #[with r, staff 2]#\n  l2: #[with l]#\n" + bar("ha=", "va=", "pa=")
    staves = [[voice.staff for voice in movement_of(head + text).parts[0].voices] for head in ("", FIRST_RELEASE)]
    assert staves == [[0, 1, 1], [0, 0, 1]]
    assert "  l2: #[with l]#\n" in cnconvert.convert(text, format="counternote")


@pytest.mark.parametrize(
    ("voice", "groove", "tuplets"),
    [
        ("ha:hu:he ha:hu:he", "1.", [(3, 2, "1/2"), (3, 2, "1/2")]),
        ("ha:hu:he'ha:hu:he", "1.", [(6, 4, "1")]),
        ("ha.,hu he.,", "6,", [(2, 3, "3/2")]),
        ("hh,ha,hu", "1.", [(3, 2, "1")]),
        ("ha, ha, ha,", "3,", []),
        ("#[tuplet 6:4 for=1]# ha,hu,he", "1.", [(6, 4, "1")]),
        ("#[tuplet 6:4 for=1]# ha:hu:he ha:[ha'hu]:he", "1.", [(6, 4, "1")]),
    ],
)
def test_a_cut_is_its_tuplet_and_needs_a_tweak_only_to_say_otherwise(voice, groove, tuplets):
    text = bar(voice, cue=f"da Xev |{groove}|")
    stated = [(one.actual, one.normal, str(one.length)) for event in events_of(text) for one in event.tuplets]
    assert stated == tuplets
    assert voices_in(cnconvert.convert(text, format="counternote")) == [voice]


def test_a_verses_number_is_its_label_and_no_syllable():
    text = bar('ha- #[syllable 2 "Chorus:"]# hu-') + '" Rain on " #[verse 1.]#\n" Sun on "\n'
    sung = [(lyric.label, lyric.text) for event in events_of(text) for lyric in event.lyrics]
    assert sung == [("1.", "Rain"), ("", "Sun"), ("", "on"), ("Chorus:", "on")]
    again = cnconvert.convert(text, format="counternote")
    assert ("#[verse 1.]#" in again, events_of(again)) == (True, events_of(text))


def test_the_second_edition_has_no_tuplets_and_keeps_newer_tweaks_as_text():
    text = "NOTATION: Counternote 0.9.0 #[tweaks 2]#\n" + bar("#[multi-rest 2]# ha-hu-he")
    assert movement_of(text).parts[0].directions == [m.Words(0, 0, "multi-rest 2")]
    assert [event.tuplets for event in events_of(text)] == [()] * 3


def test_a_later_edition_is_reported():
    assert [one.code for one in messages("NOTATION: Counternote 0.9.0 #[tweaks 4]#\n" + bar("ha="))] == ["newer-tweaks"]


def test_the_manual_has_every_value():
    manual = (ROOT / "docs/formats/counternote-tweaks.md").read_text("utf-8")
    values = [member.value for kind in (m.Notehead, m.Barline, m.Hook, m.PedalStyle) for member in kind]
    assert [value for value in values if f"`{value}`" not in manual] == []


@needs_shared
def test_the_faults_of_musicxml_sound_the_same_from_their_counternote():
    paths = sorted((SHARED / "cases/faults/musicxml").glob("*.musicxml"))
    assert paths
    for index, path in enumerate(paths):
        score = cnconvert.read(path)
        again = cnconvert.read(cnconvert.write(score, format=VERSIONS[index % 3]))
        assert played(again) == played(score), path.name


def played(score):
    """The MIDI file's events, less those that only name or describe."""
    tracks = mido.MidiFile(file=BytesIO(cnconvert.write(score, format="midi")))
    times = accumulate(message.time for message in tracks)
    return [
        (round(time, 4), message.bytes()) for time, message in zip(times, tracks, strict=True) if not message.is_meta
    ]
