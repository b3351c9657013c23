"""The audio preview."""

from pathlib import Path

from cnconvert.options import Option
from cnconvert.registry.entries.midi import LITERAL
from cnconvert.registry.format import Format

_SOUNDFONT = Option("soundfont", "WAV: play this SoundFont with FluidSynth.", None, Path, metavar="FILE")

FORMATS = (
    Format(
        "wav",
        (".wav",),
        "an audio preview",
        writer="cnconvert.writers.wav:write",
        writing_options=(LITERAL, _SOUNDFONT),
        played=True,
    ),
)
