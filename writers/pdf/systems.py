"""Each system of a score as a picture of its own, so that a page can take as many as fit under its titles."""

import html
import re
from collections.abc import Sequence
from dataclasses import dataclass

from cnconvert.diagnostics import Log
from cnconvert.model import Movement
from cnconvert.writers.svg import STAFF_UNIT
from cnconvert.writers.svg.engraving import engrave, for_verovio

_PER_MILLIMETRE = 10  # Verovio's units
_LAYOUT = {
    "header": "none",
    "systemMaxPerPage": 1,
    "adjustPageHeight": True,
    "pageHeight": 60_000,
    "pageMarginLeft": 30,  # a brace stands left of the staves
    "pageMarginRight": 10,
    "pageMarginTop": 20,
    "pageMarginBottom": 20,
    "minLastJustification": 0.5,
    "lyricHeightFactor": 1.15,  # East Asian verses are taller than Latin ones
    "smuflTextFont": "none",
    "unit": STAFF_UNIT,
}
_SIZE = re.compile(r'viewBox="0 0 ([\d.]+) ([\d.]+)"')
_TEXT = re.compile(r"<text\b.*?</text>", re.S)
_FONT = re.compile(r'font-family="Times[^"]*"')
_TOOLTIP = re.compile(r"<title\b.*?</title>", re.S)


@dataclass(frozen=True, slots=True)
class System:
    svg: str
    height: float  # millimetres, at the width that it was engraved for

    @property
    def words(self) -> str:
        return html.unescape(re.sub("<[^>]*>", "", "".join(_TEXT.findall(self.svg))))

    def svg_in(self, families: Sequence[str]) -> str:
        return _FONT.sub(f'font-family="{", ".join(families)}"', self.svg)


def engraved_systems(movement: Movement, width: float, log: Log) -> list[System]:
    """`width` is in millimetres."""
    layout = {**_LAYOUT, "pageWidth": round(width * _PER_MILLIMETRE)}
    (pages,) = engrave([for_verovio(movement, log)], layout, log)
    sizes = (_SIZE.findall(page)[0] for page in pages)
    return [
        System(_TOOLTIP.sub("", page), width * float(tall) / float(wide))
        for page, (wide, tall) in zip(pages, sizes, strict=True)
    ]
