"""The notes that an ornament turns to."""

from cnconvert.model import Event, Key
from cnconvert.model.pitch import nearest_spelling, pitch_class_of


def neighbour(event: Event, key: Key | None, upward: bool) -> int:
    """Signed semitones from the event's top note to its neighbour: the stated one, or the next note of the scale."""
    for stated in (event.neighbour, event.second_neighbour):
        if stated and (stated > 0) == upward:
            return stated
    sign = 1 if upward else -1
    if not event.notes:
        return 2 * sign
    note = event.notes[-1]
    fifths = key.fifths if key else 0
    spelling = nearest_spelling(note.pitch, fifths + 2) if note.spelling is None else note.spelling
    # The next letter is two fifths away, and the signature has one of each letter from `fifths - 1` on.
    in_key = (spelling + 2 * sign - fifths + 1) % 7 + fifths - 1
    distance = (pitch_class_of(in_key) - note.pitch) * sign % 12
    return sign * (2 if 2 <= distance <= 6 else 1)
