"""Safe parsing of XML and unpacking of zip archives, for every format made of them.

Nothing outside the file is ever opened, entities are refused, and an archive is held to the limit `unpacked_size`.
A `prefix` is the format's name, and starts the codes of diagnostics: `musicxml-entities`.
"""

import codecs
import io
import re
from collections.abc import Callable
from typing import TYPE_CHECKING

from lxml import etree

from cnconvert.diagnostics import Log, Place
from cnconvert.limits import Limits
from cnconvert.source import Source, marked_encoding

if TYPE_CHECKING:
    from zipfile import ZipFile

Element = etree._Element

_DECLARATION = re.compile(rb"""\s*<\?xml[^>]{0,100}?encoding\s*=\s*["']([\w.:-]{1,40})["']""")
_LATE_DECLARATION = re.compile(rb"\s*+```\w*+\s*+(?:<\?xml\s[^>]*+>)?|\s++<\?xml\s[^>]*+>")
_PARSER_DEPTH = 256  # libxml2 goes no deeper
_LARGEST_CONTAINER = 1_000_000
_SCORE_ENDINGS = (".xml", ".musicxml", ".mscx", ".mei")


def parse_document(source: Source, prefix: str, limits: Limits, log: Log) -> Element:
    """The root, with no comments or blank text. XML that is not well-formed is an error with its line and column."""
    data = _without_padding(as_utf8(source, log))
    refuse_entities(data, prefix, log)
    parser = safe_parser()
    try:
        root = etree.fromstring(data, parser)
    except etree.XMLSyntaxError:
        message, place = syntax_fault(parser, data.decode(errors="replace"), limits, log)
        log.fail(f"{prefix}-syntax", message, place)
    etree.strip_elements(root, etree.Entity, with_tail=False)
    return root


def _without_padding(data: bytes) -> bytes:
    """Pasting leaves blank lines or a fence before the declaration, and old programs a Ctrl-Z or zeros at the end."""
    late = _LATE_DECLARATION.match(data)
    if late:
        data = b"\n" * late[0].count(b"\n") + data[late.end() :]
    return data.rstrip(b"\x00\x1a` \t\r\n")


def safe_parser(recover: bool = False) -> etree.XMLParser:
    """For UTF-8."""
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


def parse_if_sound(data: bytes) -> Element | None:
    """None unless the text is sound as it stands."""
    parser = safe_parser()
    try:
        root = etree.fromstring(data, parser)
    except etree.XMLSyntaxError:
        return None
    return None if len(parser.error_log) else root


def syntax_fault(parser: etree.XMLParser, text: str, limits: Limits, log: Log) -> tuple[str, Place]:
    """The first error that the parser met. Fails if the elements nest too deeply."""
    faults = [fault for fault in parser.error_log if fault.level_name != "WARNING"]
    if not faults:
        return "there is no XML here", Place()
    if any("depth" in fault.message for fault in faults):
        limits.check("nesting", _PARSER_DEPTH, log)
    first = faults[0]
    lines = text.split("\n", first.line)
    place = Place(first.line, first.column, excerpt=lines[first.line - 1] if 0 < first.line <= len(lines) else "")
    return f"the XML is not well-formed: {first.message.strip()[:200]}", place


def strip_namespaces(root: Element) -> None:
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]


def as_utf8(source: Source, log: Log) -> bytes:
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


def _is_utf8(data: bytes) -> bool:
    try:
        return data.isascii() or bool(data.decode())
    except UnicodeError:
        return False


def refuse_entities(data: bytes, prefix: str, log: Log) -> None:
    at = data.find(b"<!ENTITY")
    if at >= 0:
        message = "the file declares XML entities; the limit on those is 0, since they can expand without bound"
        log.fail(f"{prefix}-entities", message, Place(line=data.count(b"\n", 0, at) + 1))


def unzip_score(data: bytes, is_score: Callable[[str], bool], what: str, limits: Limits, log: Log) -> bytes:
    """The file that the archive's container names, or else its largest score.

    `is_score` judges a name in lower case. `what` is the format as people write it; in lower case it is the prefix.
    """
    import zipfile
    import zlib

    code = f"{what.lower()}-archive"
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            name = _score_name(archive, is_score, what, log)
            limits.check("unpacked_size", archive.getinfo(name).file_size, log)
            return _member(archive, name, limits.unpacked_size, code, log)
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError, RuntimeError, OverflowError) as error:
        log.fail(code, f"the zip archive cannot be opened: {error}")


def _member(archive: "ZipFile", name: str, most: int, code: str, log: Log) -> bytes:
    from zipfile import ZIP_DEFLATED, ZIP_STORED

    info = archive.getinfo(name)
    # The other methods are unpacked with no bound on their size.
    if info.compress_type not in (ZIP_STORED, ZIP_DEFLATED):
        log.fail(code, "the zip archive is not compressed with deflate, as its format requires")
    with archive.open(info) as member:
        return member.read(min(info.file_size, most) + 1)


def _score_name(archive: "ZipFile", is_score: Callable[[str], bool], what: str, log: Log) -> str:
    code = f"{what.lower()}-archive"
    names = [name for name in archive.namelist() if not re.search(r"(^|/)(__MACOSX/|\._)", name)]
    container = next((name for name in names if name.lower().endswith("meta-inf/container.xml")), None)
    listed = []
    if container:
        listing = parse_if_sound(_member(archive, container, _LARGEST_CONTAINER, code, log))
        folder = container[: -len("META-INF/container.xml")]
        entries = () if listing is None else listing.iter("{*}rootfile")
        listed = [name for entry in entries if (name := folder + entry.get("full-path", "")) in names]
    if named := next((name for name in listed if is_score(name.lower())), None):
        return named
    scores = [name for name in names if is_score(name.lower()) and name != container]
    if not scores:
        # A container may name a score that has no usual ending, but not one of another program.
        if named := next((name for name in listed if not name.lower().endswith(_SCORE_ENDINGS)), None):
            return named
        log.fail(code, f"the zip archive holds no {what} file")
    largest = max(scores, key=lambda name: archive.getinfo(name).file_size)
    if len(scores) > 1:
        log.warn(code, f"the archive names none of its {len(scores)} files as the score; read {largest}")
    return largest
