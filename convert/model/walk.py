"""Ways through a score."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from operator import attrgetter

from cnconvert.model.bars import Bar
from cnconvert.model.events import Event, Note, Voice
from cnconvert.model.score import Movement, Part, Score

_START = attrgetter("start")


def with_graces(voice: Voice) -> Iterator[Event]:
    """A voice's events and grace notes, in playing order."""
    for event in voice.events:
        if event.graces:
            yield from event.graces
        yield event
        if event.after_graces:
            yield from event.after_graces


def notes_of(voice: Voice) -> list[Note]:
    """The notes of `with_graces`, in that order."""
    notes: list[Note] = []
    for event in voice.events:
        if event.graces or event.after_graces:
            notes += [note for sound in (*event.graces, event, *event.after_graces) for note in sound.notes]
        else:
            notes += event.notes
    return notes


def part_events(part: Part) -> Iterator[Event]:
    """Every event and grace note, a voice at a time."""
    for voice in part.voices:
        yield from with_graces(voice)


def count_notes(score: Score) -> int:
    """Notes that are struck: tied continuations and grace notes do not count."""
    count = 0
    for voice in (voice for movement in score.movements for part in movement.parts for voice in part.voices):
        for event in voice.events:
            for note in event.notes:
                if not note.tie_stop:
                    count += 1
    return count


def count_voices(movement: Movement) -> int:
    """A staff with no voice counts as one, since writers fill it with rests."""
    return sum(max(part.staves, len(part.voices)) for part in movement.parts)


def bar_index(bars: Sequence[Bar], tick: int) -> int:
    """The bar that holds `tick`; the last bar for the movement's end."""
    return (bisect_right(bars, tick, key=_START) or 1) - 1


def events_by_bar(voice: Voice, bars: Sequence[Bar]) -> dict[int, list[Event]]:
    """A voice's events under the index of their bar. Bars with none are absent."""
    found: dict[int, list[Event]] = {}
    index, end = -1, 0
    current: list[Event] = []
    for event in voice.events:
        if event.onset >= end:
            index = index + 1 if event.onset == end else bar_index(bars, event.onset)
            bar = bars[index]
            end = bar.start + bar.length
            current = found.setdefault(index, [])
        current.append(event)
    return found
