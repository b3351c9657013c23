"""The voices that the page can mute and solo: a choir's lines, and otherwise the staves of each part."""

from collections.abc import Sequence

from cnconvert.analysis.choir import StaffLine, choir_lines, staff_voices
from cnconvert.model import Movement, Score
from cnconvert.performance.perform import SoundingNote
from cnconvert.transforms.join import part_places


def voices_of(score: Score, notes: Sequence[SoundingNote]) -> tuple[list[str], list[list[int]]]:
    """The voices' names from the top, and for each note the voices that have it: two where they share a stem."""
    places: dict[tuple[str, int], int] = {}
    names: dict[tuple[int, int, int], list[tuple[int, str]]] = {}  # by movement, played part and voice
    for number, movement in enumerate(score.movements):
        choir = choir_lines(movement)
        for index, place in enumerate(part_places(movement.parts, places)):
            for voice in range(len(movement.parts[index].voices)):
                names[number, place, voice] = [(place, name) for name in _names(movement, index, voice, choir)]
    chords: dict[tuple[int, int, int, int], list[float]] = {}
    for note in notes:
        chords.setdefault((note.movement, note.part, note.voice, note.tick), []).append(note.pitch)
    owners = []
    for note in notes:
        lines = names.get((note.movement, note.part, note.voice), [])
        pitches = chords[note.movement, note.part, note.voice, note.tick]
        if len(lines) > 1 and min(pitches) < max(pitches):
            lines = lines[:1] if note.pitch == max(pitches) else lines[1:]
        owners.append(lines)
    heard = {line for lines in owners for line in lines}
    in_order = dict.fromkeys(line for lines in names.values() for line in lines if line in heard)
    numbers = {line: number for number, line in enumerate(in_order)}
    return [name for _, name in in_order], [[numbers[line] for line in lines] for lines in owners]


def _names(movement: Movement, index: int, voice_index: int, choir: Sequence[tuple[str, StaffLine]]) -> list[str]:
    part = movement.parts[index]
    voice = part.voices[voice_index]
    on_staff = staff_voices(part, voice.staff)
    lines = [(name.title(), line) for name, line in choir if (line.part, line.staff) == (index, voice.staff)]
    if len(lines) > 1 and voice_index in on_staff:
        place = min(on_staff.index(voice_index), len(lines) - 1)
        return [name for name, line in lines if line.place == place or len(on_staff) == 1]
    name = " ".join(part.name.split())
    if lines and (not name or part.staves > 1):
        return [lines[0][0]]
    if voice.name and len(part.voices) > 1:
        return [voice.name]
    name = name or f"Part {index + 1}"
    if part.staves == 2:
        return [f"{name}, {'lower' if voice.staff else 'upper'} staff"]
    return [f"{name}, staff {voice.staff + 1}" if part.staves > 1 else name]
