"""MusicXML, plain and compressed."""

from cnconvert.registry.format import Format, Signs

_OTHER_ARCHIVES = (b"[content_types].xml", b"manifest.xml", b"manifest.mf", b".mscx")  # Office, OpenDocument, Java


def _is_compressed(data: bytes) -> bool:
    if not data.startswith(b"PK\x03\x04"):
        return False
    directory = data[-65_536:].lower()
    return b"xml" in directory and not any(sign in directory for sign in _OTHER_ARCHIVES)


FORMATS = (
    Format(
        "musicxml",
        (".musicxml", ".xml"),
        "MusicXML: reads 1.0 to 4.0, writes 4.0",
        "cnconvert.readers.musicxml:read",
        "cnconvert.writers.musicxml:write",
        signs=Signs(opening=(r"\A<(?s:.*?)(?<=[<:])score-(partwise|timewise)\b",)),
    ),
    Format(
        "mxl",
        (".mxl",),
        "compressed MusicXML",
        "cnconvert.readers.musicxml:read",
        "cnconvert.writers.musicxml:write_mxl",
        signs=Signs(magic=_is_compressed),
    ),
)
