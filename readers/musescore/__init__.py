"""MuseScore's own files, versions 2 to 4, plain (`.mscx`) or zipped (`.mscz`).

`grid` lays out the bars and `parts` the staves. `staves` then walks each staff, handing its elements to `chords`,
`directions` and `harmony`. What joins two places waits in `spanners` and `jumps` until all is read.
"""

from dataclasses import replace

from cnconvert.diagnostics import ConversionError, Log
from cnconvert.model import Score
from cnconvert.options import Options
from cnconvert.readers.builder import build_score
from cnconvert.readers.musescore.grid import lay_out_bars, measures_of, read_long_rests
from cnconvert.readers.musescore.header import read_header
from cnconvert.readers.musescore.jumps import read_jumps
from cnconvert.readers.musescore.parts import read_parts
from cnconvert.readers.musescore.reading import Reading
from cnconvert.readers.musescore.spanners import settle_spanners
from cnconvert.readers.musescore.staves import read_staff
from cnconvert.readers.musescore.tempos import read_swing, settle_tempos
from cnconvert.readers.musescore.values import Element, is_on, number
from cnconvert.readers.xml_documents import parse_document, unzip_score
from cnconvert.source import Source

_OLDEST, _NEWEST = 2, 4
_DIRECTION_GRID = 48  # to a quarter; version 2 rounds the times in tuplets


def read(source: Source, options: Options, log: Log) -> Score:
    is_zipped = source.data.startswith(b"PK")
    root = (
        _member(source, ".mscx", options, log)
        if is_zipped
        else parse_document(source, "musescore", options.limits, log)
    )
    version = _version(root, log)
    # A score's linked parts are further <Score> elements inside it, or further files in its archive.
    score = root.find("Score")
    if score is None:
        log.fail("musescore-structure", "the file has no <Score>")
    style = _style(source, score, is_zipped and version >= 4, options)
    reading = Reading(version, is_on(style, "concertPitch"), options.limits, log)
    reading.builder.direction_grid = _DIRECTION_GRID
    metadata = read_header(reading, score)
    bodies = score.findall("Staff")
    read_parts(reading, score, len(bodies))
    lay_out_bars(reading, score, bodies)
    if reading.bars:
        read_swing(reading, 0, style.findtext("swingUnit"), style.findtext("swingRatio"))
        for index, staff in reading.staves.items():
            read_staff(reading, staff, measures_of(bodies[index]))
        if is_on(style, "createMultiMeasureRests"):
            read_long_rests(reading, bodies[0])
        settle_spanners(reading)
        settle_tempos(reading)
        read_jumps(reading)
    return build_score([reading.builder.finish()], metadata, reading)


def _member(source: Source, ending: str, options: Options, log: Log) -> Element:
    def is_wanted(name: str) -> bool:
        return name.endswith(ending) and "excerpts/" not in name

    data = unzip_score(source.data, is_wanted, "MuseScore", options.limits, log)
    return parse_document(replace(source, data=data), "musescore", options.limits, log)


def _version(root: Element, log: Log) -> float:
    if root.tag != "museScore":
        log.fail("musescore-structure", "this is no MuseScore file: it does not start with <museScore>")
    version = number(root.get("version"), 0)
    if version < _OLDEST:
        log.fail("musescore-version", "this file is older than MuseScore 2; open it in MuseScore and save it again")
    if version >= _NEWEST + 1:
        log.warn("musescore-version", f"this file is newer than MuseScore {_NEWEST}, and may be misread")
    return version


def _style(source: Source, score: Element, is_apart: bool, options: Options) -> Element:
    """From version 4 on, an archive has the style in a file of its own, which may be missing."""
    own = score.find("Style")
    if own is None and is_apart:
        try:
            own = _member(source, ".mss", options, Log()).find("Style")
        except ConversionError:
            own = None
    return score.makeelement("Style") if own is None else own
