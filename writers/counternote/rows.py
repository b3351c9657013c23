"""The voices that a movement's parts are written in."""

from dataclasses import dataclass, field, replace
from functools import partial
from operator import attrgetter

from cnconvert.analysis.rhythm.stated import stated_tuplets
from cnconvert.analysis.rhythm.tuplets import StatedTuplet
from cnconvert.diagnostics import Log
from cnconvert.model import AccidentalStyle, ChordSymbol, Event, Movement, Note, Part, Voice
from cnconvert.model.copies import copied
from cnconvert.model.events import has_signs, is_plain_rest
from cnconvert.model.walk import events_by_bar, notes_of
from cnconvert.notations.counternote.dialects import Dialect, Knitting
from cnconvert.transforms.whole_ties import with_whole_ties
from cnconvert.writers.counternote.chants import take_verse_numbers
from cnconvert.writers.counternote.note_tweaks import with_details
from cnconvert.writers.counternote.reports import note_split_voices
from cnconvert.writers.counternote.rhythm import Style, filled, frame_of, plan
from cnconvert.writers.counternote.tablature import fretted_staves, with_frets_unsaid

# Every version has a word for a knit that starts in this range, under any seed.
_LOWEST_KNIT, _HIGHEST_KNIT = 14, 108
# What a tied note may have for itself, and what it and its event share with those that they hold
_OWN = attrgetter("fingering", "glide", "bend", "bend_path", "tie_from_jump")
_HELD = attrgetter("hidden", "head", "bracketed", "position", "silent", "small", "passes")
_LOOK = attrgetter("cue", "stemless")


@dataclass(slots=True, eq=False)
class Row:
    voice: Voice
    style: Style
    is_comp: bool = False
    label: str = ""
    bars: dict[int, list[Event]] = field(default_factory=dict)  # only those in which it has something to say
    notes: list[Note] = field(default_factory=list)  # all of them, graces too
    detailed: list[Note] = field(default_factory=list)  # the few of them that have more than a pitch
    has_graces: bool = False
    is_sung: bool = False
    inner_ties: list[Event] = field(default_factory=list)  # the source's, within a bar, that say nothing else
    # By bar. The events themselves no longer have these.
    tuplets: dict[int, tuple[StatedTuplet, ...]] = field(default_factory=dict)
    numbered_verses: dict[int, set[int]] = field(default_factory=dict)


@dataclass(slots=True, eq=False)
class Section:
    """A part whose voices are those of its rows."""

    part: Part
    rows: list[Row]
    comp: Row | None
    fretted: set[int] = field(default_factory=set)  # the staves whose strings and frets a reader works out
    slashes: Row | None = None  # a chart's one voice, which is not written: a reader makes it from the comp

    @property
    def carriers(self) -> list[Row]:
        """The rows that can have the part's tweaks."""
        return self.rows or ([self.comp] if self.comp else [])


def arrange(movement: Movement, dialect: Dialect, exact: bool, log: Log) -> list[Section]:
    # Bars need a voice to be written in.
    parts = movement.parts or ([Part()] if movement.bars else [])
    return [_section(part, movement, dialect, exact, log) for part in parts]


def _section(part: Part, movement: Movement, dialect: Dialect, exact: bool, log: Log) -> Section:
    wider = "'aa" if dialect.has_keys else "+aa"
    voices = with_whole_ties(part, partial(_needs_a_voice_each, dialect.knitting is Knitting.BRAID))
    note_split_voices(part, voices, movement, log)
    if movement.pitch_naming is None:  # the source is no Counternote, so its labels were not meant to be read
        voices = [replace(voice, label="") if voice.label else voice for voice in voices]
    # A voice that only rests is kept if its author named it.
    voices = [voice for voice in voices if voice.label or not all(map(is_plain_rest, voice.events))]
    voices += [Voice(staff=staff) for staff in sorted(set(range(part.staves)) - {voice.staff for voice in voices})]
    bar_starts = {bar.start for bar in movement.bars}
    while True:
        voices.sort(key=lambda voice: voice.staff)
        rows = [_row(voice, movement, bar_starts, wider, exact) for voice in voices]
        has_frets = any(note.fret is not None for row in rows for note in row.detailed)
        fretted = fretted_staves(voices) if has_frets else set()
        for index, voice in enumerate(voices):
            if voice.staff in fretted:
                rows[index] = _row(with_frets_unsaid(voice, part.instrument), movement, bar_starts, wider, exact)
        bracketed = {_sync_key(event) for row in rows for event in _syncs_in_brackets(row, movement)}
        if not bracketed:
            break
        part = replace(part, voices=voices)
        voices = with_whole_ties(part, partial(_is_among, bracketed))
        note_split_voices(part, voices, movement, log)
    part = replace(part, voices=[row.voice for row in rows])
    has_chords = any(isinstance(direction, ChordSymbol) for direction in part.directions)
    return Section(part, rows, Row(Voice(), Style(True, wider), is_comp=True) if has_chords else None, fretted)


def _sync_key(event: Event) -> tuple[int, ...]:
    """Tells a sync from others, and is the same for its copies."""
    return (event.onset, *(note.pitch for note in event.notes))


def _is_among(syncs: set[tuple[int, ...]], event: Event) -> bool:
    return _sync_key(event) in syncs


def _needs_a_voice_each(is_braided: bool, event: Event) -> bool:
    """Whether no one word or sync can say the event's notes."""
    notes = event.notes
    has_raps = False
    for note in notes:
        if note.cents:
            return len(notes) > 1
        if note.unpitched:
            has_raps = True
    if has_raps:
        raps = [(note.pitch, note.name) for note in notes if note.unpitched]
        if len(set(raps)) < len(raps):
            return True
        notes = [note for note in notes if not note.unpitched]
    if len(notes) > 2 and is_braided and len({note.pitch for note in notes}) < len(notes):
        return True
    return bool(notes) and not _LOWEST_KNIT <= notes[0].pitch <= _HIGHEST_KNIT


def _row(voice: Voice, movement: Movement, bar_starts: set[int], wider: str, exact: bool) -> Row:
    tuplets = {}
    signed = [event for event in voice.events if event.tuplets or event.lyrics or event.graces or event.after_graces]
    if any(event.tuplets for event in signed):
        grouped = Voice([event for event in signed if event.tuplets])
        for index, events in events_by_bar(grouped, movement.bars).items():
            if stated := stated_tuplets(events, movement.bars[index].start, movement.resolution):
                tuplets[index] = stated
        voice = replace(voice, events=[_without_tuplets(event) if event.tuplets else event for event in voice.events])
    ties: list[Event] = []
    voice = Voice(_merged(voice, bar_starts, exact, ties), voice.staff, voice.label, voice.name)
    notes = notes_of(voice)
    detailed = with_details(notes)
    row = Row(
        voice, Style(not any(note.unpitched for note in detailed), wider), bars=events_by_bar(voice, movement.bars)
    )
    row.notes, row.detailed, row.inner_ties, row.tuplets = notes, detailed, ties, tuplets
    row.has_graces = any(event.graces or event.after_graces for event in signed)
    lyrics = [lyric for event in signed for lyric in event.lyrics]
    row.is_sung = bool(lyrics) or any(grace.lyrics for event in signed for grace in event.graces + event.after_graces)
    if any(lyric.label for lyric in lyrics):
        row.numbered_verses = {index: take_verse_numbers(events) for index, events in row.bars.items()}
        voice.events = [event for events in row.bars.values() for event in events]
    return row


def _without_tuplets(event: Event) -> Event:
    bare = copied(event)
    bare.tuplets = ()
    return bare


def _merged(voice: Voice, bar_starts: set[int], exact: bool, ties: list[Event]) -> list[Event]:
    """The voice's events with no plain rests.

    A note tied within its bar that has nothing of its own is added to `ties`. Unless exact, it joins the note before.
    """
    kept: list[Event] = []
    for event in voice.events:
        if not event.notes:
            if has_signs(event):
                kept.append(event)
        elif (
            event.notes[0].tie_stop
            and event.onset not in bar_starts
            and kept
            and _only_continues(event, kept[-1], voice.staff, exact)
        ):
            ties.append(event)
            kept.append(event if exact else _joined(kept.pop(), event))
        else:
            kept.append(event)
    return kept


def _joined(first: Event, held: Event) -> Event:
    joined = copied(first)
    joined.length += held.length
    joined.notes = list(map(copied, first.notes))
    for note, later in zip(joined.notes, held.notes, strict=True):
        note.tie_start, note.tie_to_jump = later.tie_start, later.tie_to_jump
    return joined


def _only_continues(event: Event, before: Event, staff: int, exact: bool) -> bool:
    if has_signs(event) or _LOOK(event) != _LOOK(before) or event.tremolo not in (0, before.tremolo):
        return False
    return not event.tremolo_to_next and not any(
        any(_OWN(note))
        or _HELD(note) != _HELD(earlier)
        or note.filled is not None
        or (note.accidental and (exact or note.accidental is not AccidentalStyle.PLAIN))
        or (exact and note.staff != earlier.staff and {note.staff, earlier.staff} != {None, staff})
        or (exact and note.spelling not in (None, earlier.spelling))
        for note, earlier in zip(event.notes, before.notes, strict=True)
    )


def _syncs_in_brackets(row: Row, movement: Movement) -> list[Event]:
    """Inside a long cut `'` always separates, so these cannot be written as they are."""
    found = []
    for index, events in () if row.style.apostrophes else row.bars.items():
        full = filled(events, movement.bars[index])
        frame = frame_of(movement.bars, index, movement.resolution)
        for piece in plan(tuple(event.length for event in full), frame, row.style):
            notes = full[piece.event].notes
            is_sync = len(notes) > 1 and not notes[0].tie_stop and any(note.unpitched for note in notes)
            if is_sync and piece.in_brackets and piece.is_first:
                found.append(full[piece.event])
    return found
