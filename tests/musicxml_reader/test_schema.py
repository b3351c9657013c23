"""Each element and attribute of the schema is read, is layout, or is reported; and so is what the schema lacks."""

import ast
import re

import pytest
from lxml import etree

from cnconvert.notations import musicxml as names
from cnconvert.readers.musicxml import schema
from tests.musicxml_reader.building import attributes, document, note
from tests.support import ROOT, SHARED, needs_shared, read

XS = "{http://www.w3.org/2001/XMLSchema}"


def declared():
    """(tag, attributes) of each element that a score can hold, but for what is inside a reported one."""
    root = etree.parse(str(SHARED / "data/musicxml-schema/musicxml.xsd")).getroot()
    named = {(each.tag.removeprefix(XS), each.get("name")): each for each in root.iterchildren(XS + "*")}

    def members(definition):
        for child in definition.iterchildren(XS + "*"):
            kind = child.tag.removeprefix(XS)
            if kind in ("element", "attribute"):
                yield kind, child
            elif kind in ("group", "attributeGroup"):
                yield from members(named[kind, child.get("ref")])
            else:
                yield from members(named.get(("complexType", child.get("base")), etree.Element("none")))
                yield from members(child)

    found, seen, waiting = [], set(), [named["element", "score-partwise"], named["element", "score-timewise"]]
    while waiting:
        element = waiting.pop()
        if element not in seen:
            seen.add(element)
            own = list(members(named.get(("complexType", element.get("type")), element)))
            said = {
                (each.get("name") or each.get("ref")).rpartition(":")[2] for kind, each in own if kind == "attribute"
            }
            found.append((element.get("name"), said))
            if element.get("name") not in schema.REPORTED_ELEMENTS:
                waiting += [each for kind, each in own if kind == "element"]
    return found


@needs_shared
def test_the_lists_are_the_schemas():
    elements = declared()
    lists = [schema.READ, schema.LAYOUT_ELEMENTS, schema.REPORTED_ELEMENTS]
    assert sorted(tag for each in lists for tag in each) == sorted({tag for tag, _ in elements})
    pairs = {(tag, name) for tag, said in elements if tag in schema.READ for name in said}
    listed = {
        (tag, name)
        for each in (schema.READ, schema.OWN_LAYOUT_ATTRIBUTES)
        for tag in each
        for name in each[tag].split()
    }
    assert listed - pairs == {("accidental-mark", "cautionary")}  # which MuseScore writes
    assert {name for _, name in pairs - listed} - schema.LAYOUT_ATTRIBUTES == set(schema.REPORTED_ATTRIBUTES)


def test_what_is_said_to_be_read_is_named_in_the_reader():
    files = [path for path in (ROOT / "readers/musicxml").glob("*.py") if path.stem not in ("schema", "audit")]
    trees = [ast.parse(path.read_text("utf-8")) for path in (*files, ROOT / "convert/notations/musicxml.py")]
    prose = {node.value for tree in trees for node in ast.walk(tree) if isinstance(node, ast.Expr)}
    texts = [
        node.value for tree in trees for node in ast.walk(tree) if isinstance(node, ast.Constant) and node not in prose
    ]
    words = {word for text in texts if isinstance(text, str) for word in re.findall("[a-z][a-z-]*", text)}
    words |= {f"{chord}-{part}" for chord in ("root", "bass") for part in ("step", "alter")} | names.DYNAMICS
    assert {name for tag, said in schema.READ.items() for name in (tag, *said.split())} - words == set()


def said_of(second_bar):
    _, diagnostics = read(document([attributes() + note("C4", 4), second_bar]))
    return [(found.message, found.count, found.place.bar, found.place.part) for found in diagnostics]


@pytest.mark.parametrize(("tag", "what"), schema.REPORTED_ELEMENTS.items())
def test_an_element_that_is_not_read_is_reported(tag, what):
    bar = note("C4", 2, marks=f"<{tag}><inner/></{tag}>") * 2
    assert said_of(bar) == [(f"{what} are not read", 2, 2, "P0")]


@pytest.mark.parametrize(("name", "what"), schema.REPORTED_ATTRIBUTES.items())
def test_an_attribute_that_is_not_read_is_reported(name, what):
    value = "no" if name == "print-object" else "yes"
    bar = f'<attributes><key {name}="{value}"><fifths>0</fifths></key></attributes>' + note("C4", 4)
    assert said_of(bar) == [(f"{what} are not read", 1, 2, "P0")]


@pytest.mark.parametrize(
    ("bar", "what"),
    [
        ("<swoosh/>" + note("C4", 4), "unknown <swoosh> elements"),
        (note("C4", 4, "<Swoosh a='1'/>"), "unknown <Swoosh> elements"),
        (note("C4", 4, marks="<articulations><swoosh/></articulations>"), "unknown <swoosh> elements"),
        (note("C4", 4, marks="<fermata  spin = '3'/>"), "unknown attributes 'spin' of <fermata>"),
        (note("C4", 4, "<staccato/>"), "<staccato> elements that are out of place"),
        ("<words>loose</words>" + note("C4", 4), "<words> elements that are out of place"),
    ],
)
def test_what_the_schema_lacks_is_reported(bar, what):
    assert said_of(bar) == [(f"{what} are not read", 1, 2, "P0")]


def test_layout_and_comments_draw_no_word():
    layout = "<print new-page='yes'><staff-layout><staff-distance>9</staff-distance></staff-layout></print>"
    assert said_of(layout + "<!-- <swoosh/> -->" + note("C4", 4, "<stem default-y='3'>up</stem>")) == []
