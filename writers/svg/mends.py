"""Mends what Verovio has made of MusicXML, in its own MEI, before it is laid out."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import TypedDict
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

ALTERNATE = "\u2064"  # in the suffix of a chord symbol that is to stand in parentheses
UNDERSCORE = "\u02cd"  # stands in for one in a lyric, where Verovio would draw an elision
_LONG_REST = "rest-of-"  # with its count of bars, the class of such a bar in the SVG
_TAB_TEXT_SIZE = "57%"  # Verovio enlarges a tablature by 1.75, with all its text
_OVER_TAB_CHORDS = "26vu"  # half spaces, so that the symbols are nearer to their tablature than to the staff above
_OVER_TWIN = "12vu"
_SHORT_TAB_CLEF = "U+E06E"
_LONG_MARK = 4  # letters; such a rehearsal mark starts at its bar line, where a shorter one is centred
_TEXTS = ("dir", "dynam", "harm", "reh", "repeatMark", "tempo")
_SILENCE = ("staff", "layer", "mRest", "rest", "space", "mSpace")


class Engravable(TypedDict):
    """Measures are the document's, counted from 0. Staves are counted from 1 through all parts."""

    musicxml: str
    bars: list[int]  # for each measure, the movement's bar that it is all or some of
    rests: list[tuple[int, int]]  # the first and last measure of each rest of several bars
    repeats: list[tuple[int, int]]  # a measure and a staff that show a repeat sign in place of their notes
    endings: list[tuple[int, str]]  # a measure, and the text of the ending that it is under
    twins: list[int]  # the tablatures that repeat the staff above them


def needs_mending(score: Engravable) -> bool:
    signs = f"<sign>TAB<|{ALTERNATE}|<rehearsal[^>]*>[^<]{{{_LONG_MARK}}}"
    return bool(score["rests"] or score["repeats"] or score["endings"] or re.search(signs, score["musicxml"]))


def measures_in(classes: str) -> int:
    """How many of the document's measures an SVG measure of these classes stands for."""
    count = re.search(rf"{_LONG_REST}(\d+)", classes)
    return int(count[1]) if count else 1


def mended(mei: str, score: Engravable) -> str:
    # Verovio reads tags by their bare names.
    root = ElementTree.fromstring(re.sub(r' xmlns="[^"]*"', "", mei, count=1))
    measures = list(root.iter("measure"))
    for definition in root.iter("scoreDef"):
        definition.set("ending.rend", "top")  # and not over each group of staves
    labels = {measures[index]: label for index, label in score["endings"]}
    for ending in root.iter("ending"):
        # Verovio prints the number, and has dropped the text.
        ending.set("n", next((labels[measure] for measure in ending if measure in labels), ending.get("n", "")))
    tablatures = {staff.get("n") for staff in root.iter("staffDef") if staff.get("notationtype", "").startswith("tab")}
    _mend_staves(root, tablatures, score["twins"])
    for mark in root.iterfind(".//reh/rend"):
        if len(mark.text or "") >= _LONG_MARK:
            mark.set("halign", "left")
    for measure in measures:
        _bracket_alternates(measure)
        for text in measure:
            if text.tag in _TEXTS and text.get("staff") in tablatures:
                _shrink(text)
        for staff in measure.iterfind("staff"):
            if staff.get("n") in tablatures:
                for verse in staff.iter("verse"):
                    verse.set("fontsize", _TAB_TEXT_SIZE)
            if int(staff.get("n", 0)) in score["twins"]:
                _drop_rhythm(staff)
    for index, number in score["repeats"]:
        for staff in measures[index].iterfind(f"staff[@n='{number}']"):
            _show_repeat(staff)
    if score["rests"]:
        _join_rests(root, measures, score["rests"])
    return ElementTree.tostring(root, encoding="unicode")


def _mend_staves(root: Element, tablatures: set[str | None], twins: Sequence[int]) -> None:
    under_chords = tablatures.intersection(chord.get("staff") for chord in root.iter("harm"))
    for group in root.iter("staffGrp"):
        for staff in group.findall("staffDef"):
            if staff.get("n") in under_chords:
                staff.set("spacing", _OVER_TAB_CHORDS)
            elif int(staff.get("n", 0)) in twins:
                staff.set("spacing", _OVER_TWIN)
            if staff.get("n") in tablatures and int(staff.get("lines", 6)) <= 4:
                for clef in staff.iterfind("clef"):
                    clef.attrib.update({"glyph.auth": "smufl", "glyph.num": _SHORT_TAB_CLEF})
            if int(staff.get("n", 0)) in twins and len(group.findall("staffDef")) == 2:
                for symbol in (group, *group.iterfind("grpSym")):
                    if symbol.get("symbol") == "brace":
                        symbol.set("symbol", "bracket")


def _bracket_alternates(measure: Element) -> None:
    firsts: dict[tuple[str | None, str | None], Element] = {}
    for chord in sorted(measure.findall("harm"), key=lambda chord: ALTERNATE in (chord.text or "")):
        first = firsts.setdefault((chord.get("staff"), chord.get("tstamp")), chord)
        if chord.text and ALTERNATE in chord.text:
            chord.text = f"({chord.text.replace(ALTERNATE, '')})"
            if first is not chord and first.text:
                first.text += f" {chord.text}"
                measure.remove(chord)


def _shrink(text: Element) -> None:
    smaller = Element("rend", fontsize=_TAB_TEXT_SIZE)
    smaller.text, smaller[:] = text.text, list(text)
    text.text, text[:] = None, [smaller]


def _drop_rhythm(parent: Element) -> None:
    """The staff above shows it."""
    children: list[Element] = []
    for child in parent:
        _drop_rhythm(child)
        if child.tag == "tuplet":
            child.attrib.update({"num.visible": "false", "bracket.visible": "false"})
        if child.tag != "tabDurSym":
            children += list(child) if child.tag == "beam" else [child]
    parent[:] = children


def _show_repeat(staff: Element) -> None:
    if staff.find(".//clef") is None:
        staff[:] = []
        SubElement(SubElement(staff, "layer", n="1"), "mRpt")


def _join_rests(root: Element, measures: Sequence[Element], rests: Sequence[tuple[int, int]]) -> None:
    """Verovio's own reading of such rests drops whatever stands in their later bars, such as a D.C."""
    parents = {child: parent for tag in ("section", "ending") for parent in root.iter(tag) for child in parent}
    neighbours = {pair for parent in set(parents.values()) for pair in pairwise(parent)}
    joined = set()
    for first, last in rests:
        for run in _silent_runs(measures[first : last + 1], neighbours):
            if len(run) > 1:
                _join(run)
                joined.update(run[1:])
    for index, measure in enumerate(measures):
        for line in measure.iterfind("*[@tstamp2]"):
            crossed, _, beat = line.get("tstamp2", "").partition("m")
            if crossed.isdigit():
                left = sum(later not in joined for later in measures[index + 1 : index + 1 + int(crossed)])
                line.set("tstamp2", f"{left}m{beat}")
    for measure in joined:
        parents[measure].remove(measure)


def _silent_runs(measures: Sequence[Element], neighbours: set[tuple[Element, Element]]) -> Iterator[list[Element]]:
    """A run ends wherever there is something to see."""
    run: list[Element] = []
    for measure in measures:
        is_silent = all(inner.tag in _SILENCE for staff in measure.iterfind("staff") for inner in staff.iter())
        has_signs = any(child.tag != "staff" and not _is_closing_sign(child) for child in measure)
        if run and (not is_silent or has_signs or measure.get("left") or (run[-1], measure) not in neighbours):
            yield run
            run = []
        if is_silent:
            run.append(measure)
        if measure.get("right") or any(map(_is_closing_sign, measure)):
            yield run
            run = []
    yield run


def _is_closing_sign(sign: Element) -> bool:
    return sign.tag in ("dir", "repeatMark", "fermata") and float(sign.get("tstamp", 1)) > 1


def _join(run: Sequence[Element]) -> None:
    first, last = run[0], run[-1]
    first.set("type", f"{_LONG_REST}{len(run)}")
    if right := last.get("right"):
        first.set("right", right)
    first.extend(sign for sign in last if sign.tag != "staff")
    for staff in first.iterfind("staff"):
        staff[:] = []
        SubElement(SubElement(staff, "layer", n="1"), "multiRest", num=str(len(run)), block="true", width="16vu")
