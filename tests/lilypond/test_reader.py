"""The LilyPond reader, against values worked out from LilyPond's manual, and against LilyPond itself."""

import shutil
import subprocess
from fractions import Fraction

import pytest

import cnconvert
from benchmarks.lilypond_writing import played_strikes, written_strikes
from cnconvert import model as m
from cnconvert.analysis.ties import sounds
from cnconvert.cli.main import main as run
from cnconvert.corpora.batch.pool import refers_to_files
from cnconvert.harmony.chord_symbols import chord_name
from cnconvert.model.checks import problems
from cnconvert.model.pitch import pitch_name
from cnconvert.model.walk import part_events
from cnconvert.source import Source
from tests.support import ROOT


def read(text, expected=(), **options):
    said = []
    score = cnconvert.read(text.encode(), "lilypond", diagnostics=said, **options)
    assert list(problems(score)) == []
    assert [one.code for one in said if one.severity is cnconvert.Severity.WARNING] == list(expected)
    return score


def movement(text, expected=()):
    return read(text, expected).movements[0]


def notes(text, expected=()):
    """Each sound in order of time, with its length in quarters unless that is 1."""
    music = movement(text, expected)
    held = sorted((one for part in music.parts for one in sounds(part)), key=lambda one: (one.onset, one.note.pitch))
    lengths = (Fraction(one.last.end - one.onset, music.resolution) for one in held)
    return " ".join(
        pitch_name(one.note.pitch, one.note.spelling) + f":{length}" * (length != 1)
        for one, length in zip(held, lengths, strict=True)
    )


def directions(text, kind):
    return [one for part in movement(text).parts for one in part.directions if isinstance(one, kind)]


def failure(text, **options):
    with pytest.raises(cnconvert.ConversionError) as caught:
        cnconvert.read(text.encode() if isinstance(text, str) else text, "lilypond", **options)
    return caught.value.diagnostics[-1]


NOTES = [
    (r"\relative c' { c f b, g' <c, e g> e }", "C4 F4 B3 G4 C4 E4 G4 E4"),
    (r"\relative { g' << { a b } \\ { e, f } >> g }", "G4 E4 A4 F4 B4 G4"),
    (r"\relative c'' { c \transpose c d { c } d \relative c { c } e }", "C5 D3 D5 C3 E5"),
    (r"\relative c' { \repeat unfold 2 { c g' } \alternative { { d' } { a' } } }", "C4 G4 D5 C4 G4 A5"),
    (r"\relative c' { c \pitchedTrill d\startTrillSpan b' e\stopTrillSpan a\rest d }", "C4 D4 E4 D5"),
    (r"{ c1 \tweak Y-offset #2 R1 d4 }", "C3:4 D3"),
    (r"\fixed c' { c g c' }", "C4 G4 C5"),
    (r"\transpose c es \transpose c' c { fis' bes }", "A3 Db3"),
    (r"{ \transposition bes c' \transposition f c' }", "Bb3 F3"),
    (r"{ c8. d16 e2*2/3 f\breve }", "C3:3/4 D3:1/4 E3:4/3 F3:8"),
    (r"{ \times 2/3 { c4 \tuplet 5/4 { d8 } } \scaleDurations 1/2 e }", "C3:2/3 D3:4/15 E3:1/4"),
    (r"{ <c e>4 g q4 2 }", "C3 E3 G3 C3 E3 C3:2 E3:2"),
    (r"{ <c e>~ <c f> g~ \grace a8 g4 }", "C3:2 E3 F3 G3:2"),
    (r"\new Voice { c~ << { c } \\ { e } >> }", "C3 C3 E3"),
    (r"\new Voice { c~ << { c } \new Voice { e } >> }", "C3:2 E3"),
    (r"{ \repeat percent 2 { c } \repeat tremolo 4 { d16 e } }", "C3 C3 D3 E3"),
    (r"\unfoldRepeats { \repeat volta 3 { c } \alternative { d e } }", "C3 D3 C3 D3 C3 E3"),
    (r"\keepWithTag #'a { \tag #'a c \tag #'b d \tag #'(a b) e f }", "C3 E3 F3"),
    (r"\removeWithTag part \relative c' { c \tag part g' c }", "C4 C5"),
    (r"\new Staff \chordmode { c:m7 f/a }", "C4 Eb4 G4 Bb4 A3 C4 F4"),
    (r"\new Staff \relative c'' \partCombine { c' d' } { e f }", "E3 C4 F3 D4"),
    (r'\addQuote "a" { \transposition bes c4 d e } { g \quoteDuring "a" s \cueDuring "a" #UP r }', "G3 C3 D3"),
    (r"<< \new Devnull { c } \new Dynamics { d } \new Staff << \new NullVoice { e } { f } >> >>", "F3"),
]


@pytest.mark.parametrize(("text", "expected"), NOTES)
def test_notes(text, expected):
    assert notes(text) == expected


@pytest.mark.skipif(shutil.which("lilypond") is None, reason="needs LilyPond")
def test_lilypond_strikes_the_same_keys(tmp_path):
    texts = [text for text, _ in NOTES if not any(word in text for word in ("grace", "percent", "addQuote"))]
    scores = (rf"quarter = {{ c4 }} \score {{ {text} \midi {{ }} }}" for text in texts)
    (tmp_path / "all.ly").write_text("\n".join(scores))
    subprocess.run(["lilypond", "-s", "all.ly"], cwd=tmp_path, check=True, capture_output=True)
    for number, text in enumerate(texts):
        ours = [(pitch, pytest.approx(onset, abs=0.01)) for pitch, onset in written_strikes(read(text))]
        assert played_strikes(tmp_path / (f"all-{number}.midi" if number else "all.midi")) == ours, text


@pytest.mark.parametrize(
    ("opening", "names", "expected"),
    [
        ("", "es ases bes cisis", "Eb3 Abb3 Bb3 C##3"),
        (r'\include "english.ly"', "ef fs c-sharp gx", "Eb3 F#3 C#3 G##3"),
        (r'\language "deutsch"', "b h as heses", "Bb3 B3 Ab3 Bbb3"),
        (r'\language "svenska"', "b ess fiss", "Bb3 Eb3 F#3"),
        (r'\include "italiano.ly"', "do sib fad sol", "C3 Bb3 F#3 G3"),
        (r'\language "français"', "ré réb dox", "D3 Db3 C##3"),
        (r'\include "espanol.ly"', "fas mib", "F#3 Eb3"),
        (r'\language "vlaams"', "fak", "F#3"),
    ],
)
def test_note_names(opening, names, expected):
    assert notes(f"{opening} {{ {names} }}") == expected


def test_what_has_changed_between_versions():
    assert notes(r'\version "2.12.0" \relative { c }') == "C4"
    assert notes('\\relative { c }\n\\version "2.12.0"') == "C4"
    assert notes(r'\version "2.18.0" \relative { c }') == "C3"
    old = r"#(ly:set-option 'old-relative) \relative c' { << { c } \\ { g' } >> c }"
    assert notes(old, ["lilypond-old-relative"]) == "C4 G4 C4"
    overrides = r"\override Staff.NoteHead #'style = #'cross \revert Stem #'(a b) \override Beam.positions = #'(1 . 2)"
    assert notes(rf"{{ {overrides} #(set-accidental-style 'modern) c\sustainDown d\sustainUp }}") == "C3 D3"


def test_a_function_of_the_file_is_applied_by_substitution():
    twice = "twice = #(define-music-function (parser location p m) (ly:pitch? ly:music?) #{ $m \\transpose c $p $m #})"
    assert notes(twice + r" { \twice g { c8 } d }") == "C3:1/2 G3:1/2 D3:1/2"


@pytest.mark.parametrize(
    ("text", "code", "expected"),
    [
        (r"f = #(define-music-function (m) (ly:music?) (mangle m)) { \f { c } d }", "lilypond-scheme", "C3 D3"),
        (r'{ c #(system "touch ran") d }', "lilypond-scheme", "C3 D3"),
        (r'#(ly:parser-include-string "{ e }") { c }', "lilypond-scheme", "C3"),
        (r"{ c \mystery #3 d }", "lilypond-unknown", "C3 D3"),
        (r"{ \retrograde { c d } }", "lilypond-function", "C3 D3"),
        (r"{ c h d }", "lilypond-syntax", "C3 D3"),
        (r"{ c | d }", "lilypond-bar-check", "C3 D3"),
        (r"\relative c' { c d='' e }", "lilypond-octave-check", "C4 D5 E5"),
        (r"{ c } \addlyrics { a b }", "lilypond-lyrics", "C3"),
    ],
)
def test_what_may_change_the_notes_draws_a_warning(text, code, expected, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert notes(text, [code]) == expected
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (r"\partial 4 \time 3/4 c4 | c2. | c4", [(0, 1), (1, 3), (2, 1)]),
        (r"c2 \cadenzaOn c1 c4 \cadenzaOff c2 | c1", [(1, 9), (2, 4)]),
        (r"c2. \repeat volta 2 { c4 | c2. } c4 |", [(1, 3), (1, 1), (2, 3), (2, 1)]),
        (r"c1 \set Timing.measureLength = #(ly:make-moment 5 4) c1 c4 |", [(1, 4), (2, 5)]),
        (r"c2 \set Timing.measurePosition = #(ly:make-moment -1/4) c4 | c1", [(1, 3), (2, 4)]),
    ],
)
def test_bars(text, expected):
    music = movement(f"{{ {text} }}")
    assert [(bar.number, bar.length / music.resolution) for bar in music.bars] == expected


def test_repeats_and_jumps():
    bars = movement(r"{ c1 \repeat volta 3 { d } \alternative { { e } { f } } }").bars
    signs = [(bar.repeat_start, bar.ending, bar.repeat_times) for bar in bars]
    assert signs == [(False, (), 0), (True, (), 0), (False, (1, 2), 3), (False, (3,), 0)]
    bars = movement(r'{ c1 \bar "|:" d \mark "Fine" \bar ":|" e^"D.C. al Fine" }').bars
    assert (bars[1].repeat_start, bars[1].repeat_times, bars[1].fine, bars[2].jump) == (True, 2, True, m.Jump.DA_CAPO)
    bars = movement(r"{ c1 \repeat segno 2 { d \volta 2 \fine e } }").bars
    assert (bars[1].segno, bars[1].fine, bars[2].jump) == (True, True, m.Jump.DAL_SEGNO)


@pytest.mark.parametrize(
    ("music", "words", "expected"),
    [
        ("c( d) e~ e r f", "a -- b c", ["a", "", "b", "", "c"]),
        (r"\autoBeamOff c8[ d] e\melisma f g\melismaEnd a", "a b c", ["a", "", "b", "", "", "c"]),
        (r"c8[ d] \grace e f", r'a_b _ "c d"', ["a b", "", "", "c d"]),
        ("c d", "A- men", ["A", "men"]),
        ("c( d) e", r"\set ignoreMelismata = ##t a \skip 1 b~c", ["a", "", "b‿c"]),
    ],
)
def test_lyrics(music, words, expected):
    for text in (
        rf"{{ {music} }} \addlyrics {{ {words} }}",
        rf'<< \new Voice = "v" {{ {music} }} \lyricsto "v" \new Lyrics {{ {words} }} >>',
    ):
        events = [event for event in part_events(movement(text).parts[0]) if event.notes]
        assert ["".join(lyric.text for lyric in event.lyrics) for event in events] == expected


def test_markings():
    text = r"""dolce = #(make-dynamic-script "dolce")  both = -. ->
        { \tempo "Lento" 4. = 40 c\both(\p\< d)\dolce^\markup { \italic molto \concat { B \flat } } \breathe }"""
    music = movement(text)
    first, second = music.parts[0].voices[0].events
    assert (first.marks, second.marks) == ((m.Mark.STACCATO, m.Mark.ACCENT), (m.Mark.BREATH,))
    assert first.slurs_opened == second.slurs_closed == (1,)
    assert music.bars[0].tempos == (m.Tempo(0, 60, "Lento", Fraction(3, 2)),)
    assert music.parts[0].directions[1:] == [
        m.Dynamic(0, 0, "p"),
        m.Hairpin(0, 0, 1, True),
        m.Dynamic(1, 0, "dolce"),
        m.Words(1, 0, "molto B♭"),
    ]


def test_chord_names_figures_and_drums():
    symbols = directions(r"<< \chords { c2:m7 \transpose c d f:7.9-/a g:sus4 r } { c1 c } >>", m.ChordSymbol)
    assert list(map(chord_name, symbols)) == ["Cm7", "G7(b9)/B", "Gsus4", "N.C."]
    (figures,) = directions(r"<< { c } \figures { <6+ _-> } >>", m.FiguredBass)
    assert figures.figures == (m.Figure(6, "#"), m.Figure(None, "b"))
    events = movement(r"\drums { bassdrum <sn hhc> }").parts[0].voices[0].events
    assert [[note.pitch for note in event.notes if note.unpitched] for event in events] == [[36], [38, 42]]


def test_staves_parts_and_movements():
    score = read(r"""\header { title = "Suite" }
        riff = { e\6 }
        \score { << \new ChoirStaff << \new Staff { \set Staff.instrumentName = "S" c' } \new Staff { c } >>
          \new PianoStaff << \new Staff { c' \change Staff = "l" c } \new Staff = "l" { s2 } >>
          \new Staff \riff \new TabStaff \riff >> \header { piece = "One" } }
        \score { { d } \midi { \tempo 4 = 90 } }
        \score { { e } \header { piece = "Two" } }""")
    first = score.movements[0]
    assert [score.metadata.title, *(one.metadata.title for one in score.movements)] == ["Suite", "One", "Two"]
    assert [(part.name, part.staves) for part in first.parts] == [("S", 1), ("", 1), ("", 2), ("", 1)]
    assert (first.groups, first.bars[0].tempos) == ([m.PartGroup(0, 1)], (m.Tempo(0, 90),))
    assert [event.notes[0].staff for event in first.parts[2].voices[0].events] == [None, 1]
    assert first.parts[3].tab_twin and first.parts[3].voices[0].events[0].notes[0].fret == 12


def test_includes_stay_in_the_scores_folder(tmp_path):
    (tmp_path / "piece").mkdir()
    (tmp_path / "outer.ily").write_text("tune = { d }")
    (tmp_path / "piece/notes.ily").write_text("\ntune = { c \\odd }")
    main, said = tmp_path / "piece/main.ly", []
    main.write_text(r'\include "notes.ily" { \tune }')
    assert written_strikes(cnconvert.read(main, diagnostics=said)) == [(48, 0)]
    assert (said[0].file.endswith("notes.ily"), said[0].place.line, said[0].place.column) == (True, 2, 12)
    assert refers_to_files(Source(main.read_bytes(), main.name))
    main.write_text(r'\include "../outer.ily" { \tune }')
    assert "outside the score's folder" in failure(main).message
    assert written_strikes(cnconvert.read(main, include_dirs=[tmp_path])) == [(50, 0)]
    main.write_text(r'\include "main.ly"')
    assert "includes itself" in failure(main).message


def test_a_batch_skips_included_files_and_follows_their_changes(tmp_path):
    (tmp_path / "in").mkdir()
    (tmp_path / "in/main.ly").write_text(r'\include "notes.ily" { \tune }')
    for name, key in (("c", 48), ("d", 50)):
        (tmp_path / "in/notes.ily").write_text(f"tune = {{ {name} }}")
        assert run([str(tmp_path / "in"), "-t", "json", "-o", str(tmp_path / "out"), "--resume", "-j", "1"]) == 0
        assert written_strikes(cnconvert.read(tmp_path / "out/main.json")) == [(key, 0)]


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("{ c d", "lilypond-syntax"),
        ('{ c^"d }', "lilypond-syntax"),
        ("#(a (b) { c }", "lilypond-syntax"),
        ("tune = { c }", "empty"),
        ("{" * 100, "limit"),
        ("a = { c c } " + r"a = { \a \a } " * 40, "limit"),
        (r"\repeat unfold 9999 \repeat unfold 9999 { }", "limit"),
        (r"f = #(define-music-function () () #{ \f #}) { \f }", "limit"),
        ("{ c1*999999999 }", "limit"),
        ('a = "xx" ' + r"a = \markup { \a \a } " * 40, "limit"),
    ],
)
def test_refusals(text, code):
    assert failure(text).code == code


@pytest.mark.parametrize("text", ['\\version "2.24.0"\n{ c }\n', "\\relative c' {\n c }\n"])
def test_it_is_known_by_its_content(text):
    assert len(written_strikes(cnconvert.read(text))) == 1


@pytest.mark.parametrize("name", ["song.ly", "band.ly"])
def test_the_seeds_of_the_fuzzer_are_sound(name):
    assert list(problems(cnconvert.read(ROOT / "benchmarks/fuzz_seeds/lilypond" / name))) == []
