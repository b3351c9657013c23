"""The rule by which exact Counternote is spelled. Files rely on it: never change it. See docs/inside/analysis.md."""

from collections.abc import Callable, Iterator
from itertools import groupby
from operator import itemgetter

from cnconvert.analysis.spelling.speller import spell
from cnconvert.analysis.ties import tie_links
from cnconvert.model import Movement, Note
from cnconvert.model.pitch import nearest_spelling
from cnconvert.model.walk import bar_index

_MIDDLE = 2  # fifths above the signature, which gives E flat to G sharp where there is none


def exceptions(movement: Movement) -> dict[int, int]:
    """The spellings that must be stated, by the `id` of their notes. A note that has none is given its best guess."""
    guesses = spell(movement)
    ruled = _by_rule(movement, lambda note: guesses.get(id(note), note.spelling))
    return {id(note): spelling for note, spelling, is_exception in ruled if is_exception}


def spell_by_rule(movement: Movement) -> None:
    """Spells the notes that have no spelling. Those that have one are the stated exceptions."""
    for note, spelling, _ in _by_rule(movement, lambda note: note.spelling):
        note.spelling = spelling


def _by_rule(movement: Movement, stated: Callable[[Note], int | None]) -> Iterator[tuple[Note, int, bool]]:
    """Each pitched note, its spelling, and whether the rule alone would give another."""
    tied_from = {id(note): start for part in movement.parts for start, (_, note) in tie_links(part).items()}
    spelled: dict[int, int] = {}
    signature = None
    in_force: list[int] = []
    for (passage, fifths), notes in _moments(movement):
        if passage != signature:
            signature = passage
            in_force = [nearest_spelling(pitch_class, fifths + _MIDDLE) for pitch_class in range(12)]
        changes = []
        for note in notes:
            usual = spelled[tied_from[id(note)]] if id(note) in tied_from else in_force[note.pitch % 12]
            given = stated(note)
            spelling = spelled[id(note)] = usual if given is None else given
            if spelling != usual:
                changes.append((spelling, note.pitch % 12))
            yield note, spelling, spelling != usual
        for spelling, pitch_class in sorted(changes):
            in_force[pitch_class] = spelling


def _moments(movement: Movement) -> Iterator[tuple[tuple[int, int], list[Note]]]:
    """The notes that start together, in order, with the first bar and the fifths of their signature."""
    signatures: list[tuple[int, int]] = []
    for index, bar in enumerate(movement.bars):
        fifths = bar.key.fifths if bar.key else 0
        signatures.append(signatures[-1] if signatures and signatures[-1][1] == fifths else (index, fifths))
    for tick, timed in groupby(sorted(_timed_notes(movement), key=itemgetter(0)), key=itemgetter(0)):
        notes = [note for _, chord in timed for note in chord if not note.unpitched]
        yield signatures[bar_index(movement.bars, tick)], notes


def _timed_notes(movement: Movement) -> Iterator[tuple[int, list[Note]]]:
    for part in movement.parts:
        for voice in part.voices:
            for event in voice.events:
                yield event.onset, event.notes
                for grace in event.graces:
                    yield event.onset, grace.notes
                for grace in event.after_graces:
                    yield event.end, grace.notes
