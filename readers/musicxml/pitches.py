"""From written to sounding pitch."""

from functools import lru_cache

from cnconvert.model.checks import HIGHEST_PITCH, LOWEST_PITCH
from cnconvert.model.pitch import STEPS_BY_FIFTHS, alter_of, nearest_spelling, pitch_class_of, spelling_of
from cnconvert.readers.musicxml.drafts import PartDraft, Shift
from cnconvert.readers.musicxml.notes import Pitch
from cnconvert.readers.musicxml.values import integer, number, tidy

STEPS = frozenset(STEPS_BY_FIFTHS)
LETTERS = "CDEFGAB"
_MOST_ACCIDENTALS = 3
_AS_WRITTEN = Shift()


def natural_pitch(step: str, octave: int) -> int:
    return pitch_class_of(spelling_of(step)) + 12 * (octave + 1)


def shift_of(draft: PartDraft, staff: int) -> Shift:
    return draft.shifts.get(staff) or draft.shifts.get(None) or _AS_WRITTEN


def plain_spelling(spelling: int) -> int:
    """The spelling, or another for the same pitch if it has more accidentals than can be printed."""
    return spelling if abs(alter_of(spelling)) <= _MOST_ACCIDENTALS else nearest_spelling(pitch_class_of(spelling), 2)


def sounding(draft: PartDraft, written: Pitch, staff: int) -> tuple[int, int, float]:
    """The key, spelling and cents of a written pitch."""
    found = _transposed(written, shift_of(draft, staff))
    if found is None:
        step, _, octave = (repr(tidy(text)[:9]) for text in written)
        message = f"a <pitch> needs a step from A to G and an octave, not {step} and {octave}"
        draft.grid.reporter.fail("musicxml-pitch", message, draft.place)
    if LOWEST_PITCH <= found[0] <= HIGHEST_PITCH:
        return found
    draft.repair("a pitch beyond hearing is moved by octaves")
    return found[0] % 12 + (0 if found[0] < LOWEST_PITCH else 120), found[1], found[2]


@lru_cache(maxsize=2048)
def _transposed(written: Pitch, shift: Shift) -> tuple[int, int, float] | None:
    step, alter, octave = written
    letter = tidy(step).upper()
    if letter not in STEPS or number(octave) is None:
        return None
    raised = round(float(number(alter) or 0) + shift.microtone, 6)
    whole = int(raised)
    pitch = natural_pitch(letter, integer(octave)) + whole + shift.semitones
    return pitch, plain_spelling(spelling_of(letter, whole) + shift.fifths), round((raised - whole) * 100, 4)
