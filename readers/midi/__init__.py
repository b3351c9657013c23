"""Standard MIDI Files. This package finds what was played, and `transcription` how to write it."""

from cnconvert.diagnostics import Log
from cnconvert.model import Metadata, Movement, Score
from cnconvert.model.takes import Take
from cnconvert.options import Options
from cnconvert.readers.midi import conductor
from cnconvert.readers.midi.channels import ports_of
from cnconvert.readers.midi.chunks import Track, parse
from cnconvert.readers.midi.lanes import Lane, find_lanes, name_lanes
from cnconvert.readers.midi.players import make_players
from cnconvert.readers.midi.smpte import count_in_quarters
from cnconvert.readers.midi.text import find_encoding, read_texts
from cnconvert.source import Source
from cnconvert.transcription.movement import transcribe
from cnconvert.transcription.recording import Fidelity, Recording

_SEPARATE_TRACKS = 2  # the type of file in which each track is a piece of its own


def read(source: Source, options: Options, log: Log) -> Score:
    file = parse(source.data, options.limits, log)
    conductor.report_impossible(file.tracks, log)
    if file.ticks_per_second:
        count_in_quarters(file)
    encoding = find_encoding(file.tracks, source.encoding, log)
    is_suite = file.type == _SEPARATE_TRACKS and len(file.tracks) > 1
    score = Score()
    bars = 0
    for tracks in ([track] for track in file.tracks) if is_suite else [file.tracks]:
        movement = _movement(tracks, file.ticks_per_quarter, encoding, options, log)
        options.limits.check("bars", bars := bars + len(movement.bars), log)
        score.movements.append(movement)
    if not is_suite:
        score.metadata, score.movements[0].metadata = score.movements[0].metadata, Metadata()
    if not any(movement.parts for movement in score.movements):
        log.note("no-notes", "the file has no notes")
    return score


def _movement(tracks: list[Track], quarter: int, encoding: str, options: Options, log: Log) -> Movement:
    fidelity = conductor.fidelity_of(tracks)
    is_own = fidelity is not Fidelity.UNKNOWN
    lanes = find_lanes(tracks, quarter, is_own, log)
    options.limits.check("voices", len(lanes), log)
    options.limits.check("notes", sum(len(lane.strikes) for lane in lanes), log)
    # The first track is named for the piece, unless it is one instrument among others.
    has_title = len(tracks) == 1 or (bool(tracks) and all(lane.track is not tracks[0] for lane in lanes))
    name_lanes(lanes, encoding, tracks[0] if has_title and len(lanes) > 1 else None)
    if options.target != "audio":
        _report_controllers(lanes, log)
    texts = read_texts(tracks, encoding, has_title)
    if texts.lyrics and not lanes:
        log.tally("lyrics", "a syllable with no note to go on is left out", count=sum(map(len, texts.lyrics.values())))
    tempos = conductor.tempos_of(tracks)
    recording = Recording(
        quarter,
        make_players(lanes, texts.lyrics, quarter, is_own),
        conductor.meters_of(tracks),
        conductor.keys_of(tracks),
        tempos,
        texts.markers,
        texts.remarks,
        fidelity,
        take=Take(quarter, tuple(tempos), (), _exclusives(tracks), signature=conductor.signature_of(tracks).hex()),
    )
    movement = transcribe(recording, options, log)
    movement.metadata = texts.metadata
    return movement


def _report_controllers(lanes: list[Lane], log: Log) -> None:
    if count := sum({id(lane.channel): lane.channel.unwritten for lane in lanes}.values()):
        message = "controllers for playback (volume, modulation and so on) are kept only in MIDI and audio"
        log.note("midi-controller", message, count=count)


def _exclusives(tracks: list[Track]) -> tuple[tuple[int, int, str], ...]:
    ports = zip(tracks, ports_of(tracks), strict=True)
    found = [(tick, port, data.hex()) for track, port in ports for tick, data in track.exclusives]
    return tuple(sorted(found, key=lambda exclusive: exclusive[0]))
