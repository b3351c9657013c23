"""Writes a row for each note, for pandas and spreadsheets."""

import csv
import re
from io import StringIO

from cnconvert.analysis.note_table import NoteRow, note_rows
from cnconvert.diagnostics import Log
from cnconvert.losses import Keeping, features, keeps
from cnconvert.losses.unsaid import INFERRED, ONLY_PRINTED, SOURCE_HABITS
from cnconvert.model import Score
from cnconvert.options import Options

_KEPT = features("LYRIC GRACE MICROTONE UNPITCHED VELOCITY TEMPO TEMPO_RAMP")
# A table of notes has no header for these. Keys and meters are in each note's degree and beat.
_NO_COLUMN = features("METADATA KEY METER")
_DECIMALS = 6
# A spreadsheet runs a cell that starts with one of these. Some start a new cell at a semicolon, tab or line break.
_FORMULA_START = re.compile(r"""(?:^|(?<=[;\t\r\n]))(?=[\s"]*[-=+@－＝＋＠])""")


@keeps(Keeping("CSV", _KEPT, SOURCE_HABITS | INFERRED | ONLY_PRINTED | _NO_COLUMN))
def write(score: Score, options: Options, log: Log) -> str:
    text = StringIO()
    table = csv.writer(text, lineterminator="\n")
    table.writerow(NoteRow._fields)
    table.writerows([_cell(value, log) for value in row] for row in note_rows(score))
    return text.getvalue()


def _cell(value: object, log: Log) -> object:
    if isinstance(value, float):
        rounded = round(value, _DECIMALS)
        return int(rounded) if rounded.is_integer() else rounded
    if not isinstance(value, str):
        return value
    guarded, changes = _FORMULA_START.subn("'", value.replace("\r", "\n").replace("\0", ""))
    if changes:
        log.note("csv-formula", "text that a spreadsheet would run as a formula has an apostrophe before it")
    return guarded
