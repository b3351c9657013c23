"""Meters, keys, chord symbols and texts in MuseScore's files."""

import re

import pytest

import cnconvert
from cnconvert import model as m
from cnconvert.harmony.chord_symbols import printed_name
from tests.musescore.documents import STAFF, bar, chord, file, marker, spanner, zipped
from tests.support import notes_of, read

CLARINET = (
    "<Instrument><transposeDiatonic>-1</transposeDiatonic><transposeChromatic>-2</transposeChromatic></Instrument>"
)
TO_FLUTE = "<InstrumentChange><Instrument/></InstrumentChange>"
CONCERT = "<Style><concertPitch>1</concertPitch></Style>"
TWO_PARTS = f'{STAFF}</Part><Part><Staff id="2"/>'
REST = "<Rest><durationType>measure</durationType></Rest>"
SUFFIXES = """= Cm  =7 Cm7  =Maj7 CmMaj7  MA7 Cmaj7  MI7 Cm7  ma C  t9 Cmaj9  -^7 CmMaj7  7alt C7(b5,add#5,b9,#9)
    0 Cm7b5  09 Cm7b5(add9)  dim9 Cdim7(add9)  7+5 C7(#5)  7-9 C7(b9)  mM9 CmMaj7(add9)  maj7sus4 Csus4(#7)  2 C(add2)
    7susb9 Csus4(add7,b9)  m7(9) Cm7(add9)  lyd C(#11)  +M7 Cmaj7(#5)  blues Cblues  =blues Cmblues"""


def directions(score, kind, part=0):
    return [own for own in score.movements[0].parts[part].directions if isinstance(own, kind)]


def harmony(name="", more=""):
    return f"<Harmony><root>14</root><name>{name}</name>{more}</Harmony>"


@pytest.mark.parametrize(
    ("version", "flag", "changes"),
    [("4.50", "", True), ("4.50", "<isCourtesy>1</isCourtesy>", False), ("4.40", "", False)],
)
def test_signatures_at_the_end_of_a_bar(version, flag, changes):
    signs = f"<KeySig><concertKey>2</concertKey>{flag}</KeySig><TimeSig><sigN>3</sigN><sigD>4</sigD>{flag}</TimeSig>"
    score, _ = read(file(bar(chord(60), signs) + bar(chord(62, "half")) * 2, version=version))
    later = (m.Meter(3, 4), m.Key(2)) if changes else (m.Meter(4, 4), m.Key(0))
    assert [(own.meter, own.key) for own in score.movements[0].bars] == [(m.Meter(4, 4), m.Key(0)), later, later]
    assert not directions(score, m.StaffMeter | m.StaffKey)


@pytest.mark.parametrize(
    ("first", "second", "style"),
    [
        ("<concertKey>-1</concertKey><actualKey>1</actualKey>", "<KeySig><concertKey>-1</concertKey></KeySig>", ""),
        ("<accidental>1</accidental>", "<KeySig><accidental>-1</accidental></KeySig>", ""),
        ("<accidental>-1</accidental>", "", CONCERT),
    ],
)
def test_a_change_of_instrument_keeps_the_concert_key(first, second, style):
    music = bar(f"<KeySig>{first}</KeySig>", chord(65)) + bar(second, harmony(), TO_FLUTE, chord(65))
    score, _ = read(file(music, part=STAFF + CLARINET, more=style))
    assert [own.key for own in score.movements[0].bars] == [m.Key(-1)] * 2
    assert not directions(score, m.StaffKey) and directions(score, m.ChordSymbol)[0].root == 0


def test_chord_suffixes():
    """As MuseScore 3 exports them, but for the last three, which are as a player reads them."""
    pairs = SUFFIXES.split()
    score, said = read(file("".join(bar(harmony(typed), chord(60)) for typed in pairs[::2])))
    assert not said and [printed_name(symbol) for symbol in directions(score, m.ChordSymbol)] == pairs[1::2]
    assert "other" not in cnconvert.write(score, format="abc")


@pytest.mark.parametrize("marks", ["<leftParen/><rightParen/>", "<parentheses>both</parentheses>"])
def test_a_chord_in_parentheses_is_an_alternate(marks):
    assert directions(read(file(bar(harmony("7", marks), chord(60))))[0], m.ChordSymbol)[0].alternate


def test_the_style_may_lie_beside_the_score(tmp_path):
    data, style = file(bar(harmony(), chord(60)), part=STAFF + CLARINET), f"<museScore>{CONCERT}</museScore>"
    (path := tmp_path / "a.mscx").write_bytes(data)
    assert [own.code for own in read(path)[1]] == ["musescore-style"]
    (tmp_path / "score_style.mss").write_text(style)
    assert read(path) == read(zipped({"a.mscx": data, "score_style.mss": style}))
    assert directions(read(path)[0], m.ChordSymbol)[0].root == 0
    (tmp_path / "score_style.mss").write_text(style[:-5])
    assert "cannot be read" in read(path)[1][0].message


def test_a_tablature_above_its_staff_gives_only_the_systems_signs():
    staves = '<Staff><linkedTo>A</linkedTo><StaffType group="tablature"/></Staff><Staff><eid>A</eid></Staff>'
    signs = "<Tempo><tempo>1</tempo></Tempo><SystemText><text>Verse</text></SystemText>"
    words = "<StaffText><text>dolce</text></StaffText>"
    score, _ = read(file(bar(signs, words, chord(64)), bar(words, chord(64)), part=staves, version="4.60"))
    assert notes_of(score) == [(0, 4, 64)] and score.movements[0].bars[0].tempos == (m.Tempo(0, 60),)
    assert [own.text for own in directions(score, m.Words)] == ["dolce", "Verse"]


def test_a_part_alone_has_the_systems_text_once_and_its_long_rests():
    verse, mark = "<SystemText><text>Verse</text></SystemText>", "<RehearsalMark><text>B</text></RehearsalMark>"
    upper = bar(verse, chord(72)) + bar(chord(72)) * 2 + bar(mark, chord(72)) + bar(chord(72)) * 2
    lower = bar(verse, chord(60)) + bar(REST) * 4 + bar(chord(60))
    text = cnconvert.convert(file(upper, lower, part=TWO_PARTS), to="musicxml", parts="2")
    assert text.count("Verse") == 1 and re.findall(r"<multiple-rest>(\d)", text) == ["2", "2"]


def test_the_files_own_tuplets_long_rests_and_verse_labels():
    sextuplet = "<Tuplet><normalNotes>4</normalNotes><actualNotes>6</actualNotes></Tuplet>"
    first = chord(60, "quarter", "<Lyrics><text>1. Rain</text></Lyrics>")
    long_rest = bar(REST, own="<multiMeasureRest>2</multiMeasureRest>")
    music = bar(sextuplet, first, chord(60, "quarter") * 5, "<endTuplet/>") + bar(REST) + long_rest + bar(REST)
    score, _ = read(file(music, more="<Style><createMultiMeasureRests>1</createMultiMeasureRests></Style>"))
    movement = score.movements[0]
    event = movement.parts[0].voices[0].events[0]
    assert (event.tuplets, event.lyrics) == ((m.Tuplet(6, 4, 4),), (m.Lyric("Rain", label="1."),))
    assert directions(score, m.MultiRest) == [m.MultiRest(movement.bars[1].start, 0, movement.end)]


def test_what_hangs_on_a_note():
    signs = "<ChordLine><subtype>fall</subtype></ChordLine><Accidental><role>1</role></Accidental>"
    music = bar(chord(60, on_note=signs), own="<visible>0</visible><stemless>1</stemless>")
    (event,) = read(file(music))[0].movements[0].parts[0].voices[0].events
    assert (event.marks, event.stemless) == ((m.Mark.FALL,), True)
    assert event.notes == [m.Note(60, 0, hidden=True, accidental=m.AccidentalStyle.PLAIN)]


def test_a_dynamic_in_a_music_font():
    dynamic = '<Dynamic><subtype>other-dynamics</subtype><text><font face="ScoreText"/>\ue522 marcato</text></Dynamic>'
    assert directions(read(file(bar(dynamic, chord(60))))[0], m.Dynamic) == [m.Dynamic(0, 0, "f marcato")]


def test_no_private_character_is_kept_in_any_text():
    raw = "a\ue522\ue000"
    text = f"<text>{raw}</text>"
    tags = ("StaffText", "SystemText", "Dynamic", "Tempo", "RehearsalMark", "InstrumentChange", "FiguredBass")
    lines = (spanner(tag, f"<beginText>{raw}</beginText><endings>1</endings>", "") for tag in ("TextLine", "Volta"))
    note = chord(60, inside=f"<Lyrics>{text}</Lyrics>", on_note=f"<Fingering>{text}</Fingering>")
    change = f"<InstrumentChange><Instrument><trackName>{raw}</trackName></Instrument></InstrumentChange>"
    music = bar(*(f"<{tag}>{text}</{tag}>" for tag in tags), *lines, harmony(raw), change, note, own=marker("x", raw))
    names = "".join(f"<{tag}>{raw}</{tag}>" for tag in ("longName", "shortName", "trackName"))
    more = f'<metaTag name="composer">{raw}</metaTag><metaTag name="source">{raw}</metaTag>'
    data = file(f"<VBox><Text>{text}</Text></VBox>{music}", part=f"{STAFF}<Instrument>{names}</Instrument>", more=more)
    score, said = read(data)
    assert not re.search(r"[\ue000-\uf8ff]|\\ue[0-9a-f]{3}", cnconvert.write(score, format="json"))
    assert "private-character" in {own.code for own in said}


@pytest.mark.parametrize(
    ("tag", "text", "words"),
    [("HairPin", "molto", ["molto"]), ("Pedal", "una corda", ["una corda"]), ("Pedal", "\ue650", [])],
)
def test_words_on_a_hairpin_or_a_pedal_line_are_kept(tag, text, words):
    score, _ = read(file(bar(spanner(tag, f"<beginText>{text}</beginText>", "<measures>1</measures>"), chord(60))))
    assert [own.text for own in directions(score, m.Words)] == words and directions(score, m.Hairpin | m.Pedal)
