"""The program that turns typed text into staves and sound, again and again, until its standard input closes.

Starting Verovio takes longer than engraving a tune, so it stays loaded. In a process of its own, a long score does
not slow the checking of the text, and a crash costs one picture.
"""

import hashlib
import os
import pickle
import sys
from collections.abc import Mapping, Sequence
from typing import Any

from cnconvert.assist.checking import message_of, source_of
from cnconvert.diagnostics import Log, Severity
from cnconvert.job import FileResult, recording
from cnconvert.options import Options
from cnconvert.readers.counternote.tracks import Outcome
from cnconvert.readers.counternote.versions import read_any_version
from cnconvert.writers.html.staves import Printing
from cnconvert.writers.html.timeline import timeline
from cnconvert.writers.musicxml.header import merged_metadata
from cnconvert.writers.svg.engraver import pages_of
from cnconvert.writers.svg.engraving import request_for
from cnconvert.writers.svg.mends import Engravable

_WARM_UP = "# da Xev |4.|\n1\n| ha. hu. he- |"


def picture(text: str, width: int, options: Options) -> dict[str, Any]:
    """`problems` has what went wrong. `systems` is missing if there is no picture."""
    result, answer = FileResult(""), {}
    with recording(result) as log:
        outcome = read_any_version(source_of(text).text(Log()), options.limits, Log())
        answer = _picture(outcome, width, options, log)
    problems = [message_of(found) for found in result.diagnostics if found.severity is not Severity.NOTE]
    return {**answer, "problems": problems}


def _picture(outcome: Outcome, width: int, options: Options, log: Log) -> dict[str, Any]:
    score, systems = outcome.score, []
    printing = Printing(score.movements, log, _voices(outcome))
    for number, (movement, own) in enumerate(zip(score.movements, printing.systems(width, _engrave), strict=True), 1):
        heading = (movement.metadata.title or f"Movement {number}") * (len(score.movements) > 1)
        for system in own:
            key = hashlib.sha256((heading + system.svg).encode()).hexdigest()[:16]
            bars = [system.bars.start, system.bars.stop]
            systems.append({"key": key, "svg": system.svg, "bars": bars, "heading": heading})
            heading = ""
    only = score.movements[0].metadata if len(score.movements) == 1 else score.metadata
    metadata = merged_metadata(score.metadata, only)
    return {
        "title": metadata.title,
        "composer": metadata.composer,
        "systems": systems,
        "glyphs": printing.glyphs,
        "fonts": list(printing.fonts),
        # What a synthesiser leaves out is no fault of the text.
        "playback": timeline(score, options, Log()),
    }


def _voices(outcome: Outcome) -> dict[int, int]:
    """For the `id` of each note, the voice that its word's timing has."""
    voices = {}
    for timed in outcome.timelines:
        for index, player in enumerate(timed.cast.players.values()):
            # Ties have notes only as events, and rings only as sounds.
            holders = [*(event.notes for event in player.voice.events), *(sound.notes for sound in player.sounds)]
            voices.update({id(note): index for notes in holders for note in notes})
    return voices


def _engrave(scores: Sequence[Engravable], options: Mapping[str, object], log: Log) -> list[list[str]]:
    try:
        return pages_of(request_for(scores, options))
    except ValueError as error:
        log.fail("engraving", f"Verovio cannot engrave this score ({error})")


def main() -> None:
    # Whatever native code prints must stay out of the answers.
    with open(os.dup(sys.stdout.fileno()), "wb") as answers:
        os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
        picture(_WARM_UP, 1000, Options())
        while sys.stdin.buffer.peek(1):  # type: ignore[union-attr]
            pickle.dump(picture(*pickle.load(sys.stdin.buffer)), answers)
            answers.flush()
