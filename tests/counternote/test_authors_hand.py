"""What the writer chooses so that its text reads as if typed, and that each choice comes back whole."""

import re
from dataclasses import replace

import pytest

import cnconvert
from cnconvert import model as m
from cnconvert.model.walk import part_events
from tests.counternote import plain_reader
from tests.counternote.support import VERSIONS, bar, events_of, messages, movement_of, rewritten, voices_in
from tests.support import ROOT, melody, notes_of, read

THIRD = "NOTATION: Counternote 0.9.0 #[tweaks 3]#\n"
ONE_STAFF = "VOICES:\n  l: Lute\n  l2: #[with l]#\n"


def bars(*voices, cue="da Xev |4.|"):
    return f"# {cue}\n" + "".join(f"{number}\n  | {voice} |\n" for number, voice in enumerate(voices, 1))


def music(text):
    """The lines after the stage, with runs of spaces as one."""
    return [" ".join(line.split()) for line in text.split("+++\n")[-1].splitlines() if line.strip()][:-1]


def written(text, **options):
    """The text written again, which must say nothing that changes the music."""
    said = []
    again = cnconvert.convert(text, format="counternote", verify=True, diagnostics=said, **options)
    assert [entry.message for entry in said if entry.severity is not cnconvert.Severity.NOTE] == []
    return again


def ensemble(*parts):
    """One bar. A part is its name, then the pitch of each of its voices."""
    score = melody([60] * 4)
    score.movements[0].parts = [
        m.Part(name, [m.Voice([m.Event(0, score.movements[0].end, [m.Note(pitch)])]) for pitch in pitches])
        for name, *pitches in parts
    ]
    return score


def labels(score):
    return " ".join(re.findall(r"^ +(\w+)\|", cnconvert.write(score), re.MULTILINE))


@pytest.mark.parametrize(
    ("parts", "expected"),
    [
        ([("Violin I", 76), ("Violin II", 67), ("Viola", 60), ("Violoncello", 48)], "vln1 vln2 vla vc"),
        ([("Sopran", 72), ("Alt", 67), ("Tenor", 60), ("Bass", 48)], "s a t b"),
        ([("Women", 72, 67), ("Men", 60, 48)], "s a t b"),
        ([("Flute", 76), ("Guitar", 60, 48)], "fl g g2"),
        ([("Zither", 76), ("Zurna", 60)], "z zur"),
        ([("Flute", 76)], ""),
    ],
)
def test_labels(parts, expected):
    assert labels(ensemble(*parts)) == expected


def test_four_unnamed_voices_with_words_are_labelled_by_range_and_lose_the_sources_labels():
    score = ensemble(("", 48, 60), ("", 72, 67))
    for number, voice in enumerate(voice for part in score.movements[0].parts for voice in part.voices):
        voice.label = f"V{number}"
    score.movements[0].parts[0].voices[0].events[0].lyrics = (m.Lyric("Sing"),)
    assert labels(score) == "b t s a"


def test_the_stage_says_only_what_is_not_the_default():
    score = ensemble(("", 60))
    score.movements[0].parts[0].instrument.program = 0
    assert "VOICES" not in cnconvert.write(score)
    score.movements[0].parts[0].name = "Flute"
    assert "VOICES:\n  fl: Flute #[program 1]#\n" in cnconvert.write(score)


@pytest.mark.parametrize("version", VERSIONS)
def test_a_rep_has_the_smooths_and_tweaks_of_its_bar_but_not_its_directions(version):
    figure = "(ha. #[tenuto]# hu.) he-"
    text = bars("#[p]# " + figure, figure, figure.replace("he-", "#[f]# he-"), "ha=")
    again = written(text, to=version)
    assert [voice in ("%%", "%") for voice in voices_in(again)] == [False, True, True, False]
    assert events_of(again) == events_of(text)


@pytest.mark.parametrize(
    "text",
    [
        bars("ha- he-", "ha- he-") + '" two words "\n',
        bars("ha- he-", "ha- he-", "aa="),
        bars("(ha- he-", "(ha- he-", "ha=))"),
        bars("ha- he-") + "B\n2\n | ha- he- |\n",
        bars("ha- he-") + "2\n # ra Xev\n | ha- he- |\n",
    ],
)
def test_no_rep_under_words_before_a_tie_within_a_smooth_or_after_a_fresh_start(text):
    assert "%%" not in written(text)


def test_a_typed_rep_still_has_no_smooths():
    slurs = [[bool(event.slurs_opened) for event in events_of(head + bars("(ha- he-)", "%%"))] for head in ("", THIRD)]
    assert slurs == [[True, False, False, False], [True, False, True, False]]


@pytest.mark.parametrize(
    ("held", "other", "expected"),
    [
        ("vXaxa., vXaxa.,", "ho, hh. ho, hh.", ["vXaxa{ho,}. vXaxa{ho,}."]),
        ("va-.", "hh, ho, hh-", ["va{hh, ho,}-"]),
        ("(ve. va-)", "hh. ho, hh.,", ["(ve. va){ho,}.,"]),
        ("va-.", "ho., he, hh.", ["va-.", "ho., he, hh."]),
        ("va, hh, ve-", "ho. hh-", ["va, hh, ve-", "ho. hh-"]),
    ],
)
def test_a_voice_that_mostly_rests_is_in_rings(held, other, expected):
    text = written(f"{ONE_STAFF}# da Xev |6,|\n1\n l| {held} |\n l2| {other} |\n")
    assert (voices_in(text), "l2:" in text) == (expected, len(expected) > 1)
    assert plain_reader.notes(plain_reader.read(text)) == notes_of(read(text)[0])


def test_rings_come_back_in_the_voice_that_they_came_from():
    text = f"{ONE_STAFF}# da Xev |3.|\n1\n l| va-. |\n l2| ho. hh- |\n2\n l| va-. |\n l2| he-. |\n"
    assert voices_in(written(text))[0] == "va{ho.}-"
    assert movement_of(written(text)).parts == movement_of(text).parts


FORM = (
    "# da Xev |1.| @60\n1\n | ha. |\n2\n # #[barline double]#\n | hu. |\n3\n | he. |\n"
    '4\n # #[tempo "rit."]#\n | hi. |\n5\n | ha. |\n6\n # @allegro\n | hu. |\n7\n # la Xov\n | ha. |\n'
)


def test_a_round_starts_after_a_double_bar_and_at_a_new_tempo_or_key():
    heads = [line for line in music(written(FORM)) if line.isalnum()]
    assert " ".join(heads) == "A 1 2 B 3 4 5 C 6 D 7"
    assert [one.section for one in movement_of(written(FORM)).bars] == [""] * 7


def test_numbering_by_rounds_comes_back_as_the_printed_numbers():
    text = written(FORM, numbering="rounds")
    assert " ".join(line for line in music(text) if line.isalnum()) == "A 1 2 B 1 2 3 C 1 D 1"
    assert rewritten(text) == rewritten(FORM)
    said = []
    cnconvert.convert(FORM.replace("\n7\n", "\n70\n"), format="counternote", numbering="rounds", diagnostics=said)
    assert [entry.code for entry in said] == ["lost-bar-number"]


def test_words_and_long_tweaks_stand_above_their_voice():
    text = written(bar('#[p]# ha. #["dolce", f]# hu. he-', "va. vu. #[glyph guitarGolpe]# ve-"))
    lines = text[text.index("  1\n") :].splitlines()[1:5]
    assert [" ".join(line.split()) for line in lines] == [
        '#[+1, "dolce", f]#',
        "v| #[p]# ha. hu. he- |",
        "#[glyph guitarGolpe +2]#",
        "v2| va. vu. ve- |",
    ]
    assert (lines[0].index("#"), lines[2].index("#")) == (lines[1].index("hu"), lines[3].index("ve"))


def test_a_tweak_above_a_whole_typed_stack_is_still_for_every_part():
    text = "1\n #[p]#\n a| ha= |\n #[f +1]#\n b| va= |\n"
    marks = [[[one.mark for one in part.directions] for part in movement_of(head + text).parts] for head in ("", THIRD)]
    assert marks == [[["p"], ["p", "f"]], [["p"], ["f"]]]
    assert [entry.code for entry in messages(THIRD + "1\n #[tenuto +1]#\n | ha= |\n")] == ["bad-tweak"]


def test_a_fretted_staff_states_only_the_strings_and_frets_that_cannot_be_worked_out():
    # E2 G3 B3, then B3 on the third string, where it stays; a chord of C; a fret that its pitch does not give
    voice = "pe. hv. hz. #[string 3]# hz. hz. #[string no]# hu. #[fret 9]# hu. vXaev."
    text = "VOICES:\n  g: Guitar #[tuning guitar, fretted]#\n" + bar(voice, cue="da Xev |8.|")
    places = [(note.string, note.fret) for event in events_of(text) for note in event.notes]
    assert places[:7] == [(6, 0), (3, 0), (2, 0), (3, 4), (3, 4), (None, None), (2, 9)]
    assert places[7:] == [(6, 8), (5, 7), (3, 0)]
    assert voices_in(written(text)) == [voice]


def test_a_chord_chart_is_its_comp_line():
    score = melody([71, 71, 71, 71] * 3)
    (movement,) = score.movements
    (part,) = movement.parts
    for event in part_events(part):
        event.notes = [replace(event.notes[0], head=m.Notehead.SLASH, silent=True)]
    part.directions = [m.ChordSymbol(one.start, 0, root, m.ChordKind.MAJOR) for root, one in enumerate(movement.bars)]
    for one in movement.bars:
        one.barline = m.Barline.INVISIBLE
    text = cnconvert.write(score, seed="da Xev")
    assert voices_in(text) == ["Xev. aa. aa. aa.", "Vev. aa. aa. aa.", "Wev. aa. aa. aa."]
    assert text.count("barline") == 1
    again = movement_of(text)
    assert [one.barline for one in again.bars] == [m.Barline.INVISIBLE] * 3
    assert [event.notes for event in part_events(again.parts[0])] == [event.notes for event in part_events(part)]


def test_a_figure_has_one_spelling_in_a_bar_and_keeps_it_under_words():
    text = bar("hm., ha,he lm,he'lm,he", "va.ve va.ve va.ve", cue="da Xev |3.|")
    assert voices_in(written(text))[1] == "va, ve, va, ve, va, ve,"
    sung = written(bar("ha.hu he.hi lv.", cue="da Xev |3.|") + '" one two three four five "\n')
    voice, chant = sung[sung.index("  1\n") :].splitlines()[1:3]
    assert voices_in(sung) == ["ha.hu he.hi lv."]
    assert [voice.index(word) for word in ("ha", "he", "lv")] == [
        chant.index(word) for word in ("one", "three", "five")
    ]


def test_a_line_within_another_of_its_kind_keeps_its_length():
    text = bar("#[dashes]# ha. #[dashes for=1]# hu. he. #[/dashes]# hi.")
    assert [(line.onset, line.end) for line in movement_of(written(text)).parts[0].directions] == [(0, 3), (1, 2)]


@pytest.mark.parametrize("name", ["arts", "band", "printed"])
def test_plain_text_has_no_tweak_in_its_bars_and_one_note(name):
    score, said = read(ROOT / f"benchmarks/fuzz_seeds/counternote/{name}.cn")[0], []
    text = cnconvert.write(score, plain=True, diagnostics=said)
    assert [part for part in text.split("\n+++\n")[2::2] if "#[" in part] == []
    assert [(entry.code, entry.severity) for entry in said] == [("plain", cnconvert.Severity.NOTE)]
    assert messages(text) == []


def test_plain_text_keeps_every_syllable_in_its_verse_and_an_odd_bar_has_its_own_groove():
    text = (
        bar("#[sung]#hu^he. #[mf]# ha. hu. he. hi.", cue="da Xev |4.| #[irregular]#") + '" Sing- ing on " #[verse 2]#\n'
    )
    plain = rewritten(text, plain=True)
    assert music(plain) == ["# da Xev |5.|", "A", "1", "| hu^he. ha. hu. he. hi. |", '" "', '" Singing on "']


def test_groups_that_are_copied_read_as_those_that_are_read_afresh(monkeypatch):
    paths = [*(ROOT / "benchmarks/fuzz_seeds/counternote").glob("*.cn"), ROOT / "corpora/samples/lantern.cn"]
    copied = [read(path) for path in paths]
    monkeypatch.setattr("cnconvert.readers.counternote.timeline.known_groups", lambda context: None)
    assert [read(path) for path in paths] == copied


def test_a_lone_part_with_no_name_and_no_notes_is_still_a_part():
    score = melody([60] * 4)
    score.movements[0].parts = [m.Part()]
    assert len(movement_of(cnconvert.write(score)).parts) == 1


@pytest.mark.parametrize(
    ("short", "long"),
    [
        ("tab", "tuning guitar, fretted, clef tab"),
        ("tab D2 A2 D3 G3 B3 D4, capo 2", "tuning D2 A2 D3 G3 B3 D4, capo 2, fretted, clef tab"),
        ("notes+tab bass", "tuning bass, with-tab, fretted, transpose -12"),
    ],
)
def test_one_word_on_the_stage_says_a_usual_tablature(short, long):
    typed, spelled_out = (f"VOICES:\n  g: Guitar #[{items}]#\n" + bar("va. hv. hz. hu.") for items in (short, long))
    assert movement_of(typed) == movement_of(spelled_out)
    assert f"g: Guitar #[{short}]#" in written(spelled_out)


def test_palm_muting_and_the_wah_pedal_have_short_forms():
    short = "#[P.M.--]# va. ve. #[/P.M.]# vu. #[P.M.]# va. #[wah-open]# hv. #[dashes]# hu. #[/dashes]# ha-"
    long = short.replace("/P.M.", "/dashes").replace("P.M.", '"P.M."').replace("--", ", dashes")
    typed, spelled_out = (
        bar(voice, cue="da Xev |8.|") for voice in (short, long.replace("wah-open", "glyph guitarOpenPedal"))
    )
    assert movement_of(typed) == movement_of(spelled_out)
    assert voices_in(written(spelled_out, width=200)) == [short]


def test_short_forms_are_text_in_the_second_edition():
    (part,) = movement_of(THIRD.replace("tweaks 3", "tweaks 2") + bar("#[P.M.--]# va- #[wah-open]# ve-")).parts
    assert [words.text for words in part.directions] == ["P.M.--", "wah-open"]
