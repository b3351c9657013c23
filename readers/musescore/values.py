"""Numbers, flags and rich text, as MuseScore writes them."""

import math
import re
from functools import lru_cache

from cnconvert.readers.xml_documents import Element as Element

_FRACTION = re.compile(r"\s*(-?\d{1,9})\s*/\s*([1-9]\d{0,8})\s*", re.ASCII)
_MARKUP = re.compile(r"</?(?:font|b|i|u|s|sup|sub)\b[^<>]*>")
_SYMBOL = re.compile(r"<sym>(\w*)</sym>")
_LARGEST = 1e9
_NOTES = {"Whole": "\U0001d15d", "HalfUp": "\U0001d15e", "QuarterUp": "♩", "8thUp": "♪", "16thUp": "\U0001d161"}
_NOTES |= {"DoubleWhole": "\U0001d15c", "32ndUp": "\U0001d162", "64thUp": "\U0001d163"}
_NOTES |= {name.replace("Up", "Down"): sign for name, sign in _NOTES.items()}
_DYNAMICS = {"Piano": "p", "Mezzo": "m", "Forte": "f", "Rinforzando": "r", "Sforzando": "s", "Z": "z", "Niente": "n"}
# Signs within text, by their SMuFL names.
_CHARACTERS = {
    **{prefix + name: sign for name, sign in _NOTES.items() for prefix in ("metNote", "unicodeNote", "note")},
    **{f"dynamic{name}": letter for name, letter in _DYNAMICS.items()},
    **{f"dynamic{mark.upper()}": mark for mark in ("pp", "ppp", "mp", "mf", "ff", "fff")},
    **{f"dynamic{mark.upper()}": mark for mark in ("pppp", "ppppp", "pppppp", "ffff", "fffff", "ffffff", "pf")},
    **{"dynamicFortePiano": "fp", "dynamicForzando": "fz", "dynamicSforzando1": "sf", "dynamicSforzato": "sfz"},
    **{"dynamicSforzandoPiano": "sfp", "dynamicSforzandoPianissimo": "sfpp", "dynamicSforzatoPiano": "sfzp"},
    **{"dynamicSforzatoFF": "sffz", "dynamicRinforzando1": "rf", "dynamicRinforzando2": "rfz"},
    **{"accidentalDoubleSharp": "𝄪", "accidentalDoubleFlat": "𝄫", "fermataAbove": "𝄐", "ornamentTrill": "tr"},
    **{f"{prefix}{digit}": str(digit) for prefix in ("figbass", "timeSig", "tuplet") for digit in range(10)},
    **{"dalSegno": "D.S.", "daCapo": "D.C.", "ottavaAlta": "8va", "ottavaBassaVb": "8vb", "ottava": "8"},
    **dict.fromkeys(("metAugmentationDot", "unicodeAugmentationDot", "augmentationDot"), "."),
    **dict.fromkeys(("segno", "segnoSerpent1"), "𝄋"),
    **dict.fromkeys(("coda", "codaSquare"), "𝄌"),
    **dict.fromkeys(("lyricsElision", "lyricsElisionNarrow", "lyricsElisionWide"), "‿"),
    **{"accidentalFlat": "♭", "accidentalNatural": "♮", "accidentalSharp": "♯", "space": " "},
    **{"keyboardPedalPed": "Ped.", "keyboardPedalUp": "*", "keyboardPedalSost": "Sost."},
}


@lru_cache(maxsize=1024)
def number(text: str | None, default: float) -> float:
    try:
        value = float(text or "")
    except ValueError:
        return default
    return value if math.isfinite(value) and abs(value) <= _LARGEST else default


def whole(element: Element, tag: str, default: int = 0) -> int:
    return int(number(element.findtext(tag), default))


def fraction(text: str | None) -> tuple[int, int] | None:
    match = _FRACTION.fullmatch(text or "")
    return (int(match[1]), int(match[2])) if match else None


def is_on(element: Element, tag: str) -> bool:
    """An empty element counts as on."""
    return element.findtext(tag, "0").strip() not in ("0", "false")


def is_off(element: Element, tag: str) -> bool:
    return element.findtext(tag, "").strip() in ("0", "false")


def is_hidden(element: Element) -> bool:
    return is_off(element, "visible")


def word(element: Element, tag: str = "subtype") -> str:
    return element.findtext(tag, "").strip()


def text_of(element: Element | None) -> str:
    """Without its fonts. A sign that Unicode lacks is left out; `unknown_signs` finds those."""
    if element is None:
        return ""
    text = _SYMBOL.sub(lambda match: _CHARACTERS.get(match[1], ""), _MARKUP.sub("", _flattened(element)))
    return "\n".join(filter(None, (" ".join(line.split()) for line in text.splitlines())))


def unknown_signs(element: Element | None) -> list[str]:
    return [] if element is None else [name for name in _SYMBOL.findall(_flattened(element)) if name not in _CHARACTERS]


def _flattened(element: Element) -> str:
    """A line's text holds its markup escaped, and any other text holds it as elements."""
    if element.tag in ("style", "head"):
        return ""
    if element.tag == "br":
        return "\n"
    inner = (element.text or "") + "".join(_flattened(child) + (child.tail or "") for child in element)
    return f"<sym>{inner}</sym>" if element.tag == "sym" else inner
