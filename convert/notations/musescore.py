"""MuseScore's habits, which show in its own files and in the MusicXML that it exports."""

import re

_STOCK = {"pppppp": 1, "ppppp": 5, "pppp": 10, "ppp": 16, "pp": 33, "p": 49, "mp": 64, "mf": 80, "f": 96, "ff": 112}
_STOCK |= {"fff": 126, "fp": 96, "pf": 64} | dict.fromkeys(("sf", "sfz", "sfp", "sfpp", "fz", "rf", "rfz"), 112)
_STOCK |= dict.fromkeys(("ffff", "fffff", "ffffff", "sff", "sffz"), 127)
_WORD = re.compile(r"[a-z]+")


def stock_velocity(mark: str) -> int:
    """Returns 0 for a mark that has none."""
    return _STOCK.get(mark, 0)


def is_stock_velocity(mark: str, velocity: int) -> bool:
    """MuseScore states a velocity beside every dynamic. Its usual one says no more than the mark does."""
    return any(_STOCK.get(word) == velocity for word in _WORD.findall(mark))
