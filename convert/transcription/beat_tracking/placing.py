"""The step that transcription calls: decides how the beat is to be found, and moves the recording on to it."""

from dataclasses import replace

from cnconvert.diagnostics import Log
from cnconvert.model import Meter
from cnconvert.options import Options
from cnconvert.registry.entries.midi import BEAT, METER, TEMPO
from cnconvert.transcription.beat_tracking.file_grid import FileGrid, Verdict, stretches_of
from cnconvert.transcription.recording import Fidelity, Recording
from cnconvert.transcription.retiming import retimed

_EARLY_PARTS = 8  # a first note within one such part of a quarter before a bar line belongs after it


def on_true_beats(recording: Recording, options: Options, log: Log) -> Recording:
    """The recording itself if its grid fits. Otherwise its strikes are moved, and it is used up."""
    way, stated, tempo = options.get(BEAT), options.get(METER), options.get(TEMPO)
    meter = Meter(*stated) if stated else None
    strikes = [strike for player in recording.players for staff in player.staves for strike in staff]
    if way == "file" or not strikes:
        if tempo and strikes:
            log.note("unused-option", "--tempo has no effect with --beat file")
        return _in_meter(recording, meter)
    is_own = recording.fidelity is not Fidelity.UNKNOWN
    if is_own and way == "auto" and not meter and not tempo:
        return recording
    grid = FileGrid(recording, strikes)
    verdict = Verdict.UNRELATED if way == "track" else Verdict.FITS if is_own else grid.verdict()
    if verdict is not Verdict.FITS or meter or tempo:
        from cnconvert.transcription.beat_tracking.regridding import regridded  # loads numpy

        if moved := regridded(recording, grid, verdict, options, log):
            return moved
    recording = _in_meter(recording, meter)
    return recording if is_own else _without_lead_in(recording, grid.starts[0], options, log)


def _in_meter(recording: Recording, meter: Meter | None) -> Recording:
    if not meter or {own for _, own in recording.meters} == {meter}:
        return recording
    return replace(recording, meters=[(0, meter)])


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
    moved = retimed(recording, [(line, 0), (line + 1, 1)])
    meters = [(0, meter), *((tick - line, later) for tick, later in recording.meters if tick > line)]
    return replace(moved, meters=meters, tempos=moved.tempos if recording.tempos else [])
