"""Plays MIDI with a SoundFont, through the `fluidsynth` program."""

import os
import shutil
import subprocess
from collections.abc import Iterator
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import mido
import numpy as np

from cnconvert.diagnostics import Log
from cnconvert.writers.wav.timbres import RATE, Samples

_LONGEST_TAIL = 5  # seconds
_STARTUP = 120  # seconds that loading a large SoundFont may take


def render(midi: bytes, soundfont: Path, seconds: float, log: Log) -> Samples | None:
    """Stereo frames; None, with a warning, where FluidSynth is not installed."""
    _check(soundfont, log)
    program = shutil.which("fluidsynth")
    if not program:
        log.warn("no-fluidsynth", "FluidSynth is not installed, so the built-in sounds play instead of the SoundFont")
        return None
    whole = np.zeros((0, 2), dtype=np.float32)
    for port in _by_port(midi):
        longer, shorter = sorted((whole, _played(program, port, soundfont, seconds, log)), key=len, reverse=True)
        longer[: len(shorter)] += shorter
        whole = longer
    return whole


def _by_port(midi: bytes) -> Iterator[bytes]:
    """A file for each port, since FluidSynth would play them all on the same sixteen channels."""
    source = mido.MidiFile(file=BytesIO(midi))
    conductor, *tracks = source.tracks
    ports: dict[int, list[Any]] = {}
    for track in tracks:
        ports.setdefault(next((message.port for message in track if message.type == "midi_port"), 0), []).append(track)
    for own in ports.values() or [[]]:
        output = BytesIO()
        mido.MidiFile(type=1, ticks_per_beat=source.ticks_per_beat, tracks=[conductor, *own]).save(file=output)
        yield output.getvalue()


def _played(program: str, midi: bytes, soundfont: Path, seconds: float, log: Log) -> Samples:
    with TemporaryDirectory() as folder:
        source, target = Path(folder, "score.mid"), Path(folder, "score.raw")
        source.write_bytes(midi)
        # No shell, MIDI input, user's settings or fallback SoundFont: only what is asked for.
        quiet = ["-n", "-i", "-q", "-f", os.devnull, "-o", "synth.default-soundfont="]
        output = ["-r", str(RATE), "-T", "raw", "-O", "float", "-F", str(target)]
        command = [program, *quiet, *output, os.path.abspath(soundfont), str(source)]
        try:
            done = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, timeout=_STARTUP + seconds)
        except (OSError, subprocess.TimeoutExpired) as error:
            log.fail("fluidsynth", f"FluidSynth did not finish: {error}")
        complaints = done.stderr.decode(errors="replace").strip()
        if done.returncode or not target.exists() or "Failed to load" in complaints:
            log.fail("fluidsynth", f"FluidSynth cannot play {soundfont}: {complaints[:200]}")
        frames = min(target.stat().st_size // 8, int((seconds + _LONGEST_TAIL) * RATE))
        return np.fromfile(target, dtype=np.float32, count=2 * frames).reshape(-1, 2)


def _check(soundfont: Path, log: Log) -> None:
    try:
        with open(soundfont, "rb") as file:
            header = file.read(12)
    except OSError as error:
        log.fail("soundfont", f"cannot read the SoundFont {soundfont}: {error.strerror}")
    if header[:4] != b"RIFF" or header[8:] != b"sfbk":
        log.fail("soundfont", f"{soundfont} is no SoundFont (.sf2 or .sf3)")
