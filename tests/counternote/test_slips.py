"""What a new user types: each slip is named where it stands, with the Counternote for it."""

import random
import re

import pytest

import cnconvert
from cnconvert.diagnostics import Log
from cnconvert.limits import Limits
from cnconvert.readers.counternote.versions import read_any_version
from tests.counternote.support import VERSIONS, bar, messages
from tests.support import melody, notes_of, read

IN_G = "za Xev |4.|"


def said(text):
    """Every diagnostic but the one about versions."""
    found = []
    try:
        cnconvert.read(text, "counternote", diagnostics=found)
    except cnconvert.ConversionError as error:
        found = error.diagnostics
    return [entry for entry in found if entry.code != "assumed-version"]


@pytest.mark.parametrize(
    ("voice", "shown"),
    [
        ("C#4=", "`hp`"),
        ("Bb3=", "`ho`"),
        ("c4=", "`hi`"),
        ("C=", "the note C4 is `hi`"),
        ("G=", "G major is `Xev`"),
        ("G7=", "`Xevn`"),
        ("Dm=", "`Vov`"),
        ("Am=", "#[comp]#"),
        ("C/E=", "`vYeaev`"),
        ("F#m7b5=", "`Zopn`"),
        ("mf ha=", "`#[mf]#`"),
        ("pp ha=", "`#[pp]#`"),
        ("!f! ha=", "`#[f]#`"),
        ("#[mf] ha=", "`#[mf]#`"),
        ("ha- cresc. hu-", "`#[<]#`"),
        ("ha- dim. hu.", "`#[>]#`"),
        ("3/4 ha=", "`# |3.|`"),
        ("120bpm ha=", "`# @120`"),
        ("snare=", "`pf`"),
        ("cowbell=", "`kb`"),
        ("kk'hh=", "`st`"),
        ("rest=", "`hh`"),
        ("ha4", "`.` quarter"),
        ("ha#=", "`hr`"),
        ("ha-~ ha-", "`aa`"),
        ("[ha he lv]=", "`hXaev`"),
        ("ha+he=", "`hXae`"),
        ("ha'=", "octave"),
        ("Lv=", "`lv`"),
        ("%", "`%%`"),
        ("ha= x2", "`%A`"),
        ("do. re. mi. fa.", "`ha hu he hi lv lm lz`"),
    ],
)
def test_what_other_notations_write_is_shown_in_the_key_in_force(voice, shown):
    assert any(shown in entry.message and entry.place.line == 3 for entry in messages(bar(voice, cue=IN_G)))


def test_advice_is_in_the_texts_own_version_and_every_foreign_word_gets_it():
    assert "`do`" in messages(bar("C4=", cue="|4.|"))[0].message
    assert "`ma`" in messages("NA XEV |4.|\n1\n | G3= |\n")[0].message
    assert [entry.place.column for entry in messages(bar("C#4. D4. E4-"))] == [5, 10, 14]


@pytest.mark.parametrize(
    ("cue", "meant"),
    [
        ("za Xev |4/4|", "za Xev |4.|"),
        ("za Xev |4.| @90bpm", "za Xev |4.| @90"),
        ("za Xev |4.| @ 90", "za Xev |4.| @90"),
        ("za Xev 4/4 120bpm", "za Xev |4.| @120"),
        ("2+2/4", "|2.2.|"),
        ("♩=120", "@120"),
        ("Tempo: 96", "@96"),
        ("G major", "za Xev"),
        ("Key: F#m", "fa Xov"),
        ("za xov", "za Xov"),
        ("za Xev allegro", "za Xev @allegro"),
        ("mf", "#[mf]#"),
    ],
)
def test_a_mistaken_cue_is_mended(cue, meant):
    (found,) = said(bar("ha=", cue=cue))
    assert (found.code, found.message.rpartition("write ")[2]) == ("cue-as-remark", f"`# {meant}`")
    assert said(bar("ha=", cue=meant)) == []


def test_a_mistaken_cue_says_what_is_lost():
    assert "`za Xev` is lost" in messages(bar("ha-.", cue="za Xev |3/4|"))[0].message


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("# da Xev\n | ha= |\n | hu= |\n", "stacked-lines"),
        (bar("ha=") + "  Twin- kle star\n2\n | ha= |\n", "lyrics-as-round"),
        (bar("ha=") + "  star\n", "lyrics-as-round"),
        ("C G Am F\n" + bar("ha="), "chords-as-round"),
        ("3/4\n" + bar("ha="), "cue-as-round"),
        ("za Xev\n1\n | ha= |\n", "cue-as-round"),
        ("|4.|\n" + bar("ha="), "cue-as-voice"),
        ("KEY: G\n" + bar("ha="), "cue-as-entry"),
        ("Title: Tune\n" + bar("ha="), "entry-as-round"),
        ("Bar 1\n | ha= |\n", "number-as-round"),
        ("// slowly\n" + bar("ha="), "remark-as-round"),
        (bar("ha=") + "%A\n", "jump-as-round"),
        (bar("ha=") + "# #[D.C.]#\n", "stray-cue"),
        (bar("ha=", cue="ga Xev"), "cue-as-remark"),
        ("VOICES:\n  v: Voice\n1\n v| ha= |\n2\n b| ha= |\n", "unknown-voice"),
        ("# da Xev\n1\n |1. ha= |\n", "repeat-sign"),
        (bar("ha=", "va-"), "short-voice"),
        (bar("hae="), "drift"),
        (bar("dn,dn'dm,dm hh-."), "sync-in-cut"),
        ("VOICES:\n  r: right hand\n  l: left hand\n" + bar("ha=", "va="), "hands-apart"),
    ],
)
def test_no_slip_passes_in_silence(text, code):
    assert [entry.code for entry in said(text)] == [code]


def test_repeat_signs_are_marked_at_their_colons():
    found = messages("# da Xev\n1\n  |: ha= |\n2\n  | ha= :|\n")
    assert [(entry.place.line, entry.place.column, "`%A`" in entry.message) for entry in found] == [
        (3, 4, True),
        (5, 9, True),
    ]


@pytest.mark.parametrize(
    "text",
    [
        "# da Xev\n1\n  |: ha-.,: |\n",
        bar("ha=") + "B\n2\n | ha= |\nChorus\n3\n | ha= |\nSecond Verse\n4\n | ha= |\n",
        bar("ha=") + "\nThe storm passes\n2\n | ha= |\n",
        "# a waltz in 3/4, they say\n" + bar("Dam- Dev-"),
        "# da Xev\n r| ha= |\n l| va= |\n\n r| hu= |\n",
    ],
)
def test_what_is_meant_draws_no_message(text):
    assert said(text) == []


def test_familiar_stage_keys():
    text = "++*\nTITLE: My tune\nCOMPOSER: Traditional\n{}+++\n" + bar("ha=") + "*++\n"
    metadata = read(text.format(""))[0].metadata
    assert (metadata.title, metadata.composer) == ("My tune", "Traditional")
    released = read(text.format("NOTATION: Counternote 0.9.0\n"))[0]
    assert (released.metadata.title, released.metadata.other[0]) == ("", ("title", "My tune"))
    assert read(cnconvert.write(released))[0].metadata == released.metadata


@pytest.mark.parametrize("version", VERSIONS)
@pytest.mark.parametrize("text", ["3/4", "120bpm", "G major", "Am", "C G Am", "ga", "za Xev", "Bar 1", "repeat", "mf"])
def test_the_writers_remarks_and_rounds_are_no_slips(text, version):
    score = melody([60] * 8)
    score.metadata.other = (("key", text),)
    for one in score.movements[0].bars:
        one.section, one.remarks = text, (text,)
    assert read(cnconvert.write(score, format=version))[1] == []


def version_of(text):
    try:
        return read_any_version(text, Limits(), Log()).dialect.format_name
    except cnconvert.ConversionError:
        return None


def test_a_typo_is_an_error_and_no_other_version():
    (error,) = messages("# |4.|\n1\n  | do. ro. ma. ba. |\n2\n  | ga. la. na. da. |\n")
    assert (error.place.line, error.place.column) == (5, 5)
    assert "`za`" in error.message
    assert "-f counternote-0.8" in error.message
    assert version_of("# ga |4.|\n1\n | ga. go. ga. da. |\n") is None


@pytest.mark.parametrize("version", ["counternote-0.9", *VERSIONS[1:]])
def test_each_version_is_recognised_and_one_slip_makes_it_no_other(version):
    chance = random.Random(7)
    for tonic in range(55, 67, 2):
        score = melody([tonic + step for step in (0, 2, 4, 5, 7, 9, 11, 12, 7, 4, 2, 0)])
        text = cnconvert.write(score, format=version, pitch="tones")
        text = re.sub(r" [A-Z]ev\b", "", re.sub(r"(?s).*VOICES:\n.*?\n.*?\n|\*\+\+", "", text))
        assert (version_of(text), notes_of(read(text, "counternote")[0])) == (version, notes_of(score))
        for letter in chance.sample(list(re.finditer("[A-Za-z#]", text)), 12):
            slip = text[: letter.start()] + chance.choice("abdegjpqwxy@") + text[letter.end() :]
            assert version_of(slip) in (version, None), slip
