"""Names and numbers that many formats write alike."""

import re

from cnconvert.model import ClefSign, Mode

MODES = {mode.value: mode for mode in Mode} | {"ionian": Mode.MAJOR, "aeolian": Mode.MINOR}
USUAL_CLEF_LINES = {ClefSign.G: 2, ClefSign.F: 4, ClefSign.C: 3, ClefSign.PERCUSSION: 3, ClefSign.TAB: 5}
CLEF_PLACES = {ClefSign.G: 32, ClefSign.F: 24, ClefSign.C: 28}  # of the note that each names, in letters from C0
_PASSES = re.compile(r"(\d{1,9})(?:\.?\s*[-–]\s*(\d{1,9}))?", re.ASCII)
_MOST_PASSES = 100


def passes_in(text: str | None) -> tuple[int, ...]:
    """Reads the numbers of an ending, such as "1, 2" or "1.-3."."""
    if not text:
        return ()
    passes: set[int] = set()
    for first, last in _PASSES.findall(text[:400]):
        passes.update(range(max(1, int(first)), min(int(last or first), _MOST_PASSES) + 1))
    return tuple(sorted(passes))
