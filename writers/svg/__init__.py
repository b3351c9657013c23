"""Writes staff notation as SVG, a text for each A4 page."""

import re

from cnconvert.diagnostics import Log
from cnconvert.losses import Feature, Keeping, features, keeps
from cnconvert.losses.unsaid import INFERRED, SOURCE_HABITS
from cnconvert.model import Score
from cnconvert.options import Options
from cnconvert.writers.musicxml.document import printable
from cnconvert.writers.musicxml.kept import printed_kinds
from cnconvert.writers.svg.engraving import engrave, for_verovio, require_verovio

# Nobody looks for these on a page.
_UNPRINTED = features("INSTRUMENT INSTRUMENT_NAME TUNING FERMATA_LENGTH METADATA")
_PAGE = {  # in tenths of a millimetre
    "pageWidth": 2100,
    "pageHeight": 2970,
    **{f"pageMargin{side}": 120 for side in ("Left", "Right", "Top", "Bottom")},
    "unit": 8.5,
    "spacingSystem": 10,
}
_PAPER = r'<svg width="210mm" height="297mm"\1<rect width="100%" height="100%" fill="white" style="stroke:none"/>'


def _keeping(score: Score, options: Options) -> Keeping:
    return Keeping("SVG", printed_kinds(score) | {Feature.TEMPO_RAMP}, SOURCE_HABITS | INFERRED | _UNPRINTED)


@keeps(_keeping)
def write(score: Score, options: Options, log: Log) -> list[str]:
    require_verovio(log)
    movement = printable(score, options, log)
    (pages,) = engrave([for_verovio(movement, log)], _PAGE, log)
    # White paper keeps the page legible in a dark viewer.
    return [re.sub("<svg( [^>]*>)", _PAPER, page, count=1) + "\n" for page in pages]
