"""Tonal centres and key signatures, inferred from the notes."""

from cnconvert.model import Centre, Key, Mode, Movement
from cnconvert.model.pitch import nearest_spelling

_PROFILES = {
    Mode.MAJOR: (0.238, 0.006, 0.111, 0.006, 0.137, 0.094, 0.016, 0.214, 0.009, 0.080, 0.008, 0.081),
    Mode.MINOR: (0.220, 0.006, 0.104, 0.123, 0.019, 0.103, 0.012, 0.214, 0.062, 0.022, 0.061, 0.052),
}


def infer_centres(movement: Movement) -> list[Centre | None]:
    """The centre of each bar; None where there is none. A bar that names its own keeps it."""
    weights = [0] * 12
    for part in movement.parts:
        for voice in part.voices:
            for event in voice.events:
                for note in event.notes:
                    if not note.unpitched:
                        weights[note.pitch % 12] += event.length
    if not any(weights):
        return [bar.centre for bar in movement.bars]
    tonic, mode = max(
        ((tonic, mode) for mode in _PROFILES for tonic in range(12)),
        key=lambda key: sum(weights[(key[0] + step) % 12] * share for step, share in enumerate(_PROFILES[key[1]])),
    )
    key = movement.bars[0].key
    home = Centre(nearest_spelling(tonic, key.fifths + mode.fifths), mode) if key else Centre.on(tonic, mode)
    return [bar.centre or home for bar in movement.bars]


def main_centre(movement: Movement) -> Centre | None:
    """The home key."""
    return next(filter(None, infer_centres(movement)), None)


def signatures(movement: Movement) -> list[Key]:
    """The signature of each bar: its own, or else that of its centre."""
    if all(bar.key for bar in movement.bars):
        return [bar.key for bar in movement.bars if bar.key]
    centres = infer_centres(movement)
    return [bar.key or (centre.key if centre else Key(0)) for bar, centre in zip(movement.bars, centres, strict=True)]
