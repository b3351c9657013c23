"""Which way stems point."""

from collections.abc import Iterator, Sequence

from cnconvert.analysis.clefs import middle_line
from cnconvert.analysis.rhythm.values import Beam
from cnconvert.model import ClefSign, Note
from cnconvert.model.pitch import pitch_class_of, spelling_of
from cnconvert.writers.measures.layout import BarVoice, Stem
from cnconvert.writers.measures.pitches import LETTERS, position_of
from cnconvert.writers.measures.settings import BarSetting

_HIGHEST_FOR_THE_FEET = 65  # the bass drum stands on F4


def set_stems(voices: Sequence[BarVoice], bar_start: int, setting: BarSetting) -> None:
    """Gives stems to the voices for which notation programs would choose badly."""
    staves: dict[int, list[BarVoice]] = {}
    for voice in voices:
        staves.setdefault(voice.staff, []).append(voice)
    for sharing in staves.values():
        parted = len(sharing) > 1 and _part_ways(sharing)
        for voice in sharing:
            if not parted and setting.staves[voice.staff].clef.sign is ClefSign.PERCUSSION:
                voice.grace_stem = Stem.UP if voice.is_first or not _is_for_the_feet(voice) else Stem.DOWN
                voice.stems = [voice.grace_stem] * len(voice.pieces)
            # Programs fix the stems of every voice but a staff's first, even where it is alone.
            elif not parted and (not voice.is_first or voice.crosses or len(sharing) > 1):
                _follow_pitches(voice, bar_start, setting)
            if voice.crosses and voice.stems:
                _meet_between_staves(voice)


def _part_ways(voices: list[BarVoice]) -> bool:
    """The highest voice's stems go up and the lowest's down. One between follows the nearer of the two."""
    heights = []
    for voice in voices:
        if pitches := [_height(note) for event in voice.events for note in event.notes if not note.hidden]:
            heights.append((sum(pitches) / len(pitches), voice))
    if len(heights) < 2:
        return False
    heights.sort(key=lambda pair: -pair[0])
    top, bottom = heights[0][0], heights[-1][0]
    for height, voice in heights:
        voice.grace_stem = Stem.UP if voice is heights[0][1] or top - height < height - bottom else Stem.DOWN
        voice.stems = [voice.grace_stem] * len(voice.pieces)
    return True


def _is_for_the_feet(voice: BarVoice) -> bool:
    return all(_height(note) <= _HIGHEST_FOR_THE_FEET for event in voice.events for note in event.notes)


def _beam_groups(voice: BarVoice) -> Iterator[list[tuple[int, Sequence[Note]]]]:
    """The index and notes of the pieces under each beam, and of each piece that has none."""
    group: list[tuple[int, Sequence[Note]]] = []
    for index, piece in enumerate(voice.pieces):
        event = voice.held[piece.span]
        group.append((index, event.notes if event else ()))
        if not piece.beams or piece.beams[0] is Beam.END:
            yield group
            group = []


def _follow_pitches(voice: BarVoice, bar_start: int, setting: BarSetting) -> None:
    """Under each beam, the note furthest from the middle line decides."""
    stems: list[Stem | None] = []
    for group in _beam_groups(voice):
        notes = [note for _, chord in group for note in chord]
        stem = None
        if notes:
            pitches = [_height(note) for note in notes]
            staff = setting.at(voice.staff_of(notes[0]), bar_start + voice.pieces[group[0][0]].offset)
            # Less half a semitone, so that the middle line counts as high.
            middle = middle_line(staff.clef) - 0.5 + staff.shift.semitones
            stem = Stem.UP if min(pitches) + max(pitches) < 2 * middle else Stem.DOWN
        stems += [stem] * len(group)
    voice.stems, voice.grace_stem = stems, Stem.UP


def _meet_between_staves(voice: BarVoice) -> None:
    """A beam whose notes are on two staves lies between them."""
    stems = voice.stems = list(voice.stems)
    for group in _beam_groups(voice):
        staves = {index: voice.staff_of(notes[0]) for index, notes in group if notes}
        if len(set(staves.values())) > 1:
            upper = min(staves.values())
            for index, staff in staves.items():
                stems[index] = Stem.DOWN if staff == upper else Stem.UP


def _height(note: Note) -> int:
    if not note.unpitched:
        return note.pitch
    octave, letter = divmod(position_of(note), 7)
    return 12 * (octave + 1) + pitch_class_of(spelling_of(LETTERS[letter]))
