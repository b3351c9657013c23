"""Tables as plain text."""

import io
import shutil
from collections.abc import Iterable, Sequence
from typing import TextIO

from rich.console import Console
from rich.table import Column, Table
from rich.text import Text

from cnconvert.cli.streams import is_terminal, printable

_UNWRAPPED = 10_000


def table(stream: TextIO | None, heads: Sequence[str], rows: Iterable[Sequence[str]], align: str = "") -> str:
    """Wraps only if `stream` is a terminal. `align` has a `<` or `>` for each column. Blank heads are not shown."""
    sides = align.ljust(len(heads), "<")
    columns = [
        Column(Text(head), justify="right" if side == ">" else "left", overflow="fold")
        for head, side in zip(heads, sides, strict=True)
    ]
    laid_out = Table(*columns, box=None, pad_edge=False, show_header=any(heads))
    for row in rows:
        laid_out.add_row(*(Text(printable(cell)) for cell in row))
    text = io.StringIO()
    width = shutil.get_terminal_size().columns if is_terminal(stream) else _UNWRAPPED
    Console(file=text, width=width, color_system=None, force_jupyter=False).print(laid_out)
    return "\n".join(line.rstrip() for line in text.getvalue().splitlines())


def markdown_table(heads: Sequence[str], rows: Iterable[Sequence[str]], align: str) -> str:
    rule = ["--:" if side == ">" else "---" for side in align]
    return "\n".join(f"| {' | '.join(cells)} |" for cells in (heads, rule, *rows))
