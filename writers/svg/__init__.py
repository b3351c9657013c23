"""Writes staff notation as SVG, a text for each A4 page."""

import re

from cnconvert.diagnostics import Log
from cnconvert.losses import Feature, report_losses
from cnconvert.model import Mark, Score
from cnconvert.options import Options
from cnconvert.writers.musicxml.document import printable
from cnconvert.writers.svg.engraving import engrave, for_verovio, require_verovio

_KEPT = frozenset({*Feature, *Mark}) - {Feature.CONTROL, Feature.VELOCITY, Feature.REMARK}
_PAGE = {  # in tenths of a millimetre
    "pageWidth": 2100,
    "pageHeight": 2970,
    **{f"pageMargin{side}": 120 for side in ("Left", "Right", "Top", "Bottom")},
    "unit": 8.5,
    "spacingSystem": 10,
}
_PAPER = r'<svg width="210mm" height="297mm"\1<rect width="100%" height="100%" fill="white" style="stroke:none"/>'


def write(score: Score, options: Options, log: Log) -> list[str]:
    require_verovio(log)
    movement = printable(score, options, log)
    report_losses(movement, _KEPT, "SVG", log)
    (pages,) = engrave([for_verovio(movement, log)], _PAGE, log)
    # White paper keeps the page legible in a dark viewer.
    return [re.sub("<svg( [^>]*>)", _PAPER, page, count=1) + "\n" for page in pages]
