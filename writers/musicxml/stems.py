"""Which way stems point."""

from collections.abc import Iterator, Sequence

from cnconvert.model import ClefSign, Note
from cnconvert.model.pitch import pitch_class_of, spelling_of
from cnconvert.writers.musicxml.heads import LETTERS, position_of
from cnconvert.writers.musicxml.layout import BarVoice
from cnconvert.writers.musicxml.staves import BarSetting

UP, DOWN, NO_STEM = "<stem>up</stem>", "<stem>down</stem>", "<stem>none</stem>"
_HIGHEST_FOR_THE_FEET = 65  # the bass drum stands on F4


def set_stems(voices: Sequence[BarVoice], bar_start: int, setting: BarSetting) -> None:
    """Gives stems to the voices for which notation programs would choose badly."""
    staves: dict[int, list[BarVoice]] = {}
    for voice in voices:
        staves.setdefault(voice.staff, []).append(voice)
    for sharing in staves.values():
        parted = len(sharing) > 1 and _part_ways(sharing)
        for voice in sharing:
            if not parted and setting.clefs[voice.staff].sign is ClefSign.PERCUSSION:
                voice.grace_stem = UP if voice.is_first or not _is_for_the_feet(voice) else DOWN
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
        voice.grace_stem = UP if voice is heights[0][1] or top - height < height - bottom else DOWN
        voice.stems = [voice.grace_stem] * len(voice.pieces)
    return True


def _is_for_the_feet(voice: BarVoice) -> bool:
    return all(_height(note) <= _HIGHEST_FOR_THE_FEET for event in voice.events for note in event.notes)


def _beam_groups(voice: BarVoice) -> Iterator[list[tuple[int, Sequence[Note]]]]:
    """The index and notes of the pieces under each beam, and of each piece that has none."""
    group: list[tuple[int, Sequence[Note]]] = []
    for index, (piece, beams) in enumerate(zip(voice.pieces, voice.beams, strict=True)):
        event = voice.held[piece.span]
        group.append((index, event.notes if event else ()))
        if not beams or beams.startswith('<beam number="1">end'):
            yield group
            group = []


def _follow_pitches(voice: BarVoice, bar_start: int, setting: BarSetting) -> None:
    """Under each beam, the note furthest from the middle line decides."""
    voice.stems, voice.grace_stem = [], UP
    for group in _beam_groups(voice):
        notes = [note for _, own in group for note in own]
        stem = ""
        if notes:
            pitches = [_height(note) for note in notes]
            middle = setting.middle_line(_staff(notes[0], voice), bar_start + voice.pieces[group[0][0]].offset)
            stem = UP if min(pitches) + max(pitches) < 2 * middle else DOWN
        voice.stems += [stem] * len(group)


def _meet_between_staves(voice: BarVoice) -> None:
    """A beam whose notes are on two staves lies between them."""
    for group in _beam_groups(voice):
        staves = {index: _staff(notes[0], voice) for index, notes in group if notes}
        if len(set(staves.values())) > 1:
            upper = min(staves.values())
            for index, staff in staves.items():
                voice.stems[index] = DOWN if staff == upper else UP


def _staff(note: Note, voice: BarVoice) -> int:
    return voice.home if note.staff is None else note.staff


def _height(note: Note) -> int:
    if not note.unpitched:
        return note.pitch
    octave, letter = divmod(position_of(note), 7)
    return 12 * (octave + 1) + pitch_class_of(spelling_of(LETTERS[letter]))
