"""<measure-style>: slashes, and the signs that repeat a bar or a beat."""

from bisect import bisect_left
from operator import attrgetter

from cnconvert.analysis.ties import drop_loose_ties
from cnconvert.model import Event, Shorthand, ShorthandKind, Voice
from cnconvert.model.events import is_plain_rest
from cnconvert.model.walk import bar_index, with_graces
from cnconvert.readers.musicxml.clock import QUARTERS
from cnconvert.readers.musicxml.drafts import PartDraft
from cnconvert.readers.musicxml.values import Element, tidy, within
from cnconvert.transforms.assign_voices import stack, take_overlaps
from cnconvert.transforms.copying import moved_event
from cnconvert.transforms.split_at_bars import split_at_bars

_KINDS = {
    "measure-repeat": ShorthandKind.BAR_REPEAT,
    "beat-repeat": ShorthandKind.BEAT_REPEAT,
    "slash": ShorthandKind.SLASHES,
}
_NEVER_ENDS = 2**200  # cut to the movement's end later
_onset = attrgetter("onset")


def read_measure_style(draft: PartDraft, element: Element, tick: int) -> None:
    staves = [draft.staff(element.get("number"))] if element.get("number") else range(draft.part.staves)
    for style in element:
        for staff in staves if style.tag in _KINDS else ():
            if earlier := draft.shorthands.pop((style.tag, staff), None):
                earlier.end = max(earlier.onset, tick)
            if style.get("type") != "stop":
                _start(draft, style, tick, staff)


def _start(draft: PartDraft, style: Element, tick: int, staff: int) -> None:
    kind = ShorthandKind.RHYTHM if style.get("use-stems") == "yes" else _KINDS[style.tag]
    size = within(style.get("slashes") if kind is ShorthandKind.BEAT_REPEAT else style.text, 1, 99) or 1
    shorthand = draft.shorthands[style.tag, staff] = Shorthand(tick, staff, _NEVER_ENDS, kind, size)
    draft.part.directions.append(shorthand)
    if kind is ShorthandKind.BEAT_REPEAT and (beat := QUARTERS.get(tidy(style.findtext("slash-type")))):
        dotted = style.find("slash-dot") is not None
        draft.beat_repeats[id(shorthand)] = int(beat * draft.clock.resolution) * (2 + dotted) // 2


def fill_repeats(draft: PartDraft) -> None:
    """Writes out what a sign repeats, where the file has only rests under it."""
    part = draft.part
    signs = sorted((found for found in part.directions if isinstance(found, Shorthand)), key=_onset)
    filled = False
    for sign in signs:
        sign.end = min(sign.end, draft.grid.bars[-1].end)
        if sign.kind in (ShorthandKind.BAR_REPEAT, ShorthandKind.BEAT_REPEAT):
            filled = _fill(draft, sign, _period(draft, sign)) or filled
    if not filled:
        return
    for voice in list(part.voices):
        voice.events = split_at_bars(voice.events, draft.grid.bars)
        part.voices += stack(take_overlaps(voice), voice.staff, draft.grid.limits, draft.grid.log)
    part.voices.sort(key=attrgetter("staff"))
    drop_loose_ties(part)


def _period(draft: PartDraft, sign: Shorthand) -> int:
    bars, quarter = draft.grid.bars, draft.clock.resolution
    index = bar_index(bars, sign.onset)
    if sign.kind is ShorthandKind.BAR_REPEAT:
        return bars[index].start - bars[max(0, index - sign.size)].start
    meter = bars[index].meter
    return draft.beat_repeats.get(id(sign)) or (
        4 * quarter * meter.beat_groups()[0] // meter.unit if meter else quarter
    )


def _fill(draft: PartDraft, sign: Shorthand, period: int) -> bool:
    voices = [voice for voice in draft.part.voices if voice.staff == sign.staff]
    filled = False
    for start in range(sign.onset, sign.end, period) if period and voices else ():
        end = min(start + period, sign.end)
        draft.grid.copies += len(voices)
        if not any(event.notes for voice in voices for event in _within(voice, start, end)):
            for voice in voices:
                filled = _copy(draft, voice, start, end, period) or filled
        draft.grid.limits.check("notes", draft.grid.copies, draft.grid.log)
    return filled


def _within(voice: Voice, start: int, end: int) -> list[Event]:
    return voice.events[bisect_left(voice.events, start, key=_onset) : bisect_left(voice.events, end, key=_onset)]


def _copy(draft: PartDraft, voice: Voice, start: int, end: int, period: int) -> bool:
    copies = [moved_event(event, period) for event in _within(voice, start - period, end - period) if event.notes]
    for copy in with_graces(Voice(copies)):
        copy.lyrics = copy.slurs_opened = copy.slurs_closed = ()
        copy.length = min(copy.length, end - copy.onset)
        draft.grid.copies += len(copy.notes)
    if copies:
        first, last = (bisect_left(voice.events, tick, key=_onset) for tick in (start, end))
        kept = [event for event in voice.events[first:last] if not is_plain_rest(event)]
        voice.events[first:last] = sorted(copies + kept, key=_onset)
    return bool(copies)
