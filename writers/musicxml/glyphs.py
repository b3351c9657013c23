"""Signs that the IR knows only by their name in SMuFL."""

import re

from cnconvert.model import Glyph
from cnconvert.notations.musicxml import GLYPH_ELEMENTS, SYMBOL_ELEMENTS
from cnconvert.writers.xml_text import escape

_SMUFL_NAME = re.compile(r"[A-Za-z0-9_.-]+")


def glyph_element(glyph: Glyph) -> tuple[str, str, bool]:
    """Its parent's tag, its element, and whether that also plays the mark that it stands for."""
    if glyph.name in GLYPH_ELEMENTS:
        parent, child = GLYPH_ELEMENTS[glyph.name]
        return parent or "notations", child, True
    if not glyph.name and not glyph.text:
        return "notations", "", False
    return "notations", _other("other-notation", ' type="single"', glyph), False


def symbol_element(glyph: Glyph) -> str:
    return SYMBOL_ELEMENTS.get(glyph.name) or _other("other-direction", "", glyph)


def _other(tag: str, attributes: str, glyph: Glyph) -> str:
    if _SMUFL_NAME.fullmatch(glyph.name):
        return f'<{tag}{attributes} smufl="{glyph.name}">{escape(glyph.text)}</{tag}>'
    return f"<{tag}{attributes}>{escape(glyph.text or glyph.name)}</{tag}>"
