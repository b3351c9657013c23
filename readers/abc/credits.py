"""Titles, credits and the other fields that hold only text."""

from collections.abc import Iterable
from dataclasses import replace

from cnconvert.losses.finders import CREDITS
from cnconvert.model import Metadata
from cnconvert.notations.abc import CREDIT_LABELS, OTHER_FIELDS
from cnconvert.notations.abc_text import decoded
from cnconvert.readers.abc.book import Book

_ROLES = {label.lower(): role for role, labels in CREDIT_LABELS.items() for label in labels}


def metadata_of(fields: Iterable[tuple[str, str]]) -> Metadata:
    """From each field's letter and its text as typed."""
    texts: dict[str, list[str]] = {}
    other = []
    role = "composer"
    for letter, typed in fields:
        if not typed and (letter != "T" or "title" in texts):
            continue
        if letter == "T":
            texts.setdefault("subtitle" if "title" in texts else "title", []).append(decoded(typed))
        elif letter == "C":
            # A line with no label goes on from the one before.
            label, colon, rest = typed.partition(":")
            if colon and label.lower() in _ROLES:
                role, typed = _ROLES[label.lower()], rest.strip()
            texts.setdefault(role, []).append(decoded(typed))
        elif letter == "Z" and typed.startswith("abc-copyright "):
            texts.setdefault("rights", []).append(decoded(typed.partition(" ")[2]))
        else:
            other.append((OTHER_FIELDS[letter], decoded(typed)))
    return Metadata(**{name: "\n".join(lines) for name, lines in texts.items()}, other=tuple(other))


def book_metadata(book: Book) -> Metadata:
    """The first B: of a file's header names the book."""
    named = next((line for line in book.credits if line.kind == "B" and len(book.tunes) > 1), None)
    return metadata_of(("T" if line is named else line.kind, line.value) for line in book.credits)


def merged(own: Metadata, whole: Metadata) -> Metadata:
    """A lone tune's fields, and those of the file's header."""
    texts = {name: "\n".join(filter(None, (getattr(own, name), getattr(whole, name)))) for name in CREDITS}
    return replace(own, **texts, other=own.other + whole.other)
