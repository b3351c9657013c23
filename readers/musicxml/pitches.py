"""From written to sounding pitch."""

from cnconvert.model.checks import HIGHEST_PITCH, LOWEST_PITCH
from cnconvert.model.pitch import STEPS_BY_FIFTHS, alter_of, nearest_spelling, pitch_class_of, spelling_of
from cnconvert.readers.musicxml.drafts import PartDraft, Shift
from cnconvert.readers.musicxml.values import integer, number, tidy

STEPS = frozenset(STEPS_BY_FIFTHS)
_MOST_ACCIDENTALS = 3


def natural_pitch(step: str, octave: int) -> int:
    return pitch_class_of(spelling_of(step)) + 12 * (octave + 1)


def shift_of(draft: PartDraft, staff: int) -> Shift:
    return draft.shifts.get(staff) or draft.shifts.get(None) or Shift()


def plain_spelling(spelling: int) -> int:
    """The spelling, or another for the same pitch if it has more accidentals than can be printed."""
    return spelling if abs(alter_of(spelling)) <= _MOST_ACCIDENTALS else nearest_spelling(pitch_class_of(spelling), 2)


def sounding(
    draft: PartDraft, step: str | None, alter: str | None, octave: str | None, staff: int
) -> tuple[int, int, float]:
    """The key, spelling and cents of a written pitch."""
    letter = tidy(step).upper()
    if letter not in STEPS or number(octave) is None:
        message = f"a <pitch> needs a step from A to G and an octave, not {tidy(step)[:9]!r} and {tidy(octave)[:9]!r}"
        draft.grid.log.fail("musicxml-pitch", message, draft.place)
    shift = shift_of(draft, staff)
    raised = (number(alter) or 0) + shift.semitones % 1
    whole = int(raised + (0.005 if raised > 0 else -0.005))
    pitch = natural_pitch(letter, integer(octave)) + whole + shift.semitones // 1
    if not LOWEST_PITCH <= pitch <= HIGHEST_PITCH:
        draft.repair("a pitch beyond hearing is moved by octaves")
        pitch = pitch % 12 + (0 if pitch < LOWEST_PITCH else 120)
    cents = round(float(raised - whole) * 100, 4)
    return pitch, plain_spelling(spelling_of(letter, whole) + shift.fifths), cents if abs(cents) < 100 else 0.0
