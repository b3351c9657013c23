"""The Counternote reader, for every version."""

from cnconvert.diagnostics import Log
from cnconvert.model import Score
from cnconvert.notations.counternote.dialects import V0_8, V0_9, V0_10
from cnconvert.options import Options
from cnconvert.readers.counternote.tracks import read_text
from cnconvert.readers.counternote.versions import read_any_version
from cnconvert.source import Source


def read(source: Source, options: Options, log: Log) -> Score:
    return read_any_version(source.text(log), options.limits, log).score


def read_0_8(source: Source, options: Options, log: Log) -> Score:
    return read_text(source.text(log), V0_8, options.limits, log).score


def read_0_9(source: Source, options: Options, log: Log) -> Score:
    return read_text(source.text(log), V0_9, options.limits, log).score


def read_0_10(source: Source, options: Options, log: Log) -> Score:
    return read_text(source.text(log), V0_10, options.limits, log).score
