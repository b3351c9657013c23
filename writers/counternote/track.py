"""Writes one movement as a track."""

from itertools import pairwise

from cnconvert.diagnostics import Log, Place
from cnconvert.model import Bar, Direction, Movement
from cnconvert.notations.counternote.dialects import Dialect
from cnconvert.notations.counternote.form import counted_through
from cnconvert.notations.counternote.naming import name_raps, namer_for
from cnconvert.notations.counternote.tweaks import item_text, tweak_text
from cnconvert.notations.counternote.words import Setting
from cnconvert.options import Options
from cnconvert.registry.entries.counternote import NUMBERING, PLAIN
from cnconvert.writers.counternote import stage
from cnconvert.writers.counternote.bars import BarWriter
from cnconvert.writers.counternote.charts import drop_dummy_voices
from cnconvert.writers.counternote.controls import without_streams
from cnconvert.writers.counternote.cues import CueWriter, remark_lines
from cnconvert.writers.counternote.engraving import Spelling, needed_directions, plan_spelling, with_signatures
from cnconvert.writers.counternote.labels import label_rows
from cnconvert.writers.counternote.reports import note_crossings, note_joined_ties
from cnconvert.writers.counternote.rhythm import frame_of
from cnconvert.writers.counternote.rounds import numbers_by_round, plan_form
from cnconvert.writers.counternote.rows import Row, arrange
from cnconvert.writers.counternote.seeding import Seeding, plan_seeds
from cnconvert.writers.counternote.stacks import INDENT, lay_out
from cnconvert.writers.counternote.written import Scene


class TrackWriter:
    def __init__(self, movement: Movement, dialect: Dialect, options: Options, log: Log) -> None:
        movement = with_signatures(movement) if options.exact else movement
        self.movement, self.dialect = movement, dialect
        is_plain = options.get(PLAIN)
        self.sections = arrange(movement, dialect, options.exact, Log() if is_plain else log)
        rows = [row for section in self.sections for row in section.rows]
        highest = max({note.pitch for row in rows for note in row.notes}, default=0)
        drop_dummy_voices(self.sections, movement.resolution, options.exact)
        label_rows(self.sections, movement)
        self.seedings = plan_seeds(movement, highest, dialect, options)
        self.form = plan_form(movement.bars, _new_keys(self.seedings), dialect, options.limits, log)
        self.counts_rounds = options.get(NUMBERING) == "rounds"
        self.numbers = self._numbers(log)
        self.directions, spelling = self._plain_engraving() if is_plain else self._engraving(rows, options.exact, log)
        self.cues = CueWriter(movement, self.form, spelling.cue_tweaks, dialect, is_plain)
        raps = name_raps((note for row in rows for note in row.detailed if note.unpitched), dialect)
        namer = namer_for(Setting(dialect), False, None)
        self.scene = Scene(dialect, movement.resolution, raps, options.exact, log, namer, options.width, is_plain)
        self.bars = BarWriter(movement, self.sections, self.directions, spelling.stated, self.scene)

    def _engraving(self, rows: list[Row], exact: bool, log: Log) -> tuple[list[list[Direction]], Spelling]:
        """The directions of each part, and the spellings, that the text states."""
        movement, parts = self.movement, [section.part for section in self.sections]
        if not exact:
            note_joined_ties([event for row in rows for event in row.inner_ties], movement, log)
            for section in self.sections:
                for row in section.rows if section.part.staves > 1 else ():
                    note_crossings(section.part, row.voice, row.detailed, movement, log)
        directions = [
            without_streams(needed_directions(part, movement, exact, log), part, movement, log) for part in parts
        ]
        return directions, plan_spelling(movement, parts, self.seedings, exact, log)

    def _plain_engraving(self) -> tuple[list[list[Direction]], Spelling]:
        from cnconvert.writers.counternote.plain import plain_directions

        for section in self.sections:
            section.fretted = set()
        return [plain_directions(section.part, self.movement) for section in self.sections], Spelling()

    def _numbers(self, log: Log) -> list[int]:
        bars = self.movement.bars
        if not self.counts_rounds:
            return [max(0, bar.number) for bar in bars]
        numbers = numbers_by_round(bars, self.form)
        as_read = counted_through(numbers, [index in self.form.names for index in range(len(bars))])
        if changed := [bar.number for bar, number in zip(bars, as_read, strict=True) if bar.number != number]:
            message = "bars that are numbered by rounds are counted straight through on the way back"
            log.note("lost-bar-number", message, Place(bar=changed[0]), len(changed))
        return numbers

    def stage_lines(self) -> list[str]:
        """Call it after `music_lines`."""
        lines = stage.metadata_lines(self.movement.metadata, "TRACK")
        lines += stage.credit_lines(self.movement)
        stage.report_first_voices(self.sections, self.scene.log)
        voices = stage.voice_lines(
            self.movement, self.sections, self.directions, self.scene.raps, self.bars.only_in_rings()
        )
        if not (self.bars.is_a_lone_melody() and len(voices[-1].split()) == 1):  # whose entry is only a label
            lines += voices
        lines += stage.rap_lines(self.scene.raps, self.dialect)
        if tweaks := self._rounds_tweaks():
            lines.append(f"ROUNDS: {tweak_text(tweaks)}")
        return lines if lines or self.movement.bars else ["TRACK:"]

    def _rounds_tweaks(self) -> list[str]:
        unmarked = self.form.unmarked
        has_marks = any(bar.section for bar in self.movement.bars)
        tweaks = [item_text("unmarked", *(unmarked if has_marks else ()))] if unmarked else []
        return tweaks + ["numbered"] * self.counts_rounds

    def music_lines(self) -> list[str]:
        bars = self.movement.bars
        room = self.scene.width - len(INDENT)
        cues = [self.cues.cue(index, seeding, room) for index, seeding in enumerate(self.seedings)]
        lines: list[str] = []
        for index, bar in enumerate(bars):
            lines += self._bar_lines(index, bar, cues[index])
        if len(bars) in self.form.names:
            lines += ["", self.form.names[len(bars)]]
        return lines

    def _bar_lines(self, index: int, bar: Bar, cues: list[str]) -> list[str]:
        seeding, step = self.seedings[index], self.form.steps[index]
        self.scene.namer, self.scene.key, self.scene.bar_number = seeding.namer, seeding.key, bar.number
        lines = [] if index else [*cues]
        if index in self.form.names:
            lines += ["", self.form.names[index]]
        laps = "".join([f"'{lap}" for lap in step.laps]) if step.laps else ""
        lines.append(f"  {self.numbers[index]}{laps}")
        notes = [INDENT + text for text in remark_lines(bar, self.dialect)] if bar.remarks else []
        notes += [INDENT + cue for cue in cues] if index and cues else []
        is_full = self.cues.is_full[index]
        # With no voice under it, a cue would pass to the next bar, and the bar would be as long as its groove.
        needs_a_voice = bool(notes or step.jumps or not is_full)
        frame = frame_of(self.movement.bars, index, self.movement.resolution)
        rows = self.bars.stack_rows(index, frame, seeding, needs_a_voice, is_full, self._may_repeat(index))
        if not rows:
            return lines
        jumps = [self.form.names[target] for target in step.jumps] if step.jumps else []
        return lines + notes + lay_out(rows, frame, jumps, self.scene)

    def _may_repeat(self, index: int) -> bool:
        """Whether the bar that is written before this one is plainly its last, with the same words for its pitches."""
        if index in self.form.names or not (self.cues.is_full[index] and self.cues.is_full[index - 1]):
            return False
        steps, seedings = self.form.steps, self.seedings
        is_other_lap = steps[index - 1].laps not in ((), steps[index].laps)
        return not is_other_lap and seedings[index].namer is seedings[index - 1].namer


def _new_keys(seedings: list[Seeding]) -> set[int]:
    return {
        index
        for index, (before, seeding) in enumerate(pairwise(seedings), 1)
        if seeding.words or (seeding.tweaks and seeding.key != before.key)
    }
