"""The first track: title, tempos, meters, keys and markers."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from cnconvert.analysis.keys.centres import infer_centres
from cnconvert.diagnostics import Log
from cnconvert.model import Bar, Centre, Key, Metadata, Mode, Movement
from cnconvert.model.pitch import spelling_name
from cnconvert.notations.midi_signature import LITERAL, PLAYED
from cnconvert.performance.notes import Passage
from cnconvert.performance.perform import Performance
from cnconvert.writers.midi.replays import add_exclusives
from cnconvert.writers.midi.ticks import Track

_MOST_BEATS, _SHORTEST_BEAT = 255, 128
_CLOCKS_PER_WHOLE = 96


def conductor_track(performance: Performance, metadata: Metadata, literal: bool, resolution: int, log: Log) -> Any:
    track = Track()
    passages = performance.passages
    own_title = passages[0].played.metadata.title if len(passages) == 1 else ""
    track.text(0, "track_name", metadata.title or own_title)
    if signature := _own_signature(performance, literal):
        track.meta(0, "sequencer_specific", data=signature)
    add_exclusives(track, performance, 0, resolution)
    track.text(0, "copyright", metadata.rights)
    for role in ("subtitle", "work", "composer", "lyricist", "arranger", "performer"):
        if name := getattr(metadata, role):
            track.text(0, "text", f"{role.capitalize()}: {name}")
    for time, speed in performance.tempos.changes:
        track.meta(round(time * resolution), "set_tempo", tempo=round(60_000_000 / speed))
    _add_meters(track, performance, resolution, log)
    key = None
    for passage in passages:
        if passage.played.metadata.title != (metadata.title or own_title):
            track.text(max(0, round(passage.start * resolution)), "marker", passage.played.metadata.title)
        centres = infer_centres(passage.written)
        for bar, index, written in zip(passage.played.bars, passage.order, passage.keys, strict=True):
            tick = max(0, round(_time(passage, bar) * resolution))
            if (name := _key_name(written, centres[index])) != key:
                track.meta(tick if key else 0, "key_signature", key=name)
                key = name
            track.text(tick, "marker", bar.section)
            for remark in bar.remarks if passage.written.take else ():
                track.text(tick, "text", remark)
    return track.finished(round(performance.end * resolution))


def _own_signature(performance: Performance, literal: bool) -> bytes:
    """It says that the notes were played from a score, which those of a take were only if it says so itself."""
    if performance.take and any(part.replay for part in performance.parts):
        return bytes.fromhex(performance.take.signature)
    return LITERAL if literal else PLAYED


def _time(passage: Passage, bar: Bar) -> float:
    return passage.start + bar.start / passage.played.resolution


def _key_name(key: Key, centre: Centre | None) -> str:
    """MIDI has major and minor keys of up to seven signs. The notes tell which, if the source does not."""
    fifths = key.fifths if -7 <= key.fifths <= 7 else (key.fifths + 6) % 12 - 6
    mode = key.mode or (centre.mode if centre and (centre.key.fifths - fifths) % 12 == 0 else None)
    return spelling_name(fifths + Mode.MINOR.fifths) + "m" if mode is Mode.MINOR else spelling_name(fifths)


def _add_meters(track: Track, performance: Performance, resolution: int, log: Log) -> None:
    current = None
    for passage in performance.passages:
        lengths = _bar_lengths(passage.played, passage is performance.passages[-1])
        timed = [(_time(passage, bar), bar, quarters) for bar, quarters in lengths]
        for time, bar, quarters in _after_silence(timed) if passage is performance.passages[0] else timed:
            beats, unit = _signature(quarters, bar.meter.unit if bar.meter else 4)
            is_exact = Fraction(4 * beats, unit) == quarters
            if not is_exact:
                message = "MIDI has no meter for a bar of this length; the notes keep their times"
                log.tally("midi-meter", message, performance.place(time))
            if (beats, unit) != current:
                felt = 3 if beats % 3 == 0 and unit >= 8 else 1
                click = max(1, _CLOCKS_PER_WHOLE * felt // unit)
                tick = round(time * resolution)
                track.meta(tick, "time_signature", numerator=beats, denominator=unit, clocks_per_click=click)
            # Stating the meter again starts a new bar, which puts the bar lines right.
            current = (beats, unit) if is_exact else None


def _after_silence(timed: list[tuple[float, Bar, Fraction]]) -> list[tuple[float, Bar, Fraction]]:
    """A take may start with silence, which fills its pickup up to whole bars if it can, or else is a bar of its own."""
    if not timed or not timed[0][0]:
        return timed
    lead, bar, quarters = timed[0]
    if lead < 0:
        return [(0.0, bar, quarters + Fraction(lead)), *timed[1:]]
    full = bar.meter.quarters if bar.meter else quarters
    if (Fraction(lead) + quarters) % full == 0:
        return [(0.0, bar, full), *timed[1:]]
    return [(0.0, bar, Fraction(lead)), *timed]


def _bar_lengths(movement: Movement, ends_the_file: bool) -> Iterator[tuple[Bar, Fraction]]:
    """MIDI has no short bars, so a pickup gets a meter of its own. The halves of a bar split by a repeat are one."""
    bars = movement.bars
    index = 0
    while index < len(bars):
        bar = bars[index]
        length, full = bar.length, bar.meter.ticks(movement.resolution) if bar.meter else 0
        index += 1
        if index == len(bars):
            length = max(length, full) if ends_the_file else length
        elif index > 1 and length + bars[index].length == full:
            length, index = full, index + 1
        yield bar, Fraction(length, movement.resolution)


def _signature(quarters: Fraction, unit: int) -> tuple[int, int]:
    """The nearest meter whose unit is a power of two, and is `unit` if it can be."""
    if unit & (unit - 1) or unit > _SHORTEST_BEAT:
        unit = 4
    while (quarters * unit / 4).denominator > 1 and unit < _SHORTEST_BEAT:
        unit *= 2
    while quarters * unit / 4 > _MOST_BEATS and unit > 1:
        unit //= 2
    return min(max(1, round(quarters * unit / 4)), _MOST_BEATS), unit
