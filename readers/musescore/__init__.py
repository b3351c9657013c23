"""MuseScore's own files, versions 2 to 4, plain (`.mscx`) or zipped (`.mscz`).

`audit` checks every element against `tags`. `grid` lays out the bars and `parts` the staves. `staves` then walks each
staff, handing its elements to `chords`, `directions` and `harmony`. What depends on another place waits until all is
read, in `spanners`, `pitches`, `keys`, `tempos` and `jumps`.
"""

from dataclasses import replace
from itertools import groupby

from cnconvert.diagnostics import ConversionError, Log
from cnconvert.model import Score
from cnconvert.options import Options
from cnconvert.readers.builder import build_score
from cnconvert.readers.musescore.audit import Audit
from cnconvert.readers.musescore.grid import lay_out_bars, measures_of, read_long_rests
from cnconvert.readers.musescore.header import read_header
from cnconvert.readers.musescore.jumps import read_jumps
from cnconvert.readers.musescore.keys import settle_keys
from cnconvert.readers.musescore.parts import read_parts
from cnconvert.readers.musescore.pitches import settle_pitches
from cnconvert.readers.musescore.reading import Reading
from cnconvert.readers.musescore.spanners import settle_spanners
from cnconvert.readers.musescore.staves import read_staff
from cnconvert.readers.musescore.tempos import read_swing, settle_swing, settle_tempos
from cnconvert.readers.musescore.values import Element, is_on, number
from cnconvert.readers.xml_documents import parse_document, unzip_score
from cnconvert.source import Source

_OLDEST, _NEWEST = 2, 4
_DIRECTION_GRID = 48  # to a quarter; version 2 rounds the times in tuplets
_STYLE_FILE = "score_style.mss"


def read(source: Source, options: Options, log: Log) -> Score:
    is_zipped = source.data.startswith(b"PK")
    root = (
        _member(source, ".mscx", options, log)
        if is_zipped
        else parse_document(source, "musescore", options.limits, log)
    )
    reading = Reading(_version(root, log), options.limits, log)
    reading.builder.direction_grid = _DIRECTION_GRID
    # A score's linked parts are further <Score> elements inside it, or further files in its archive.
    score = root.find("Score")
    if score is None:
        log.fail("musescore-structure", "the file has no <Score>")
    style = score.find("Style")
    if style is None and reading.version >= 4:
        style = _style_apart(source, is_zipped, options, log)
    has_style, style = style is not None, score.makeelement("Style") if style is None else style
    audit = Audit(reading)
    audit.look_over(root, score)
    audit.look_over_style(style)
    reading.concert_pitch = is_on(style, "concertPitch")
    metadata = read_header(reading, score)
    bodies = score.findall("Staff")
    read_parts(reading, score, len(bodies))
    lay_out_bars(reading, score, bodies)
    audit.report()
    if reading.bars:
        _read_music(reading, bodies, style)
    shifted = (staff for staff in reading.staves.values() if any(setup.fifths for _, setup in staff.setups))
    if reading.version >= 4 and not has_style and any(staff.chord_symbols for staff in shifted):
        log.note("musescore-style", f"there is no {_STYLE_FILE}, so chord symbols are taken to be at written pitch")
    return build_score([reading.builder.finish()], metadata, reading)


def _read_music(reading: Reading, bodies: list[Element], style: Element) -> None:
    read_swing(reading, None, 0, style.findtext("swingUnit"), style.findtext("swingRatio"))
    for index, staff in reading.staves.items():
        read_staff(reading, staff, measures_of(bodies[index]))
    if is_on(style, "createMultiMeasureRests"):
        read_long_rests(reading, bodies[0])
    settle_spanners(reading)
    staves = [staff for staff in reading.staves.values() if not staff.original]
    for _, of_one_part in groupby(staves, key=lambda staff: staff.builder):
        settle_pitches(reading, list(of_one_part))
    for staff in staves:
        settle_keys(reading, staff)
    settle_tempos(reading)
    settle_swing(reading, staves)
    read_jumps(reading)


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


def _style_apart(source: Source, is_zipped: bool, options: Options, log: Log) -> Element | None:
    """From version 4 on, the style is a file of its own, in the archive or beside the score. It may be missing."""
    path = source.path.with_name(_STYLE_FILE) if source.path else None
    try:
        if is_zipped:
            return _member(source, ".mss", options, Log()).find("Style")
        if not path or path.is_symlink() or not path.is_file():
            return None
        options.limits.check("file_size", path.stat().st_size, Log())
        return parse_document(Source(path.read_bytes()), "musescore", options.limits, Log()).find("Style")
    except (ConversionError, OSError) as error:
        if not isinstance(error, ConversionError) or error.diagnostics[-1].code != "musescore-archive":
            log.warn("musescore-style", f"{_STYLE_FILE} cannot be read; concert pitch and swing are taken to be off")
        return None
