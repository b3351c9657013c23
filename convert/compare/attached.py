"""Lists the markings that hang on a part's notes. Times are ticks."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from cnconvert.analysis.rhythm.stated import fitting_tuplets, unusual_tuplets
from cnconvert.analysis.ties import tie_chain, tie_links
from cnconvert.compare.items import Item, quarters
from cnconvert.compare.topics import Topic
from cnconvert.compare.wording import details, event_values, note_values, ornament_values, plain, qualities
from cnconvert.losses import Feature
from cnconvert.losses.finders import is_wide_ornament
from cnconvert.model import Event, Mark, Movement, Note, Part, Voice
from cnconvert.model.pitch import pitch_name
from cnconvert.model.walk import bar_index, part_events, with_graces

_IMPLIED = (
    ({Mark.PORTATO}, {Mark.TENUTO, Mark.STACCATO}),
    ({Mark.TENUTO, Mark.STACCATO}, {Mark.PORTATO}),
    ({Mark.ROLL_DOWN}, {Mark.ROLL}),
)


def attached_items(part: Part, index: int, movement: Movement) -> Iterator[Item]:
    """A sign on a tied note counts as being at the note's attack, wherever the tie is split."""
    attacks = _attacks(part)
    opened: dict[int, Item] = {}
    closed: dict[int, int] = {}
    for voice in part.voices:
        yield from _tuplets(voice, index, movement)
        turns = Counter[int]()  # how many grace notes there are so far at each tick
        alternates = False  # with the event before, in a tremolo
        for event in with_graces(voice):
            hosts = tuple(map(_key, event.notes))
            tick = max((attacks.get(id(note), event.onset) for note in event.notes), default=event.onset)
            needs: tuple[Topic, ...] = (Feature.GRACE,) if event.grace else ()
            delay = event.onset - tick
            if event.marks:
                on_event = Item(event.marks[0], tick, tick, index, hosts=hosts, needs=needs, delay=delay)
                yield from _marks(event, on_event, movement)
            for topic, value in event_values(event, movement.resolution, alternates):
                yield Item(topic, tick, tick, index, value, hosts=hosts, needs=needs, delay=delay)
            alternates = alternates if event.grace else event.tremolo_to_next
            for note in event.notes:
                attack = attacks.get(id(note), event.onset)
                if note.partial:  # which implies the mark
                    yield Item(Mark.HARMONIC, tick, tick, index, hosts=hosts, is_default=True)
                for topic, value in note_values(note, event):
                    yield Item(topic, attack, attack, index, value, hosts=(_key(note),), needs=needs)
            if event.lyrics:
                yield from _lyrics(event, index, hosts, needs)
            if event.graces or event.after_graces:
                yield from _graces(event, index, turns)
            for number in event.slurs_opened:
                opened[number] = Item(Feature.SLUR, tick, tick, index, hosts=hosts, needs=needs, delay=delay)
            closed.update(dict.fromkeys(event.slurs_closed, tick))
    for number, slur in opened.items():
        slur.end = max(slur.time, closed.get(number, slur.time))
        yield slur


def _tuplets(voice: Voice, index: int, movement: Movement) -> Iterator[Item]:
    """Those that would be inferred anyway are printed alike, whether a file states them or not."""
    unusual = {(id(event), tuplet) for event, tuplets in unusual_tuplets(voice, movement) for tuplet in tuplets}
    struck = [event.onset for event in voice.events if event.notes]
    ends = {event.end for event in voice.events}
    # Writers work out their own where one does not fit its notes, and join rests as they like.
    for event, tuplets in fitting_tuplets(voice, movement):
        for tuplet in tuplets:
            end = event.onset + tuplet.length * movement.resolution
            if bisect_left(struck, event.onset) == bisect_left(struck, end):
                continue
            value = f"{tuplet.actual}:{tuplet.normal} in {quarters(float(tuplet.length))}"
            is_default = (id(event), tuplet) not in unusual or end not in ends
            yield Item(Feature.TUPLET, event.onset, event.onset, index, value, is_default=is_default)


def _marks(event: Event, on_event: Item, movement: Movement) -> Iterator[Item]:
    """The event's marks, and then those that they imply. `on_event` gives their place."""
    key = movement.bars[bar_index(movement.bars, event.onset)].key
    needs = (Feature.KEY, Feature.WIDE_ORNAMENT) if is_wide_ornament(event) else (Feature.KEY,)
    for mark in event.marks:
        yield from replace(on_event, topic=mark).with_details(ornament_values(mark, event, key), needs)
    for implying, implied in _IMPLIED:
        if implying.issubset(event.marks):
            yield from (replace(on_event, topic=mark, is_default=True) for mark in implied.difference(event.marks))


def _key(note: Note) -> int:
    """A quarter tone is the same host, whichever of its neighbours it is counted from."""
    return note.pitch + round((note.cents - 1) / 100) if note.cents else note.pitch


def _lyrics(event: Event, index: int, hosts: tuple[int, ...], needs: tuple[Topic, ...]) -> Iterator[Item]:
    for lyric in event.lyrics:
        if lyric.text.strip():
            # A hyphen before a syllable follows from the one after the last, and sources often mark only that.
            text = plain(lyric.text) + ("" if lyric.syllabic.ends_word else "-")
            item = Item(Feature.LYRIC, event.onset, event.onset, index, text, lyric.verse, hosts, needs)
            yield from item.with_details(details(lyric))


def _graces(event: Event, index: int, turns: Counter[int]) -> Iterator[Item]:
    """Those after one note and those before the next are one run."""
    for graces, tick in ((event.graces, event.onset), (event.after_graces, event.end)):
        for grace in graces:
            turn = turns[tick]
            turns[tick] += 1
            for note in grace.notes:
                item = Item(Feature.GRACE, tick, tick, index, pitch_name(note.pitch), turn, needs=qualities(note))
                yield from item.with_details(details(grace.grace))


def _attacks(part: Part) -> dict[int, int]:
    """For the `id` of each note that continues a tie, the tick where its sound began."""
    links = tie_links(part)
    attacks: dict[int, int] = {}
    for event in part_events(part) if links else ():
        for note in event.notes:
            if note.tie_start and not note.tie_stop:
                attacks.update((id(held), event.onset) for _, held in tie_chain(event, note, links)[1:])
    return attacks
