"""Gives a voice the tweaks that stand above it."""

from dataclasses import replace

from cnconvert.diagnostics import Log
from cnconvert.readers.counternote import note_tweaks
from cnconvert.readers.counternote.comps import COMP_TWEAKS
from cnconvert.readers.counternote.sounds import TICKS_PER_QUARTER, Kind, Sound


def take_tweaks_above(cue_signs: list[Sound], line_numbers: tuple[int, ...], sounds: list[Sound], log: Log) -> None:
    """Moves those of these lines from a bar's cues to one voice's sounds, whose times count from the bar line."""
    directions = []
    for signs in [signs for signs in cue_signs if signs.line.number in line_numbers]:
        (tweak,) = signs.tweaks
        if tweak.name not in note_tweaks.NAMES and tweak.name not in COMP_TWEAKS:
            directions.append(signs)
            continue
        onset = (tweak.offset or 0) * TICKS_PER_QUARTER
        sound = next((sound for sound in sounds if sound.onset == onset and sound.kind is not Kind.SIGNS), None)
        if sound and sound.kind is not Kind.REP:
            sound.tweaks += (replace(tweak, offset=None),)
        else:
            log.warn("bad-tweak", f"no sound starts where `{tweak.source[:60]}` stands; it is ignored", signs.place)
    cue_signs[:] = [signs for signs in cue_signs if signs.line.number not in line_numbers]
    sounds[:0] = directions
