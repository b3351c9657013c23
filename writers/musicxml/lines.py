"""The two ends of hairpins, octave lines, pedal marks, dashes and brackets."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple, TypeVar

from cnconvert.model import Bar, DrawnLine, Hairpin, Hook, Line, OctaveLine, Part, Pedal, PedalKind, PedalStyle, Stroke
from cnconvert.model.walk import bar_index
from cnconvert.notations.musicxml import PEDAL_SOUNDS, SOFT_PEDAL_WORDS
from cnconvert.writers.musicxml.numbering import MOST_NUMBERS

_SomeLine = TypeVar("_SomeLine", bound=Line)
_SOFT_PEDAL_WORDS = tuple(f'<words font-style="italic">{words}</words>' for words in SOFT_PEDAL_WORDS)


class LineEnd(NamedTuple):
    kinds: tuple[str, ...]  # the children of its <direction-type>s
    sound: str = ""  # the attributes of its <sound>


class PlacedLine(NamedTuple):
    line: Line
    below: bool
    start: LineEnd
    stop: LineEnd


def line_ends(part: Part, bars: Sequence[Bar], sung: bool) -> Iterator[PlacedLine]:
    lines = [found for found in part.directions if isinstance(found, Line)]
    for hairpin, number in _numbered([line for line in lines if isinstance(line, Hairpin)], bars):
        yield _placed(hairpin, not sung, *_wedges(hairpin, number))
    for shift, number in _numbered([line for line in lines if isinstance(line, OctaveLine)], bars):
        yield _placed(shift, shift.octaves < 0, *_octave_shifts(shift, number))
    for drawn, number in _numbered([line for line in lines if isinstance(line, DrawnLine)], bars):
        yield _placed(drawn, drawn.below, *_dashes_or_brackets(drawn, number))
    pedals = [line for line in lines if isinstance(line, Pedal)]
    for pedal, number in _numbered(list(filter(_has_pedal_marks, pedals)), bars):
        yield _placed(pedal, True, *_pedal_marks(pedal, number))
    yield from (_sounded_pedal(pedal) for pedal in pedals if not _has_pedal_marks(pedal))


def _placed(line: Line, below: bool, start: str, stop: str) -> PlacedLine:
    return PlacedLine(line, below, LineEnd((start,)), LineEnd((stop,)))


def _numbered(lines: Sequence[_SomeLine], bars: Sequence[Bar]) -> Iterator[tuple[_SomeLine, int]]:
    """The lowest number that is free both in time and in the file, where one staff follows another in each bar."""
    last: dict[int, Line] = {}
    for line in lines:
        bar_start = bars[bar_index(bars, line.onset)].start
        for number in range(1, MOST_NUMBERS + 1):
            before = last.get(number)
            if not before or before.end <= (line.onset if before.staff == line.staff else bar_start):
                break
        last[number] = line
        yield line, number


def _wedges(hairpin: Hairpin, number: int) -> tuple[str, str]:
    point = ' niente="yes"' * hairpin.niente
    if hairpin.louder:
        return f'<wedge type="crescendo" number="{number}"{point}/>', f'<wedge type="stop" number="{number}"/>'
    return f'<wedge type="diminuendo" number="{number}"/>', f'<wedge type="stop" number="{number}"{point}/>'


def _octave_shifts(line: OctaveLine, number: int) -> tuple[str, str]:
    rest = f' size="{7 * abs(line.octaves) + 1}" number="{number}"/>'
    return f'<octave-shift type="{"down" if line.octaves > 0 else "up"}"{rest}', f'<octave-shift type="stop"{rest}'


def _dashes_or_brackets(line: DrawnLine, number: int) -> tuple[str, str]:
    if line.stroke is Stroke.DASHED and not line.start_hook and not line.end_hook:
        return f'<dashes type="start" number="{number}"/>', f'<dashes type="stop" number="{number}"/>'

    def bracket(kind: str, hook: Hook | None) -> str:
        end = hook.value if hook else "none"
        return f'<bracket type="{kind}" number="{number}" line-end="{end}" line-type="{line.stroke.value}"/>'

    return bracket("start", line.start_hook), bracket("stop", line.end_hook)


def _has_pedal_marks(pedal: Pedal) -> bool:
    return pedal.style is not PedalStyle.HIDDEN and pedal.kind is not PedalKind.SOFT


def _pedal_marks(pedal: Pedal, number: int) -> tuple[str, str]:
    def mark(kind: str, has_sign: bool) -> str:
        line, sign = ("yes" if shown else "no" for shown in (pedal.style in (None, PedalStyle.LINE), has_sign))
        return f'<pedal type="{kind}"' + f' number="{number}"' * (number > 1) + f' line="{line}" sign="{sign}"/>'

    start = mark("sostenuto" if pedal.kind is PedalKind.SOSTENUTO else "start", pedal.style is not PedalStyle.LINE)
    return start, mark("stop", pedal.style in (None, PedalStyle.SIGNS))


def _sounded_pedal(pedal: Pedal) -> PlacedLine:
    """MusicXML has no mark for the soft pedal, so it gets the usual words."""
    start, stop = (
        LineEnd(() if pedal.style is PedalStyle.HIDDEN else (words,), f' {PEDAL_SOUNDS[pedal.kind]}="{down}"')
        for words, down in zip(_SOFT_PEDAL_WORDS, ("yes", "no"), strict=True)
    )
    return PlacedLine(pedal, True, start, stop)
