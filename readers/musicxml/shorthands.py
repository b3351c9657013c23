"""<measure-style>: slashes, rests of several bars, and the signs that repeat a bar or a beat."""

from cnconvert.model import Shorthand, ShorthandKind
from cnconvert.readers.musicxml.clock import QUARTERS
from cnconvert.readers.musicxml.drafts import PartDraft
from cnconvert.readers.musicxml.values import Element, integer, tidy, within

_KINDS = {
    "measure-repeat": ShorthandKind.BAR_REPEAT,
    "beat-repeat": ShorthandKind.BEAT_REPEAT,
    "slash": ShorthandKind.SLASHES,
}
_NEVER_ENDS = 2**200  # cut to the movement's end later


def read_measure_style(draft: PartDraft, element: Element, tick: int) -> None:
    staves = [draft.staff(element.get("number"))] if element.get("number") else range(draft.part.staves)
    for style in element:
        if style.tag == "multiple-rest":
            draft.builder.long_rests[tick] = integer(style.text)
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
        draft.builder.beat_repeats[id(shorthand)] = int(beat * draft.clock.resolution) * (2 + dotted) // 2
