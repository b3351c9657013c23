"""Tweaks for what a sound's notes have and no sign can say."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import compress
from operator import attrgetter
from typing import Any

from cnconvert.model import AccidentalStyle, BendPoint, Event, Glyph, Mark, Note, Notehead, PlayedTime
from cnconvert.model.pitch import spelling_name
from cnconvert.notations.counternote.short_forms import shortened
from cnconvert.notations.counternote.strings import NONE_AT_ALL
from cnconvert.notations.counternote.text import quote
from cnconvert.notations.counternote.tweaks import (
    LETTERS,
    OFF,
    ON,
    SKIP,
    argument_for,
    item_text,
    passes_setting,
    passes_text,
)

_FINEST_FRACTION = 96
_PLAIN_NOTE = Note(0)
# How a part's drums are printed unless a tweak says: by key and name, a position and a head
Kit = dict[tuple[int, str], tuple[int | None, Notehead | None]]


def number_text(number: float) -> str:
    """`2`, `0.25`, `1/3`."""
    near = Fraction(number).limit_denominator(_FINEST_FRACTION)
    return str(near) if near.denominator % 3 == 0 and abs(near - number) < 1e-9 else f"{number:g}"


def position_text(position: int) -> str:
    return f"{LETTERS[position % 7]}{position // 7}"


def _flag(_: bool) -> str:
    return ON


def _count(number: int) -> str:
    return OFF if number == NONE_AT_ALL else str(number)


def _bends(path: tuple[BendPoint, ...]) -> str:
    return ">".join(f"{point.semitones:g}@{number_text(point.time)}" for point in path)


def _played(played: PlayedTime) -> str:
    return f"{number_text(played.delay)}:{number_text(played.length)}"


@dataclass(frozen=True, slots=True)
class Column:
    """A tweak with a value for each note."""

    name: str
    field: str
    written: Callable[[Any], str | None] = str
    is_held: bool = False  # a tie has it from the note that it holds
    is_struck: bool = False  # a tie has no use for it
    needs_exact: bool = False

    def texts(self, notes: Sequence[Note]) -> list[str | None]:
        name = self.field
        default = getattr(_PLAIN_NOTE, name)
        return [None if (value := getattr(note, name)) == default else self.written(value) for note in notes]

    def having(self, notes: Sequence[Note]) -> list[Note]:
        values = list(map(attrgetter(self.field), notes))
        if values.count(getattr(_PLAIN_NOTE, self.field)) == len(values):
            return []
        return list(compress(notes, self.texts(notes)))


COLUMNS = (
    Column("finger", "fingering", argument_for),
    Column("string", "string", _count, is_struck=True),
    Column("fret", "fret", _count, is_struck=True),
    Column("head", "head", attrgetter("value"), is_held=True),
    Column("bracketed", "bracketed", _flag, is_held=True),
    Column("fill", "filled", lambda filled: "black" if filled else "hollow"),
    Column("at", "position", position_text, is_held=True),
    Column("hidden", "hidden", _flag, is_held=True),
    Column("silent", "silent", _flag, is_held=True),
    Column("small", "small", _flag, is_held=True),
    Column("pass", "passes", passes_text, is_held=True),
    Column("courtesy", "accidental", {AccidentalStyle.PLAIN: ON}.get, needs_exact=True),
    Column("cautionary", "accidental", {AccidentalStyle.PARENTHESES: ON}.get),
    Column(
        "accidental", "accidental", {AccidentalStyle.BRACKETS: "brackets", AccidentalStyle.EDITORIAL: "editorial"}.get
    ),
    Column("bends", "bend_path", _bends),
    Column("tie-in", "tie_from_jump", _flag),
    Column("tie-out", "tie_to_jump", _flag),
    Column("vel", "velocity", is_struck=True, needs_exact=True),
    Column("played", "played", _played, is_struck=True, needs_exact=True),
)
_IN_THE_WORD = ("cents", "unpitched", "glide", "bend", "partial")  # or in its arts
_WORD_DETAILS = attrgetter(*_IN_THE_WORD)


def with_details(notes: Sequence[Note]) -> list[Note]:
    """The few that have a staff, or a field of `COLUMNS` or `_IN_THE_WORD`. Naming each is quicker than a loop."""
    return [
        note
        for note in notes
        if (note.cents or note.unpitched or note.glide or note.bend or note.partial or note.bend_path)
        or (note.fingering or note.head or note.bracketed or note.accidental)
        or (note.hidden or note.silent or note.small or note.passes or note.played or note.staff is not None)
        or (note.string is not None or note.fret is not None or note.velocity is not None)
        or (note.filled is not None or note.position is not None or note.tie_to_jump or note.tie_from_jump)
    ]


def has_details_in_its_word(note: Note) -> bool:
    return any(_WORD_DETAILS(note))


def column(name: str, notes: Sequence[Note], value: Callable[[Note], object]) -> list[str]:
    """`finger 1 - 5`, with one value if all the notes share it, and nothing if none has one."""
    return _listed(name, [SKIP if (found := value(note)) is None else str(found) for note in notes])


def _listed(name: str, texts: list[str]) -> list[str]:
    if not texts or set(texts) == {SKIP}:
        return []
    return [item_for(name, texts[0]) if len(set(texts)) == 1 else " ".join((name, *texts))]


def item_for(name: str, text: str) -> str:
    return name if text == ON and name != "finger" else f"{name} {text}"


def column_tweaks(own: Column, event: Event, held: Event | None, kit: Kit) -> list[str]:
    """What the notes have other than a reader would give them: from the sound that is `held`, or from the kit."""
    texts, givens = own.texts(event.notes), given_texts(own, event, held, kit)
    if texts == givens:
        return []
    return _listed(
        own.name, [SKIP if text == given else text or OFF for text, given in zip(texts, givens, strict=True)]
    )


def given_texts(own: Column, event: Event, held: Event | None, kit: Kit) -> list[str | None]:
    # A whole sound says for itself whether it is hidden.
    if held and own.is_held and not (own.name == "hidden" and all(note.hidden for note in held.notes)):
        return own.texts(held.notes)
    if kit and not held and own.name in ("at", "head"):
        usual = (kit.get((note.pitch, note.name)) if note.unpitched else None for note in event.notes)
        return own.texts([Note(0, position=drum[0], head=drum[1]) if drum else _PLAIN_NOTE for drum in usual])
    return [None] * len(event.notes)


def event_flags(event: Event) -> dict[str, str]:
    flags = {}
    if event.cue:
        flags["cue"] = ON
    if event.stemless:
        flags["stemless"] = ON
    if event.marks and Mark.TRILL_LINE in event.marks:
        flags["trill-line"] = ON
    return flags


def glyph_words(glyph: Glyph) -> str:
    """A bare name or a quoted text; with two that are quoted, the first is the name."""
    is_bare = argument_for(glyph.name) == glyph.name != "below"
    if glyph.name and not is_bare:
        return f"{quote(glyph.name)} {quote(glyph.text)}"
    return item_text(glyph.name, glyph.text and quote(glyph.text))


def sign_tweaks(event: Event) -> list[str]:
    """For its glyphs, and its syllables that have a label, are hidden, or are sung on some passes only."""
    items = [
        shortened(item_text("glyph", glyph_words(glyph), glyph.mark and f"for={glyph.mark.value}"))
        if glyph.name or glyph.text or not glyph.mark
        else f"hide {glyph.mark.value}"
        for glyph in event.glyphs
    ]
    return items + [
        item_text(
            "syllable",
            lyric.verse,
            lyric.label and quote(lyric.label),
            lyric.hidden and "hidden",
            passes_setting(lyric.passes),
        )
        for lyric in event.lyrics
        if lyric.text and (lyric.hidden or lyric.passes or lyric.label)
    ]


def playing_tweaks(event: Event) -> list[str]:
    """For its fermata's stretch, and its signs that are not played."""
    items = [] if event.fermata_stretch is None else [f"stretch {event.fermata_stretch:g}"]
    unplayed = [mark.value for mark in event.silent_marks]
    unplayed += ["trem"] * event.silent_tremolo + ["glide"] * event.silent_glide
    return [*items, item_text("unplayed", *unplayed)] if unplayed else items


def spelling_tweaks(event: Event, stated: dict[int, int]) -> list[str]:
    """The exceptions to the exact rule."""
    notes = event.notes
    spellings = [stated.get(id(note), _drifted_spelling(note)) for note in notes]
    names = [SKIP if spelling is None else spelling_name(spelling) for spelling in spellings]
    if set(names) == {SKIP}:
        return []
    # Each rank is named once, unless its notes are spelled differently.
    by_rank = {(note.pitch % 12, name) for note, name in zip(notes, names, strict=True)}
    is_clear = len(by_rank) == len({rank for rank, _ in by_rank})
    return [" ".join(("as", *(dict.fromkeys(name for name in names if name != SKIP) if is_clear else names)))]


def _drifted_spelling(note: Note) -> int | None:
    """That of a microtone which is written as a drift from the next pitch."""
    return None if note.tie_stop or -46 < note.cents <= 54 else note.spelling


def staff_tweaks(event: Event, staff: int, held: Event | None) -> list[str]:
    """For the notes that stand on another staff than their voice's, or than the note that they hold."""
    staves = [staff if note.staff is None else note.staff for note in event.notes]
    given = [staff if note.staff is None else note.staff for note in held.notes] if held else [staff] * len(staves)
    return _listed("staff", [SKIP if own == other else str(own + 1) for own, other in zip(staves, given, strict=True)])
