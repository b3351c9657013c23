"""The <score-part> of each part: its name, and an instrument for its own sound and for each of its drums."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import cycle

from cnconvert.model import Part
from cnconvert.model.walk import part_events
from cnconvert.notations.general_midi import DRUM_CHANNEL, PROGRAM_NAMES, drum
from cnconvert.writers.musicxml.markup import element, escape

_CHANNELS = 16
DrumOrPitched = (
    tuple[int, str] | None
)  # a drum's key and its own name, if it has one; None for the part's pitched notes


@dataclass(frozen=True, slots=True)
class PartEntry:
    id: str
    element: str
    instruments: dict[
        DrumOrPitched, str
    ]  # the <instrument> that each note names; empty if the part has only pitched notes


def part_entries(parts: Sequence[Part]) -> list[PartEntry]:
    claimed = {DRUM_CHANNEL, *(part.instrument.channel for part in parts)}
    channels = cycle([channel for channel in range(_CHANNELS) if channel not in claimed] or [0])
    return [_entry(part, f"P{number}", channels) for number, part in enumerate(parts, 1)]


def _entry(part: Part, part_id: str, channels: Iterator[int]) -> PartEntry:
    sounds = {
        (note.pitch, note.name) if note.unpitched else None for event in part_events(part) for note in event.notes
    }
    drums = sorted(sound for sound in sounds if sound)
    instrument = part.instrument
    ids: dict[DrumOrPitched, str] = {}
    definitions, playback = [], []
    if None in sounds or not drums or instrument.name:
        ids[None] = f"{part_id}-I1"
        program = instrument.program if instrument.program in range(len(PROGRAM_NAMES)) else None
        channel = instrument.channel if instrument.channel in range(_CHANNELS) else None
        settings = f"<midi-channel>{1 + (next(channels) if channel is None else channel)}</midi-channel>"
        settings += "" if program is None else f"<midi-program>{program + 1}</midi-program>"
        definitions.append(_definition(ids[None], instrument.name))
        if program is not None or channel is not None:
            playback.append(f'<midi-instrument id="{ids[None]}">{settings}</midi-instrument>')
    for key, name in drums:
        # The ending tells our reader that the name, not the key, is what identifies the sound.
        own = ids[key, name] = f"{part_id}-I{len(ids) + 1}" + "-named" * bool(name)
        settings = (
            f"<midi-channel>{DRUM_CHANNEL + 1}</midi-channel><midi-unpitched>{min(key, 127) + 1}</midi-unpitched>"
        )
        definitions.append(_definition(own, name or drum(key).name))
        playback.append(f'<midi-instrument id="{own}">{settings}</midi-instrument>')
    lines = [f"<part-name>{escape(part.name)}</part-name>", element("part-abbreviation", part.abbreviation)]
    children = "".join(f"      {line}\n" for line in (*lines, *definitions, *playback) if line)
    references = {sound: f'<instrument id="{own}"/>' for sound, own in ids.items() if drums}
    return PartEntry(part_id, f'<score-part id="{part_id}">\n{children}    </score-part>', references)


def _definition(own_id: str, name: str) -> str:
    return f'<score-instrument id="{own_id}"><instrument-name>{escape(name)}</instrument-name></score-instrument>'
