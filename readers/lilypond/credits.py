"""Header fields, and the text that stands between scores."""

from typing import Any

from cnconvert.model import Metadata
from cnconvert.notations.lilypond import HEADER_FIELDS
from cnconvert.readers.lilypond.music import text_of

# The fields that can fill each of the metadata's, the best first. The Mutopia Project's are plain copies.
_SOURCES = {name: (field, f"mutopia{field}") for name, field in HEADER_FIELDS.items()} | {
    "title": ("title", "piece", "mutopiatitle"),
    "arranger": ("arranger",),
    "performer": ("performer",),
}
_NOT_OF_THE_MUSIC = ("tagline", "footer", "breakbefore")


def metadata_of(header: dict[str, Any]) -> Metadata:
    texts = {name: text for name, value in header.items() if (text := text_of(value).strip())}
    metadata = Metadata()
    for name, fields in _SOURCES.items():
        if field := next((field for field in fields if field in texts), None):
            setattr(metadata, name, texts.pop(field))
    copies = {
        name
        for name in texts
        if name.startswith("mutopia") and texts[name] == text_of(header.get(name.removeprefix("mutopia")))
    }
    metadata.other = tuple(field for field in texts.items() if field[0] not in {*_NOT_OF_THE_MUSIC, *copies})
    return metadata
