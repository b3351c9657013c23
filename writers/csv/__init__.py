"""Writes a row for each note, for pandas and spreadsheets."""

import csv
import re
from bisect import bisect_left
from collections.abc import Iterable, Sequence
from io import StringIO
from itertools import pairwise

from cnconvert.diagnostics import Log
from cnconvert.losses import Keeping, features, keeps, place_of
from cnconvert.losses.unsaid import INFERRED, ONLY_PRINTED, SOURCE_HABITS
from cnconvert.model import ChordSymbol, Score
from cnconvert.options import Options
from cnconvert.tables.notes import NoteRow, note_rows

_KEPT = features("""
    LYRIC GRACE MICROTONE UNPITCHED VELOCITY TEMPO TEMPO_RAMP PART_NAME INSTRUMENT DOUBLING CHORD_SYMBOL METER
""")
# A table of notes has no header, and gives the key that the notes are in, not its signature.
_NO_COLUMN = features("METADATA KEY")
_DECIMALS = 6
# A spreadsheet runs a cell that starts with one of these. Some start a new cell at a semicolon, tab or line break.
_FORMULA_START = re.compile(r"""(?:^|(?<=[;\t\r\n]))(?=[\s"]*[-=+@－＝＋＠])""")


@keeps(Keeping("CSV", _KEPT, SOURCE_HABITS | INFERRED | ONLY_PRINTED | _NO_COLUMN))
def write(score: Score, options: Options, log: Log) -> str:
    rows = note_rows(score)
    _report_unseen_chords(score, rows, log)
    return csv_lines([NoteRow._fields, *rows], log)


def csv_lines(rows: Iterable[Sequence[object]], log: Log) -> str:
    text = StringIO()
    csv.writer(text, lineterminator="\n").writerows([_cell(value, log) for value in row] for row in rows)
    return text.getvalue()


def _report_unseen_chords(score: Score, rows: list[NoteRow], log: Log) -> None:
    onsets: dict[int, list[float]] = {}
    for row in rows:
        onsets.setdefault(row.movement, []).append(row.onset)
    for number, movement in enumerate(score.movements, 1):
        times = onsets.get(number, [])
        for part in movement.parts:
            ticks = sorted({symbol.onset for symbol in part.directions if isinstance(symbol, ChordSymbol)})
            for start, end in pairwise([*ticks, movement.end]):
                if bisect_left(times, start / movement.resolution) == bisect_left(times, end / movement.resolution):
                    message = "a chord symbol under which no note starts has no row in CSV"
                    log.tally("lost-chord-symbol", message, place_of(movement, start, part))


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
