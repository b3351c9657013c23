"""A score's notes as a numpy array."""

from typing import Any, get_type_hints

import numpy as np

from cnconvert.api import Input, read
from cnconvert.diagnostics import Diagnostic, Log
from cnconvert.model import Score
from cnconvert.pipeline import transformed
from cnconvert.registry.format_options import options_from
from cnconvert.tables.notes import NoteRow, note_rows


def note_array(
    source: Score | Input, *, diagnostics: list[Diagnostic] | None = None, **options: Any
) -> "np.ndarray[Any, np.dtype[np.void]]":
    """A structured array with the rows and columns of `-t csv`, from a score or anything that `read` takes."""
    if isinstance(source, Score):
        log = Log()
        score = transformed(source, options_from(options), log)
        if diagnostics is not None:
            diagnostics += log.diagnostics
    else:
        score = read(source, diagnostics=diagnostics, **options)
    rows = note_rows(score)
    columns = [
        (name, f"U{max([1, *(len(getattr(row, name)) for row in rows)])}" if kind is str else kind)
        for name, kind in get_type_hints(NoteRow).items()
    ]
    return np.array(rows, dtype=columns)
