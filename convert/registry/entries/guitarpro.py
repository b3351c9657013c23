"""Guitar Pro."""

from cnconvert.registry.format import Format, Signs


def _is_guitar_pro(data: bytes) -> bool:
    is_zipped = data.startswith(b"PK\x03\x04") and b"score.gpif" in data[-65_536:]
    return is_zipped or data.startswith((b"BCFZ", b"BCFS")) or data.startswith((b"FICHIER GUITAR", b"CLIPBOARD G"), 1)


FORMATS = (
    Format(
        "guitarpro",
        (".gp", ".gp3", ".gp4", ".gp5", ".gpx"),
        "Guitar Pro 3 to 8",
        "cnconvert.readers.guitarpro:read",
        signs=Signs(magic=_is_guitar_pro, opening=(r"\A<(?s:.*?)(?<=<)GPIF\b",)),
    ),
)
