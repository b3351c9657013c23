"""The beats and notes of a GPIF document."""

from fractions import Fraction

from cnconvert.model import Glyph, Mark
from cnconvert.model.pitch import STEPS_BY_FIFTHS, spelling_of
from cnconvert.readers.guitarpro.gpif_tracks import StaffSetup
from cnconvert.readers.guitarpro.gpif_values import GpifReporter, properties, text_of, value_of
from cnconvert.readers.guitarpro.song import FINGERS, PLUCKING_FINGERS, Beat, BendCurve, Slide, TabNote
from cnconvert.readers.xml_documents import Element

OCTAVES = {"8va": 1, "15ma": 2, "8vb": -1, "15mb": -2}
_VALUE_NAMES = "Long DoubleWhole Whole Half Quarter Eighth 16th 32nd 64th 128th 256th"
_VALUES = {name: Fraction(16, 2**step) for step, name in enumerate(_VALUE_NAMES.split())}
_ALTERS = {"#": 1, "x": 2, "b": -1, "bb": -2}
_FINGER_LETTERS = ("P", "I", "M", "A", "C")
_ACCENTS = {1: Mark.STACCATO, 2: Mark.STACCATISSIMO, 4: Mark.MARCATO, 8: Mark.ACCENT, 16: Mark.TENUTO}  # by bit
_ORNAMENTS = {
    "Turn": Mark.TURN,
    "InvertedTurn": Mark.INVERTED_TURN,
    "UpperMordent": Mark.UPPER_MORDENT,
    "LowerMordent": Mark.LOWER_MORDENT,
}
_BRUSHES = {"Down": Mark.ROLL, "Up": Mark.ROLL_DOWN}  # a down stroke meets the low strings first
_PICK_STROKES = {"Down": Mark.DOWN_BOW, "Up": Mark.UP_BOW}
_TREMOLOS = {"1/2": 1, "1/4": 2, "1/8": 3, "1/16": 4}
_GLYPHS = {
    ("Fadding", "FadeIn"): Glyph("guitarFadeIn"),
    ("Fadding", "FadeOut"): Glyph("guitarFadeOut"),
    ("Fadding", "VolumeSwell"): Glyph("guitarVolumeSwell"),
    ("Wah", "Open"): Glyph("guitarOpenPedal"),
    ("Wah", "Closed"): Glyph("guitarClosePedal"),
    ("Golpe", "Finger"): Glyph("guitarGolpe"),
    ("Golpe", "Thumb"): Glyph("guitarGolpe"),
}
_TECHNIQUES = {"Slapped": Glyph(text="S"), "Popped": Glyph(text="P"), "Rasgueado": Glyph(text="rasg.")}
_DYNAMICS = frozenset({"ppp", "pp", "p", "mp", "mf", "f", "ff", "fff"})
_CURVE_PARTS = (
    "OriginValue",
    "OriginOffset",
    "MiddleValue",
    "MiddleOffset1",
    "MiddleOffset2",
    "DestinationValue",
    "DestinationOffset",
)
# Guitar Pro 6 names a drum by an element and its variation.
_DRUM_ELEMENTS = (
    *((35,), (38, 38, 37), (56,), (56,), (56,), (43,), (45,), (47,), (48,), (50,)),
    *((42, 46, 46), (44,), (57,), (49,), (55,), (51, 51, 53), (52,)),
)
_KNOWN_IN_BEATS = frozenset(
    [
        "Rhythm",
        "Notes",
        "Dynamic",
        "FreeText",
        "Chord",
        "Lyrics",
        "GraceNotes",
        "Legato",
        "Tremolo",
        "Arpeggio",
        "Hairpin",
        "Ottavia",
        "Slashed",
        "Whammy",
        "Fadding",
        "Wah",
        "Golpe",
        "Properties",
        "XProperties",
        "Bank",
        "Timer",
        "TransposedPitchStemOrientation",
        "ConcertPitchStemOrientation",
        "UserTransposedPitchStemOrientation",
        "UserConcertPitchStemOrientation",
        "TransposedPitchStemOrientationUserDefined",
        "ConcertPitchStemOrientationUserDefined",
        "Brush",
        "PickStroke",
        "Slapped",
        "Popped",
        "Rasgueado",
        "VibratoWTremBar",
        "WhammyBar",
        "WhammyBarExtend",
        "WhammyExtend",
        "BarreFret",
        "BarreString",
        "PrimaryPickupVolume",
        "PrimaryPickupTone",
    ]
    + [f"WhammyBar{part}" for part in _CURVE_PARTS]
)
_KNOWN_IN_NOTES = frozenset(
    [
        "Properties",
        "XProperties",
        "Tie",
        "LetRing",
        "Accent",
        "AntiAccent",
        "Vibrato",
        "Trill",
        "Ornament",
        "LeftFingering",
        "RightFingering",
        "Accidental",
        "InstrumentArticulation",
        "String",
        "Fret",
        "Midi",
        "Octave",
        "Tone",
        "Element",
        "Variation",
        "ConcertPitch",
        "TransposedPitch",
        "Muted",
        "PalmMuted",
        "Tapped",
        "LeftHandTapped",
        "HopoOrigin",
        "HopoDestination",
        "Slide",
        "Harmonic",
        "HarmonicType",
        "HarmonicFret",
        "Bended",
        "ShowStringNumber",
    ]
    + [f"Bend{part}" for part in _CURVE_PARTS]
)


class BeatReader:
    """The document lists each distinct beat and note once, and its voices refer to them."""

    def __init__(self, root: Element, reporter: GpifReporter) -> None:
        self._reporter = reporter
        self._elements = {
            kind: {element.get("id"): element for element in root.iterfind(f"{kind}s/{kind}")}
            for kind in ("Bar", "Voice", "Beat", "Note", "Rhythm")
        }
        self._beats: dict[tuple[str, int], Beat] = {}

    def element(self, kind: str, name: str | None) -> Element:
        if name not in self._elements[kind]:
            self._reporter.fail(
                "guitarpro-damaged", f"the file is damaged: it refers to a {kind.lower()} that it lacks"
            )
        return self._elements[kind][name]

    def voice(self, name: str, setup: StaffSetup) -> list[Beat]:
        beats = []
        for beat_name in text_of(self.element("Voice", name), "Beats").split():
            if (beat_name, id(setup)) not in self._beats:
                self._beats[beat_name, id(setup)] = self._beat(self.element("Beat", beat_name), setup)
            beats.append(self._beats[beat_name, id(setup)])
            self._reporter.spend("notes", len(beats[-1].notes) or 1)
        return beats

    def _beat(self, element: Element, setup: StaffSetup) -> Beat:
        tags = {child.tag: (child.text or "").strip() for child in element}
        found = properties(element)
        self._reporter.skip_unknown([*tags, *found], _KNOWN_IN_BEATS, "beat")
        reference = element.find("Rhythm")
        beat = self._rhythm(self.element("Rhythm", None if reference is None else reference.get("ref")))
        names = tags.get("Notes", "").split()
        self._reporter.check("voices", len(names))
        beat.notes = [self._note(self.element("Note", name), setup) for name in names]
        beat.is_grace, beat.is_on_beat = "GraceNotes" in tags, tags.get("GraceNotes") == "OnBeat"
        beat.dynamic = dynamic if (dynamic := tags.get("Dynamic", "").lower()) in _DYNAMICS else ""
        beat.text, beat.chord = tags.get("FreeText", ""), setup.chords.get(tags.get("Chord", ""))
        beat.syllables = tuple((line.text or "").strip() for line in element.iterfind("Lyrics/Line"))
        beat.tremolo = _TREMOLOS.get(tags.get("Tremolo", ""), 0)
        beat.octaves = OCTAVES.get(tags.get("Ottavia", ""), 0)
        beat.grows_louder = {"Crescendo": True, "Decrescendo": False}.get(tags.get("Hairpin", ""))
        beat.is_slashed = "Slashed" in tags
        beat.slurs_to_next = element.find("Legato[@origin='true']") is not None
        marks = (
            _BRUSHES.get(value_of(found, "Brush") or tags.get("Arpeggio", "")),
            _PICK_STROKES.get(value_of(found, "PickStroke") or ""),
            Mark.VIBRATO if "VibratoWTremBar" in found else None,
        )
        beat.marks = [mark for mark in marks if mark]
        beat.glyphs = [_GLYPHS[entry] for entry in tags.items() if entry in _GLYPHS]
        beat.glyphs += [glyph for name, glyph in _TECHNIQUES.items() if name in found]
        if fret := self._reporter.whole(value_of(found, "BarreFret"), 0, 99):
            beat.glyphs.append(Glyph(text=f"{'½' * (value_of(found, 'BarreString') == '1')}B {fret}"))
        if (whammy := element.find("Whammy")) is not None:
            beat.whammy = self._curve([whammy.get(part[0].lower() + part[1:]) for part in _CURVE_PARTS])
        elif "WhammyBar" in found:
            beat.whammy = self._curve([value_of(found, f"WhammyBar{part}") for part in _CURVE_PARTS])
        return beat

    def _rhythm(self, element: Element) -> Beat:
        value = _VALUES.get(text_of(element, "NoteValue"))
        if value is None:
            self._reporter.fail("guitarpro-damaged", "the file is damaged: a beat has no note value")
        dot = element.find("AugmentationDot")
        dots = 0 if dot is None else self._reporter.whole(dot.get("count"), 0, 4)
        tuplets = (element.find(name) for name in ("PrimaryTuplet", "SecondaryTuplet"))
        ratios = [
            (self._reporter.whole(tuplet.get("num"), 1, 99, 1), self._reporter.whole(tuplet.get("den"), 1, 99, 1))
            for tuplet in tuplets
            if tuplet is not None
        ]
        return Beat(value * (2 - Fraction(1, 2**dots)), tuple(ratio for ratio in ratios if ratio[0] != ratio[1]))

    def _note(self, element: Element, setup: StaffSetup) -> TabNote:
        reporter = self._reporter
        tags = {child.tag: (child.text or "").strip() for child in element}
        found = properties(element)
        reporter.skip_unknown([*tags, *found], _KNOWN_IN_NOTES, "note")
        note = self._drum(tags, found, setup) if setup.is_drums else self._pitched(found, setup)
        note.is_tied = element.find("Tie[@destination='true']") is not None
        note.is_dead, note.is_palm_muted = "Muted" in found, "PalmMuted" in found
        note.is_ghost, note.hammers_to_next = "AntiAccent" in tags, "HopoOrigin" in found
        note.slide = Slide(reporter.whole(value_of(found, "Slide"), 0, 255))
        accents = reporter.whole(tags.get("Accent"), 0, 255)
        marks = (
            *(mark for bit, mark in _ACCENTS.items() if accents & bit),
            Mark.LET_RING if "LetRing" in tags else None,
            Mark.VIBRATO if "Vibrato" in tags else None,
            Mark.TAP if "Tapped" in found or "LeftHandTapped" in found else None,
            _ORNAMENTS.get(tags.get("Ornament", "")),
        )
        note.marks = [mark for mark in marks if mark]
        fingers = ((FINGERS, tags.get("LeftFingering")), (PLUCKING_FINGERS, tags.get("RightFingering")))
        note.fingering = " ".join(
            names[_FINGER_LETTERS.index(letter)] for names, letter in fingers if letter in _FINGER_LETTERS
        )
        if "Trill" in tags:
            note.trill_key = reporter.whole(tags["Trill"], 0, 127)
        if "Bended" in found:
            note.bend = self._curve([value_of(found, f"Bend{part}") for part in _CURVE_PARTS])
        if (kind := value_of(found, "HarmonicType")) and kind != "NoHarmonic":
            note.is_natural_harmonic = kind == "Natural"
            usual = note.fret if note.is_natural_harmonic else 12
            note.harmonic_fret = reporter.number(value_of(found, "HarmonicFret"), 0, 99) or usual
        return note

    def _pitched(self, found: dict[str, Element], setup: StaffSetup) -> TabNote:
        whole = self._reporter.whole
        note = TabNote()
        string = whole(value_of(found, "String"), -1, 99, -1)
        has_key = "Midi" in found or "Octave" in found
        if 0 <= string < len(setup.tuning) and "Fret" in found and (setup.is_fretted or not has_key):
            note.string, note.fret = len(setup.tuning) - string, whole(value_of(found, "Fret"), -99, 127)
        elif "Midi" in found:
            note.key = whole(value_of(found, "Midi"), 0, 127)
        elif has_key:
            note.key = 12 * whole(value_of(found, "Octave"), 0, 10) + whole(value_of(found, "Tone"), 0, 11)
        else:
            self._reporter.fail("guitarpro-damaged", "the file is damaged: a note has neither a string nor a pitch")
        if (pitch := found.get("ConcertPitch")) is not None:
            step = text_of(pitch, "Pitch/Step")
            if len(step) == 1 and step in STEPS_BY_FIFTHS:
                note.spelling = spelling_of(step, _ALTERS.get(text_of(pitch, "Pitch/Accidental"), 0))
        return note

    def _drum(self, tags: dict[str, str], found: dict[str, Element], setup: StaffSetup) -> TabNote:
        whole = self._reporter.whole
        articulation = whole(tags.get("InstrumentArticulation"), -1, 999, -1)
        if 0 <= articulation < len(setup.drum_keys):
            return TabNote(setup.drum_keys[articulation])
        if "Element" in found:
            keys = _DRUM_ELEMENTS[whole(value_of(found, "Element"), 0, len(_DRUM_ELEMENTS) - 1, 1)]
            return TabNote(keys[min(whole(value_of(found, "Variation"), 0, 9), len(keys) - 1)])
        if "Midi" in found or "Fret" in found:
            return TabNote(whole(value_of(found, "Midi") or value_of(found, "Fret"), 0, 127))
        self._reporter.note("guitarpro-drum", "a drum that the file does not name is read as a snare")
        return TabNote(_DRUM_ELEMENTS[1][0])

    def _curve(self, texts: list[str | None]) -> BendCurve:
        """From the values of `_CURVE_PARTS`. Heights count 50 to a semitone, and offsets 100 to the beat."""
        first, start, middle, early, late, last, end = (self._reporter.number(text, -2_400, 2_400) for text in texts)
        end = end or 100
        points = [(start, first), (end, last)]
        # A plain bend states a middle too, which only lies on the way.
        if texts[2] is not None and not min(first, last) <= middle <= max(first, last):
            points[1:1] = [(offset, middle) for offset in sorted({early or end / 2, late or early or end / 2})]
            points[-1] = (end if end > points[-2][0] else 100, last)
        return tuple((offset / 100, height / 50) for offset, height in points)
