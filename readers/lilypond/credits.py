"""Header fields, and the text that stands between scores."""

from typing import Any

from cnconvert.model import Metadata
from cnconvert.notations.lilypond import HEADER_FIELDS
from cnconvert.readers.lilypond.music import text_of

# The fields that can fill each of the metadata's, the best first. The Mutopia Project's are plain copies.
_SOURCES = {name: (field, f"mutopia{field}") for name, field in HEADER_FIELDS.items()} | {
    "title": ("title", "piece", "mutopiatitle"),
    "performer": ("performer",),
}
_NOT_OF_THE_MUSIC = ("tagline", "footer", "breakbefore")


def metadata_of(header: dict[str, Any]) -> Metadata:
    texts = {name: text for name, value in header.items() if (text := text_of(value).strip())}
    metadata = Metadata()
    for name, fields in _SOURCES.items():
        if field := next((field for field in fields if field in texts), None):
            setattr(metadata, name, texts.pop(field))
    metadata.other = tuple((name, text) for name, text in texts.items() if name not in _NOT_OF_THE_MUSIC)
    return metadata
