"""Pairs the ends of a part's slurs."""

from collections.abc import Sequence

from cnconvert.model import Event
from cnconvert.readers.builder import PartBuilder
from cnconvert.readers.kern.context import Context, Spine, Track

_MOST_OPEN = 32  # of one level; it keeps the search short in a file that closes none


def join_slurs(part: PartBuilder, tracks: Sequence[Track], context: Context) -> None:
    """A slur's end goes to the last one of its level that opened in its own spine, staff or part, in that order."""
    ends = [end for track in tracks for end in track.signed]
    ends.sort(key=lambda end: end[2][0].number)
    waiting: dict[str, list[tuple[Spine, Event]]] = {}
    for spine, event, spot, sign in ends:
        part.set_spot(event, spot)
        opened = waiting.setdefault(sign.replace(")", "(").replace("}", "{"), [])
        if sign[-1] in "({":
            opened.append((spine, event))
            if sign[-1] == "{":
                context.note("kern-phrase", "phrase marks are read as slurs", spot)
            if len(opened) > _MOST_OPEN:
                part.add_slur(opened.pop(0)[1], None)
        elif opened:
            ranks = [(other is spine, other.track is spine.track, index) for index, (other, _) in enumerate(opened)]
            part.add_slur(opened.pop(max(ranks)[2])[1], event)
        else:
            part.add_slur(None, event)
    for opened in waiting.values():
        for _, event in opened:
            part.add_slur(event, None)
