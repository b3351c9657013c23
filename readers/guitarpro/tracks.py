"""Hands a track to the builder: its events, and the directions that Guitar Pro keeps on each beat."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import groupby
from typing import NamedTuple, TypeVar

from cnconvert.harmony.chord_symbols import parse_chord_name
from cnconvert.harmony.suffixes import with_suffix_understood
from cnconvert.model import (
    ClefChange,
    ClefSign,
    Control,
    ControlKind,
    Credit,
    DrawnLine,
    Dynamic,
    Event,
    Hairpin,
    InstrumentChange,
    Mark,
    OctaveLine,
    Part,
    Pedal,
    Shorthand,
    ShorthandKind,
    Transposition,
    Tuplet,
    Words,
)
from cnconvert.model.pitch import nearest_spelling
from cnconvert.readers.builder import MovementBuilder, add_mark
from cnconvert.readers.guitarpro.lyrics import add_verse, syllables
from cnconvert.readers.guitarpro.notes import VoiceNotes
from cnconvert.readers.guitarpro.song import Beat, Song, Track

_Value = TypeVar("_Value")
_DEFAULT_DYNAMICS = ({"f"}, {"mf"})  # a track that has only one of these has none


class Placed(NamedTuple):
    beat: Beat
    event: Event
    bar: int


class TrackBuilder:
    def __init__(self, builder: MovementBuilder, song: Song, track: Track) -> None:
        self._builder, self._song, self._track = builder, song, track
        self._bars, self._resolution = builder.bars, builder.movement.resolution
        instrument = replace(track.instrument, tuning=track.tunings[0])
        if not track.has_tablature:
            instrument = replace(instrument, tuning=(), capo=0)
        part = Part(track.name, staves=len(track.staves), instrument=instrument, abbreviation=track.abbreviation)
        self._part = builder.add_part(part)
        self._part.keys_are_sounding = True

    def build(self) -> None:
        track, part = self._track, self._part
        if track.transposition and not track.is_drums:
            part.add_direction(Transposition(0, 0, track.transposition, nearest_spelling(track.transposition, 0)))
        for index, bar in enumerate(self._song.bars):
            if bar.key and (index == 0 or bar.key != self._song.bars[index - 1].key):
                part.add_key(self._bars[index].start, bar.key)
        has_strings = False
        for staff, bars in enumerate(track.staves):
            self._add_bar_signs(staff)
            voices = [self._voice(staff, number) for number in range(max((len(bar.voices) for bar in bars), default=0))]
            self._add_beat_signs(staff, voices)
            self._add_words(staff, voices)
            has_strings |= any(note.string for voice in voices for one in voice for note in one.event.notes)
        part.part.tab_twin = track.has_tablature and has_strings
        self._add_changes()
        if track.is_muted:
            part.note("guitarpro-muted", "a muted track is read, and plays", 0)

    def _voice(self, staff: int, number: int) -> list[Placed]:
        notes = VoiceNotes(self._part, self._track, staff, self._resolution)
        placed: list[Placed] = []
        fermatas = self._song.fermatas
        for index, (bar, staff_bar) in enumerate(zip(self._bars, self._track.staves[staff], strict=True)):
            tick, first = bar.start, len(placed)
            for beat in staff_bar.voices[number] if number < len(staff_bar.voices) else ():
                length = self._ticks(beat.length)
                event = notes.event(beat, tick, length)
                placed.append(Placed(beat, event, index))
                if fermatas and length and (index, Fraction(tick - bar.start, self._resolution)) in fermatas:
                    add_mark(event, Mark.FERMATA)
                if length or (beat.is_grace and event.notes):
                    self._part.add_event(event, f"{staff}.{number}", staff)
                tick += length
            _state_tuplets([one for one in placed[first:] if one.event.length])
        notes.finish()
        return placed

    def _add_bar_signs(self, staff: int) -> None:
        clef = None
        for index, staff_bar in enumerate(self._track.staves[staff]):
            start = self._bars[index].start
            is_fitting = staff_bar.clef and (staff_bar.clef.sign is ClefSign.PERCUSSION) == self._track.is_drums
            if staff_bar.clef and is_fitting and staff_bar.clef != clef:
                self._part.add_direction(ClefChange(start, staff, clef := staff_bar.clef))
            if size := staff_bar.repeats_bars:
                end = self._bars[min(index + size, len(self._bars)) - 1].end
                self._part.add_direction(Shorthand(start, staff, end, ShorthandKind.BAR_REPEAT, size))

    def _add_beat_signs(self, staff: int, voices: list[list[Placed]]) -> None:
        add = self._part.add_direction
        beats = sorted((one for voice in voices for one in voice), key=lambda one: one.event.onset)
        levels = {one.event.onset: one.beat.dynamic for one in reversed(beats) if one.beat.dynamic and one.event.notes}
        if set(levels.values()) not in _DEFAULT_DYNAMICS:
            for mark, run in groupby(sorted(levels), key=levels.__getitem__):
                add(Dynamic(next(run), staff, mark))
        sounding = [one for one in beats if one.event.notes]
        for start, end, _ in _runs(sounding, lambda beat: any(note.is_palm_muted for note in beat.notes) or None):
            add(Words(start, staff, "P.M."))
            if start < end.onset:
                add(DrawnLine(start, staff, end.end))
        for voice in voices:
            for start, last, louder in _runs(voice, lambda beat: beat.grows_louder):
                add(Hairpin(start, staff, last.end, louder))
        for start, last, octaves in _runs(sounding, lambda beat: beat.octaves or None):
            add(OctaveLine(start, staff, last.end, octaves))
        for start, last, _ in _runs(sounding, lambda beat: beat.is_slashed or None):
            add(Shorthand(start, staff, last.end, ShorthandKind.RHYTHM))
        for beat, event, _ in beats:
            if beat.text:
                add(Words(event.onset, staff, beat.text))
            if beat.chord and (symbol := parse_chord_name(beat.chord.name, event.onset, staff, any_suffix=True)):
                add(replace(with_suffix_understood(symbol), diagram=beat.chord.diagram))
            elif beat.chord:
                self._part.part.directions += [Words(event.onset, staff, beat.chord.name)] if beat.chord.name else []
                if beat.chord.diagram:
                    self._builder.reporter.skip(
                        "the diagrams of chords with no usual name", self._part.place(event.onset)
                    )

    def _add_words(self, staff: int, voices: list[list[Placed]]) -> None:
        """Later versions keep each syllable on its beat, as well as the whole text."""
        for voice in voices:
            for number in range(max((len(one.beat.syllables) for one in voice), default=0)):
                sung = (one for one in voice if number < len(one.beat.syllables))
                add_verse(((one.event, one.beat.syllables[number]) for one in sung), number + 1)
        if staff or any(one.event.lyrics for voice in voices for one in voice):
            return
        struck = [
            one
            for one in (voices[0] if voices else ())
            if one.event.length and not all(note.tie_stop for note in one.event.notes)
        ]
        for number, (first_bar, text) in enumerate(self._track.verses, 1):
            events, words = [one.event for one in struck if one.bar >= first_bar], list(syllables(text))
            add_verse(zip(events, words, strict=False), number)
            if left_over := " ".join(filter(None, words[len(events) :])):
                self._builder.movement.credits.append(Credit(left_over.replace("- ", ""), below=True))
                self._part.note("guitarpro-lyrics", "words that have no notes to go on are put under the music", 0)

    def _add_changes(self) -> None:
        instrument = self._part.part.instrument
        program, pressed_at = instrument.program, None
        for change in sorted(self._track.changes, key=lambda change: (change.bar, change.offset)):
            bar = self._bars[change.bar]
            tick = min(bar.end, bar.start + self._ticks(change.offset))
            if change.program is not None and change.program != program:
                program = change.program
                if tick:
                    self._part.add_direction(InstrumentChange(tick, 0, replace(instrument, program=program)))
                else:
                    instrument.program = program
            elif change.controller:
                self._part.add_direction(Control(tick, 0, tick, ControlKind.CONTROLLER, *change.controller))
            elif change.pedal_down is not None:
                if pressed_at is not None:
                    self._part.add_direction(Pedal(pressed_at, len(self._track.staves) - 1, tick))
                pressed_at = tick if change.pedal_down else None
        if pressed_at is not None:
            self._part.unclosed_lines.append(Pedal(pressed_at, len(self._track.staves) - 1, pressed_at))

    def _ticks(self, quarters: Fraction) -> int:
        return quarters.numerator * self._resolution // quarters.denominator


def _runs(beats: list[Placed], value: Callable[[Beat], _Value | None]) -> Iterator[tuple[int, Event, _Value]]:
    """The onset and the last event of each run of beats that have one value other than None."""
    for shared, run in groupby(beats, key=lambda one: value(one.beat)):
        if shared is not None:
            events = [one.event for one in run]
            yield events[0].onset, events[-1], shared


def _state_tuplets(beats: list[Placed]) -> None:
    """The file marks each beat. A tuplet is whole when its beats add up to its number of one plain value."""
    for ratios, run in groupby(beats, key=lambda one: one.beat.tuplets):
        if len(ratios) != 1:
            continue
        (actual, normal), first, written = ratios[0], None, Fraction(0)
        for beat, event, _ in run:
            first, written = first or event, written + beat.written
            unit = written / actual
            if first is not event and (unit.numerator * unit.denominator).bit_count() == 1:
                first.tuplets = (Tuplet(actual, normal, unit * normal),)
                first, written = None, Fraction(0)
