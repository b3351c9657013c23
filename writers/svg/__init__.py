"""Writes staff notation as SVG, a text for each page."""

import re

from cnconvert.diagnostics import Log
from cnconvert.losses import Feature, Keeping, features, keeps
from cnconvert.losses.unsaid import INFERRED, SOURCE_HABITS
from cnconvert.model import Score
from cnconvert.options import Options
from cnconvert.registry.entries.view import PAPER, PAPER_SIZES
from cnconvert.writers.musicxml.document import printable
from cnconvert.writers.musicxml.kept import printed_kinds
from cnconvert.writers.svg.engraving import engrave, for_verovio, require_verovio

# Nobody looks for these on a page.
_UNPRINTED = features("""
    INSTRUMENT INSTRUMENT_NAME TUNING FERMATA_LENGTH METADATA SILENT DYNAMIC_LEVEL DOUBLING BANK KIT MIX
    NOTE_PASSES LYRIC_PASSES TEMPO_PASSES REPEAT_AFTER_JUMP HIDDEN_CHORD VELOCITY CONTROL PLAYED_TIME
""")
STAFF_UNIT = 8.5  # half a staff space, in tenths of a millimetre, as Verovio's other lengths are
_LAYOUT = {
    **{f"pageMargin{side}": 120 for side in ("Left", "Right", "Top", "Bottom")},
    "unit": STAFF_UNIT,
    "spacingSystem": 10,
}
# White paper keeps the page legible in a dark viewer.
_SHEET = r'<svg width="{:g}mm" height="{:g}mm"\1<rect width="100%" height="100%" fill="white" style="stroke:none"/>'
# Verovio spaces text for Times. Where that is missing, a wider font is scaled to its widths.
_TEXT_STYLE = "<style>text{{font-size-adjust:ch-width 0.5}} [font-family=Leipzig]{{font-size-adjust:none}}</style>"


def printed(score: Score, format_name: str, *further: Feature) -> Keeping:
    kept = printed_kinds(score) | {Feature.TEMPO_RAMP, *further}
    return Keeping(format_name, kept, SOURCE_HABITS | INFERRED | _UNPRINTED)


@keeps(lambda score, options: printed(score, "SVG"))
def write(score: Score, options: Options, log: Log) -> list[str]:
    require_verovio(log)
    movement = printable(score, options, log)
    width, height = PAPER_SIZES[options.get(PAPER)]
    layout = {**_LAYOUT, "pageWidth": round(10 * width), "pageHeight": round(10 * height)}
    (pages,) = engrave([for_verovio(movement, log)], layout, log)
    return [
        re.sub("<svg( [^>]*>)", (_SHEET + _TEXT_STYLE).format(width, height), page, count=1) + "\n" for page in pages
    ]
