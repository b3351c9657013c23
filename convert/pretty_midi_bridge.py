"""`pretty_midi.PrettyMIDI` objects in and out. Both ways go through the bytes of a MIDI file."""

import warnings
from copy import copy
from io import BytesIO
from typing import TYPE_CHECKING, Any

from cnconvert.api import read, write
from cnconvert.diagnostics import Diagnostic
from cnconvert.model import Score

if TYPE_CHECKING:
    from pretty_midi import PrettyMIDI


def from_pretty_midi(midi: "PrettyMIDI", *, diagnostics: list[Diagnostic] | None = None, **options: Any) -> Score:
    """Transcribes `midi` as `read` does a MIDI file, with the same options. `midi` is not changed."""
    file = BytesIO()
    _with_utf8_text(midi).write(file)
    return read(file.getvalue(), "midi", diagnostics=diagnostics, **options)


def to_pretty_midi(score: Score, *, diagnostics: list[Diagnostic] | None = None, **options: Any) -> "PrettyMIDI":
    """The score as it is played, with the options of `write` for MIDI."""
    import mido
    from pretty_midi import PrettyMIDI

    data = write(score, format="midi", diagnostics=diagnostics, **options)
    assert isinstance(data, bytes)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", RuntimeWarning)
        return PrettyMIDI(mido_object=mido.MidiFile(file=BytesIO(data), charset="utf-8"))


def _with_utf8_text(midi: "PrettyMIDI") -> "PrettyMIDI":
    """pretty_midi writes text as Latin-1 and fails on other scripts, so it is given their UTF-8 bytes as Latin-1."""

    def recoded(holder: Any, attribute: str) -> Any:
        holder, text = copy(holder), getattr(holder, attribute)
        # Text that pretty_midi read from a file still has that file's bytes, which the reader decodes.
        setattr(
            holder, attribute, (text.encode("latin-1") if is_bytes else text.encode(errors="replace")).decode("latin-1")
        )
        return holder

    texts = [*(one.name for one in midi.instruments), *(one.text for one in (*midi.lyrics, *midi.text_events))]
    is_bytes = all(ord(letter) < 256 for text in texts for letter in text)
    midi = copy(midi)
    midi.instruments = [recoded(instrument, "name") for instrument in midi.instruments]
    midi.lyrics = [recoded(lyric, "text") for lyric in midi.lyrics]
    midi.text_events = [recoded(event, "text") for event in midi.text_events]
    if hasattr(midi, "_charset"):
        midi._charset = "latin1"
    return midi
