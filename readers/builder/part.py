"""What a reader hands over for one part."""

from collections import defaultdict
from collections.abc import Hashable
from fractions import Fraction
from functools import cached_property, lru_cache
from itertools import pairwise
from typing import Any

from cnconvert.diagnostics import Place
from cnconvert.model import Direction, Event, Key, Line, Mark, Movement, Note, Part, Tuplet, Voice
from cnconvert.model.walk import bar_index, with_graces
from cnconvert.readers.builder.pairing import End
from cnconvert.readers.builder.reporter import Reporter
from cnconvert.readers.builder.survey import Survey, survey


def add_mark(event: Event, *marks: Mark) -> None:
    for mark in marks:
        if mark not in event.marks:
            event.marks += (mark,)


def add_articulation(event: Event, mark: Mark) -> None:
    """As `add_mark`, for a format that writes portato as a tenuto and a staccato."""
    add_mark(event, mark)
    if Mark.STACCATO in event.marks and Mark.TENUTO in event.marks:
        others = (other for other in event.marks if other not in (Mark.STACCATO, Mark.TENUTO, Mark.PORTATO))
        event.marks = (*others, Mark.PORTATO)


def state_half_tie(note: Note, is_incoming: bool) -> None:
    """For a source that says outright that a tie leads only over a repeat or a jump."""
    if is_incoming:
        note.tie_from_jump = True
    else:
        note.tie_to_jump = True


def state_tuplet(first: Event, actual: int, normal: int, ticks: int, resolution: int) -> None:
    """Of nested tuplets, give the inner one first."""
    if ticks > 0 and actual > 0 and normal > 0 and actual != normal and not first.grace:
        first.tuplets = (_tuplet(actual, normal, ticks, resolution), *first.tuplets)


@lru_cache(maxsize=256)
def _tuplet(actual: int, normal: int, ticks: int, resolution: int) -> Tuplet:
    return Tuplet(actual, normal, Fraction(ticks, resolution))


class PartBuilder:
    """Events may come in any order, overlap and cross bar lines, and the ends of ties, slurs and lines may be loose."""

    def __init__(self, part: Part, movement: Movement, reporter: Reporter[Any]) -> None:
        self.part, self.movement, self.bars, self.reporter = part, movement, movement.bars, reporter
        # By the voice's name and the staff. A name on several staves is one voice that crosses them, if it can be.
        self.events: defaultdict[tuple[str, int], list[Event]] = defaultdict(list)
        self.far_ties: set[int] = set()  # the `id` of each note whose tie is said to reach over any distance
        self.slurs: list[tuple[Event | None, Event | None]] = []
        self.slurs_for_ties: list[tuple[Event, Event]] = []  # each counts unless that slur is there already
        # For sources that mark each end apart, to be paired by number, then by voice and time.
        self.slur_ends: list[End[Event]] = []
        self.wavy_line_ends: list[End[Event]] = []
        self.line_ends: defaultdict[Hashable, list[End[Line]]] = defaultdict(list)  # by the sort of line
        self.unclosed_lines: list[Line] = []
        self.beat_repeats: dict[int, int] = {}  # by the `id` of a `Shorthand`: its ticks, if they are not one beat
        self.long_rests: dict[int, int] = {}  # by tick: how many bars of rest are printed there as one
        self.keys: list[tuple[int, int | None, Key]] = []
        self.keys_are_sounding = False  # and not as a transposing instrument has them written
        self.tie_stops_are_implied = False  # the format marks only a tie's start, so one may also lead into a repeat
        self.ties_must_meet = False  # its programs write both ends of a tie, and mean one with no partner to ring
        self.bar_ends: list[int] = []  # once all bars are there
        self._surveys: dict[int, tuple[list[Event], Survey]] = {}
        self._spots: dict[int, tuple[object, object]] = {}

    def add_event(self, event: Event, voice: str = "1", staff: int = 0) -> None:
        """Voices are ordered by their names, the shorter first. A grace note that has no host yet is given one."""
        self.events[voice, staff].append(event)

    def add_voice(self, voice: Voice) -> None:
        """Adds a whole voice, below those that its staff has. It suits voices that have an order or labels."""
        self.part.voices.append(voice)

    def add_direction(self, direction: Direction) -> None:
        """Takes it as it is. For words that may mean more, there is `MovementBuilder.add_words`."""
        self.part.directions.append(direction)

    def add_key(self, tick: int, key: Key, staff: int | None = None) -> None:
        """Adds a key signature as it is written, for one staff or for all."""
        self.keys.append((tick, staff, key))

    def add_slur(self, first: Event | None, last: Event | None) -> None:
        """An end that the source lacks is None."""
        self.slurs.append((first, last))

    def add_tuplet(self, first: Event, actual: int, normal: int, end: int) -> None:
        """Says that the source writes `actual` notes in the time of `normal`, from this event up to the tick `end`."""
        state_tuplet(first, actual, normal, end - first.onset, self.movement.resolution)

    def set_spot(self, subject: Note | Event | Line, spot: object) -> None:
        """Says where the source has a tied note, a slurred event or a line, in case there is something to report."""
        self._spots[id(subject)] = (subject, spot)  # holding it keeps its `id` its own

    def place(self, tick: int) -> Place:
        return Place(bar=self.bars[bar_index(self.bars, tick)].number, part=self.part.name)

    def note(self, code: str, message: str, tick: int, subject: object = None) -> None:
        """Reports a guess at the subject's spot, if it has one, or else at the bar of the tick."""
        _, spot = self._spots.get(id(subject)) or (subject, self.place(tick))
        self.reporter.note(code, message, spot)

    def survey(self, voice: Voice) -> Survey:
        """A step that changes a voice's events gives it a new list of them, and so it is surveyed afresh."""
        events, known = self._surveys.get(id(voice), (None, None))
        if known is None or events is not voice.events:
            known = survey(voice.events, self.bar_ends)
            self._surveys[id(voice)] = (voice.events, known)
        return known

    def after(self, event: Event) -> Event | None:
        """The next event or grace note of its voice."""
        return self._successors.get(id(event))

    def has(self, event: Event) -> bool:
        return id(event) in self._successors

    @cached_property
    def _successors(self) -> dict[int, Event | None]:
        """Few parts need it. It is worked out on first use, which is after the voices are settled."""
        pairs = (pair for voice in self.part.voices for pair in pairwise([*with_graces(voice), None]))
        return {id(one): other for one, other in pairs}
