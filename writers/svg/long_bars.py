"""Verovio ends a system only at a bar line, so a chant or a cadenza is cut into bars with invisible lines."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

from cnconvert.analysis.spelling.speller import spell
from cnconvert.model import AccidentalStyle, Bar, Barline, BarSign, Event, Movement, Note, Part
from cnconvert.model.pitch import octave_of, step_of
from cnconvert.model.walk import bar_index, events_by_bar
from cnconvert.transforms.split_at_bars import split_at_bars

# Widths are in letters of the lyrics. A system on A4 has room for about 100, and one on a phone for 45.
_NOTE_WIDTH = 2
_WIDEST_BAR, _WIDEST_FREE_BAR, _NARROWEST_CUT = 100, 45, 16
_OPENING_SIGNS = (BarSign.SEGNO, BarSign.CODA, BarSign.ENDING, BarSign.REPEAT_START)


def with_long_bars_cut(movement: Movement) -> Movement:
    events: dict[int, list[Event]] = {}
    for voice in (voice for part in movement.parts for voice in part.voices):
        for index, in_bar in events_by_bar(voice, movement.bars).items():
            events.setdefault(index, []).extend(in_bar)
    cuts = [_cuts(bar, events.get(index, []), movement.resolution) for index, bar in enumerate(movement.bars)]
    if not any(cuts):
        return movement
    bars = [short for bar, ticks in zip(movement.bars, cuts, strict=True) for short in _cut_bar(bar, ticks)]
    spellings = spell(movement)
    return replace(movement, bars=bars, parts=[_cut_part(part, movement, bars, spellings) for part in movement.parts])


def _cuts(bar: Bar, events: Sequence[Event], resolution: int) -> list[int]:
    widths: dict[int, int] = {}
    for event in events:
        width = max([_NOTE_WIDTH, *(len(lyric.text) + 1 for lyric in event.lyrics)])
        widths[event.onset] = max(width, widths.get(event.onset, 0))
    left = sum(widths.values())
    is_free = bar.meter is None or bar.length > bar.meter.ticks(resolution)
    if left <= (_WIDEST_FREE_BAR if is_free else _WIDEST_BAR):
        return []
    onsets = sorted(widths)
    inside_words = {event.onset for event in events if any(not lyric.syllabic.starts_word for lyric in event.lyrics)}
    inside_tremolos = {event.end for event in events if event.tremolo_to_next}
    cuts, taken = [], 0
    for onset, following in pairwise(onsets):
        taken, left = taken + widths[onset], left - widths[onset]
        # A beat's start keeps beams and tuplets whole. The longer the wait for one, the less is asked of a place.
        offset = following - bar.start
        is_good = offset % resolution == 0 and following not in inside_words
        will_do = taken >= 2 * _NARROWEST_CUT and 4 * offset % resolution == 0
        if min(taken, 2 * left) >= _NARROWEST_CUT and (is_good or will_do) and following not in inside_tremolos:
            cuts.append(following)
            taken = 0
    return cuts


def _cut_bar(bar: Bar, ticks: Sequence[int]) -> Iterator[Bar]:
    for start, end in pairwise([bar.start, *ticks, bar.end]):
        tempos = tuple(
            replace(tempo, offset=bar.start + tempo.offset - start)
            for tempo in bar.tempos
            if start <= min(bar.start + tempo.offset, bar.end - 1) < end
        )
        details = tuple(
            detail
            for detail in bar.details
            if (start == bar.start if detail.sign in _OPENING_SIGNS else end == bar.end)
        )
        short = replace(bar, start=start, length=end - start, tempos=tempos, details=details)
        if start > bar.start:
            short.section, short.remarks = "", ()
            short.repeat_start = short.segno = short.coda = short.meter_hidden = False
        if end < bar.end:
            short.barline, short.repeat_times, short.jump, short.routes = Barline.INVISIBLE, 0, None, ()
            short.to_coda = short.fine = short.fermata = short.repeat_after_jump = False
        yield short


def _cut_part(part: Part, movement: Movement, bars: Sequence[Bar], spellings: Mapping[int, int]) -> Part:
    """An accidental lasts through the bar that the reader sees, so one that ends it is printed, past a cut too."""
    restated: dict[int, Note] = {}
    latest: dict[tuple[int, int, str, int], int] = {}  # the spelling of each line of each staff, in each long bar
    staffed = [(event.onset, voice.staff, event) for voice in part.voices for event in voice.events]
    for onset, staff, event in sorted(staffed, key=lambda entry: entry[0]):
        for note in (note for sound in (*event.graces, event, *event.after_graces) for note in sound.notes):
            if (spelling := spellings.get(id(note), note.spelling)) is not None:
                line = (bar_index(movement.bars, onset), staff, step_of(spelling), octave_of(note.pitch, spelling))
                if latest.get(line, spelling) != spelling and note.accidental is None:
                    restated[id(note)] = replace(note, spelling=spelling, accidental=AccidentalStyle.PLAIN)
                latest[line] = spelling

    def with_accidentals(event: Event) -> Event:
        return replace(
            event,
            notes=[restated.get(id(note), note) for note in event.notes],
            graces=tuple(map(with_accidentals, event.graces)),
            after_graces=tuple(map(with_accidentals, event.after_graces)),
        )

    voices = [replace(voice, events=split_at_bars(map(with_accidentals, voice.events), bars)) for voice in part.voices]
    return replace(part, voices=voices)
