import pytest

from cnconvert import ConversionError, Limits
from tests.mei.support import bar, mei, movement, strikes, struck
from tests.support import ROOT, read

PLAIN = bar("[c4 2]")
DOUBLING = '<beam id="b0">[c4 4]</beam>' + "".join(
    f'<beam id="b{n + 1}"><beam copyof="#b{n}"/><beam copyof="#b{n}"/></beam>' for n in range(40)
)


@pytest.mark.parametrize(
    ("text", "code", "line"),
    [
        ("<mei>\n<music>", "mei-syntax", 2),
        ("<html/>", "mei-structure", 1),
        ("<mei><meiHead/></mei>", "mei-structure", 1),
        ('<!DOCTYPE mei [<!ENTITY a "a">]>' + mei(PLAIN), "mei-entities", 1),
        (mei(PLAIN + bar('<note pname="q" oct="4" dur="2"/>')), "mei-value", 3),
        (mei(bar("[c4 3]")), "mei-value", 2),
        (mei(bar('<tuplet num="0">[c4 2]</tuplet>')), "mei-value", 2),
        (mei(bar('[c4 dur="brevis"]')), "mei-notation", 2),
        (mei(bar('<beam id="a"><beam copyof="#a"/></beam>')), "mei-copy", 2),
        (mei(bar('<note id="a" copyof="#b"/><note id="b" copyof="#a"/>')), "mei-copy", 2),
        (mei(bar(DOUBLING)), "limit", 2),
        (mei(bar('<multiRest num="2000000000"/>')), "limit", 2),
        (mei(PLAIN, definition='meter.count="2000000000" meter.unit="4"'), "limit", 1),
    ],
    ids=lambda value: str(value)[-12:],
)
def test_errors_have_their_line(text, code, line):
    with pytest.raises(ConversionError) as raised:
        read(text, "mei", limits=Limits(expansion=5_000))
    assert (raised.value.diagnostics[-1].code, raised.value.diagnostics[-1].place.line) == (code, line)


@pytest.mark.parametrize(
    ("section", "code"),
    [
        (bar("[c4 2]", controls="<harpPedal/>"), "mei-skipped"),
        (bar('[c4 2 artic="smear"]'), "mei-skipped"),
        (bar('[c4 2 tab.fret="3"]'), "mei-skipped"),
        (bar("[c4 2]", controls="[d4 2]"), "mei-skipped"),
        (bar("[c4 2]", controls='<slur startid="#x" endid="#y"/>'), "mei-skipped"),
        (bar('[c4 2 tie="i"]'), "loose-tie"),
        (bar("<mRpt/>"), "mei-repeat"),
        (bar("[c4]"), "mei-duration"),
        (bar("<app><lem>[c4 2]</lem><rdg>[d4 2]</rdg></app>"), "mei-editorial"),
    ],
    ids=lambda value: value[-40:].strip(),
)
def test_what_is_skipped_or_guessed_is_reported(section, code):
    assert movement(section)[1] == [code]


def test_layout_is_passed_over():
    assert movement("<pb/><sb/>" + bar('[c4 2 stem.dir="up" color="red"]', attributes='width="90"'))[1] == []


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_saved_text_is_detected_and_read(encoding):
    text = mei(bar('[c4 2 syl="für"]')).replace("\n", "\r\n").encode(encoding)
    assert read(text)[0].movements[0].parts[0].voices[0].events[0].lyrics[0].text == "für"
    assert struck(text) == strikes("C4@0")


@pytest.mark.parametrize("name", ["song", "parts"])
def test_the_seeds_for_fuzzing_are_read(name):
    assert len(read(ROOT / f"benchmarks/fuzz_seeds/mei/{name}.mei")[0].movements[0].bars) == 4
