"""Whether a take still stands for the notation that was made from it.

A seal is a checksum of all that bears on the sound. Pitches count from the part's first, so a transposed part keeps
its seal. Names, words and whatever is only printed may change freely.
"""

import marshal
from zlib import crc32

from cnconvert.model import Control, Dynamic, Event, Hairpin, Movement, Part, Pedal

_STABLE_MARSHAL = 2  # the last version whose bytes depend on the values alone


def first_pitch(part: Part) -> int:
    notes = (note for voice in part.voices for event in voice.events for note in event.notes)
    return next((note.pitch for note in notes if not note.unpitched), 0)


def part_seal(part: Part) -> int:
    base, instrument = first_pitch(part), part.instrument
    sound = [instrument.program, instrument.bank, instrument.kit, instrument.volume, instrument.pan, instrument.channel]
    directions = [
        (one.onset, [getattr(one, name, None) for name in ("end", "mark", "velocity", "louder", "number", "value")])
        for one in part.directions
        if isinstance(one, Dynamic | Hairpin | Pedal | Control)
    ]
    return _checksum([sound, directions, [_sounds(voice.events, base) for voice in part.voices]])


def _sounds(events: list[Event] | tuple[Event, ...], base: int) -> list[object]:
    sounds: list[object] = []
    for event in events:
        for note in event.notes:
            pitch = note.pitch if note.unpitched else note.pitch - base
            sounds.append((event.onset, event.length, pitch, note.velocity, note.tie_start, note.silent))
            if note.cents or note.bend:
                sounds.append((float(note.cents), float(note.bend)))
        if event.marks or event.graces or event.after_graces or event.tremolo:
            graces = _sounds(event.graces + event.after_graces, base)
            sounds.append(([mark.value for mark in event.marks], graces, event.tremolo))
    return sounds


def bars_seal(movement: Movement) -> int:
    bars = [
        (
            bar.length,
            bar.swing and (float(bar.swing.share), bar.swing.unit),
            bool(bar.repeat_times or bar.ending or bar.jump or bar.routes or bar.fermata),
        )
        for bar in movement.bars
    ]
    return _checksum([movement.resolution, bars])


def tempo_seal(movement: Movement) -> int:
    tempos = ((bar.start + tempo.offset, tempo) for bar in movement.bars for tempo in bar.tempos)
    return _checksum([(tick, float(tempo.quarters_per_minute or 0), tempo.text) for tick, tempo in tempos])


def _checksum(values: list[object]) -> int:
    """Never 0, which is the seal of a take that is not to be played."""
    return crc32(marshal.dumps(values, _STABLE_MARSHAL)) or 1
