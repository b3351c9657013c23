"""A score as the text of a MusicXML 4.0 document."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import pairwise
from math import gcd

from cnconvert.diagnostics import Log, Place
from cnconvert.losses import place_of
from cnconvert.model import ChordSymbol, ClefChange, ClefSign, Control, Dynamic, FiguredBass, Line, Movement, Part
from cnconvert.notations.musescore import is_stock_velocity
from cnconvert.writers.measures.movement import Measure, PrintedMovement
from cnconvert.writers.musicxml.directions import part_inserts
from cnconvert.writers.musicxml.form import measure_tags, system_inserts
from cnconvert.writers.musicxml.header import header_lines
from cnconvert.writers.musicxml.instruments import control_setting, part_entries
from cnconvert.writers.musicxml.measures import measure_element
from cnconvert.writers.musicxml.notes import NoteTimes, NoteWriter, PartSetup
from cnconvert.writers.musicxml.numbering import MOST_NUMBERS
from cnconvert.writers.musicxml.staves import Attributes
from cnconvert.writers.musicxml.twins import with_twin_staff

_PROLOGUE = (
    '<?xml version="1.0" encoding="UTF-8"?>\n'
    '<!DOCTYPE score-partwise PUBLIC "-//Recordare//DTD MusicXML 4.0 Partwise//EN"'
    ' "http://www.musicxml.org/dtds/partwise.dtd">\n'
    '<score-partwise version="4.0">\n'
)


def document(movement: Movement, log: Log, times: NoteTimes | None = None) -> str:
    """`movement` is what `printable` gives. With `times`, notes get an `id` and are entered there."""
    return "".join(_chunks(movement, log, times))


def _chunks(movement: Movement, log: Log, times: NoteTimes | None) -> Iterator[str]:
    entries = part_entries(movement.parts)
    yield _PROLOGUE
    yield from (f"  {line}\n" for line in header_lines(movement, entries) if line)
    view, all_tags = PrintedMovement(movement), measure_tags(movement)
    parts = [with_twin_staff(part, movement, view.spellings) for part in movement.parts]
    layouts = [view.measures(part) for part in parts]
    ticks = _division(movement, layouts)
    for part, entry, measures in zip(parts, entries, layouts, strict=True):
        inserts = part_inserts(part, entry, movement.bars, [measure.setting for measure in measures])
        if entry is entries[0]:
            inserts = [above + own for above, own in zip(system_inserts(movement.bars), inserts, strict=True)]
        attributes = Attributes(part, movement.resolution // ticks)
        notes = NoteWriter(PartSetup(part, entry, movement.resolution, ticks), measures[0].setting, times)
        yield f'  <part id="{entry.id}">\n'
        for measure, tags, bar_inserts in zip(measures, all_tags, inserts, strict=True):
            yield measure_element(measure, tags, attributes, bar_inserts, notes, ticks)
        yield "  </part>\n"
        _report(movement, part, notes, log)
        for measure in measures if part.tab_twin else ():
            if any(staff.shift != staff.transposition for staff in measure.setting.staves):
                message = "beside its tablature, a staff in the enharmonic key may be read with other spellings"
                log.note("respelled", message, place_of(movement, measure.frame.bar.start, part))
    yield "</score-partwise>\n"


def _division(movement: Movement, layouts: Sequence[list[Measure]]) -> int:
    """The most ticks that a division can have."""
    voices = (voice for measures in layouts for measure in measures for voice in measure.voices)
    times = {piece.length for voice in voices for piece in voice.pieces}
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
    for event in notes.signs.bends.split.values():
        message = "a bend over tied notes is written on each of them apart"
        log.note("bend-split", message, place_of(movement, event.onset, part))
    _report_pitches_on_drum_staves(movement, part, log)
    _report_overlapping_figures(movement, part, log)
    for found in part.directions:
        if isinstance(found, Control) and not control_setting(found):
            message = "playback controls other than steps of program, volume and pan are not kept in MusicXML"
            log.tally("lost-control", message, place_of(movement, found.onset, part))
        if isinstance(found, Dynamic) and found.velocity and is_stock_velocity(found.mark, found.velocity):
            message = "a dynamic's level is written, but is taken for MuseScore's default when MusicXML is read"
            log.note("lost-dynamic-level", message, place_of(movement, found.onset, part))
        if isinstance(found, ChordSymbol) and (diagram := found.diagram):
            ends = (string for barre in diagram.barres for string in (barre.first, barre.last))
            if any(diagram.frets[string] is None for string in ends):
                message = "a barre that ends on a string that is not played stops that string in MusicXML"
                log.tally("lost-chord-diagram", message, place_of(movement, found.onset, part))
        if isinstance(found, ChordSymbol) and (found.root_cents or found.upper_cents):
            message = "the detuning of chord symbols is left out"
            log.tally("lost-microtone", message, place_of(movement, found.onset, part))


def _report_overlapping_figures(movement: Movement, part: Part, log: Log) -> None:
    """Those under one note have no times of their own: each starts where the one before it ends."""
    figures = [found for found in part.directions if isinstance(found, FiguredBass)]
    for staff in {found.staff for found in figures}:
        onsets = {event.onset for voice in part.voices if voice.staff == staff for event in voice.events}
        for before, found in pairwise(own for own in figures if own.staff == staff):
            if found.onset < before.end and (found.onset == before.onset or found.onset not in onsets):
                message = "bass figures that overlap under one note follow one another in MusicXML"
                log.tally("lost-figured-bass", message, place_of(movement, found.onset, part))


def _report_pitches_on_drum_staves(movement: Movement, part: Part, log: Log) -> None:
    """Programs write drums so, unless the part has a melodic sound."""
    clefs = [found for found in part.directions if isinstance(found, ClefChange)]
    if part.instrument.program or all(change.clef.sign is not ClefSign.PERCUSSION for change in clefs):
        return
    onsets = []
    for voice in part.voices:
        own = [change for change in clefs if change.staff == voice.staff]
        for event in voice.events:
            index = bisect_right(own, event.onset, key=lambda change: change.onset)
            if index and own[index - 1].clef.sign is ClefSign.PERCUSSION:
                onsets += [event.onset for note in event.notes if not note.unpitched]
    if onsets:
        message = "pitched notes under a percussion clef are taken for drums when MusicXML is read"
        log.tally("read-as-drums", message, place_of(movement, min(onsets), part), len(onsets))
