"""What the bar grid says: numbers, bar lines, repeats and endings for every part; tempos and jumps for the top one."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

from cnconvert.analysis.rhythm.pickups import lead_in
from cnconvert.analysis.rhythm.values import value_of
from cnconvert.model import Bar, Barline, Jump, Movement, Swing, Tempo
from cnconvert.notations.musicxml import BARLINES
from cnconvert.writers.musicxml.directions import Insert, direction
from cnconvert.writers.musicxml.markup import comment, decimal, element, wrap
from cnconvert.writers.musicxml.values import TYPE_NAMES

_ABOVE = ' placement="above"'
_AS_A_TEMPO = ' placement="above" directive="yes"'
_SWING_TYPES = {8: "eighth", 16: "16th"}


@dataclass(frozen=True, slots=True)
class Frame:
    """What every part puts round one bar."""

    measure: str  # the opening tag
    left: str
    right: str


def frames(movement: Movement) -> list[Frame]:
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
        found.append(Frame(measure, _left_barline(bar, before), _right_barline(bar, after)))
    return found


def _same_ending(bar: Bar | None, after: Bar | None) -> bool:
    return bool(bar and after and bar.ending == after.ending and not bar.repeat_times)


def _left_barline(bar: Bar, before: Bar | None) -> str:
    children = "<bar-style>heavy-light</bar-style>" * bar.repeat_start
    if bar.ending and not _same_ending(before, bar):
        passes = ", ".join(map(str, bar.ending))
        children += f'<ending number="{passes}" type="start">{passes}.</ending>'
    children += '<repeat direction="forward"/>' * bar.repeat_start
    return f'<barline location="left">{children}</barline>' if children else ""


def _right_barline(bar: Bar, after: Bar | None) -> str:
    style = bar.barline or (Barline.FINAL if bar.repeat_times or not after else None)
    children = f"<bar-style>{BARLINES[style]}</bar-style>" if style else ""
    if bar.ending and not _same_ending(bar, after):
        kind = "stop" if bar.repeat_times or not after else "discontinue"
        children += f'<ending number="{", ".join(map(str, bar.ending))}" type="{kind}"/>'
    if bar.repeat_times:
        children += '<repeat direction="backward"' + f' times="{bar.repeat_times}"' * (bar.repeat_times != 2) + "/>"
    return f'<barline location="right">{children}</barline>' if children else ""


def system_inserts(bars: Sequence[Bar]) -> list[list[Insert]]:
    """For each bar, what is printed once above the whole system."""
    found: list[list[Insert]] = []
    signs = Counter[str]()
    has_coda, has_fine = any(bar.to_coda for bar in bars), any(bar.fine for bar in bars)
    goal = " al Coda" if has_coda else " al Fine" if has_fine else ""
    speed = 120.0
    swing = None
    for bar in bars:
        inserts = [Insert(bar.start, 0, comment(remark), None) for remark in bar.remarks]
        if bar.section:
            inserts.append(direction(bar.start, 0, [element("rehearsal", bar.section)], _ABOVE))
        for sign in ("segno",) * bar.segno + ("coda",) * bar.coda:
            signs[sign] += 1
            inserts.append(direction(bar.start, 0, [f"<{sign}/>"], _ABOVE, f'<sound {sign}="{sign}{signs[sign]}"/>'))
        for tempo in bar.tempos:
            speed = tempo.quarters_per_minute or speed
            inserts += _tempo(bar.start + tempo.offset, tempo, speed)
        if bar.swing != swing:
            swing = bar.swing
            inserts.append(_swing(bar.start, swing))
        for words, sound in _jumps(bar, signs, goal):
            inserts.append(
                direction(bar.end, 0, [f'<words justify="right">{words}</words>'], _ABOVE, f"<sound {sound}/>")
            )
        found.append(inserts)
    return found


def _jumps(bar: Bar, signs: Counter[str], goal: str) -> Iterator[tuple[str, str]]:
    if bar.fine:
        yield "Fine", 'fine="yes"'
    if bar.to_coda:
        yield "To Coda", f'tocoda="coda{signs["coda"] + 1}"'
    if bar.jump is Jump.DA_CAPO:
        yield f"D.C.{goal}", 'dacapo="yes"'
    elif bar.jump is Jump.DAL_SEGNO:
        yield f"D.S.{goal}", f'dalsegno="segno{max(1, signs["segno"])}"'


def _tempo(tick: int, tempo: Tempo, speed: float) -> Iterator[Insert]:
    text = tempo.text or ("" if not tempo.ramp else "accel." if tempo.ramp.target > speed else "rit.")
    metronome = _metronome(tempo)
    # The space keeps the words from touching the metronome mark.
    kinds = [element("words", text + " " * bool(text and metronome), ' font-weight="bold"'), metronome]
    sound = f'<sound tempo="{decimal(tempo.quarters_per_minute)}"' if tempo.quarters_per_minute else ""
    if any(kinds):
        yield direction(tick, 0, list(filter(None, kinds)), _AS_A_TEMPO, sound and f"{sound}/>")
    elif sound:
        # Notation programs look for a tempo only in a direction.
        yield direction(tick, 0, ["<words/>"], _AS_A_TEMPO, f"{sound}/>")


def _metronome(tempo: Tempo) -> str:
    if not tempo.beat or not tempo.quarters_per_minute:
        return ""
    found = value_of(tempo.beat.numerator, 4 * tempo.beat.denominator)
    (value, dots), beat = (found, tempo.beat) if found else ((2, 0), 1)
    unit = f"<beat-unit>{TYPE_NAMES[value]}</beat-unit>" + "<beat-unit-dot/>" * dots
    return wrap("metronome", f"{unit}<per-minute>{decimal(round(tempo.quarters_per_minute / beat, 2))}</per-minute>")


def _swing(tick: int, swing: Swing | None) -> Insert:
    share = Fraction(swing.share if swing else 0.5).limit_denominator(100)
    first, second = share.numerator, share.denominator - share.numerator
    if not swing or first == second or min(first, second) < 1:
        words, setting = "Straight", "<straight/>"
    else:
        kind = _SWING_TYPES.get(swing.unit, "eighth")
        words, setting = "Swing", f"<first>{first}</first><second>{second}</second><swing-type>{kind}</swing-type>"
    return direction(tick, 0, [f"<words>{words}</words>"], _ABOVE, f"<sound><swing>{setting}</swing></sound>")
