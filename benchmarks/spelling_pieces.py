"""The pieces that the speller is fitted to, and those that are set aside to measure it."""

import re
from pathlib import Path

from benchmarks.labelled_keys import corpus_folder
from benchmarks.scoring import musicxml_root

# Named before anything was measured. Together they wrote about a third of the pieces.
_SET_ASIDE = re.compile(
    r"Boulanger|Brahms|Bridge|Chaminade|Chopin|Cornelius|Elgar|Fauré|Haydn|Lehmann|Mahler|Mozart|Schumann|Stanford"
    r"|Viardot|Wolf\b|Zemlinsky"
)
_FILES_TO_ONE_TAKEN = 5


def songs(data: Path) -> list[Path]:
    return [*sorted(data.glob("songs/*.mxl")), *sorted(data.glob("more-songs/*.mxl"))]


def piano(data: Path) -> list[Path]:
    return sorted(data.glob("piano/*.musicxml"))


def is_set_aside(path: Path) -> bool:
    """Many of the piano pieces name their composer only in the file's name."""
    composers = musicxml_root(path).xpath("//creator[@type='composer']/text()")
    return bool(_SET_ASIDE.search(" ".join([path.name, *composers])))


def music21_corpus() -> list[Path]:
    """A sample of its MusicXML files."""
    paths = sorted(path for path in corpus_folder().rglob("*") if path.suffix in (".mxl", ".xml", ".musicxml"))
    return paths[::_FILES_TO_ONE_TAKEN]
