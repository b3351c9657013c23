"""Keys by their everyday names."""

import re

from cnconvert.model import Centre, Mode
from cnconvert.model.pitch import spelling_of

MODE_NAMES = {mode.value: mode for mode in Mode} | {
    **dict.fromkeys(("maj", "ionian"), Mode.MAJOR),
    **dict.fromkeys(("m", "min", "aeolian"), Mode.MINOR),
}
_NAME = re.compile(r"([A-Ga-g])[ -]?(#|♯|b|♭|sharp|flat)?[ :-]*([A-Za-z]*)")


def key_named(text: str) -> Centre | None:
    """Reads `D`, `Bb`, `F#m`, `E flat major`."""
    match = _NAME.fullmatch(text.strip())
    if match is None or (match[3] and match[3].lower() not in MODE_NAMES):
        return None
    alter = 0 if not match[2] else 1 if match[2] in ("#", "♯", "sharp") else -1
    return Centre(spelling_of(match[1].upper(), alter), MODE_NAMES.get(match[3].lower()))
