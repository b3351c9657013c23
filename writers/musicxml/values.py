"""The elements that give a note's printed value: its type, dots, beams and tuplets."""

from functools import lru_cache

from cnconvert.analysis.rhythm.lengths import LONGEST_VALUE
from cnconvert.analysis.rhythm.values import Beam, Piece, Tuplet
from cnconvert.notations.musicxml import NOTE_TYPES

TYPE_NAMES = dict(enumerate(NOTE_TYPES.values(), LONGEST_VALUE))


@lru_cache(maxsize=4096)
def value_elements(piece: Piece, ticks: int) -> tuple[str, str, str, str]:
    """Its duration in divisions of so many ticks, its type and dots, its time modification, and its beams."""
    duration, scale = f"<duration>{piece.length // ticks}</duration>", time_modification(piece) if piece.tuplets else ""
    return duration, type_element(piece.value, piece.dots), scale, beam_elements(piece.beams)


@lru_cache(maxsize=256)
def type_element(value: int, dots: int) -> str:
    return f"<type>{TYPE_NAMES[value]}</type>" + "<dot/>" * dots


@lru_cache(maxsize=256)
def beam_elements(beams: tuple[Beam, ...]) -> str:
    return "".join(f'<beam number="{level}">{beam}</beam>' for level, beam in enumerate(beams, 1))


def time_modification(piece: Piece) -> str:
    tuplets = piece.tuplets
    actual = normal = 1
    for tuplet in tuplets:
        actual, normal = actual * tuplet.actual, normal * tuplet.normal
    counted = tuplets[0].value if len(tuplets) == 1 and not tuplets[0].dots else None
    kind = "" if counted is None or counted == piece.value else f"<normal-type>{TYPE_NAMES[counted]}</normal-type>"
    ratio = f"<actual-notes>{actual}</actual-notes><normal-notes>{normal}</normal-notes>"
    return f"<time-modification>{ratio}{kind}</time-modification>"


@lru_cache(maxsize=1024)
def tuplet_elements(piece: Piece, bracket: bool, hidden: bool) -> str:
    """The starts and stops of the piece's tuplets. One that only makes an odd length exact is not shown."""
    levels = [(level, tuplet) for level, tuplet in enumerate(piece.tuplets, 1) if tuplet.value is not None]
    depth = len(piece.tuplets)
    shown = ' bracket="no" show-number="none"' if hidden else f' bracket="{"yes" if bracket else "no"}"'
    starts = [
        f'<tuplet type="start" number="{level}"{shown}>{_ratio(tuplet)}</tuplet>'
        for level, tuplet in levels
        if level > depth - piece.opens
    ]
    stops = [f'<tuplet type="stop" number="{level}"/>' for level, _ in levels[::-1] if level > depth - piece.closes]
    return "".join(starts + stops)


@lru_cache(maxsize=1024)
def _ratio(tuplet: Tuplet) -> str:
    kind = f"<tuplet-type>{TYPE_NAMES[tuplet.value or 0]}</tuplet-type>" + "<tuplet-dot/>" * tuplet.dots
    return "".join(
        f"<tuplet-{side}><tuplet-number>{count}</tuplet-number>{kind}</tuplet-{side}>"
        for side, count in (("actual", tuplet.actual), ("normal", tuplet.normal))
    )
