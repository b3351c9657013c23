"""Tweaks that belong to one sound or to its notes."""

from collections.abc import Callable

from cnconvert.model import Event, Glide, GraceStyle, Mark, Note, Notehead
from cnconvert.model.pitch import pitch_class_of
from cnconvert.notations.counternote.tweaks import RUNNING, SKIP, Tweak, plain
from cnconvert.readers.counternote import values

_MARKS = {mark.value: mark for mark in Mark}
# A tweak's name, the field of Note that it sets, and how to read a value
_COLUMNS: dict[str, tuple[str, Callable[[str], object]]] = {
    "finger": ("fingering", plain),
    "string": ("string", lambda text: values.whole(text, 0, 999)),
    "fret": ("fret", lambda text: values.whole(text, 0, 999)),
    "head": ("head", Notehead),
    "hidden": ("hidden", bool),
    "cents": ("cents", lambda text: values.decimal(text, -99.999, 99.999)),
    "partial": ("partial", lambda text: values.whole(text, 0, 999)),
    "bend": ("bend", lambda text: values.decimal(text, -999, 999)),
    "glide": ("glide", Glide),
}
# These are read where the sounds around them are known.
_ELSEWHERE = frozenset({"sung", "after", "slur", "/slur", *(f"/{name}" for name in RUNNING)})
NAMES = frozenset({*_MARKS, *_COLUMNS, *_ELSEWHERE, "as", "staff", "trem", "alternate", "neighbour", "grace", "cue"})


def apply_tweak(tweak: Tweak, event: Event, staves: int) -> None:
    """Applies one of `NAMES`. Raises ValueError or LookupError for bad arguments."""
    name, arguments = tweak.name, tweak.arguments
    if name in _MARKS:
        event.marks += (_MARKS[name],)
    elif name in _COLUMNS:
        attribute, read = _COLUMNS[name]
        for note, text in _each(event, arguments or ("yes",) * (name == "hidden")):
            setattr(note, attribute, read(text))
    elif name == "staff":
        for note, text in _each(event, arguments):
            note.staff = values.whole(text, 1, staves) - 1
    elif name == "as":
        _spell(event, arguments)
    else:
        _apply_to_event(name, arguments, event)


def _apply_to_event(name: str, arguments: tuple[str, ...], event: Event) -> None:
    if name == "trem":
        event.tremolo = values.whole(arguments[0], 0, 8)
    elif name == "cue":
        event.cue = True
    elif name == "alternate":
        event.tremolo_to_next = True
    elif name == "neighbour":
        event.neighbour = values.whole(arguments[0], -24, 24)
    elif name == "grace" and event.grace:
        event.grace = GraceStyle(values.whole(arguments[0], 1, 1024), "slashed" in arguments)


def _each(event: Event, arguments: tuple[str, ...]) -> list[tuple[Note, str]]:
    """One value is every note's; several go to the notes from low to high."""
    texts = arguments * len(event.notes) if len(arguments) == 1 else arguments
    return [(note, text) for note, text in zip(event.notes, texts, strict=True) if text != SKIP]


def _spell(event: Event, arguments: tuple[str, ...]) -> None:
    if len(arguments) == len(event.notes) == 1 and (note := event.notes[0]).cents:
        # A microtone may be spelled from either side: `hzp` is also a flattened `ha`.
        step = 1 if note.cents > 0 else -1
        if pitch_class_of(values.spelling(arguments[0])) == (note.pitch + step) % 12 and 0 < note.pitch < 127:
            note.pitch, note.cents = note.pitch + step, note.cents - 100 * step
    if len(arguments) == len(event.notes):
        pairs = [(note, values.spelling(text)) for note, text in _each(event, arguments)]
    else:
        spellings = {pitch_class_of(spelled): spelled for spelled in map(values.spelling, arguments)}
        pairs = [(note, spellings[note.pitch % 12]) for note in event.notes if note.pitch % 12 in spellings]
    if not pairs or any(pitch_class_of(spelled) != note.pitch % 12 for note, spelled in pairs):
        raise ValueError(arguments)
    for note, spelled in pairs:
        note.spelling = spelled
