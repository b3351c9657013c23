"""From the bytes of a plain or zipped file to the root element. Nothing outside the file is ever opened."""

import re
from dataclasses import replace
from typing import NamedTuple

from lxml import etree

from cnconvert.diagnostics import Log
from cnconvert.limits import Limits
from cnconvert.readers.musicxml.condensing import Runs, condense
from cnconvert.readers.musicxml.values import Element
from cnconvert.readers.xml_documents import (
    as_utf8,
    parse_if_sound,
    refuse_entities,
    safe_parser,
    strip_namespaces,
    syntax_fault,
    unzip_score,
)
from cnconvert.source import Source, marked_encoding

_CONTROL_CHARACTERS = "[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]|&#0*(?:[0-8]|1[124-9]|2[0-9]|3[01]);"
_ODD_AMPERSAND = r"&(?!(?:amp|lt|gt|quot|apos|#\d+|#x[\da-fA-F]+);)(\w{1,30};)?"
_NOTE_TAG = r"<(?:\w+:)?note[\s>]"
_SHORTEST_NOTE = len("<note/>")


class Document(NamedTuple):
    root: Element  # <score-partwise> or <score-timewise>, with no namespace, comments or entities
    fragments: Element  # of the notes that the runs in `root` stand for; see `condensing`
    texts: tuple[bytes, ...]  # that the two were parsed from
    runs: Runs


def open_document(source: Source, limits: Limits, log: Log) -> Document:
    if source.data.startswith(b"PK"):
        source = replace(
            source,
            data=unzip_score(source.data, lambda name: name.endswith((".xml", ".musicxml")), "MusicXML", limits, log),
        )
    document = None if marked_encoding(source.data) else _parse_condensed(source.data, limits, log)
    if document is None:
        data = as_utf8(source, log)
        document = _parse_condensed(data, limits, log) if data != source.data else None
        document = document or Document(
            _parse_whole(replace(source, data=data), limits, log), etree.Element("none"), (data,), {}
        )
    _check_root(document.root, log)
    return document


def _parse_condensed(data: bytes, limits: Limits, log: Log) -> Document | None:
    """None for anything unusual, which is then parsed as it stands, with its true line numbers."""
    if len(data) > limits.notes * _SHORTEST_NOTE:
        limits.check("notes", data.count(b"<note>") + data.count(b"<note "), log)
    condensed = condense(data)
    if condensed is None or b"<!ENTITY" in condensed.score:
        return None
    root, fragments = parse_if_sound(condensed.score), parse_if_sound(condensed.fragments)
    if root is None or fragments is None or [len(notes) for notes in fragments] != condensed.counts:
        return None
    in_order = not fragments.xpath("boolean(list[3]/note/*[not(self::notations or self::lyric or self::beam)])")
    return Document(root, fragments, (condensed.score, condensed.fragments), condensed.runs) if in_order else None


def _parse_whole(source: Source, limits: Limits, log: Log) -> Element:
    refuse_entities(source.data, "musicxml", log)
    root = parse_if_sound(source.data)
    return _parse_damaged(source, limits, log) if root is None else root


def _check_root(root: Element, log: Log) -> None:
    if "}" in root.tag:
        strip_namespaces(root)
    if root.tag == "opus":
        log.fail("musicxml-root", "this is an opus, a list of other files; convert those")
    if root.tag not in ("score-partwise", "score-timewise"):
        log.fail("musicxml-root", f"this is no MusicXML score: its root is <{root.tag[:40]}>")


def _parse_damaged(source: Source, limits: Limits, log: Log) -> Element:
    """Reads XML that is not well-formed, but only if every note in the text comes through."""
    text = _mended(replace(source, encoding="utf-8").text(log), log)
    parser = safe_parser(recover=True)
    try:
        root: Element | None = etree.fromstring(text.encode(), parser)
    except etree.XMLSyntaxError:
        root = None
    if root is not None:
        etree.strip_elements(root, etree.Entity, with_tail=False)
        if all(fault.level_name == "WARNING" for fault in parser.error_log):
            return root
        _close_measures(root)
    message, place = syntax_fault(parser, text, limits, log)
    if root is None or not _is_whole(root, text):
        log.fail("musicxml-syntax", message, place)
    log.warn("musicxml-syntax", f"{message}; its notes were all found", place)
    return root


def _close_measures(root: Element) -> None:
    """A measure that lacks its end tag has swallowed those after it."""
    for measure in root.findall("{*}part/{*}measure"):
        for inner in reversed(measure.findall(".//{*}measure")):
            measure.addnext(inner)


def _is_whole(root: Element, text: str) -> bool:
    if not re.search(r"score-(partwise|timewise)\s*>\Z", text[-100:]):
        return False
    found = len(root.findall("{*}part/{*}measure/{*}note")) + len(root.findall("{*}measure/{*}part/{*}note"))
    return 0 < found == len(re.findall(_NOTE_TAG, text))


def _mended(text: str, log: Log) -> str:
    """Without the fence or blank lines round pasted XML, and the slips that exporters make in users' text."""
    from html.entities import html5

    def escaped(found: re.Match[str]) -> str:
        if found[1] in html5:
            return "".join(f"&#{ord(char)};" for char in html5[found[1]])
        return f"&amp;{found[1] or ''}"

    before, bracket, rest = text[: text.rfind(">") + 1].partition("<")
    text = "\n" * before.count("\n") + re.sub(r"\A<\?xml[^>]*>", "", bracket + rest)
    text, controls = re.subn(_CONTROL_CHARACTERS, "", text)
    if controls:
        log.tally("musicxml-syntax", "control characters, which XML forbids, are left out", count=controls)
    return text if "<![CDATA[" in text else re.sub(_ODD_AMPERSAND, escaped, text)
