"""Writes tnote in the form of its description: abridged, and aligned by its two rules."""

import re

from cnconvert.diagnostics import Log
from cnconvert.losses import Keeping, features, keeps
from cnconvert.losses.unsaid import INFERRED, PAGE_DETAILS, SOURCE_HABITS
from cnconvert.model import Mark, Metadata, Movement, Score
from cnconvert.notations.tnote import FINGER_LETTERS, HEADER_FIELDS, SECTION_KEYS, SIGNS
from cnconvert.options import Options
from cnconvert.writers.sounding import as_sounding
from cnconvert.writers.tnote.section import section_lines

_BREAKS = re.compile(r"[^\S ]|[\x00-\x1f\x7f]")
_KEY = re.compile(rf"(?![-0-9{FINGER_LETTERS}]*$)[A-Za-z][\w-]*")
_RESERVED = frozenset({*HEADER_FIELDS, *SECTION_KEYS, "start", "end"})
_KEPT = frozenset({*SIGNS.values(), Mark.UPPER_MORDENT}) | features("""
    GRACE GRACE_SLASH SLUR FINGERING PART_NAME STAFF METER METER_SYMBOL METER_GROUPS TEMPO
    SILENT MOVEMENT CREDITS MOVEMENT_CREDITS METADATA
""")


@keeps(Keeping("tnote", _KEPT, SOURCE_HABITS | INFERRED | PAGE_DETAILS))
def write(score: Score, options: Options, log: Log) -> str:
    header = _header(score.metadata)
    blocks = [_table(header)] if header else []
    for movement in score.movements or [Movement(1)]:
        settings, lines = section_lines(as_sounding(movement, "tnote", log), log)
        head = _table(_header(movement.metadata) + settings)
        blocks += filter(None, ("START SECTION", head, "\n".join(lines), "END SECTION"))
    return "\n\n".join(blocks) + "\n"


def _header(metadata: Metadata) -> list[tuple[str, str]]:
    entries = [(key, getattr(metadata, field)) for key, field in HEADER_FIELDS.items()]
    for key, value in metadata.other:
        word = "_".join(key.split())
        usable = _KEY.fullmatch(word) and word.lower() not in _RESERVED
        entries.append((word, value) if usable else ("note", f"{key}: {value}"))
    return [(key, line) for key, value in entries if (line := _BREAKS.sub(" ", value).strip())]


def _table(entries: list[tuple[str, str]]) -> str:
    width = max((len(key) for key, _ in entries), default=0)
    return "\n".join(f"{key:<{width}} {value}" for key, value in entries)
