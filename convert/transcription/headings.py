"""What bars carry besides notes: key signatures, tempo marks, sections and remarks.

Each goes to the bar or sixteenth nearest to its tick. Programs write C major when nobody chose a key, so that signature
is kept only if the notes bear it out.
"""

from collections import Counter
from dataclasses import replace
from fractions import Fraction

from cnconvert.model import Bar, Key, Meter, Mode, Movement, Tempo, TempoRamp
from cnconvert.model.walk import bar_index
from cnconvert.transcription.events import Ruler
from cnconvert.transcription.recording import Fidelity, Recording
from cnconvert.transcription.tempo import TempoMark, tempo_marks

_MAJOR_SCALE = (0, 2, 4, 5, 7, 9, 11)
_ABOUT_TO_START = 4  # a heading in the last such part of a bar belongs to the next
_WHITE_KEY_SHARE = 0.97  # of the notes, to bear out C major
_WHOLE_TEMPO_SLACK = 0.01  # quarters a minute
_WHOLE_BEATS_SLACK = 0.02  # beats a minute


def add_headings(movement: Movement, recording: Recording, ruler: Ruler, every_tempo: bool) -> None:
    bars = movement.bars
    _add_keys(bars, recording, ruler)
    if every_tempo:
        marks = [TempoMark(tick, speed) for tick, speed in dict(recording.tempos).items()]
    elif recording.printed_tempos is not None:
        marks = [TempoMark(tick, speed) for tick, speed in recording.printed_tempos]
    else:
        marks = tempo_marks(recording.tempos, recording.resolution, ruler.recorded(movement.end))
    _add_tempos(movement, marks, ruler)
    sections: dict[int, list[str]] = {}
    for tick, text in recording.markers:
        sections.setdefault(_nearest_bar(bars, ruler.near(tick)), []).append(text)
    for index, texts in sections.items():
        bars[index].section = "; ".join(dict.fromkeys(texts))
    remarks: dict[int, list[str]] = {}
    for tick, text in recording.remarks:
        remarks.setdefault(bar_index(bars, ruler.near(tick)), []).append(text)
    for index, texts in remarks.items():
        bars[index].remarks = tuple(texts)


def _nearest_bar(bars: list[Bar], tick: int) -> int:
    """The bar that holds `tick`, or the next if it is about to start."""
    index = bar_index(bars, tick)
    return index + (index + 1 < len(bars) and _ABOUT_TO_START * (bars[index].end - tick) <= bars[index].length)


def _add_keys(bars: list[Bar], recording: Recording, ruler: Ruler) -> None:
    keys = {key for _, key in recording.keys}
    if keys == {Key(0, Mode.MAJOR)} and recording.fidelity is Fidelity.UNKNOWN and not _bears_out_c(recording):
        return
    changes = {_nearest_bar(bars, ruler.near(tick)): key for tick, key in recording.keys}
    key = changes[min(changes)] if changes else None
    for index, bar in enumerate(bars):
        bar.key = key = changes.get(index, key)


def _bears_out_c(recording: Recording) -> bool:
    """Whether the white keys hold nearly all the notes, and more than any other scale would."""
    counts = Counter(
        strike.pitch % 12
        for player in recording.players
        if not player.drums
        for staff in player.staves
        for strike in staff
    )
    white, *others = (sum(counts[(tonic + step) % 12] for step in _MAJOR_SCALE) for tonic in range(12))
    return white > max(others) and white >= _WHITE_KEY_SHARE * counts.total()


def _add_tempos(movement: Movement, marks: list[TempoMark], ruler: Ruler) -> None:
    tempos: dict[int, dict[int, Tempo]] = {}
    for mark in marks:
        tick = ruler.near(mark.tick)
        if tick >= movement.end:
            continue
        index = bar_index(movement.bars, tick)
        bar = movement.bars[index]
        tempo = Tempo(tick - bar.start, None, mark.text)
        if mark.speed:
            tempo = replace(tempo, quarters_per_minute=_rounded(mark.speed), beat=_printed_beat(bar.meter, mark.speed))
        if mark.ramp:
            tempo = replace(tempo, ramp=TempoRamp(_rounded(mark.ramp[0]), max(1, ruler.near(mark.ramp[1]) - tick)))
        tempos.setdefault(index, {})[tempo.offset] = tempo
    for index, by_offset in tempos.items():
        movement.bars[index].tempos = tuple(by_offset.values())


def _rounded(speed: float) -> float:
    """Recordings count whole microseconds, which leaves most tempos a little off."""
    return float(round(speed)) if abs(speed - round(speed)) < _WHOLE_TEMPO_SLACK else round(speed, 2)


def _printed_beat(meter: Meter | None, speed: float) -> Fraction:
    """The meter's own beat, if a whole number of them go in a minute, or else a quarter."""
    beat = Fraction(4 * meter.beat_groups()[0], meter.unit) if meter else Fraction(1)
    return beat if abs(speed / beat - round(speed / beat)) < _WHOLE_BEATS_SLACK and speed >= beat else Fraction(1)
