"""How parts are written: for their instruments, for another one, or as they sound. No sounding pitch changes."""

from dataclasses import replace
from operator import attrgetter

from cnconvert.analysis.clefs import infer_clefs
from cnconvert.diagnostics import Log, Place
from cnconvert.losses import place_of
from cnconvert.model import (
    TREBLE,
    ChordSymbol,
    ClefChange,
    Control,
    ControlKind,
    Direction,
    Instrument,
    InstrumentChange,
    Movement,
    Part,
    StaffKey,
    StaffLines,
    Transposition,
)
from cnconvert.model.pitch import pitch_name
from cnconvert.model.walk import notes_of, part_events
from cnconvert.notations.general_midi import program_of
from cnconvert.notations.instruments import Player
from cnconvert.transforms.copying import with_own_events


def at_written_pitch(movement: Movement) -> Movement:
    """Each transposing instrument as its player reads it."""
    if not movement.concert_pitch:
        return movement
    written = replace(movement, concert_pitch=False)
    parts = [_with_new_clefs(part, written) if _transposes(part) else part for part in movement.parts]
    return replace(written, parts=parts)


def at_concert_pitch(movement: Movement) -> Movement:
    """No part transposes, except by whole octaves, as a piccolo or a double bass does in any score."""
    parts = []
    for part in movement.parts:
        if _transposes(part):
            directions = [_untransposed(direction) for direction in part.directions]
            part = replace(part, directions=[direction for direction in directions if direction])
            if not any(isinstance(found, Transposition) and found.semitones for found in part.directions):
                part.directions = [found for found in part.directions if not isinstance(found, Transposition)]
            part = part if movement.concert_pitch else _with_new_clefs(part, movement)
        parts.append(part)
    return replace(movement, parts=parts, concert_pitch=False)


def for_instrument(movement: Movement, player: Player, log: Log) -> Movement:
    """Writes the melody parts for this instrument, and warns of the notes that it cannot play."""
    movement = at_written_pitch(movement)
    parts = list(movement.parts)
    for index in melody_parts(movement, "--for-instrument", log):
        part = parts[index]
        name = f"{part.name} ({player.name})" if part.name and len(parts) > 1 else player.name
        parts[index] = _rewritten(part, name, player, movement)
        _report_range(parts[index], player, movement, log)
    return replace(movement, parts=parts)


def melody_parts(movement: Movement, flag: str, log: Log) -> list[int]:
    """The indexes of the pitched parts on one staff, or of all pitched parts if there are none such."""
    pitched = [index for index, part in enumerate(movement.parts) if has_pitches(part)]
    chosen = [index for index in pitched if movement.parts[index].staves == 1] or pitched
    for index in sorted(set(pitched) - set(chosen)):
        message = f"{flag} leaves a part of several staves as it is; choose it with --parts"
        log.note("part-unchanged", message, Place(part=movement.parts[index].name))
    if not pitched:
        log.note("part-unchanged", f"{flag} finds no pitched notes")
    return chosen


def has_pitches(part: Part) -> bool:
    return any(not note.unpitched for event in part_events(part) for note in event.notes)


def _transposes(part: Part) -> bool:
    return any(isinstance(found, Transposition) and found.semitones % 12 for found in part.directions)


def _untransposed(direction: Direction) -> Direction | None:
    if isinstance(direction, Transposition) and direction.semitones % 12:
        return replace(direction, semitones=0, fifths=0)
    return None if isinstance(direction, StaffKey) else direction


def _with_new_clefs(part: Part, movement: Movement) -> Part:
    """Clefs that suited other written pitches give way to those that suit these."""
    part = replace(part, directions=[found for found in part.directions if not isinstance(found, ClefChange)])
    part.directions = sorted([*infer_clefs(part, movement), *part.directions], key=attrgetter("onset"))
    return part


def _rewritten(part: Part, name: str, player: Player, movement: Movement) -> Part:
    part = with_own_events(part)
    for voice in part.voices:
        for note in notes_of(voice):
            note.string = note.fret = None
    part.directions = [
        replace(direction, diagram=None) if isinstance(direction, ChordSymbol) and player.fifths else direction
        for direction in part.directions
        if not _is_of_the_instrument(direction)
    ]
    if player.semitones:
        part.directions.insert(0, Transposition(0, 0, player.semitones, player.fifths))
    program = program_of(part.instrument, part.name) if player.program is None else player.program
    part.instrument = Instrument(player.name, program, volume=part.instrument.volume, pan=part.instrument.pan)
    part.name, part.abbreviation, part.tab_twin = player.name, "", False
    if part.staves == 1 and (player.clef or player.fifths):
        part.directions.insert(0, ClefChange(0, 0, player.clef or TREBLE))
    else:
        part = _with_new_clefs(part, movement)
    return replace(part, name=name)


def _is_of_the_instrument(direction: Direction) -> bool:
    if isinstance(direction, Control):
        return direction.kind in (ControlKind.PROGRAM, ControlKind.KEYSWITCH)
    return isinstance(direction, ClefChange | InstrumentChange | StaffKey | StaffLines | Transposition)


def _report_range(part: Part, player: Player, movement: Movement, log: Log) -> None:
    lowest, highest = (pitch_name(pitch - player.semitones) for pitch in (player.lowest, player.highest))
    for event in sorted(part_events(part), key=attrgetter("onset")):
        for note in event.notes:
            if note.unpitched or note.tie_stop or note.silent or player.lowest <= note.pitch <= player.highest:
                continue
            side, octave = ("below", 12) if note.pitch < player.lowest else ("above", -12)
            message = f"a note is {side} the range of the {player.name}, written {lowest} to {highest}"
            log.tally("out-of-range", f"{message}; try --transpose {octave}", place_of(movement, event.onset, part))
