"""Which way stems point."""

from collections.abc import Sequence

from cnconvert.model import Note
from cnconvert.model.pitch import pitch_class_of, spelling_of
from cnconvert.notations.general_midi import drum
from cnconvert.writers.musicxml.lanes import Lane
from cnconvert.writers.musicxml.staves import BarSetting

UP, DOWN = "<stem>up</stem>", "<stem>down</stem>"


def set_stems(lanes: Sequence[Lane], bar_start: int, setting: BarSetting) -> None:
    """Gives stems to the lanes for which notation programs would choose badly."""
    staves: dict[int, list[Lane]] = {}
    for lane in lanes:
        staves.setdefault(lane.staff, []).append(lane)
    for sharing in staves.values():
        if len(sharing) > 1 and _part_ways(sharing):
            continue
        for lane in sharing:
            # Programs fix the stems of every voice but a staff's first, even where it is alone.
            if not lane.is_first or len(sharing) > 1:
                _follow_pitches(lane, bar_start, setting)


def _part_ways(lanes: list[Lane]) -> bool:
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


def _follow_pitches(lane: Lane, bar_start: int, setting: BarSetting) -> None:
    """Under each beam, the note furthest from the middle line decides."""
    stems: list[str] = []
    pitches: list[int] = []
    for count, (piece, beams) in enumerate(zip(lane.pieces, lane.beams, strict=True), 1):
        if event := lane.held[piece.span]:
            pitches += map(_height, event.notes)
        if not beams or beams.startswith('<beam number="1">end'):
            middle = setting.middle_line(lane.staff, bar_start + piece.offset)
            stem = UP if pitches and min(pitches) + max(pitches) < 2 * middle else DOWN
            stems += [stem] * (count - len(stems))
            pitches = []
    lane.stems, lane.grace_stem = stems, UP


def _height(note: Note) -> int:
    if not note.unpitched:
        return note.pitch
    place = drum(note.pitch)
    return 12 * (place.octave + 1) + pitch_class_of(spelling_of(place.step))
