"""Which way stems point."""

from collections.abc import Iterator, Sequence

from cnconvert.model import ClefSign, Note
from cnconvert.model.pitch import pitch_class_of, spelling_of
from cnconvert.notations.general_midi import drum
from cnconvert.writers.musicxml.lanes import BarVoice
from cnconvert.writers.musicxml.staves import BarSetting

UP, DOWN = "<stem>up</stem>", "<stem>down</stem>"


def set_stems(lanes: Sequence[BarVoice], bar_start: int, setting: BarSetting) -> None:
    """Gives stems to the lanes for which notation programs would choose badly."""
    staves: dict[int, list[BarVoice]] = {}
    for lane in lanes:
        staves.setdefault(lane.staff, []).append(lane)
    for sharing in staves.values():
        parted = len(sharing) > 1 and _part_ways(sharing)
        for lane in sharing:
            if not parted and setting.clefs[lane.staff].sign is ClefSign.PERCUSSION:
                lane.stems = [UP] * len(lane.pieces)
            # Programs fix the stems of every voice but a staff's first, even where it is alone.
            elif not parted and (not lane.is_first or lane.crosses or len(sharing) > 1):
                _follow_pitches(lane, bar_start, setting)
            if lane.crosses and lane.stems:
                _meet_between_staves(lane)


def _part_ways(lanes: list[BarVoice]) -> bool:
    """The highest voice's stems go up and the lowest's down. One between follows the nearer of the two."""
    heights = []
    for lane in lanes:
        if pitches := [_height(note) for event in lane.events for note in event.notes if not note.hidden]:
            heights.append((sum(pitches) / len(pitches), lane))
    if len(heights) < 2:
        return False
    heights.sort(key=lambda pair: -pair[0])
    top, bottom = heights[0][0], heights[-1][0]
    for height, lane in heights:
        lane.grace_stem = UP if lane is heights[0][1] or top - height < height - bottom else DOWN
        lane.stems = [lane.grace_stem] * len(lane.pieces)
    return True


def _beam_groups(lane: BarVoice) -> Iterator[list[tuple[int, Sequence[Note]]]]:
    """The index and notes of the pieces under each beam, and of each piece that has none."""
    group: list[tuple[int, Sequence[Note]]] = []
    for index, (piece, beams) in enumerate(zip(lane.pieces, lane.beams, strict=True)):
        event = lane.held[piece.span]
        group.append((index, event.notes if event else ()))
        if not beams or beams.startswith('<beam number="1">end'):
            yield group
            group = []


def _follow_pitches(lane: BarVoice, bar_start: int, setting: BarSetting) -> None:
    """Under each beam, the note furthest from the middle line decides."""
    lane.stems, lane.grace_stem = [], UP
    for group in _beam_groups(lane):
        notes = [note for _, own in group for note in own]
        stem = ""
        if notes:
            pitches = [_height(note) for note in notes]
            middle = setting.middle_line(_staff(notes[0], lane), bar_start + lane.pieces[group[0][0]].offset)
            stem = UP if min(pitches) + max(pitches) < 2 * middle else DOWN
        lane.stems += [stem] * len(group)


def _meet_between_staves(lane: BarVoice) -> None:
    """A beam whose notes are on two staves lies between them."""
    for group in _beam_groups(lane):
        staves = {index: _staff(notes[0], lane) for index, notes in group if notes}
        if len(set(staves.values())) > 1:
            upper = min(staves.values())
            for index, staff in staves.items():
                lane.stems[index] = DOWN if staff == upper else UP


def _staff(note: Note, lane: BarVoice) -> int:
    return lane.home if note.staff is None else note.staff


def _height(note: Note) -> int:
    if not note.unpitched:
        return note.pitch
    place = drum(note.pitch)
    return 12 * (place.octave + 1) + pitch_class_of(spelling_of(place.step))
