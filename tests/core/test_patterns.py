"""Regular expressions that every supported Python reads alike."""

import re
from pathlib import Path

ROOT = Path(__file__).parents[2]
UNGUARDED_POSSESSIVE_GROUP = re.compile(r"(?<!\\)(?<!\|\(\?!\))\)(?:[*+?]|\{[\d,]+\})\+")


def test_possessive_groups_end_in_an_alternative_that_fails():
    """Before 3.11.5, Python keeps what a possessive group's last, failed turn took, unless `|(?!)` gives it back."""
    paths = [path for folder in ("convert", "readers", "writers", "corpora") for path in (ROOT / folder).rglob("*.py")]
    assert paths
    assert [path for path in paths if UNGUARDED_POSSESSIVE_GROUP.search(path.read_text(encoding="utf-8"))] == []
