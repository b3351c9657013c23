"""Writes Tenuto 2.0 that passes strict mode. No kind of content is lost whole; each module reports what it drops."""

import re

from cnconvert.analysis.spelling.speller import spell
from cnconvert.diagnostics import Log
from cnconvert.model import Metadata, Score
from cnconvert.options import Options
from cnconvert.transforms.join import join
from cnconvert.transforms.unfold import unfold
from cnconvert.writers.tenuto.directions import anchor_directions
from cnconvert.writers.tenuto.header import INDENT, definition_lines, meta_lines
from cnconvert.writers.tenuto.measures import Measures
from cnconvert.writers.tenuto.signs import Signs
from cnconvert.writers.tenuto.staves import Staff, plan_staves

_EXTENSION = re.compile(r"[. ]x_[a-z]")


def write(score: Score, options: Options, log: Log) -> str:
    movement = join(score)
    if any(bar.routes for bar in movement.bars):
        log.tally("unfolded", "Tenuto's repeats and jumps cannot give this play order, so it is written out")
        movement = unfold(movement, options.limits, log)
    parts, spellings = plan_staves(movement), spell(movement)
    signs: dict[Staff, Signs] = {}
    for staves in parts:
        anchor_directions(staves, movement, log)
        signs |= dict.fromkeys(staves, Signs(staves, movement, spellings, log))
    measures = Measures(movement, signs)
    own = movement.metadata if len(score.movements) == 1 else Metadata()
    lines = [*meta_lines(score.metadata, own, measures.take_opening_settings()), ""]
    lines += [*definition_lines(parts, movement, log), "", *measures.lines()]
    for staves in parts:
        signs[staves[0]].finish()
    text = "\n".join(["tenuto {", *(line and INDENT + line for line in lines), "}\n"])
    if _EXTENSION.search(text):
        log.note("extensions", "what Tenuto has no word for is kept under `x_` names, which other programs ignore")
    return text
