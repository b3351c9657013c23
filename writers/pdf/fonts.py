"""The fonts of a PDF. They come with Python packages, so that a page is the same on every machine."""

import base64
import re
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from importlib.util import find_spec
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory

from cnconvert.diagnostics import Log

_EAST_ASIAN_PACKAGE = "noto_cjk_sans_jp_regular"
_TYPST_FAMILY = "Libertinus Serif"  # built into Typst
_TYPST_SCRIPTS = ("LATIN", "GREEK", "CYRILLIC", "HEBREW")  # what that family has
_TYPST_SIGNS = re.compile("[ -\u036f\u2010-\u2026‰′″‹›‿€№™−♩♪♭♮♯]")
_MOST_NAMED = 8


@contextmanager
def fonts_for(characters: set[str], log: Log) -> Iterator["Fonts"]:
    """Raises OSError if the font of musical signs is needed, and cannot be put in a temporary file."""
    if not any(map(_is_music, characters)):
        yield Fonts(None, characters, log)
        return
    with TemporaryDirectory() as folder:
        path = Path(folder, "music.ttf")
        path.write_bytes(_music_font())
        yield Fonts(path, characters, log)


class Fonts:
    """Chooses fonts until every character has one, and turns to the system's only for those that are left."""

    def __init__(self, music_font: Path | None, characters: set[str], log: Log) -> None:
        self.folders: list[str] = []
        self.families = [_TYPST_FAMILY]
        self._lacking = {ord(char) for char in characters if _needs_another_font(char)}
        if music_font:
            self.folders.append(str(music_font.parent))
            self._take(music_font)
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


def _needs_another_font(char: str) -> bool:
    if unicodedata.category(char)[0] in "CZ":
        return _is_music(char)
    return not _TYPST_SIGNS.match(char) and not unicodedata.name(char, "").startswith(_TYPST_SCRIPTS)


@cache
def _music_font() -> bytes:
    """Leipzig, for the notes and signs within text. Verovio has it as WOFF2, which Typst does not read."""
    from fontTools.ttLib import TTFont

    sheet = (_package_folder("verovio") / "data" / "Leipzig.css").read_text()
    packed = base64.b64decode(re.findall(r"base64,([^)]*)", sheet)[0])
    font = TTFont(BytesIO(packed), recalcBBoxes=False, recalcTimestamp=False)
    font.flavor = None
    font.save(unpacked := BytesIO())
    return unpacked.getvalue()


def _package_folder(name: str) -> Path:
    """Without importing the package. One that is not installed gets a folder that does not exist."""
    found = find_spec(name)
    return Path(found.origin).parent if found and found.origin else Path(__file__).with_name(name)


def _system_fonts() -> list[tuple[Path, int]]:
    import typst

    regular = (font for font in typst.Fonts().fonts() if font.style == "normal" and font.weight == 400)
    return sorted((Path(font.path), font.index) for font in regular if font.path)
