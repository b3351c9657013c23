"""A score as flat lists of notes and markings, with what formats differ in (voices, ticks, tie splits) taken out."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction

from cnconvert import model
from cnconvert.analysis.harmony.chord_symbols import chord_name
from cnconvert.analysis.ties import sounds, tie_chain, tie_links
from cnconvert.model import Bar, Barline, Direction, Event, Line, Mark, Metadata, Movement, Note, Part, Score
from cnconvert.model.pitch import pitch_name
from cnconvert.model.walk import part_events
from cnconvert.transforms.join import join

NO_PART = -1
# How the music is printed, which a writer infers when it is not told. Compared only on request.
ENGRAVING = ("spelling", "clef", "staff-key", "credit", "part-name")
MARKINGS = (
    *("bar", "part", "meter", "key", "tempo", "tempo-text", "tempo-ramp", "swing", "section", "remark", "barline"),
    *("repeat", "ending", "jump", "grace", "lyric", "slur", "dynamic", "hairpin", "words", "pedal", "octave-line"),
    *("chord-symbol", "instrument", "transposition", "tuning", "control", "velocity", "tremolo", "cue", "hidden"),
    *("fingering", "string", "partial", "bend", "glide", "notehead"),
    *(mark.value for mark in Mark),
)
# These last until the next of their kind, so only a change counts.
SETTINGS = frozenset({"meter", "key", "tempo", "swing", "clef", "staff-key", "transposition", "instrument"})
# What a setting is when a file does not state it.
DEFAULTS = {"meter": "4/4", "key": "no sharps or flats", "tempo": "120 quarters a minute"}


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
    return (Item("credit", 0, 0, value=_plain(text)) for metadata in whole for text in texts(metadata) if text)


def _grid_items(movement: Movement) -> Iterator[Item]:
    passage = 0  # where a repeat sign would go back to
    ending: Item | None = None
    for index, bar in enumerate(movement.bars):
        for kind, value in _bar_values(bar, index, bar is movement.bars[-1]):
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


def _bar_values(bar: Bar, index: int, is_last: bool) -> Iterator[tuple[str, str]]:
    meter = bar.meter
    yield "meter", f"{'+'.join(map(str, meter.groups)) or meter.beats}/{meter.unit}" if meter else "unmetered"
    if bar.key:
        yield "key", _signature(bar.key.fifths)
    yield "swing", f"{bar.swing.share:.2f} on 1/{bar.swing.unit}" if bar.swing else ""
    if bar.section:
        yield "section", _plain(bar.section)
    yield from (("remark", _plain(remark)) for remark in bar.remarks)
    if bar.barline and not (bar.barline is Barline.FINAL and (is_last or bar.repeat_times)):
        yield "barline", bar.barline.value
    signs = {"segno": bar.segno, "coda": bar.coda, "to coda": bar.to_coda, "fine": bar.fine}
    yield from (("jump", sign) for sign, there in signs.items() if there)
    if bar.jump:
        yield "jump", bar.jump.value.replace("-", " ")
    if bar.routes:
        yield "jump", "by " + ", then ".join(f"{target - index:+} bars" for target in bar.routes)


def _tempos(bar: Bar) -> Iterator[Item]:
    for tempo in bar.tempos:
        tick = bar.start + tempo.offset
        if tempo.quarters_per_minute:
            yield Item("tempo", tick, tick, value=f"{round(tempo.quarters_per_minute, 1):g} quarters a minute")
        if tempo.text:
            yield Item("tempo-text", tick, tick, value=_plain(tempo.text))
        if tempo.ramp:
            yield Item("tempo-ramp", tick, tick + tempo.ramp.length, value=f"to {round(tempo.ramp.target, 1):g}")


def _part_items(part: Part, index: int) -> Iterator[Item]:
    instrument = part.instrument
    if part.name:
        yield Item("part-name", 0, 0, index, _plain(part.name))
    if instrument.program is not None:
        yield Item("instrument", 0, 0, index, f"program {instrument.program + 1}")
    if instrument.tuning:
        capo = f", capo {instrument.capo}" if instrument.capo else ""
        yield Item("tuning", 0, 0, index, " ".join(map(pitch_name, instrument.tuning)) + capo)
    for direction in part.directions:
        kind, value = _direction_value(direction)
        end = direction.end if isinstance(direction, Line) else direction.onset
        slot = direction.staff if kind in ("clef", "staff-key") else 0
        # Some formats keep chord symbols on a track of their own.
        yield Item(kind, direction.onset, end, NO_PART if kind == "chord-symbol" else index, value, slot)
    yield from _attached_items(part, index)


def _direction_value(direction: Direction) -> tuple[str, str]:
    match direction:
        case model.Dynamic(mark=mark):
            return "dynamic", _plain(mark)
        case model.Words(text=text):
            return "words", _plain(text)
        case model.Hairpin(louder=louder):
            return "hairpin", "crescendo" if louder else "diminuendo"
        case model.Pedal():
            return "pedal", ""
        case model.OctaveLine(octaves=octaves):
            return "octave-line", f"{octaves:+} octaves"
        case model.ClefChange(clef=clef):
            return "clef", f"{clef.sign.value}{clef.line}" + (f" {clef.octaves:+} octaves" if clef.octaves else "")
        case model.StaffKey(key=key):
            return "staff-key", _signature(key.fifths) if key else ""
        case model.Transposition(semitones=semitones):
            return "transposition", f"{semitones:+} semitones" if semitones else ""
        case model.ChordSymbol():
            return "chord-symbol", chord_name(direction)
        case model.Control(kind=model.ControlKind.PROGRAM, value=value):
            return "instrument", f"program {round(value) + 1}"
        case model.Control(kind=kind, number=number, value=value, target=target):
            return "control", f"{kind.value} {number} at {value:g}" + ("" if target is None else f" to {target:g}")
    raise TypeError(f"unknown direction {type(direction).__name__}")


def _attached_items(part: Part, index: int) -> Iterator[Item]:
    """A sign on a tied note counts as being at the note's attack, wherever the tie is split."""
    attacks = _attacks(part)
    opened: dict[int, tuple[int, tuple[int, ...]]] = {}
    closed: dict[int, int] = {}
    for event in part_events(part):
        hosts = tuple(note.pitch for note in event.notes)
        tick = max((attacks.get(id(note), event.onset) for note in event.notes), default=event.onset)
        for kind, value in _event_values(event):
            yield Item(kind, tick, tick, index, value, hosts=hosts)
        for lyric in event.lyrics:
            if lyric.text.strip():
                # A hyphen before a syllable follows from the one after the last, and sources often mark only that.
                text = _plain(lyric.text) + ("" if lyric.syllabic.ends_word else "-")
                yield Item("lyric", event.onset, event.onset, index, text, lyric.verse, hosts=hosts)
        for note in event.notes:
            attack = attacks.get(id(note), event.onset)
            yield from (
                Item(kind, attack, attack, index, value, hosts=(note.pitch,)) for kind, value in _note_values(note)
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


def _event_values(event: Event) -> list[tuple[str, str]]:
    values = [(mark.value, "") for mark in event.marks]
    if event.tremolo:
        values.append(("tremolo", f"{event.tremolo} strokes"))
    if event.cue and event.notes:
        values.append(("cue", ""))
    return values


def _note_values(note: Note) -> Iterator[tuple[str, str]]:
    if note.hidden:
        yield "hidden", ""
    if note.velocity is not None:
        yield "velocity", str(note.velocity)
    if note.fingering:
        yield "fingering", note.fingering
    if note.string is not None or note.fret is not None:
        places = {"string": note.string, "fret": note.fret}
        yield "string", ", ".join(f"{name} {number}" for name, number in places.items() if number is not None)
    if note.partial:
        yield "partial", str(note.partial)
    if note.bend:
        yield "bend", f"{note.bend:+g} semitones"
    if note.glide:
        yield "glide", note.glide.value
    if note.head:
        yield "notehead", note.head.value


def _signature(fifths: int) -> str:
    if not fifths:
        return DEFAULTS["key"]
    return f"{abs(fifths)} {'sharp' if fifths > 0 else 'flat'}{'s' if abs(fifths) > 1 else ''}"


def _plain(text: str) -> str:
    return " ".join(text.split())
