"""Finds an input's format from its content and, where that is silent, its name."""

import re
from collections.abc import Collection, Iterable
from pathlib import PurePath

from cnconvert.diagnostics import Log
from cnconvert.registry import BUILT_IN, Format, format_of_extension, formats
from cnconvert.source import Source, marked_encoding

_HEAD = 16_384
_EXPORT = "export it as MusicXML from {} and convert that"
_ADVICE = {
    "pdf": "a PDF is a picture of music; " + _EXPORT.format("the program that made it (or scan it with Audiveris)"),
    "other": "this is a notation program's own file; " + _EXPORT.format("that program"),
    "picture": "this is a picture; scan it to MusicXML with a program such as Audiveris and convert that",
    "audio": "this is a recording; export MIDI or MusicXML from the program that made it and convert that",
}
_FOREIGN_EXTENSIONS = {
    ".pdf": "pdf",
    **dict.fromkeys((".sib", ".mus", ".musx", ".etf", ".dorico", ".cap", ".capx", ".nwc", ".nwctxt", ".ove"), "other"),
    **dict.fromkeys((".tg", ".ptb", ".tef", ".sgu", ".mgu"), "other"),
    **dict.fromkeys((".png", ".jpg", ".jpeg"), "picture"),
    **dict.fromkeys((".wav", ".mp3", ".flac", ".ogg"), "audio"),
}
_CODE = (
    "bat c cc cfg conf cpp cs css def go h hpp htm html inc ini ipynb java js jsx kt lua nix php pl py rb rs rst sh "
    "sql swift tcl tex toml ts tsx vim yaml yml"
)
_CODE_EXTENSIONS = frozenset(f".{extension}" for extension in _CODE.split())
_FENCE = re.compile(r"^(?:```|~~~).*\n?", re.M)
_MOST_LINES_ROUND_A_TUNE = 5


def detect(source: Source, log: Log) -> Format:
    """Fails with the code `unknown-format` or `foreign-format` if the input is nothing that we read."""
    path = PurePath(source.name)
    extension = path.suffix.lower()
    named = format_of_extension(extension)
    named = named if named and named.readable else None
    if named and named.name not in BUILT_IN:
        return named
    # Looking for plugins is slow, so they are asked only where a built-in format's name or signs do not settle it.
    foreign = _foreign_kind(source.data, extension)
    if not foreign and (
        found := _recognised(source.data, path, named, BUILT_IN.values())
        or _recognised(source.data, path, named, formats())
    ):
        return found
    if foreign := foreign or _FOREIGN_EXTENSIONS.get(extension):
        log.fail("foreign-format", _ADVICE[foreign])
    what = "cannot tell what format this is; name it with -f" if source.data.strip() else "the input is empty"
    log.fail("unknown-format", what)


def _foreign_kind(data: bytes, extension: str) -> str | None:
    if data.startswith(b"%PDF"):
        return "pdf"
    return _FOREIGN_EXTENSIONS.get(extension) if data.startswith(b"PK\x03\x04") else None


def _recognised(data: bytes, path: PurePath, named: Format | None, candidates: Collection[Format]) -> Format | None:
    binary = next((entry for entry in candidates if entry.signs.magic and entry.signs.magic(data)), None)
    return binary or _by_text(_head(data), path, named, candidates)


def _by_text(head: str, path: PurePath, named: Format | None, candidates: Collection[Format]) -> Format | None:
    text = _FENCE.sub("", head)
    if re.match(r"(?i)<(!doctype html|html)\b", text):
        return None
    if opening := _showing(((entry, entry.signs.opening) for entry in candidates), text):
        return opening[0]
    if not named and _only_quotes_music(head, path):
        return None
    if sure := _showing(((entry, entry.signs.sure) for entry in candidates), text):
        return sure[0]
    likely = _showing(((entry, entry.signs.likely) for entry in candidates), text)
    likely += _showing(((entry, entry.signs.faint) for entry in candidates), text)
    if named and _name_is_credible(path.suffix.lower(), text):
        # Only a sign of another format, with none of its own, outweighs the name.
        return likely[0] if likely and all(entry.reader != named.reader for entry in likely) else named
    return None if "\0" in text else next((entry for entry in likely if _shows_often(entry, text)), None)


def _showing(signs: Iterable[tuple[Format, tuple[str, ...]]], text: str) -> list[Format]:
    """The formats that show one of these signs, by how early it stands."""
    found = [
        (match.span(), entry)
        for entry, patterns in signs
        for pattern in patterns
        if (match := re.search(pattern, text, re.M))
    ]
    return [entry for _, entry in sorted(found, key=lambda pair: pair[0])]


def _shows_often(entry: Format, text: str) -> bool:
    times = sum(len(re.findall(pattern, text, re.M)) for pattern in entry.signs.likely + entry.signs.faint)
    return times >= entry.signs.least_share * (text.count("\n") + 1)


def _only_quotes_music(head: str, path: PurePath) -> bool:
    """Source code, and a Markdown page that is more than a pasted tune, may show music but are none."""
    if path.suffix.lower() in (".md", ".markdown") or path.stem.upper() == "README":
        pieces = _FENCE.split(head)
        return len(pieces) > 1 and "".join(pieces[::2]).count("\n") > _MOST_LINES_ROUND_A_TUNE
    return path.suffix.lower() in _CODE_EXTENSIONS


def _name_is_credible(extension: str, text: str) -> bool:
    """`.json` and `.xml` files that show no sign of music are, most often, not music."""
    if extension == ".json":
        return False
    return extension != ".xml" or not re.match(r"<(?s:.*)(</\w|/>)", text) or "<measure" in text


def _head(data: bytes) -> str:
    encoding = marked_encoding(data)
    head = data[:_HEAD] if encoding or len(data) > _HEAD else data.rstrip(b"\0\x1a\r\n")
    # A byte that is no UTF-8 may be a non-breaking space of Windows-1252.
    text = head.decode(encoding or "utf-8", errors="replace").lstrip("\ufeff").replace("\ufffd", " ")
    return "\n".join(filter(None, map(" ".join, map(str.split, text.splitlines()))))
