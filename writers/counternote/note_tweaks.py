"""Tweaks for what a sound's notes have and no sign can say."""

import re
from collections.abc import Callable, Sequence
from operator import attrgetter

from cnconvert.model import Event, Mark, Note
from cnconvert.model.pitch import spelling_name
from cnconvert.notations.counternote.text import quote
from cnconvert.notations.counternote.tweaks import RUNNING, SKIP

_BARE = re.compile(r"[A-Za-z0-9]+")
_DETAILS = attrgetter("fingering", "cents", "unpitched", "hidden", "head", "glide", "bend", "partial", "string", "fret")
_NO_DETAILS = _DETAILS(Note(0))


def column(name: str, notes: Sequence[Note], value: Callable[[Note], object]) -> list[str]:
    """`finger 1 - 5`, with one value if all the notes share it, and nothing if none has one."""
    texts = [SKIP if (found := value(note)) is None else str(found) for note in notes]
    if not texts or set(texts) == {SKIP}:
        return []
    return [" ".join((name, *(texts[:1] if len(set(texts)) == 1 else texts)))]


def has_details(note: Note) -> bool:
    return _DETAILS(note) != _NO_DETAILS


def any_has_details(notes: Sequence[Note]) -> bool:
    return any(map(_NO_DETAILS.__ne__, map(_DETAILS, notes)))


def detail_tweaks(event: Event) -> list[str]:
    notes = event.notes
    items = column("finger", notes, lambda note: _word(note.fingering))
    if not notes[0].tie_stop:
        items += column("string", notes, lambda note: note.string)
        items += column("fret", notes, lambda note: note.fret)
        items += column("head", notes, lambda note: note.head and note.head.value)
    if not all(note.hidden for note in notes) and not notes[0].tie_stop:
        items += column("hidden", notes, lambda note: "x" if note.hidden else None)
    return items


def runnable(event: Event) -> set[str]:
    """What the whole event is, of the things that tend to go on for a run of sounds."""
    hidden = all(note.hidden for note in event.notes)
    return {
        name for name, holds in zip(RUNNING, (event.cue, hidden, Mark.TRILL_LINE in event.marks), strict=True) if holds
    }


def exact_tweaks(event: Event, guesses: dict[int, int], staff: int, before: Event | None) -> list[str]:
    """The spellings that a reader would guess wrong, and the notes that stand on another staff."""
    notes = event.notes
    if notes[0].tie_stop and before:
        staves = [staff if note.staff is None else note.staff for note in notes]
        moved = staves != [staff if note.staff is None else note.staff for note in before.notes]
        return column("staff", notes, lambda note: (staff if note.staff is None else note.staff) + 1) if moved else []
    wrong = {id(note) for note in notes if note.spelling not in (None, guesses.get(id(note), note.spelling))}
    # These are written as a drift from the next pitch.
    wrong |= {id(note) for note in notes if note.spelling is not None and not -46 < note.cents <= 54}
    names = [spelling_name(note.spelling or 0) if id(note) in wrong else SKIP for note in notes]
    items = []
    if wrong:
        # Each rank is named once, unless its notes are spelled differently.
        by_rank = {(note.pitch % 12, name) for note, name in zip(notes, names, strict=True)}
        is_clear = len(by_rank) == len({rank for rank, _ in by_rank})
        items.append(" ".join(("as", *(dict.fromkeys(name for name in names if name != SKIP) if is_clear else names))))
    return items + column("staff", notes, lambda note: None if note.staff in (None, staff) else (note.staff or 0) + 1)


def _word(text: str) -> str | None:
    return None if not text else text if _BARE.fullmatch(text) else quote(text)
