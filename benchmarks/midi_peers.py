"""Other programs' MIDI to MusicXML, each with its default settings."""

import os
import shutil
import subprocess
import tempfile
import warnings
from collections.abc import Callable
from importlib.util import find_spec
from pathlib import Path

_MUSESCORE = next(filter(None, map(shutil.which, ("musescore3", "mscore3", "musescore", "mscore"))), None)


def _music21(midi: Path) -> bytes:
    from music21 import converter
    from music21.musicxml.m21ToXml import GeneralObjectExporter

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return GeneralObjectExporter(converter.parse(midi, forceSource=True, storePickle=False)).parse()


def _lytk(midi: Path) -> bytes:
    import lytk

    return lytk.to_musicxml(lytk.from_midi(str(midi))).encode()


def _musescore(midi: Path) -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        target = Path(folder, "score.musicxml")
        environment = {**os.environ, "QT_QPA_PLATFORM": "offscreen"}
        subprocess.run([_MUSESCORE, "-o", target, midi], env=environment, capture_output=True, check=True, timeout=900)
        return target.read_bytes()


def installed() -> dict[str, Callable[[Path], bytes]]:
    peers = {"lytk": (_lytk, find_spec("lytk")), "MuseScore": (_musescore, _MUSESCORE), "music21": (_music21, True)}
    return {name: convert for name, (convert, present) in peers.items() if present}


def converted(peer: str, midi: Path, cache: Path) -> bytes:
    """The peer's MusicXML, kept in `cache` for the next run; empty if the peer fails on the file."""
    kept = cache / peer / f"{midi.stem}.musicxml"
    if not kept.exists():
        try:
            output = installed()[peer](midi)
        except Exception:  # a peer may fail in any way, and that is part of its result
            output = b""
        kept.parent.mkdir(parents=True, exist_ok=True)
        kept.write_bytes(output)
    return kept.read_bytes()
