"""Articulations, ornaments and fermatas: how each is printed, and whether it is played."""

from cnconvert.model import Event, Glyph, Mark
from cnconvert.readers.builder import add_mark
from cnconvert.readers.musescore.reading import Reading
from cnconvert.readers.musescore.tables import CHORD_LINES, signs_named
from cnconvert.readers.musescore.values import Element, is_hidden, is_off, number, word

_SHORTEST_STRETCH = 0.01
# What version 4 plays where no stretch is stated. The plain fermata is left to the player.
_STRETCHES = {"VeryShort": 1.25, "Short": 1.5, "ShortHenze": 1.5, "Long": 3.0, "LongHenze": 3.0, "VeryLong": 4.0}
# In semitones: a major or perfect interval, and what each other quality adds to it.
_IMPERFECT = {"second": 2, "third": 4, "sixth": 9, "seventh": 11}
_PERFECT = {"fourth": 5, "fifth": 7, "octave": 12}
_INTERVALS = {
    f"{name},{quality}": semitones + change
    for sizes, qualities in (
        (_IMPERFECT, {"augmented": 1, "major": 0, "minor": -1, "diminished": -2}),
        (_PERFECT, {"augmented": 1, "perfect": 0, "diminished": -1}),
    )
    for name, semitones in sizes.items()
    for quality, change in qualities.items()
}


def add_sign(reading: Reading, event: Event, element: Element) -> None:
    name = "guitarRightHandTapping" if element.tag == "Tapping" else word(element)
    marks, glyph = signs_named(name or ("fermataAbove" if element.tag == "Fermata" else ""), reading.version)
    add_marks(event, element, *marks)
    if Mark.FERMATA in marks and not is_off(element, "play"):
        shape = name.removeprefix("fermata").removesuffix("Above").removesuffix("Below")
        stretch = number(element.findtext("timeStretch"), _STRETCHES.get(shape, 0) if reading.version >= 4 else 0)
        event.fermata_stretch = stretch if stretch >= _SHORTEST_STRETCH else event.fermata_stretch
    if glyph and not glyph.name.isalnum():
        reading.skip("articulations with no usual name", element)
    elif glyph and not is_hidden(element) and glyph not in event.glyphs:
        event.glyphs += (glyph,)
    read_neighbours(reading, event, element)


def add_marks(event: Event, element: Element, *marks: Mark) -> None:
    """A hidden element is still played, and one with its playing turned off is still printed."""
    new = [mark for mark in marks if mark not in event.marks]
    add_mark(event, *new)
    if is_off(element, "play"):
        silence(event, *new)
    if is_hidden(element):
        event.glyphs += tuple(Glyph(mark=mark) for mark in new)


def add_chord_line(event: Event, element: Element) -> None:
    if mark := CHORD_LINES.get(word(element)):
        add_marks(event, element, mark)


def silence(event: Event, *marks: Mark) -> None:
    """Those of the marks that the event has are printed and not played."""
    event.silent_marks = tuple(mark for mark in event.marks if mark in (*event.silent_marks, *marks))


def read_neighbours(reading: Reading, event: Event, ornament: Element) -> None:
    names = word(ornament, "intervalAbove"), word(ornament, "intervalBelow")
    above, below = (_INTERVALS.get(name, 0) for name in names)
    if any(name not in _INTERVALS and name not in ("", "second,auto") for name in names):
        reading.note("musescore-playback", "not followed: an ornament's wide interval in the key", ornament)
    if below and Mark.LOWER_MORDENT in event.marks:
        event.neighbour = -below
        return
    event.neighbour = above or event.neighbour
    event.second_neighbour = -below or event.second_neighbour
