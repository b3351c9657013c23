"""Ties, from @tie and from <tie>. They are paired by letter first, since a tie carries an accidental on."""

from bisect import bisect_left

from cnconvert.model import Event
from cnconvert.readers.mei.reading import Head, Reading, Staff

Ties = dict[Head, Head]  # under each note that holds another on, that other

_MOST_CANDIDATES = 16
_HELD = "held from another part"  # the name of a layer


def pair_ties(reading: Reading) -> Ties:
    """Where a <tie> joins notes that do not meet in one part, it gives way to what @tie says."""
    ties: Ties = {}
    doubtful = []
    for element, starts, stops in reading.tie_elements:
        pairs = [(start, stop) for start in starts for stop in stops if _line(start)[1:] == _line(stop)[1:]]
        if not pairs and len(starts) == len(stops) == 1:
            pairs = [(starts[0], stops[0])]
        for start, stop in pairs:
            if _tick(stop) == _end(start) and _line(start)[0] == _line(stop)[0] and stop is not start:
                ties[stop] = start
                stop.ties += "t"
            else:
                doubtful.append((start, stop))
        if not stops:
            for start in starts:
                start.ties += "i"
        elif not pairs:
            reading.document.skip("ties between chords that share no note", element)
    _flag_copies(reading, ties)
    flagged = [head for head in reading.heads if head.ties]
    if flagged:
        _pair_flagged(reading, flagged, ties)
    started = set(ties.values())
    for start, stop in doubtful:
        if start not in started and stop not in ties and _tick(start) < _tick(stop):
            ties[stop] = start
            started.add(start)
            stop.ties += "t"
        else:
            start.ties += "i"
    return ties


def _flag_copies(reading: Reading, ties: Ties) -> None:
    """A repeat sign repeats the ties within its bar, though no <tie> points at its notes."""
    inner = [(start.element, stop.element) for stop, start in ties.items() if start.anchor.bar == stop.anchor.bar]
    starts, stops = {start for start, _ in inner}, {stop for _, stop in inner}
    for head in reading.heads if inner else ():
        if reading.anchors.get(head.element) is not head.anchor:
            head.ties += "i" * (head.element in starts) + "t" * (head.element in stops)


def _end(head: Head) -> int:
    return head.anchor.tick + head.anchor.event.length


def _line(head: Head) -> tuple[int, str, int]:
    return id(head.anchor.staff.part), head.letter, head.octave


def _tick(head: Head) -> int:
    return head.anchor.tick


def _pair_flagged(reading: Reading, flagged: list[Head], ties: Ties) -> None:
    lines: dict[tuple[int, str, int], list[Head]] = {}
    for head in sorted(reading.heads, key=_tick):
        lines.setdefault(_line(head), []).append(head)
    started = set(ties.values())
    for start in flagged:
        if start in started or not _starts(start):
            continue
        line, end = lines[_line(start)], _end(start)
        first = bisect_left(line, end, key=_tick)
        later = [own for own in line[first : first + _MOST_CANDIDATES] if own is not start and own not in ties]
        later = [own for own in later if not own.anchor.event.grace]
        in_layer = [
            own for own in later if (own.anchor.staff, own.anchor.layer) == (start.anchor.staff, start.anchor.layer)
        ]
        choices = (
            [own for own in in_layer + later if _stops(own) and _tick(own) == end]
            or [own for own in in_layer[:1] + later[:1] if _stops(own) and own.anchor.bar <= start.anchor.bar + 1]
            or [own for own in in_layer if _tick(own) == end]
        )
        if choices:
            ties[choices[0]] = start


def _starts(head: Head) -> bool:
    return "i" in head.ties or "m" in head.ties


def _stops(head: Head) -> bool:
    return "t" in head.ties or "m" in head.ties


def make_ties(reading: Reading, ties: Ties) -> None:
    """Marks the ends of ties for the builder, once the pitches are settled."""
    started = set(ties.values())
    for head in reading.heads:
        if head.ties or head in started:
            head.note.tie_start, head.note.tie_stop = _starts(head) or head in started, _stops(head)
            head.anchor.staff.builder.set_spot(head.note, head.element)
    moved: dict[Head, Staff] = {}
    for stop, start in sorted(ties.items(), key=lambda pair: _tick(pair[0])):
        staff, event = moved.get(start, start.anchor.staff), stop.anchor.event
        if staff.part is not stop.anchor.staff.part and start.note.pitch == stop.note.pitch and event.length:
            reading.document.warn(
                "mei-tie", "a tie leads to another part; its note is held in the first", start.element
            )
            event.notes = [note for note in event.notes if note is not stop.note]
            stop.note.staff, moved[stop] = None, staff
            staff.voices.setdefault(_HELD, []).append(Event(event.onset, event.length, [stop.note]))
