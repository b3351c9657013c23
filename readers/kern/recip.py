"""A **recip spine gives the length of each line, for **kern notes that have none of their own."""

from fractions import Fraction

from cnconvert.readers.kern.context import SYNTAX, Context, Record, Spine
from cnconvert.readers.kern.tokens import TokenError, quarters_in
from cnconvert.readers.typed_bars import quoted


def add_lengths(records: list[Record], context: Context) -> None:
    """Writes a duration into each such note. It lasts until its spine has something else."""
    lengths: dict[Spine, Fraction] = {}  # from the line being read to the spine's next note
    for record in reversed(records):
        line_length = None if record.kind else _line_length(record, context)
        if line_length is None:
            continue
        for index, (spine, text) in enumerate(zip(record.spines, record.fields, strict=True)):
            if spine.track.kind != "kern" or "q" in text:
                continue
            lengths[spine] = lengths.get(spine, 0) + line_length
            if text != ".":
                wholes = lengths.pop(spine) / 4
                context.check("resolution", wholes.denominator, (record, index))
                if not any(map(str.isdigit, text)):
                    duration = f"{wholes.denominator}%{wholes.numerator}"
                    record.fields[index] = " ".join(duration + note.replace(".", "") for note in text.split())


def _line_length(record: Record, context: Context) -> Fraction | None:
    for index, spine in enumerate(record.spines):
        if spine.track.kind == "recip":
            try:
                return quarters_in(record.fields[index])
            except TokenError as error:
                context.fail(SYNTAX, f"{quoted(record.fields[index])} cannot be read: {error}", (record, index))
    return None
