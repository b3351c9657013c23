"""MuseScore's own files."""

from cnconvert.registry.format import Format, Signs


def _is_zipped_score(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04") and b".mscx" in data[-65_536:].lower()


FORMATS = (
    Format(
        "musescore",
        (".mscz", ".mscx"),
        "MuseScore 2 to 4",
        "cnconvert.readers.musescore:read",
        signs=Signs(magic=_is_zipped_score, opening=(r"\A<(?s:.*?)(?<=<)museScore\b",)),
    ),
)
