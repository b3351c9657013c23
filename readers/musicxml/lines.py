"""The starts and stops of hairpins, pedal marks, octave lines, dashes and brackets."""

from collections.abc import Hashable

from cnconvert.model import DrawnLine, Hairpin, Hook, Line, OctaveLine, Pedal, PedalKind, PedalStyle, Stroke
from cnconvert.readers.builder import End
from cnconvert.readers.musicxml.drafts import PartDraft
from cnconvert.readers.musicxml.values import Element, integer

LINE_TAGS = frozenset({"wedge", "pedal", "octave-shift", "dashes", "bracket"})
_RECENT = 32  # of the ends of pedal marks, among which one that is taken back is looked for
_STROKES = {stroke.value: stroke for stroke in Stroke}
_HOOKS = {hook.value: hook for hook in Hook}


def read_line(draft: PartDraft, element: Element, tick: int, staff: int, below: bool, system: bool) -> None:
    """Each end gets a line of its own. The builder gives the start's what only the stop says."""
    tag, kind, name = element.tag, element.get("type"), element.get("number") or "1"
    line: Line
    if tag == "pedal":
        _read_pedal(draft, element, tick, staff, name)
        return
    if tag == "wedge":
        line = Hairpin(tick, staff, tick, kind == "crescendo", element.get("niente") == "yes")
    elif tag == "octave-shift":
        octaves = max(1, min(3, (integer(element.get("size"), 8) + 2) // 7))
        line = OctaveLine(tick, staff, tick, octaves if kind == "down" else -octaves)
    else:
        stroke = Stroke.DASHED if tag == "dashes" else _STROKES.get(element.get("line-type", ""), Stroke.SOLID)
        line = DrawnLine(tick, staff, tick, stroke, _HOOKS.get(element.get("line-end", "")), below=below, system=system)
    if kind in ("start", "stop", "crescendo", "diminuendo", "up", "down"):
        _add_end(draft, tag, kind != "stop", name, line)


def _add_end(draft: PartDraft, sort: Hashable, starts: bool, name: str, line: Line) -> End[Line]:
    end = End(starts, (line.onset, 0), draft.grid.index, line.staff, name, line)
    draft.builder.line_ends[sort].append(end)
    return end


def _read_pedal(draft: PartDraft, element: Element, tick: int, staff: int, name: str) -> None:
    action, last = element.get("type"), draft.pedals.get(name)
    kind = last.kind if last and action != "start" else PedalKind.SUSTAIN
    kind = PedalKind.SOSTENUTO if action == "sostenuto" else kind
    pedal = Pedal(tick, staff, tick, kind, _pedal_style(element))
    paused = None if action == "continue" else draft.paused_pedals.pop(name, None)
    if paused and action in ("resume", "change", "stop"):
        # Only the line broke off: the pedal has been down all along.
        ends = draft.builder.line_ends[kind, True]
        ends[:] = ends[:-_RECENT] + [end for end in ends[-_RECENT:] if end is not paused]
        if action == "resume":
            return
    if action in ("stop", "change", "discontinue"):
        pedal.style = last.style if last and action == "change" else pedal.style
        end = _add_end(draft, (kind, True), False, name, pedal)
        if action == "discontinue" and element.get("line") != "no":
            draft.paused_pedals[name] = end
    if action in ("start", "sostenuto", "change", "resume"):
        draft.pedals[name] = Pedal(tick, staff, tick, kind, pedal.style)
        _add_end(draft, (kind, True), True, name, draft.pedals[name])


def _pedal_style(element: Element) -> PedalStyle | None:
    has_line = (
        element.get("line", "yes" if element.get("type") in ("change", "resume", "discontinue") else "no") == "yes"
    )
    has_sign = element.get("sign", "no" if has_line else "yes") == "yes"
    if has_line:
        return None if has_sign else PedalStyle.LINE
    return PedalStyle.SIGNS if has_sign else PedalStyle.HIDDEN


def add_played_pedal(draft: PartDraft, kind: PedalKind, is_down: bool, tick: int, staff: int, printed: bool) -> None:
    """From a <sound>."""
    _add_end(draft, (kind, False), is_down, "1", Pedal(tick, staff, tick, kind, None if printed else PedalStyle.HIDDEN))
