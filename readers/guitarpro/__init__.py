"""Reads Guitar Pro 3 to 8. `binary` and `gpif` each make a `Song`, which `bars` and `tracks` hand to the builder."""

from dataclasses import replace

from cnconvert.diagnostics import Log
from cnconvert.model import Credit, Score
from cnconvert.options import Options
from cnconvert.readers.builder import build_score
from cnconvert.readers.guitarpro.archive import gpif_of, is_archive
from cnconvert.readers.guitarpro.bars import builder_with_bars
from cnconvert.readers.guitarpro.gpif import read_gpif
from cnconvert.readers.guitarpro.gpif_values import GpifReporter
from cnconvert.readers.guitarpro.song import Song
from cnconvert.readers.guitarpro.tracks import TrackBuilder
from cnconvert.readers.xml_documents import parse_document
from cnconvert.source import Source


def read(source: Source, options: Options, log: Log) -> Score:
    reporter = GpifReporter("guitarpro", options.limits, log)
    song = _song(source, reporter)
    builder = builder_with_bars(song, reporter)
    for track in song.tracks if song.bars else ():
        TrackBuilder(builder, song, track).build()
    if song.notice:
        builder.movement.credits.append(Credit(song.notice, below=True))
    return build_score([builder.finish()], song.metadata, reporter)


def _song(source: Source, reporter: GpifReporter) -> Song:
    if not is_archive(source.data) and not source.data.lstrip().startswith(b"<"):
        from cnconvert.readers.guitarpro.binary import read_binary

        return read_binary(source, reporter)
    data = gpif_of(source.data, reporter.limits, reporter.log) if is_archive(source.data) else source.data
    if b"<GPIF" not in data[:1_024]:
        reporter.fail("guitarpro-locked", "the score cannot be opened: it is locked with a password, or damaged")
    root = parse_document(replace(source, data=data.rstrip(b"\0")), "guitarpro", reporter.limits, reporter.log)
    return read_gpif(root, reporter)
