"""Redistributes a part's notes for notations in which a tie holds a whole chord and stays in its voice."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import pairwise
from operator import attrgetter
from typing import NamedTuple

from cnconvert.analysis.ties import TieLinks, tie_chain, tie_links
from cnconvert.model import Event, Note, Part, Voice
from cnconvert.model.copies import copied
from cnconvert.model.events import has_signs
from cnconvert.transforms.copying import bare_event

# Notes that start and end together, as the tied events that they pass through, each with its share of them
_Bundle = list[tuple[Event, list[Note]]]


class _Home(NamedTuple):
    """What becomes of a voice's events."""

    untouched: list[Event]
    staying: list[_Bundle]
    leaving: list[_Bundle]  # these would be in the way of its next attack


def with_whole_ties(part: Part, apart: Callable[[Event], bool] | None = None) -> list[Voice]:
    """The part's voices, with further ones on the same staves for notes that start together but end apart.

    The notes of an event for which `apart` is true each get a voice. Untouched events are shared with `part`.
    """
    tangled = [voice for voice in part.voices if not _is_whole(voice, apart)]
    if not tangled:
        return list(part.voices)
    links = tie_links(replace(part, voices=tangled))
    homes = [_sort_out(voice, links, apart) for voice in tangled]
    for voice, home in zip(tangled, homes, strict=True):
        _keep_alternations(voice, home)
    # An event's signs go to one piece of it: the one that was struck last, and one in its own voice before others.
    carriers: dict[int, list[Note]] = {}
    bundles = [bundle for home in homes for bundle in home.staying]
    bundles += [bundle for home in homes for bundle in home.leaving]
    for bundle in sorted(bundles, key=lambda bundle: -bundle[0][0].onset):
        for event, notes in bundle:
            carriers.setdefault(id(event), notes)
    sorted_out = {}
    moved = []
    for voice, home in zip(tangled, homes, strict=True):
        events = home.untouched + [piece for bundle in home.staying for piece in _events(bundle, carriers)]
        sorted_out[id(voice)] = replace(voice, events=sorted(events, key=attrgetter("onset")))
        moved += [(voice.staff, bundle) for bundle in home.leaving]
    voices = [sorted_out.get(id(voice), voice) for voice in part.voices]
    spare: dict[int, list[Voice]] = {}
    for staff, bundle in sorted(moved, key=lambda entry: entry[1][0][0].onset):
        on_staff = spare.setdefault(staff, [])
        free = next((voice for voice in on_staff if voice.events[-1].end <= bundle[0][0].onset), None)
        if free is None:
            on_staff.append(free := Voice(staff=staff))
        free.events += _events(bundle, carriers)
    added = [voice for on_staff in spare.values() for voice in on_staff]
    return sorted(voices + added, key=lambda voice: voice.staff)


def parted_alternations(before: list[Voice], after: list[Voice]) -> list[Event]:
    """The first event of each two-note tremolo whose chords `with_whole_ties` had to split between voices."""
    changed = {id(voice) for voice in before} ^ {id(voice) for voice in after}
    kept = {
        (id(first), id(second)) for voice in after if id(voice) in changed for first, second in _alternations(voice)
    }
    pairs = (pair for voice in before if id(voice) in changed for pair in _alternations(voice))
    return [first for first, second in pairs if (id(first), id(second)) not in kept]


def _alternations(voice: Voice) -> Iterator[tuple[Event, Event]]:
    return (pair for pair in pairwise(voice.events) if pair[0].tremolo_to_next)


def _keep_alternations(voice: Voice, home: _Home) -> None:
    """Where one half of a two-note tremolo leaves its voice, the other half goes with it."""
    for first, second in _alternations(voice) if home.leaving else ():
        if not any(event is first or event is second for bundle in home.leaving for event, _ in bundle):
            continue
        bundles = [*home.leaving, *home.staying, *([(event, event.notes)] for event in home.untouched)]
        head = next((own for own in bundles if own[-1][0] is first and len(own[-1][1]) == len(first.notes)), None)
        tail = next((own for own in bundles if own[0][0] is second and len(own[0][1]) == len(second.notes)), None)
        if head and tail:
            home.untouched[:] = [event for event in home.untouched if event is not first and event is not second]
            for own in (home.staying, home.leaving):
                own[:] = [bundle for bundle in own if bundle is not head and bundle is not tail]
            home.leaving.append(head + tail)


def _is_whole(voice: Voice, apart: Callable[[Event], bool] | None) -> bool:
    held: list[int] = []  # the pitches that are tied on
    end = 0
    for event in voice.events:
        notes = event.notes
        stops = starts = 0
        for note in notes:
            if note.tie_stop:
                stops += 1
            if note.tie_start:
                starts += 1
        if held or stops:
            if event.onset != end or stops != len(notes) or held != [note.pitch for note in notes]:
                return False
            held = []
        if starts:
            if starts != len(notes):
                return False
            held, end = [note.pitch for note in notes], event.onset + event.length
        if apart and len(notes) > 1 and apart(event):
            return False
    return not held


def _sort_out(voice: Voice, links: TieLinks, apart: Callable[[Event], bool] | None) -> _Home:
    untouched: list[Event] = []
    staying: list[_Bundle] = []
    leaving: list[_Bundle] = []
    next_attack = float("inf")
    for event in reversed(voice.events):
        if _is_tangled(event, apart):
            bundles = _bundles(event, links, apart)
            for bundle in bundles:
                if bundle[-1][0].end <= next_attack:
                    staying.append(bundle)
                    next_attack = event.onset
                else:
                    leaving.append(bundle)
            if bundles:
                next_attack = event.onset
        elif event.notes or has_signs(event):
            untouched.append(event)
            next_attack = event.onset
    return _Home(untouched, staying[::-1], leaving)


def _is_tangled(event: Event, apart: Callable[[Event], bool] | None) -> bool:
    for note in event.notes:
        if note.tie_start or note.tie_stop:
            return True
    return len(event.notes) > 1 and apart is not None and apart(event)


def _bundles(event: Event, links: TieLinks, apart: Callable[[Event], bool] | None) -> list[_Bundle]:
    """What is struck at `event`, from the top note down."""
    found: dict[tuple[int, ...], _Bundle] = {}
    for note in reversed(event.notes):
        if note.tie_stop:
            continue
        chain = tie_chain(event, note, links)
        alone = apart is not None and any(apart(holder) for holder, _ in chain)
        route = (id(note),) if alone else tuple(id(holder) for holder, _ in chain)
        bundle = found.setdefault(route, [(holder, []) for holder, _ in chain])
        for (_, notes), (_, piece) in zip(bundle, chain, strict=True):
            notes.insert(0, piece)
    return list(found.values())


def _events(bundle: _Bundle, carriers: dict[int, list[Note]]) -> list[Event]:
    pieces = []
    for event, notes in bundle:
        if len(notes) == len(event.notes):
            pieces.append(event)
        elif carriers[id(event)] is notes:
            pieces.append(copied(event))
            pieces[-1].notes = notes
        else:
            pieces.append(bare_event(event, event.onset, event.length, notes))
    return pieces
