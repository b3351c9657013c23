"""Makes a part of the voices on some staves."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from cnconvert.model import (
    Bar,
    ClefChange,
    Direction,
    Instrument,
    Key,
    Line,
    Part,
    StaffKey,
    StaffLines,
    Transposition,
    Voice,
)
from cnconvert.notations.general_midi import DRUM_CHANNEL
from cnconvert.readers.abc.bars import in_force
from cnconvert.readers.abc.draft import TuneDraft
from cnconvert.readers.abc.keys import NO_SIGNATURE
from cnconvert.readers.abc.staves import Staff
from cnconvert.readers.abc.voices import VoiceDraft
from cnconvert.transforms.split_at_bars import split_at_bars


def part_of(tune: TuneDraft, staves: list[Staff], above: int, bars: Sequence[Bar]) -> Part:
    """`above` counts the staves of the parts before it."""
    drafts = [voice for staff in staves for voice in staff]
    part = Part(_joined_names(drafts, "name"), staves=len(staves), abbreviation=_joined_names(drafts, "subname"))
    part.instrument = _instrument(tune, drafts)
    shifts = [_settings(staff, Transposition) for staff in staves]
    for index, staff in enumerate(staves):
        for draft in staff:
            _move_notes(tune, draft, index, above, len(staves))
            name = draft.name if draft.name != part.name else ""
            layers = [layer for layer in draft.layers if layer.events]
            part.voices += [Voice(split_at_bars(layer.events, bars), index, draft.label, name) for layer in layers]
        found = [*_settings(staff, ClefChange), *_settings(staff, StaffLines), *_staff_keys(staff[0], bars)]
        if any(own != shifts[0] for own in shifts):
            found += [replace(shift, staff_only=True) for shift in shifts[index] if isinstance(shift, Transposition)]
        elif not index:
            found += shifts[0]
        settings = (ClefChange, StaffLines, Transposition)
        found += [each for draft in staff for each in draft.directions if not isinstance(each, settings)]
        part.directions += [_placed(direction, index, bars[-1].end) for direction in found]
    part.directions.sort(key=lambda direction: direction.onset)
    return part


def _joined_names(drafts: list[VoiceDraft], kind: str) -> str:
    return ", ".join(filter(None, dict.fromkeys(draft.settings.names.get(kind) for draft in drafts)))


def _placed(direction: Direction, staff: int, end: int) -> Direction:
    if staff:
        direction = replace(direction, staff=staff)
    direction.onset = min(direction.onset, end)
    if isinstance(direction, Line):
        direction.end = min(direction.end, end)
    return direction


def _settings(staff: Staff, kind: type[Direction]) -> list[Direction]:
    """The changes of one setting. At one time, a voice's last counts, and the first voice's before the others'."""
    by_time = {each.onset: each for draft in reversed(staff) for each in draft.directions if isinstance(each, kind)}
    changes: list[Direction] = []
    for time in sorted(by_time):
        if not changes or replace(changes[-1], onset=time) != by_time[time]:
            changes.append(by_time[time])
    return changes


def _staff_keys(draft: VoiceDraft, bars: Sequence[Bar]) -> Iterator[StaffKey]:
    own: Key | None = None
    for bar, (signature, fifths) in zip(bars, in_force(draft.signatures, bars, (NO_SIGNATURE, 0)), strict=True):
        key = signature.key
        is_usual = not key or not bar.key or key.fifths + fifths == bar.key.fifths
        wanted = None if is_usual else key
        if wanted != own:
            own = wanted
            yield StaffKey(bar.start, 0, own)


def _move_notes(tune: TuneDraft, draft: VoiceDraft, home: int, above: int, count: int) -> None:
    for event, is_numbered, number in draft.moved:
        staff = number - 1 - above if is_numbered else home + number
        if not 0 <= staff < count:
            tune.context.skip("a move to the staff of another part")
        elif staff != home:
            for note in event.notes:
                note.staff = staff


def _instrument(tune: TuneDraft, drafts: list[VoiceDraft]) -> Instrument:
    programs = []
    for draft in drafts:
        channel = draft.channel
        if channel is None and tune.programs:
            channel = list(tune.voices).index(draft.label)
        program = tune.programs.get(channel or 0) if draft.program is None else draft.program
        programs += [] if program is None else [program]
    if len(set(programs)) > 1:
        tune.context.warn("abc-skipped", "the voices of one part have different MIDI programs; the first counts")
    channel = next((draft.channel for draft in drafts if draft.channel not in (None, DRUM_CHANNEL)), None)
    return Instrument(program=programs[0] if programs else None, channel=channel)
