"""Audio: the score's MIDI performance, synthesised here or by FluidSynth."""

import math
import wave
from collections.abc import Iterator
from io import BytesIO

import numpy as np
import pretty_midi
from numpy.typing import NDArray

from cnconvert.diagnostics import Log
from cnconvert.losses import Keeping, features, keeps
from cnconvert.model import Score
from cnconvert.options import Options
from cnconvert.performance.perform import perform, played_kinds, rough_seconds
from cnconvert.performance.practice import for_practice
from cnconvert.performance.replay import with_takes
from cnconvert.writers.midi import UNSAID, encode, recorded_kinds
from cnconvert.writers.midi.ticks import MOST_TICKS, USUAL_RESOLUTION
from cnconvert.writers.wav import soundfont
from cnconvert.writers.wav.mixing import mix
from cnconvert.writers.wav.timbres import RATE, Samples

# Nobody looks for these in a recording.
_SILENT = UNSAID | features("KEY METER SECTION REMARK TEMPO_TEXT FINGERING PART_NAME CREDITS")
_PEAK = 0.89 * 32767


def heard_in_audio(score: Score, options: Options) -> Keeping:
    return Keeping("audio", played_kinds(options.literal) | recorded_kinds(score), _SILENT)


@keeps(heard_in_audio)
def write(score: Score, options: Options, log: Log) -> bytes:
    return _wav(synthesised(score, options, log))


def synthesised(score: Score, options: Options, log: Log) -> Samples:
    """A row for each frame, and a column for each channel."""
    limits = options.limits
    limits.check("audio_seconds", math.floor(rough_seconds(score, limits, log) / options.speed), log)
    is_built_in = not options.soundfont
    performance = for_practice(with_takes(perform(score, options, log), log, plain_only=is_built_in), options)
    seconds = performance.seconds(performance.end)
    limits.check("audio_seconds", math.ceil(seconds), log)
    if performance.end * USUAL_RESOLUTION > MOST_TICKS:
        log.fail("audio-length", f"audio is limited to {MOST_TICKS // USUAL_RESOLUTION:,} quarter notes")
    midi = encode(performance, score.metadata, options.literal, log, each_track=is_built_in)
    samples = soundfont.render(midi, options.soundfont, seconds, log) if options.soundfont else None
    return mix(pretty_midi.PrettyMIDI(BytesIO(midi)), seconds) if samples is None else samples


def pcm_blocks(samples: Samples) -> Iterator[NDArray[np.int16]]:
    """16-bit frames at nearly full scale, a second at a time."""
    peak = max(float(samples.max(initial=0)), -float(samples.min(initial=0)))
    scale = np.float32(_PEAK / peak if peak > 1e-5 else 0)
    for start in range(0, len(samples), RATE):
        yield np.rint(samples[start : start + RATE] * scale).astype(np.int16)


def _wav(samples: Samples) -> bytes:
    output = BytesIO()
    with wave.open(output, "wb") as file:
        file.setnchannels(samples.shape[1])
        file.setsampwidth(2)
        file.setframerate(RATE)
        for block in pcm_blocks(samples):
            file.writeframes(block.tobytes())
    return output.getvalue()
