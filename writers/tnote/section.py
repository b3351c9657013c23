"""A movement as the settings and bars of a section."""

from collections.abc import Iterator
from fractions import Fraction

from cnconvert.analysis.rhythm.pickups import opens_with_pickup
from cnconvert.diagnostics import Log, Place
from cnconvert.model import Bar, Movement, Part
from cnconvert.notations import tnote
from cnconvert.writers.columns import text_width
from cnconvert.writers.tnote.layout import bar_lines
from cnconvert.writers.tnote.losses import report_name, report_part
from cnconvert.writers.tnote.names import staff_names
from cnconvert.writers.tnote.voices import Timing, staff_lanes
from cnconvert.writers.tnote.words import Word, add_slurs, lane_words, silent_words

_HIGHEST_FIRST_NUMBER = 9_999

_Voice = tuple[str, dict[int, list[Word]]]  # its name, and its words under their bar's index
Setting = tuple[str, str]


def section_lines(movement: Movement, log: Log) -> tuple[list[Setting], list[str]]:
    """The settings that open the section, and its lines."""
    if not movement.bars:
        return [], []
    timing = Timing(movement)
    parts = movement.parts or [Part()]
    staves = [
        staff
        for part, names in zip(parts, staff_names(parts), strict=True)
        for staff in _staves(part, names, movement, timing, log)
    ]
    opening, *changes = _settings(movement, log)
    first = 0 if _has_bar_zero(movement) else max(1, min(movement.bars[0].number, _HIGHEST_FIRST_NUMBER))
    digits = max(2, len(str(first + len(movement.bars) - 1)))
    width = max(text_width(name) for staff in staves for name, _ in staff) + 2
    lines = []
    for index, (settings, rows) in enumerate(zip([[], *changes], _rows(staves, timing), strict=True)):
        if settings:
            lines += [*(f"{key} {value}" for key, value in settings), ""]
        number = f"{first + index:>{digits}} "
        lines += bar_lines([(number + name + " " * (width - text_width(name)), words) for name, words in rows])
        lines.append("")
    return opening, lines[:-1]


def _rows(staves: list[list[_Voice]], timing: Timing) -> Iterator[list[tuple[str, list[Word]]]]:
    """For each bar, the voices that have something in it. A silent staff shows a rest in its first voice."""
    sounding: dict[tuple[int, int], list[tuple[str, list[Word]]]] = {}
    for number, staff in enumerate(staves):
        for name, bars in staff:
            for index, words in bars.items():
                sounding.setdefault((index, number), []).append((name, words))
    for index in range(len(timing.ends)):
        yield [
            row
            for number, staff in enumerate(staves)
            for row in sounding.get((index, number)) or [(staff[0][0], silent_words(index, timing))]
        ]


def _staves(part: Part, names: list[str], movement: Movement, timing: Timing, log: Log) -> list[list[_Voice]]:
    staves = []
    written: list[Word] = []
    slurs: set[int] = set()
    for number, (name, lanes) in enumerate(zip(names, staff_lanes(part, movement, timing, log), strict=True)):
        staff: list[_Voice] = []
        for count, lane in enumerate(lanes, 1):
            words = lane_words(lane, timing, tnote.LEFT if number == 1 else tnote.RIGHT)
            slurs |= add_slurs(words)
            written += words
            bars: dict[int, list[Word]] = {}
            for word in words:
                bars.setdefault(word.bar, []).append(word)
            staff.append((f"{name}{count}" if len(lanes) > 1 else name, bars))
        staves.append(staff)
    report_name(part, names, log)
    report_part(part, movement, written, slurs, log)
    return staves


def _has_bar_zero(movement: Movement) -> bool:
    """Whether it opens with a pickup whose length tnote's values can give."""
    beats = Fraction(movement.bars[0].length, movement.resolution)
    return opens_with_pickup(movement) and tnote.fillable(beats) == beats


def _settings(movement: Movement, log: Log) -> Iterator[list[Setting]]:
    """For each bar, the `bpm` and `bpb` that change there."""
    current: dict[str, str] = {}
    before = None
    for bar in movement.bars:
        place = Place(bar=bar.number)
        beats = Fraction(bar.length, movement.resolution)
        if bar.meter and before is None and _has_bar_zero(movement):
            beats = bar.meter.quarters
        wanted = {"bpm": _tempo(bar, log) or current.get("bpm", ""), "bpb": _number(beats)}
        changed = [(key, value) for key, value in wanted.items() if value != current.get(key, "")]
        _report_meter(bar, beats, before is None or before.meter != bar.meter or "bpb" in dict(changed), log)
        if changed and before:
            log.note("tnote-extension", "bpb or bpm changes inside a section, which other programs may not read", place)
        yield changed
        current, before = wanted, bar


def _report_meter(bar: Bar, beats: Fraction, is_change: bool, log: Log) -> None:
    place = Place(bar=bar.number)
    meter, implied = bar.meter, tnote.meter_of(beats)
    if meter and beats != meter.quarters:
        log.tally("lost-odd-bar", "a bar that does not fit its meter gets a bpb of its own", place)
    elif meter != implied and is_change:
        log.tally("lost-meter", "tnote keeps only a meter's length in quarters, not its unit or its sign", place)


def _tempo(bar: Bar, log: Log) -> str:
    found = ""
    for tempo in bar.tempos:
        if tempo.quarters_per_minute and tempo.offset:
            log.tally("lost-tempo", "tempo changes inside a bar are not kept in tnote", Place(bar=bar.number))
        elif tempo.quarters_per_minute:
            found = f"{min(max(tempo.quarters_per_minute, 0.01), 1e6):.2f}".rstrip("0").rstrip(".")
    return found


def _number(beats: Fraction) -> str:
    """`4`, `1.5`, `13/3`."""
    return str(float(beats)) if beats.denominator in (2, 4) else str(beats)
