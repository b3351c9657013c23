"""Batch runs, comparison and round-trip checks. The names in `__all__` are public."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from cnconvert.corpora.attempt import FileResult, Status
    from cnconvert.corpora.baselines import assert_roundtrips
    from cnconvert.corpora.batch import convert_batch
    from cnconvert.corpora.differences import Difference
    from cnconvert.corpora.diffing import diff
    from cnconvert.corpora.roundtrips import Survival, Trip, roundtrip
    from cnconvert.corpora.summary import Summary

__all__ = [
    "Difference",
    "FileResult",
    "Status",
    "Summary",
    "Survival",
    "Trip",
    "assert_roundtrips",
    "convert_batch",
    "diff",
    "roundtrip",
]

# Loaded on first use: converting one file, and starting a worker, need almost none of this package.
_MODULES = {
    "Difference": "differences",
    "FileResult": "attempt",
    "Status": "attempt",
    "Summary": "summary",
    "Survival": "roundtrips",
    "Trip": "roundtrips",
    "assert_roundtrips": "baselines",
    "convert_batch": "batch",
    "diff": "diffing",
    "roundtrip": "roundtrips",
}


def __getattr__(name: str) -> object:
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)
