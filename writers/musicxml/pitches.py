"""Written pitches, and the accidentals that they need."""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from operator import itemgetter
from typing import NamedTuple

from cnconvert.model import Event, Mark
from cnconvert.model.pitch import STEPS_BY_FIFTHS, alter_of, nearest_spelling, octave_of, spelling_of, step_of
from cnconvert.notations.musicxml import ACCIDENTALS
from cnconvert.writers.musicxml.heads import LETTERS
from cnconvert.writers.musicxml.layout import BarVoice
from cnconvert.writers.musicxml.markup import decimal
from cnconvert.writers.musicxml.staves import BarSetting

_QUARTER_TONES = {-1.5: "three-quarters-flat", -0.5: "quarter-flat", 0.5: "quarter-sharp", 1.5: "three-quarters-sharp"}
_ARROWED = {-1: "flat", 0: "natural", 1: "sharp", -2: "flat-flat", 2: "double-sharp"}
_SMALLEST_ARROW = 10  # cents; less is a matter of temperament
_TURNS = frozenset({Mark.TURN, Mark.INVERTED_TURN, Mark.DELAYED_TURN})


class Written(NamedTuple):
    element: str  # the <pitch>
    spelling: int
    place: int  # on the staff: tells letters and octaves apart
    sign: str  # its accidental, whether or not it is printed


@lru_cache(maxsize=4096)
def written(pitch: int, spelling: int, cents: float) -> Written:
    alter, octave = alter_of(spelling), octave_of(pitch, spelling)
    # MusicXML's octaves run from 0 to 9. Beyond them the alteration makes up the difference.
    shown = max(0, min(9, octave))
    exact = alter + 12 * (octave - shown) + cents / 100
    altered = f"<alter>{decimal(exact)}</alter>" if exact else ""
    element = f"<pitch><step>{step_of(spelling)}</step>{altered}<octave>{shown}</octave></pitch>"
    return Written(element, spelling, 7 * shown + spelling % 7, _sign(alter, cents))


def _sign(alter: int, cents: float) -> str:
    halves = round(2 * alter + cents / 50)
    if abs(100 * alter + cents - 50 * halves) < _SMALLEST_ARROW and halves / 2 in _QUARTER_TONES:
        return _QUARTER_TONES[halves / 2]
    if abs(cents) >= _SMALLEST_ARROW and alter in _ARROWED:
        return f"{_ARROWED[alter]}-{'up' if cents > 0 else 'down'}"
    return ACCIDENTALS.get(alter, "other")


def _signature_alter(spelling: int, fifths: int) -> int:
    """What a key signature does to the letter of `spelling`."""
    return (fifths - STEPS_BY_FIFTHS.index(step_of(spelling)) + 6) // 7


def _neighbour_alter(spelling: int, semitones: int) -> tuple[int, int]:
    """The natural spelling of the next letter up or down, and what alters it to lie `semitones` away."""
    natural = spelling_of(LETTERS[(LETTERS.index(step_of(spelling)) + (1 if semitones > 0 else -1)) % 7])
    return natural, (7 * (spelling - natural) + semitones + 6) % 12 - 6


class BarHeads:
    """How the pitched notes of one bar are written."""

    def __init__(self, voices: Sequence[BarVoice], setting: BarSetting, spellings: Mapping[int, int]) -> None:
        self.notes: dict[int, tuple[Written, bool]] = {}  # under each note's `id`, with whether its accidental shows
        self.ornaments: dict[int, str] = {}  # under an event's `id`, the <accidental-mark>s of its ornament
        self._signatures = list(setting.signatures)
        self._in_force: dict[tuple[int, int], str] = {}  # by staff and place
        self._follow(voices, setting, spellings)

    def _follow(self, voices: Sequence[BarVoice], setting: BarSetting, spellings: Mapping[int, int]) -> None:
        changes = setting.later_signatures[::-1]
        signatures, in_force, found, shifts = self._signatures, self._in_force, self.notes, setting.shifts
        for order, event, home in _in_time(voices):
            while changes and 3 * changes[-1][0] <= order:
                _, staff, signatures[staff] = changes.pop()
                in_force = self._in_force = {where: sign for where, sign in in_force.items() if where[0] != staff}
            for note in event.notes:
                if note.unpitched:
                    continue
                staff = home if note.staff is None else note.staff
                semitones, fifths = shifts[staff]
                spelling = spellings[id(note)] if note.spelling is None else note.spelling
                head = written(
                    note.pitch - semitones, _transposed(spelling, fifths) if fifths else spelling, note.cents
                )
                where = (staff, head.place)
                expected = in_force.get(where) or _signature_sign(head.spelling, signatures[staff])
                differs = head.sign != expected and not note.hidden and staff not in setting.tab
                if differs:
                    # A note tied over shows no sign, so whatever comes next on its line has to show one.
                    in_force[where] = "tied" if note.tie_stop and not note.accidental else head.sign
                found[id(note)] = (head, (differs and not note.tie_stop) or note.accidental is not None)
                if (event.neighbour or event.second_neighbour) and note is event.notes[-1]:
                    self.ornaments[id(event)] = self._ornament_signs(event, note.pitch - semitones, head, staff)

    def _ornament_signs(self, event: Event, pitch: int, head: Written, staff: int) -> str:
        """A trill's or mordent's interval is also in an attribute, so an implied sign needs a source that spells."""
        found = ""
        for semitones in filter(None, (event.neighbour, event.second_neighbour)):
            letter, alter = _neighbour_alter(head.spelling, semitones)
            other = written(pitch + semitones, letter + 7 * alter, 0.0)
            in_key = _signature_sign(letter, self._signatures[staff])
            implied = other.sign == in_key == self._in_force.get((staff, other.place), in_key)
            is_stated = event.notes[-1].spelling is not None or not _TURNS.isdisjoint(event.marks)
            if alter in ACCIDENTALS and (is_stated or not implied):
                side = "above" if semitones > 0 else "below"
                found += f'<accidental-mark placement="{side}">{other.sign}</accidental-mark>'
        return found


@lru_cache(maxsize=1024)
def _signature_sign(spelling: int, fifths: int) -> str:
    return ACCIDENTALS.get(_signature_alter(spelling, fifths), "other")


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
