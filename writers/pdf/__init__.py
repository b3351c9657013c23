"""Writes staff notation as one vector PDF. Verovio engraves each system, and Typst lays them out under the titles."""

import json
from importlib.resources import files
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory

from cnconvert.diagnostics import Log
from cnconvert.losses import Feature, keeps
from cnconvert.model import Metadata, Score
from cnconvert.options import Options
from cnconvert.registry.entries.view import PAPER, PAPER_SIZES
from cnconvert.writers.musicxml.document import printable
from cnconvert.writers.pdf.fonts import Fonts
from cnconvert.writers.pdf.systems import engraved_systems
from cnconvert.writers.svg import printed
from cnconvert.writers.svg.engraving import require_verovio

_MARGIN = 15  # millimetres
_LIBRARIES = ("typst", "fontTools", "brotli")


@keeps(lambda score, options: printed(score, "PDF", Feature.PAGE_TEXT))
def write(score: Score, options: Options, log: Log) -> bytes:
    require_verovio(log)
    if not all(map(find_spec, _LIBRARIES)):
        log.fail("missing-extra", 'PDF needs Typst and fontTools: run `pip install ".[view]"` in a clone of cnconvert')
    import typst

    movement = printable(score, options, log)
    width, height = PAPER_SIZES[options.get(PAPER)]
    systems = engraved_systems(movement, width - 2 * _MARGIN, log)
    texts = _texts(movement.metadata)
    credits = [
        {"text": credit.text, "below": credit.below, "side": credit.alignment.value} for credit in movement.credits
    ]
    with TemporaryDirectory() as name:
        folder = Path(name)
        words = [*texts.values(), *(str(credit["text"]) for credit in credits), *(system.words for system in systems)]
        fonts = Fonts(folder, set("".join(words)), log)
        for number, system in enumerate(systems):
            (folder / f"{number}.svg").write_text(system.svg_in(fonts.families), encoding="utf-8")
        # Users' text reaches Typst only as data, so none of it can be markup.
        page = {"width": width, "height": height, "margin": _MARGIN, "fonts": fonts.families}
        data = {**page, **texts, "credits": credits, "systems": [system.height for system in systems]}
        (folder / "score.json").write_text(json.dumps(data), encoding="ascii")
        (folder / "page.typ").write_bytes(files(__name__).joinpath("page.typ").read_bytes())
        try:
            return typst.compile(
                str(folder / "page.typ"), font_paths=fonts.folders, ignore_system_fonts=not fonts.needs_system
            )
        except RuntimeError as error:
            log.fail("engraving", f"Typst cannot lay out these pages: {error}")


def _texts(metadata: Metadata) -> dict[str, str]:
    arranger = metadata.arranger and f"arr. {metadata.arranger}"
    return {
        "title": metadata.title,
        "subtitle": "\n".join(filter(None, (metadata.subtitle, metadata.work))),
        "composer": metadata.composer,
        "right": "\n".join(filter(None, (metadata.composer, arranger))),
        "left": "\n".join(filter(None, (metadata.lyricist, metadata.performer))),
        "rights": metadata.rights,
    }
