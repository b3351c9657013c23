"""Chord mode: from what follows a root's colon to the chord's notes and its name."""

import re
from functools import lru_cache

from cnconvert.harmony.chord_symbols import chord_from_intervals
from cnconvert.model import ChordKind, Degree, DegreeChange
from cnconvert.notations.lilypond import CHORD_MODIFIERS
from cnconvert.readers.lilypond.pitches import MIDDLE_C, Pitch

MODIFIERS = re.compile(r"(?:maj|min|m|dim|aug|sus|[0-9]{1,2}[-+]?|[.^]){1,40}")
_ITEM = re.compile(r"maj|min|m|dim|aug|sus|([0-9]{1,2})([-+]?)")
_CHANGES = {"m": {3: -1}, "min": {3: -1}, "dim": {3: -1, 5: -1, 7: -1}, "aug": {5: 1}}
_SIGNS = {"": 0, "+": 1, "-": -1}
_KINDS = {modifier: kind for kind, modifier in CHORD_MODIFIERS.items() if kind is not ChordKind.OTHER}


def _steps(modifiers: str) -> dict[int, int]:
    """The chord's steps, each with its semitones away from that of a dominant chord."""
    additions, _, removals = modifiers.partition("^")
    items = list(_ITEM.finditer(additions))
    words = [item[0] for item in items if not item[1]]
    numbers = [(int(item[1]), _SIGNS[item[2]]) for item in items if item[1] and int(item[1])]
    # Thirds are stacked up to the first number, unless that belongs to a `sus`.
    has_top = bool(numbers) and "sus" not in additions[: next(item.start() for item in items if item[1])]
    top = numbers[0][0] if has_top else 5
    steps = dict.fromkeys(range(1, top + 1, 2), 0)
    if top >= 13:
        del steps[11]
    if has_top:
        steps[top] = 0
    for word in words:
        steps |= {step: alter for step, alter in _CHANGES.get(word, {}).items() if step in steps}
    for index, (step, alter) in enumerate(numbers):
        if alter or index or not has_top:
            steps[step] = alter if alter or step != 3 else steps.get(3, 0)
    if "maj" in words:
        steps[7] = 1
    if "sus" in words or modifiers == "5":
        steps.pop(3, None)
    if "sus" in words and not steps.keys() & {2, 4}:
        steps[4] = 0
    for item in _ITEM.finditer(removals):
        steps.pop(int(item[1] or 0), None)
    return steps


def _above_middle_c(modifiers: str) -> list[Pitch]:
    steps = sorted(_steps(modifiers).items())
    return [Pitch(MIDDLE_C.place + step - 1, 2 * (alter - (step == 7))) for step, alter in steps]


def chord_pitches(root: Pitch, modifiers: str, bass: Pitch | None, adds_bass: bool) -> list[Pitch]:
    pitches = [pitch.moved(MIDDLE_C, root) for pitch in _above_middle_c(modifiers)]
    if bass is None:
        return pitches
    bass = bass.up((root.place - bass.place - 1) // 7)
    inverted = next((pitch for pitch in pitches if pitch.spelling == bass.spelling), None)
    if adds_bass or not inverted:
        return [bass, *pitches]
    # The notes above the inverted one go down with it, as far as they then lie under the root.
    drop = inverted.place - bass.place
    return [pitch.up(-drop // 7) if inverted.place <= pitch.place < root.place + drop else pitch for pitch in pitches]


def kind_of_pitches(root: Pitch, pitches: list[Pitch]) -> tuple[ChordKind, tuple[Degree, ...]]:
    return chord_from_intervals([0, *(pitch.key - root.key for pitch in pitches)])


@lru_cache(maxsize=512)
def chord_kind(modifiers: str) -> tuple[ChordKind, tuple[Degree, ...]]:
    """A usual chord with steps added and removed is named just so, and any other by its notes."""
    additions, _, removals = modifiers.partition("^")
    bases = [base for base in _KINDS if re.fullmatch(rf"{re.escape(base)}(\.[0-9]+[-+]?)*", additions)]
    if not bases:
        return kind_of_pitches(MIDDLE_C, _above_middle_c(modifiers))
    base = max(bases, key=len)
    steps, degrees = _steps(base), []
    for item in _ITEM.finditer(additions[len(base) :]):
        step, alter = int(item[1]), _SIGNS[item[2]]
        if step == 11 and 13 in steps and alter:
            degrees.append(Degree(step, alter, DegreeChange.ALTER))
        elif step not in steps:
            degrees.append(Degree(step, alter))
        elif alter != steps[step]:
            degrees.append(Degree(step, alter - steps[step], DegreeChange.ALTER))
    degrees += [Degree(int(item[1]), 0, DegreeChange.OMIT) for item in _ITEM.finditer(removals) if item[1]]
    return ChordKind.OTHER if base == "1" and degrees else _KINDS[base], tuple(
        degree for degree in degrees if degree.number
    )
