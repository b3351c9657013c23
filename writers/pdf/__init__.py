"""Writes staff notation as a vector PDF, or as PNG pages. Verovio engraves each system, and Typst sets the pages."""

from dataclasses import replace
from importlib.util import find_spec

from cnconvert.diagnostics import Log
from cnconvert.losses import Feature, keeps
from cnconvert.model import Score
from cnconvert.options import Options
from cnconvert.registry.entries.view import DPI
from cnconvert.writers.measures.movement import printable
from cnconvert.writers.pdf.pagination import Page, paginate
from cnconvert.writers.pdf.systems import engraved_systems
from cnconvert.writers.pdf.typesetter import Typesetter
from cnconvert.writers.svg import printed
from cnconvert.writers.svg.engraving import running_engraver
from cnconvert.writers.svg.fitting import Layout, fitted, paper_size
from cnconvert.writers.svg.preparing import for_verovio

_LIBRARIES = ("typst", "fontTools", "brotli")
_SET_BY_TYPST = (Feature.PAGE_TEXT, Feature.CHORD_DIAGRAM)


@keeps(lambda score, options: printed(score, "PDF", *_SET_BY_TYPST))
def write(score: Score, options: Options, log: Log) -> bytes:
    (document,) = _files(score, options, log, "pdf")
    return document


@keeps(lambda score, options: printed(score, "PNG", *_SET_BY_TYPST))
def write_png(score: Score, options: Options, log: Log) -> list[bytes]:
    return _files(score, options, log, "png")


def _files(score: Score, options: Options, log: Log, format_name: str) -> list[bytes]:
    with running_engraver(log) as engrave:
        if not all(map(find_spec, _LIBRARIES)):
            install = 'run `pip install ".[view]"` in a clone of cnconvert'
            log.fail("missing-extra", f"{format_name.upper()} needs Typst and fontTools: {install}")
        movement = printable(score, options, log)
        typesetter = Typesetter(movement, paper_size(options), log)
        if len(movement.parts) == 1:  # its name stands in the heading
            movement = replace(movement, parts=[replace(movement.parts[0], name="", abbreviation="")])
        engravable = for_verovio(movement, log)
        room, stanzas = typesetter.measure()

        def lay_out(staff_size: float) -> Layout[Page]:
            return paginate(engraved_systems(engravable, room.width, staff_size, engrave, log), stanzas, room)

        pages = fitted(lay_out, options, log)
    return typesetter.files(pages, format_name, options.get(DPI))
