"""Notes as letters. An accidental is left out only where every reading of ABC's rules gives the right pitch."""

from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from cnconvert.model import AccidentalStyle, Note
from cnconvert.model.pitch import alter_of, nearest_spelling, octave_of, step_of
from cnconvert.notations.abc import ACCIDENTALS, signature_of
from cnconvert.writers.abc.staves import Setting

_SIGNS = {alter: sign for sign, alter in ACCIDENTALS.items()}
_FINEST_MICROTONE = 256  # of a semitone, the most that abcm2ps takes


class Typed(NamedTuple):
    letter: str
    name: str  # with its octave: `F,` or `f'`
    alter: float
    sign: str


@lru_cache(maxsize=4096)
def _typed(pitch: int, spelling: int, cents: float) -> Typed:
    if abs(alter_of(spelling)) > 2:
        spelling = nearest_spelling(pitch, 2)
    letter, octave = step_of(spelling), octave_of(pitch, spelling)
    name = letter.lower() + "'" * (octave - 5) if octave > 4 else letter + "," * (4 - octave)
    alter = Fraction(alter_of(spelling) + cents / 100).limit_denominator(_FINEST_MICROTONE)
    if alter in _SIGNS:
        return Typed(letter, name, int(alter), _SIGNS[int(alter)])
    size = "/" if abs(alter) == Fraction(1, 2) else f"{abs(alter.numerator)}/{alter.denominator}"
    return Typed(letter, name, float(alter), ("^" if alter > 0 else "_") + size)


class Speller:
    """Spells the notes of one row, in order."""

    def __init__(self, clef_octaves: int) -> None:
        self._clef_shift = 12 * clef_octaves
        self._semitones = self._fifths = 0
        self._signature = signature_of(0)
        self._by_letter: dict[str, float | None] = {}  # what is in force; None where programs or players may differ
        self._by_name: dict[str, float | None] = {}
        self._tied: list[tuple[Typed, int]] = []

    def open_bar(self, setting: Setting) -> None:
        self._semitones, self._fifths = setting.semitones + self._clef_shift, setting.fifths
        self._signature = signature_of(setting.key.fifths)
        self._by_letter, self._by_name = {}, {}

    def change_key(self, setting: Setting) -> None:
        """Programs differ on whether the bar's accidentals outlast a change of key."""
        letters, names = self._by_letter, self._by_name
        self.open_bar(setting)
        self._by_letter, self._by_name = dict.fromkeys(letters), dict.fromkeys(names)

    def typed(self, note: Note) -> Typed:
        spelling = nearest_spelling(note.pitch, 2) if note.spelling is None else note.spelling
        return _typed(note.pitch - self._semitones, spelling - self._fifths, note.cents)

    def altered(self, notes: Iterable[Note]) -> list[str]:
        """The names of those that the signature does not give."""
        return [typed.name for typed in map(self.typed, notes) if typed.alter != self._signature[typed.letter]]

    def doubt(self, names: Iterable[str]) -> None:
        """Other voices on the staff alter these notes in the bar, and a player may carry their accidentals over."""
        self._by_name.update(dict.fromkeys(names))

    def names(self, notes: list[Note], is_grace: bool) -> list[str]:
        """Of the notes of one event."""
        heads = [self.typed(note) for note in notes]
        names = [self._name(note, typed, is_grace, len(notes) > 1) for note, typed in zip(notes, heads, strict=True)]
        if not is_grace:
            self._tied = [(typed, note.pitch) for note, typed in zip(notes, heads, strict=True) if note.tie_start]
        return names

    def _name(self, note: Note, typed: Typed, is_grace: bool, in_chord: bool) -> str:
        letter, name, alter, sign = typed
        usual = self._signature[letter]
        is_implied = self._by_letter.get(letter, usual) == alter == self._by_name.get(name, usual)
        rivals = [held for held in self._tied if held[0].name == name] if self._tied else None
        # In a chord, abc2midi finds the end of a tie only by its pitch.
        if note.tie_stop and rivals == [(typed, note.pitch)] and (is_implied or not in_chord):
            if not is_implied:
                self._by_letter[letter] = self._by_name[name] = None
            return name
        if is_implied and not rivals and note.accidental is not AccidentalStyle.PLAIN:
            return name
        is_sure = not is_grace and not note.cents and not note.tie_stop
        self._by_letter[letter] = self._by_name[name] = alter if is_sure else None
        return sign + name
