"""A parsed document as a score, a measure at a time."""

from dataclasses import replace
from itertools import pairwise
from math import lcm

from cnconvert.model import Bar, Score
from cnconvert.readers.builder import MovementBuilder, build_score
from cnconvert.readers.tenuto.definitions import Definitions
from cnconvert.readers.tenuto.files import Files
from cnconvert.readers.tenuto.form import Form
from cnconvert.readers.tenuto.mixer import apply_mutes
from cnconvert.readers.tenuto.notes import Engines
from cnconvert.readers.tenuto.parts import add_parts
from cnconvert.readers.tenuto.reporter import Reporter, Scope
from cnconvert.readers.tenuto.settings import Settings
from cnconvert.readers.tenuto.site import Context
from cnconvert.readers.tenuto.slices import Slice, Slices, global_metas
from cnconvert.readers.tenuto.staves import Verse
from cnconvert.readers.tenuto.syntax import Assignment, Document, Entries, LyricLine, Meta
from cnconvert.readers.tenuto.tokens import Token
from cnconvert.readers.tenuto.values import Values
from cnconvert.readers.tenuto.voices import MeasureMusic
from cnconvert.readers.typed_bars import fitted_length

_Fill = tuple[int, Token, Scope]  # the ticks of one assignment, and its staff's name


class Evaluation:
    def __init__(self, document: Document, files: Files, reporter: Reporter) -> None:
        self._document = document
        self._reporter = reporter
        self._definitions = Definitions(reporter)
        self._slices = Slices(self._definitions, reporter)
        self._settings = Settings(self._definitions.staves, files, reporter)
        self._engines = Engines(self._settings, reporter)
        self._form = Form(reporter)
        self._context = Context(reporter, Values(reporter), self._form, self._definitions.staves, 1)
        self._scope = reporter.scope
        self._bars: list[Bar] = []
        self._reach = 0  # the end of the multiplied durations that run on past their measures
        self._notes = 0

    def score(self) -> Score:
        self._prepare()
        slices = self._slices.by_index
        first, last = min(1, min(slices, default=1)), max(slices, default=0)
        index = first
        while index <= last or (self._bars and self._bars[-1].end < self._reach):
            self._measure(index, slices.get(index) or Slice())
            self._reporter.check("bars", len(self._bars), self._document.start)
            index += 1
        self._reporter.log.stop_on_errors()
        self._reporter.scope = self._scope
        builder = MovementBuilder(self._reporter, self._context.resolution)
        builder.bars += self._form.applied(self._bars) if self._bars else []
        add_parts(builder, self._definitions, self._reporter)
        return build_score([builder.finish()], self._settings.metadata, self._reporter)

    def _prepare(self) -> None:
        document, reporter, settings = self._document, self._reporter, self._settings
        for entries in global_metas(document.statements):
            self._scope = reporter.scope = settings.scope(self._scope, entries)
            settings.describe(entries, is_global=True)
        if self._scope.strict and not document.wrapped:
            reporter.error("strict", "in strict mode the score must be inside `tenuto { }`", document.start)
        self._slices.collect(document.statements)
        reporter.log.stop_on_errors()
        resolution = document.resolution
        blocks = {id(block): block.entries for one in self._slices.by_index.values() for block in one.blocks}
        for entries in (self._slices.header, *blocks.values()):
            for length in settings.lengths(entries):
                resolution = lcm(resolution, length.denominator)
                reporter.check("resolution", resolution, document.start)
        self._context.resolution = settings.resolution = resolution
        apply_mutes(self._definitions.staves.values(), 0)

    def _measure(self, index: int, own: Slice) -> None:
        settings, bars = self._settings, self._bars
        scope = self._reporter.scope = replace(self._scope, bar=index)
        entries = self._merged_entries(own)
        settings.start_bar(entries)
        start, full = bars[-1].end if bars else 0, settings.meter.ticks(self._context.resolution)
        pickup = self._pickup(entries)
        music = MeasureMusic(self._context, self._engines, index, start, pickup or full)
        fills = self._play(own, music, index, start, pickup or full)
        self._reporter.scope = settings.scope(scope, entries)
        length = self._length(fills, start, full, pickup)
        music.finish(start + length)
        number = bars[-1].number + 1 if bars else 0 if pickup or length < full else index
        if entry := entries.get("x_number"):
            number = self._context.values.integer(entry.value, -(10**9), 10**9)
        bar = Bar(start, length, number, settings.printed_meter, settings.key)
        bar.repeat_start, bar.repeat_times, bar.ending = own.repeat_start, own.repeat_times, own.ending
        settings.finish_bar(bar, entries, music.inline)
        self._form.close_measure(bar, music.staves)
        bars.append(bar)

    def _merged_entries(self, own: Slice) -> Entries:
        merged: Entries = {}
        header = {} if self._bars else self._slices.header
        for block in own.blocks:
            for name, entry in block.entries.items():
                if name in merged:
                    self._settings.check_agreement(name, merged[name], entry)
            merged |= block.entries
            if "time" in header:
                # The first block has been written in the global meter, unless it set its own.
                merged.setdefault("time", header["time"])
        return header | merged

    def _pickup(self, entries: Entries) -> int:
        entry = entries.get("pickup")
        if entry and self._bars:
            self._reporter.correct("W3005", "only the first measure can be a pickup", "it is ignored", entry.key)
        if not entry or self._bars:
            return 0
        ticks = self._settings.ticks(entry.value)
        self._reporter.check("bar_length", ticks // self._context.resolution, entry.key)
        return ticks

    def _play(self, own: Slice, music: MeasureMusic, index: int, start: int, full: int) -> list[_Fill]:
        reporter, fills = self._reporter, []
        outer, lines = reporter.scope, []
        for block in own.blocks:
            scope = reporter.scope = self._settings.scope(outer, block.entries)
            for statement in block.measure.logic:
                if isinstance(statement, Meta):
                    self._settings.describe(statement.entries, is_global=False)
                elif isinstance(statement, LyricLine):
                    lines.append((statement, scope))
                elif fill := self._fill(statement, music, start, full, block.repeated):
                    fills.append((fill, statement.staff, scope))
            reporter.check("notes", self._notes + music.notes, block.measure.token)
        self._notes += music.notes
        for line, scope in lines:
            staff = self._definitions.staves[line.staff.text]
            voice = staff.voices.get(line.voice)
            events = voice.events[voice.first :] if voice and voice.measure == index else []
            staff.verses.append(Verse(line, events, scope))
        return fills

    def _fill(self, assignment: Assignment, music: MeasureMusic, start: int, full: int, repeated: bool) -> int:
        """The ticks that the assignment takes up in its own bar."""
        run, reporter = music.play(assignment), self._reporter
        if not run.flows:
            reporter.check("bar_length", (run.tick - start) // self._context.resolution, assignment.staff)
            return run.tick - start
        meter = self._settings.meter.ticks(self._context.resolution)
        spilled = (run.tick - start) // meter
        reporter.check("bars", len(self._bars) + spilled, assignment.staff)
        events = [event for voice in run.staff.voices.values() for event in voice.events[voice.first :]]
        events = [event for event in events if event.onset >= start]
        if repeated and len(events) == 1 and not events[0].notes and not events[0].after_graces:
            # `measure 1-4 { vln: r:1*4 }` is one rest, not one from each of the four.
            events[0].length = min(events[0].length, max(1, start + full - events[0].onset))
            self._reach = max(self._reach, events[0].end)
            return full
        self._notes += spilled * max((len(event.notes) or 1 for event in events), default=0)
        self._reach = max(self._reach, run.tick)
        return full

    def _length(self, fills: list[_Fill], start: int, full: int, pickup: int) -> int:
        longest = max((fill for fill, _, _ in fills), default=0)
        edges = [start, *self._form.inner_bar_lines(start, start + longest), start + longest]
        if len(edges) > 2:
            # Bar lines divide the measure, and only a piece of it can be too long.
            over = max(end - begin for begin, end in pairwise(edges))
            length = wanted = longest
            if over > full:
                self._report_misfit((over, *max(fills, key=lambda fill: fill[0])[1:]), full, "E3001")
        elif pickup:
            length, wanted = longest or pickup, pickup
        else:
            length = fitted_length(full, [longest], is_first=not self._bars and self._reach == 0)
            wanted = min(length, full)
        for fill in fills:
            if fill[0] != wanted:
                self._report_misfit(fill, wanted, "W3005" if pickup else "E3001" if fill[0] > wanted else "short-bar")
        return length

    def _report_misfit(self, fill: _Fill, wanted: int, code: str) -> None:
        ticks, token, scope = fill
        has, takes = self._context.quarters(ticks), self._context.quarters(wanted)
        fault = f"`{token.text}` lasts {has} and its {'pickup' if code == 'W3005' else 'bar'} {takes}"
        outer, self._reporter.scope = self._reporter.scope, scope
        if code == "W3005":
            self._reporter.warn(code, f"{fault}; the pickup is as long as its music", token)
        else:
            self._reporter.correct(code, fault, "the bar grows to fit" if ticks > wanted else "it is padded", token)
        self._reporter.scope = outer
