"""The fonts of a PDF. They come with Python packages, so that a page is the same on every machine."""

import base64
import re
import unicodedata
from collections.abc import Iterator
from contextlib import suppress
from importlib.util import find_spec
from io import BytesIO
from pathlib import Path

from cnconvert.diagnostics import Log

# Verovio spaces text by the widths of Times, which Liberation shares. Leipzig has the notes and signs within text.
_VEROVIO_FONTS = ("Liberation.css", "Leipzig.css")
_EAST_ASIAN_PACKAGE = "noto_cjk_sans_jp_regular"
_TYPST_FAMILY = "Libertinus Serif"
_TYPST_SCRIPTS = ("LATIN", "GREEK", "CYRILLIC", "HEBREW")  # what that family has
_MOST_NAMED = 8


class Fonts:
    """Chooses fonts until every character has one, and turns to the system's only for those that are left."""

    def __init__(self, folder: Path, characters: set[str], log: Log) -> None:
        self.folders = [str(folder)]
        self.families: list[str] = []
        self._lacking = {
            ord(char) for char in characters if unicodedata.category(char)[0] not in "CZ" or _is_music(char)
        }
        for path in _unpacked_verovio_fonts(folder):
            self._take(path)
        self.families.append(_TYPST_FAMILY)
        self._lacking = {
            code for code in self._lacking if not unicodedata.name(chr(code), "").startswith(_TYPST_SCRIPTS)
        }
        for path in _package_folder(_EAST_ASIAN_PACKAGE).glob("*.otf") if self._lacking else ():
            self.folders.append(str(path.parent))
            self._take(path)
        self.needs_system = bool(self._lacking)
        for path, index in _system_fonts() if self._lacking else ():
            if self._lacking:
                self._take(path, index, only_if_needed=True)
        if self._lacking:
            shown = " ".join(map(chr, sorted(self._lacking)[:_MOST_NAMED]))
            message = f"no installed font has {shown}; such characters are printed as boxes"
            log.tally("pdf-font", message, count=len(self._lacking))

    def _take(self, path: Path, index: int = 0, only_if_needed: bool = False) -> None:
        from fontTools.ttLib import TTFont, TTLibError

        with suppress(OSError, TTLibError, KeyError), TTFont(path, fontNumber=index, lazy=True) as font:
            served = self._lacking.intersection(font.getBestCmap() or ())
            family = font["name"].getBestFamilyName()
            if (
                (served or not only_if_needed)
                and family not in self.families
                and re.fullmatch(r"[\w -]+", family or "")
            ):
                self.families.append(family)
            self._lacking -= served


def _is_music(char: str) -> bool:
    return unicodedata.category(char) == "Co"  # music fonts use the private area


def _unpacked_verovio_fonts(folder: Path) -> Iterator[Path]:
    """Verovio has them as WOFF2 inside style sheets, which Typst does not read."""
    from fontTools.ttLib import TTFont

    sheets = (_package_folder("verovio") / "data" / name for name in _VEROVIO_FONTS)
    packed = (font for sheet in sheets if sheet.is_file() for font in re.findall(r"base64,([^)]*)", sheet.read_text()))
    for number, text in enumerate(packed):
        font = TTFont(BytesIO(base64.b64decode(text)), recalcBBoxes=False, recalcTimestamp=False)
        font.flavor = None
        font.save(path := folder / f"font-{number}.ttf")
        yield path


def _package_folder(name: str) -> Path:
    """Without importing the package. One that is not installed gets a folder that does not exist."""
    found = find_spec(name)
    return Path(found.origin).parent if found and found.origin else Path(__file__).with_name(name)


def _system_fonts() -> list[tuple[Path, int]]:
    import typst

    regular = (font for font in typst.Fonts().fonts() if font.style == "normal" and font.weight == 400)
    return sorted((Path(font.path), font.index) for font in regular if font.path)
