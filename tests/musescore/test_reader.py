"""MuseScore files, against values worked out by hand and against MuseScore's own exports."""

import os
import shutil
import subprocess
from fractions import Fraction

import pytest

import cnconvert
from cnconvert import ConversionError, Limits
from cnconvert import model as m
from cnconvert.corpora import diff
from tests.musescore.documents import STAFF, bar, chord, file, jump, marker, spanner, zipped
from tests.support import ROOT, SHARED, notes_of, read, shared_files

SEEDS = ROOT / "benchmarks/fuzz_seeds/musescore"


def pitches(source, **options):
    return [pitch for _, _, pitch in notes_of(read(source, **options)[0])]


@pytest.mark.parametrize("name", ["version-2.mscx", "version-4.mscx"])
def test_the_same_music_in_the_old_layout_and_the_new(name):
    score, said = read(SEEDS / name)
    assert said == []
    third = Fraction(1, 3)
    assert notes_of(score) == [
        (0, 1, 67),
        (1, third, 72),
        (1, 2, 64),
        (1 + third, third, 74),
        (1 + 2 * third, 4 * third, 76),
        (3, 2, 84),
    ]
    movement, part = score.movements[0], score.movements[0].parts[0]
    assert (score.metadata.title, part.name, [own.number for own in movement.bars]) == ("A <Tune>", "Flute", [0, 1, 2])
    assert movement.bars[0].tempos == (m.Tempo(0, 90, "Andante", Fraction(1)),) and movement.bars[2].repeat_times == 2
    first, second, *_, last = part.voices[0].events
    assert first.slurs_opened == second.slurs_closed != () and first.lyrics == (m.Lyric("la", 1, m.Syllabic.BEGIN),)
    assert last.marks == (m.Mark.FERMATA,) and last.graces[0].grace == m.GraceStyle(8, slashed=True)
    quarter = movement.resolution
    assert part.directions[1:] == [
        m.Dynamic(0, 0, "p"),
        m.Hairpin(quarter, 0, 3 * quarter, louder=True),
        m.OctaveLine(3 * quarter, 0, 5 * quarter, 1),
    ]


@pytest.mark.parametrize(
    ("version", "style", "key", "root"),
    [
        ("3.02", "", "<accidental>2</accidental>", 16),
        ("3.02", "<Style><concertPitch>1</concertPitch></Style>", "<accidental>0</accidental>", 14),
        ("4.20", "", "<concertKey>0</concertKey><actualKey>2</actualKey>", 16),
    ],
)
def test_a_clarinet(version, style, key, root):
    clarinet = "<Instrument><transposeDiatonic>-1</transposeDiatonic><transposeChromatic>-2</transposeChromatic>"
    music = bar(f"<KeySig>{key}</KeySig><Harmony><root>{root}</root><name>m7</name></Harmony>", chord(60))
    movement = read(file(music, version=version, part=f"{STAFF}{clarinet}</Instrument>", more=style))[0].movements[0]
    assert (movement.bars[0].key, movement.concert_pitch) == (m.Key(0), bool(style))
    assert [own for own in movement.parts[0].directions if not isinstance(own, m.ClefChange)] == [
        m.Transposition(0, 0, -2, -2),
        m.ChordSymbol(0, 0, 0, m.ChordKind.MINOR_SEVENTH),
    ]
    assert "<step>D</step>" in cnconvert.write(m.Score([movement]), format="musicxml") or style


def test_drums():
    kit = (
        '<Instrument><useDrumset>1</useDrumset><Drum pitch="38"><head>diamond</head><line>4</line></Drum></Instrument>'
    )
    part = read(file(bar(chord(38)), part=STAFF + kit))[0].movements[0].parts[0]
    assert part.voices[0].events[0].notes == [m.Note(38, unpitched=True, head=m.Notehead.DIAMOND, position=34)]


@pytest.mark.parametrize("link", ["1", "abc"])
def test_linked_staves_parts_and_long_rests_are_read_once(link):
    staves = (
        f'<Staff id="1"><eid>abc</eid></Staff><Staff><linkedTo>{link}</linkedTo><StaffType group="tablature"/></Staff>'
    )
    music = bar(chord(52, on_note="<fret>2</fret><string>3</string>")) + bar(
        own="<multiMeasureRest>2</multiMeasureRest>"
    )
    inner = f'<Score><Part>{STAFF}</Part><Staff id="1">{bar(chord(60))}</Staff></Score>'
    data = file(music, music, part=staves, more=inner)
    movement = read(zipped({"a.mscx": data, "Excerpts/b/b.mscx": data + b" " * 99}))[0].movements[0]
    (part,) = movement.parts
    assert (len(movement.bars), part.staves, part.tab_twin) == (1, 1, True)
    assert [event.notes for voice in part.voices for event in voice.events] == [[m.Note(52, 4, string=4, fret=2)]]


def test_the_style_of_an_archive():
    style = "<museScore><Style><swingUnit>eighth</swingUnit><swingRatio>66</swingRatio></Style></museScore>"
    score, _ = read(zipped({"a.mscx": file(bar(chord(60))), "score_style.mss": style}))
    assert score.movements[0].bars[0].swing.share == 0.66


@pytest.mark.parametrize(
    ("signs", "played"),
    [
        (
            {1: marker("segno", "") + marker("coda", "To Coda"), 2: jump("segno", "coda", "b"), 3: marker("b", "")},
            "01213",
        ),
        ({0: "<endRepeat>2</endRepeat>" + marker("fine", "Fine"), 3: jump("start", "fine")}, "001230"),
        ({0: "<endRepeat>2</endRepeat>", 3: jump("start", "end", more="<playRepeats>1</playRepeats>")}, "0012300123"),
        ({1: "<LayoutBreak><subtype>section</subtype></LayoutBreak>", 3: jump("start", "end")}, "012323"),
        ({1: "<LayoutBreak><subtype>section</subtype></LayoutBreak>", 3: "<endRepeat>2</endRepeat>"}, "012323"),
    ],
)
def test_play_order(signs, played):
    scale = (60, 62, 64, 65)
    data = file("".join(bar(chord(pitch), own=signs.get(index, "")) for index, pitch in enumerate(scale)))
    assert pitches(data, unfold=True) == [scale[int(index)] for index in played]


def test_endings_and_a_bars_repeat_sign():
    def ending(number):
        return spanner("Volta", f"<endings>{number}</endings>", "<measures>1</measures>")

    sign = "<MeasureRepeat><subtype>1</subtype><durationType>measure</durationType></MeasureRepeat>"
    bars = [
        bar(chord(60)),
        bar(sign),
        bar(ending(1), chord(62), own="<endRepeat>2</endRepeat>"),
        bar(ending(2), chord(64)),
    ]
    assert pitches(file("".join(bars)), unfold=True) == [60, 60, 62, 60, 60, 64]


def test_a_staffs_own_meter_and_a_tremolo_between_two_chords():
    meter = "<TimeSig><sigN>2</sigN><sigD>4</sigD><stretchN>2</stretchN><stretchD>3</stretchD></TimeSig>"
    halved = "<duration>1/4</duration>"
    tremolo = halved + "<TremoloTwoChord><subtype>c32</subtype></TremoloTwoChord>"
    score, _ = read(file(bar(meter, chord(60, "half", tremolo), chord(64, "half", halved))))
    movement = score.movements[0]
    assert notes_of(score) == [(0, 1.5, 60), (1.5, 1.5, 64)] and movement.bars[0].meter == m.Meter(3, 4)
    assert [(own.tremolo, own.tremolo_to_next) for own in movement.parts[0].voices[0].events] == [(3, True), (3, False)]


def test_a_diagram_may_stand_before_its_symbol_and_pedal_signs_pair_up():
    diagram = '<FretDiagram><strings>2</strings><string no="1"><dot>3</dot></string></FretDiagram>'
    down, up = (f"<Symbol><name>keyboardPedal{name}</name></Symbol>" for name in ("Ped", "Up"))
    music = bar(diagram, "<Harmony><root>14</root></Harmony>", down, chord(60), up)
    _, symbol, pedal = read(file(music))[0].movements[0].parts[0].directions
    assert (symbol.diagram.frets, pedal) == ((None, 3), m.Pedal(0, 0, 4, style=m.PedalStyle.SIGNS))


@pytest.mark.parametrize(
    "music",
    [bar("<Novelty/>", chord(60)), bar(chord(60, inside="<Novelty/>")), bar(chord(60, on_note="<Novelty/>"))],
)
def test_what_is_not_known_is_reported(music):
    (said,) = read(file(music))[1]
    assert (said.code, said.place.bar) == ("musescore-skipped", 1) and "<Novelty>" in said.message


def test_an_overfull_bar_keeps_its_notes():
    score, said = read(file(bar(chord(60), chord(62)) + bar(chord(64))))
    assert sorted(pitch for _, _, pitch in notes_of(score)) == [60, 62, 64] and said[0].code == "musescore-damaged"


@pytest.mark.parametrize(
    ("data", "code"),
    [
        (file(bar(chord(60)), version="1.14"), "musescore-version"),
        (file(bar(chord(60, "crotchet"))), "musescore-value"),
        (file(bar("<TimeSig><sigN>4</sigN><sigD>0</sigD></TimeSig>")), "musescore-value"),
        (file(bar(chord(60)), bar(chord(60))), "musescore-structure"),
        (file(bar(chord(60)))[:-9], "musescore-syntax"),
        (b'<!DOCTYPE a [<!ENTITY a "b">]>' + file(""), "musescore-entities"),
        (zipped({"a.mscx": file("") + b" " * 99_999}), "limit"),
        (file('<Measure len="99999999/1"/>'), "limit"),
    ],
)
def test_bad_input(data, code):
    with pytest.raises(ConversionError) as refusal:
        cnconvert.read(data, limits=Limits(unpacked_size=9_999))
    assert refusal.value.diagnostics[-1].code == code


@pytest.mark.parametrize("path", shared_files("data/musescore/lc*")[::30])
def test_real_files_have_the_notes_and_words_of_their_exports(path):
    assert diff(read(path)[0], SHARED / f"data/songs/{path.stem}.mxl", only="notes,lyrics,graces") == []


@pytest.mark.skipif(not shutil.which("musescore3"), reason="needs MuseScore 3")
def test_what_musescore_saves_is_what_it_was_given(tmp_path):
    song, saved = ROOT / "corpora/samples/lantern.musicxml", tmp_path / "a.mscz"
    environment = {**os.environ, "QT_QPA_PLATFORM": "offscreen"}
    subprocess.run(["musescore3", "-o", saved, song], env=environment, check=True, capture_output=True)
    assert diff(song, saved, only="notes,lyrics,slurs,dynamics,repeats,tempo") == []
