"""The details of one voice's notes as tweaks, with a run for what goes on from sound to sound."""

from collections import Counter
from collections.abc import Iterable

from cnconvert.model import Event, Notehead
from cnconvert.notations.counternote.tweaks import ONWARDS, RUNNING
from cnconvert.writers.counternote import note_tweaks
from cnconvert.writers.counternote.note_tweaks import COLUMNS, Kit, item_for
from cnconvert.writers.counternote.rows import Row


def kit_of(rows: Iterable[Row]) -> Kit:
    """How each drum of a part is mostly printed, where that is not as usual. A ghost note is no habit of print."""
    drums = (note for row in rows for note in row.detailed if note.unpitched)
    counts = Counter(
        ((note.pitch, note.name), (note.position, None if note.head is Notehead.GHOST else note.head))
        for note in drums
        if not note.tie_stop
    )
    commonest = dict(pair for pair, _ in reversed(counts.most_common()))
    return {drum: look for drum, look in sorted(commonest.items(), key=lambda pair: pair[0]) if look != (None, None)}


class Details:
    """Give it the voice's sounds in order."""

    def __init__(self, row: Row, kit: Kit, stated: dict[int, int] | None, exact: bool) -> None:
        self.kit, self.stated, self.staff = kit, stated, row.voice.staff
        detailed = row.detailed
        # The `id` of each note that needs more than a plain word
        self.special = {id(note) for note in detailed if note_tweaks.has_details_in_its_word(note)}
        self.columns = []
        for own in COLUMNS if detailed else ():
            having = own.having(detailed) if exact or not own.needs_exact else []
            self.special.update(map(id, having))
            if having or (kit and own.name in ("at", "head")):
                self.columns.append(own)
        self.may_run = [own for own in self.columns if own.name in RUNNING and not (kit and own.name == "head")]
        moved = [note for note in detailed if note.staff is not None] if exact else []
        self.has_moves = bool(moved)
        self.special.update(map(id, moved))
        self.inner_ties = {id(event) for event in row.inner_ties} if exact else set()
        self.special.update(id(event.notes[0]) for event in row.inner_ties if exact)
        # Whether a plain tie may have to take back what it would have from the note before
        self.watches_ties = self.has_moves or any(own.is_held for own in self.columns)
        if stated:
            self.special.update(stated.keys() & map(id, row.notes))
        self.running: dict[str, str] = {}

    def of_sound(self, event: Event, held: Event | None, following: Event | None) -> list[str]:
        shared = self._shared(event, held)
        if held:
            shared |= {
                own.name: self.running[own.name] for own in self.columns if own.is_struck and own.name in self.running
            }
        if shared == self.running:  # nothing starts or ends here
            self.running = shared
            return self._of_notes(event, held)
        is_tied = following is not None and bool(following.notes) and following.notes[0].tie_stop
        # A bare `aa` would be read as more of the same, so it needs the run's end to say otherwise.
        going_on = shared if is_tied else self._shared(following, None) if following and following.notes else {}
        runs = {name: text for name, text in shared.items() if text in (self.running.get(name), going_on.get(name))}
        items = [f"/{name}" for name in self.running if name not in runs]
        items += [f"{item_for(name, text)} {ONWARDS}" for name, text in runs.items() if self.running.get(name) != text]
        items += [name for name in note_tweaks.event_flags(event) if name not in runs]
        self.running = runs
        return items + self._of_notes(event, held)

    def of_grace(self, grace: Event) -> list[str]:
        """Runs pass grace notes by."""
        return [*note_tweaks.event_flags(grace), *self._of_notes(grace, None, in_runs=False)]

    def _shared(self, event: Event, held: Event | None) -> dict[str, str]:
        """What the whole sound has, of the things that can run on."""
        shared = note_tweaks.event_flags(event)
        for own in self.may_run:
            if not (held and own.is_struck):
                texts = own.texts(event.notes)
                if texts[0] and texts.count(texts[0]) == len(texts):
                    shared[own.name] = texts[0]
        return shared

    def _of_notes(self, event: Event, held: Event | None, in_runs: bool = True) -> list[str]:
        items = ["tied"] if id(event) in self.inner_ties else []
        for own in self.columns:
            if not (in_runs and own.name in self.running) and not (held and own.is_struck):
                items += note_tweaks.column_tweaks(own, event, held, self.kit)
        if self.stated is not None:
            items += note_tweaks.spelling_tweaks(event, self.stated)
        return items + note_tweaks.staff_tweaks(event, self.staff, held) if self.has_moves else items
