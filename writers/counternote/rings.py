"""Writes a voice that mostly rests as rings in the voice above it: `vXaxa{ho,}.`."""

from bisect import bisect_right
from operator import attrgetter

from cnconvert.model import Bar, Event, Mark
from cnconvert.notations.counternote.dialects import TIE
from cnconvert.notations.counternote.holds import holds_for
from cnconvert.writers.counternote.arts import SoundWriter
from cnconvert.writers.counternote.cells import SoundCell, come_apart, sound_cells
from cnconvert.writers.counternote.directions import Stack
from cnconvert.writers.counternote.rhythm import FINER, Piece
from cnconvert.writers.counternote.rows import Row

# By the index of a held sound in its bar, the other voice's events from the first under it to the last
Rings = dict[int, list[Event]]

_ONSET = attrgetter("onset")
_SIGNS_IN_A_RING = frozenset({Mark.ACCENT, Mark.STACCATO})


def find_rings(host: Row, guest: Row, stack: Stack, bar: Bar, writers: dict[Row, SoundWriter]) -> Rings:
    """Empty unless the guest rests for most of the bar, and each of its sounds lies under one of the host's."""
    hosts, guests = stack.events[host], stack.events[guest]
    if 2 * sum([event.length for event in guests if event.notes]) >= bar.length or guest in stack.closing:
        return {}
    resolution = writers[host].scene.resolution
    if any(event.length * FINER % resolution for event in (*hosts, *guests)):
        return {}
    places: dict[int, list[int]] = {}
    for place, event in enumerate(guests):
        if id(event) in stack.extras or not _is_bare(event, writers[guest]) or event.slurs_opened or event.slurs_closed:
            return {}
        if event.notes:
            index = bisect_right(hosts, event.onset, key=_ONSET) - 1
            if event.notes[0].tie_stop or not _can_hold(hosts[index], event, stack, writers[host]):
                return {}
            places.setdefault(index, []).append(place)
        elif event.marks:
            return {}
    # A tweak that runs on in the host would pass to the ring's sounds, and so would its syllables.
    if any(event.lyrics or not (writers[host].is_usual or writers[host].simple_word(event)) for event in hosts):
        return {}
    return {index: guests[under[0] : under[-1] + 1] for index, under in places.items()}


def _is_bare(event: Event, writer: SoundWriter) -> bool:
    if event.lyrics or (event.notes and event.notes[0].tie_start):
        return False
    return _SIGNS_IN_A_RING.issuperset(event.marks) and writer.simple_word(event) is not None


def _can_hold(held: Event, under: Event, stack: Stack, writer: SoundWriter) -> bool:
    extra = stack.extras.get(id(held))
    if not held.notes or held.end < under.end or (extra and extra.pedal_up):
        return False
    return _is_bare(held, writer) and Mark.STACCATO not in held.marks and writer.simple_word(held) != TIE


def add_rings(cells: list[SoundCell], rings: Rings, guest: SoundWriter, bar: Bar) -> list[SoundCell]:
    """The host's cells, which have no cuts but duplets, with the rings among them."""
    for index, cell in enumerate(cells):
        if cell.piece and cell.piece.event in rings:
            come_apart(cells, index)
    ringed: list[SoundCell] = []
    for cell in cells:
        under = rings.get(cell.piece.event) if cell.piece else None
        if not under:
            ringed.append(cell)
        elif cell.event:  # and not the hold of a dotted note
            ringed += _ring(cell, cell.event, under, guest, bar)
    return ringed


def _ring(outer: SoundCell, held: Event, under: list[Event], guest: SoundWriter, bar: Bar) -> list[SoundCell]:
    def holds(ticks: int) -> str:
        return holds_for(ticks * FINER // guest.scene.resolution)

    # A breath stands for any delay, since a sound that touched the brace could not keep its column.
    if under[0].onset > held.onset:
        under = [Event(held.onset, under[0].onset - held.onset), *under]
    pieces = tuple(
        Piece((event.onset - bar.start) * FINER, event.length * FINER, index, True, holds(event.length))
        for index, event in enumerate(under)
    )
    inner = sound_cells(under, pieces, guest, {}, {})
    inner[-1].tail += "}" + holds(held.end - under[-1].end)
    # After the braces, a `)` would be the last inner sound's.
    outer.tail = ")" * len(held.slurs_closed) + "{" + inner[0].lead + inner[0].word + inner[0].tail
    outer.loose_tail = None
    return [outer, *inner[1:]]
