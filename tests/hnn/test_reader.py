import json
import re
import tomllib

import pytest

from cnconvert.harmony.chord_symbols import chord_intervals, chord_name
from cnconvert.limits import Limits
from cnconvert.model import Centre, Mark, Meter, Mode
from cnconvert.model.pitch import spelling_name
from cnconvert.notations.hnn_chords import QUALITIES
from tests.support import SHARED, needs_shared, notes_of, parse_notes, read
from tests.tnote.support import codes, errors_of, first_events, spot


def bare(text, **options):
    return read(text.encode(), "hnn", **options)


def hkn(*staves, **header):
    return read(json.dumps({**header, "measures_data": {"staves": staves}}))


@needs_shared
def test_the_cases_are_found_by_content_and_read_without_a_warning():
    cases = tomllib.loads((SHARED / "cases/hnn.toml").read_text())
    assert cases
    for case in cases.values():
        score, diagnostics = read(case["text"])
        assert (notes_of(score), diagnostics) == (parse_notes(case["notes"]), [])


@pytest.mark.parametrize(
    ("text", "notes"),
    [
        ("0w", "0:4:60"),
        ("0h,11q,10e,1s", "0:2:60 2:1:71 3:1/2:70 7/2:1/4:61"),
        ("0qe,2q.", "0:3/2:60 3/2:3/2:62"),
        ("0q.e.,2s.", "0:9/4:60 9/4:3/8:62"),
        ("0^q,0vvq,11+q", "0:1:72 1:1:36 2:1:71.5"),
        ("(0+, 4.5, 7.5^, 10.5)w", "0:4:60.5 0:4:64.5 0:4:70.5 0:4:79.5"),
        ("4.5q,11.5vq.", "0:1:64.5 1:3/2:59.5"),
        ("0^+q,0+^q", "0:1:72.5 1:1:72.5"),
        ("0q,2q,4q", "0:1:60 1:1:62 2:1:64"),
        (" 0q, 2 q , 4q,", "0:1:60 1:1:62 2:1:64"),
        ("0q ^2q 4q^ 5", "0:1:60 1:1:74 2:1:76 3:1:65"),
        ("[4/4]0,2e", "0:1:60 1:1/2:62"),
        ("[4/4:8]0,2q", "0:1/2:60 1/2:1:62"),
        ("[6/8]0,2q", "0:1/2:60 1/2:1:62"),
        ("[4/4:12]0,~,2,*,(4,7)", "0:2/3:60 2/3:1/3:62 4/3:1/3:64 4/3:1/3:67"),
        ("|[1/4:3]0,2,4|5,7,9|[1/4]11|", "0:1/3:60 1/3:1/3:62 2/3:1/3:64 1:1/3:65 4/3:1/3:67 5/3:1/3:69 2:1:71"),
        ("0q,*e,4e,~q", "0:1:60 3/2:3/2:64"),
        ("|0h,4h|~h,*h|", "0:2:60 2:4:64"),
        ("|0h,4h|h,*h|", "0:2:60 2:4:64"),
        ("|(0,7)w|\n|w||", "0:8:60 0:8:67"),
        ("0w\n2w\n", "0:4:60 4:4:62"),
        ("[2/4]|0h|2h", "0:2:60 2:2:62"),
        ("(0+,3+,7,10+)h", "0:2:60.5 0:2:63.5 0:2:67 0:2:70.5"),
        ("(0, 0)q,(7, 0^, 4v)q", "0:1:60 0:1:60 1:1:52 1:1:67 1:1:72"),
        ("^0q^,0q", "0:1:72 1:1:60"),
        ("^^0,2^^,vv4,5qvv", "0:1:84 1:1:86 2:1:40 3:1:41"),
        ("^0^q,2v,4^^,5^", "0:1:84 1:1:62 2:1:88 3:1:77"),
        ("v(0,4)q,*q,7q'v,0", "0:1:48 0:1:52 2:1:55 3:1:60"),
    ],
)
def test_measures(text, notes):
    score, diagnostics = bare(text)
    assert (notes_of(score), diagnostics) == (parse_notes(notes), [])


def test_staccato_keeps_the_written_length():
    events = first_events(bare("0q.',2e,(4,7)q’,5q")[0])
    assert [event.marks for event in events] == [(Mark.STACCATO,), (), (Mark.STACCATO,), ()]
    assert events[0].length == 3 * events[1].length


def test_a_sustain_with_letters_is_a_tie_and_slots_make_one_value():
    events = first_events(bare("[4/4:12]0q,~q,2,~,4q,~")[0])
    assert [(event.length, event.notes[0].tie_start) for event in events] == [
        (24, True),
        (24, False),
        (16, False),
        (32, False),
    ]


@pytest.mark.parametrize(
    ("symbol", "voicing"),
    [
        ("0maj7w", "(0,4,7,11)w"),
        ("0domw", "(0,4,7,10)w"),
        ("0dom7+w", "(0, 4+, 7+, 10+)w"),
        ("0maj7+w", "(0, 4+, 7+, 11+)w"),
        ("0min7+w", "(0, 3+, 7+, 10+)w"),
        ("0maj+w", "(0, 4+, 7+)w"),
        ("0min+w", "(0, 3+, 7+)w"),
        ("0dim+w", "(0, 3+, 6+)w"),
        ("0+dom7w", "(0+, 4+, 7+, 10+)w"),
        ("0+dom7+w", "(0+, 4+, 7+, 10+)w"),
        ("1+maj7w", "(1+, 5+, 8+, 0^+)w"),
        ("2+min7w", "(2+, 5+, 9+, 0^+)w"),
        ("0dom7b9#11w", "(0,4,7,10,1^,6^)w"),
        ("0dom9#9b13w", "(0,4,7,10,3^,8^)w"),
        ("0min7#5w", "(0,3,8,10)w"),
        ("0hdim7h", "(0,3,6,10)h"),
        ("0sus4s", "(0,5,7)s"),
        ("05w", "(0,7)w"),
        ("75w", "(7,2^)w"),
        ("115", "(11,6^)"),
        ("5vmajq", "(5v,9v,0)q"),
    ],
)
def test_symbols_sound_as_the_tables_show(symbol, voicing):
    assert notes_of(bare(symbol)[0]) == notes_of(bare(voicing)[0])


def spelled_out(quality):
    """A quality's intervals, worked out from its name alone."""
    quality = {"dom": "dom7", "hdim7": "min7b5", "5": "power"}.get(quality, quality)
    family, size, rest = re.fullmatch(r"(minmaj|maj|min|dom|dim|aug|power|m|)(69|6|7|9|11|13|)(.*)", quality).groups()
    major = {2: 2, 3: 4, 4: 5, 5: 7, 6: 9, 9: 14, 11: 17, 13: 21}
    tones = {3: 3 if family in ("minmaj", "min", "dim", "m") else 4, 5: {"dim": 6, "aug": 8}.get(family, 7)}
    if size in ("6", "69"):
        tones |= {int(degree): major[int(degree)] for degree in size}
    elif size:
        tones[7] = {"maj": 11, "minmaj": 11, "dim": 9}.get(family, 10)
        tones |= {degree: major[degree] for degree in range(9, int(size) + 1, 2)}
    for change, degree in re.findall(r"(sus|add|b|#)(11|13|\d)", rest):
        tones[int(degree)] = major[int(degree)] + {"b": -1, "#": 1}.get(change, 0)
    if family == "power" or "sus" in rest:
        del tones[3]
    return [0, *sorted(tones.values())]


@pytest.mark.parametrize("quality", QUALITIES)
def test_every_quality_sounds_and_is_kept_as_its_name_says(quality):
    score, _ = bare(f"0{quality}w")
    (symbol,) = score.movements[0].parts[0].directions
    assert [pitch - 60 for *_, pitch in notes_of(score)] == spelled_out(quality)
    assert {step % 12 for step in chord_intervals(symbol)} == {step % 12 for step in spelled_out(quality)}


@needs_shared
def test_the_qualities_are_those_that_the_specification_lists():
    lists = re.findall(r"^(?:Triads|[\w -]+ Chords): (.*)", (SHARED / "specs/hnn.md").read_text(), re.M)
    assert {entry.split()[0] for found in lists for entry in found.split(", ")} | {"dom"} == set(QUALITIES)


def test_the_chord_track_does_not_sound():
    staves = [{"name": "Chords Track"}, {"name": "Harpsichord"}]
    score, diagnostics = hkn(["0maj7h,10+min7h", "h,7dom7+h"], ["0w", "0majw"], staves=staves, tonic="D")
    (part,) = score.movements[0].parts
    assert [
        (symbol.onset, chord_name(symbol), symbol.root_cents, symbol.upper_cents) for symbol in part.directions
    ] == [
        (0, "Dmaj7", 0, 0),
        (16, "Cm7", 50, 0),
        (32, "D", 0, 0),
        (48, "A7", 0, 50),
    ]
    assert (notes_of(score), diagnostics) == (parse_notes("0:4:62 4:4:62 4:4:66 4:4:69"), [])


@pytest.mark.parametrize(("tonic", "pitch"), [("C", 60), ("D♭", 61), ("f#", 66), ("B", 71), ("Cb", 71), ("bb", 70)])
def test_the_tonic_is_bound_late(tonic, pitch):
    assert notes_of(bare("0w", tonic=tonic)[0]) == notes_of(hkn(["0w"], tonic=tonic)[0]) == [(0, 4, pitch)]


def test_a_files_own_tonic_outweighs_the_option():
    score, diagnostics = read('{"key": "E", "measures_data": {"staves": [["0w"]]}}', tonic="G")
    assert (notes_of(score), codes(diagnostics)) == ([(0, 4, 64)], ["tonic"])


def test_the_header_takes_the_obvious_names():
    score, diagnostics = hkn(["0h."], title="T", key="F# minor", bpm="72", timeSignature="3/4", zoom=[1])
    bar = score.movements[0].bars[0]
    assert (score.metadata.title, bar.centre, bar.meter) == ("T", Centre(6, Mode.MINOR), Meter(3, 4))
    assert (bar.tempos[0].quarters_per_minute, diagnostics) == (72, [])


def test_staff_order_moves_staves_and_not_their_notes():
    staves = [{"name": "A", "instrument": "flute"}, {"name": "B"}, {"name": "C"}]
    parts = hkn(["0w"], ["1w"], ["2w"], staves=staves, staffOrder=[2, 0, 1])[0].movements[0].parts
    found = [(part.name, part.voices[0].events[0].notes[0].pitch, part.instrument.program) for part in parts]
    assert found == [("C", 62, None), ("A", 60, 73), ("B", 61, None)]


def test_a_faulty_staff_order_loses_no_staff():
    score, diagnostics = hkn(["0w"], ["1w"], staffOrder=[1, 1, 7])
    assert (len(score.movements[0].parts), codes(diagnostics)) == (2, ["staff-order"])


@pytest.mark.parametrize("staff", [{"name": "Drums"}, {"name": "Kit", "instrument": "PERCUSSION"}])
def test_drums_ignore_the_tonic(staff):
    events = first_events(hkn(["(0,6)h,2h"], staves=[staff], tonic="A")[0])
    assert [(note.pitch, note.unpitched) for event in events for note in event.notes] == [
        (36, True),
        (42, True),
        (38, True),
    ]


def test_staves_share_meters_and_keep_their_own_slots():
    score, diagnostics = hkn(["[1/4:2]0,0", "[2/4]0|,0"], ["2", "2h|", "2q|2q"], ["", None])
    assert notes_of(score) == parse_notes("0:1/2:60 1/2:1/2:60 1:1:60 2:1:60 0:1:62 1:2:62 3:1:62 4:1:62")
    assert diagnostics == []


def test_bars_that_do_not_add_up_keep_every_note():
    text = "|[2/4]0q|\n|2h,4q|5q|7h|"
    score, diagnostics = bare(text)
    assert notes_of(score) == parse_notes("0:1:60 1:2:62 3:1:64 4:1:65 6:2:67")
    assert [(*spot(found), found.place.bar) for found in diagnostics] == [("long-bar", 2, 2, 1), ("short-bar", 2, 8, 2)]
    assert codes(errors_of(text, "hnn", strict=True)) == ["long-bar", "short-bar"]


def test_an_open_span_and_a_sustain_of_nothing_are_reported():
    score, diagnostics = bare("|~h,^0h|0w|")
    assert notes_of(score) == parse_notes("2:2:72 4:4:60")
    assert [spot(found) for found in diagnostics] == [("open-span", 1, 5), ("loose-sustain", 1, 2)]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("|0q,12q|", ("syntax", 1, 5)),
        ("|0q,12+q|", ("syntax", 1, 5)),
        ("|0w|\n|0q,2x|", ("syntax", 2, 6)),
        ("0q,(0,4", ("syntax", 1, 4)),
        ("(0,13)q", ("syntax", 1, 4)),
        ("0++q", ("syntax", 1, 1)),
        ("0min8w", ("syntax", 1, 5)),
        ("0q,[3/4]0q", ("syntax", 1, 4)),
        ("|[4/0]0q|", ("time-signature", 1, 2)),
        ("[4/4:0]0", ("time-signature", 1, 1)),
        ("0q,0^^^^^^^q", ("pitch-range", 1, 4)),
        ("", ("syntax", 1, 1)),
        ('{"title": "x",\n "measures_data": {"staves": [["0w",\n   "\\u0030q,\\t2z"]]}}', ("syntax", 3, 16)),
        ('{"measures_data": {"staves": [["0w", 7]]}}', ("hkn-structure", 1, 38)),
        ('{"measures_data": {"staves": [{}]}}', ("hkn-structure", 1, 31)),
        ('{\n"measures_data": {}}', ("hkn-structure", 2, 18)),
        ('{"a": 1,\n "b" 2}', ("json", 2, 6)),
        ('{"a": ' + "9" * 5000 + "}", ("json", 1, 1)),
        ('{"a":' + "[" * 50_000, ("limit", 1, 69)),
        ("0w " * 5000, ("limit", 1, 3073)),
        ("0," * 300_000, ("limit", 1, 1)),
        ("^0," * 100, ("limit", 1, 193)),
    ],
    ids=lambda value: str(value)[:40],
)
def test_errors_have_a_line_and_a_column(text, expected):
    assert spot(errors_of(text, "hnn")[0]) == expected


def test_several_errors_are_reported_at_once():
    assert len(errors_of("|12q,0q|x|0q,y|", "hnn")) == 3


def test_bad_settings_are_reported_where_they_stand():
    text = '{"tonic": "H",\n "tempo": NaN, "title": "\\ud800",\n "measures_data": {"staves": [["0w"]]}}'
    score, diagnostics = read(text)
    assert [spot(found) for found in diagnostics] == [("bad-setting", 1, 11), ("bad-setting", 2, 11)]
    assert score.metadata.title == "?"


@pytest.mark.parametrize("limit", ["bars", "voices", "notes", "bar_length", "resolution", "expansion", "nesting"])
def test_limits(limit):
    text = json.dumps({"measures_data": {"staves": [["[4/4:3]0,0,0"] * 3] * 3}})
    (error,) = errors_of(text, "hnn", limits=Limits(**{limit: 2}))
    assert limit.replace("_", "-") in error.message


@pytest.mark.parametrize("plain", ["|[2/4]0q, 2q|\n|4h|\n", '{"title": "é",\n"measures_data": {"staves": [["0w"]]}}\n'])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_text_as_people_save_and_paste_it(plain, encoding):
    pasted = "```\r\n" + "".join(f"\t{line}\u00a0\r\n" for line in plain.splitlines()) + "```"
    assert read(pasted.encode(encoding), "hnn")[0] == read(plain)[0]


@pytest.mark.parametrize(
    ("symbol", "names"),
    [("105", "Bb F"), ("0min7b5", "C Eb Gb Bb"), ("7dom7#5#9", "G B D# F A#"), ("0dim7", "C Eb Gb A")],
)
def test_a_symbol_s_notes_are_spelled_from_its_root(symbol, names):
    score, _ = bare(f"{symbol}w")
    notes = score.movements[0].parts[0].voices[0].events[0].notes
    assert [spelling_name(note.spelling) for note in notes] == names.split()


@pytest.mark.parametrize("header", [{"tonic": "D", "mode": "minor."}, {"tonic": "D", "mode": 3}, {"mode": "minor"}])
def test_a_mode_that_cannot_be_used_is_reported(header):
    assert codes(hkn(["0q,3q,7h"], **header)[1]) == ["bad-setting"]
