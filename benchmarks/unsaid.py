"""Remakes the tables in docs/inside/ir.md of what goes unsaid, from the writers' declarations.

python -m benchmarks.unsaid
"""

import re
from collections.abc import Iterable
from pathlib import Path

from cnconvert import Log, Options
from cnconvert.losses import Feature, Keeping, Kind, keeping_of
from cnconvert.losses.kinds import label_of, whole_of
from cnconvert.losses.unsaid import INFERRED, ONLY_PRINTED, PAGE_DETAILS, SOURCE_HABITS
from cnconvert.model import Mark, Score
from cnconvert.registry import BUILT_IN, load_writer

PAGE = Path(__file__).resolve().parent.parent / "docs/inside/ir.md"
TABLES = re.compile(r"(?<=<!-- unsaid -->\n).*?(?=<!-- end of unsaid -->)", re.DOTALL)
KINDS: tuple[Kind, ...] = (*Feature, *Mark)
GROUPS = {
    "Habits of the source": SOURCE_HABITS,
    "What is inferred": INFERRED,
    "Details of a page": PAGE_DETAILS,
    "What is only printed": ONLY_PRINTED - PAGE_DETAILS,
}


def listed(kinds: Iterable[Kind]) -> str:
    """A detail goes without saying beside its whole."""
    chosen = set(kinds)
    return "; ".join(label_of(kind) for kind in KINDS if kind in chosen and whole_of(kind) not in chosen)


def unsaid_by(keeping: Keeping) -> str:
    if keeping.unsaid.issuperset(KINDS):
        return "all that is not sung or printed with the words"
    left = keeping.unsaid - keeping.kept
    groups = [name for name, kinds in GROUPS.items() if len(kinds & left) > 1 and kinds <= left | keeping.kept]
    left = left.difference(*(GROUPS[name] for name in groups))
    return "; ".join(filter(None, (*(f"*{name.lower()}*" for name in groups), listed(left)))) or "nothing"


def tables() -> str:
    formats: dict[str, list[str]] = {}
    for name, entry in BUILT_IN.items():
        if entry.writable and (keeping := keeping_of(load_writer(entry, Log()), Score(), Options())):
            formats.setdefault(unsaid_by(keeping), []).append(f"`{name}`")
    lines = ["| Format | Leaves out unsaid, where it has no place for them |", "|---|---|"]
    lines += [f"| {', '.join(names)} | {unsaid} |" for unsaid, names in formats.items()]
    lines += ["", "| Group | Kinds |", "|---|---|"]
    lines += [f"| {name} | {listed(kinds)} |" for name, kinds in GROUPS.items()]
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    PAGE.write_text(TABLES.sub(lambda _: tables(), PAGE.read_text(encoding="utf-8")), encoding="utf-8")
