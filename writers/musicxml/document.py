"""A score as the text of a MusicXML 4.0 document."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import gcd

from cnconvert.analysis.keys.centres import signatures
from cnconvert.analysis.spelling.speller import spell
from cnconvert.diagnostics import Log, Place
from cnconvert.losses import place_of
from cnconvert.model import Bar, ChordSymbol, Control, Line, Metadata, Meter, Movement, Part, Score
from cnconvert.options import Options
from cnconvert.transforms.join import join
from cnconvert.transforms.unfold import unfold
from cnconvert.writers.musicxml.directions import part_inserts
from cnconvert.writers.musicxml.form import frames, system_inserts
from cnconvert.writers.musicxml.header import header_lines, merged_metadata
from cnconvert.writers.musicxml.instruments import control_setting, part_entries
from cnconvert.writers.musicxml.layout import BarVoice, lay_out
from cnconvert.writers.musicxml.measures import measure
from cnconvert.writers.musicxml.notes import NoteTimes, NoteWriter, PartSetup
from cnconvert.writers.musicxml.numbering import MOST_NUMBERS
from cnconvert.writers.musicxml.staves import bar_settings
from cnconvert.writers.musicxml.twins import with_twin_staff

_PROLOGUE = (
    '<?xml version="1.0" encoding="UTF-8"?>\n'
    '<!DOCTYPE score-partwise PUBLIC "-//Recordare//DTD MusicXML 4.0 Partwise//EN"'
    ' "http://www.musicxml.org/dtds/partwise.dtd">\n'
    '<score-partwise version="4.0">\n'
)


def printable(score: Score, options: Options, log: Log) -> Movement:
    """The score as the one movement that is printed: it has a bar and a part, no routes, and all the metadata."""
    movement = join(score)
    if any(bar.routes for bar in movement.bars):
        first = next(bar for bar in movement.bars if bar.routes)
        message = "repeat signs cannot give this order of play, so it is written out in full"
        log.tally("unfolded", message, place_of(movement, first.start))
        movement = unfold(movement, options.limits, log)
    return replace(
        movement,
        bars=movement.bars or [Bar(0, 4 * movement.resolution, 1, Meter(4, 4))],
        parts=movement.parts or [Part()],
        metadata=merged_metadata(score.metadata, movement.metadata if len(score.movements) == 1 else _shared(score)),
    )


def _shared(score: Score) -> Metadata:
    """What the first of several movements says about the whole."""
    return replace(score.movements[0].metadata, title="", subtitle="") if score.movements else Metadata()


def document(movement: Movement, log: Log, times: NoteTimes | None = None) -> str:
    """`movement` is what `printable` gives. With `times`, notes get an `id` and are entered there."""
    return "".join(_chunks(movement, log, times))


def _chunks(movement: Movement, log: Log, times: NoteTimes | None) -> Iterator[str]:
    entries = part_entries(movement.parts)
    yield _PROLOGUE
    yield from (f"  {line}\n" for line in header_lines(movement, entries) if line)
    keys, spellings, bar_frames = signatures(movement), spell(movement), frames(movement)
    parts = [with_twin_staff(part, movement, spellings) for part in movement.parts]
    layouts = [lay_out(part, movement) for part in parts]
    ticks = _division(movement, layouts)
    for part, entry, layout in zip(parts, entries, layouts, strict=True):
        settings = bar_settings(part, movement, keys, movement.resolution // ticks)
        inserts = part_inserts(part, entry, movement.bars, settings)
        if entry is entries[0]:
            inserts = [above + own for above, own in zip(system_inserts(movement.bars), inserts, strict=True)]
        notes = NoteWriter(PartSetup(part, entry, spellings, movement.resolution, ticks), settings[0], times)
        yield f'  <part id="{entry.id}">\n'
        for bar, frame, setting, voices, found in zip(
            movement.bars, bar_frames, settings, layout, inserts, strict=True
        ):
            yield measure(bar, frame, setting, voices, found, notes, ticks)
        yield "  </part>\n"
        _report(movement, part, notes, log)
    yield "</score-partwise>\n"


def _division(movement: Movement, layouts: Sequence[list[list[BarVoice]]]) -> int:
    """The most ticks that a division can have."""
    times = {piece.length for layout in layouts for voices in layout for voice in voices for piece in voice.pieces}
    times.update(tempo.offset for bar in movement.bars for tempo in bar.tempos)
    for part in movement.parts:
        for found in part.directions:
            if not isinstance(found, Control) or control_setting(found):
                times.update((found.onset, found.end) if isinstance(found, Line) else (found.onset,))
    return gcd(movement.resolution, *times)


def _report(movement: Movement, part: Part, notes: NoteWriter, log: Log) -> None:
    for event in notes.signs.stranded:
        message = "glissandi that lead to no note are left out"
        log.tally("lost-glide", message, place_of(movement, event.onset, part))
    if notes.signs.dropped:
        message = f"slurs and lines are left out where more than {MOST_NUMBERS} overlap"
        log.tally("lost-slur", message, Place(part=part.name), notes.signs.dropped)
    for found in part.directions:
        if isinstance(found, Control) and not control_setting(found):
            message = "playback controls other than steps of program, volume and pan are not kept in MusicXML"
            log.tally("lost-control", message, place_of(movement, found.onset, part))
        if isinstance(found, ChordSymbol) and (found.root_cents or found.upper_cents):
            message = "the detuning of chord symbols is left out"
            log.tally("lost-microtone", message, place_of(movement, found.onset, part))
