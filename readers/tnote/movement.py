"""Makes a movement of a section: its bars, and its voices on staves and in parts."""

import re
from collections.abc import Mapping
from fractions import Fraction
from math import gcd, lcm
from typing import TypeVar

from cnconvert.diagnostics import Log
from cnconvert.limits import Limits
from cnconvert.model import Bar, Movement, Part, Tempo, Voice
from cnconvert.notations.tnote import LEFT, RIGHT, fillable, meter_of
from cnconvert.readers.builder import MovementBuilder, PartBuilder, Reporter
from cnconvert.readers.tnote.document import Section
from cnconvert.readers.tnote.events import EventBuilder
from cnconvert.readers.tnote.voices import DEFAULT_BEATS, ParsedVoice, VoiceBar, VoiceParser
from cnconvert.readers.tnote.words import BEAT
from cnconvert.readers.typed_bars import Text, fitted_length, printable_meter, warn_misfit

_Setting = TypeVar("_Setting")
_Cells = list[tuple[str, VoiceBar]]  # what each voice has in one bar
_NUMBERED = re.compile(r"(.*?\D)([0-9]{1,9})")


def build_movement(section: Section, text: Text, limits: Limits, log: Log) -> Movement:
    if not section.lines:
        return Movement(1)
    if 0 not in section.beats:
        log.note("no-bpb", f"the section has no bpb; {DEFAULT_BEATS} is assumed", text.place(section.lines[0].start))
    voices = VoiceParser(text, limits, log).parse(section)
    log.stop_on_errors()
    cells: dict[int, _Cells] = {}
    for voice in voices:
        for number, bar in voice.bars.items():
            cells.setdefault(number, []).append((voice.name, bar))
    limits.check("expansion", len(voices) * (max(cells) - min(cells)), log)
    values = {entry.value for voice in voices for bar in voice.bars.values() for entry in bar.entries}
    resolution = BEAT // gcd(BEAT, *values)
    for beats in section.beats.values():
        resolution = lcm(resolution, beats.denominator)
        limits.check("resolution", resolution, log)
    bars = _bars(section, cells, resolution, text, limits, log)
    builder = MovementBuilder(Reporter("tnote", limits, log), resolution)
    builder.bars += bars.values()
    _add_parts(builder, voices, EventBuilder(bars, resolution, text, log))
    return builder.finish()


def _bars(
    section: Section, cells: dict[int, _Cells], resolution: int, text: Text, limits: Limits, log: Log
) -> dict[int, Bar]:
    """The bars under the numbers that the text gives them. Those that no voice mentions are silent."""
    changes, tempos = _by_bar(section.beats, section), _by_bar(section.tempos, section)
    numbers = range(min(cells), max(cells) + 1)
    bars: list[Bar] = []
    beats = DEFAULT_BEATS
    for number in numbers:
        beats = changes.get(number, beats)
        full = int(beats * resolution)
        here = [(name, cell) for name, cell in cells.get(number, []) if cell.entries]
        # A bar 0 that its appoggiaturas happen to fill is still a pickup.
        if bars or number or any(cell.fill >= beats * BEAT for _, cell in here):
            for _, cell in here:
                _time_appoggiaturas(cell, beats, text, log)
        fills = [cell.fill * resolution // BEAT for _, cell in here]
        enough = fillable(beats) * resolution
        length = fitted_length(full, [full if enough <= fill < full else fill for fill in fills], not bars)
        limits.check("bar_length", length // resolution, log)
        wanted = min(length, full)
        for (name, cell), fill in zip(here, fills, strict=True):
            if fill != wanted and not enough <= fill < full:
                warn_misfit(fill, wanted, resolution, text.place(cell.offset, number, name), log)
        bars.append(Bar(bars[-1].end if bars else 0, length, number, printable_meter(meter_of(beats), bars)))
        if number in tempos:
            bars[-1].tempos = (Tempo(0, tempos[number], beat=Fraction(1)),)
    if numbers[0] == 1 and bars[0].length < changes.get(1, DEFAULT_BEATS) * resolution:
        for bar in bars:
            bar.number -= 1
    return dict(zip(numbers, bars, strict=True))


def _by_bar(settings: Mapping[int, _Setting], section: Section) -> dict[int, _Setting]:
    """A setting holds from the bar of the line after it, and one before any line from the section's start."""
    first = min(line.bar for line in section.lines)
    lines = section.lines
    return {lines[index].bar if index else first: value for index, value in settings.items() if index < len(lines)}


def _time_appoggiaturas(cell: VoiceBar, beats: Fraction, text: Text, log: Log) -> None:
    """Appoggiaturas take no time, unless the bar adds up only when they do."""
    starred = [entry for entry in cell.entries if entry.word.appoggiatura]
    if starred and (fill := cell.fill + sum(entry.value for entry in starred)) == beats * BEAT:
        cell.fill = fill
        for entry in starred:
            entry.word = entry.word._replace(appoggiatura=False)
        message = "an appoggiatura that its bar counts is read as a plain note of that value"
        log.note("timed-appoggiatura", message, text.place(starred[0].offset), len(starred))


def _add_parts(builder: MovementBuilder, voices: list[ParsedVoice], events: EventBuilder) -> None:
    staves: dict[str, list[tuple[int, ParsedVoice]]] = {}
    for voice in voices:
        match = _NUMBERED.fullmatch(voice.name)
        staves.setdefault(match[1] if match else voice.name, []).append((int(match[2]) if match else 0, voice))
    parts: dict[tuple[str, ...], PartBuilder] = {}
    for stem in staves:
        name, stems = _instrument(stem, staves)
        if stems in parts:
            continue
        part = parts[stems] = builder.add_part(Part(name, staves=len(stems)))
        for staff, own in enumerate(stems):
            hand = LEFT if staff or own == LEFT else RIGHT
            for _, voice in sorted(staves[own], key=lambda numbered: numbered[0]):
                part.add_voice(Voice(events.build(part, voice, hand), staff, voice.name))


def _instrument(stem: str, staves: Mapping[str, object]) -> tuple[str, tuple[str, ...]]:
    """The name and the staves of the part that a staff is in. `R` and `L` are a piano, `HarpR` and `HarpL` a harp."""
    prefix = stem[:-1]
    hands = (prefix + RIGHT, prefix + LEFT)
    if stem in hands and all(hand in staves for hand in hands):
        return prefix or "Piano", hands
    return "Piano" if stem in (RIGHT, LEFT) else stem, (stem,)
