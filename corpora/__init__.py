"""Batch runs, comparison and round-trip checks. The names in `__all__` are public."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from cnconvert.compare.differences import Difference
    from cnconvert.corpora.batch.run import convert_batch
    from cnconvert.corpora.batch.summary import Summary
    from cnconvert.corpora.diffing import diff
    from cnconvert.corpora.roundtrips.baselines import assert_roundtrips
    from cnconvert.corpora.roundtrips.trips import Survival, Trip, roundtrip
    from cnconvert.job import FileResult, Status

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
    "Difference": "compare.differences",
    "FileResult": "job",
    "Status": "job",
    "Summary": "corpora.batch.summary",
    "Survival": "corpora.roundtrips.trips",
    "Trip": "corpora.roundtrips.trips",
    "assert_roundtrips": "corpora.roundtrips.baselines",
    "convert_batch": "corpora.batch.run",
    "diff": "corpora.diffing",
    "roundtrip": "corpora.roundtrips.trips",
}


def __getattr__(name: str) -> object:
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"cnconvert.{_MODULES[name]}"), name)
