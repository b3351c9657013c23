"""Makes a part of the voices on some staves."""

from cnconvert.model import (
    ClefChange,
    Instrument,
    Part,
    StaffLines,
    Transposition,
    Voice,
)
from cnconvert.model.walk import bar_index
from cnconvert.notations.general_midi import DRUM_CHANNEL
from cnconvert.readers.abc.draft import TuneDraft
from cnconvert.readers.abc.staves import Staff
from cnconvert.readers.abc.voices import VoiceDraft
from cnconvert.readers.builder import MovementBuilder, PartBuilder

_SETTINGS = (ClefChange, StaffLines, Transposition)


def add_part(builder: MovementBuilder, tune: TuneDraft, staves: list[Staff], above: int) -> None:
    """`above` counts the staves of the parts before it."""
    drafts = [voice for staff in staves for voice in staff]
    part = Part(_joined_names(drafts, "name"), staves=len(staves), abbreviation=_joined_names(drafts, "subname"))
    part.instrument = _instrument(tune, drafts)
    part_builder = builder.add_part(part)
    part_builder.tie_stops_are_implied = True
    for index, staff in enumerate(staves):
        for time, (signature, _) in staff[0].signatures.items():
            part_builder.add_key(time, signature.key, index)
        # Of several settings at one time the last counts, and that should be the first voice's.
        part.directions += [one for draft in reversed(staff) for one in draft.directions if isinstance(one, _SETTINGS)]
        for draft in staff:
            _move_notes(tune, draft, index, above, len(staves))
            _add_voice(part_builder, draft, index)
            for words, end, is_only_text in draft.words:
                words.staff = index
                if is_only_text:
                    part_builder.add_direction(words)
                else:
                    builder.add_words(part_builder, words, bar_index(builder.bars, end - 1))


def _add_voice(part: PartBuilder, draft: VoiceDraft, staff: int) -> None:
    name = draft.name if draft.name != part.part.name else ""
    for layer in draft.layers:
        if layer.events:
            part.add_voice(Voice(layer.events, staff, draft.label, name))
        for tuplet, last in layer.closed_tuplets:
            part.add_tuplet(tuplet.first or last, tuplet.actual, tuplet.normal, last.end)
    part.long_rests |= draft.long_rests
    part.slurs += draft.slurs
    for subject, spot in draft.spots:
        part.set_spot(subject, spot)
    for line, spot in draft.lines.values():
        line.staff = staff
        part.unclosed_lines.append(line)
        part.set_spot(line, spot)
    for direction in draft.directions:
        direction.staff = staff
        if isinstance(direction, Transposition):
            direction.staff_only = True
        elif not isinstance(direction, _SETTINGS):
            part.add_direction(direction)


def _joined_names(drafts: list[VoiceDraft], kind: str) -> str:
    return ", ".join(filter(None, dict.fromkeys(draft.settings.names.get(kind) for draft in drafts)))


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
