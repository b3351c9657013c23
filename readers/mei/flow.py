"""The measures of a score in written order, with their endings, and the order that an <expansion> plays them in."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from cnconvert.readers.builder.vocabulary import passes_in
from cnconvert.readers.mei.reading import Document, Reading
from cnconvert.readers.mei.values import Element, references, whole


@dataclass(slots=True)
class Measure:
    """One bar. A measure with a rest or a repeat of several bars gives as many."""

    element: Element
    definitions: list[Element] = field(default_factory=list)  # that stand before it
    ending: tuple[int, ...] = ()
    position: int = 0  # among the bars of its element
    is_last: bool = True


@dataclass(slots=True)
class Flow:
    measures: list[Measure] = field(default_factory=list)
    spans: dict[Element, range] = field(default_factory=dict)  # the bars of each section, ending and measure
    waiting: list[Element] = field(default_factory=list)


def measures_of(document: Document, source: Element) -> Flow:
    flow = Flow()
    _walk(document, source, flow, ())
    return flow


def _walk(document: Document, parent: Element, flow: Flow, ending: tuple[int, ...]) -> None:
    _wrap_loose_staves(parent)
    for element in parent:
        first = len(flow.measures)
        if element.tag in ("scoreDef", "staffDef"):
            flow.waiting.append(element)
        elif element.tag == "staffGrp":
            flow.waiting += element.iter("staffDef")
        elif element.tag == "measure":
            count = _bar_count(document, element)
            document.spend("bars", count, element)
            flow.measures += [Measure(element, [], ending, own, own == count - 1) for own in range(count)]
            flow.measures[first].definitions, flow.waiting = flow.waiting, []
        elif element.tag == "ending":
            before = flow.measures[-1].ending if flow.measures else ()
            _walk(document, element, flow, _passes(element) or (max(before, default=0) + 1,))
        else:
            _walk(document, element, flow, ending)
        flow.spans[element] = range(first, len(flow.measures))


def _wrap_loose_staves(section: Element) -> None:
    """Music with no measures is one long bar."""
    if staves := section.findall("staff"):
        measure = section.makeelement("measure", {"metcon": "false"})
        staves[0].addprevious(measure)
        measure.extend([own for own in section if own.tag == "staff" or own.get("startid") or own.get("tstamp")])


def _passes(ending: Element) -> tuple[int, ...]:
    """The label is what a player reads, while @n may only count the endings."""
    return passes_in(ending.get("label")) or passes_in(ending.get("n"))


def repeated_bars(sign: Element) -> int:
    return {"mRpt": 1, "mRpt2": 2}.get(sign.tag) or max(1, whole(sign.get("num"), 1))


def _bar_count(document: Document, measure: Element) -> int:
    signs = list(measure.iter("multiRest", "mRpt2", "multiRpt"))
    if not signs or next(measure.iter("note"), None) is not None:
        if any(sign.tag == "multiRest" and repeated_bars(sign) > 1 for sign in signs):
            document.warn("mei-bar", "a rest of several bars stands beside notes, and is read as one bar", measure)
        return 1
    if signs[0].tag != "multiRest":
        # The further bars of a repeat may be there, as measures with no notes.
        following = next(measure.itersiblings("measure"), None)
        if following is not None and next(following.iter("note", "rest", "mRest", "multiRest", "mRpt"), None) is None:
            return 1
    return max(map(repeated_bars, signs))


def read_expansion(reading: Reading, source: Element, flow: Flow) -> None:
    expansion = next(source.iter("expansion"), None)
    if expansion is None:
        return
    try:
        reading.builder.set_play_order(list(_played(reading.document, source, flow, [source])), expansion)
    except LookupError:
        reading.document.skip("expansions that name what is no part of their section", expansion)


def _played(document: Document, element: Element, flow: Flow, within: list[Element]) -> Iterator[int]:
    document.check("nesting", len(within), element)
    document.spend("expansion", 1, element)
    if element.tag == "measure":
        document.spend("unfolded_bars", len(flow.spans[element]), element)
        yield from flow.spans[element]
        return
    expansions = [element] if element.tag == "expansion" else element.findall("expansion")
    if len(expansions) > 1:
        document.skip("the expansions after a section's first", expansions[1])
    if expansions:
        members = [document.named[name] for name in references(expansions[0].get("plist"))]
    else:
        members = [child for child in element if flow.spans.get(child)]
    for member in members:
        if member in within or member not in flow.spans:
            raise LookupError
        yield from _played(document, member, flow, [*within, member])
