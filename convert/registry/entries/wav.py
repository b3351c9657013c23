"""Audio."""

from pathlib import Path

from cnconvert.options import Option
from cnconvert.registry.entries.midi import PLAYING_OPTIONS
from cnconvert.registry.format import Format

_SOUNDFONT = Option("soundfont", "Audio: play this SoundFont with FluidSynth.", None, Path, metavar="FILE")

FORMATS = tuple(
    Format(
        name,
        (f".{name}",),
        description,
        writer=f"cnconvert.writers.{writer}",
        writing_options=(*PLAYING_OPTIONS, _SOUNDFONT),
        played=True,
    )
    for name, description, writer in (
        ("wav", "audio, uncompressed", "wav:write"),
        ("mp3", "audio for any phone or player", "wav.compressed:write_mp3"),
        ("ogg", "audio, Ogg Vorbis", "wav.compressed:write_ogg"),
        ("flac", "audio, compressed without loss", "wav.compressed:write_flac"),
    )
)
