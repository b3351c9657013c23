"""Reference records: titles and credits, and the signs that a file defines."""

import re
from collections.abc import Iterable, Iterator

from cnconvert.model import Metadata
from cnconvert.notations.kern import CREDIT_KEYS, LAYOUT_KEYS, unescaped
from cnconvert.readers.kern.context import Context, Record
from cnconvert.readers.kern.tokens import Signifiers

_REFERENCE = re.compile(r"!!!!?([^!:\s][^:]*):(.*)")
_NUMBER_AND_LANGUAGE = re.compile(r"[0-9]{0,3}(@@.*)?$")
_DEFINITION = re.compile(r"([^\s0-9a-gA-G.#r-])\s*=(.*)")
_MEANINGS = {
    "above": "above",
    "below": "below",
    "editorial": "editorial|ficta",
    "cue": "cue.size",
    "hidden": "transparent",
    "layout": "linked|long|breve|marked|matched|color",
}


def references(records: Iterable[Record]) -> Iterator[tuple[str, str, Record]]:
    for record in records:
        if record.kind == "!!" and (found := _REFERENCE.match(record.fields[0])):
            yield found[1].strip(), found[2].strip(), record


def signifiers_of(records: Iterable[Record]) -> Signifiers:
    """The meaning is empty where it is none that we know."""
    defined = {}
    for key, text, _ in references(records):
        if key == "RDF**kern" and (found := _DEFINITION.match(text)):
            defined[found[1]] = next((name for name, words in _MEANINGS.items() if re.search(words, found[2])), "")
    return tuple(defined.items())


def metadata_of(records: Iterable[Record], context: Context) -> Metadata:
    credits: dict[str, list[str]] = {}
    other = []
    for key, text, record in references(records):
        if key == "filter":
            context.skip("a `filter` record, which asks a program to change the music,", (record, 0))
        elif key.startswith(LAYOUT_KEYS):
            context.layout((record, 0))
        elif not text or key.startswith(("RDF", "SEGMENT")) or key == "OMD":
            continue
        elif name := CREDIT_KEYS.get(_NUMBER_AND_LANGUAGE.sub("", key)):
            credits.setdefault(name, []).append(unescaped(text))
        else:
            other.append((key, unescaped(text)))
    metadata = Metadata(other=tuple(other))
    for name, lines in credits.items():
        setattr(metadata, name, "\n".join(lines))
    # A title that is given only in translation is still the title.
    metadata.title = metadata.title or next((text for key, text in other if key.startswith("OTL@")), "")
    return metadata
