"""The variable `global`: meters, tempos, rehearsal marks, bar lines and jumps."""

from fractions import Fraction
from itertools import pairwise

from cnconvert.analysis.play_order import usual_jump_words
from cnconvert.model import Bar, Barline, BarSign, InnerBarline, Meter, MeterSymbol, Tempo
from cnconvert.notations.lilypond import BARLINES
from cnconvert.writers.lilypond.lanes import Sheet, Signs
from cnconvert.writers.lilypond.text import comment, string
from cnconvert.writers.lilypond.values import duration, moment
from cnconvert.writers.measures.rhythm import Frame

_SYMBOLS = {Meter(4, 4, symbol=MeterSymbol.COMMON), Meter(2, 2, symbol=MeterSymbol.CUT)}


def global_lines(sheet: Sheet, frames: list[Frame]) -> list[str]:
    signs = Signs()
    if sheet.long_rests:
        signs.command(0, r"\set Score.skipBars = ##t")
    _add_meters(sheet, signs)
    _add_odd_bars(sheet, frames, signs)
    _add_jumps(sheet, signs)
    _add_barlines(sheet, signs)
    if not sheet.has_nested_repeats:
        _add_repeat_signs(sheet, signs)
    for bar in sheet.bars:
        if bar.section:
            signs.command(bar.start, rf"\mark \markup \box {string(bar.section)}")
        for offset in dict.fromkeys(tempo.offset for tempo in bar.tempos):
            tempos = [tempo for tempo in bar.tempos if tempo.offset == offset]
            if command := _tempo(sheet, tempos, bar.start + offset):
                signs.command(bar.start + offset, command)
    remarks = [comment(f"Bar {bar.number}: {remark}") for bar in sheet.bars for remark in bar.remarks]
    return remarks + sheet.lines(sheet.spacers(signs))


def _add_meters(sheet: Sheet, signs: Signs) -> None:
    is_numeric = False
    for before, bar in pairwise([None, *sheet.bars]):
        assert bar
        meter = bar.meter
        if before and meter == before.meter:
            continue
        if bar.meter_hidden or not (meter or before):
            signs.command(bar.start, r"\once \omit Score.TimeSignature")
        if not meter:
            if before:
                sheet.lose("meter", "a change to free time is", bar.start)
            continue
        if (meter.beats, meter.unit) in ((4, 4), (2, 2)) and is_numeric == (meter in _SYMBOLS):
            signs.command(bar.start, r"\defaultTimeSignature" if is_numeric else r"\numericTimeSignature")
            is_numeric = not is_numeric
        if meter.symbol and meter not in _SYMBOLS:
            sheet.lose("meter-symbol", "a sign for another meter than 4/4 or 2/2 is", bar.start)
        signs.command(bar.start, _time(meter))


def _add_odd_bars(sheet: Sheet, frames: list[Frame], signs: Signs) -> None:
    """Pickups, bars that do not fit their meter, and numbers that LilyPond would count otherwise."""
    resolution = sheet.movement.resolution
    length: int | None = 4 * resolution
    before_endings = length
    number: int | None = 1  # as LilyPond counts
    for index, frame in enumerate(frames):
        bar, before = frame.bar, frames[index - 1].bar if index else None
        if bar.ending and not (before and before.ending):
            before_endings = length
        elif bar.ending and before and bar.ending != before.ending and length != before_endings:
            length = None  # LilyPond may take up either
        if bar.meter and not (before and before.meter == bar.meter):
            length = bar.meter.ticks(resolution)
        if (wanted := bar.length + frame.lead) != length:
            signs.command(bar.start, rf"\set Timing.measureLength = {moment(wanted, resolution)}")
            length = wanted
        if frame.lead:
            signs.command(bar.start, rf"\partial {sheet.duration(bar.length)}")
        is_upbeat = index == 0 and frame.lead > 0
        if is_upbeat:
            number = frames[1].bar.number - 1 if len(frames) > 1 else 0
        if bar.number != number:
            signs.command(bar.start, rf"\set Score.currentBarNumber = #{bar.number}")
        number = 1 if is_upbeat and bar.number == number else None if is_upbeat else bar.number + 1


def _time(meter: Meter) -> str:
    if meter.groups:
        return rf"\compoundMeter #'(({' '.join(map(str, meter.groups))} {meter.unit}))"
    return rf"\time {meter.beats}/{meter.unit}"


def _tempo(sheet: Sheet, tempos: list[Tempo], tick: int) -> str:
    """LilyPond takes one mark at a time."""
    words = " ".join(dict.fromkeys(tempo.text for tempo in tempos if tempo.text))
    command = rf"\tempo {string(words)}" if words else r"\tempo"
    tempo = next((tempo for tempo in reversed(tempos) if tempo.quarters_per_minute), None)
    if len(tempos) > 1 and len({tempo.quarters_per_minute for tempo in tempos} - {None}) > 1:
        sheet.lose("tempo", "a second tempo at one time is", tick)
    if not tempo or not tempo.quarters_per_minute:
        return command if words else ""
    beat = tempo.beat or Fraction(1)
    if "*" in duration(beat.numerator, beat.denominator):
        sheet.lose("metronome", "a metronome mark for so long or odd a note is", tick)
        beat = Fraction(1)
    count = tempo.quarters_per_minute / beat
    if abs(count - round(count)) > 0.05 or count < 1:
        sheet.lose("tempo", "the fraction of a tempo is", tick)
    command += f" {duration(beat.numerator, beat.denominator)} = {max(1, round(count))}"
    is_printed = tempo.beat == beat and tempo.count is None and not tempo.equals
    return command if is_printed else rf"\once \set Score.tempoHideNote = ##t {command}"


def _add_jumps(sheet: Sheet, signs: Signs) -> None:
    usual = usual_jump_words(sheet.bars)
    for index, bar in enumerate(sheet.bars):
        if bar.segno:
            signs.command(bar.start, r"\segnoMark 1")
        if bar.coda:
            # LilyPond takes one of the two marks at a time.
            signs.command(bar.start, r"\textMark \markup \coda" if bar.segno else r"\codaMark 1")
        leaving = {BarSign.FINE: "Fine", BarSign.TO_CODA: "To Coda", BarSign.JUMP: usual.get(index, "")}
        if words := [text for sign, text in leaving.items() if bar.has(sign)]:
            signs.close(bar.end, rf"\jump {string(', '.join(words))}")
        if bar.fermata:
            signs.close(bar.end, r"\textEndMark \markup \fermata")


def _add_barlines(sheet: Sheet, signs: Signs) -> None:
    for bar, after in zip(sheet.bars, [*sheet.bars[1:], None], strict=True):
        style = bar.barline or (None if after else Barline.FINAL)
        if not style or (bar.repeat_times and style is Barline.FINAL):
            continue
        if style is Barline.DOUBLE and not bar.repeat_times and after and after.repeat_start:
            signs.close(bar.end, r"\section")
        elif bar.repeat_times or (after and after.repeat_start):
            sheet.lose("barline", "a bar line under a repeat sign is", bar.start)
        else:
            signs.close(bar.end, rf'\bar "{BARLINES[style]}"')
    end = sheet.movement.end
    inner = [
        {line.onset: line.style for line in part.directions if isinstance(line, InnerBarline) and line.onset < end}
        for part in sheet.movement.parts
    ]
    for tick, style in {tick: style for lines in inner for tick, style in lines.items()}.items():
        signs.command(tick, rf'\bar "{BARLINES[style] if style else "|"}"')
        for number in (number for number, lines in enumerate(inner) if lines.get(tick, False) != style):
            sheet.note("added-barline", "a line inside a bar is drawn through every part", tick, number)


def _add_repeat_signs(sheet: Sheet, signs: Signs) -> None:
    """Signs that do not nest are placed one by one."""
    message = r"these repeat signs do not nest, so they are printed, and `\unfoldRepeats` does not play them"
    first = next(bar for bar in sheet.bars if bar.repeat_start or bar.repeat_times or bar.ending)
    sheet.report.note("manual-repeats", message, first.start)
    bars: list[Bar | None] = [None, *sheet.bars, None]
    for before, bar in pairwise(bars):
        commands = []
        goes_on = before and bar and before.ending == bar.ending and not before.repeat_times
        if before and before.ending and not goes_on:
            commands.append("(volta #f)")
        if before and before.repeat_times:
            commands.append("end-repeat" if before.repeat_times == 2 else f"(end-repeat {before.repeat_times - 1})")
        if bar and bar.repeat_start:
            commands.append("start-repeat")
        if bar and bar.ending and not goes_on:
            commands.append(f'(volta "{", ".join(map(str, bar.ending))}.")')
        if commands:
            command = rf"\set Score.repeatCommands = #'({' '.join(commands)})"
            if bar:
                signs.command(bar.start, command)
            else:
                signs.close(sheet.movement.end, command)
