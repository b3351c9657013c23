"""Gives a recording the grid that was found in its notes, and says so."""

from collections import Counter
from dataclasses import replace
from math import log2, remainder

import numpy as np

from cnconvert.analysis.tempo_map import DEFAULT_TEMPO
from cnconvert.diagnostics import Log
from cnconvert.model import Meter
from cnconvert.options import Options
from cnconvert.registry.entries.midi import METER, PICKUP, TEMPO
from cnconvert.transcription.beat_tracking.doubts import warning_of
from cnconvert.transcription.beat_tracking.features import Hints
from cnconvert.transcription.beat_tracking.file_grid import NEAR_BEAT, FileGrid, Verdict
from cnconvert.transcription.beat_tracking.finding import by_ear, on_file_grid
from cnconvert.transcription.beat_tracking.found import Found, Way, Wishes
from cnconvert.transcription.beat_tracking.listening import Listener
from cnconvert.transcription.beat_tracking.meters import Counting, meter_name
from cnconvert.transcription.beats import COMMON_TIME
from cnconvert.transcription.recording import Fidelity, Recording
from cnconvert.transcription.retiming import retimed

_FEWEST_ONSETS = 4
_TOO_FEW = "there are too few notes to find a beat in, so the file's is kept"
_RESOLUTION = 480
_MOST_BEATS_PER_ONSET = 50
_BETTER_SUPPORTED = 0.25
_NEAR_TEMPO = log2(1.25)
_OWN_LINES = 0.5  # of the bar lines found; if so many are the file's, it keeps its own


def regridded(recording: Recording, grid: FileGrid, verdict: Verdict, options: Options, log: Log) -> Recording | None:
    """None if the file's own grid is to stay."""
    stated, tempo = options.get(METER), options.get(TEMPO)
    meter = Meter(*stated) if stated else _chosen_meter(grid, verdict)
    counting = Counting.of(meter) if meter else None
    hints = Hints(60 / tempo if tempo else None, *(counting[:2] if counting else ()))
    usual_count = 2 if grid.main.meter == Meter(2, 4) else 4
    wishes = Wishes(hints, bool(stated), usual_count, meter.unit if meter else None, options.get(PICKUP))
    # Sound is played as it was recorded, wherever the beats were put.
    unsure = log.note if options.target == "audio" and not options.grid else log.warn
    listener = Listener(recording)
    if len(listener.times) < _FEWEST_ONSETS:
        if verdict is not Verdict.FITS or tempo:
            unsure("beat-unsure", _TOO_FEW)
        return None
    if verdict is Verdict.UNRELATED or (tempo and grid.has_default_tempo() and _is_another_tempo(tempo, counting)):
        found = by_ear(listener, wishes)
    else:
        beat = _beat_ticks(listener, grid, recording.resolution, counting, tempo)
        if verdict is Verdict.FITS and beat == grid.beat and (not stated or meter == grid.main.meter):
            return None
        if grid.starts[-1] - grid.starts[0] > _MOST_BEATS_PER_ONSET * beat * len(listener.times):
            unsure("beat-unsure", _TOO_FEW)
            return None
        found = _within_grid(listener, grid, beat, verdict, wishes)
        if found.way is Way.SHIFTED and verdict is Verdict.DOUBTFUL and beat == grid.beat and not stated:
            if _is_the_files(found, grid):
                return None
            if len({stretch.meter for stretch in grid.stretches}) > 2:
                return _only_shifted(recording, found, grid, log)
    countings = [wishes.counting(bar.beats, bar.compound) for bar in found.bars]
    moved = _moved(recording, found, countings)
    _report(found, countings, log)
    if found.doubt:
        unsure("beat-unsure", warning_of(found, wishes))
    return moved


def _chosen_meter(grid: FileGrid, verdict: Verdict) -> Meter | None:
    """The file's meter, unless it is one that programs write when nobody chose."""
    meter = grid.main.meter
    is_default = meter.beats == 1 or (meter in (COMMON_TIME, Meter(2, 4)) and verdict is not Verdict.FITS)
    return None if is_default else meter


def _is_another_tempo(tempo: float, counting: Counting | None) -> bool:
    """Whether no halving or doubling of the tempo that programs assume comes near the user's."""
    beats = {1.0, counting.beat_quarters} if counting else {1.0}
    return all(abs(remainder(log2(tempo * quarters / DEFAULT_TEMPO), 1)) > _NEAR_TEMPO for quarters in beats)


def _beat_ticks(
    listener: Listener, grid: FileGrid, quarter: int, counting: Counting | None, tempo: float | None
) -> float:
    """How long a beat of the meter is on the file's grid, halved or doubled to come near `tempo`."""
    beat = counting.beat_quarters * quarter if counting else quarter
    if counting and counting.compound != Counting.of(grid.main.meter).compound:
        halves, thirds = (abs(np.exp(2j * np.pi * parts * listener.note_ticks / grid.beat).mean()) for parts in (4, 3))
        if (thirds > halves) == counting.compound:  # the file's beat divides as the meter's does
            beat = grid.beat
    if tempo:
        period = np.median(listener.seconds(listener.note_ticks + beat) - listener.seconds(listener.note_ticks))
        beat *= 2.0 ** round(log2(60 / tempo / period))
    return beat


def _within_grid(listener: Listener, grid: FileGrid, beat: float, verdict: Verdict, wishes: Wishes) -> Found:
    may_shift = beat != grid.beat or (verdict is Verdict.DOUBTFUL and grid.seems_shifted())
    found = on_file_grid(listener, grid.main.start, beat, wishes, may_shift)
    needed = found.supported_share(listener.times) + _BETTER_SUPPORTED
    if verdict is Verdict.DOUBTFUL and needed < 1 and grid.has_default_tempo():
        other = by_ear(listener, wishes)
        octaves = log2(np.diff(other.ticks).mean() / beat)
        is_in_time = other.way is Way.STEADY or other.anchors is not None
        if is_in_time and abs(octaves - round(octaves)) > 0.02 and other.supported_share(listener.times) > needed:
            return other
    return found


def _shift(found: Found, grid: FileGrid) -> float:
    """From the file's beats to the nearest that were found, in beats."""
    return float(((found.ticks[0] - grid.main.start) / grid.beat + 0.5) % 1 - 0.5)


def _is_the_files(found: Found, grid: FileGrid) -> bool:
    count = Counting.of(grid.main.meter).beats
    if abs(_shift(found, grid)) > NEAR_BEAT or count == 1:
        return False
    first = round((found.ticks[0] - grid.main.start) / grid.beat)
    own = sum((first + bar.first) % count == 0 and bar.beats <= count for bar in found.bars)
    return not _shift(found, grid) or own >= _OWN_LINES * len(found.bars)


def _only_shifted(recording: Recording, found: Found, grid: FileGrid, log: Log) -> Recording:
    """Meters that change were put there on purpose, so the notes go to them."""
    shift = round(_shift(found, grid) * grid.beat)
    log.note("beat", f"the notes lie off the file's beat, and are moved by {-shift} ticks")
    return replace(retimed(recording, [(shift, 0), (shift + 1, 1)]), meters=recording.meters, beats_found=True)


def _moved(recording: Recording, found: Found, countings: list[Counting]) -> Recording:
    quarter = recording.resolution if found.way is Way.SHIFTED and recording.resolution % 8 == 0 else _RESOLUTION
    lengths = [counting.beat_quarters * quarter for counting in countings for _ in range(counting.beats)]
    places = np.concatenate([[0], np.cumsum(lengths)])[-found.bars[0].first :]
    lines = np.cumsum([0, *(counting.meter.ticks(quarter) for counting in countings)]).tolist()
    ticks, beats = found.anchors or (found.ticks, np.arange(len(found.ticks)))
    anchors = list(zip(ticks.tolist(), np.interp(beats, np.arange(len(places)), places).round().tolist(), strict=True))
    is_even = found.way is Way.SHIFTED and len(set(lengths)) == 1
    moved = retimed(recording, [anchors[0], anchors[-1]] if is_even else anchors, quarter)
    changes = [bar for bar in range(len(countings)) if not bar or countings[bar] != countings[bar - 1]]
    return replace(
        moved,
        meters=[(lines[bar], countings[bar].meter) for bar in changes],
        fidelity=Fidelity.UNKNOWN,
        beats_found=True,
        printed_tempos=None if is_even else _printed_tempos(found, countings, lines),
    )


def _printed_tempos(found: Found, countings: list[Counting], lines: list[int]) -> list[tuple[int, float]]:
    """A mark for each lasting tempo, and wherever the beat becomes another note value."""
    speeds, marks = dict(found.tempos()), []
    speed = speeds[0]
    for bar, counting in enumerate(countings):
        if bar in speeds or counting.compound != countings[bar - 1].compound:
            speed = speeds.get(bar, speed)
            marks.append((lines[bar], max(1, round(speed)) * counting.beat_quarters))
    return marks


def _report(found: Found, countings: list[Counting], log: Log) -> None:
    ((usual, _),) = Counter(countings).most_common(1)
    meter = ("mostly " if len(set(countings)) > 1 else "") + f"in {meter_name(usual.meter)}"
    speed = round(60 / found.period)
    done = {
        Way.SHIFTED: f"the file's bar lines do not fit the notes, so the bars were found from them: {meter}, at",
        Way.STEADY: f"the notes keep a steady beat of their own, and are written to it: {meter}, at",
        Way.TRACKED: f"the beat was tracked from the notes: {meter}, at about",
    }
    pauses = {0: "", 1: "; a pause is left out"}.get(found.pauses, f"; {found.pauses} pauses are left out")
    log.note("beat", f"{done[found.way]} {speed} beats a minute{pauses}")
