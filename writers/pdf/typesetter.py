"""Has Typst measure the texts of a score, and then set its pages. Users' text reaches it only as data."""

import json
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict
from importlib.resources import files
from typing import Any

from cnconvert.diagnostics import Log
from cnconvert.model import Alignment, ChordSymbol, Credit, Movement
from cnconvert.model.pitch import spelling_name
from cnconvert.writers.chord_names import lead_sheet_suffix
from cnconvert.writers.page_texts import page_texts
from cnconvert.writers.pdf.fonts import Fonts, fonts_for
from cnconvert.writers.pdf.pagination import Page, Room, Row, stanza_rows

_MARGIN = 15  # millimetres
_MOST_FOOTER_LINES = 12


class Typesetter:
    def __init__(self, movement: Movement, paper: tuple[float, float], log: Log) -> None:
        self._paper, self._log = paper, log
        texts = page_texts(movement.metadata, movement.credits)
        metadata, self._stanzas = texts.metadata, texts.below
        rights = metadata.rights
        if rights.count("\n") + len(rights) // 120 >= _MOST_FOOTER_LINES:
            rights, self._stanzas = "", [*texts.below, Credit(rights, True, Alignment.LEFT)]

        def above(side: Alignment, *fields: str) -> str:
            return "\n".join(filter(None, (*fields, *(each.text for each in texts.above if each.alignment is side))))

        self._texts = {
            "title": metadata.title,
            "author": movement.metadata.composer,
            "part": movement.parts[0].name if len(movement.parts) == 1 else "",
            "subtitle": "\n".join(filter(None, (metadata.subtitle, metadata.work))),
            "centre": above(Alignment.CENTRE),
            "left": above(Alignment.LEFT, metadata.lyricist, metadata.performer),
            "right": above(Alignment.RIGHT, metadata.composer, metadata.arranger and f"arr. {metadata.arranger}"),
            "rights": rights,
            "stanzas": [{"text": stanza.text, "side": stanza.alignment.value} for stanza in self._stanzas],
            "diagrams": _diagrams(movement, log),
        }

    def measure(self) -> tuple[Room, list[Row]]:
        """The room for music, and the rows of stanzas that follow it."""
        # Missing letters are reported once, when the pages are set.
        with self._fonts("", Log(self._log.file)) as fonts:
            sizes = json.loads(self._compiler(fonts, None).query("<sizes>", field="value", one=True))
        width, height = (length - 2 * _MARGIN for length in self._paper)
        in_columns = [stanza.alignment is not Alignment.RIGHT and "\n" in stanza.text for stanza in self._stanzas]
        return Room(width, height, height - sizes["taken"]), stanza_rows(sizes["stanzas"], in_columns, width)

    def files(self, pages: Sequence[Page], format_name: str, dpi: int) -> list[bytes]:
        words = "".join(row.system.words for page in pages for row in page.rows if row.system)
        with self._fonts(words, self._log) as fonts:
            data = [
                [_row(row, page.stretch * bool(index), fonts) for index, row in enumerate(page.rows)] for page in pages
            ]
            output = self._compiler(fonts, data).compile(format=format_name, ppi=dpi)
        return output if isinstance(output, list) else [output]

    @contextmanager
    def _fonts(self, words: str, log: Log) -> Iterator[Fonts]:
        try:
            with fonts_for(set(words + json.dumps(self._texts, ensure_ascii=False)), log) as fonts:
                yield fonts
        except OSError as error:
            self._log.fail("cannot-write", f"cannot write a temporary file for the pages: {error.strerror or error}")
        except RuntimeError as error:
            self._log.fail("engraving", f"Typst cannot lay out these pages: {error}")

    def _compiler(self, fonts: Fonts, pages: object) -> Any:
        import typst

        width, height = self._paper
        data = {"width": width, "height": height, "margin": _MARGIN, "fonts": fonts.families, "pages": pages}
        return typst.Compiler(
            files(__package__).joinpath("page.typ").read_bytes(),
            font_paths=list[Any](fonts.folders),
            ignore_system_fonts=not fonts.needs_system,
            sys_inputs={"score": json.dumps({**data, **self._texts})},
        )


def _row(row: Row, stretch: float, fonts: Fonts) -> dict[str, object]:
    svg = row.system and row.system.svg_in(fonts.families)
    return {"height": row.height, "gap": row.gap + stretch, "svg": svg, "stanzas": row.stanzas}


def _diagrams(movement: Movement, log: Log) -> list[dict[str, object]]:
    """Each fingering once, as a songbook shows them under the title."""
    symbols = (found for part in movement.parts for found in part.directions if isinstance(found, ChordSymbol))
    named = dict.fromkeys((_name(symbol), symbol.diagram) for symbol in symbols if symbol.diagram and not symbol.hidden)
    if further := len(named) - len({name for name, _ in named}):
        message = (
            "chord diagrams stand under the title, so the page does not show where a second one of a name is played"
        )
        log.note("lost-chord-diagram", message, count=further)
    return [{"name": name, **asdict(diagram)} for name, diagram in named if diagram and len(diagram.frets) > 1]


def _name(symbol: ChordSymbol) -> str:
    suffix = lead_sheet_suffix(symbol) if symbol.text is None else symbol.text
    return spelling_name(symbol.root) + suffix + ("" if symbol.bass is None else f"/{spelling_name(symbol.bass)}")
