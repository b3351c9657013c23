"""What one <note> says, whatever its place in the score."""

from cnconvert.notations.musicxml import FORTE_VELOCITY
from cnconvert.readers.musicxml.values import Element, number

Pitch = tuple[str | None, str | None, str | None]  # step, alter, octave
Ratio = tuple[str | None, str | None]  # actual notes, normal notes

_LAYOUT = frozenset({"stem", "beam", "accidental", "rest"})


class WrittenNote:
    """The texts of a note's children, which are visited once. Those that are rare stay elements."""

    __slots__ = (
        *("chord", "details", "dots", "duration", "grace", "hidden", "pitch", "pizzicato", "ratio", "small"),
        *("staff", "unpitched", "value", "velocity", "voice"),
    )

    def __init__(self, element: Element) -> None:
        self.pitch: Pitch | None = None
        self.duration: str | None = None
        self.value: str | None = None  # its <type>
        self.voice: str | None = None
        self.staff: str | None = None
        self.ratio: Ratio | None = None
        self.grace: Element | None = None
        self.unpitched: Element | None = None
        self.details: list[Element] = []
        self.dots = 0
        self.chord = self.small = self.hidden = self.pizzicato = False
        self.velocity: int | None = None
        if element.keys():
            self._read_attributes(element)
        for child in element:
            tag = child.tag
            if tag in _LAYOUT:
                continue
            if tag == "pitch":
                self.pitch = _pitch(child)
            elif tag == "duration":
                self.duration = child.text
            elif tag == "voice":
                self.voice = child.text
            elif tag == "type":
                self.value = child.text
                self.small = child.get("size") == "cue"
            elif tag == "staff":
                self.staff = child.text
            elif tag == "chord":
                self.chord = True
            elif tag == "dot":
                self.dots += 1
            elif tag == "time-modification":
                counts = {part.tag: part.text for part in child}
                self.ratio = (counts.get("actual-notes"), counts.get("normal-notes"))
            elif tag == "grace":
                self.grace = child
            elif tag == "unpitched":
                self.unpitched = child
            else:
                self.details.append(child)

    def _read_attributes(self, element: Element) -> None:
        self.hidden = element.get("print-object") == "no"
        self.pizzicato = element.get("pizzicato") == "yes"
        percent = number(element.get("dynamics"))
        if percent is not None:
            self.velocity = max(1, min(127, round(float(percent) * FORTE_VELOCITY / 100)))


class Fragments:
    """The distinct pitches, bodies and notations that `condensing` took out, each under its index."""

    def __init__(self, root: Element) -> None:
        pitches, bodies, tails = root if len(root) else (root, root, root)
        self.pitches = {str(index): _pitch(note[0]) if len(note) else None for index, note in enumerate(pitches)}
        self.bodies = {str(index): WrittenNote(note) for index, note in enumerate(bodies)}
        self.tails = {str(index): list(note) for index, note in enumerate(tails)}


def _pitch(element: Element) -> Pitch:
    step = alter = octave = None
    for child in element:
        tag = child.tag
        if tag == "step":
            step = child.text
        elif tag == "octave":
            octave = child.text
        elif tag == "alter":
            alter = child.text
    return step, alter, octave
