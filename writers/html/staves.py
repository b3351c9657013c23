"""The staff notation of a page, as one inline SVG for each system."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice

from lxml import etree

from cnconvert.diagnostics import Log
from cnconvert.losses import place_of
from cnconvert.model import Bar, ChordSymbol, Movement
from cnconvert.model.walk import bar_index
from cnconvert.writers.html.timeline import share_of_bar
from cnconvert.writers.musicxml.notes import NoteTimes
from cnconvert.writers.svg.engraving import Engraver
from cnconvert.writers.svg.mends import Engravable, measures_in
from cnconvert.writers.svg.preparing import for_verovio

_SVG = "{http://www.w3.org/2000/svg}"
_LAYOUT = {
    "pageHeight": 60000,
    "adjustPageHeight": True,
    "systemMaxPerPage": 1,
    "header": "none",
    "svgRemoveXlink": True,
    "svgAdditionalAttribute": ["verse@n"],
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
    bars: range  # counted through all movements


class Printing:
    """Movements made ready for the engraver, which can lay them out at any width."""

    def __init__(self, movements: Sequence[Movement], log: Log, voices: Mapping[int, int] | None = None) -> None:
        """`voices` has a number for the `id` of each event's list of notes, which is shown as `data-voice`.

        With it, rests, grace notes and chord symbols have their times too, so that an editor can find their words.
        """
        self.movements, self.log, self.voices = movements, log, voices
        self.times: list[NoteTimes] = [{} for _ in movements]
        self.scores: list[Engravable] = []
        self.glyphs: dict[str, str] = {}  # what the systems share: each glyph's outline, by its id
        self.fonts: dict[str, None] = {}  # and @font-face rules
        for movement, own in zip(movements, self.times, strict=True):
            _report_routes(movement, log)
            if movement.bars:
                self.scores.append(for_verovio(movement, log, own))

    def systems(self, width: int, engraver: Engraver) -> list[list[System]]:
        """Of each movement. A bar has `data-bar`, counted through them all, and a note `data-time`, in its shares."""
        engravings = zip(engraver(self.scores, {**_LAYOUT, "pageWidth": width}, self.log), self.scores, strict=True)
        systems: list[list[System]] = []
        first_bar = 0
        for movement, times in zip(self.movements, self.times, strict=True):
            systems.append([])
            if movement.bars:
                pages, score = next(engravings)
                systems[-1] += self._systems(pages, iter(score["bars"]), movement, first_bar, times)
            first_bar += len(movement.bars)
        return systems

    def _systems(
        self, pages: list[str], indexes: Iterator[int], movement: Movement, first_bar: int, times: NoteTimes
    ) -> Iterator[System]:
        """`indexes` has the bar of each measure. A long bar that takes several systems counts as the first one's."""
        parser = etree.XMLParser(resolve_entities=False, no_network=True, huge_tree=True, recover=True)
        bars, stop = movement.bars, 0
        chords = {} if self.voices is None else _chords_by_bar(movement)
        for page in pages:
            root = etree.fromstring(page.encode(errors="replace"), parser)
            self._share(root)
            start = stop
            for group in list(root.iter(f"{_SVG}g")):
                kinds = group.get("class", "").split()
                if "measure" in kinds and (shown := list(islice(indexes, measures_in(group.get("class", ""))))):
                    self._mark_notes(group, bars[shown[0]], times)
                    _mark_chords(group, bars[shown[0]], chords.get(shown[0], []))
                    _mark_bars(group, [first_bar + index for index in shown])
                    stop = shown[-1] + 1
                elif ("placeholder" in kinds or not len(group)) and (parent := group.getparent()) is not None:
                    parent.remove(group)
            etree.strip_attributes(root, "id", "color")
            root.attrib.update({"role": "img", "aria-label": _label(bars[start:stop])})
            yield System(etree.tostring(root, encoding="unicode"), range(first_bar + start, first_bar + stop))

    def _share(self, root: etree._Element) -> None:
        """Moves out the glyphs and fonts, which every system would repeat."""
        for glyph in root.iterfind(f"{_SVG}defs/*"):
            name = _glyph_name(glyph.get("id", ""))
            glyph.set("id", name)
            if name not in self.glyphs:
                self.glyphs[name] = etree.tostring(glyph, encoding="unicode")
        for use in root.iter(f"{_SVG}use"):
            use.set("href", "#" + _glyph_name(use.get("href", "").lstrip("#")))
        for style in root.iter(f"{_SVG}style"):
            if style.text and style.text.lstrip().startswith("@font-face"):
                self.fonts[style.text] = None
        etree.strip_elements(root, f"{_SVG}defs", f"{_SVG}style", f"{_SVG}desc")

    def _mark_notes(self, group: etree._Element, bar: Bar, times: NoteTimes) -> None:
        for note in group.iter(f"{_SVG}g"):
            time = times.get(note.get("id", ""))
            if time is None or (self.voices is None and (time.is_rest or time.grace)):
                continue
            note.set("data-time", share_of_bar(bar, time.onset, time.length))
            if time.grace:
                note.set("data-grace", str(time.grace))
            if self.voices and time.event and (voice := self.voices.get(id(time.event.notes))) is not None:
                note.set("data-voice", str(voice))


def _chords_by_bar(movement: Movement) -> dict[int, list[int]]:
    """The onsets of the printed chord symbols, in the document's order. An alternate stands with its chord."""
    onsets: dict[int, list[int]] = {}
    for symbol in (direction for part in movement.parts for direction in part.directions):
        if isinstance(symbol, ChordSymbol) and not symbol.alternate:
            onsets.setdefault(bar_index(movement.bars, symbol.onset), []).append(symbol.onset)
    return onsets


def _mark_chords(group: etree._Element, bar: Bar, onsets: Sequence[int]) -> None:
    """Verovio keeps no `id` of theirs, so they go by their order, if all are there."""
    symbols = group.findall(f"{_SVG}g[@class='harm']") if onsets else []
    if len(symbols) == len(onsets):
        for symbol, onset in zip(symbols, onsets, strict=True):
            symbol.set("data-time", share_of_bar(bar, onset, 0))


def _report_routes(movement: Movement, log: Log) -> None:
    """The bars stay in written order, so that they stand beside those of the text."""
    if routed := next((bar for bar in movement.bars if bar.routes), None):
        message = "the staff has no sign for this jump, which only the text shows"
        log.tally("lost-jump", message, place_of(movement, routed.start))


def _label(bars: Sequence[Bar]) -> str:
    return f"Staff notation of bars {bars[0].number} to {bars[-1].number}" if bars else "Staff notation"


def _glyph_name(verovio_id: str) -> str:
    return "glyph-" + verovio_id.partition("-")[0]


def _mark_bars(group: etree._Element, numbers: Sequence[int]) -> None:
    """Gives each bar something to click between the lines, and to shade while it plays. A long rest has several."""
    group.set("data-bar", str(numbers[0]))
    paths = (path.get("d", "") for path in group.iterfind(f"{_SVG}g[@class='staff']/{_SVG}path"))
    lines = [[int(number) for number in found.groups()] for path in paths if (found := _STAFF_LINE.match(path))]
    if not lines:
        return
    (left, top, right), bottom = lines[0], lines[-1][1]
    width = (right - left) // len(numbers)
    for index, number in enumerate(numbers):
        box = {
            "x": left + index * width,
            "y": top - _BAR_MARGIN,
            "width": width,
            "height": bottom - top + 2 * _BAR_MARGIN,
        }
        area = etree.Element(f"{_SVG}rect", {"class": "area", **{name: str(size) for name, size in box.items()}})
        holder = etree.SubElement(group, f"{_SVG}g", {"data-bar": str(number)}) if index else group
        holder.insert(0, area)
