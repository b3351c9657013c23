"""Swing: where evenly written notes are played. Times are ticks."""

from collections.abc import Sequence

from cnconvert.model import Bar, Event, StaffSwing, Swing

_STEPS = 8  # in a swung pair; a time between two of them belongs to a tuplet


def swing_of(event: Event, bar: Bar, changes: Sequence[StaffSwing]) -> Swing | None:
    """The swing of an event on a staff that has these changes of its own."""
    latest = next((change.swing for change in reversed(changes) if change.onset <= event.onset), None)
    return latest or bar.swing


def swung(swing: Swing | None, bar: Bar, lead: int, events: list[Event], resolution: int) -> list[tuple[float, float]]:
    """The start and end of each of a voice's events in a bar. `lead` is the bar's `lead_in`.

    A pair that holds a tuplet is played as written. Only times count, so ties and rests may be cut in any way.
    """
    if not swing or swing.unit < 1 or not 0 < swing.share < 1:
        return [(event.onset, event.end) for event in events]
    # In these units a pair is as long whatever its value.
    pair, unit, origin = _STEPS * resolution, swing.unit, bar.start - lead
    edges = ((tick - origin) * unit for event in events if event.notes for tick in (event.onset, event.end))
    tuplets = {edge // pair for edge in edges if edge % resolution}

    def moved(tick: int) -> float:
        number, within = divmod((tick - origin) * unit, pair)
        if number in tuplets or tick in (bar.start, bar.end) or tick + (pair - within) / unit > bar.end:
            return tick
        return tick + (2 * swing.share - 1) * min(within, pair - within) / unit

    spans = ((moved(event.onset), moved(event.end), event) for event in events)
    return [(start, end) if start < end else (event.onset, event.end) for start, end, event in spans]
