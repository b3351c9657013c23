"""One slip draws one message, in everyday words, and each mend that it offers leaves a text that reads cleanly."""

import re

import pytest

import cnconvert
from cnconvert.assist.checking import check, mended
from cnconvert.diagnostics import Severity
from cnconvert.editor.assets import page_text
from cnconvert.limits import Limits
from cnconvert.model import ChordSymbol
from cnconvert.readers.counternote.slips.glossary import EVERYDAY, glossed
from tests.counternote.support import bar
from tests.support import notes_of

EXAMPLE, SONG, PIANO = (page_text(f"{name}.cn") for name in ("example", "song", "piano"))
LABELLED = EXAMPLE.replace("  | ", " r| ")
LEAD_SHEET = "VOICES:\n  c: #[comp]#\n" + re.sub(r'(?m)^(  ".*)$', r"\1\n c| Xev= |", EXAMPLE)


def faults(text):
    return [fault for fault in check(text, Limits()).faults if fault.code != "assumed-version"]


def squeezed(text):
    return re.sub(r" +", "", text)


def mends_of(text):
    """The texts that the only fault's mends give. None of them has a fault."""
    (fault,) = faults(text)
    prose = re.sub(r"`[^`]*`", "", fault.message)
    assert all(f"({EVERYDAY[term]}" in prose or f"({EVERYDAY[term[:-1]]}" in prose for term in terms_in(prose))
    results = [mended(text, mend) for mend in fault.mends]
    assert results and [faults(result) for result in results[:1]] == [[]]
    # A second choice of length may leave the bar short.
    assert all(later.code == "bar-length" for result in results[1:] for later in faults(result))
    return results


def terms_in(prose):
    return set(re.findall(r"\w+(?![\w'])", prose)) & EVERYDAY.keys() - {"clicks"}


@pytest.mark.parametrize(
    ("text", "right", "slip"),
    [
        (EXAMPLE, "2\n", ""),
        (EXAMPLE, "4\n", ""),
        (LABELLED, "2\n", ""),
        (SONG, "3\n", ""),
        (LEAD_SHEET, "3\n", ""),
        (LABELLED, "r| lm", "t| lm"),
        (LABELLED, "r| lm", "| lm"),
        (PIANO, "r| la-.", "t| la-."),
        (LEAD_SHEET, "c| Xev= |\n2", "| Xev= |\n2"),
        (EXAMPLE, "TITLE:", "TITLE"),
        (EXAMPLE, "TITLE:", "Title:"),
        (EXAMPLE, '" how', "how"),
        (SONG, '" change its', "change its"),
        (EXAMPLE, '" how   I     won-  der   "', "how I won- der"),
        (EXAMPLE, "da Xev", "C Xev"),
        (EXAMPLE, "da Xev", "C major"),
        (EXAMPLE, "|4.| @108", "4/4 108bpm"),
        (EXAMPLE, "# da", "da"),
        (EXAMPLE, "lm.   lv-", "lm.   lv"),
        (EXAMPLE, "hi.   hi.", "hi   hi."),
        (EXAMPLE, "hi.   hi.", "F4   hi."),
        (EXAMPLE, "hi.   hi.", "F.   hi."),
        (EXAMPLE, "hi.   hi.", "hi4   hi."),
        (EXAMPLE, "hi.   hi.", "Hi.   hi."),
        (EXAMPLE, "| hi.", "hi."),
        (SONG, "v| hi.", "v hi."),
        (EXAMPLE, "he.   |", "he."),
        (EXAMPLE, "3\n", "Bar 3\n"),
        (EXAMPLE, "# Change", "// Change"),
        (SONG, "Vevn-", "G7"),
        (SONG, "Vevn-", "G7-"),
        (SONG, "Wov-", "Dm"),
        (SONG, "Wov-", "Dm-"),
        (SONG, "Yev-", "F"),
        (PIANO, "#[mf]#", "mf"),
        (PIANO, "#[mf]#", "#[mf]"),
        (LEAD_SHEET, '  " what  you   are!        "\n c| Xev= |', ' c| Xev= |\n  " what  you   are!        "'),
        ("# da Xev |3.|\n0\n | hv. |\n1\n | ha-. |\n", "0\n | hv. |\n1", "1\n | hv. |\n2"),
        ("# da Xev\n1\n | ha= |\n2\n | hu= |\n", "1\n | ha= |\n2\n", " | ha= |\n"),
    ],
)
def test_the_mend_gives_back_the_text_that_was_meant(text, right, slip):
    assert right in text
    assert squeezed(mends_of(text.replace(right, slip, 1))[0]) == squeezed(text)


@pytest.mark.parametrize(
    ("voice", "meant"),
    [
        ("C#4=", "hp="),
        ("C=", "hi="),
        ("(Am- ha-)", "(Wov- ha-)"),
        ("C/E=", "vYeaev="),
        ("!f! ha=", "#[f]# ha="),
        ("ha- cresc. hu-", 'ha- #["cresc."]# hu-'),
        ("ha- dolce hu-", 'ha- #["dolce"]# hu-'),
        ("fermata ha=", "#[fermata]# ha="),
        ("#[stacato]# ha=", "#[staccato]# ha="),
        ("snare=", "pf="),
        ("kk'hh=", "kk'st="),
        ("ha- rest", "ha- hh-"),
        ("ha#=", "hr="),
        ("ha-~ ha-", "ha- aa-"),
        ("[ha he lv]=", "hXaev="),
        ("ha+he=", "hXae="),
        ("ha'=", "ha="),
        ("Lv=", "lv="),
        ("hq=", "ha="),
        ("hahu ha-.", "ha.hu ha-."),
        ("(ha- hu)", "(ha- hu-)"),
        ("[ha'hu'he] ha-", "[ha'hu'he]- ha-"),
        ("3- ha-", "he- ha-"),
        ("dn,dn'dm,dm hh-.", "dn,dn dm,dm hh-."),
    ],
)
def test_a_word_of_another_notation_is_rewritten(voice, meant):
    assert mends_of(bar(voice, cue="za Xev |4.|"))[0] == bar(meant, cue="za Xev |4.|")


@pytest.mark.parametrize(
    ("voice", "cue"),
    [
        ("3/4 ha-.", "# |3.|"),
        ("120bpm ha=", "# @120"),
        ("@96 ha=", "# @96"),
        ("#[tempo 96]# ha=", "# @96"),
        ("#[swing]# ha=", "# #[swing]#"),
        ("segno ha=", "# #[segno]#"),
    ],
)
def test_what_belongs_on_a_cue_is_moved_there(voice, cue):
    assert mends_of(bar(voice))[0].split("\n")[2:4] == [cue, f"  | {voice.rpartition(' ')[2]} |"]


@pytest.mark.parametrize(
    "text",
    [
        "KEY: G\n1\n | ha= |\n",
        "3/4\n1\n | do-. |\n",
        "|3.|\n1\n | do-. |\n",
        "# #[key G]#\n1\n | ha= |\n",
        "# G Xov\n1\n | ha= |\n",
        "# da Xev\n1\n | ha= ||\n",
        "# da Xev\n1\n | ha= |\n2\n | % |\n",
        "# da Xev\n1\n | ha= |\n2\n ha- hu-\n",
    ],
)
def test_other_mends_read_cleanly(text):
    mends_of(text)


def test_a_word_that_is_music_by_chance_has_a_mend_too():
    text = bar("ha- rit. hu-")
    assert [mended(text, mend) for fault in faults(text) for mend in fault.mends] == [bar('ha- #["rit"]# hu-')]


def test_no_mend_of_a_dropped_character_leaves_a_fault_where_it_wrote():
    mend_count = 0
    for at in (match.start() for match in re.finditer(r"\S", PIANO) if match.start() > PIANO.index("# da")):
        slip = PIANO[:at] + PIANO[at + 1 :]
        for fault, mend in [(found, found.mends[0]) for found in faults(slip) if found.mends]:
            after = [later for later in faults(mended(slip, mend)) if later.severity is Severity.ERROR]
            assert [later for later in after if later[:2] == fault[:2]] == [], (slip, mend)
            mend_count += 1
    assert mend_count > 40


def test_an_unlabelled_line_is_never_a_comp():
    for stage in ("VOICES:\n c: #[comp]#\n", "VOICES:\n c: #[comp]#\n v: Voice\n"):
        for text in (stage + EXAMPLE, stage + EXAMPLE.replace("1\n", "1\n c| Vev= |\n")):
            score = cnconvert.read(text, strict=True)
            (part,) = score.movements[0].parts
            assert notes_of(score) == notes_of(cnconvert.read(EXAMPLE))
            assert sum(isinstance(direction, ChordSymbol) for direction in part.directions) == text.count("c|")


def test_a_label_is_no_name_for_a_lone_melody_and_with_needs_no_entry():
    def parts(text):
        return [(part.name, part.staves) for part in cnconvert.read(text, strict=True).movements[0].parts]

    assert (parts(LABELLED), parts(LABELLED.replace("r|", "Flute|"))) == ([("", 1)], [("Flute", 1)])
    assert parts(PIANO.replace("  r: Piano\n", "")) == [("", 2)]
    assert "no line has the label `x`" in faults(PIANO.replace("with r", "with x"))[0].message


def test_another_version_is_named_as_the_text_can_state_it():
    text = "# |4.|\n1\n  | do. ro. ma. ba. |\n2\n  | ga. la. na. da. |\n"
    (fault,) = faults(text)
    stated = re.search(r"a first line `(.*?)`", fault.message)[1]
    assert faults(f"{stated}\n{text}") == []


def test_the_users_own_text_gets_no_gloss():
    assert glossed("a span, `a span`, a span and a knit") == "a span (note), `a span`, a span and a knit (chord)"
