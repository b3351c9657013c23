"""Values worked out by hand from the specification's tables."""

import re
import tomllib
from fractions import Fraction

import pytest

from cnconvert.harmony.chord_symbols import chord_name
from cnconvert.model import Dynamic, Glide, Hairpin, Jump, Mark, Metadata, Meter, Pedal, Syllabic, Words
from tests.counternote.support import bar, events_of, messages, movement_of
from tests.support import SHARED, needs_shared, notes_of, parse_notes, read


def notes(text, format="counternote"):
    return notes_of(read(text, format)[0])


def played(text):
    return [pitch for _, _, pitch in notes_of(read(text, "counternote", unfold=True)[0])]


@pytest.mark.parametrize(
    ("cue", "word", "pitches"),
    [
        ("|1.|", "do", [60]),
        ("|1.|", "mu", [40]),
        ("|1.|", "dal", [120]),
        ("|1.|", "la", [69]),
        ("|1.|", "lv", [67]),
        ("|1.|", "dat", [72.5]),
        ("da |1.|", "la", [72]),
        ("la |1.|", "ha", [57]),
        ("le |1.|", "ha", [69]),
        ("fa |1.|", "myp", [12]),
        ("ma Xov |1.|", "ls", [75]),
        ("Mov |1.|", "le", [81]),
        ("da |1.|", "hur", [62.08]),
        ("da |1.|", "vXaveva", [48, 55, 64, 67, 72]),
        ("da |1.|", "pYaxae", [41, 53, 57]),
        ("da |1.|", "hXaa", [60, 60]),
        ("da |1.|", "Vev", [55, 59, 62]),
        ("da |1.|", "Uaov", [62, 65, 69]),
        ("da |1.|", "Alv", [60, 67]),
        ("da |1.|", "Ata", [60, 84]),
        ("|1.|", "Dov", [60, 63, 67]),
        ("|1.|", "pMavaeva", [40, 47, 52, 56, 59, 64]),
        ("|1.|", "lo*3", [76]),
    ],
)
def test_words(cue, word, pitches):
    assert [pitch for _, _, pitch in notes(bar(word + ".", cue=cue))] == pitches


@pytest.mark.parametrize(
    ("voice", "expected"),
    [
        ("ha., hu, he-", "0:3/2:60 3/2:1/2:62 2:2:64"),
        ("ha.hu.he-", "0:1:60 1:1:62 2:2:64"),
        ("ha. ,hu, he.hi hv.", "0:3/2:60 3/2:1/2:62 2:1/2:64 5/2:1/2:65 3:1:55"),
        ("- ha-", "2:2:60"),
        ("ha-hu-he", "0:4/3:60 4/3:4/3:62 8/3:4/3:64"),
        ("ha.aa.hu hh-", "0:4/3:60 4/3:2/3:62"),
        ("[ha'[hu'he]+aa]=", "0:4/3:60 4/3:4/3:62 8/3:4/3:64"),
        ("ha-[hu'he]-+aa", "0:4/3:60 4/3:4/3:62 8/3:4/3:64"),
        ("ha.?.. hu?. he-", "0:1:60 1:1:62 2:2:64"),
        (
            "vo{lv.} hl{li.lo} hm{lu^^o.} hm{aa.lo}",
            "0:1:51 0:1:67 1:1:56 1:1/2:77 3/2:1/2:75 2:1:57 2:3/2:74 3:1:57 7/2:1/2:75",
        ),
        ("va.{ha.hu} hh-", "0:2:48 1:1/2:60 3/2:1/2:62"),
        ("ha.hu he. %%..", "0:1/2:60 1/2:1/2:62 1:1:64 2:1/2:60 5/2:1/2:62 3:1:64"),
        ("ha… hu.", "0:3:60 3:1:62"),
    ],
)
def test_time(voice, expected):
    assert notes(bar(voice)) == parse_notes(expected)


def test_a_cut_runs_over_two_bars():
    text = bar("[ha'hu'he]=+=") + "2\n | aa= |\n3\n | hi= |\n"
    assert notes(text) == parse_notes("0:8/3:60 8/3:8/3:62 16/3:8/3:64 8:4:65")


def test_a_rift_is_squeezed_and_a_shift_is_not():
    assert notes(bar("ha. hu. he.", cue="da |3.\\2.|")) == parse_notes("0:2/3:60 2/3:2/3:62 4/3:2/3:64")
    shifted = "# da |2.|\n1\n |3./2. ha. hu. he. |\n"
    assert (notes(shifted), messages(shifted)) == (parse_notes("0:1:60 1:1:62 2:1:64"), [])


@pytest.mark.parametrize(
    ("groove", "meter"),
    [
        ("6,", Meter(6, 8)),
        ("3,3,2,2", Meter(10, 8, (3, 3, 2, 2))),
        ("!,,!,,!,!,", Meter(10, 8, (3, 3, 2, 2))),
        (".!.", Meter(3, 4)),
        ("!!", Meter(2, 4)),
        ("2.,", Meter(6, 8)),
    ],
)
def test_grooves(groove, meter):
    assert movement_of(f"# |{groove}|\n1\n").bars[0].meter == meter


def test_a_pulse_counts_clicks():
    tempos = [movement_of(f"# |6,| {pulse}\n1\n").bars[0].tempos[0] for pulse in ("@120", "@100-120", "@lento")]
    assert [(tempo.quarters_per_minute, tempo.text) for tempo in tempos] == [(60, ""), (55, "100-120"), (None, "lento")]


def test_a_cue_before_a_number_is_for_that_bar():
    text = "# da |1.|\n1\n | ha. |\n# ra\n2\n | ha. |\n # ma\n | va. |\n"
    assert notes(text) == parse_notes("0:1:60 1:1:64 1:1:52")


def test_pickup_padding_is_what_all_voices_share():
    assert notes("# da\n0\n a| - . ha. |\n b| - va- |\n") == parse_notes("0:2:48 1:1:60")


def test_wrapped_blocks_go_on_in_order():
    text = "# da |3.|\n1\n | ha. +\n | va. +\n + hu. +\n + vu. +\n + he. |\n + ve. |\n"
    assert [[event.notes[0].pitch for event in events_of(text, part)] for part in (0, 1)] == [
        [60, 62, 64],
        [48, 50, 52],
    ]


def test_arts():
    events = events_of(bar("!ha!. hu.! he!!~. hi?/."))
    assert [set(event.marks) for event in events] == [
        {Mark.ACCENT, Mark.STACCATO},
        {Mark.STACCATISSIMO},
        {Mark.VIBRATO},
        {Mark.FERMATA},
    ]
    assert (events[2].tremolo, events[3].notes[0].glide) == (3, Glide.SMOOTH)
    assert [event.marks for event in events_of(bar("ha-!hu-he"))] == [(), (Mark.ACCENT,), ()]


def test_ornaments_and_licks():
    trill, mordent, roll, bend = events_of(bar("ha^^r. ha^z. vXaev^. da/hup."))
    assert (trill.marks, trill.neighbour) == ((Mark.TRILL,), 1)
    assert (mordent.marks, mordent.neighbour) == ((Mark.LOWER_MORDENT,), -1)
    assert (roll.marks, bend.notes[0].pitch, bend.notes[0].bend) == ((Mark.ROLL,), 72, 2.5)
    *graces, main = events_of(bar("ha^u^e^lv="))
    assert ([grace.notes[0].pitch for grace in graces], main.notes[0].pitch) == ([60, 62, 64], 67)


def test_syncs_and_raps_that_the_stage_defines():
    text = "RAPS:\n  qq: cowbell\n" + bar("bm'xd. kk.kk'kk [kk'ts]. rk'le, qq,")
    assert [[note.pitch for note in event.notes] for event in events_of(text)] == [
        [35, 42],
        *[[36]] * 4,
        [46],
        [73, 76],
        [56],
    ]


def test_smooths_pedal_and_tweaks():
    text = bar('#[p, <]# {{(ha. (hu.) he.)}} #[/<, "dolce" +1/2]# hi.')
    part = movement_of(text).parts[0]
    assert [(len(e.slurs_opened), len(e.slurs_closed)) for e in part.voices[0].events] == [
        (1, 0),
        (1, 1),
        (0, 1),
        (0, 0),
    ]
    assert sorted(part.directions, key=repr) == [
        Dynamic(0, 0, "p"),
        Hairpin(0, 0, 6, True),
        Pedal(0, 0, 6),
        Words(7, 0, "dolce"),
    ]


def test_chants():
    events = events_of(bar("ha. hu.he aa.hi hv.") + '  " Twin-kle _ star "\n  “ * 星 ”\n')
    assert [[(lyric.text, lyric.verse) for lyric in event.lyrics] for event in events] == [
        [("Twin", 1)],
        [("kle", 1), ("星", 2)],
        [],
        [("star", 1)],
        [],
    ]
    assert [(event.lyrics[0].syllabic, event.lyrics[0].extend) for event in events[:2]] == [
        (Syllabic.BEGIN, False),
        (Syllabic.END, True),
    ]


def test_a_comp_is_chord_symbols_and_no_notes():
    text = "VOICES:\n  c: Chords #[comp]#\n  v: Voice\n# da Xev\n1\n c| Xev. Wovn. vXvaev. Vevnr. |\n v| ha= |\n"
    (part,) = movement_of(text).parts
    assert [chord_name(symbol) for symbol in part.directions] == ["C", "Dm7", "C/G", "G7(b9)"]
    assert notes(text) == parse_notes("0:4:60")


def form(*lines):
    return "# da |1.|\n" + "".join(
        f"{line}\n" if "." not in line else "{}\n | {} |\n".format(*line.split(" ", 1)) for line in lines
    )


def test_laps_become_endings():
    text = form("A", "1 ha.", "2'1 hu. %A", "2'2 he.", "B", "3 hi.")
    assert played(text) == [60, 62, 60, 64, 65]
    assert [(one.ending, one.repeat_times) for one in movement_of(text).bars] == [
        ((), 0),
        ((1,), 2),
        ((2,), 0),
        ((), 0),
    ]


def test_typed_jumps_become_da_capo_and_coda_signs():
    fine = form("A", "1 ha. %B %End", "B", "2 hu. %A", "End")
    assert played(fine) == [60, 62, 60]
    assert [(one.fine, one.jump) for one in movement_of(fine).bars] == [(True, None), (False, Jump.DA_CAPO)]
    coda = form("1 hv.", "A", "2 ha. %3 %C", "3 hu. %A'2", "C", "4 he.")
    bars = movement_of(coda).bars
    assert played(coda) == [55, 60, 62, 60, 64]
    assert (bars[1].segno, bars[1].to_coda, bars[2].jump, bars[3].coda) == (True, True, Jump.DAL_SEGNO, True)


def test_an_order_that_no_signs_give_is_still_played():
    text = form("A", "1 ha. %C %B", "B", "2 hu. %D", "C", "3 he. %A", "D", "4 hi. %B")
    assert played(text) == [60, 64, 60, 62, 65, 62, 64, 65]


def test_tracks_are_movements():
    text = "++*\nSCORE: Suite\n+++\nTRACK: I\n+++\n1\n | do= |\n+++\nTRACK: II\n+++\n1\n | ro= |\n*++\n"
    score, _ = read(text)
    assert (score.metadata.title, [movement.metadata.title for movement in score.movements]) == ("Suite", ["I", "II"])


@pytest.mark.parametrize(
    "saved",
    [
        lambda text: text.replace("\n", "\r").encode(),
        lambda text: text.replace("\n", "\r\n").encode("utf-16"),
        lambda text: text.replace("  ", "\t").replace(" h", "\u00a0h").encode("cp1252"),
        lambda text: f"Try this:\n```counternote\n{text}```\nNice?".encode("utf-8-sig"),
        lambda text: "".join(f"      {line}  \n" for line in text.splitlines()).replace("'", "’").rstrip().encode(),
    ],
)
def test_text_as_people_save_and_paste_it(saved):
    text = bar("ha.hu'he.hi hv-")
    assert notes_of(read(saved(text))[0]) == notes(text)


def test_several_errors_with_carets_in_one_run():
    text = "# da Xev\n1\n f| ha. lx. hu- |\n2\n f| ha— |\n3\n f| ha= hu. |\n4\n f| [ha'hu |\n5\n f| ha= |\n"
    found = messages(text)
    assert [(entry.place.line, entry.place.column) for entry in found] == [(3, 9), (5, 7), (7, 9), (9, 5)]
    assert str(found[0]).splitlines() == [
        "<input>:3:9: error: `lx` is no span (note); did you mean `lz`? [unknown-word]",
        "     f| ha. lx. hu- |",
        "            ^",
    ]
    assert "em dash" in found[1].message
    assert found[2].message == "bar 3, voice f has 5 clicks (beats); the groove (time signature) has 4"


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("hello\n", "no-music"),
        (bar("ha"), "no-hold"),
        (bar("hahu."), "unknown-word"),
        (bar("vo{lv."), "open-ring"),
        (bar("%%"), "bad-rep"),
        (bar("ha. | hu."), "unexpected"),
        (bar("nyp*9."), "out-of-range"),
        (bar("(ha="), "open-smooth"),
        (bar("#[finger]# ha="), "bad-tweak"),
        (bar("ha= %Z"), "missing-round"),
        (bar("ha=", cue="da Xev |0.|"), "bad-groove"),
        (bar("ha=", cue="da Xevv |4.|"), "cue-as-remark"),
        (bar("ha=") + "ha. hu. he.\n", "music-as-round"),
        (bar("ha=") + '" one two "\n', "chant-too-long"),
        (bar("[" * 50_000), "limit"),
        (bar("ha=", cue="|999999=|") + "2\n", "limit"),
        ("99999999999999999999\n | do= |\n", "limit"),
    ],
)
def test_faults_are_named(text, code):
    assert code in [entry.code for entry in messages(text)]


def test_the_other_versions():
    old = "# da |4.|\n1\n | da. ya. ta. hv. |\n2\n | dahv- ba!nDaevae? hh. |\n"
    assert notes(old) == parse_notes("0:1:60 1:1:55 2:1:72 3:1:55 4:2:60 4:2:67 6:1:48 6:1:52 6:1:55 6:1:60 6:1:64")
    new = "JA XOV |4.|\n1\n | se. mawi. loLaeva. me++ |\n2\n | aa- [ma'da].aa.sa |\n"
    assert notes(new) == parse_notes(
        "0:1:79 1:1:64 1:1:57 2:1:57 2:1:69 2:1:73 2:1:76 2:1:81 3:3:76 6:2/3:64 20/3:2/3:66 22/3:2/3:67"
    )


def test_a_text_that_fits_two_versions_says_which_was_assumed():
    text = "# da |1.|\n1\n | la. |\n"
    score, (said,) = read(text)
    assert (notes_of(score)[0][2], said.code) == (72, "assumed-version")
    assert notes(text, "counternote-0.8")[0][2] == notes("NOTATION: Counternote 0.8.0\n" + text)[0][2] == 84


@needs_shared
def test_the_shared_cases():
    for name, case in tomllib.loads((SHARED / "cases/counternote.toml").read_text("utf-8")).items():
        assert notes(case["text"], case.get("format", "counternote")) == parse_notes(case["notes"]), name
        if "played" in case:
            assert played(case["text"]) == [int(pitch) for pitch in case["played"].split()]


@needs_shared
def test_every_example_of_the_specification_parses_and_equivalents_are_equal():
    specification = (SHARED / "specs/counternote-0.9.0.md").read_text("utf-8")
    blocks = re.findall(r"(?:^(?:    .*)?\n)+", specification, re.MULTILINE)
    examples = [block for block in blocks if re.search(r"^ +\d+\n.*?\|", block, re.MULTILINE | re.DOTALL)]
    assert len(examples) >= 15
    assert all(notes(example) for example in examples)
    pairs = re.findall(r"(\|.*\|)\n +# \w+ equivalent to\n(?= +(\|.*\|))", specification)
    different = [pair for pair in pairs if len({tuple(notes(f"1\n{voice}\n")) for voice in pair}) > 1]
    # By the specification's own rule for short cuts, `da-da` lasts a half note.
    assert len(pairs) > 10
    assert [first.strip("| ") for first, _ in different] == ["da-da"]
    assert notes("1\n| da-da |")[1][0] == Fraction(1)


def test_a_lick_lands_on_its_last_whole_word():
    *graces, main = events_of(bar("ha^u/he="))
    assert [event.notes[0].pitch for event in (*graces, main)] == [60, 62, 64]


def test_a_rep_can_be_sung():
    events = events_of(bar("ha- hu-") + '2\n | %% |\n " a b "\n')
    assert [[lyric.text for lyric in event.lyrics] for event in events] == [[], [], ["a"], ["b"]]


def test_remarks_on_a_stage_and_after_a_voice_are_kept():
    score, said = read("++*\n# first\nSCORE: X\n+++\nTRACK: Y\n+++\n# da Xev\n1\n | ha= | # last\n*++\n")
    (movement,) = score.movements
    assert (score.metadata.title, movement.bars[0].remarks, said) == ("X", ("first", "last"), [])


@pytest.mark.parametrize(
    ("text", "code"),
    [
        (bar("la=", cue="ma Xov |4.| @allegro ma non troppo"), "cue-as-remark"),
        (bar("la=", cue="ma Xov|4.|"), "cue-as-remark"),
        (bar("la=", cue="C major |4.|"), "cue-as-remark"),
        (bar("la=", cue="do re mi"), "two-seeds"),
        ("1 | ha= |\n2 | hu= |\n", "number-as-label"),
        (bar("ha=") + "2\nhu=\n", "music-as-round"),
        ("++*\n" + bar("ha="), "open-frame"),
    ],
)
def test_slips_that_would_give_other_notes_draw_a_warning(text, code):
    assert [entry.code for entry in messages(text)] == [code]


@pytest.mark.parametrize(
    "notation", ["", "NOTATION: Counternote 0.9.0\n", "NOTATION: Counternote 0.9.0 #[tweaks 2]#\n"]
)
@pytest.mark.parametrize("label", ["ALT", "S1V2", "TRACK", "KEY"])
def test_an_indented_line_under_voices_is_a_voice_whatever_its_label(label, notation):
    stage = f"VOICES:\n  SOP: Women\n  {label}: #[with SOP]#\nSCRIBE: Anon\n"
    score, said = read(f"{notation}{stage}# da Xev |1.|\n1\n  SOP| he. |\n  {label}| ha. |\n", "counternote")
    (part,) = score.movements[0].parts
    assert (part.name, [voice.label for voice in part.voices], said) == ("Women", ["SOP", label], [])
    assert score.movements[0].metadata == Metadata(composer="Anon")
