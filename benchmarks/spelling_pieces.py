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
_CHORALES_TO_ONE_TAKEN = 4


def songs(data: Path) -> list[Path]:
    return [*sorted(data.glob("songs/*.mxl")), *sorted(data.glob("more-songs/*.mxl"))]


def piano(data: Path) -> list[Path]:
    return sorted(data.glob("piano/*.musicxml"))


def is_set_aside(path: Path) -> bool:
    return bool(_SET_ASIDE.search(" ".join(musicxml_root(path).xpath("//creator[@type='composer']/text()"))))


def music21_corpus() -> list[Path]:
    """Its MusicXML files, with only a sample of the chorales, which are many and easy."""
    paths = sorted(path for path in corpus_folder().rglob("*") if path.suffix in (".mxl", ".xml", ".musicxml"))
    chorales = [path for path in paths if path.parent.name == "bach"]
    return [path for path in paths if path not in chorales] + chorales[::_CHORALES_TO_ONE_TAKEN]
