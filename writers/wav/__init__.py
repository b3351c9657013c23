"""An audio preview: the score's MIDI performance, synthesised here or by FluidSynth."""

import math
import wave
from io import BytesIO

import numpy as np
import pretty_midi

from cnconvert.diagnostics import Log
from cnconvert.losses import Keeping, features, keeps
from cnconvert.model import Score
from cnconvert.options import Options
from cnconvert.performance.perform import perform, played_kinds, rough_seconds
from cnconvert.performance.replay import with_takes
from cnconvert.writers.midi import UNSAID, encode, recorded_kinds
from cnconvert.writers.midi.ticks import MOST_TICKS, USUAL_RESOLUTION
from cnconvert.writers.wav import soundfont
from cnconvert.writers.wav.mixing import mix
from cnconvert.writers.wav.timbres import RATE, Samples

# Nobody looks for these in a recording.
_SILENT = UNSAID | features("KEY METER SECTION REMARK TEMPO_TEXT FINGERING PART_NAME CREDITS")
_PEAK = 0.89 * 32767


@keeps(lambda score, options: Keeping("audio", played_kinds(options.literal) | recorded_kinds(score), _SILENT))
def write(score: Score, options: Options, log: Log) -> bytes:
    limits = options.limits
    limits.check("audio_seconds", math.floor(rough_seconds(score, limits, log)), log)
    is_built_in = not options.soundfont
    performance = with_takes(perform(score, options, log), log, plain_only=is_built_in)
    seconds = performance.seconds(performance.end)
    limits.check("audio_seconds", math.ceil(seconds), log)
    if performance.end * USUAL_RESOLUTION > MOST_TICKS:
        log.fail("audio-length", f"audio is limited to {MOST_TICKS // USUAL_RESOLUTION:,} quarter notes")
    midi = encode(performance, score.metadata, options.literal, log, each_track=is_built_in)
    samples = soundfont.render(midi, options.soundfont, seconds, log) if options.soundfont else None
    return _wav(mix(pretty_midi.PrettyMIDI(BytesIO(midi)), seconds) if samples is None else samples)


def _wav(samples: Samples) -> bytes:
    """16-bit PCM at nearly full scale, from a row for each frame and a column for each channel."""
    peak = max(float(samples.max(initial=0)), -float(samples.min(initial=0)))
    scale = np.float32(_PEAK / peak if peak > 1e-5 else 0)
    output = BytesIO()
    with wave.open(output, "wb") as file:
        file.setnchannels(samples.shape[1])
        file.setsampwidth(2)
        file.setframerate(RATE)
        for start in range(0, len(samples), RATE):
            file.writeframes(np.rint(samples[start : start + RATE] * scale).astype(np.int16).tobytes())
    return output.getvalue()
