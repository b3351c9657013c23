"""Turns SMPTE time, which counts parts of a second, into ticks of a quarter note."""

from bisect import bisect_right

from cnconvert.analysis.tempo_map import DEFAULT_TEMPO
from cnconvert.readers.midi.chunks import MidiFile
from cnconvert.readers.midi.conductor import tempos_of


def count_in_quarters(file: MidiFile) -> None:
    """Changes the file's times in place. Its tempos say how long a quarter is, though players have no use for them."""
    tempos = dict([(0, DEFAULT_TEMPO), *tempos_of(file.tracks)])
    ticks = list(tempos)
    file.ticks_per_quarter = max(24, round(file.ticks_per_second * 60 / tempos[0]))
    rates = [speed / 60 * file.ticks_per_quarter / file.ticks_per_second for speed in tempos.values()]
    starts = [0.0]
    for tick, later, rate in zip(ticks, ticks[1:], rates, strict=False):
        starts.append(starts[-1] + (later - tick) * rate)

    def counted(tick: int) -> int:
        index = bisect_right(ticks, tick) - 1
        return round(starts[index] + (tick - ticks[index]) * rates[index])

    for track in file.tracks:
        track.messages = [(counted(tick), status, first, second) for tick, status, first, second in track.messages]
        track.metas = [(counted(tick), kind, data) for tick, kind, data in track.metas]
        track.exclusives = [(counted(tick), data) for tick, data in track.exclusives]
        track.end = counted(track.end)
