"""Numbers and properties in a GPIF document, with their places."""

import math
from collections.abc import Container

from cnconvert.diagnostics import NOWHERE, Place
from cnconvert.readers.builder import Reporter
from cnconvert.readers.xml_documents import Element


class GpifReporter(Reporter[Element]):
    here = NOWHERE  # the bar and part that are being read; a line of the packed document is of no use to anyone

    def locate(self, spot: Element | None) -> Place:
        return self.here

    def number(self, text: str | None, least: float, most: float, default: float = 0.0) -> float:
        """`default` for no text, and with a warning for text that is no such number."""
        if text is None or not text.strip():
            return default
        try:
            value = float(text)
        except ValueError:
            value = math.nan
        if least <= value <= most:
            return value
        self.warn("guitarpro-number", f"{text[:20]!r} is no number from {least:g} to {most:g}; it is left out")
        return default

    def whole(self, text: str | None, least: int, most: int, default: int = 0) -> int:
        return round(self.number(text, least, most, default))

    def skip_unknown(self, names: list[str], known: Container[str], where: str) -> None:
        for name in names:
            if name not in known:
                self.skip(f"the {where} settings called {name}")


def properties(element: Element) -> dict[str, Element]:
    return {entry.get("name", ""): entry for entry in element.iterfind("Properties/Property")}


def value_of(found: dict[str, Element], name: str) -> str | None:
    """A property holds its value in its one child."""
    entry = found.get(name)
    return (entry[0].text or "") if entry is not None and len(entry) else None


def text_of(element: Element, path: str) -> str:
    return (element.findtext(path) or "").strip()
