"""What the bar grid says: bar lines, tempos, rehearsal marks and jumps."""

from cnconvert.analysis.play_order import usual_jump_words
from cnconvert.analysis.rhythm.lengths import value_of
from cnconvert.model import Barline, Jump, Tempo
from cnconvert.notations.mei import BARLINES, METRONOME_DOT, METRONOME_NOTES, VALUES, names_of
from cnconvert.writers.mei.markup import inline, text
from cnconvert.writers.mei.sheet import Sheet
from cnconvert.writers.xml_text import decimal

_BARLINES, _NOTES, _VALUES = names_of(BARLINES), names_of(METRONOME_NOTES), names_of(VALUES)
_JUMPS = {Jump.DA_CAPO: "daCapo", Jump.DAL_SEGNO: "dalSegno"}


def measure_attributes(sheet: Sheet, index: int) -> dict[str, object]:
    first = sheet.movement.bars[index]
    bar = sheet.movement.bars[sheet.long_rests.get(index, [index])[-1]]
    right = bar.barline and _BARLINES.get(bar.barline)
    if bar.repeat_times:
        right = "rptend"
        if bar.barline not in (None, Barline.FINAL):
            sheet.report.note("lost-barline", "a repeat sign takes the place of another bar line", bar.start)
    elif bar.barline and not right:
        sheet.lose("barline", f"{bar.barline.value} bar lines", bar.start)
    is_full = bar.meter is not None and bar.meter.ticks(sheet.movement.resolution) == bar.length
    left = "rptstart" if first.repeat_start else None
    return {"n": first.number, "metcon": None if is_full else False, "left": left, "right": right}


def add_bar_signs(sheet: Sheet) -> None:
    bars = sheet.movement.bars
    words = usual_jump_words(bars)
    for index, bar in enumerate(bars):
        for tempo in bar.tempos:
            _add_tempo(sheet, index, tempo)
        signs = (
            (bar.section, "reh", None, bar.section, bar.start),
            (bar.segno, "repeatMark", "segno", "", bar.start),
            (bar.coda, "repeatMark", "coda", "", bar.start),
            (bar.to_coda, "repeatMark", "coda", "To Coda", bar.end),
            (bar.fine, "repeatMark", "fine", "Fine", bar.end),
            (bar.jump, "repeatMark", bar.jump and _JUMPS[bar.jump], words.get(index, ""), bar.end),
            (bar.fermata, "fermata", None, "", bar.end),
        )
        for is_there, name, function, said, tick in signs:
            if is_there:
                stamp = sheet.stamp(index, tick)
                sheet.add(index, inline(name, text(said), func=function, staff=1, tstamp=stamp, place="above"))


def _add_tempo(sheet: Sheet, index: int, tempo: Tempo) -> None:
    tick, speed, beat = sheet.movement.bars[index].start + tempo.offset, tempo.quarters_per_minute, tempo.beat
    content = text(tempo.text)
    given: dict[str, object] = {"midi_bpm": speed and decimal(speed)}
    if speed and beat and not tempo.equals:
        value = value_of(beat.numerator, 4 * beat.denominator)
        if value and value[0] in _NOTES:
            count = decimal(round(speed / beat, 2))
            note = inline("rend", _NOTES[value[0]] + METRONOME_DOT * value[1], glyph_auth="smufl")
            content = f"{content} {note} = {count}".lstrip()
            given |= {"mm": count, "mm_unit": _VALUES[value[0]], "mm_dots": value[1] or None}
        else:
            sheet.lose("metronome", "metronome marks that count no plain note", tick)
    if content or speed:
        sheet.add(index, inline("tempo", content, staff=1, tstamp=sheet.stamp(index, tick), place="above", **given))
