"""Each system of a score as a picture of its own, so that a page can take as many as fit under its titles."""

import html
import re
from collections.abc import Sequence
from dataclasses import dataclass

from cnconvert.diagnostics import Log
from cnconvert.writers.svg.engraving import Engraver
from cnconvert.writers.svg.fitting import verovio_units, view_box
from cnconvert.writers.svg.mends import Engravable

_LAYOUT = {
    "header": "none",
    "systemMaxPerPage": 1,
    "adjustPageHeight": True,
    "pageHeight": 60_000,
    "pageMarginLeft": 30,  # a brace stands left of the staves
    "pageMarginRight": 30,  # and a last syllable or chord symbol may reach past them
    "pageMarginTop": 15,
    "pageMarginBottom": 15,
    "minLastJustification": 0.5,
    "lyricSize": 4.7,
    "lyricHeightFactor": 1.1,  # East Asian verses are taller than Latin ones
    "smuflTextFont": "none",
}
_TEXT = re.compile(r"<text\b.*?</text>", re.S)
_FONT = re.compile(r'font-family="Times[^"]*"')
_LETTER_SIZE = re.compile(r'(<tspan font-size=")(\d+)(?=px)')
_AS_WIDE_AS_TIMES = 0.94  # Verovio spaces text for Times, and Libertinus is wider
_MUSIC_TEXT = re.compile(r'<tspan font-family="Leipzig" font-size="(\d+)px"([^>]*)>([^<]+)')
# The commonest signs within text, by their SMuFL codes. The text font has them too, and takes no time to unpack.
_SIGNS = {"\uea64": "♭", "\uea65": "♮", "\uea66": "♯", "\ueca5": "♩", "\ueca7": "♪", "\uecb7": ".", " ": ""}
_SIGN_SIZE = 0.66
_TOOLTIP = re.compile(r"<title\b.*?</title>", re.S)


@dataclass(frozen=True, slots=True)
class System:
    svg: str
    height: float  # millimetres, at the width that it was engraved for

    @property
    def words(self) -> str:
        return html.unescape(re.sub("<[^>]*>", "", "".join(_TEXT.findall(self.svg))))

    @property
    def bars(self) -> int:
        return self.svg.count('class="measure')

    def svg_in(self, families: Sequence[str]) -> str:
        svg = _LETTER_SIZE.sub(lambda size: f"{size[1]}{int(size[2]) * _AS_WIDE_AS_TIMES:.0f}", self.svg)
        return _FONT.sub(f'font-family="{", ".join(families)}"', svg)


def engraved_systems(score: Engravable, width: float, staff_size: float, engrave: Engraver, log: Log) -> list[System]:
    """The lengths are in millimetres."""
    (pages,) = engrave([score], {**_LAYOUT, "pageWidth": verovio_units(width, staff_size)}, log)
    return [
        System(_MUSIC_TEXT.sub(_in_text_font, _TOOLTIP.sub("", page)), width * tall / wide)
        for page, (wide, tall) in zip(pages, map(view_box, pages), strict=True)
    ]


def _in_text_font(span: re.Match[str]) -> str:
    size, attributes, text = span.groups()
    if "font-" in attributes or not _SIGNS.keys() >= set(text):
        return span[0]
    upright = f'font-size="{int(size) * _SIGN_SIZE:.0f}px" font-weight="normal" font-style="normal"'
    return f"<tspan {upright}{attributes}>{''.join(map(_SIGNS.__getitem__, text))}"
