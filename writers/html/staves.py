"""The staff notation of a page, as one inline SVG for each system."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from lxml import etree

from cnconvert.diagnostics import Log
from cnconvert.losses import place_of
from cnconvert.model import Bar, Movement
from cnconvert.writers.html.timeline import share_of_bar
from cnconvert.writers.musicxml.notes import NoteTimes
from cnconvert.writers.svg.engraving import engrave, for_verovio

_SVG = "{http://www.w3.org/2000/svg}"
_LAYOUT = {
    "pageWidth": 1900,
    "pageHeight": 60000,
    "adjustPageHeight": True,
    "systemMaxPerPage": 1,
    "header": "none",
    "svgRemoveXlink": True,
    "pageMarginLeft": 40,
    "pageMarginRight": 10,
    "pageMarginTop": 10,
    "pageMarginBottom": 20,
    "minLastJustification": 0.6,
}
_STAFF_LINE = re.compile(r"M\s*(-?\d+)[ ,](-?\d+)\s*L\s*(-?\d+)")
_BAR_MARGIN = 360  # two staff spaces


@dataclass(frozen=True, slots=True)
class System:
    svg: str
    bars: range  # indexes in its movement


@dataclass(slots=True)
class Staves:
    systems: list[list[System]] = field(default_factory=list)  # of each movement
    glyphs: dict[str, str] = field(default_factory=dict)  # what the systems share: each glyph's outline, by its id
    fonts: dict[str, None] = field(default_factory=dict)  # and @font-face rules


def engraved(movements: Sequence[Movement], log: Log) -> Staves:
    """Each bar has `data-bar`, counted through all movements, and each note `data-time`, in shares of its bar."""
    times: list[NoteTimes] = [{} for _ in movements]
    texts = []
    for movement, own in zip(movements, times, strict=True):
        _report_routes(movement, log)
        if movement.bars:
            texts.append(for_verovio(movement, log, own))
    engravings = iter(engrave(texts, _LAYOUT, log))
    staves = Staves()
    first_bar = 0
    for movement, own in zip(movements, times, strict=True):
        pages = next(engravings) if movement.bars else []
        staves.systems.append(list(_systems(pages, movement.bars, first_bar, own, staves)))
        first_bar += len(movement.bars)
    return staves


def _report_routes(movement: Movement, log: Log) -> None:
    """The bars stay in written order, so that they stand beside those of the text."""
    if routed := next((bar for bar in movement.bars if bar.routes), None):
        message = "the staff has no sign for this jump, which only the text shows"
        log.tally("lost-jump", message, place_of(movement, routed.start))


def _systems(
    pages: list[str], bars: Sequence[Bar], first_bar: int, times: NoteTimes, staves: Staves
) -> Iterator[System]:
    parser = etree.XMLParser(resolve_entities=False, no_network=True, huge_tree=True, recover=True)
    index = 0
    for page in pages:
        root = etree.fromstring(page.encode(errors="replace"), parser)
        _share(root, staves)
        first = index
        for group in list(root.iter(f"{_SVG}g")):
            kinds = group.get("class", "").split()
            if "measure" in kinds and index < len(bars):
                _mark_bar(group, bars[index], first_bar + index, times)
                index += 1
            elif ("placeholder" in kinds or not len(group)) and (parent := group.getparent()) is not None:
                parent.remove(group)
        etree.strip_attributes(root, "id", "color")
        root.attrib.update({"role": "img", "aria-label": _label(bars[first:index])})
        yield System(etree.tostring(root, encoding="unicode"), range(first, index))


def _label(bars: Sequence[Bar]) -> str:
    return f"Staff notation of bars {bars[0].number} to {bars[-1].number}" if bars else "Staff notation"


def _share(root: etree._Element, staves: Staves) -> None:
    """Moves out the glyphs and fonts, which every system would repeat."""
    for glyph in root.iterfind(f"{_SVG}defs/*"):
        name = _glyph_name(glyph.get("id", ""))
        glyph.set("id", name)
        if name not in staves.glyphs:
            staves.glyphs[name] = etree.tostring(glyph, encoding="unicode")
    for use in root.iter(f"{_SVG}use"):
        use.set("href", "#" + _glyph_name(use.get("href", "").lstrip("#")))
    for style in root.iter(f"{_SVG}style"):
        if style.text and style.text.lstrip().startswith("@font-face"):
            staves.fonts[style.text] = None
    etree.strip_elements(root, f"{_SVG}defs", f"{_SVG}style", f"{_SVG}desc")


def _glyph_name(verovio_id: str) -> str:
    return "glyph-" + verovio_id.partition("-")[0]


def _mark_bar(group: etree._Element, bar: Bar, number: int, times: NoteTimes) -> None:
    group.set("data-bar", str(number))
    for note in group.iter(f"{_SVG}g"):
        if time := times.get(note.get("id", "")):
            note.set("data-time", share_of_bar(bar, *time[:2]))
    paths = (path.get("d", "") for path in group.iterfind(f"{_SVG}g[@class='staff']/{_SVG}path"))
    lines = [[int(number) for number in found.groups()] for path in paths if (found := _STAFF_LINE.match(path))]
    if lines:
        # Something to click between the lines, and to shade while the bar plays.
        (left, top, right), bottom = lines[0], lines[-1][1]
        box = {"x": left, "y": top - _BAR_MARGIN, "width": right - left, "height": bottom - top + 2 * _BAR_MARGIN}
        group.insert(
            0, etree.Element(f"{_SVG}rect", {"class": "area", **{name: str(size) for name, size in box.items()}})
        )
