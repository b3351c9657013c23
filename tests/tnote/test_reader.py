import tomllib
from collections import Counter
from fractions import Fraction

import pytest

from cnconvert.limits import Limits
from cnconvert.model import Mark, Meter
from tests.support import SHARED, needs_shared, notes_of, parse_notes, read
from tests.tnote.support import codes, errors_of, first_events, spot

BACH = SHARED / "data/tnote/bach-bwv846.txt"


def tnote(lines, beats=4):
    return read(f"bpb {beats}\n{lines}\n", "tnote")


@needs_shared
def test_the_cases_are_found_by_content_and_read_without_a_warning():
    cases = tomllib.loads((SHARED / "cases/tnote.toml").read_text())
    assert cases
    for case in cases.values():
        score, diagnostics = read(case["text"])
        assert (notes_of(score), diagnostics) == (parse_notes(case["notes"]), [])


@pytest.mark.parametrize(
    ("word", "notes"),
    [
        ("r1a", "0:1:60"),
        ("rAa", "0:1:69"),
        ("s8b", "0:1/2:79"),
        ("qCc", "0:1/3:59"),
        ("o1ba", "0:2:24"),
        ("uCcd", "0:3/4:107"),
        ("r1z", "0:1/26:60"),
        ("r1+3a", "0:1:60 0:1:74"),
        ("r1++3a", "0:1:60 0:1:86"),
        ("p11a", "0:1:36 0:1:48"),
        ("p1+1a", "0:1:36 0:1:60"),
        ("r581a", "0:1:64 0:1:67 0:1:72"),
        ("nAa v1", "0:1:21 1:1:108"),
        ("0ca r1d", "3:1/4:60"),
        ("r581b 3 0 5", "0:1/2:64 0:1/2:67 0:1/2:72 1/2:1/2:62 3/2:1/2:64"),
    ],
)
def test_words(word, notes):
    assert notes_of(tnote(f"1 R {word}")[0]) == parse_notes(notes)


def test_the_descriptions_abridged_bar_is_its_full_one():
    full = """
 4 R  0b      rC9b    rC9b    52Bb    0b      rC9b    rC9b    rB8b
 4 L  q9d r4d q9d r4d q8d r4d q8d r4d q9d r4d q9d r4d q4d r4d q4d r4d"""
    abridged = """
 4 R  0b     rC9   rC9   52B   0     rC9   rC9   rB8
 4 L  q9d r4 q9 r4 q8 r4 q8 r4 q9 r4 q9 r4 q4 r4 q4 r4"""
    score, diagnostics = tnote(abridged)
    assert (score, diagnostics) == (tnote(full)[0], [])
    assert [pitch for onset, _, pitch in notes_of(score) if onset == Fraction(3, 2)] == [55, 64, 73, 82]


def test_the_descriptions_outline_gives_header_and_sections():
    section = "START SECTION\n\ntitle {}\nbpm   {}\nbpb   4\n\n{}\n\nEND SECTION\n\n"
    header = "author  J. S. Bach\ntitle   WTC 1\nversion 20190113\ntranscription by someone\n\n"
    text = header + section.format("Prelude I", 92, "(notes go here)") + section.format("Fugue I", 60, "1 R r1da")
    score, diagnostics = read(text)
    assert (score.metadata.composer, score.metadata.title) == ("J. S. Bach", "WTC 1")
    assert score.metadata.other == (("version", "20190113"), ("transcription", "by someone"))
    assert [movement.metadata.title for movement in score.movements] == ["Prelude I", "Fugue I"]
    assert score.movements[1].bars[0].tempos[0].quarters_per_minute == 60
    assert codes(diagnostics) == ["stray-text"]


def test_octave_and_value_carry_across_bars_within_a_voice():
    score, _ = tnote("1 R s1a\n1 L p1b 0\n2 R 3\n2 L 0 5", beats=1)
    assert notes_of(score) == parse_notes("0:1:72 1:1:74 0:1/2:36 3/2:1/2:40")


@pytest.mark.parametrize("second_bar", ["1", ".1", "_1"])
def test_a_tie_crosses_a_bar(second_bar):
    assert notes_of(tnote(f"1 R r1a_\n2 R {second_bar}", beats=1)[0]) == parse_notes("0:2:60")


def test_a_link_ties_what_two_chords_share():
    assert notes_of(tnote("1 R r15ba_ 16")[0]) == parse_notes("0:4:60 0:2:64 2:2:65")


def test_a_chain_of_links_is_one_slur_through_its_ties():
    score, _ = tnote("1 R r1a_ 3_ 3_ 5")
    assert [(event.slurs_opened, event.slurs_closed) for event in first_events(score)] == [
        ((1,), ()),
        ((), ()),
        ((), ()),
        ((), (1,)),
    ]
    assert notes_of(score) == parse_notes("0:1:60 1:2:62 3:1:64")


def test_a_link_to_nothing_is_reported():
    assert [spot(found) for found in tnote("1 R r1ba_ 0")[1]] == [("loose-tie", 2, 5)]


def test_signs():
    events = first_events(tnote("1 R r1a^ 3~ 5! 0^")[0])
    assert [event.marks for event in events] == [(Mark.FERMATA,), (Mark.LOWER_MORDENT,), (Mark.TRILL,), (Mark.FERMATA,)]


def test_an_appoggiatura_takes_no_time():
    score, diagnostics = tnote("1 R r3b* 1ba 5 6d*")
    first, last = first_events(score)
    assert (notes_of(score), diagnostics) == (parse_notes("0:2:60 2:2:64"), [])
    assert (first.graces[0].notes[0].pitch, first.graces[0].grace.value) == (62, 8)
    assert last.after_graces[0].notes[0].pitch == 65


def test_an_appoggiatura_that_the_bar_counts_keeps_its_time():
    score, diagnostics = tnote("1 R r3a* 1ca")
    assert (notes_of(score), codes(diagnostics)) == (parse_notes("0:1:62 1:3:60"), ["timed-appoggiatura"])


def fingerings(score, voice=0):
    return " ".join("+".join(note.fingering for note in event.notes) or "." for event in first_events(score, voice))


def test_the_descriptions_fingering():
    lines = "       7---6-7-8-9--6--7--8-9-6-7-8----9---1\n 4 R1  rCd 8 A C s1 rC s1 3 5 3 5 7    8b  rC"
    assert fingerings(tnote(lines)[0]) == "2 1 2 3 4 1 2 3 4 1 2 3 4 L5"


def test_fingering_in_letters_goes_to_the_note_under_it():
    score, diagnostics = tnote("        0   hks\n1 R r1a 3 0 581\n    t      h\n1 L q1ca   3a")
    assert (fingerings(score), fingerings(score, 1), diagnostics) == (". 5 . 1+2+5", "5 R1", [])


def test_fingering_lines_up_through_tabs():
    assert fingerings(tnote("\t\tk\n1 R\tr1ba    3")[0]) == ". 2"


def test_voices_make_staves_and_parts():
    names = ["V2", "R", "L2", "L1", "V1", "HarpR", "HarpL", "C"]
    parts = tnote("\n".join(f"1 {name} r1da" for name in names))[0].movements[0].parts
    assert [(part.name, [(voice.label, voice.staff) for voice in part.voices]) for part in parts] == [
        ("V", [("V1", 0), ("V2", 0)]),
        ("Piano", [("R", 0), ("L1", 1), ("L2", 1)]),
        ("Harp", [("HarpR", 0), ("HarpL", 1)]),
        ("C", [("C", 0)]),
    ]


def test_a_number_and_the_voices_name_start_a_bar_only_once_it_is_full():
    assert notes_of(tnote("1 C r1a 2 C 2 C 0 0 8", beats=3)[0]) == parse_notes("0:1:60 1:1:61 2:1:71 5:1:67")


def test_side_by_side_pickups_split_where_the_voice_above_does():
    assert notes_of(tnote("1 V r1a  2 V 3ba\n1 C q1a  2 C 3ba", 2)[0]) == parse_notes("0:1:60 0:1:48 1:2:62 1:2:50")


def test_a_pickup_skipped_bars_and_a_change_of_bpb():
    score, diagnostics = tnote("1 R r1a\n2 R 1ca\nbpb 1.5\n3 R 1cb\n5 R 3", beats=3)
    bars = score.movements[0].bars
    assert [(bar.number, bar.meter) for bar in bars] == [(0, Meter(3, 4)), (1, Meter(3, 4))] + [
        (number, Meter(3, 8)) for number in (2, 3, 4)
    ]
    assert (notes_of(score)[-1], diagnostics) == ((7, 1.5, 62), [])


def test_bars_that_do_not_add_up_keep_every_note():
    text = "bpb 2\n1 R r1ca\n1 L q1ba_\n2 R r3a\n2 L q1ba\n"
    score, diagnostics = read(text)
    assert notes_of(score) == parse_notes("0:3:60 0:5:48 3:1:62")
    assert [(*spot(found), found.place.bar) for found in diagnostics] == [("long-bar", 2, 1, 1), ("short-bar", 4, 1, 2)]
    assert codes(errors_of(text, "tnote", strict=True)) == ["long-bar", "short-bar"]


def test_a_voice_that_starts_with_no_octave_or_value():
    score, diagnostics = tnote("1 R 1 3 5ca")
    assert (notes_of(score), codes(diagnostics)) == (
        parse_notes("0:1/2:60 1/2:1/2:62 1:3:64"),
        ["no-octave", "no-value"],
    )


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("bpb 0\n1 R r1a", ("bad-setting", 1, 5)),
        ("bpm  fast\n1 R r1a", ("bad-setting", 1, 6)),
        ("bpb 1/0", ("bad-setting", 1, 5)),
        ("1 R r1a\n  R r3a", ("syntax", 2, 3)),
        ("1 R r1a u1++++1", ("pitch-range", 1, 9)),
        ("dear diary", ("syntax", 1, 1)),
        ("1 R" + " 4*2" * 30, ("syntax", 1, 85)),
        ("2000000000 R r1a", ("limit", 1, 1)),
        ("9" * 5000 + " R r1a", ("limit", 1, 1)),
        ("1 R" + " r1za" * 5000, ("limit", 1, 790)),
        ("bpb 99999999", ("limit", 1, 1)),
    ],
)
def test_errors_have_a_line_and_a_column(text, expected):
    assert spot(errors_of(text, "tnote")[0]) == expected


@pytest.mark.parametrize("limit", ["bars", "voices", "notes", "bar_length", "resolution", "expansion"])
def test_limits(limit):
    text = "\n".join(f"{bar} {name} r1c 3 5 6ca" for bar in (1, 2, 3) for name in "ABC")
    (error,) = errors_of(text, "tnote", limits=Limits(**{limit: 2}))
    assert limit.replace("_", "-") in error.message


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_text_as_people_save_and_paste_it(encoding):
    plain = "title Bourrée\nbpb 2\n    h   k\n1 R r1a 3\n"
    pasted = "```tnote\r\n" + "".join(f"   {line}\u00a0\r\n" for line in plain.splitlines()) + "```"
    assert read(pasted.encode(encoding))[0] == read(plain)[0]


@needs_shared
def test_the_warnings_name_the_authors_slips():
    score, diagnostics = read(BACH)
    fugue_line = 253
    slips = {(found.place.line > fugue_line, found.place.bar) for found in diagnostics if found.code.endswith("-bar")}
    assert slips == {(False, 15), (True, 4), (True, 6), (True, 16), (True, 26), (True, 27)}
    assert (diagnostics[0].place.part, diagnostics[0].place.line) == ("L1", 111)
    assert [spot(found) for found in diagnostics if found.code == "stray-token"] == [("stray-token", 390, 45)]
    assert [len(movement.bars) for movement in score.movements] == [35, 27]


@needs_shared
def test_the_authors_quartet():
    score, diagnostics = read(SHARED / "data/tnote/mozart-k465.txt")
    cello = " ".join(f"{Fraction(eighth, 2)}:1/2:{48 if eighth < 12 else 47}" for eighth in range(18))
    assert notes_of(score) == parse_notes(f"4:2:81 3:2:63 5:1:62 2:1:56 3:1:56 4:1:55 5:1:54 {cello}")
    assert diagnostics == []


@needs_shared
def test_the_prelude_agrees_with_music21s():
    """Bar by bar, since a slip lengthens bar 15 and music21's copy lacks bar 26."""
    from music21 import corpus

    theirs = {}
    for part in corpus.parse("bach/bwv846").parts:
        for index, measure in enumerate(part.getElementsByClass("Measure")):
            theirs.setdefault(index, Counter()).update(
                (Fraction(note.offset), pitch.midi)
                for note in measure.flatten().notes
                if note.tie is None or note.tie.type == "start"
                for pitch in note.pitches
            )
    prelude = read(BACH)[0].movements[0]
    ours = [
        Counter(
            (Fraction(event.onset - bar.start, prelude.resolution), note.pitch)
            for voice in prelude.parts[0].voices
            for event in voice.events
            if bar.start <= event.onset < bar.end
            for note in event.notes
            if not note.tie_stop
        )
        for bar in prelude.bars
    ]
    paired = list(zip(ours[:25] + ours[26:], theirs.values(), strict=True))
    differing = [number for number, (our, their) in enumerate(paired, 1) if our != their]
    assert differing == [13, 15, 19, 32, 33]
    assert sum((our & their).total() for our, their in paired) == 529
    assert (sum(our.total() for our, _ in paired), sum(their.total() for _, their in paired)) == (535, 533)
