"""Standard MIDI Files."""

import re

from cnconvert.options import Option, one_of, whole_number
from cnconvert.registry.format import Format, Signs

_SLOWEST, _FASTEST = 15, 400  # beats a minute


def _meter(text: str) -> tuple[int, int]:
    found = re.fullmatch(r"([1-9]|[12][0-9]|3[0-2])/(1|2|4|8|16|32)", text.strip())
    if not found:
        raise ValueError(f"{text!r} is no meter such as 3/4 or 6/8")
    return int(found[1]), int(found[2])


def _tempo(text: str) -> float:
    if not re.fullmatch(r"[0-9]+(\.[0-9]*)?", text.strip()) or not _SLOWEST <= float(text) <= _FASTEST:
        raise ValueError(f"{text!r} is no number of beats a minute from {_SLOWEST} to {_FASTEST}")
    return float(text)


def _pickup(text: str) -> float:
    found = re.fullmatch(r"([0-9]{1,2}(?:\.[0-9]*)?|\.[0-9]+)(?:/([1-9][0-9]?))?", text.strip())
    if not found:
        raise ValueError(f"{text!r} is no number of quarter notes such as 0, 1, 1.5 or 2/3")
    return float(found[1]) / int(found[2] or 1)


GRID = Option("grid", "MIDI: the finest note value; 16 is a sixteenth.", None, whole_number, metavar="N")
VOICES = Option("voices", "MIDI: N single lines instead of chords.", None, whole_number, metavar="N")
BEAT = Option(
    "beat",
    "MIDI: keep the file's beat, track it from the notes, or (auto) track it if the file's does not fit.",
    "auto",
    one_of("auto", "file", "track"),
    metavar="auto|file|track",
)
METER = Option("meter", "MIDI: the meter, such as 6/8, instead of the file's or a guess.", None, _meter, metavar="N/N")
TEMPO = Option("tempo", "MIDI: roughly the beats a minute, against halving and doubling.", None, _tempo, metavar="N")
PICKUP = Option("pickup", "MIDI: the quarter notes before the first bar line; 0 is none.", None, _pickup, metavar="N")
EVERY_PEDAL = Option("every_pedal", 'MIDI: print each change of a played pedal, instead of "con Ped."', False)
LITERAL = Option("literal", "MIDI, audio: written lengths, with no interpretation.", False)
SPEED = Option("speed", "Play slower or faster: 0.75.", 1.0, float, metavar="FACTOR")
EMPHASIZE = Option("emphasize", "Bring a part or voice out: alto. With --split-parts: each.", None, str, metavar="PART")
COUNT_IN = Option("count_in", "Start with a bar of clicks.", False)
PLAYING_OPTIONS = (LITERAL, SPEED, EMPHASIZE, COUNT_IN)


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
        reading_options=(GRID, VOICES, BEAT, METER, TEMPO, PICKUP, EVERY_PEDAL),
        writing_options=PLAYING_OPTIONS,
        played=True,
    ),
)
