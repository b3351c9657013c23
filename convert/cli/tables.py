"""Tables as plain text."""

import shutil
import sys
import textwrap
from collections.abc import Iterable, Sequence
from typing import TextIO

from cnconvert.cli.streams import is_terminal, printable

_GAP = "  "
_NARROWEST_WRAP = 20


def table(stream: TextIO | None, heads: Sequence[str], rows: Iterable[Sequence[str]], align: str = "") -> str:
    """`align` has a `<` or `>` for each column. Blank heads are not shown. On a terminal, the last column wraps."""
    cells = [list(map(printable, row)) for row in ([heads, *rows] if any(heads) else rows)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    sides = align.ljust(len(heads), "<")
    indent = sum(width + len(_GAP) for width in widths[:-1])
    room = max(_NARROWEST_WRAP, shutil.get_terminal_size().columns - indent) if is_terminal(stream) else sys.maxsize
    lines = []
    for row in cells:
        first, *others = textwrap.wrap(row[-1], room) or [""]
        padded = (f"{cell:{side}{width}}" for cell, side, width in zip([*row[:-1], first], sides, widths, strict=True))
        lines += [_GAP.join(padded).rstrip(), *(" " * indent + line for line in others)]
    return "\n".join(lines)


def markdown_table(heads: Sequence[str], rows: Iterable[Sequence[str]], align: str) -> str:
    rule = ["--:" if side == ">" else "---" for side in align]
    return "\n".join(f"| {' | '.join(cells)} |" for cells in (heads, rule, *rows))
