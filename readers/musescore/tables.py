"""MuseScore's names for signs. Version 2 has words and numbers of its own, where later ones use SMuFL's names."""

import re

from cnconvert.model import Barline, Clef, ClefSign, Glyph, Mark, Notehead

_G, _F, _C = ClefSign.G, ClefSign.F, ClefSign.C
_OCTAVES = {"": 0, "8va": 1, "15ma": 2, "8vb": -1, "15mb": -2}
CLEFS = {
    **{f"G{name}": Clef(_G, 2, octaves) for name, octaves in _OCTAVES.items()},
    **{f"F{name}": Clef(_F, 4, octaves) for name, octaves in _OCTAVES.items()},
    **{f"C{line}": Clef(_C, line) for line in range(1, 6)},
    **{f"C{line}_F{century}C": Clef(_C, line) for line in (1, 3, 4) for century in (18, 20)},
    **dict.fromkeys(("G8vbo", "G8vbp", "G8vbc", "C_19C"), Clef(_G, 2, -1)),
    **dict.fromkeys(("F_F18C", "F_19C"), Clef(_F, 4)),
    **{"G1": Clef(_G, 1), "F3": Clef(_F, 3), "F5": Clef(_F, 5), "C4_8VB": Clef(_C, 4, -1)},
    **dict.fromkeys(("PERC", "PERC2"), Clef(ClefSign.PERCUSSION, 3)),
    **dict.fromkeys(("TAB", "TAB2", "TAB4", "TAB4_SERIF", "TAB_SERIF"), Clef(ClefSign.TAB, 5)),
}
OCTAVE_LINES = {"8va": 1, "8vb": -1, "15ma": 2, "15mb": -2, "22ma": 3, "22mb": -3}
OCTAVE_LINES |= {str(place): octaves for place, octaves in enumerate(OCTAVE_LINES.values())}

BARLINES = {
    "double": Barline.DOUBLE,
    "end": Barline.FINAL,
    "final": Barline.FINAL,
    "dashed": Barline.DASHED,
    "dotted": Barline.DOTTED,
    "heavy": Barline.HEAVY,
    "double-heavy": Barline.DOUBLE_HEAVY,
    "reverse-end": Barline.REVERSE_FINAL,
}
PLAIN_BARLINES = ("normal", "start-repeat", "end-repeat", "end-start-repeat")

CHORD_LINES = {"1": Mark.FALL, "2": Mark.DOIT, "3": Mark.PLOP, "4": Mark.SCOOP}
CHORD_LINES |= {mark.value: mark for mark in CHORD_LINES.values()}
# Their strokes. Those with a "c" are between two chords.
TREMOLOS = {f"{kind}{4 << strokes}": strokes for kind in "rc" for strokes in range(1, 5)} | {"buzzroll": 3}

_HEADS_BY_NUMBER = "normal cross diamond triangle-down mi slash xcircle do re fa la ti sol altbrevis"
_HEADS = {head.value: head for head in Notehead} | {
    **dict.fromkeys(("heavy-cross", "heavy-cross-hat", "withx"), Notehead.CROSS),
    **dict.fromkeys(("diamond-old", "large-diamond"), Notehead.DIAMOND),
    **dict.fromkeys(("circled-large",), Notehead.CIRCLED),
    "xcircle": Notehead.CIRCLE_CROSS,
    "triangle-up": Notehead.TRIANGLE,
    "triangle-down": Notehead.INVERTED_TRIANGLE,
    "large-arrow": Notehead.ARROW_UP,
    "slashed1": Notehead.SLASHED,
    "slashed2": Notehead.BACK_SLASHED,
    "sol": Notehead.SO,
    "altbrevis": Notehead.NORMAL,
}
_HEADS |= {str(place): _HEADS[name] for place, name in enumerate(_HEADS_BY_NUMBER.split())}


def head_named(name: str) -> Notehead | None:
    """None for a name that is not known."""
    return _HEADS.get(name or "normal")


_MARK_NAMES = {
    Mark.ACCENT: "articAccent sforzato",
    Mark.MARCATO: "articMarcato marcato umarcato dmarcato",
    Mark.SOFT_ACCENT: "articSoftAccent espressivo",
    Mark.STACCATO: "articStaccato staccato",
    Mark.STACCATISSIMO: "articStaccatissimo articStaccatissimoWedge staccatissimo ustaccatissimo dstaccatissimo",
    Mark.SPICCATO: "articStaccatissimoStroke",
    Mark.TENUTO: "articTenuto tenuto",
    Mark.PORTATO: "articTenutoStaccato portato uportato dportato",
    Mark.STRESS: "articStress",
    Mark.UNSTRESS: "articUnstress",
    Mark.FERMATA: "fermata ufermata dfermata",
    Mark.TRILL: "ornamentTrill trill",
    Mark.UPPER_MORDENT: "ornamentShortTrill prall",
    Mark.LOWER_MORDENT: "ornamentMordent ornamentMordentInverted mordent",
    Mark.TURN: "ornamentTurn turn",
    Mark.INVERTED_TURN: "ornamentTurnInverted reverseturn",
    Mark.SCHLEIFER: "ornamentPrecompSlide schleifer",
    Mark.SHAKE: "ornamentShake3",
    Mark.VIBRATO: "wiggleVibratoLargeFaster wiggleVibratoLargeSlowest wiggleSawtooth wiggleSawtoothWide",
    Mark.LET_RING: "articLaissezVibrer",
    Mark.UP_BOW: "stringsUpBow upbow",
    Mark.DOWN_BOW: "stringsDownBow downbow",
    Mark.HARMONIC: "stringsHarmonic",
    Mark.OPEN: "brassMuteOpen ouvert",
    Mark.STOPPED: "brassMuteClosed plusstop",
    Mark.SNAP_PIZZICATO: "pluckedSnapPizzicato snappizzicato",
    Mark.THUMB: "stringsThumbPosition thumb",
    Mark.TAP: "guitarRightHandTapping guitarLeftHandTapping",
    Mark.DOUBLE_TONGUE: "doubleTongue",
    Mark.TRIPLE_TONGUE: "tripleTongue",
    Mark.HEEL: "keyboardPedalHeel1 keyboardPedalHeel2",
    Mark.TOE: "keyboardPedalToe1 keyboardPedalToe2",
    Mark.FINGERNAILS: "pluckedWithFingernails",
}
_MARKS: dict[str, tuple[Mark, ...]] = {name: (mark,) for mark, names in _MARK_NAMES.items() for name in names.split()}
_MARKS |= {
    "articAccentStaccato": (Mark.ACCENT, Mark.STACCATO),
    "articMarcatoStaccato": (Mark.MARCATO, Mark.STACCATO),
    "articMarcatoTenuto": (Mark.MARCATO, Mark.TENUTO),
    "articTenutoAccent": (Mark.TENUTO, Mark.ACCENT),
    "articSoftAccentStaccato": (Mark.SOFT_ACCENT, Mark.STACCATO),
    "articSoftAccentTenuto": (Mark.SOFT_ACCENT, Mark.TENUTO),
    "articSoftAccentTenutoStaccato": (Mark.SOFT_ACCENT, Mark.PORTATO),
}
# Signs that are played as a plainer one is.
_VARIANT_NAMES = {
    Mark.FERMATA: "fermataShort fermataLong fermataVeryShort fermataVeryLong fermataShortHenze fermataLongHenze",
    Mark.UPPER_MORDENT: """ornamentTremblement ornamentUpPrall ornamentPrallDown ornamentPrallUp ornamentLinePrall
        ornamentPrecompMordentUpperPrefix ornamentTremblementCouperin""",
    Mark.LOWER_MORDENT: "ornamentPrallMordent ornamentUpMordent ornamentDownMordent ornamentPinceCouperin",
    Mark.TURN: "ornamentTurnUp ornamentTurnSlash ornamentTurnUpS",
}
_VARIANTS = {name: mark for mark, names in _VARIANT_NAMES.items() for name in names.split()}
_OLD_NAMES = {
    "shortfermata": "fermataShortAbove",
    "longfermata": "fermataLongAbove",
    "verylongfermata": "fermataVeryLongAbove",
    "prallprall": "ornamentTremblement",
    "prallmordent": "ornamentPrallMordent",
    "upprall": "ornamentUpPrall",
    "downprall": "ornamentPrecompMordentUpperPrefix",
    "upmordent": "ornamentUpMordent",
    "downmordent": "ornamentDownMordent",
    "pralldown": "ornamentPrallDown",
    "prallup": "ornamentPrallUp",
    "lineprall": "ornamentLinePrall",
}
_SIDE = re.compile(r"(Above|Below)$")
_FIRST_WITH_SHORT_TRILL = 3.02  # before it, "ornamentMordent" was the sign with no stroke


def signs_named(name: str, version: float) -> tuple[tuple[Mark, ...], Glyph | None]:
    """What an articulation is played as, and what it is printed as if that is not the marks' usual sign."""
    name = _OLD_NAMES.get(name, name)
    if name == "ornamentMordent" and version < _FIRST_WITH_SHORT_TRILL:
        name = "ornamentShortTrill"
    plain = _SIDE.sub("", name)
    if plain in _MARKS:
        return _MARKS[plain], None
    mark = _VARIANTS.get(plain)
    return (mark,) if mark else (), Glyph(name, mark=mark)


# Semitones, of the accidentals that leave a note's stored pitch as its letter's own.
MICROTONES = {
    **dict.fromkeys(("QuarterToneFlatStein", "QuarterToneFlatArrowUp", "QuarterToneFlatNaturalArrowDown"), -0.5),
    **dict.fromkeys(("QuarterToneSharpStein", "QuarterToneSharpArrowDown", "QuarterToneSharpNaturalArrowUp"), 0.5),
    **dict.fromkeys(("ThreeQuarterTonesFlatZimmermann", "ThreeQuarterTonesFlatArrowDown"), -1.5),
    **dict.fromkeys(("ThreeQuarterTonesSharpStein", "ThreeQuarterTonesSharpArrowUp"), 1.5),
    **{"Koron": -0.5, "Sori": 0.5, "mirrored flat": -0.5, "sharp slash": 0.5, "koron": -0.5, "sori": 0.5},
}
PLAIN_ACCIDENTALS = re.compile(r"(?i)((double|triple|natural|sharp)? ?(sharp|flat)|natural|none|)")
