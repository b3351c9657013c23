"""Files of many tunes, files as people save them, and bad input."""

import pytest

from cnconvert import ConversionError, Limits
from tests.abc.support import HEADER, codes, tune
from tests.support import notes_of, read

GOOD = "X:1\nT:Café\nL:1/4\nK:G\nGABc|\ndef2|]\n"


def test_a_bad_tune_costs_only_itself():
    score, diagnostics = read(f"{GOOD}\nX:2\nK:C\nAB c/0|\n\nX:3\nK:C\nZ2000000000|\n{GOOD}")
    assert len(score.movements) == 2
    assert [(found.code, found.place.line, found.place.column) for found in diagnostics] == [
        ("abc-syntax", 10, 4),
        ("limit", 14, 1),
    ]


def test_the_header_of_the_file_is_for_every_tune():
    score, _ = read("B:Airs\nM:3/4\nL:1/4\n\nX:1\nK:C\nC3|\n\nX:2\nL:1/8\nK:C\nC6|\n")
    assert (score.metadata.title, [length for _, length, _ in notes_of(score)]) == ("Airs", [3, 3])


@pytest.mark.parametrize(
    "saved",
    [
        GOOD.encode("utf-16"),
        GOOD.replace("\n", "\r\n").encode("utf-8-sig"),
        ("%%abc-charset iso-8859-2\n" + GOOD).encode("iso-8859-2"),
        GOOD.replace("\n", "\n\n").encode(),
        GOOD.replace("\n", " \n    ").encode(),
        f"```abc\n{GOOD}```\n".encode(),
        GOOD.removeprefix("X:1\n").encode(),
    ],
)
def test_text_as_people_save_it(saved):
    assert read(saved, "abc")[0] == read(GOOD)[0]


@pytest.mark.parametrize(
    ("body", "code", "column"),
    [
        ("C ? D", "abc-syntax", 3),
        ('C "Am D|E', "abc-syntax", 3),
        ("C [DF|E", "abc-syntax", 6),
        ("C !odd!D", "abc-skipped", 3),
        ("C (DE", "loose-slur", 3),
        ("C D-", "loose-tie", 4),
        ("[C2E] D", "abc-chord-lengths", 5),
        ("%%abc-include other.abh\nC", "abc-skipped", 3),
    ],
)
def test_whatever_is_skipped_is_reported_with_its_place(body, code, column):
    assert [(found.code, found.place.line, found.place.column) for found in tune(body)[1]] == [(code, 5, column)]


def test_text_between_tunes_is_reported():
    assert codes(read(f"{GOOD}\nA fine tune.\n")[1]) == ["abc-skipped"]


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("just words", "abc-tune"),
        ("X:1\nT:Empty\nK:C", "abc-tune"),
        ("X:1\nM:4/0\nK:C\nA|", "meter"),
        ("X:1\nL:0\nK:C\nA|", "abc-syntax"),
        ("X:1\nK:Q\nA|", "abc-syntax"),
        (f"{HEADER}K:C\nC,,,,,,,|", "abc-syntax"),
        (f"{HEADER}K:C\nA{'9' * 5000}|", "abc-syntax"),
        (f"{HEADER}K:C\nA2000000000|", "limit"),
        (f"{HEADER}K:C\nA|[M:2000000000/4]A|", "limit"),
        (f"{HEADER}K:C\nZ2000000000|", "limit"),
        (f"{HEADER}K:C\n{'(' * 100}A|", "limit"),
        (f"{HEADER}K:C\nA/100003 A/100019 A/100043 A/100049|", "limit"),
        (f"{HEADER}P:((A999)999)999\nK:C\nP:A\nA4|", "limit"),
        (f"{HEADER}m:T = {'A' * 5000}\nK:C\n{'T' * 5000}|", "limit"),
    ],
    ids=lambda value: value[-20:],
)
def test_bad_input_gets_our_own_error(text, code):
    with pytest.raises(ConversionError) as raised:
        read(text + "\n", "abc")
    assert raised.value.diagnostics[-1].code == code


def test_the_limits_count_the_whole_file():
    with pytest.raises(ConversionError, match="more than 25 bars"):
        read(f"{HEADER}K:C\nZ10|\n\n" * 3, limits=Limits(bars=25))
