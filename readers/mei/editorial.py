"""One text from an edition's alternatives: the editor's own, and the source's last state."""

from lxml import etree

from cnconvert.readers.mei.reading import Document
from cnconvert.readers.mei.values import Element, discard, unwrap, words

_PREFERRED = ("lem", "corr", "reg", "expan")
_PASSED_OVER = ("sic", "orig", "abbr")
_WRAPPERS = words("add corr damage expan abbr lem rdg rdgGrp orig reg restore sic subst supplied unclear")
_STRUCK = ("del", "oStaff", "oLayer")


def choose_readings(document: Document) -> None:
    for music in document.musics():
        for element in list(music.iter("app", "choice", "ossia", *_STRUCK, *_WRAPPERS)):
            if element.tag in ("app", "choice"):
                _choose(document, element)
            elif element.tag == "ossia":
                _choose_main_text(document, element)
            elif element.tag == "del" and next(element.iterancestors("restore", "_restored"), None) is None:
                document.note("mei-editorial", "what the source deletes is left out", element)
                discard(element)
                continue
            elif element.tag == "supplied":
                for accidental in element.iterchildren("accid"):
                    accidental.set("func", accidental.get("func", "edit"))
            if element.tag == "restore":
                element.tag = "_restored"
            else:
                unwrap(element)
        etree.strip_tags(music, "_unwrapped", "_restored")


def _choose(document: Document, element: Element) -> None:
    readings = [own for child in element for own in (child if child.tag == "rdgGrp" else [child])]
    if len(readings) > 1:
        chosen = min(readings, key=lambda own: (own.tag not in _PREFERRED, own.tag in _PASSED_OVER))
        document.warn("mei-editorial", f"of the alternatives in <{element.tag}>, only <{chosen.tag}> is read", element)
        for other in readings:
            if other is not chosen:
                discard(other)
    element.text = None
    for child in element:
        child.tail = None


def _choose_main_text(document: Document, ossia: Element) -> None:
    """MEI 3 has no <oStaff>: there the alternative is the staff with no number, or else the later one."""
    document.skip("ossias", ossia)
    plain = [child for child in ossia if child.tag not in _STRUCK]
    kept = plain if len(plain) < len(ossia) else sorted(plain, key=lambda child: child.get("n") is None)[:1]
    for child in list(ossia):
        if child not in kept:
            discard(child)
