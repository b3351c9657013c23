"""Directives that teach abcm2ps and abc2midi the signs and chords of a tune that they do not know."""

import re
from collections.abc import Iterator, Sequence

from cnconvert.harmony.chord_symbols import chord_intervals, printed_name
from cnconvert.model import ChordKind, ChordSymbol, Dynamic, OctaveLine, Part
from cnconvert.notations.abc import DYNAMIC, OCTAVE_LINES
from cnconvert.writers.abc.rows import Row

_KNOWN_DYNAMICS = frozenset(["pppp", "ppp", "pp", "p", "mp", "mf", "f", "ff", "fff", "ffff", "sfz"])
_KNOWN_CHORDS = frozenset(
    {
        "",
        *[
            "m",
            "7",
            "m7",
            "m7b5",
            "maj7",
            "6",
            "m6",
            "aug",
            "aug7",
            "dim",
            "dim7",
            "9",
            "m9",
            "maj9",
            "sus2",
            "sus4",
            "5",
        ],
    }
)
_SUFFIX = re.compile(r"[A-G](?:#+|b*)([^(/]*)")
_DRUM_CHANNEL = 10
_CHANNELS = [number for number in range(1, 17) if number != _DRUM_CHANNEL]


def definition_lines(parts: Sequence[Part]) -> list[str]:
    return sorted({line for part in parts for line in _definitions(part)})


def _definitions(part: Part) -> Iterator[str]:
    for direction in part.directions:
        match direction:
            case Dynamic(mark=mark) if mark not in _KNOWN_DYNAMICS and re.fullmatch(DYNAMIC, mark):
                # Drawn as the other dynamics are: its height, and its width to the left and the right
                yield f"%%deco {mark} 6 pf 18 {2 * len(mark) + 2} {6 * len(mark) + 1} {mark}"
            case OctaveLine(octaves=2 | -2):
                name = next(name for name, octaves in OCTAVE_LINES.items() if octaves == direction.octaves)
                side = 3 if direction.octaves > 0 else 4
                yield f"%%deco {name}( {side} - 12 0 0"
                yield f"%%deco {name}) {side} @ 12 0 0 {name}"
            case ChordSymbol() if direction.kind is not ChordKind.NONE:
                named = _SUFFIX.match(printed_name(direction))
                if named and named[1] not in _KNOWN_CHORDS and re.fullmatch(r"[\w#+-]+", named[1]):
                    intervals = chord_intervals(ChordSymbol(0, 0, 0, direction.kind))
                    yield f"%%MIDI chordname {named[1]} {' '.join(map(str, intervals))}"


def midi_lines(rows: Sequence[Row]) -> dict[Row, list[str]]:
    """abc2midi gives each voice a channel of its own. Where there are too few, voices of one sound share one."""
    lines: dict[Row, list[str]] = {}
    sounds: dict[int | None, int] = {}
    for row in rows:
        program = row.part.instrument.program
        lines[row] = [f"%%MIDI channel {_DRUM_CHANNEL}"] if row.drums else []
        # Chord symbols take two more, for their accompaniment.
        if len(rows) + 2 > len(_CHANNELS) and not row.drums:
            lines[row].append(f"%%MIDI channel {_CHANNELS[sounds.setdefault(program, len(sounds)) % len(_CHANNELS)]}")
        if program is not None and not row.drums:
            lines[row].append(f"%%MIDI program {program}")
    return lines
