"""What one <note> says, whatever its place in the score."""

from fractions import Fraction
from functools import lru_cache

from cnconvert.notations.musicxml import FORTE_VELOCITY
from cnconvert.readers.builder.vocabulary import passes_in
from cnconvert.readers.musicxml.values import Element, number

Pitch = tuple[str | None, str | None, str | None]  # step, alter, octave
Ratio = tuple[str | None, str | None]  # actual notes, normal notes

_USUAL_ACCIDENTALS = frozenset({"sharp", "flat", "natural"})


class WrittenNote:
    """The texts of a note's children, which are visited once. Those that are rare stay elements."""

    __slots__ = (
        *(
            "attack",
            "chord",
            "details",
            "dots",
            "duration",
            "grace",
            "hidden",
            "is_cue",
            "mute_lyrics",
            "passes",
            "pitch",
        ),
        *("ratio", "release", "silent", "small", "staff", "unpitched", "value", "velocity", "voice"),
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
        self.chord = self.hidden = self.silent = self.mute_lyrics = False
        self.passes: tuple[int, ...] = ()
        self.attack: str | None = None
        self.release: str | None = None
        size = None
        self.is_cue = False
        self.velocity: int | None = None
        if element.keys():
            self._read_attributes(element)
        for child in element:
            tag = child.tag
            if tag == "pitch":
                self.pitch = read_pitch(child)
            elif tag == "duration":
                self.duration = child.text
            elif tag == "voice":
                self.voice = child.text
            elif tag == "type":
                self.value = child.text
                size = child.get("size")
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
            elif tag == "cue":
                self.is_cue = True
            elif not _says_nothing(tag, child):
                self.details.append(child)
        # A grace note is small anyway.
        self.small = size == "grace-cue" or (self.is_cue if size is None else size == "cue" and self.grace is None)

    @property
    def is_plain(self) -> bool:
        unusual = (
            self.hidden or self.small or self.silent or self.is_cue or self.velocity or self.passes or self.mute_lyrics
        )
        return not (unusual or self.attack or self.release) and self.unpitched is None

    def _read_attributes(self, element: Element) -> None:
        self.hidden = element.get("print-object") == "no"
        self.mute_lyrics = element.get("print-lyric") == "no"
        self.passes = passes_in(element.get("time-only"))
        attack, release = element.get("attack"), element.get("release")
        self.attack, self.release = attack if number(attack) else None, release if number(release) else None
        self.silent, self.velocity = _loudness(element.get("dynamics"))


@lru_cache(maxsize=256)
def _loudness(text: str | None) -> tuple[bool, int | None]:
    """Whether a note with these `dynamics` is silent, and its velocity."""
    percent = number(text)
    return percent == 0, velocity_of(percent) if percent and percent > 0 else None


def velocity_of(percent: Fraction) -> int:
    return max(1, min(127, round(percent * FORTE_VELOCITY / 100)))


def _says_nothing(tag: str, element: Element) -> bool:
    if tag == "stem":
        return element.text != "none"
    if tag == "accidental":
        return element.text in _USUAL_ACCIDENTALS and not element.keys()
    return tag in ("beam", "rest")


def read_pitch(element: Element) -> Pitch:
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
