"""MP3, Ogg Vorbis and FLAC, through libsndfile, which comes in soundfile's wheels."""

from io import BytesIO

from cnconvert.diagnostics import Log
from cnconvert.losses import keeps
from cnconvert.model import Score
from cnconvert.options import Options
from cnconvert.writers.wav import heard_in_audio, pcm_blocks, synthesised
from cnconvert.writers.wav.timbres import RATE


@keeps(heard_in_audio)
def write_mp3(score: Score, options: Options, log: Log) -> bytes:
    return _encoded("MP3", score, options, log)


@keeps(heard_in_audio)
def write_ogg(score: Score, options: Options, log: Log) -> bytes:
    return _encoded("OGG", score, options, log)


@keeps(heard_in_audio)
def write_flac(score: Score, options: Options, log: Log) -> bytes:
    return _encoded("FLAC", score, options, log)


def _encoded(container: str, score: Score, options: Options, log: Log) -> bytes:
    try:
        import soundfile
    except (ImportError, OSError) as error:  # OSError: on a platform that has no wheel, and no libsndfile of its own
        log.fail("missing-library", f"{container} needs the soundfile package, which does not load: {error}")
    if not soundfile.check_format(container):
        log.fail("missing-library", f"this system's libsndfile cannot write {container}; install version 1.1 or later")
    samples = synthesised(score, options, log)
    output = BytesIO()
    with soundfile.SoundFile(output, "w", RATE, samples.shape[1], format=container) as file:
        for block in pcm_blocks(samples):
            file.write(block)
    return output.getvalue()
