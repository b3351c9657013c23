"""Redistributes a part's notes for notations in which a tie holds a whole chord and stays in its voice."""

from collections.abc import Callable
from dataclasses import replace

from cnconvert.analysis.ties import TieLinks, tie_chain, tie_links
from cnconvert.model import Event, Note, Part, Voice
from cnconvert.model.events import has_signs
from cnconvert.transforms.copying import bare_event

# Notes that start and end together, as the tied events that they pass through, each with its share of them
_Bundle = list[tuple[Event, list[Note]]]


def with_whole_ties(part: Part, apart: Callable[[Event], bool] | None = None) -> list[Voice]:
    """The part's voices, with further ones on the same staves for notes that start together but end apart.

    The notes of an event for which `apart` is true each get a voice. Untouched events are shared with `part`.
    """
    tangled = [voice for voice in part.voices if not _is_whole(voice, apart)]
    if not tangled:
        return list(part.voices)
    links = tie_links(replace(part, voices=tangled))
    homes = [_sort_out(voice, links, apart) for voice in tangled]
    # An event's signs go to one piece of it: a struck one if there is one, and one in its own voice before others.
    carriers: dict[int, list[Note]] = {}
    for pieces in (slice(0, 1), slice(1, None)):
        for side in (0, 1):
            for home in homes:
                for bundle in home[side]:
                    for event, notes in bundle[pieces]:
                        carriers.setdefault(id(event), notes)
    sorted_out = {
        id(voice): replace(voice, events=[piece for bundle in staying for piece in _events(bundle, carriers)])
        for voice, (staying, _) in zip(tangled, homes, strict=True)
    }
    voices = [sorted_out.get(id(voice), voice) for voice in part.voices]
    moved = [(voice.staff, bundle) for voice, (_, leaving) in zip(tangled, homes, strict=True) for bundle in leaving]
    spare: dict[int, list[Voice]] = {}
    for staff, bundle in sorted(moved, key=lambda entry: entry[1][0][0].onset):
        on_staff = spare.setdefault(staff, [])
        free = next((voice for voice in on_staff if voice.events[-1].end <= bundle[0][0].onset), None)
        if free is None:
            on_staff.append(free := Voice(staff=staff))
        free.events += _events(bundle, carriers)
    added = [voice for on_staff in spare.values() for voice in on_staff]
    return sorted(voices + added, key=lambda voice: voice.staff)


def _is_whole(voice: Voice, apart: Callable[[Event], bool] | None) -> bool:
    held: list[Note] = []
    end = 0
    for event in voice.events:
        notes = event.notes
        if held:
            if event.onset != end or [note.pitch for note in held] != [note.pitch for note in notes if note.tie_stop]:
                return False
            if len(notes) != len(held):
                return False
            held = []
        else:
            for note in notes:
                if note.tie_stop:
                    return False
        for note in notes:
            if note.tie_start:
                held.append(note)
        if held:
            end = event.onset + event.length
        if len(notes) > 1 and (0 < len(held) < len(notes) or (apart and apart(event))):
            return False
    return not held


def _sort_out(
    voice: Voice, links: TieLinks, apart: Callable[[Event], bool] | None
) -> tuple[list[_Bundle], list[_Bundle]]:
    """The bundles that stay in the voice, and those that would be in the way of its next attack."""
    staying: list[_Bundle] = []
    leaving: list[_Bundle] = []
    next_attack = float("inf")
    for event in reversed(voice.events):
        bundles = _bundles(event, links, apart)
        for bundle in bundles:
            if bundle[-1][0].end <= next_attack:
                staying.append(bundle)
                next_attack = event.onset
            else:
                leaving.append(bundle)
        if bundles:
            next_attack = event.onset
    return staying[::-1], leaving


def _bundles(event: Event, links: TieLinks, apart: Callable[[Event], bool] | None) -> list[_Bundle]:
    """What is struck at `event`, from the top note down."""
    if not event.notes:
        return [[(event, event.notes)]] if has_signs(event) else []
    for note in event.notes:
        if note.tie_start or note.tie_stop:
            break
    else:
        if len(event.notes) == 1 or not (apart and apart(event)):
            return [[(event, event.notes)]]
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
            pieces.append(replace(event, notes=notes))
        else:
            pieces.append(bare_event(event, event.onset, event.length, notes))
    return pieces
