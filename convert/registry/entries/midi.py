"""Standard MIDI Files."""

from cnconvert.options import Option, whole_number
from cnconvert.registry.format import Format, Signs

GRID = Option("grid", "MIDI: the finest note value; 16 is a sixteenth.", None, whole_number, metavar="N")
VOICES = Option("voices", "MIDI: N single lines instead of chords.", None, whole_number, metavar="N")
LITERAL = Option("literal", "MIDI, WAV: written lengths, with no interpretation.", False)


def _is_midi(data: bytes) -> bool:
    is_wrapped = (data.startswith(b"RIFF") and data[8:12] == b"RMID") or b"MThd\0\0\0\6" in data[:1024]
    return is_wrapped or data.startswith(b"MThd")


FORMATS = (
    Format(
        "midi",
        (".mid", ".midi", ".kar", ".rmi"),
        "Standard MIDI File",
        "cnconvert.readers.midi:read",
        "cnconvert.writers.midi:write",
        signs=Signs(magic=_is_midi),
        reading_options=(GRID, VOICES),
        writing_options=(LITERAL,),
        played=True,
    ),
)
