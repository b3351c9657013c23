"""Writes MusicXML 4.0, plain or compressed."""

from dataclasses import replace

from cnconvert.diagnostics import Log
from cnconvert.losses import keeps
from cnconvert.losses.finders import CREDITS
from cnconvert.losses.report import note_joined_movements
from cnconvert.model import Score
from cnconvert.notations.musicxml import PLACEHOLDERS
from cnconvert.options import Options
from cnconvert.writers.measures.movement import printable
from cnconvert.writers.musicxml.document import document
from cnconvert.writers.musicxml.kept import keeping
from cnconvert.writers.musicxml.ramps import with_ramp_steps

_SCORE_NAME = "score.musicxml"
_CONTAINER = f"""<?xml version="1.0" encoding="UTF-8"?>
<container>
  <rootfiles>
    <rootfile full-path="{_SCORE_NAME}" media-type="application/vnd.recordare.musicxml+xml"/>
  </rootfiles>
</container>
"""


@keeps(keeping)
def write(score: Score, options: Options, log: Log) -> str:
    movement = printable(score, options, log)
    note_joined_movements(score, "MusicXML", log)
    for text in (*(getattr(movement.metadata, name) for name in CREDITS), *(part.name for part in movement.parts)):
        if text in PLACEHOLDERS:
            log.note("placeholder", f"{text!r} is written, but is taken for a placeholder when MusicXML is read")
    for text in (credit.text for credit in movement.credits if credit.text.strip().isdigit()):
        log.note("placeholder", f"{text!r} is written, but is taken for a page number when MusicXML is read")
    return document(replace(movement, bars=with_ramp_steps(movement.bars, log)), log)


@keeps(keeping)
def write_mxl(score: Score, options: Options, log: Log) -> bytes:
    from io import BytesIO
    from zipfile import ZIP_DEFLATED, ZIP_STORED, ZipFile, ZipInfo

    buffer = BytesIO()
    with ZipFile(buffer, "w") as archive:
        # The standard wants the media type first and uncompressed.
        for name, text, method in (
            ("mimetype", "application/vnd.recordare.musicxml", ZIP_STORED),
            ("META-INF/container.xml", _CONTAINER, ZIP_DEFLATED),
            (_SCORE_NAME, write(score, options, log), ZIP_DEFLATED),
        ):
            # A fixed date and system, so that the same score gives the same bytes.
            entry = ZipInfo(name)
            entry.create_system, entry.external_attr = 3, 0o644 << 16
            archive.writestr(entry, text, method)
    return buffer.getvalue()
