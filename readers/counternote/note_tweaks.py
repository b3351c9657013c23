"""Tweaks that belong to one sound or to its notes."""

from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise

from cnconvert.model import (
    AccidentalStyle,
    BendPoint,
    Event,
    Glide,
    Glyph,
    GraceStyle,
    Mark,
    Note,
    Notehead,
    PlayedTime,
)
from cnconvert.model.pitch import pitch_class_of
from cnconvert.notations.counternote.strings import NONE_AT_ALL
from cnconvert.notations.counternote.tweaks import OFF, ON, RUNNING, SKIP, Tweak, plain
from cnconvert.readers.counternote import values

_MARKS = {mark.value: mark for mark in Mark}
_PLAIN_NOTE = Note(0)
_LONGEST_TIME = 10**6  # quarters


def _bend_path(text: str) -> tuple[BendPoint, ...]:
    pairs = [point.split("@") for point in text.split(">")]
    path = [
        BendPoint(values.number(time, 0, _LONGEST_TIME), values.decimal(height, -999, 999)) for height, time in pairs
    ]
    if any(one.time > other.time for one, other in pairwise(path)):
        raise ValueError(text)
    return tuple(path)


def _string_or_fret(text: str) -> int:
    return NONE_AT_ALL if text == OFF else values.whole(text, 0, 999)


def _played(text: str) -> PlayedTime:
    delay, length = text.split(":")
    return PlayedTime(values.number(delay, -_LONGEST_TIME, _LONGEST_TIME), values.number(length, 0, _LONGEST_TIME))


# A tweak's name, the field of Note that it sets, and how to read a value
_COLUMNS: dict[str, tuple[str, Callable[[str], object]]] = {
    "finger": ("fingering", plain),
    "string": ("string", _string_or_fret),
    "fret": ("fret", _string_or_fret),
    "head": ("head", Notehead),
    "fill": ("filled", {"black": True, "hollow": False}.__getitem__),
    "at": ("position", values.position),
    "accidental": ("accidental", AccidentalStyle),
    "courtesy": ("accidental", lambda _: AccidentalStyle.PLAIN),
    "cautionary": ("accidental", lambda _: AccidentalStyle.PARENTHESES),
    "pass": ("passes", values.passes),
    "vel": ("velocity", lambda text: values.whole(text, 1, 127)),
    "played": ("played", _played),
    "cents": ("cents", lambda text: values.decimal(text, -99.999, 99.999)),
    "partial": ("partial", lambda text: values.whole(text, 0, 999)),
    "bend": ("bend", lambda text: values.decimal(text, -999, 999)),
    "bends": ("bend_path", _bend_path),
    "glide": ("glide", Glide),
    "tie-out": ("tie_to_jump", bool),
    "tie-in": ("tie_from_jump", bool),
    **{name: (name, bool) for name in ("hidden", "silent", "small", "bracketed")},
}
_FLAGS = frozenset({"hidden", "silent", "small", "bracketed", "courtesy", "cautionary", "tie-out", "tie-in"})
# A tie, a run or the stage may have given these a value, which `no` takes back.
_GIVEN = _FLAGS | {"head", "at", "pass", "vel"}
_OF_THE_EVENT = """
    as staff trem alternate neighbour lower-neighbour grace cue stemless glyph hide syllable tied
    tuplet stretch unplayed
"""
# These are read where the sounds around them are known.
_ELSEWHERE = frozenset({"sung", "after", "slur", "/slur", *(f"/{name}" for name in RUNNING)})
NAMES = frozenset({*_MARKS, *_COLUMNS, *_ELSEWHERE, *_OF_THE_EVENT.split()})


def apply_tweak(tweak: Tweak, event: Event, staves: int) -> None:
    """Applies one of `NAMES`. Raises ValueError or LookupError for bad arguments."""
    name, arguments = tweak.name, tweak.arguments
    if name in _MARKS:
        event.marks += (_MARKS[name],)
    elif name in _COLUMNS:
        attribute, read = _COLUMNS[name]
        for note, text in _each(event, arguments or (ON,) * (name in _FLAGS)):
            setattr(note, attribute, getattr(_PLAIN_NOTE, attribute) if text == OFF and name in _GIVEN else read(text))
    elif name == "staff":
        for note, text in _each(event, arguments):
            note.staff = values.whole(text, 1, staves) - 1
    elif name == "as":
        _spell(event, arguments)
    elif name in ("glyph", "hide"):
        _add_glyph(tweak, event)
    elif name == "syllable":
        _qualify_syllable(tweak, event)
    elif name == "tuplet":
        event.tuplets += (values.tuplet(tweak),)
    elif name == "unplayed":
        _silence(arguments, event)
    else:
        _apply_to_event(name, arguments, event)


def _add_glyph(tweak: Tweak, event: Event) -> None:
    """A glyph that stands for a mark brings the mark with it."""
    named = tweak.words[0] if tweak.name == "hide" else tweak.settings("for").get("for")
    mark = Mark(named) if named else None
    event.glyphs += (Glyph(mark=mark) if tweak.name == "hide" else values.glyph(tweak, mark),)
    event.marks += (mark,) if mark else ()


def _silence(names: tuple[str, ...], event: Event) -> None:
    """A mark that is named here need not be typed again."""
    if not names:
        raise ValueError(names)
    for name in names:
        if name == "trem":
            event.silent_tremolo = True
        elif name == "glide":
            event.silent_glide = True
        else:
            event.marks += (_MARKS[name],)
            event.silent_marks += (_MARKS[name],)


def _qualify_syllable(tweak: Tweak, event: Event) -> None:
    verse, passes = values.whole(tweak.words[0], -(10**6), 10**6), values.passes(tweak.settings("pass").get("pass", ""))
    if not any(lyric.verse == verse for lyric in event.lyrics):
        raise ValueError(tweak.source)
    event.lyrics = tuple(
        replace(lyric, hidden="hidden" in tweak.words, passes=passes, label=tweak.text or lyric.label)
        if lyric.verse == verse
        else lyric
        for lyric in event.lyrics
    )


def _apply_to_event(name: str, arguments: tuple[str, ...], event: Event) -> None:
    if name == "trem":
        event.tremolo = values.whole(arguments[0], 0, 8)
    elif name in ("cue", "stemless"):
        setattr(event, name, True)
    elif name == "lower-neighbour":
        event.second_neighbour = values.whole(arguments[0], -24, 24)
    elif name == "tied" and not any(note.tie_stop for note in event.notes):
        raise ValueError(name)
    elif name == "alternate":
        event.tremolo_to_next = True
    elif name == "stretch":
        event.fermata_stretch = values.decimal(arguments[0], 0, _LONGEST_TIME)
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
