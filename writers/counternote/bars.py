"""Gathers the voices of each bar, and makes the rows of its stack."""

from dataclasses import dataclass, field
from itertools import pairwise

from cnconvert.diagnostics import Place
from cnconvert.model import Bar, ChordSymbol, Direction, Movement
from cnconvert.notations.counternote.tweaks import tweak_text
from cnconvert.writers.counternote import stage
from cnconvert.writers.counternote.arts import SoundWriter
from cnconvert.writers.counternote.cells import (
    SoundCell,
    bracket_ties,
    chant_cells,
    padding_cells,
    sound_cells,
    tie_over,
)
from cnconvert.writers.counternote.chants import syllables
from cnconvert.writers.counternote.comps import chart_events, comp_events, symbols_by_bar, usual_suffixes
from cnconvert.writers.counternote.cuts import MOST_SLOTS
from cnconvert.writers.counternote.details import Details, kit_of
from cnconvert.writers.counternote.directions import Sign, Stack, place_signs, signs_by_bar
from cnconvert.writers.counternote.placing import place_tweaks
from cnconvert.writers.counternote.reps import Typed, as_typed, may_come_again, rep_cell, stands_alone
from cnconvert.writers.counternote.rhythm import Frame, filled
from cnconvert.writers.counternote.rings import Rings, add_rings, find_rings
from cnconvert.writers.counternote.rows import Row, Section
from cnconvert.writers.counternote.seeding import Seeding
from cnconvert.writers.counternote.slurs import named_slurs, written_order
from cnconvert.writers.counternote.stacks import StackRow
from cnconvert.writers.counternote.tuplets import plan_with_tuplets
from cnconvert.writers.counternote.written import Scene


@dataclass(slots=True)
class _Player:
    label: str  # padded
    syllables: dict[int, dict[int, str]]
    # The last bar in which it had a line
    last_index: int | None = None
    last_typed: Typed = field(default_factory=list)


class BarWriter:
    """Give it the bars in order."""

    def __init__(
        self,
        movement: Movement,
        sections: list[Section],
        directions: list[list[Direction]],
        spellings: dict[int, int] | None,
        scene: Scene,
    ) -> None:
        self.movement, self.sections, self.scene = movement, sections, scene
        self.players: dict[Row, _Player] = {}
        self.writers: dict[Row, SoundWriter] = {}
        self.guests: dict[Row, Row] = {}  # the voice that each could have in its rings
        self.ringed: set[Row] = set()
        # What each bar has, so that no bar costs time for the voices that are silent in it
        self.rows_in: dict[int, list[Row]] = {}
        self.signs_in: dict[int, list[tuple[Section, list[Sign]]]] = {}
        self.symbols_in: dict[int, list[tuple[Section, list[ChordSymbol], bool]]] = {}
        self.suffixes = {section: usual_suffixes(section.part) for section in sections if section.comp}
        rows = [row for section in sections for row in (section.comp, *section.rows) if row]
        self.has_no_labels = len(rows) == 1 and not rows[0].is_comp and not rows[0].voice.label
        width = max((len(row.label) for row in rows), default=0)
        self.places = {row: place for place, row in enumerate(rows)}  # in a stack
        for row in rows:
            self.players[row] = _Player("" if self.has_no_labels else row.label.rjust(width), {})
        for section, part_directions in zip(sections, directions, strict=True):
            self._index_sounds(section, spellings)
            self._index_signs(section, part_directions)

    def is_a_lone_melody(self) -> bool:
        """Whether all the lines so far, of which there are some, have had no label."""
        return self.has_no_labels and all(player.last_index is not None for player in self.players.values())

    def only_in_rings(self) -> set[Row]:
        """The voices that have had no line of their own."""
        return {row for row in self.ringed if self.players[row].last_index is None}

    def _index_sounds(self, section: Section, spellings: dict[int, int] | None) -> None:
        sounds = {row: written_order(row.voice) if row.has_graces else row.voice.events for row in section.rows}
        slurs, kit = named_slurs(list(sounds.values())), kit_of(section.rows)
        for row in filter(None, (section.comp, *section.rows)):
            self.writers[row] = SoundWriter(self.scene, row, slurs, Details(row, kit, spellings, self.scene.exact))
            self.players[row].syllables = syllables(sounds[row]) if row.is_sung else {}
            for index in row.bars:
                self.rows_in.setdefault(index, []).append(row)
        for host, guest in pairwise(section.rows):
            if host.voice.staff == guest.voice.staff and not guest.voice.name:
                self.guests[host] = guest

    def _index_signs(self, section: Section, directions: list[Direction]) -> None:
        bars = self.movement.bars
        inline = [direction for direction in directions if not stage.belongs_on_stage(direction)]
        for index, signs in signs_by_bar(inline, bars, self.scene.exact).items():
            self.signs_in.setdefault(index, []).append((section, signs))
        symbols = symbols_by_bar(section, bars)
        for index in section.slashes.bars if section.slashes else symbols:
            self.symbols_in.setdefault(index, []).append((section, symbols.get(index, []), index - 1 in symbols))

    def stack_rows(
        self, index: int, frame: Frame, seeding: Seeding, needs_a_voice: bool, is_full: bool, may_repeat: bool
    ) -> list[StackRow]:
        bar = self.movement.bars[index]
        stack = self._stack(index, bar, seeding)
        if needs_a_voice and not stack.events:
            stack.events[self.sections[0].carriers[0]] = filled([], bar)
        stack_rows = []
        in_rings = None
        for row in sorted(stack.events, key=self.places.__getitem__):
            if row is not in_rings:
                cells, in_rings = self._cells(row, stack, frame, index)
                stack_rows.append(self._stack_row(row, cells, stack, frame, index, is_full, may_repeat))
        return stack_rows

    def _stack(self, index: int, bar: Bar, seeding: Seeding) -> Stack:
        stack = Stack({row: filled(row.bars[index], bar) for row in self.rows_in.get(index, ())})
        for section, symbols, goes_on in self.symbols_in.get(index, ()):
            assert section.comp
            events = comp_events(symbols, bar, goes_on, seeding, self.suffixes[section], stack)
            if section.slashes:
                events = chart_events(section.slashes.bars[index], events, bar, stack)
            stack.events[section.comp] = events
        for section, signs in self.signs_in.get(index, ()):
            place_signs(signs, section.carriers, bar, self.movement.resolution, stack)
        return stack

    def _cells(self, row: Row, stack: Stack, frame: Frame, index: int) -> tuple[list[SoundCell], Row | None]:
        """With the voice that they have in rings, if there is one."""
        events, bar, guest = stack.events[row], self.movement.bars[index], self.guests.get(row)
        pieces, tuplets = plan_with_tuplets(row, events, frame, self.movement, index)
        if pieces[0].is_rounded:
            message = f"a rhythm that needs a cut of more than {MOST_SLOTS:,} slots is rounded"
            self.scene.log.tally("rounded-rhythm", message, Place(bar=self.scene.bar_number))
        rings: Rings = {}
        if guest and guest in stack.events and index not in row.tuplets and index not in guest.tuplets:
            rings = find_rings(row, guest, stack, bar, self.writers)
        cells = sound_cells(events, pieces, self.writers[row], stack.extras, tuplets)
        if not guest or not rings:
            return cells, None
        self.ringed.add(guest)
        return add_rings(cells, rings, self.writers[guest], bar), guest

    def _stack_row(
        self, row: Row, cells: list[SoundCell], stack: Stack, frame: Frame, index: int, is_full: bool, may_repeat: bool
    ) -> StackRow:
        player, dialect, last = self.players[row], self.scene.dialect, stack.events[row][-1]
        chants = chant_cells(cells, player.syllables) if player.syllables else {}
        if self.scene.is_plain:
            for cell in cells:
                cell.tweaks, cell.directions = (), None
        follows = may_repeat and player.last_index == index - 1 and len(cells) == len(player.last_typed)
        typed = as_typed(cells) if follows or may_come_again(row, index) else []
        if follows and typed == player.last_typed and not chants and stands_alone(cells):
            cells = [rep_cell(cells, dialect.rep)]
        player.last_index, player.last_typed = index, typed
        above = place_tweaks(cells, self.movement.bars[index], self.movement.resolution)
        if dialect.has_keys:
            bracket_ties(cells)
        if dialect.tie_over and last.notes and last.notes[0].tie_start:
            tie_over(cells, dialect.tie_over, is_full)
        if frame.missing and not index and not dialect.has_keys:
            cells[:0] = padding_cells(frame)
        if row in stack.closing and not self.scene.is_plain:
            cells.append(SoundCell(frame.length * frame.resolution, tweak_text(stack.closing[row])))
        return StackRow(player.label, cells, chants, row.numbered_verses.get(index) or set(), above)
