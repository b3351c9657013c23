"""The files with annotated beats, and which of them are held out from all fitting and tuning."""

import re
from pathlib import Path
from zlib import crc32

_ONE_HELD_OUT_IN = {"played": 3, "pop": 4, "songs": 3}


def is_held_out(path: Path) -> bool:
    """By piece, so that all performances of one fall on the same side."""
    piece = re.sub(r"(_no_.*|_repeat)$", "", path.stem.rsplit("-", 1)[0])
    return crc32(piece.encode()) % _ONE_HELD_OUT_IN[path.parent.name] == 0


def annotated_beats(midi: Path) -> tuple[list[float], list[bool]]:
    """The seconds of each beat, and whether it is the first of a bar, from ASAP's or POP909's text file."""
    rows = [line.split() for line in midi.with_suffix(".txt").read_text().splitlines() if line.strip()]
    return [float(row[0]) for row in rows], [row[2].startswith("db") or row[2] == "1.0" for row in rows]


def annotated_meters(midi: Path) -> list[str]:
    """Such as "6/8", in order. POP909 states none."""
    return re.findall(r"\d+/\d+", midi.with_suffix(".txt").read_text())
