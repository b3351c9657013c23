"""Elements that stand for others, by @copyof or @sameas."""

from copy import deepcopy
from itertools import count

from cnconvert.readers.mei.reading import Document
from cnconvert.readers.mei.values import ID, Element, attributes_of, references

_LINKS = ("copyof", "sameas")
_POINTERS = ("startid", "endid", "plist")
_OWN = (ID, *_LINKS)
_WORK_OF_A_COPY = 4  # items of the limit on expansion, for each element
_PLACE = {"measure": "n", "staff": "n", "layer": "n"}  # a copy does not take its original's


def fill_copies(document: Document) -> None:
    waiting = [element for music in document.musics() for element in music.iter() if _link(element)]
    if waiting:
        document.index()
        copier = _Copier(document)
        for element in waiting:
            document.spend("expansion", _WORK_OF_A_COPY * copier.size(element, []), element)
        for element in waiting:
            copier.fill(element)


def _link(element: Element) -> str | None:
    if element.get("copyof"):
        return "copyof"
    # @sameas on an element with content of its own only says that the two are one thing.
    has_content = len(element) or element.get("pname") or (element.text or "").strip()
    return "sameas" if element.get("sameas") and not has_content else None


class _Copier:
    def __init__(self, document: Document) -> None:
        self._document = document
        self._numbers = count()
        self._sizes: dict[Element, int] = {}

    def size(self, element: Element, within: list[Element]) -> int:
        """Counts the elements that it has once all is copied, so that too many are refused before any is made."""
        if element not in self._sizes:
            if element in within:
                self._document.fail("mei-copy", f"this <{element.tag}> is a copy of itself", element)
            self._document.check("nesting", len(within), element)
            link = _link(element)
            original = self._document.target(element, link) if link else None
            size = 1 if original is None or original.tag != element.tag else self.size(original, [*within, element])
            self._sizes[element] = size + sum(self.size(child, [*within, element]) for child in element)
        return self._sizes[element]

    def fill(self, element: Element) -> None:
        document, link = self._document, _link(element)
        if link is None:
            return
        original = document.target(element, link)
        if original is None or original.tag != element.tag:
            document.warn("mei-copy", f"the original of a <{element.tag}> with @{link} is not in the file", element)
        else:
            for inner in list(original.iter()):
                self.fill(inner)
            self._copy(original, element)
        for name in _LINKS:
            element.attrib.pop(name, "")

    def _copy(self, original: Element, element: Element) -> None:
        for name, value in attributes_of(original).items():
            if name not in _OWN and name != _PLACE.get(element.tag) and element.get(name) is None:
                element.set(name, value)
        if len(element) or not (len(original) or original.text):
            return
        document = self._document
        document.check("nesting", sum(1 for _ in element.iterancestors()) + _depth(original), element)
        element.text = element.text or original.text
        element.extend([deepcopy(child) for child in original])
        # A copied slur joins the copied notes.
        suffix = f"~{next(self._numbers)}"
        names = {inner.get(ID) for inner in element.iterdescendants()}
        for inner in element.iterdescendants():
            for pointer in (ID, *_POINTERS):
                if targets := references(inner.get(pointer)):
                    inner.set(pointer, " ".join(name + suffix * (name in names) for name in targets))


def _depth(element: Element) -> int:
    depth, level = 0, list(element)
    while level:
        depth, level = depth + 1, [child for parent in level for child in parent]
    return depth
