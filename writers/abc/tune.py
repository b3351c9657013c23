"""One movement as the lines of a tune."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from cnconvert.analysis.clefs import infer_clefs
from cnconvert.diagnostics import Log
from cnconvert.model import TREBLE, ClefChange, Event, Key, Metadata, Movement, Part, StaffLines, Voice
from cnconvert.model.walk import bar_index, events_by_bar
from cnconvert.notations.abc_text import encoded
from cnconvert.options import Options
from cnconvert.transforms.spelled import spelled
from cnconvert.writers.abc import form, header
from cnconvert.writers.abc.definitions import definition_lines, midi_lines
from cnconvert.writers.abc.directions import OWN_LABEL, Hanger
from cnconvert.writers.abc.lyrics import verses_of, word_lines
from cnconvert.writers.abc.notes import NoteWriter
from cnconvert.writers.abc.pitches import Speller
from cnconvert.writers.abc.repeats import with_plain_repeats
from cnconvert.writers.abc.rhythm import bar_text, fitting_unit
from cnconvert.writers.abc.rows import Row, rows_of
from cnconvert.writers.abc.staves import Setting, Staff, named_keys, staves_of
from cnconvert.writers.measures.long_rests import joined_rests
from cnconvert.writers.measures.report import Reporter
from cnconvert.writers.measures.rhythm import Frame, frames_of

# A line of several voices is seldom as wide as a page, so the program that prints it breaks the systems. With its
# usual limits, abcm2ps puts more on some of them than it can then fit.
_SYSTEM_BREAKS = ("%%linebreak <none>", "%%maxshrink 0.1", "%%breaklimit 0.5")


def tune_lines(number: int, movement: Movement, whole: Metadata, options: Options, log: Log) -> list[str]:
    """`whole` is what the score says of itself, if this is its only tune."""
    titles = [f"X:{number}", *header.title_lines(whole, movement.metadata, log)]
    if not movement.bars:
        return [*titles, "K:C"]
    movement = replace(with_plain_repeats(movement, options, log), concert_pitch=False)
    return [*titles, *_Tune(replace(movement, parts=movement.parts or [Part()]), options, log).lines()]


class _Tune:
    def __init__(self, movement: Movement, options: Options, log: Log) -> None:
        keys = named_keys(movement)
        movement = spelled(movement)
        self._movement, self._limits = movement, options.limits
        self._report = report = Reporter(movement, log)
        self._staves: dict[Row, Staff] = {}
        for part in movement.parts:
            rows, staves = rows_of(part, report), staves_of(part, keys, report)
            hanger = Hanger(part, rows, report)
            if not self._staves:
                hanger.hang_tempos()
            hanger.hang_directions(staves)
            self._staves |= {row: staves[row.staff] for row in rows}
        self._rows = list(self._staves)
        for number, row in enumerate(self._rows, 1):
            row.label = str(number)
        self._by_bar = {row: events_by_bar(Voice(row.events), movement.bars) for row in self._rows}
        self._sharing: dict[Staff, _SharedStaff] = {}
        for row, staff in self._staves.items():
            self._sharing.setdefault(staff, _SharedStaff(row)).add(row, self._by_bar[row])
        self._long_rests = joined_rests(movement, report)
        self._unit = fitting_unit(self._rows, movement.resolution)
        openings = [staff.settings[0] for staff in self._staves.values()]
        self._key = next((setting for setting in openings if not setting.semitones), openings[0]).key

    def lines(self) -> Iterator[str]:
        movement, report = self._movement, self._report
        first = movement.bars[0]
        yield from header.text_lines(movement.credits, False, report)
        yield from definition_lines(movement.parts)
        score_line = header.score_line(self._rows, report)
        if len(self._rows) > 1:
            yield from (*_SYSTEM_BREAKS, score_line)
        yield f"M:{header.meter_text(first.meter)}"
        yield f"L:1/{self._unit}"
        if first.tempos and not first.tempos[0].offset and first.tempos[0].quarters_per_minute is not None:
            yield f"Q:{header.tempo_text(first.tempos[0], 0, report)}"
        yield from self._voice_lines()
        yield from self._music_lines()
        yield from header.text_lines(movement.credits, True, report)

    def _voice_lines(self) -> Iterator[str]:
        """A tune with one nameless voice needs no V: field."""
        key = f"K:{header.key_text(self._key)}"
        part = self._rows[0].part
        has_voices = len(self._rows) > 1 or bool(part.name or part.abbreviation)
        has_voices = has_voices or any(isinstance(direction, StaffLines) for direction in part.directions)
        midi = midi_lines(self._rows)
        if has_voices:
            yield key
        for before, row in zip([None, *self._rows], self._rows, strict=False):
            staff, part = self._staves[row], row.part
            words = [f"V:{row.label}" if has_voices else key]
            if staff.settings[0].semitones:
                words.append(f"transpose={staff.settings[0].semitones}")
            if before is None or before.part is not part:
                names = (("name", part.name), ("subname", part.abbreviation))
                words += [f'{field}="{encoded(name, chr(34))}"' for field, name in names if name]
            # abc2midi forgets a clef's octave if anything follows it.
            if (
                len(self._rows) > 1
                or list(staff.clefs.values()) != [TREBLE]
                or _suggests_another_clef(part, self._movement)
            ):
                words.append(header.clef_text(staff.clefs[0]))
            yield " ".join(words)
            yield from midi[row]

    def _music_lines(self) -> Iterator[str]:
        movement, bars = self._movement, self._movement.bars
        # A short ending follows a repeat sign as a pickup does, but it starts on the beat.
        frames = [replace(frame, lead=0) if frame.bar.ending else frame for frame in frames_of(movement)]
        texts, verses = [], []
        for row in self._rows:
            own, printed = zip(*self._bars_of(row, frames), strict=True)
            texts.append(list(own))
            verses.append(verses_of(row, printed, self._limits, self._report))
        last_jump = max((bar.end for bar in bars if bar.jump), default=0)
        for index, bar in enumerate(bars):
            if bar.meter and (not index or bar.meter != bars[index - 1].meter):
                header.report_meter(bar, self._report)
            texts[0][index] = (
                form.opening_marks(bar, last_jump, self._report) + texts[0][index] + form.closing_marks(bar)
            )
        signs = form.bar_signs(bars, self._limits, self._report)
        if self._long_rests:
            for span in self._long_rests.values():
                signs[span[0]].closing = signs[span[-1]].closing
            shown = sorted(set(range(len(bars))).difference(*(span[1:] for span in self._long_rests.values())))
            frames, signs = [frames[index] for index in shown], [signs[index] for index in shown]
            texts = [[own[index] for index in shown] for own in texts]
            verses = [[verse and [verse[index] for index in shown] for verse in own] for own in verses]
        widths = [max(map(len, column)) + len(" | ") for column in zip(*texts, strict=True)]
        for span in form.line_spans(frames, signs, widths):
            if len(self._rows) == 1 and texts[0][span.start].startswith("[P:"):
                section, _, texts[0][span.start] = texts[0][span.start][len("[P:") :].partition("]")
                yield f"P:{' ' * section.startswith(('|', ':'))}{section}"
            for row, own_texts, own_verses in zip(self._rows, texts, verses, strict=True):
                yield f"[V:{row.label}] " * (len(self._rows) > 1) + form.joined(own_texts, signs, span).replace(
                    OWN_LABEL, row.label
                )
                yield from word_lines(own_verses, span)

    def _bars_of(self, row: Row, frames: Sequence[Frame]) -> Iterator[tuple[str, list[Event]]]:
        staff, bars = self._staves[row], self._movement.bars
        sharing = self._sharing[staff]
        speller = Speller(staff.clefs[0].octaves)
        notes = NoteWriter(row, speller, len(self._rows) == 1, self._report)
        cuts: dict[int, list[int]] = {}
        for tick in sorted(row.before):
            if tick > bars[index := bar_index(bars, tick)].start:
                cuts.setdefault(index, []).append(tick)
        meter, key, semitones = bars[0].meter, self._key, staff.settings[0].semitones
        for index, (frame, setting) in enumerate(zip(frames, staff.settings, strict=True)):
            bar, events = frame.bar, self._by_bar[row].get(index, [])
            fields = f"[M:{header.meter_text(bar.meter)}]" * (bar.meter != meter) + _key_field(setting, key, semitones)
            meter, key, semitones = bar.meter, setting.key, setting.semitones
            speller.open_bar(setting)
            changes = [(tick, staff.key_changes[tick]) for tick in cuts.get(index, ()) if tick in staff.key_changes]
            notes.key_changes, key = changes[::-1], changes[-1][1].key if changes else key
            playing = sharing.playing.get(index, ())
            if events and len(playing) > 1:
                speller.doubt(sharing.altered_by_others(index, row, speller))
            gap = "z" if row is sharing.first and all(other is row for other in playing) else "x"
            text, printed = bar_text(row, events, cuts.get(index, ()), frame, self._unit, gap, notes)
            if span := self._long_rests.get(index):
                text = f"{row.before.get(bar.start, '')}{'Z' if row is sharing.first else 'X'}{len(span)}"
            yield fields + text + row.after.get(bar.end, ""), printed


class _SharedStaff:
    """The rows of one staff, whose accidentals a player may carry from one to another."""

    def __init__(self, first: Row) -> None:
        self.first = first
        self.playing: dict[int, dict[Row, list[Event]]] = {}  # by bar
        self._altered: dict[int, dict[str, set[Row]]] = {}  # by bar, the rows that have each note off the key

    def add(self, row: Row, by_bar: dict[int, list[Event]]) -> None:
        for index, events in by_bar.items():
            self.playing.setdefault(index, {})[row] = events

    def altered_by_others(self, index: int, row: Row, speller: Speller) -> list[str]:
        if index not in self._altered:
            self._altered[index] = {}
            for other, events in self.playing[index].items():
                for name in speller.altered(note for event in events for note in event.notes):
                    self._altered[index].setdefault(name, set()).add(other)
        return [name for name, rows in self._altered[index].items() if len(rows) > (row in rows)]


def _suggests_another_clef(part: Part, movement: Movement) -> bool:
    """Whether a reader that is told of no clef would choose one other than the treble clef that the part states."""
    others = [direction for direction in part.directions if not isinstance(direction, ClefChange)]
    if len(others) == len(part.directions):
        return False
    return any(change.clef != TREBLE for change in infer_clefs(replace(part, directions=others), movement))


def _key_field(setting: Setting, key: Key, semitones: int) -> str:
    if setting.key == key and setting.semitones == semitones:
        return ""
    transpose = f" transpose={setting.semitones}" * (setting.semitones != semitones)
    return f"[K:{header.key_text(setting.key)}{transpose}]"
