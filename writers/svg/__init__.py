"""Writes staff notation as SVG, a text for each page."""

import re

from cnconvert.diagnostics import Log
from cnconvert.losses import Feature, Keeping, features, keeps
from cnconvert.losses.unsaid import INFERRED, SOURCE_HABITS
from cnconvert.model import Score
from cnconvert.options import Options
from cnconvert.writers.measures.movement import printable
from cnconvert.writers.musicxml.kept import printed_kinds
from cnconvert.writers.svg.engraving import running_engraver
from cnconvert.writers.svg.fitting import Layout, fitted, paper_size, verovio_units, view_box
from cnconvert.writers.svg.preparing import for_verovio

# Nobody looks for these on a page.
_UNPRINTED = features("""
    INSTRUMENT INSTRUMENT_NAME TUNING FERMATA_LENGTH METADATA SILENT DYNAMIC_LEVEL DOUBLING BANK KIT MIX
    NOTE_PASSES LYRIC_PASSES TEMPO_PASSES REPEAT_AFTER_JUMP HIDDEN_CHORD VELOCITY CONTROL PLAYED_TIME
    FERMATA_STRETCH SILENT_MARK DYNAMIC_SCOPE STAFF_SWING
""")
_DRAWN_BY_US = features("BEND_PATH TEMPO_RAMP CAPO MULTI_REST VERSE_LABEL ALTERNATE_CHORD SYSTEM_DIRECTION")
_MARGINS = {f"pageMargin{side}": 12.0 for side in ("Left", "Right", "Top", "Bottom")}  # millimetres
_LAYOUT = {"spacingSystem": 10, "shrinkToFit": True}
# White paper keeps the page legible in a dark viewer.
_SHEET = r'<svg width="{:g}mm" height="{:g}mm"\1<rect width="100%" height="100%" fill="white" style="stroke:none"/>'
# Verovio spaces text for Times. Where that is missing, a wider font is scaled to its widths.
_TEXT_STYLE = "<style>text{{font-size-adjust:ch-width 0.5}} [font-family=Leipzig]{{font-size-adjust:none}}</style>"


def printed(score: Score, format_name: str, *further: Feature) -> Keeping:
    kept = printed_kinds(score) | _DRAWN_BY_US | set(further)
    return Keeping(format_name, kept, SOURCE_HABITS | INFERRED | _UNPRINTED)


@keeps(lambda score, options: printed(score, "SVG"))
def write(score: Score, options: Options, log: Log) -> list[str]:
    width, height = paper_size(options)
    with running_engraver(log) as engrave:
        engravable = for_verovio(printable(score, options, log), log)

        def lay_out(staff_size: float) -> Layout[str]:
            lengths = {"pageWidth": width, "pageHeight": height, **_MARGINS}
            units = {name: verovio_units(length, staff_size) for name, length in lengths.items()}
            (pages,) = engrave([engravable], {**_LAYOUT, **units}, log)
            systems = [page.count('class="system"') for page in pages]
            # A page that is too full is shrunk to fit, and its picture then has more units than were asked for.
            overflow = max(view_box(page)[1] for page in pages) / units["pageHeight"]
            return Layout(pages, systems[-1], pages[-1].count('class="measure'), sum(systems), overflow)

        pages = fitted(lay_out, options, log)
    return [
        re.sub("<svg( [^>]*>)", (_SHEET + _TEXT_STYLE).format(width, height), page, count=1) + "\n" for page in pages
    ]
