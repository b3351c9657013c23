"""Titles and credits."""

from cnconvert.model import Alignment, Credit, Metadata
from cnconvert.readers.mei.reading import Document
from cnconvert.readers.mei.values import Element, empty, text_of

_ROLES = {
    **dict.fromkeys(("composer", "creator", "cmp"), "composer"),
    **dict.fromkeys(("lyricist", "librettist", "poet", "author", "lyr"), "lyricist"),
    **dict.fromkeys(("arranger", "arr"), "arranger"),
    "performer": "performer",
}
_TITLES = {"subordinate": "subtitle", "subtitle": "subtitle", "sub": "subtitle", "collection": "work", "number": "work"}
_OTHER_CREDITS = ("editor", "funder", "sponsor", "contributor")
_ALIGNMENTS = {"left": Alignment.LEFT, "right": Alignment.RIGHT}
_DESCRIPTIONS = ("sourceDesc", "workList", "workDesc", "manifestationList", "revisionDesc", "seriesStmt", "editionStmt")


def read_header(document: Document) -> Metadata:
    metadata = Metadata()
    head = next(document.root.iter("meiHead"), None)
    if head is None:
        return metadata
    for path in ("fileDesc/titleStmt", "workList/work", "workDesc/work/titleStmt"):
        if (statement := head.find(path)) is not None:
            for name, texts in _fields(statement).items():
                text = ", ".join(dict.fromkeys(texts))
                if name in (*_ROLES.values(), *_TITLES.values(), "title"):
                    setattr(metadata, name, getattr(metadata, name) or text)
                elif path.startswith("fileDesc"):
                    metadata.other += ((name, text),)
    metadata.rights = text_of(head.find("fileDesc/pubStmt/availability"))
    notes = head.iterfind("fileDesc/notesStmt/annot")
    metadata.other += tuple((note.get("label", "notes"), text) for note in notes if (text := text_of(note)))
    if (description := next(head.iter(*_DESCRIPTIONS), None)) is not None:
        document.note(
            "mei-header", "the header's account of the work, its sources and its encoding is left out", description
        )
    return metadata


def _fields(statement: Element) -> dict[str, list[str]]:
    found: list[tuple[str, str]] = []
    for child in statement:
        if child.tag == "title":
            parts = list(child.iterchildren("titlePart", "title"))
            inner = [(_TITLES.get(part.get("type", ""), "title"), text_of(part)) for part in parts]
            for part in parts:
                empty(part)
            found += [(_TITLES.get(child.get("type", ""), "title"), text_of(child)), *inner]
        elif child.tag in _ROLES or child.tag in _OTHER_CREDITS:
            found.append((_ROLES.get(child.tag, child.tag), text_of(child)))
        elif child.tag == "respStmt":
            found += _responsible(child)
    fields: dict[str, list[str]] = {}
    for name, text in found:
        if text:
            fields.setdefault("subtitle" if name == "title" and name in fields else name, []).append(text)
    return fields


def _responsible(statement: Element) -> list[tuple[str, str]]:
    found, task = [], "contributor"
    for child in statement:
        if child.tag == "resp":
            task = text_of(child).rstrip(":") or task
        else:
            role = child.get("role") or task
            found.append((_ROLES.get(role.lower(), role), text_of(child)))
    return found


def page_texts(source: Element, metadata: Metadata) -> list[Credit]:
    """What the first page's head and foot say beyond the header."""
    said = {metadata.title, metadata.subtitle, metadata.composer, metadata.lyricist, metadata.arranger, metadata.rights}
    credits = []
    for block in source.iter("pgHead", "pgFoot"):
        for child in [block] if (block.text or "").strip() else block:
            if (text := text_of(child)) and text not in said and next(child.iter("num"), None) is None:
                said.add(text)
                side = next(filter(None, (inner.get("halign") for inner in child.iter())), "")
                credits.append(Credit(text, block.tag == "pgFoot", _ALIGNMENTS.get(side, Alignment.CENTRE)))
    return credits
