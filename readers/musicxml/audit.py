"""Reports every element and attribute of a file that is neither read nor layout."""

import re
from collections import Counter
from functools import cache, lru_cache
from typing import Any

from cnconvert.diagnostics import Log, Place
from cnconvert.readers.musicxml.condensing import RUN, Runs
from cnconvert.readers.musicxml.document import Document
from cnconvert.readers.musicxml.schema import (
    LAYOUT_ATTRIBUTES,
    LAYOUT_ELEMENTS,
    OWN_LAYOUT_ATTRIBUTES,
    READ,
    REPORTED_ATTRIBUTES,
    REPORTED_ELEMENTS,
)
from cnconvert.readers.musicxml.values import Element, number, within

_START_TAG = re.compile(rb"<([^/!?][^>]*+)")
_NUMBER_VALUE = re.compile(rb'="[-.\d]++"')
_ATTRIBUTE = re.compile(r"([^\s:=]++)\s*+=")
_OWN_TAGS = (RUN, "fragments", "list", "none")  # of `condensing`
_MOST_KINDS = 50  # of unknown names; the rest share a line


def audit(document: Document, part_names: dict[str | None, str], log: Log) -> None:
    """The text's distinct start tags are judged first, so that a file with nothing to report needs no walk."""
    root, fragments, texts, runs = document
    if not any(map(_may_be_unread, _start_tags(texts))):
        return
    found: dict[str, tuple[Element, int]] = {}
    uses = _Uses(root, runs)
    for tree in (root, fragments):
        for element in tree.iter():
            for what in _unread(element):
                first, count = (element, 1) if tree is root else uses.of(element)
                what = what if what in found or len(found) < _MOST_KINDS else "further unknown names"
                found[what] = (found[what][0], found[what][1] + count) if what in found else (first, count)
    for what, (element, count) in found.items():
        log.tally("musicxml-skipped", f"{what} are not read", _place(element, part_names), count)


def _start_tags(texts: tuple[bytes, ...]) -> set[bytes]:
    """The distinct ones, of which there are few once their numbers are taken out."""
    starts = {start for text in texts for start in set(_START_TAG.findall(text))}
    return set(_NUMBER_VALUE.sub(b"=", b">".join(starts)).split(b">")) if starts else starts


@lru_cache(maxsize=4096)
def _may_be_unread(start: bytes) -> bool:
    text = start[:1000].decode(errors="replace")
    tag, *_ = text.replace("/", " ").split() or [""]
    return len(start) > len(text.encode()) or _is_suspect((tag, *_ATTRIBUTE.findall(text)))


@cache
def _known_attributes(tag: str) -> frozenset[str]:
    return LAYOUT_ATTRIBUTES.union(READ[tag].split(), OWN_LAYOUT_ATTRIBUTES.get(tag, "").split())


def _is_suspect(shape: tuple[Any, ...]) -> bool:
    tag, *attributes = shape
    if tag in READ:
        return not _known_attributes(tag).issuperset(map(_local, attributes))
    return tag not in LAYOUT_ELEMENTS and tag not in _OWN_TAGS


def _local(name: str) -> str:
    """Declarations of where the schema is say nothing, and `xml:lang` goes by its short name."""
    return "id" if "XMLSchema-instance}" in name else name.rpartition("}")[2]


def _unread(element: Element) -> list[str]:
    tag = element.tag
    if not _is_suspect((tag, *element.keys())) or any(_hides_children(outer.tag) for outer in element.iterancestors()):
        return []
    if tag not in READ:
        is_idle = tag == "elevation" and number(element.text) == 0
        return [] if is_idle else [REPORTED_ELEMENTS.get(tag) or f"unknown <{_local(tag)[:40]}> elements"]
    return [
        REPORTED_ATTRIBUTES.get(name) or f"unknown attributes {name[:40]!r} of <{tag}>"
        for name, value in ((_local(str(name)), value) for name, value in element.items())
        if name not in _known_attributes(tag) and value != ("yes" if name == "print-object" else "no")
    ]


def _hides_children(tag: str) -> bool:
    return tag not in READ and tag not in _OWN_TAGS


class _Uses:
    """Where and how often the file has each fragment of a note."""

    def __init__(self, root: Element, runs: Runs) -> None:
        self._root = root
        self._runs = runs
        self._counts = Counter[tuple[int, int]]()
        self._firsts: dict[tuple[int, int], Element] = {}
        self._keys: dict[Element, tuple[int, int]] = {}

    def of(self, element: Element) -> tuple[Element, int]:
        *_, note, _, fragments = (element, *element.iterancestors())
        if not self._keys:
            self._index(fragments)
        key = self._keys[note]
        return self._firsts.get(key, self._root), max(1, self._counts[key])

    def _index(self, fragments: Element) -> None:
        for kind, notes in enumerate(fragments):
            self._keys.update((note, (kind, index)) for index, note in enumerate(notes))
        for run in self._root.iter(RUN):
            for *indexes, _ in self._runs.get(run.text, ()):
                for key in enumerate(indexes):
                    self._counts[key] += 1
                    self._firsts.setdefault(key, run)


def _place(element: Element, part_names: dict[str | None, str]) -> Place:
    outer = {each.tag: each for each in (element, *element.iterancestors())}
    part = outer.get("part", outer.get("score-part"))
    bar = within(outer["measure"].get("number"), 0, 10**9) if "measure" in outer else None
    return Place(bar=bar, part="" if part is None else part_names.get(part.get("id"), ""))
