"""A score as flat lists of notes and markings, with what formats differ in (voices, ticks, tie splits) taken out."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction

from cnconvert.analysis.ties import sounds, tie_chain, tie_links
from cnconvert.corpora.compare.wording import (
    NO_SIGNATURE,
    bar_values,
    details,
    direction_value,
    event_values,
    note_values,
    plain,
)
from cnconvert.model import Bar, Line, Mark, Metadata, Movement, Part, Score
from cnconvert.model.pitch import pitch_name
from cnconvert.model.walk import part_events
from cnconvert.transforms.join import join

NO_PART = -1
# How the music is printed, which a writer infers when it is not told. Compared only on request.
ENGRAVING = (
    "spelling",
    "clef",
    "staff-key",
    "credit",
    "part-name",
    "accidental",
    "position",
    "pedal-style",
    "chord-text",
)
MARKINGS = (
    *("bar", "part", "meter", "key", "tempo", "tempo-text", "tempo-ramp", "swing", "section", "remark", "barline"),
    *("repeat", "ending", "jump", "grace", "lyric", "slur", "dynamic", "hairpin", "words", "pedal", "octave-line"),
    *("chord-symbol", "instrument", "transposition", "tuning", "control", "velocity", "tremolo", "cue", "hidden"),
    *("fingering", "string", "partial", "bend", "glide", "notehead", "silent", "passes", "stemless", "glyph"),
    *("ornament-accidental", "line", "shorthand", "niente", "dynamic-level", "figured-bass", "chord-diagram", "mix"),
    *("metronome", "sign-detail", "barline-fermata", "staff-meter", "staff-lines", "tab-twin"),
    *(mark.value for mark in Mark),
)
_OF_A_STAFF = ("clef", "staff-key", "staff-meter", "staff-lines")
# These last until the next of their kind, so only a change counts.
SETTINGS = frozenset({"meter", "key", "tempo", "swing", "transposition", "instrument", *_OF_A_STAFF})
# What a setting is when a file does not state it.
DEFAULTS = {"meter": "4/4", "key": NO_SIGNATURE, "tempo": "120 quarters a minute"}


@dataclass(slots=True, eq=False)
class Item:
    """Times are in quarters from the start."""

    kind: str
    time: float
    end: float
    part: int = NO_PART
    value: str = ""  # as it is shown; for a note, "drum" or nothing
    slot: int = 0  # tells apart those that can stand together: a verse, a staff, a grace note's turn
    pitch: float = 0.0  # of a note
    spelling: int | None = None
    hosts: tuple[int, ...] = ()  # the pitches that a marking is attached to
    # `time` and `end` on the timeline that two compared scores share, and the group of parts that it is in there
    at: float = 0.0
    until: float = 0.0
    group: int = NO_PART


@dataclass(frozen=True, slots=True)
class BarExtent:
    """A bar."""

    start: float
    length: float
    movement: int  # from 1
    number: int
    beat: float  # in quarters


@dataclass(slots=True)
class Sheet:
    bars: list[BarExtent]
    parts: list[str]
    notes: list[Item] = field(default_factory=list)
    markings: list[Item] = field(default_factory=list)


def sheet_of(score: Score) -> Sheet:
    """Movements follow one another."""
    whole = join(score)
    ticks = whole.resolution
    numbers = [(index, bar.number) for index, movement in enumerate(score.movements, 1) for bar in movement.bars]
    bars = [
        BarExtent(bar.start / ticks, bar.length / ticks, *place, 4 / bar.meter.unit if bar.meter else 1)
        for bar, place in zip(whole.bars, numbers, strict=True)
    ]
    sheet = Sheet(bars, [part.name or f"part {index}" for index, part in enumerate(whole.parts, 1)])
    if not bars:
        return sheet
    markings = [*_credits(score), *_grid_items(whole)]
    for index, part in enumerate(whole.parts):
        sheet.notes += _notes(part, index, ticks)
        markings += _part_items(part, index)
    distinct = {
        (item.kind, item.time, item.end, item.part, item.value, item.slot, item.hosts): item for item in markings
    }
    for item in distinct.values():
        item.time, item.end = item.time / ticks, item.end / ticks
    sheet.markings = sorted(distinct.values(), key=lambda item: item.time)
    return sheet


def quarters(length: float) -> str:
    """`1 quarter`, `3/2 quarters`."""
    value = Fraction(length).limit_denominator(10_000)
    return f"{value} quarter{'' if 0 < value <= 1 else 's'}"


def _notes(part: Part, index: int, ticks: int) -> Iterator[Item]:
    for sound in sounds(part):
        note = sound.note
        yield Item(
            "note",
            sound.onset / ticks,
            (sound.onset + sound.length) / ticks,
            index,
            "drum" if note.unpitched else "",
            pitch=note.pitch + note.cents / 100,
            spelling=note.spelling,
        )


# From here on times are ticks, until `sheet_of` scales them.


def _credits(score: Score) -> Iterator[Item]:
    def texts(metadata: Metadata) -> tuple[str, ...]:
        people = (metadata.composer, metadata.lyricist, metadata.arranger, metadata.performer)
        return (metadata.title, metadata.subtitle, metadata.work, *people, metadata.rights)

    whole = [score.metadata, score.movements[0].metadata] if len(score.movements) == 1 else [score.metadata]
    said = [text for metadata in whole for text in texts(metadata)]
    said += [credit.text for movement in score.movements for credit in movement.credits]
    return (Item("credit", 0, 0, value=plain(text)) for text in said if text)


def _grid_items(movement: Movement) -> Iterator[Item]:
    passage = 0  # where a repeat sign would go back to
    ending: Item | None = None
    for index, bar in enumerate(movement.bars):
        for kind, value in bar_values(bar, index, bar is movement.bars[-1]):
            yield Item(kind, bar.start, bar.start, value=value)
        yield from _tempos(bar)
        if not bar.ending:
            passage, ending = bar.start if ending else passage, None
        elif ending and movement.bars[index - 1].ending == bar.ending:
            ending.end = bar.end
        else:
            yield (ending := Item("ending", bar.start, bar.end, value=", ".join(map(str, bar.ending))))
        passage = bar.start if bar.repeat_start else passage
        if bar.repeat_times:
            yield Item("repeat", passage, bar.end, value=f"{bar.repeat_times} times")
            passage = passage if bar.ending else bar.end


def _tempos(bar: Bar) -> Iterator[Item]:
    for tempo in bar.tempos:
        tick = bar.start + tempo.offset
        if tempo.quarters_per_minute:
            yield Item("tempo", tick, tick, value=f"{round(tempo.quarters_per_minute, 1):g} quarters a minute")
        if tempo.text:
            yield Item("tempo-text", tick, tick, value=plain(tempo.text))
        yield from (Item(kind, tick, tick, value=value) for kind, value in details(tempo))
        if tempo.ramp:
            yield Item("tempo-ramp", tick, tick + tempo.ramp.length, value=f"to {round(tempo.ramp.target, 1):g}")


def _part_items(part: Part, index: int) -> Iterator[Item]:
    instrument = part.instrument
    if part.name:
        yield Item("part-name", 0, 0, index, plain(part.name))
    if instrument.program is not None:
        yield Item("instrument", 0, 0, index, f"program {instrument.program + 1}")
    if instrument.tuning:
        capo = f", capo {instrument.capo}" if instrument.capo else ""
        yield Item("tuning", 0, 0, index, " ".join(map(pitch_name, instrument.tuning)) + capo)
    yield from (Item(kind, 0, 0, index, value) for kind, value in details(instrument))
    if part.tab_twin:
        yield Item("tab-twin", 0, 0, index)
    for direction in part.directions:
        kind, value = direction_value(direction)
        end = direction.end if isinstance(direction, Line) else direction.onset
        slot = direction.staff if kind in _OF_A_STAFF or getattr(direction, "staff_only", False) else 0
        # Some formats keep chord symbols on a track of their own.
        owner = NO_PART if kind == "chord-symbol" else index
        if value or kind != "dynamic":
            yield Item(kind, direction.onset, end, owner, value, slot)
        yield from (Item(kind, direction.onset, end, owner, value) for kind, value in details(direction))
    yield from _attached_items(part, index)


def _attached_items(part: Part, index: int) -> Iterator[Item]:
    """A sign on a tied note counts as being at the note's attack, wherever the tie is split."""
    attacks = _attacks(part)
    opened: dict[int, tuple[int, tuple[int, ...]]] = {}
    closed: dict[int, int] = {}
    for event in part_events(part):
        hosts = tuple(note.pitch for note in event.notes)
        tick = max((attacks.get(id(note), event.onset) for note in event.notes), default=event.onset)
        for kind, value in event_values(event):
            yield Item(kind, tick, tick, index, value, hosts=hosts)
        for lyric in event.lyrics:
            if lyric.text.strip():
                # A hyphen before a syllable follows from the one after the last, and sources often mark only that.
                text = plain(lyric.text) + ("" if lyric.syllabic.ends_word else "-")
                yield Item("lyric", event.onset, event.onset, index, text, lyric.verse, hosts=hosts)
            if lyric.hidden or lyric.passes:
                yield from (Item(kind, tick, tick, index, value, lyric.verse) for kind, value in details(lyric))
        for note in event.notes:
            attack = attacks.get(id(note), event.onset)
            yield from (
                Item(kind, attack, attack, index, value, hosts=(note.pitch,)) for kind, value in note_values(note)
            )
        for graces, when in ((event.graces, event.onset), (event.after_graces, event.end)):
            for turn, grace in enumerate(graces):
                yield from (Item("grace", when, when, index, pitch_name(note.pitch), turn) for note in grace.notes)
        opened.update(dict.fromkeys(event.slurs_opened, (tick, hosts)))
        closed.update(dict.fromkeys(event.slurs_closed, tick))
    for number, (tick, hosts) in opened.items():
        yield Item("slur", tick, max(tick, closed.get(number, tick)), index, hosts=hosts)


def _attacks(part: Part) -> dict[int, int]:
    """For the `id` of each note that continues a tie, the tick where its sound began."""
    links = tie_links(part)
    attacks: dict[int, int] = {}
    for event in part_events(part) if links else ():
        for note in event.notes:
            if note.tie_start and not note.tie_stop:
                attacks.update((id(held), event.onset) for _, held in tie_chain(event, note, links)[1:])
    return attacks
