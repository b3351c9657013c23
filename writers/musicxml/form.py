"""What the bar grid says: numbers, bar lines, repeats and endings for every part; tempos and jumps for the top one."""

from collections.abc import Sequence
from dataclasses import dataclass

from cnconvert.analysis.rhythm.pickups import lead_in
from cnconvert.model import Bar, Barline, BarSign, Movement
from cnconvert.notations.musicxml import BARLINES
from cnconvert.writers.musicxml.inserts import ABOVE, Insert, bare_sound, direction
from cnconvert.writers.musicxml.jumps import Jumps
from cnconvert.writers.musicxml.markup import comment, element, unprinted
from cnconvert.writers.musicxml.tempos import swing_insert, tempo_inserts
from cnconvert.writers.xml_text import escape


@dataclass(frozen=True, slots=True)
class MeasureTags:
    """What every part puts round one bar."""

    opening: str
    left: str
    right: str


def measure_tags(movement: Movement) -> list[MeasureTags]:
    bars, found = movement.bars, []
    uncounted = 0
    for index, bar in enumerate(bars):
        before = bars[index - 1] if index else None
        after = bars[index + 1] if index + 1 < len(bars) else None
        if before and before.number == bar.number:
            uncounted += 1
            measure = f'<measure number="X{uncounted}" implicit="yes">'
        else:
            implicit = bar.number == 0 and (index == 0 or lead_in(bars, index, movement.resolution))
            measure = f'<measure number="{bar.number}"' + (' implicit="yes">' if implicit else ">")
        found.append(MeasureTags(measure, _left_barline(bar, before), _right_barline(bar, after)))
    return found


def _same_ending(bar: Bar | None, after: Bar | None) -> bool:
    return bool(bar and after and bar.ending == after.ending and not bar.repeat_times)


def _repeats_unprinted(bar: Bar) -> bool:
    return bar.repeat_start and bar.detail(BarSign.REPEAT_START).text == ""


def _left_barline(bar: Bar, before: Bar | None) -> str:
    repeats = bar.repeat_start and not _repeats_unprinted(bar)
    children = "<bar-style>heavy-light</bar-style>" * repeats
    if bar.ending and not _same_ending(before, bar):
        passes, text = ", ".join(map(str, bar.ending)), bar.detail(BarSign.ENDING).text
        label = f"{passes}." if text is None else escape(text)
        children += f'<ending number="{passes}" type="start"{unprinted(not label)}>{label}</ending>'
    children += '<repeat direction="forward"/>' * repeats
    return f'<barline location="left">{children}</barline>' if children else ""


def _right_barline(bar: Bar, after: Bar | None) -> str:
    style = bar.barline or (Barline.FINAL if bar.repeat_times or not after else None)
    children = f"<bar-style>{BARLINES[style]}</bar-style>" if style else ""
    children += "<fermata/>" * bar.fermata
    if bar.ending and not _same_ending(bar, after):
        kind = "stop" if bar.repeat_times or not after else "discontinue"
        children += f'<ending number="{", ".join(map(str, bar.ending))}" type="{kind}"/>'
    if bar.repeat_times:
        rules = f' times="{bar.repeat_times}"' * (bar.repeat_times != 2) + ' after-jump="yes"' * bar.repeat_after_jump
        children += f'<repeat direction="backward"{rules}/>'
    return f'<barline location="right">{children}</barline>' if children else ""


def system_inserts(bars: Sequence[Bar]) -> list[list[Insert]]:
    """For each bar, what is printed once above the whole system."""
    found: list[list[Insert]] = []
    jumps = Jumps(bars)
    speed = 120.0
    swing = None
    for index, bar in enumerate(bars):
        inserts = [Insert(bar.start, 0, comment(remark), None) for remark in bar.remarks]
        if _repeats_unprinted(bar):
            inserts.append(bare_sound(bar.start, 0, ' forward-repeat="yes"'))
        if bar.section:
            inserts.append(direction(bar.start, 0, [element("rehearsal", bar.section)], ABOVE))
        inserts += jumps.targets(index)
        for tempo in bar.tempos:
            speed = tempo.quarters_per_minute or speed
            inserts += tempo_inserts(bar.start + tempo.offset, tempo, speed)
        if bar.swing != swing:
            inserts.append(swing_insert(bar.start, bar.swing, swing))
            swing = bar.swing
        inserts += jumps.departures(index)
        found.append(inserts)
    return found
