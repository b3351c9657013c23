"""From the bytes of a plain or zipped file to the root element. Nothing outside the file is ever opened."""

import codecs
import io
import re
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

from lxml import etree

from cnconvert.diagnostics import Log, Place
from cnconvert.limits import Limits
from cnconvert.readers.musicxml.condensing import condense
from cnconvert.readers.musicxml.values import Element
from cnconvert.source import Source, marked_encoding

if TYPE_CHECKING:
    from zipfile import ZipFile

_DECLARATION = re.compile(rb"""\s*<\?xml[^>]{0,100}?encoding\s*=\s*["']([\w.:-]{1,40})["']""")
_CONTROL_CHARACTERS = "[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]|&#0*(?:[0-8]|1[124-9]|2[0-9]|3[01]);"
_ODD_AMPERSAND = r"&(?!(?:amp|lt|gt|quot|apos|#\d+|#x[\da-fA-F]+);)(\w{1,30};)?"
_NOTE_TAG = r"<(?:\w+:)?note[\s>]"
_SHORTEST_NOTE = len("<note/>")
_PARSER_DEPTH = 256  # libxml2 goes no deeper
_LARGEST_CONTAINER = 1_000_000


class Document(NamedTuple):
    root: Element  # <score-partwise> or <score-timewise>, with no namespace, comments or entities
    fragments: Element  # of the notes that the runs in `root` stand for; see `condensing`


def open_document(source: Source, limits: Limits, log: Log) -> Document:
    if source.data.startswith(b"PK"):
        source = replace(source, data=_unzip(source.data, limits, log))
    document = None if marked_encoding(source.data) else _parse_condensed(source.data, limits, log)
    if document is None:
        data = _as_utf8(source, log)
        document = _parse_condensed(data, limits, log) if data != source.data else None
        document = document or Document(_parse_whole(replace(source, data=data), limits, log), etree.Element("none"))
    _check_root(document.root, log)
    return document


def _parse_condensed(data: bytes, limits: Limits, log: Log) -> Document | None:
    """None for anything unusual, which is then parsed as it stands, with its true line numbers."""
    if len(data) > limits.notes * _SHORTEST_NOTE:
        limits.check("notes", data.count(b"<note>") + data.count(b"<note "), log)
    condensed = condense(data)
    if condensed is None or b"<!ENTITY" in condensed.score:
        return None
    root, fragments = _parse(condensed.score), _parse(condensed.fragments)
    if root is None or fragments is None or [len(notes) for notes in fragments] != condensed.counts:
        return None
    in_order = not fragments.xpath("boolean(list[3]/note/*[not(self::notations or self::lyric or self::beam)])")
    return Document(root, fragments) if in_order else None


def _parse_whole(source: Source, limits: Limits, log: Log) -> Element:
    _refuse_entities(source.data, log)
    root = _parse(source.data)
    return _parse_damaged(source, limits, log) if root is None else root


def _check_root(root: Element, log: Log) -> None:
    if "}" in root.tag:
        for element in root.iter():
            element.tag = element.tag.rpartition("}")[2]
    if root.tag == "opus":
        log.fail("musicxml-root", "this is an opus, a list of other files; convert those")
    if root.tag not in ("score-partwise", "score-timewise"):
        log.fail("musicxml-root", f"this is no MusicXML score: its root is <{root.tag[:40]}>")


def _parser(recover: bool = False) -> etree.XMLParser:
    # Do not add collect_ids=False: with it, libxml2 opens the DTD that the file names.
    return etree.XMLParser(
        encoding="utf-8",
        resolve_entities=False,
        no_network=True,
        load_dtd=False,
        remove_blank_text=True,
        remove_comments=True,
        remove_pis=True,
        recover=recover,
    )


def _parse(data: bytes) -> Element | None:
    """None unless the text is sound as it stands."""
    parser = _parser()
    try:
        root = etree.fromstring(data, parser)
    except etree.XMLSyntaxError:
        return None
    return None if len(parser.error_log) else root


def _is_utf8(data: bytes) -> bool:
    try:
        return data.isascii() or bool(data.decode())
    except UnicodeError:
        return False


def _as_utf8(source: Source, log: Log) -> bytes:
    """The bytes outweigh the declaration, which editors leave as it was when they save in another encoding."""
    marked = marked_encoding(source.data)
    if marked in (None, "utf-8-sig") and _is_utf8(source.data):
        return source.data.removeprefix(codecs.BOM_UTF8)
    declared = None if marked else _DECLARATION.match(source.data)
    if declared:
        try:
            encoding = codecs.lookup(declared[1].decode()).name
            if not encoding.startswith("utf") and "<a>".encode(encoding) == b"<a>":
                return source.data.decode("cp1252" if encoding == "iso8859-1" else encoding).encode()
        except (LookupError, UnicodeError):
            pass
    return source.text(log).encode(errors="replace")


def _refuse_entities(data: bytes, log: Log) -> None:
    at = data.find(b"<!ENTITY")
    if at >= 0:
        message = "the file declares XML entities; the limit on those is 0, since they can expand without bound"
        log.fail("musicxml-entities", message, Place(line=data.count(b"\n", 0, at) + 1))


def _parse_damaged(source: Source, limits: Limits, log: Log) -> Element:
    """Reads XML that is not well-formed, but only if every note in the text comes through."""
    text = _mended(replace(source, encoding="utf-8").text(log), log)
    parser = _parser(recover=True)
    try:
        root: Element | None = etree.fromstring(text.encode(), parser)
    except etree.XMLSyntaxError:
        root = None
    faults = [fault for fault in parser.error_log if fault.level_name != "WARNING"]
    if root is not None:
        etree.strip_elements(root, etree.Entity, with_tail=False)
        if not faults:
            return root
    if not faults:
        log.fail("musicxml-syntax", "there is no XML here")
    if any("depth" in fault.message for fault in faults):
        limits.check("nesting", _PARSER_DEPTH, log)
    first = faults[0]
    message = f"the XML is not well-formed: {first.message.strip()[:200]}"
    lines = text.split("\n", first.line)
    place = Place(first.line, first.column, excerpt=lines[first.line - 1] if 0 < first.line <= len(lines) else "")
    if root is not None:
        _close_measures(root)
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


def _unzip(data: bytes, limits: Limits, log: Log) -> bytes:
    import zipfile
    import zlib

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            name = _score_name(archive, log)
            limits.check("unpacked_size", archive.getinfo(name).file_size, log)
            return _member(archive, name, limits.unpacked_size, log)
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError, RuntimeError, OverflowError) as error:
        log.fail("musicxml-archive", f"the zip archive cannot be opened: {error}")


def _member(archive: "ZipFile", name: str, most: int, log: Log) -> bytes:
    from zipfile import ZIP_DEFLATED, ZIP_STORED

    info = archive.getinfo(name)
    # The other methods are unpacked with no bound on their size.
    if info.compress_type not in (ZIP_STORED, ZIP_DEFLATED):
        log.fail("musicxml-archive", "the zip archive is not compressed with deflate, as MusicXML requires")
    with archive.open(info) as member:
        return member.read(min(info.file_size, most) + 1)


def _score_name(archive: "ZipFile", log: Log) -> str:
    """The file that the container names, or else the largest XML file."""
    names = [name for name in archive.namelist() if not re.search(r"(^|/)(__MACOSX/|\._)", name)]
    container = next((name for name in names if name.lower().endswith("meta-inf/container.xml")), None)
    if container:
        listing = _parse(_member(archive, container, _LARGEST_CONTAINER, log))
        folder = container[: -len("META-INF/container.xml")]
        for entry in () if listing is None else listing.iter("{*}rootfile"):
            if (name := folder + entry.get("full-path", "")) in names and not name.lower().endswith(".mscx"):
                return name
    scores = [name for name in names if name.lower().endswith((".xml", ".musicxml")) and name != container]
    if not scores:
        log.fail("musicxml-archive", "the zip archive holds no MusicXML file")
    largest = max(scores, key=lambda name: archive.getinfo(name).file_size)
    if len(scores) > 1:
        log.warn("musicxml-archive", f"the archive names none of its {len(scores)} files as the score; read {largest}")
    return largest
