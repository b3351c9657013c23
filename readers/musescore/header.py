"""Titles and credits, from the score's properties and from the frames on its pages."""

from cnconvert.model import Alignment, Credit, Metadata
from cnconvert.readers.musescore.reading import Reading
from cnconvert.readers.musescore.values import Element, text_of, word

FRAMES = ("VBox", "HBox", "TBox", "FBox")
_FIELDS = {
    **{name: name for name in ("title", "subtitle", "composer", "lyricist", "arranger")},
    "poet": "lyricist",
    "copyright": "rights",
}
_PLACEHOLDERS = ("untitled score", "title", "subtitle", "composer", "composer / arranger", "lyricist")
_BOOKKEEPING = ("creationDate", "platform", "mscVersion", "originalFormat", "audioComUrl", "sourceRevisionId")
_SIDES = {"composer": Alignment.RIGHT, "lyricist": Alignment.LEFT}


def read_header(reading: Reading, score: Element) -> Metadata:
    """The properties name the piece, unless only the page does. What else the page says becomes credits."""
    tags = {tag.get("name", ""): text_of(tag) for tag in score.iterfind("metaTag")}
    tags = {name: text for name, text in tags.items() if text and text.lower() not in _PLACEHOLDERS}
    whole, own, number = (tags.pop(name, "") for name in ("workTitle", "movementTitle", "workNumber"))
    collection = whole if own and whole != own else ""
    metadata = Metadata(title=own, work=", ".join(filter(None, (collection, "" if number in collection else number))))
    for name, field in _FIELDS.items():
        if name in tags and not getattr(metadata, field):
            setattr(metadata, field, tags.pop(name))
    metadata.other = tuple((name, text) for name, text in tags.items() if name and name not in _BOOKKEEPING)
    is_below = False
    for child in score.iterfind("Staff[1]/*"):
        is_below = is_below or child.tag == "Measure"
        if child.tag in FRAMES:
            _read_frame(reading, child, metadata, is_below)
    metadata.title = metadata.title or whole
    return metadata


def _read_frame(reading: Reading, frame: Element, metadata: Metadata, is_below: bool) -> None:
    for picture in frame.iter("Image", "FretDiagram", "Symbol"):
        reading.skip("pictures and signs in frames", picture)
    for element in frame.iter("Text"):
        text = reading.text_in(element)
        field = "" if is_below else _FIELDS.get(word(element, "style").lower(), "")
        known = getattr(metadata, field, "")
        if field and not known:
            setattr(metadata, field, text)
        elif text and text.split() != known.split():
            side = _SIDES.get(field, Alignment.LEFT if frame.tag == "TBox" else Alignment.CENTRE)
            reading.movement.credits.append(Credit(text, is_below, side))
