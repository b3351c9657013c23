"""Finds an input's format from its content and, where that is silent, its name."""

import re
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
# Signs that no other format shows, so they outweigh the file's name.
_SURE_SIGNS = (
    ("musicxml", r"\A\s*<(?s:.*?)(?<=[<:])score-(partwise|timewise)\b"),
    ("mei", r"\A\s*<(?s:.*?)(?<=<)mei[\s>]"),
    ("musescore", r"\A\s*<(?s:.*?)(?<=<)museScore\b"),
    ("json", r'\A\s*\{(?s:.*?)"format"\s*:\s*"cnconvert'),
    ("hnn", r'\A\s*(?:```\w*\s+)?\{(?s:.*?)"(measures_data|staffOrder)"\s*:'),
    ("counternote", r"^[ \t]*\+\+\*[ \t]*$"),
    ("tenuto", r'(?i)^[ \t]*tenuto[ \t]*("[\d.]+"|\n?[ \t]*\{)|\A#!.*\btenutoc\b'),
    ("kern", r"^(\*\*\w+\t)*\*\*kern\b"),
    ("tnote", r"^[ \t]*(START SECTION|section_title)\b"),
)
_HNN_EVENT = (
    r"[\^v]*+(?:\([\d+^v, ]++\)|\d{1,3}[+^v]*+(?:(?:m[ai]|do|di|aug|sus|add|hdim)[a-z\d#]*+\+?)?|[*~])[whqes.'^v]*+"
)
_HNN_NEXT = rf"(?:{_HNN_EVENT}|[whqes.]++)"
_TNOTE_NOTE = r"[_.]?[o-u][1-9A-C][1-9A-C+]*[a-z]{0,2}[_^*~!]*"
_LIKELY_SIGNS = (
    ("abc", r"^X:[ \t]*\d+[ \t]*\n(.*\n){0,40}?K:"),
    ("tenuto", r'(?i)^[ \t]*(measure[ \t]+\d+\s+\w+:|import[ \t]+"[^"\n]*\.ten"|macro[ \t]+\w+.*=[ \t]*\{)'),
    ("tenuto", r"(?i)^[ \t]*(measure[ \t]+\d[\d, \t-]*\s*\{|def[ \t]+\w+[ \t]+(\"|\w+=)|meta[ \t]*\{)"),
    ("hnn", r"\A\s*(?:```\w*\s+)?\|?\s*\[\d+/\d+(:\d+)?\]"),
    ("tnote", rf"^[ \t]*(bpb:?[ \t]+\d|\d+[ \t]+[A-Za-z]\w*[ \t]+(0[a-z]{{0,2}}[ \t]+)*{_TNOTE_NOTE}([ \t]|$))"),
    ("counternote", r"^[ \t]*[\w']{0,40}[ \t]?\|[^|\n]*?[a-zA-Z]{2}[!~^?]*[;:,.=\]-][^|\n]*[|+][ \t]*$"),
    ("hnn", rf"\A\s*(?:```\w*\s+)?(?=.*[whqes]|\|.*,)\|? *{_HNN_EVENT}(?: *[,|] *{_HNN_NEXT})*+[ \t|]*$"),
)


def detect(source: Source, log: Log) -> Format:
    """Fails with the code `unknown-format` or `foreign-format` if the input is nothing that we read."""
    extension = PurePath(source.name).suffix.lower()
    named = format_of_extension(extension)
    if named and named.readable and named.name not in BUILT_IN:
        return named
    name = _binary_kind(source.data, extension)
    if name is None:
        text = _head(source.data)
        name = _first_match(_SURE_SIGNS, text)
        if name is None and named and named.readable and _name_is_credible(extension, text):
            # Only a sign of another format, with none of its own, outweighs the name.
            likely = [found for found, pattern in _LIKELY_SIGNS if re.search(pattern, text, re.M)]
            name = likely[0] if likely and named.name.partition("-")[0] not in likely else named.name
        name = name or _first_match(_LIKELY_SIGNS, text) or _FOREIGN_EXTENSIONS.get(extension)
    if name in _ADVICE:
        log.fail("foreign-format", _ADVICE[name])
    if name is None:
        what = "cannot tell what format this is; name it with -f" if source.data.strip() else "the input is empty"
        log.fail("unknown-format", what)
    return BUILT_IN[name]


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
        if b"xml" in directory and b"[content_types].xml" not in directory and b"manifest.xml" not in directory:
            return "mxl"
    return "midi" if b"MThd\0\0\0\6" in data[:1024] else None


def _name_is_credible(extension: str, text: str) -> bool:
    """`.json` and `.xml` files that show no sign of music are, most often, not music."""
    if extension == ".json":
        return False
    return extension != ".xml" or not re.search(r"\A\s*<(?s:.*)</\w", text) or "<measure" in text


def _head(data: bytes) -> str:
    text = data[:_HEAD].decode(marked_encoding(data) or "utf-8", errors="replace")
    return text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n").replace("\u00a0", " ")


def _first_match(signs: tuple[tuple[str, str], ...], text: str) -> str | None:
    return next((name for name, pattern in signs if re.search(pattern, text, re.M)), None)
