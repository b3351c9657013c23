"""A quick picture of the passage that is being typed in, from its own lines and the last reading of the whole text.

It stands only until the whole is read again, so it may lack a long slur that leads in.
"""

from collections.abc import Iterator
from dataclasses import replace
from operator import attrgetter

from cnconvert.diagnostics import ConversionError, Log
from cnconvert.editor.reading import Reading, label_by_player
from cnconvert.limits import Limits
from cnconvert.model import ClefChange, Direction, Movement, Note, OctaveLine, Part
from cnconvert.model.walk import bar_index, part_events
from cnconvert.readers.counternote.sheet import BarText, TrackText
from cnconvert.readers.counternote.tracks import read_text
from cnconvert.transforms.settings import setting_of

_MOST_BARS_BEFORE = 16  # that are read for a rep or a tie to hold on to


def sketched(reading: Reading, index: int, bars: range, text: str, before: Movement, limits: Limits) -> Movement | None:
    """The `bars` of the movement `index` as `text` has them, after any that they need. `before` has them as they were.

    None if they have errors, or cannot be found.
    """
    old, new = reading.text.split("\n"), text.split("\n")
    track = reading.tracks[index]
    first = bars.start
    while first > max(0, bars.start - _MOST_BARS_BEFORE) and _leans_back(track.bars[first]):
        first -= 1
    start = track.bars[first].first_line - 1
    if bars.stop < len(track.bars):
        stop = track.bars[bars.stop].first_line - 1
    else:
        stop = len(old) if track is reading.tracks[-1] else track.bars[-1].last_line
    grown = len(new) - len(old)
    if grown and (old[:start] != new[:start] or old[stop:] != new[stop + grown :]):
        return None
    lines = [*_stages(reading.tracks, index, old), *_cues_before(track, first), *new[start : stop + grown]]
    try:
        outcome = read_text("\n".join(lines), reading.dialect, limits, Log())
    except ConversionError:
        return None
    label_by_player(outcome)
    movement = outcome.score.movements[-1]
    lead = bars.start - first
    if len(movement.bars) != lead + len(bars):
        return None
    spellings = {(bar + lead, note.pitch): note.spelling for bar, note in _notes(before)}
    for bar, note in _notes(movement):
        if note.spelling is None:
            note.spelling = spellings.get((bar, note.pitch))
    return _in_setting_of(before, movement, lead)


def _notes(movement: Movement) -> Iterator[tuple[int, Note]]:
    """Each with its bar's index."""
    for event in (event for part in movement.parts for event in part_events(part)):
        yield from ((bar_index(movement.bars, event.onset), note) for note in event.notes)


def _leans_back(bar: BarText) -> bool:
    return any(voice.segments[0].music.text.lstrip().startswith(("%", "aa")) for voice in bar.voices)


def _stages(tracks: list[TrackText], index: int, lines: list[str]) -> list[str]:
    """All before the text's first bar; and for a later track, a bar's rest and all between it and the one before."""
    start = tracks[index].bars[0].first_line - 1
    earlier = [track for track in tracks[:index] if track.bars]
    if not earlier:
        return lines[:start]
    return [*lines[: earlier[0].bars[0].first_line - 1], "1", "| hh= |", *lines[earlier[-1].bars[-1].last_line : start]]


def _cues_before(track: TrackText, first: int) -> list[str]:
    """Of a cue that comes again, only the last is needed."""
    latest_first = dict.fromkeys(cue.text for bar in reversed(track.bars[:first]) for cue in reversed(bar.cues))
    return list(reversed(latest_first))


def _in_setting_of(before: Movement, movement: Movement, lead: int) -> Movement:
    """Gives the new bars the signatures, clefs and octave lines that the whole gave them. `lead` bars come first."""
    bars = list(movement.bars)
    for index, old in enumerate(before.bars, lead):
        bars[index] = replace(bars[index], key=old.key, barline=old.barline)

    def moved(tick: int) -> int:
        index = bar_index(before.bars, tick)
        offset = (tick - before.bars[index].start) * movement.resolution // before.resolution
        return bars[lead + index].start + min(offset, bars[lead + index].length)

    def in_part(part: Part) -> Part:
        labels = {voice.label for voice in part.voices}
        old = next((own for own in before.parts if labels & {voice.label for voice in own.voices}), None)
        if old is None:
            return part
        kept: list[Direction] = []
        for direction in (direction for direction in old.directions if direction.staff < part.staves):
            if isinstance(direction, OctaveLine):
                kept.append(replace(direction, onset=moved(direction.onset), end=moved(direction.end)))
            elif isinstance(direction, ClefChange) or (setting_of(direction) and not direction.onset):
                kept.append(replace(direction, onset=moved(direction.onset) if direction.onset else 0))
        typed = [direction for direction in part.directions if not isinstance(direction, ClefChange | OctaveLine)]
        return replace(part, directions=sorted([*kept, *typed], key=attrgetter("onset")))

    return replace(movement, bars=bars, parts=list(map(in_part, movement.parts)))
