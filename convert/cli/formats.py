"""`cnconvert formats`"""

import sys

from cnconvert.cli.streams import emit
from cnconvert.cli.tables import table
from cnconvert.registry import formats


def command() -> None:
    """List the formats that can be read and written, plugins too."""
    rows = (
        (
            entry.name,
            "yes" if entry.readable else "-",
            "yes" if entry.writable else "-",
            " ".join(entry.extensions),
            entry.description,
        )
        for entry in formats()
    )
    emit(table(sys.stdout, ("Format", "Read", "Write", "Extensions", "Description"), rows) + "\n")
