"""Finds an input's format from its content and, where that is silent, its name."""

import re
from collections.abc import Iterator
from pathlib import PurePath

from cnconvert.diagnostics import Log
from cnconvert.registry import BUILT_IN, Format, format_of_extension
from cnconvert.source import Source, marked_encoding

_HEAD = 16_384
_EXPORT = "export it as MusicXML from {} and convert that"
_ADVICE = {
    "pdf": "a PDF is a picture of music; " + _EXPORT.format("the program that made it (or scan it with Audiveris)"),
    "musescore": "this is a MuseScore file; " + _EXPORT.format("MuseScore (File > Export)"),
    "other": "this is a notation program's own file; " + _EXPORT.format("that program"),
    "picture": "this is a picture; scan it to MusicXML with a program such as Audiveris and convert that",
    "audio": "this is a recording; export MIDI or MusicXML from the program that made it and convert that",
}
_FOREIGN_EXTENSIONS = {
    ".pdf": "pdf",
    **dict.fromkeys((".mscz", ".mscx"), "musescore"),
    **dict.fromkeys((".sib", ".mus", ".musx", ".dorico", ".gp", ".gp5", ".gpx", ".capx", ".nwc"), "other"),
    **dict.fromkeys((".png", ".jpg", ".jpeg"), "picture"),
    **dict.fromkeys((".wav", ".mp3", ".flac", ".ogg"), "audio"),
}
_OTHER_ARCHIVES = (b"[content_types].xml", b"manifest.xml", b"manifest.mf")  # Office, OpenDocument, Java
_CODE = (
    "bat c cc cfg conf cpp cs css def go h hpp htm html inc ini ipynb java js jsx kt lua nix php pl py rb rs rst sh "
    "sql swift tcl tex toml ts tsx vim yaml yml"
)
_CODE_EXTENSIONS = frozenset(f".{extension}" for extension in _CODE.split())
_FENCE = re.compile(r"^(?:```|~~~).*\n?", re.M)
_MOST_LINES_ROUND_A_TUNE = 5

# The signs are matched against `_head`, which has single spaces, no indents and no blank lines.
# No other format shows these first two kinds, so they outweigh the file's name.
_OPENING_SIGNS = (
    ("musicxml", r"\A<(?s:.*?)(?<=[<:])score-(partwise|timewise)\b"),
    ("mei", r"\A<(?s:.*?)(?<=<)mei[\s>]"),
    ("musescore", r"\A<(?s:.*?)(?<=<)museScore\b"),
    ("json", r'\A\{(?s:.*?)"format"\s?:\s?"cnconvert'),
    ("hnn", r'\A\{(?s:.*?)"(measures_data|staffOrder)"\s?:'),
)
_SURE_SIGNS = (
    ("counternote", r"^\+\+\*$"),
    ("tenuto", r'(?i)^tenuto\s?("[\d.]+"|\{(?= ?$| ?%%| ?//| ?(meta|def|group|import|var|macro|measure)\b))'),
    ("tenuto", r"\A#!.*\btenutoc\b"),
    ("kern", r"^(\*\*\w++ )*\*\*kern\b"),
    ("tnote", r"^(START SECTION\b|section_title(?! ?[=:])\b)"),
)
_HNN_EVENT = (
    r"[\^v]*+(?:\([\d+^v, ]++\)|\d{1,3}[+^v]*+(?:(?:m[ai]|do|di|aug|sus|add|hdim)[a-z\d#]*+\+?)?|[*~])[whqes.'^v]*+"
)
_HNN_NEXT = rf"(?:{_HNN_EVENT}|[whqes.]++)"
_TNOTE_TAIL = r"[0-9A-C][1-9A-C+]*+[a-z]{0,2}+[_^*~!]*+"
_LIKELY_SIGNS = (
    ("abc", r"^X: ?\d+\n(.*\n){0,40}?K:"),
    ("tenuto", r'(?i)^(measure \d++\s\w++:|import "[^"\n]*\.ten"|macro \w.*= ?\{|measure \d[\d, -]*+\s?\{)'),
    ("tenuto", r'(?i)^(def \w++ ("|(style|clef|patch)=)|meta ?\{\s?(title|composer|tempo|time|key|tenuto_version):)'),
    ("hnn", r"\A\|?\s?\[\d+/\d+(:\d+)?\]\s?(\||[\^v]*+[\d(*~])"),
    ("tnote", rf"^(bpb:? \d|\d++ [A-Za-z]\w*+( 0[a-z]{{0,2}})*+ [_.]?[o-u]{_TNOTE_TAIL}($| [_.]?[o-u]?{_TNOTE_TAIL}))"),
    ("counternote", r"^[\w']{0,40} ?\|(?=[^|\n]*+(\||(?<=\+))$)[^|\n]*?[a-zA-Z]{2}[!~^?]*+[;:,.=\]-]"),
    ("hnn", rf"\A(?=.*[whqes]|\|.*,)\|? ?{_HNN_EVENT}(?: ?[,|] ?{_HNN_NEXT})*+[ |]*+$"),
)
# Tables and boxed comments have lines that pass for Counternote, but seldom many.
_LEAST_SHARE_OF_LINES = {"counternote": 0.1}


def detect(source: Source, log: Log) -> Format:
    """Fails with the code `unknown-format` or `foreign-format` if the input is nothing that we read."""
    path = PurePath(source.name)
    extension = path.suffix.lower()
    named = format_of_extension(extension)
    if named and named.readable and named.name not in BUILT_IN:
        return named
    name = _binary_kind(source.data, extension) or _text_kind(_head(source.data), path, named)
    name = name or _FOREIGN_EXTENSIONS.get(extension)
    if name in _ADVICE:
        log.fail("foreign-format", _ADVICE[name])
    if name is None:
        what = "cannot tell what format this is; name it with -f" if source.data.strip() else "the input is empty"
        log.fail("unknown-format", what)
    return BUILT_IN[name]


def _text_kind(head: str, path: PurePath, named: Format | None) -> str | None:
    text = _FENCE.sub("", head)
    if re.match(r"(?i)<(!doctype html|html)\b", text):
        return None
    if name := next(_matches(_OPENING_SIGNS, text), None):
        return name
    if not (named and named.readable) and _only_quotes_music(head, path):
        return None
    if name := next(_matches(_SURE_SIGNS, text), None):
        return name
    likely = list(_matches(_LIKELY_SIGNS, text))
    if named and named.readable and _name_is_credible(path.suffix.lower(), text):
        # Only a sign of another format, with none of its own, outweighs the name.
        return likely[0] if likely and named.name.partition("-")[0] not in likely else named.name
    if "\0" in text:
        return None
    lines = text.count("\n") + 1
    return next((name for name in likely if _count(name, text) >= _LEAST_SHARE_OF_LINES.get(name, 0) * lines), None)


def _only_quotes_music(head: str, path: PurePath) -> bool:
    """Source code, and a Markdown page that is more than a pasted tune, may show music but are none."""
    if path.suffix.lower() in (".md", ".markdown") or path.stem.upper() == "README":
        pieces = _FENCE.split(head)
        return len(pieces) > 1 and "".join(pieces[::2]).count("\n") > _MOST_LINES_ROUND_A_TUNE
    return path.suffix.lower() in _CODE_EXTENSIONS


def _binary_kind(data: bytes, extension: str) -> str | None:
    if data.startswith(b"MThd") or (data.startswith(b"RIFF") and data[8:12] == b"RMID"):
        return "midi"
    if data.startswith(b"%PDF"):
        return "pdf"
    if data.startswith(b"PK\x03\x04"):
        directory = data[-65_536:].lower()
        if b".mscx" in directory:
            return "musescore"
        if extension in _FOREIGN_EXTENSIONS:
            return _FOREIGN_EXTENSIONS[extension]
        if b"xml" in directory and not any(sign in directory for sign in _OTHER_ARCHIVES):
            return "mxl"
    return "midi" if b"MThd\0\0\0\6" in data[:1024] else None


def _name_is_credible(extension: str, text: str) -> bool:
    """`.json` and `.xml` files that show no sign of music are, most often, not music."""
    if extension == ".json":
        return False
    return extension != ".xml" or not re.match(r"<(?s:.*)(</\w|/>)", text) or "<measure" in text


def _head(data: bytes) -> str:
    head, encoding = data[:_HEAD], marked_encoding(data)
    # A byte that is no UTF-8 may be a non-breaking space of Windows-1252.
    text = head.decode(encoding or "utf-8", errors="replace").lstrip("\ufeff").replace("\ufffd", " ")
    return "\n".join(filter(None, (" ".join(line.split()) for line in text.splitlines())))


def _matches(signs: tuple[tuple[str, str], ...], text: str) -> Iterator[str]:
    return (name for name, pattern in signs if re.search(pattern, text, re.M))


def _count(name: str, text: str) -> int:
    return sum(len(re.findall(pattern, text, re.M)) for own, pattern in _LIKELY_SIGNS if own == name)
