"""The step that transcription calls: decides how the beat is to be found, and moves the recording on to it."""

from dataclasses import replace
from math import remainder

from cnconvert.diagnostics import Log
from cnconvert.model import Meter
from cnconvert.options import Options
from cnconvert.registry.entries.midi import BEAT, METER, PICKUP, TEMPO
from cnconvert.transcription.beat_tracking.file_grid import FileGrid, Verdict, stretches_of
from cnconvert.transcription.beat_tracking.meters import meter_name
from cnconvert.transcription.recording import Fidelity, Recording
from cnconvert.transcription.retiming import retimed

_EARLY_PARTS = 8  # a first note within one such part of a quarter before a bar line belongs after it
_LOOSE_PARTS = 10  # and one within one such part of a place on the grid is meant to be there


def on_true_beats(recording: Recording, options: Options, log: Log) -> Recording:
    """The recording itself if its grid fits. Otherwise its strikes are moved, and it is used up."""
    way, stated, tempo = options.get(BEAT), options.get(METER), options.get(TEMPO)
    meter, pickup = Meter(*stated) if stated else None, options.get(PICKUP)
    strikes = [strike for player in recording.players for staff in player.staves for strike in staff]
    if not strikes:
        return _in_meter(recording, meter)
    is_own = recording.fidelity is not Fidelity.UNKNOWN
    if way == "file" and tempo:
        log.note("unused-option", "--tempo has no effect with --beat file")
    if way == "track" or (way == "auto" and (meter or tempo or not is_own)):
        grid = FileGrid(recording, strikes)
        verdict = Verdict.UNRELATED if way == "track" else Verdict.FITS if is_own else grid.verdict()
        if verdict is not Verdict.FITS or meter or tempo:
            from cnconvert.transcription.beat_tracking.regridding import regridded  # loads numpy

            if moved := regridded(recording, grid, verdict, options, log):
                _report_long_pickup(moved.meters[0][1], pickup, log)
                return moved
    recording, first = _in_meter(recording, meter), min(strike.start for strike in strikes)
    if pickup is not None:
        return _with_pickup(recording, first, pickup, log)
    return recording if is_own or way == "file" else _without_lead_in(recording, first, options, log)


def _in_meter(recording: Recording, meter: Meter | None) -> Recording:
    if not meter or {own for _, own in recording.meters} == {meter}:
        return recording
    return replace(recording, meters=[(0, meter)])


def _with_pickup(recording: Recording, first: int, pickup: float, log: Log) -> Recording:
    """Moves the notes against the bar lines, by whole steps of the file's grid. A later meter stays with its notes."""
    quarter = recording.resolution
    meter = stretches_of(recording, first)[-1].meter
    later = [(tick, other) for tick, other in recording.meters if tick > first]
    if later and later[0][0] - first < later[0][1].ticks(quarter) > meter.ticks(quarter):
        (_, meter), *later = later  # the first meter only gave the length of the file's own pickup
    _report_long_pickup(meter, pickup, log)
    shift = first + (pickup % (4 * meter.beats / meter.unit) or 4 * meter.beats / meter.unit) * quarter
    shift -= meter.ticks(quarter)
    # The first note may have been played a little early or late.
    steps = (quarter / parts for parts in (1, 2, 4, 3))
    near = (round(shift / step) * step for step in steps if abs(remainder(shift, step)) <= quarter / _LOOSE_PARTS)
    return _shifted(recording, round(next(near, shift)), meter, later)


def _report_long_pickup(meter: Meter, pickup: float | None, log: Log) -> None:
    if pickup and pickup * meter.unit >= 4 * meter.beats:
        log.warn("long-pickup", f"--pickup is a bar of {meter_name(meter)} or more, so only what is over is a pickup")


def _shifted(recording: Recording, start: int, meter: Meter, later: list[tuple[int, Meter]]) -> Recording:
    """With the tick `start` at 0."""
    moved = retimed(recording, [(start, 0), (start + 1, 1)])
    meters = [(0, meter), *((tick - start, other) for tick, other in later)]
    return replace(moved, meters=meters, tempos=moved.tempos if recording.tempos else [])


def _without_lead_in(recording: Recording, first: int, options: Options, log: Log) -> Recording:
    """Sequencers leave a bar or two for a count-in and for setting up."""
    first += recording.resolution // _EARLY_PARTS
    start, _, meter = stretches_of(recording, first)[-1]
    bar = 4 * recording.resolution * meter.beats / meter.unit
    line = start + int((first - start) // bar * bar)
    if not line:
        return recording
    options.limits.check("bars", int(line // bar), log)
    log.note("lead-in", "the empty bars before the first note are left out")
    return _shifted(recording, line, meter, [(tick, later) for tick, later in recording.meters if tick > line])
