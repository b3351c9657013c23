"""Scala (.scl) tunings."""

import re
from dataclasses import dataclass
from math import log2

from cnconvert.model import Note
from cnconvert.model.pitch import alter_of, octave_of, step_of
from cnconvert.readers.tenuto.pitches import detune
from cnconvert.readers.tenuto.reporter import Reporter
from cnconvert.readers.tenuto.tokens import File, Token

_DEGREE = re.compile(r"\s*(?:(-?[0-9]{0,9}\.[0-9]*)|([0-9]{1,99})(?:\s*/\s*([0-9]{1,99}))?)(?![0-9/.])")


@dataclass(frozen=True, slots=True)
class Tuning:
    degrees: tuple[float, ...]  # cents above the root; the last is the period
    root: Note

    def retune(self, note: Note) -> None:
        """Each letter is a step of the scale. A scale of twelve is a temperament, where each semitone is."""
        nominal = note.pitch - self.root.pitch
        if len(self.degrees) == 12:
            steps, accidental = nominal, 0
        else:
            (place, alter), (root_place, root_alter) = _on_staff(note), _on_staff(self.root)
            steps, accidental = place - root_place, alter - root_alter
        periods, degree = divmod(steps, len(self.degrees))
        cents = periods * self.degrees[-1] + (self.degrees[degree - 1] if degree else 0)
        detune(note, cents + 100 * (accidental - nominal))


def _on_staff(note: Note) -> tuple[int, int]:
    spelling = note.spelling or 0
    return 7 * octave_of(note.pitch, spelling) + "CDEFGAB".index(step_of(spelling)), alter_of(spelling)


def read_degrees(file: File, name: Token, reporter: Reporter) -> tuple[float, ...]:
    """After comments, a file has a description, a count, and that many ratios or, with a point in them, cents."""
    lines = [line for line in file.text.content.split("\n") if not line.lstrip().startswith("!")][1:]
    lines = [line for line in lines if line.strip()]
    count = re.match(r"\s*([0-9]{1,9})(?!\S)", lines[0]) if lines else None
    if not count or not 0 < int(count[1]) < len(lines):
        reporter.fail("E2003", f"{file.name} is no Scala scale: its count of degrees is missing or wrong", name)
    degrees = []
    for number, line in enumerate(lines[1 : int(count[1]) + 1], 1):
        found = _DEGREE.match(line)
        if found and found[1] and found[1].strip("-."):
            degrees.append(float(found[1]))
        elif found and found[2] and int(found[2]) and int(found[3] or 1):
            degrees.append(1200 * log2(int(found[2]) / int(found[3] or 1)))
        else:
            reporter.fail("E2003", f"degree {number} in {file.name} is neither a ratio nor cents", name)
    return tuple(degrees)
