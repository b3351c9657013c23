"""Which kinds of musical content a movement has, so that a writer can report those that it cannot hold."""

from collections.abc import Collection, Iterator
from enum import Enum

from cnconvert import model
from cnconvert.diagnostics import Log, Place
from cnconvert.model import Bar, Event, Mark, Movement, Part
from cnconvert.model.walk import bar_index, part_events


class Feature(Enum):
    """Every kind of content beside pitch, time and the marks. The values are what a warning calls them."""

    GRACE = "grace notes"
    LYRIC = "lyrics"
    SLUR = "slurs"
    TREMOLO = "tremolos"
    CUE = "cue sizes"
    HIDDEN = "hidden-note flags"
    MICROTONE = "microtones"
    UNPITCHED = "unpitched notes"
    VELOCITY = "note velocities"
    FINGERING = "fingerings"
    STRING = "strings and frets"
    PARTIAL = "harmonic numbers"
    BEND = "bends"
    GLIDE = "glissandi"
    NOTEHEAD = "notehead shapes"
    DYNAMIC = "dynamics"
    WORDS = "text directions"
    HAIRPIN = "hairpins"
    PEDAL = "pedal marks"
    OCTAVE_LINE = "octave lines"
    CLEF = "clefs"
    STAFF_KEY = "key signatures of single staves"
    TRANSPOSITION = "instrument transpositions"
    CONTROL = "playback controls"
    CHORD_SYMBOL = "chord symbols"
    INSTRUMENT = "instrument sounds"
    TUNING = "string tunings"
    GROUP = "part groups"
    KEY = "key signatures"
    TEMPO = "tempos"
    TEMPO_TEXT = "tempo words"
    TEMPO_RAMP = "gradual tempo changes"
    SWING = "swing settings"
    SECTION = "rehearsal marks"
    REMARK = "remarks"
    BARLINE = "special bar lines"
    REPEAT = "repeats"
    ENDING = "endings"
    JUMP = "jumps"


Kind = Feature | Mark

_DIRECTIONS = {
    model.Dynamic: Feature.DYNAMIC,
    model.Words: Feature.WORDS,
    model.Hairpin: Feature.HAIRPIN,
    model.Pedal: Feature.PEDAL,
    model.OctaveLine: Feature.OCTAVE_LINE,
    model.ClefChange: Feature.CLEF,
    model.StaffKey: Feature.STAFF_KEY,
    model.Transposition: Feature.TRANSPOSITION,
    model.Control: Feature.CONTROL,
    model.ChordSymbol: Feature.CHORD_SYMBOL,
}


def census(movement: Movement) -> Iterator[tuple[Kind, int, Part | None]]:
    """Each occurrence: its kind, its tick, and its part unless it belongs to the bar grid."""
    yield from ((Feature.GROUP, 0, None) for _ in movement.groups)
    before = None
    for bar in movement.bars:
        yield from ((kind, bar.start, None) for kind in _bar_kinds(bar, before, bar is movement.bars[-1]))
        before = bar
    for part in movement.parts:
        if part.instrument.program is not None:
            yield Feature.INSTRUMENT, 0, part
        if part.instrument.tuning:
            yield Feature.TUNING, 0, part
        for direction in part.directions:
            yield _DIRECTIONS[type(direction)], direction.onset, part
        for event in part_events(part):
            for kind in _event_kinds(event):
                yield kind, event.onset, part


def report_losses(movement: Movement, kept: Collection[Kind], format_name: str, log: Log) -> None:
    """One counted warning for each kind of content that is not in `kept`."""
    lost: dict[Kind, tuple[int, int, Part | None]] = {}
    for kind, tick, part in census(movement):
        if kind not in kept:
            count, first, first_part = lost.get(kind, (0, tick, part))
            lost[kind] = (count + 1, first, first_part) if first <= tick else (count + 1, tick, part)
    for kind, (count, tick, part) in lost.items():
        name = kind.value if isinstance(kind, Feature) else f"{kind.value} marks"
        code = "lost-" + kind.name.lower().replace("_", "-")
        log.tally(code, f"{name} are not kept in {format_name}", place_of(movement, tick, part), count)


def place_of(movement: Movement, tick: int, part: Part | None = None) -> Place:
    number = movement.bars[bar_index(movement.bars, tick)].number if movement.bars else None
    return Place(bar=number, part=part.name if part else "")


def _bar_kinds(bar: Bar, before: Bar | None, is_last: bool) -> Iterator[Feature]:
    for tempo in bar.tempos:
        if tempo.quarters_per_minute:
            yield Feature.TEMPO
        if tempo.text:
            yield Feature.TEMPO_TEXT
        if tempo.ramp:
            yield Feature.TEMPO_RAMP
    present = {
        Feature.KEY: bar.key and bar.key.fifths != (before.key.fifths if before and before.key else 0),
        Feature.SWING: bar.swing and (not before or bar.swing != before.swing),
        Feature.SECTION: bar.section,
        Feature.REMARK: bar.remarks,
        Feature.BARLINE: bar.barline and not (is_last and bar.barline is model.Barline.FINAL),
        Feature.REPEAT: bar.repeat_times,
        Feature.ENDING: bar.ending and (not before or bar.ending != before.ending),
        Feature.JUMP: bar.jump or bar.routes,
    }
    yield from (feature for feature, there in present.items() if there)


def _event_kinds(event: Event) -> list[Kind]:
    kinds: list[Kind] = [*event.marks]
    if event.lyrics or event.slurs_opened:
        kinds += [Feature.LYRIC] * len(event.lyrics) + [Feature.SLUR] * len(event.slurs_opened)
    if event.grace:
        kinds += [Feature.GRACE] * len(event.notes)
    if event.tremolo:
        kinds.append(Feature.TREMOLO)
    if event.cue:
        kinds.append(Feature.CUE)
    for note in event.notes:
        if note.cents:
            kinds.append(Feature.MICROTONE)
        if note.unpitched:
            kinds.append(Feature.UNPITCHED)
        if note.hidden:
            kinds.append(Feature.HIDDEN)
        if note.velocity is not None:
            kinds.append(Feature.VELOCITY)
        if note.fingering:
            kinds.append(Feature.FINGERING)
        if note.string is not None or note.fret is not None:
            kinds.append(Feature.STRING)
        if note.partial:
            kinds.append(Feature.PARTIAL)
        if note.bend:
            kinds.append(Feature.BEND)
        if note.glide:
            kinds.append(Feature.GLIDE)
        if note.head:
            kinds.append(Feature.NOTEHEAD)
    return kinds
