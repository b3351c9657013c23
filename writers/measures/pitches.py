"""Written pitches, and the accidentals that they need."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from operator import itemgetter
from typing import NamedTuple

from cnconvert.model import Event, Mark, Note
from cnconvert.model.pitch import STEPS_BY_FIFTHS, alter_of, nearest_spelling, octave_of, spelling_of, step_of
from cnconvert.notations.general_midi import drum
from cnconvert.writers.measures.layout import BarVoice
from cnconvert.writers.measures.settings import BarSetting, Shift

LETTERS = "CDEFGAB"
_HIGHEST_POSITION = 69  # B9
_SMALLEST_ARROW = 10  # cents; less is a matter of temperament
_TURNS = frozenset({Mark.TURN, Mark.INVERTED_TURN, Mark.DELAYED_TURN})


class Accidental(NamedTuple):
    quarter_tones: int  # 2 for a sharp
    arrow: int = 0  # 1 for a little higher than that, and -1 for a little lower


_AFTER_A_TIE = Accidental(0, 2)  # unlike any that is printed


@dataclass(frozen=True, slots=True, eq=False)
class Head:
    """A written pitch. Like notes share one, which compares by identity so that it is a cheap key for a cache."""

    pitch: int
    spelling: int
    cents: float
    octave: int
    place: int  # on the staff: tells letters and octaves apart
    accidental: Accidental  # whether or not it is printed


@lru_cache(maxsize=4096)
def _head(pitch: int, spelling: int, cents: float) -> Head:
    octave = octave_of(pitch, spelling)
    return Head(pitch, spelling, cents, octave, 7 * octave + spelling % 7, _accidental(alter_of(spelling), cents))


def _accidental(alter: int, cents: float) -> Accidental:
    quarter_tones = round(2 * alter + cents / 50)
    if abs(100 * alter + cents - 50 * quarter_tones) < _SMALLEST_ARROW and abs(quarter_tones) in (1, 3):
        return Accidental(quarter_tones)
    if abs(cents) >= _SMALLEST_ARROW and abs(alter) <= 2:
        return Accidental(2 * alter, 1 if cents > 0 else -1)
    return Accidental(2 * alter)


def position_of(note: Note) -> int:
    """An unpitched note's place, in letters from C0."""
    if note.position is not None:
        return min(max(note.position, 0), _HIGHEST_POSITION)
    place = drum(note.pitch)
    return 7 * place.octave + LETTERS.index(place.step)


def _in_signature(spelling: int, fifths: int) -> Accidental:
    """What a key signature does to the letter of `spelling`."""
    return Accidental(2 * ((fifths - STEPS_BY_FIFTHS.index(step_of(spelling)) + 6) // 7))


@lru_cache(maxsize=4096)
def _written(pitch: int, spelling: int, cents: float, shift: Shift, signature: int) -> tuple[Head, bool]:
    """A sounding pitch as it is written, and whether it departs from the signature."""
    head = _head(pitch - shift.semitones, _transposed(spelling, shift.fifths) if shift.fifths else spelling, cents)
    return head, head.accidental != _in_signature(head.spelling, signature)


def _neighbour_alter(spelling: int, semitones: int) -> tuple[int, int]:
    """The natural spelling of the next letter up or down, and what alters it to lie `semitones` away."""
    natural = spelling_of(LETTERS[(LETTERS.index(step_of(spelling)) + (1 if semitones > 0 else -1)) % 7])
    return natural, (7 * (spelling - natural) + semitones + 6) % 12 - 6


class BarHeads:
    """How the pitched notes of one bar are written."""

    def __init__(self, voices: Sequence[BarVoice], setting: BarSetting, spellings: Mapping[int, int]) -> None:
        self.notes: dict[int, tuple[Head, bool]] = {}  # under each note's `id`, with whether its accidental shows
        # Under an event's `id`, the accidentals that its ornament prints, by whether they are for the note above
        self.ornaments: dict[int, dict[bool, Accidental]] = {}
        self._signatures = [staff.signature for staff in setting.staves]
        self._in_force: dict[tuple[int, int], Accidental] = {}  # by staff and place
        self._follow(voices, setting, spellings)

    def _follow(self, voices: Sequence[BarVoice], setting: BarSetting, spellings: Mapping[int, int]) -> None:
        changes = [change for change in reversed(setting.changes) if change.after.signature != change.before.signature]
        signatures, in_force, heads, staves = self._signatures, self._in_force, self.notes, setting.staves
        for order, event, home in _in_time(voices):
            while changes and 3 * changes[-1].tick <= order:
                _, staff, _, after = changes.pop()
                signatures[staff] = after.signature
                in_force = self._in_force = {where: sign for where, sign in in_force.items() if where[0] != staff}
            for note in event.notes:
                if note.unpitched:
                    continue
                staff = home if note.staff is None else note.staff
                spelling = spellings[id(note)] if note.spelling is None else note.spelling
                head, differs = _written(note.pitch, spelling, note.cents, staves[staff].shift, signatures[staff])
                if in_force and (expected := in_force.get((staff, head.place))):
                    differs = head.accidental != expected
                shows = note.accidental is not None
                if differs and not note.hidden and not staves[staff].is_tab:
                    shows = shows or not note.tie_stop
                    # A note tied over shows no sign, so whatever comes next on its line has to show one.
                    in_force[staff, head.place] = head.accidental if shows else _AFTER_A_TIE
                heads[id(note)] = (head, shows)
                if (event.neighbour or event.second_neighbour) and note is event.notes[-1]:
                    self.ornaments[id(event)] = self._ornament_accidentals(event, head, staff)

    def _ornament_accidentals(self, event: Event, head: Head, staff: int) -> dict[bool, Accidental]:
        """One that the key implies is printed only for a turn, or where the source spells its notes."""
        accidentals = {}
        for semitones in filter(None, (event.neighbour, event.second_neighbour)):
            letter, alter = _neighbour_alter(head.spelling, semitones)
            other = _head(head.pitch + semitones, letter + 7 * alter, 0.0)
            in_key = _in_signature(letter, self._signatures[staff])
            implied = other.accidental == in_key == self._in_force.get((staff, other.place), in_key)
            is_stated = event.notes[-1].spelling is not None or not _TURNS.isdisjoint(event.marks)
            if abs(alter) <= 3 and (is_stated or not implied):
                accidentals[semitones > 0] = other.accidental
        return accidentals


def _transposed(sounding: int, fifths: int) -> int:
    if abs(alter_of(sounding - fifths)) > 2:
        return nearest_spelling(7 * (sounding - fifths), 2)
    return sounding - fifths


def _in_time(voices: Sequence[BarVoice]) -> list[tuple[int, Event, int]]:
    """Events and graces with their staff, in the order in which they stand on the page."""
    found = []
    for voice in voices:
        for event in voice.events:
            if event.graces:
                found += [(3 * event.onset, grace, voice.home) for grace in event.graces]
            found.append((3 * event.onset + 1, event, voice.home))
            if event.after_graces:
                found += [(3 * event.end - 1, grace, voice.home) for grace in event.after_graces]
    if len(voices) > 1:
        found.sort(key=itemgetter(0))
    return found
