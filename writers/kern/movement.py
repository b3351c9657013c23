"""One movement as lines."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby, pairwise, zip_longest
from operator import attrgetter

from cnconvert.diagnostics import Log
from cnconvert.limits import Limits
from cnconvert.model import Bar, Movement, Part, StaffMeter
from cnconvert.model.walk import bar_index
from cnconvert.transforms.spelled import spelled
from cnconvert.writers.kern import form, texts
from cnconvert.writers.kern.grid import Grid
from cnconvert.writers.kern.layers import Cell, Layer
from cnconvert.writers.kern.settings import Rank, name_fields
from cnconvert.writers.kern.staves import Staff, staves_of
from cnconvert.writers.kern.tokens import SIGNIFIERS
from cnconvert.writers.measures.report import Reporter
from cnconvert.writers.measures.rhythm import frames_of
from cnconvert.writers.measures.sections import report_unsigned_order

_LYRICS = attrgetter("lyrics")
_EMPTY: Cell = (".", None)
_ENDS = (Rank.PEDAL_UP, Rank.OCTAVE_END)
_OPENING = tuple(rank for rank in Rank if Rank.OCTAVE_END < rank < Rank.OCTAVE_START)
_STARTS = (Rank.OCTAVE_START, Rank.PEDAL_DOWN)


def movement_lines(movement: Movement, limits: Limits, log: Log) -> list[str]:
    movement = spelled(replace(movement, parts=movement.parts or [Part()], concert_pitch=False))
    return _Movement(movement, limits, log).lines()


class _Movement:
    def __init__(self, movement: Movement, limits: Limits, log: Log) -> None:
        self._movement, self._report = movement, Reporter(movement, log)
        self._signifiers: set[str] = set()
        downward = [each for part in movement.parts for each in staves_of(part, self._signifiers, limits, self._report)]
        self._staves = downward[::-1]
        self._grid = Grid(self._staves)
        self._labels, self._expansion = form.sections(movement.bars, limits, log)
        report_unsigned_order(self._report, limits)
        self._comments: dict[int, list[str]] = {}  # whole lines, by tick
        self._closing_words: dict[int, list[str]] = {}  # by the index of a bar
        self._add_bar_texts()
        self._note_staff_meters()
        self._wanted: dict[int, set[int]] = {}  # by bar, the ticks at which something other than a note stands
        for staff in self._staves:
            for tick in (*staff.settings, *staff.words, *staff.dynamics, *staff.chords, *self._comments):
                if tick < movement.end:
                    self._wanted.setdefault(bar_index(movement.bars, tick), set()).add(tick)

    def _note_staff_meters(self) -> None:
        """Each staff has its meter, but none is that of the whole bar, so a reader takes the top staff's for it."""
        parts = self._movement.parts
        own = [
            found for part in parts[:1] for found in part.directions if isinstance(found, StaffMeter) and found.meter
        ]
        if ticks := [found.onset for found in own if found.staff == 0]:
            message = "in **kern the top staff's own meter becomes the score's, and the other staves have their own"
            self._report.note("top-staff-meter", message, ticks[0])

    def _add_bar_texts(self) -> None:
        bars = self._movement.bars
        for bar in bars:
            lines = [texts.remark_line(remark) for remark in bar.remarks]
            lines += [f"!!LO:REH:t={texts.layout_text(bar.section)}"] * bool(bar.section.strip())
            if lines:
                self._comments[bar.start] = lines
            for tempo in bar.tempos:
                tick = bar.start + tempo.offset
                if tempo.beat and not texts.has_metronome_mark(tempo):
                    self._report.note("lost-metronome", "an unusual metronome mark is only played in **kern", tick)
                if line := texts.tempo_line(tempo):
                    self._comments.setdefault(tick, []).append(line)
                for staff in self._staves if tempo.quarters_per_minute else ():
                    speed = texts.number_text(tempo.quarters_per_minute or 0)
                    staff.settings.setdefault(tick, {})[Rank.TEMPO] = f"*MM{speed}"
        for index, words, is_closing in form.jump_words(bars):
            home, key = (self._closing_words, index) if is_closing else (self._staves[-1].words, bars[index].start)
            home.setdefault(key, []).append(texts.words_field(words, below=False))

    def lines(self) -> list[str]:
        movement, grid = self._movement, self._grid
        self._add_header()
        before = None
        for index, frame in enumerate(frames_of(movement)):
            bar = frame.bar
            layers = {staff: staff.layers(index, frame) for staff in self._staves}
            for staff, own in layers.items():
                grid.resize(staff, min(staff.width, len(own)))
            if before or bar.repeat_start or not frame.lead:
                grid.across(form.barline_text(before, bar, self._report))
            if before and index in self._labels:
                grid.across(f"*>{self._labels[index]}")
            self._add_settings(bar.start, _OPENING if before else ())
            for staff, own in layers.items():
                grid.resize(staff, len(own))
            self._add_bar(index, bar, layers)
            before = bar
        self._add_words({staff: staff.words.get(movement.end, []) for staff in self._staves}, {})
        for staff in self._staves:
            grid.resize(staff, 1)
        self._add_settings(movement.end, _OPENING if before else ())
        grid.across(form.barline_text(before, None, self._report))
        grid.across("*-")
        definitions = (
            f"!!!RDF**kern: {sign} = {name}" for sign, name in SIGNIFIERS.items() if sign in self._signifiers
        )
        return [*grid.lines, *definitions]

    def _add_header(self) -> None:
        grid, staves = self._grid, self._staves
        grid.add({staff: ["**kern", *staff.companions] for staff in staves}, "")
        numbers = {id(part): number for number, part in enumerate(self._movement.parts, 1)}
        if len(staves) > 1:
            grid.add({staff: [f"*part{numbers[id(staff.part)]}"] * (1 + len(staff.companions)) for staff in staves}, "")
            places = {staff: f"*staff{len(staves) - place}" for place, staff in enumerate(staves)}
            grid.add({staff: [places[staff]] * (1 + len(staff.companions)) for staff in staves}, "")
        names = {id(part): name_fields(part, self._report) for part in self._movement.parts}
        for row in zip(*(names[id(staff.part)] for staff in staves), strict=True):
            if set(row) != {"*"}:
                grid.add({staff: [text] for staff, text in zip(staves, row, strict=True)}, "*")
        if self._labels:
            grid.across(f"*>[{','.join(self._expansion)}]")
            grid.across(f"*>{self._labels[0]}")
        self._add_settings(0, _OPENING)

    def _add_settings(self, tick: int, ranks: Sequence[Rank]) -> None:
        found = {staff: staff.settings[tick] for staff in self._staves if tick in staff.settings}
        for rank in ranks if found else ():
            # A line is drawn once; a setting holds for every layer.
            fields = {
                staff: [own[rank]] * (staff.width if rank in _OPENING else 1)
                for staff, own in found.items()
                if rank in own
            }
            if fields:
                self._grid.add(fields, "*")

    def _add_words(self, words: dict[Staff, list[str]], spines: dict[Staff, int]) -> None:
        """A staff's words go in its first spine, unless `spines` names another."""
        for row in zip_longest(*words.values(), fillvalue="!"):
            pairs = zip(words, row, strict=True)
            self._grid.add({staff: ["!"] * spines.get(staff, 0) + [text] for staff, text in pairs}, "!")

    def _add_bar(self, index: int, bar: Bar, layers: dict[Staff, list[Layer]]) -> None:
        struck = {tick for own in layers.values() for layer in own for tick in layer.cells}
        graced = {tick for own in layers.values() for layer in own for tick in layer.graces}
        wanted = self._wanted.get(index, set())
        ticks = sorted(struck | wanted)
        self._report_moves(ticks, struck, bar)
        for tick in ticks:
            if tick > bar.start and tick in wanted:
                self._add_settings(tick, (*_ENDS, *_OPENING))
            if tick in wanted:
                self._add_settings(tick, _STARTS)
                self._grid.lines += self._comments.get(tick, ())
            if tick in graced:
                self._add_graces(tick, layers)
            if tick in wanted:
                # Words over a null token can put Verovio out of step, so they go where a note starts.
                starting = {
                    staff: next((spine for spine, layer in enumerate(own) if tick in layer.cells), 0)
                    for staff, own in layers.items()
                }
                self._add_words({staff: staff.words.get(tick, []) for staff in self._staves}, starting)
                self._add_wordings(tick)
            closes = bar.end if tick == ticks[-1] else None
            cells = {staff: [layer.cells.get(tick, _EMPTY) for layer in own] for staff, own in layers.items()}
            self._add_notes(cells, tick, closes)
        if bar.end in graced:
            self._add_graces(bar.end, layers)
        self._add_words({self._staves[-1]: self._closing_words.get(index, [])}, {})
        self._add_settings(bar.end, _ENDS)

    def _report_moves(self, ticks: list[int], struck: set[int], bar: Bar) -> None:
        """Lines on which no note starts are read as evenly spaced."""
        before = bar.start
        following = dict(zip(ticks, [*ticks[1:], bar.end], strict=True))
        for has_note, group in groupby(ticks, key=struck.__contains__):
            run = list(group)
            steps = {later - tick for tick, later in pairwise([before, *run, following[run[-1]]])}
            for tick in run if not has_note and len(steps) > 1 else ():
                self._report.note("moved-direction", "in **kern, signs between two notes are spaced evenly", tick)
            before = run[-1]

    def _add_graces(self, tick: int, layers: dict[Staff, list[Layer]]) -> None:
        runs = {staff: [layer.graces.get(tick, []) for layer in own] for staff, own in layers.items()}
        for back in range(max(len(run) for own in runs.values() for run in own), 0, -1):
            cells = {staff: [run[-back] if len(run) >= back else _EMPTY for run in own] for staff, own in runs.items()}
            self._add_notes(cells, None, None)

    def _add_wordings(self, tick: int) -> None:
        worded = [staff for staff in self._staves if tick in staff.wordings]
        if worded:
            self._grid.add(
                {each: ["!"] * (each.width + each.texts.count) + [each.wordings[tick]] for each in worded}, "!"
            )

    def _add_notes(self, cells: dict[Staff, list[Cell]], tick: int | None, closes: int | None) -> None:
        """`tick` is None on a line of grace notes, and `closes` is the bar's end on its last line."""
        line, comments = {}, {}
        for staff, staff_cells in cells.items():
            fields = line[staff] = [text for text, _ in staff_cells]
            events = [event for _, event in staff_cells if event] if staff.texts.count else []
            if any(map(_LYRICS, events)):
                syllables, owners = staff.texts.line(events)
                fields += syllables
                if owners.count("!") < len(owners):
                    comments[staff] = ["!"] * staff.width + owners
            elif staff.texts.count:
                fields += ["."] * staff.texts.count
            if staff.dynamics:
                starting = staff.dynamics.get(-1 if tick is None else tick, ())
                fields.append(" ".join(filter(None, (*starting, staff.closing_dynamics.get(closes or -1)))) or ".")
            if tick in staff.chords:
                fields.append(staff.chords[tick])
        if comments:
            self._grid.add(comments, "!")
        self._grid.add(line, ".")
