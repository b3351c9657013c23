"""Standard MIDI Files, type 1: a conductor track, then a track for each part."""

from io import BytesIO

import mido

from cnconvert.diagnostics import Log
from cnconvert.losses import Keeping, Kind, features, keeps
from cnconvert.losses.unsaid import INFERRED, ONLY_PRINTED, SOURCE_HABITS
from cnconvert.model import Metadata, Score
from cnconvert.options import Options
from cnconvert.performance.perform import Performance, perform, played_kinds
from cnconvert.performance.practice import for_practice
from cnconvert.performance.replay import with_takes
from cnconvert.writers.midi.channels import assign_channels
from cnconvert.writers.midi.conductor import conductor_track
from cnconvert.writers.midi.parts import part_track
from cnconvert.writers.midi.ports import part_rivals
from cnconvert.writers.midi.replays import Replayer, resolution_of

_WRITTEN_DOWN = features("KEY METER LYRIC LYRIC_PASSES SECTION PART_NAME CHANNEL CREDITS")
# A catalogue's fields, such as the source of an edition, are not looked for in a performance.
UNSAID = ONLY_PRINTED | SOURCE_HABITS | INFERRED | features("METADATA")
_MOST_TRACKS = 0x7FFF


def recorded_kinds(score: Score) -> frozenset[Kind]:
    """What a score that was read from MIDI has only because its recording did: ghost notes' heads, and text events."""
    return features("NOTEHEAD REMARK") if all(movement.take for movement in score.movements) else frozenset()


def _keeping(score: Score, options: Options) -> Keeping:
    return Keeping(
        "literal MIDI" if options.literal else "MIDI",
        played_kinds(options.literal) | _WRITTEN_DOWN | recorded_kinds(score),
        UNSAID,
    )


@keeps(_keeping)
def write(score: Score, options: Options, log: Log) -> bytes:
    performance = for_practice(with_takes(perform(score, options, log), log), options)
    for part in performance.parts:
        if part.unsung:
            message = "syllables of verses that no repeat reaches are not kept in MIDI"
            log.tally("lost-verse", message, performance.place(part.unsung[0], part.name), len(part.unsung))
    return encode(performance, score.metadata, options.literal, log)


def encode(performance: Performance, metadata: Metadata, literal: bool, log: Log, each_track: bool = False) -> bytes:
    """The bytes of a MIDI file that plays `performance`. `each_track` repeats a shared channel's controls on each."""
    if len(performance.parts) >= _MOST_TRACKS:
        log.fail("midi-tracks", f"a MIDI file holds fewer than {_MOST_TRACKS:,} parts")
    resolution = resolution_of(performance, log)
    file = mido.MidiFile(type=1, ticks_per_beat=resolution)
    file.tracks.append(conductor_track(performance, metadata, literal, resolution, log))
    seats = assign_channels(performance, resolution, literal, log)
    part_rivals(seats, log)
    replayer = Replayer(performance, resolution, each_track, log)
    for seat in seats:
        is_replayed = seat.part.replay is not None
        file.tracks.append(replayer.track(seat.part) if is_replayed else part_track(seat, resolution, performance.end))
    output = BytesIO()
    file.save(file=output)
    return output.getvalue()
