"""From the steps of one voice to events, with their ties, slurs, marks and grace notes."""

from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction
from operator import attrgetter

from cnconvert.model import Event, Glide, GraceStyle, Mark, Note
from cnconvert.readers.builder import PartBuilder, add_mark
from cnconvert.readers.lilypond.bars import Clock
from cnconvert.readers.lilypond.contexts import Context, Placed
from cnconvert.readers.lilypond.files import Files
from cnconvert.readers.lilypond.music import Post, Sort
from cnconvert.readers.lilypond.notes import is_small, is_unseen, note_of, share_posts
from cnconvert.readers.lilypond.pitches import MIDDLE_C, Pitch
from cnconvert.readers.lilypond.repeats import strokes
from cnconvert.readers.lilypond.vocabulary import MARKS, NEAR_MARKS

_SLURRED_GRACES = ("acciaccatura", "appoggiatura")
_SLASHED_GRACES = ("acciaccatura", "slashedGrace")
_SILENT = (Sort.SPACER, Sort.SKIP, Sort.SYLLABLE, Sort.FIGURES)
_NO_TRILL_SIGN = ("bound-details.left.text", False)
_MOST_OPEN = 64  # ties or slurs in one voice; keeps the search linear
_USUAL_MELISMAS = ["melismaBusy", "slurMelismaBusy", "tieMelismaBusy", "beamMelismaBusy"]


@dataclass(slots=True, eq=False)
class Entry:
    """An event, with what lyrics and the part need to know of it."""

    event: Event
    placed: Placed
    posts: list[Post] = field(default_factory=list)
    holds_syllable: bool = False  # it is in a melisma


class VoiceReader:
    def __init__(
        self,
        part: PartBuilder,
        ticks: Clock,
        files: Files,
        transposition: Callable[[Context, Fraction], Pitch],
        leaps: set[int],
    ) -> None:
        """`leaps` are the ticks from which play may go on elsewhere."""
        self._part, self._ticks, self._files = part, ticks, files
        self._transposition, self._leaps = transposition, leaps
        self.entries: list[Entry] = []
        self.loose_posts: list[tuple[int, Post]] = []  # from spacers, where the voice has no event
        self._tied: list[tuple[Event, Note, int]] = []  # each with its spot
        self._slurs: dict[tuple[str, str], Event] = {}  # those that are open, by their sign and name
        self._grace_slur: Event | None = None
        self._is_beamed = self._trills = False

    def read(self, voice: Context) -> None:
        self._make_events(sorted(voice.steps, key=_order))
        for entry in self.entries:
            self._join(entry)
            self._mark(entry)
        self._drop_ties(self._tied)
        for first in self._slurs.values():
            self._part.add_slur(first, None)
        ends = {entry.event.end: entry.event for entry in self.entries if entry.event.length}
        for time, _, mark, _ in voice.stated("breathe"):
            if isinstance(mark, Mark) and (event := ends.get(self._ticks(time))):
                add_mark(event, mark)
        self._host_after_graces(ends)

    def _make_events(self, steps: list[Placed]) -> None:
        """Notes that start and end together in one voice are a chord."""
        by_onset: dict[int, Entry] = {}
        spacers = []
        for placed in steps:
            if placed.step.sort in _SILENT or not (placed.heads or placed.length):
                spacers.append(placed)
                continue
            event = self._event(placed)
            other = by_onset.get(event.onset) if event.length else None
            if other and other.event.length == event.length and other.placed.staff is placed.staff:
                pitches = {note.pitch for note in other.event.notes}
                notes = other.event.notes + [note for note in event.notes if note.pitch not in pitches]
                other.event.notes = sorted(notes, key=attrgetter("pitch"))
                other.posts += placed.step.posts
            elif event.notes or event.length:
                posts = [*placed.step.posts, *(post for head in placed.heads for post in head.posts)]
                self.entries.append(Entry(event, placed, posts))
                if event.length:
                    by_onset[event.onset] = self.entries[-1]
        for placed in spacers:
            tick = self._ticks(placed.time)
            if entry := by_onset.get(tick):
                entry.posts += placed.step.posts
                share_posts(entry.event.notes, placed.step.posts if entry.event.notes else ())
            else:
                self.loose_posts += [(tick, post) for post in placed.step.posts]
                if any(post.name in ("(", ")", "\\(", "\\)", "stopTrillSpan") for post in placed.step.posts):
                    self.entries.append(Entry(Event(tick, 0), placed, list(placed.step.posts)))
        self.entries.sort(key=lambda entry: _order(entry.placed))

    def _event(self, placed: Placed) -> Event:
        step, properties = placed.step, placed.properties
        transposition = MIDDLE_C if placed.quoted else self._transposition(placed.staff, placed.time)
        notes = [note for head in placed.heads if (note := note_of(head, placed, transposition, self._files))]
        if notes and step.posts:
            share_posts(notes, step.posts)
        notes.sort(key=attrgetter("pitch"))
        event = Event(self._ticks(placed.time), self._ticks(placed.length), notes, tuplets=placed.tuplets)
        if not notes:
            return event
        if not placed.length:
            event.grace = GraceStyle(max(1, int(4 / step.duration.value)), placed.grace in _SLASHED_GRACES)
        event.tremolo, event.tremolo_to_next = placed.tremolo, placed.tremolo_to_next
        event.cue = (is_small(properties.get("fontSize")) or placed.quoted == "cue") and not event.grace
        event.stemless = is_unseen(properties, "Stem.") and not notes[0].hidden
        for note in notes if properties.get("Glissando.style") == "trill" else ():
            note.glide = note.glide and Glide.STEPPED
        return event

    def _join(self, entry: Entry) -> None:
        """Follows the ties, slurs and beams, any of which may hold a syllable on."""
        event, properties = entry.event, entry.placed.properties
        busy = {
            "melismaBusy": properties.get("melismaBusy") is True,
            "slurMelismaBusy": any(sign == "(" and not first.grace for (sign, _), first in self._slurs.items()),
            "beamMelismaBusy": self._is_beamed and properties.get("autoBeaming") is False,
            "tieMelismaBusy": bool(event.length) and self._tie(entry),
        }
        melismas = properties.get("melismaBusyProperties")
        melismas = melismas if isinstance(melismas, list) else _USUAL_MELISMAS
        entry.holds_syllable = any(is_busy and name in melismas for name, is_busy in busy.items())
        self._slur(entry)
        for post in entry.posts:
            if post.name in ("[", "]") and not event.grace:
                self._is_beamed = post.name == "["

    def _tie(self, entry: Entry) -> bool:
        """Returns whether a tie was open."""
        event, waiting, self._tied = entry.event, self._tied, []
        waits = entry.placed.properties.get("tieWaitForNote") is True
        unjoined = []
        for before, start, spot in waiting:
            stop = next((one for one in event.notes if one.pitch == start.pitch and not one.tie_stop), None)
            if stop and (before.end == event.onset or (waits and before.end < event.onset)):
                stop.tie_stop, stop.tie_from_jump = True, False
                if before.end < event.onset:
                    self._part.far_ties.add(id(start))
            elif waits or before.end > event.onset:
                self._tied.append((before, start, spot))
            else:
                unjoined.append((before, start, spot))
        self._drop_ties(unjoined + self._tied[:-_MOST_OPEN])
        del self._tied[:-_MOST_OPEN]
        self._tied += [(event, note, entry.placed.step.spot) for note in event.notes if note.tie_start]
        return any(before.end == event.onset for before, _, _ in waiting)

    def _drop_ties(self, ties: list[tuple[Event, Note, int]]) -> None:
        """A tie after a chord is meant for the notes that go on. One into a repeat is the builder's to join."""
        for event, note, spot in ties:
            if event.end not in self._leaps:
                note.tie_start = False
                if len(event.notes) == 1:
                    message = "a tie that leads to no note of its pitch in its voice is left out, as in LilyPond"
                    self._files.note("loose-tie", message, spot)

    def _slur(self, entry: Entry) -> None:
        event, properties = entry.event, entry.placed.properties
        if entry.placed.grace in _SLURRED_GRACES:
            self._grace_slur = self._grace_slur or (event if event.notes else None)
        elif self._grace_slur and event.length:
            self._part.add_slur(self._grace_slur, event)
            self._grace_slur = None
        for post in entry.posts:
            if post.name in (")", "\\)") and (first := self._slurs.pop((post.name[:-1] + "(", post.value), None)):
                self._part.add_slur(first, event)
        for post in entry.posts:
            if post.name in ("(", "\\(") and len(self._slurs) < _MOST_OPEN:
                self._slurs.setdefault((post.name, post.value), event)
                self._part.set_spot(event, post.spot)
                if properties.get("Slur.dash-definition"):
                    add_mark(event, Mark.DASHED_SLUR)

    def _mark(self, entry: Entry) -> None:
        event, properties = entry.event, entry.placed.properties
        names = [post.name for post in entry.posts]
        self._trills = "startTrillSpan" in names or (self._trills and "stopTrillSpan" not in names)
        if self._trills and event.notes and event.length:
            if any(post.name == "startTrillSpan" and _NO_TRILL_SIGN not in post.tweaks for post in entry.posts):
                add_mark(event, Mark.TRILL)
            add_mark(event, Mark.TRILL_LINE)
        if properties.get("Tie.dash-definition") and any(note.tie_start for note in event.notes):
            add_mark(event, Mark.DASHED_TIE)
        for post in entry.posts:
            if post.name == "arpeggio":
                roll = properties.get("arpeggio")
                add_mark(event, roll if isinstance(roll, Mark) else Mark.ROLL)
            elif post.name == "tremolo" and post.value:
                event.tremolo = strokes(entry.placed.step.duration.value, Fraction(4, post.value))
            elif post.name == "bendAfter" and isinstance(post.value, int | Fraction):
                add_mark(event, Mark.DOIT if post.value > 0 else Mark.FALL)
            elif post.name != "laissezVibrer":
                add_named_mark(event, post, self._files)
        for note in event.notes:
            if note.tie_to_jump and (event.end not in self._leaps or event.grace):
                note.tie_to_jump = False
                add_mark(event, Mark.LET_RING)

    def _host_after_graces(self, ends: dict[int, Event]) -> None:
        for entry in self.entries:
            if entry.placed.grace == "afterGrace" and entry.event.notes and (host := ends.get(entry.event.onset)):
                host.after_graces += (entry.event,)

    def events(self) -> list[Entry]:
        """Those that the voice itself holds."""
        hosted = {id(grace) for entry in self.entries for grace in entry.event.after_graces}
        return [one for one in self.entries if (one.event.length or one.event.notes) and id(one.event) not in hosted]


def add_named_mark(event: Event, post: Post, files: Files) -> None:
    if post.name in MARKS:
        add_mark(event, MARKS[post.name])
    elif post.name in NEAR_MARKS:
        add_mark(event, NEAR_MARKS[post.name])
        files.warn("lilypond-ornament", f"`\\{post.name}` is read as the nearest sign that can be kept", post.spot)


def _order(placed: Placed) -> tuple[Fraction, int]:
    return placed.time, 0 if placed.grace == "afterGrace" else 1 if placed.grace else 2
