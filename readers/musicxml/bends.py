"""<bend>: one leg of a note's bend, or the height at which it starts."""

from cnconvert.model import BendPoint, Event, Note
from cnconvert.readers.musicxml.clock import Clock
from cnconvert.readers.musicxml.drafts import PartDraft
from cnconvert.readers.musicxml.values import Element, number

_WIDEST = 48.0  # semitones
_GRACE_QUARTERS = 0.25


def read_bends(draft: PartDraft, technical: Element, event: Event, note: Note, voice: str) -> None:
    written = technical.getparent()
    if written is not None and len(written.findall("technical/bend")) > len(technical.findall("bend")):
        technical = written  # each leg has a <technical> of its own
    bends = list(technical.iter("bend"))
    held = draft.bends.get((voice, note.pitch), 0.0) if note.tie_stop else 0.0
    if len(bends) == 1 and _is_plain(bends[0]):
        note.bend = _amount(bends[0])
    else:
        note.bend_path = _path(bends, held, event.length / draft.clock.resolution or _GRACE_QUARTERS, draft.clock)
        note.bend = note.bend_path[-1].semitones
    draft.bends[voice, note.pitch] = note.bend if note.tie_start else 0.0


def _is_plain(bend: Element) -> bool:
    return not _is(bend, "pre-bend") and not _is(bend, "release") and bend.get("last-beat") is None


def _is(bend: Element, tag: str) -> bool:
    return bend.find(tag) is not None


def _amount(bend: Element) -> float:
    return float(max(-_WIDEST, min(_WIDEST, number(bend.findtext("bend-alter")) or 0)))


def _path(bends: list[Element], height: float, quarters: float, clock: Clock) -> tuple[BendPoint, ...]:
    """Programs disagree on the signs of pre-bends and releases. A string can only be bent up, and released back."""
    first = bends[0]
    if _is(first, "pre-bend"):
        height = _amount(first) if _is(first, "with-bar") else abs(_amount(first))
        bends = bends[1:]
    elif _is(first, "release") and not height:
        height = abs(_amount(first))
    points = [BendPoint(0.0, height)]
    for index, bend in enumerate(bends):
        start, end = _span(bend, index / len(bends), 0.5 / len(bends), quarters, clock)
        start = max(points[-1].time, start)
        end = max(start, end)
        if start > points[-1].time:
            points.append(BendPoint(start, height))
        if _is(bend, "release"):
            fall = min(abs(_amount(bend)), abs(height)) or abs(height)
            height -= fall if height > 0 else -fall
        else:
            height = max(-_WIDEST, min(_WIDEST, height + _amount(bend)))
        points.append(BendPoint(end, height))
    return tuple(points)


def _span(bend: Element, start: float, length: float, quarters: float, clock: Clock) -> tuple[float, float]:
    """The quarters at which a leg starts and ends. `start` and `length` are its shares of the note, unless it says."""
    release = bend.find("release")
    if release is not None and release.get("offset"):
        start = max(0.0, min(1.0, clock.ticks(release.get("offset")) / clock.resolution / quarters))
    start = _share(bend, "first-beat", start)
    return start * quarters, _share(bend, "last-beat", min(1.0, start + length)) * quarters


def _share(bend: Element, name: str, usual: float) -> float:
    percent = number(bend.get(name))
    return usual if percent is None else max(0.0, min(1.0, float(percent) / 100))
