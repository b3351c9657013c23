"""What all readers share: each finds its format's bars and notes, and the builder settles what they mean together.

    builder = MovementBuilder(Reporter("name", options.limits, log), resolution)
    builder.bars += ...                            # with their meters, bar lines, repeats and endings
    part = builder.add_part(Part("Flute"))
    part.add_event(event, voice="1")               # its notes have `tie_start` and `tie_stop` as the source has them
    part.add_slur(first, last)
    part.add_key(0, Key(2))
    builder.add_words(part, Words(0, 0, "D.C."))   # may turn out to be a jump or a metronome mark
    score = build_score([builder.finish()], metadata, builder.reporter)

`MovementBuilder.finish` lists the steps, and docs/formats/common-rules.md gives their rules.
"""

from cnconvert.notations.jump_words import SignKind
from cnconvert.readers.builder.jumps import Sign
from cnconvert.readers.builder.movement import MovementBuilder, build_score
from cnconvert.readers.builder.pairing import End
from cnconvert.readers.builder.part import PartBuilder, add_articulation, add_mark
from cnconvert.readers.builder.reporter import Reporter

__all__ = [
    "End",
    "MovementBuilder",
    "PartBuilder",
    "Reporter",
    "Sign",
    "SignKind",
    "add_articulation",
    "add_mark",
    "build_score",
]
