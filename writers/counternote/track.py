"""Writes one movement as a track."""

from dataclasses import dataclass

from cnconvert.diagnostics import Log, Place
from cnconvert.losses import place_of
from cnconvert.model import Bar, ChordSymbol, Movement
from cnconvert.notations.counternote.dialects import Dialect
from cnconvert.notations.counternote.naming import name_raps, namer_for
from cnconvert.notations.counternote.tweaks import tweak_text
from cnconvert.notations.counternote.words import Setting
from cnconvert.options import Options
from cnconvert.writers.counternote import stage
from cnconvert.writers.counternote.arts import Scene, SoundWriter
from cnconvert.writers.counternote.cells import (
    SoundCell,
    bracket_ties,
    chant_cells,
    padding_cells,
    sound_cells,
    tie_over,
)
from cnconvert.writers.counternote.chants import syllables
from cnconvert.writers.counternote.comps import comp_events, symbols_by_bar, usual_suffixes
from cnconvert.writers.counternote.controls import without_streams
from cnconvert.writers.counternote.cues import CueWriter, remark_lines
from cnconvert.writers.counternote.cuts import MOST_SLOTS
from cnconvert.writers.counternote.details import Details, kit_of
from cnconvert.writers.counternote.directions import Sign, Stack, place_signs, signs_by_bar
from cnconvert.writers.counternote.engraving import needed_directions, plan_spelling, with_signatures
from cnconvert.writers.counternote.rhythm import Frame, filled, frame_of
from cnconvert.writers.counternote.rounds import plan_form
from cnconvert.writers.counternote.rows import Row, Section, arrange
from cnconvert.writers.counternote.seeding import plan_seeds
from cnconvert.writers.counternote.slurs import named_slurs, written_order
from cnconvert.writers.counternote.stacks import INDENT, StackRow, lay_out
from cnconvert.writers.counternote.tuplets import plan_with_tuplets


@dataclass(slots=True)
class _Player:
    label: str  # padded
    writer: SoundWriter
    syllables: dict[int, dict[int, str]]


class TrackWriter:
    def __init__(self, movement: Movement, dialect: Dialect, options: Options, log: Log) -> None:
        movement = with_signatures(movement) if options.exact else movement
        self.movement, self.dialect, self.width = movement, dialect, options.width
        self.sections = arrange(movement, dialect, options.exact)
        rows = [row for section in self.sections for row in section.rows]
        if not options.exact and (ties := [event for row in rows for event in row.inner_ties]):
            message = "notes tied within a bar are written as one; --exact keeps such ties"
            log.note("ties-joined", message, place_of(movement, min(event.onset for event in ties)), len(ties))
        highest = max({note.pitch for row in rows for note in row.notes}, default=0)
        self.seedings = plan_seeds(movement, highest, dialect, options)
        self.form = plan_form(movement.bars, dialect, options.limits, log)
        parts = [section.part for section in self.sections]
        self.directions = [
            without_streams(needed_directions(part, movement, options.exact, log), part, movement, log)
            for part in parts
        ]
        self.spelling = plan_spelling(movement, parts, self.seedings, options.exact, log)
        self.cues = CueWriter(movement, self.form, self.spelling.cue_tweaks, dialect)
        raps = name_raps(
            (note for row in rows if not row.style.apostrophes for note in row.notes if note.unpitched), dialect
        )
        self.scene = Scene(
            dialect, movement.resolution, raps, options.exact, log, namer_for(Setting(dialect), False, None)
        )
        self.players: dict[Row, _Player] = {}
        # What each bar has, so that no bar costs time for the voices that are silent in it
        self.rows_in: dict[int, list[Row]] = {}
        self.signs_in: dict[int, list[tuple[Section, list[Sign]]]] = {}
        self.symbols_in: dict[int, list[tuple[Row, list[ChordSymbol], bool]]] = {}
        self.suffixes: dict[Row, dict[str, str]] = {}
        self._index(options.exact)
        self.order = {row: place for place, row in enumerate(self.players)}

    def stage_lines(self) -> list[str]:
        lines = stage.metadata_lines(self.movement.metadata, "TRACK")
        lines += stage.credit_lines(self.movement)
        lines += stage.voice_lines(self.movement, self.sections, self.directions, self.scene.raps)
        lines += stage.rap_lines(self.scene.raps, self.dialect)
        if self.form.unmarked:
            lines.append(f"ROUNDS: #[unmarked {' '.join(self.form.unmarked)}]#")
        return lines or ["TRACK:"]

    def music_lines(self) -> list[str]:
        bars = self.movement.bars
        cues = [self.cues.cue(index, seeding, self.width - len(INDENT)) for index, seeding in enumerate(self.seedings)]
        lines: list[str] = []
        for index, bar in enumerate(bars):
            lines += self._bar_lines(index, bar, cues[index])
        if len(bars) in self.form.names:
            lines += ["", self.form.names[len(bars)]]
        return lines

    def _index(self, exact: bool) -> None:
        bars = self.movement.bars
        width = max(
            (len(row.label) for section in self.sections for row in (*section.rows, section.comp) if row), default=0
        )
        for section, directions in zip(self.sections, self.directions, strict=True):
            sounds = {row: written_order(row.voice) for row in section.rows}
            slurs, kit = named_slurs(list(sounds.values())), kit_of(section.rows)
            for row in filter(None, (section.comp, *section.rows)):
                writer = SoundWriter(self.scene, row, slurs, Details(row, kit, self.spelling.stated, exact))
                sung = syllables(sounds.get(row, []))
                self.players[row] = _Player(row.label.rjust(width), writer, sung)
                for index in row.bars:
                    self.rows_in.setdefault(index, []).append(row)
            inline = [direction for direction in directions if not stage.belongs_on_stage(direction)]
            for index, signs in signs_by_bar(inline, bars, exact).items():
                self.signs_in.setdefault(index, []).append((section, signs))
            symbols = symbols_by_bar(section, bars)
            if section.comp:
                self.suffixes[section.comp] = usual_suffixes(section.part)
            for index in symbols:
                assert section.comp
                self.symbols_in.setdefault(index, []).append((section.comp, symbols[index], index - 1 in symbols))

    def _bar_lines(self, index: int, bar: Bar, cues: list[str]) -> list[str]:
        seeding, step = self.seedings[index], self.form.steps[index]
        self.scene.namer, self.scene.key, self.scene.bar_number = seeding.namer, seeding.key, bar.number
        lines = [] if index else [*cues]
        if index in self.form.names:
            lines += ["", self.form.names[index]]
        laps = "".join([f"'{lap}" for lap in step.laps]) if step.laps else ""
        lines.append(f"  {max(0, bar.number)}{laps}")
        notes = [INDENT + text for text in remark_lines(bar, self.dialect)] if bar.remarks else []
        notes += [INDENT + cue for cue in cues] if index and cues else []
        stack = self._stack(index, bar)
        # With no voice under it, a cue would pass to the next bar, and the bar would be as long as its groove.
        if not stack.events and (notes or step.jumps or not self.cues.is_full[index]):
            stack.events[self.sections[0].rows[0]] = filled([], bar)
        if not stack.events:
            return lines
        frame = frame_of(self.movement.bars, index, self.movement.resolution)
        ordered = sorted(stack.events, key=self.order.__getitem__)
        rows = [self._stack_row(row, stack, frame, index) for row in ordered]
        jumps = [self.form.names[target] for target in step.jumps] if step.jumps else []
        return lines + notes + lay_out(rows, frame, jumps, self.width, self.dialect)

    def _stack(self, index: int, bar: Bar) -> Stack:
        stack = Stack({row: filled(row.bars[index], bar) for row in self.rows_in.get(index, ())})
        for section, signs in self.signs_in.get(index, ()):
            place_signs(signs, section.rows, bar, self.movement.resolution, stack)
        for row, symbols, goes_on in self.symbols_in.get(index, ()):
            stack.events[row] = comp_events(symbols, bar, goes_on, self.seedings[index], self.suffixes[row], stack)
        return stack

    def _stack_row(self, row: Row, stack: Stack, frame: Frame, index: int) -> StackRow:
        player, events = self.players[row], stack.events[row]
        pieces, tuplets = plan_with_tuplets(row, events, frame, self.movement, index)
        if pieces[0].is_rounded:
            message = f"a rhythm that needs a cut of more than {MOST_SLOTS:,} slots is rounded"
            self.scene.log.tally("rounded-rhythm", message, Place(bar=self.scene.bar_number))
        cells = sound_cells(events, pieces, player.writer, stack.extras, tuplets)
        if self.dialect.has_keys:
            bracket_ties(cells)
        if self.dialect.tie_over and events[-1].notes and events[-1].notes[0].tie_start:
            tie_over(cells, self.dialect.tie_over, self.cues.is_full[index])
        chants = chant_cells(cells, player.syllables) if player.syllables else {}
        if frame.missing and not index and not self.dialect.has_keys:
            cells[:0] = padding_cells(frame)
        if row in stack.closing:
            cells.append(SoundCell(frame.length * frame.resolution, tweak_text(stack.closing[row])))
        return StackRow(player.label, cells, chants, row.numbered_verses.get(index, set()))
