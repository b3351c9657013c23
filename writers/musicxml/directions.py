"""What stands between a part's notes: dynamics, words, lines and chord symbols."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import assert_never

from cnconvert.model import (
    Bar,
    ChordKind,
    ChordSymbol,
    ClefChange,
    Control,
    DrawnLine,
    Dynamic,
    FiguredBass,
    Hairpin,
    InnerBarline,
    InstrumentChange,
    Line,
    OctaveLine,
    Part,
    Pedal,
    Shorthand,
    StaffKey,
    StaffLines,
    StaffMeter,
    Symbol,
    Transposition,
    Words,
)
from cnconvert.model.any_direction import known_directions
from cnconvert.model.pitch import alter_of, step_of
from cnconvert.model.walk import bar_index
from cnconvert.notations.musicxml import CHORD_KINDS, DEGREE_TYPES, DYNAMICS
from cnconvert.writers.musicxml.markup import element, escape
from cnconvert.writers.musicxml.numbering import MOST_NUMBERS
from cnconvert.writers.musicxml.staves import BarSetting


@dataclass(slots=True)
class Insert:
    """An element that belongs at `tick` on `staff`. An <offset> can go between `head` and `tail`."""

    tick: int
    staff: int
    head: str
    tail: str | None  # None if the element takes no offset


def direction(tick: int, staff: int, kinds: Sequence[str], attributes: str, sound: str = "", label: str = "") -> Insert:
    types = "".join(f"<direction-type>{kind}</direction-type>" for kind in kinds)
    return Insert(tick, staff, f"<direction{attributes}>{types}", f"{label}{sound}</direction>")


def part_inserts(part: Part, bars: Sequence[Bar], settings: Sequence[BarSetting]) -> list[list[Insert]]:
    """The inserts of each bar. Of those at one tick, the ends of lines come first."""
    ends: list[list[Insert]] = [[] for _ in bars]
    others: list[list[Insert]] = [[] for _ in bars]
    # A singer's dynamics go above the staff, clear of the words.
    sung = part.staves == 1 and any(event.lyrics for voice in part.voices for event in voice.events)

    def placed(tick: int, staff: int, kind: str, below: bool) -> Insert:
        label = f"<staff>{staff + 1}</staff>" * (part.staves > 1)
        return direction(tick, staff, [kind], f' placement="{"below" if below else "above"}"', label=label)

    for line, start, stop in _line_ends(part, bars):
        below = line.octaves < 0 if isinstance(line, OctaveLine) else isinstance(line, Pedal) or not sung
        others[bar_index(bars, line.onset)].append(placed(line.onset, line.staff, start, below))
        if line.end > line.onset:
            ends[bar_index(bars, line.end - 1)].append(placed(line.end, line.staff, stop, below))
        else:
            others[bar_index(bars, line.end)].append(placed(line.end, line.staff, stop, below))
    for found in known_directions(part.directions):
        index = bar_index(bars, found.onset)
        match found:
            case Dynamic():
                mark = f"<{found.mark}/>" if found.mark in DYNAMICS else element("other-dynamics", found.mark)
                others[index].append(placed(found.onset, found.staff, f"<dynamics>{mark}</dynamics>", not sung))
            case Words():
                words = f'<words font-style="italic">{escape(found.text)}</words>'
                others[index].append(placed(found.onset, found.staff, words, found.below))
            case ChordSymbol():
                label = f"<staff>{found.staff + 1}</staff>" * (part.staves > 1)
                harmony = _harmony(found, settings[index].fifths)
                others[index].append(Insert(found.onset, found.staff, harmony, f"{label}</harmony>"))
            case Hairpin() | OctaveLine() | Pedal():
                pass  # placed above
            case ClefChange() | StaffKey() | Transposition():
                pass  # these are a bar's <attributes>
            case Control():
                pass  # not kept
            case DrawnLine() | Symbol() | Shorthand() | InnerBarline() | FiguredBass():
                pass  # not kept
            case StaffMeter() | StaffLines() | InstrumentChange():
                pass  # not kept
            case _:
                assert_never(found)
    return [first + second for first, second in zip(ends, others, strict=True)]


def _line_ends(part: Part, bars: Sequence[Bar]) -> Iterator[tuple[Line, str, str]]:
    """Each line with the elements that start and stop it."""
    for kind in (Hairpin, OctaveLine, Pedal):
        lines = [found for found in part.directions if isinstance(found, kind)]
        for line, number in zip(lines, _line_numbers(lines, bars), strict=True):
            if isinstance(line, Hairpin):
                start = f'<wedge type="{"crescendo" if line.louder else "diminuendo"}" number="{number}"/>'
                yield line, start, f'<wedge type="stop" number="{number}"/>'
            elif isinstance(line, OctaveLine):
                rest = f' size="{7 * abs(line.octaves) + 1}" number="{number}"/>'
                start = f'<octave-shift type="{"down" if line.octaves > 0 else "up"}"{rest}'
                yield line, start, f'<octave-shift type="stop"{rest}'
            else:
                rest = f' number="{number}"' * (number > 1) + ' line="yes" sign="yes"/>'
                yield line, f'<pedal type="start"{rest}', f'<pedal type="stop"{rest}'


def _line_numbers(lines: Sequence[Line], bars: Sequence[Bar]) -> Iterator[int]:
    """The lowest number that is free both in time and in the file, where one staff follows another in each bar."""
    last: dict[int, Line] = {}
    for line in lines:
        bar_start = bars[bar_index(bars, line.onset)].start
        for number in range(1, MOST_NUMBERS + 1):
            before = last.get(number)
            if not before or before.end <= (line.onset if before.staff == line.staff else bar_start):
                break
        last[number] = line
        yield number


def _harmony(symbol: ChordSymbol, fifths: int) -> str:
    """All of a <harmony> up to its offset, at written pitch."""
    if symbol.kind is ChordKind.NONE:
        head = '<root><root-step text="">C</root-step></root><kind text="N.C.">none</kind>'
    else:
        head = f"{_chord_note('root', symbol.root - fifths)}<kind>{CHORD_KINDS[symbol.kind]}</kind>"
    bass = "" if symbol.bass is None else _chord_note("bass", symbol.bass - fifths)
    degrees = "".join(
        f"<degree><degree-value>{degree.number}</degree-value><degree-alter>{degree.alter}</degree-alter>"
        f"<degree-type>{DEGREE_TYPES[degree.change]}</degree-type></degree>"
        for degree in symbol.degrees
        if degree.number > 0
    )
    return f"<harmony>{head}{bass}{degrees}"


def _chord_note(tag: str, spelling: int) -> str:
    alter = f"<{tag}-alter>{alter_of(spelling)}</{tag}-alter>" * bool(alter_of(spelling))
    return f"<{tag}><{tag}-step>{step_of(spelling)}</{tag}-step>{alter}</{tag}>"
