"""Pitch spelling: sharps or flats for notes that have only a pitch.

A guess depends on the notes' onsets, whole lengths and pitches, on the bars' keys, centres and `spelled_as`, and on
the movement's `guesswork`. It does not depend on other notes' spellings, on voices, or on where a note is cut into tied
pieces.
"""

from collections.abc import Sequence
from operator import mul
from typing import NamedTuple

from cnconvert.analysis.first_release import weights as first_release
from cnconvert.analysis.keys.centres import signatures
from cnconvert.analysis.spelling import weights
from cnconvert.analysis.spelling.features import Choices, Struck, find_choices
from cnconvert.analysis.spelling.review import first_guesses
from cnconvert.analysis.ties import tie_chain, tie_links
from cnconvert.model import Guesswork, Movement, Note
from cnconvert.model.walk import part_events

_FLATTEST, _SHARPEST = -15, 19  # F double flat and B double sharp


class Sounds(NamedTuple):
    """The pitched notes that are struck."""

    notes: list[Note]
    struck: list[Struck]  # of each note
    chains: list[tuple[Struck, list[Note]]]  # each note that is tied, with those that hold it on


def spell(movement: Movement, *, every_note: bool = False) -> dict[int, int]:
    """A spelling for the `id` of each pitched note and grace note that has none, or of `every_note`.

    A note that continues a tie is spelled as the note before it, given or guessed.
    """
    events = (event for part in movement.parts for event in part_events(part))
    if not any(
        not note.unpitched and (every_note or note.spelling is None) for event in events for note in event.notes
    ):
        return {}
    sounds, choices = spelling_choices(movement)
    chosen = choose(choices, *_weights(movement))
    pairs = zip(sounds.notes, sounds.struck, strict=True)
    guesses = {id(note): chosen[struck] for note, struck in pairs if every_note or note.spelling is None}
    for struck, pieces in sounds.chains:
        spelling = chosen[struck]
        for note in pieces:
            if every_note or note.spelling is None:
                guesses[id(note)] = spelling
            if note.spelling is not None:
                spelling = note.spelling
    return guesses


def spelling_choices(movement: Movement) -> tuple[Sounds, Choices]:
    """The sounds, and the choices to be made. A unison is one choice, whatever its voices."""
    sounds = _sounds(movement)
    keys = zip(movement.bars, signatures(movement, use_spellings=False), strict=True)
    fifths = [key.fifths if bar.spelled_as is None else bar.spelled_as for bar, key in keys]
    return sounds, find_choices(sorted(dict.fromkeys(sounds.struck)), movement, fifths, follows_signatures(movement))


def follows_signatures(movement: Movement) -> bool:
    """Whether the movement can be trusted to state its departures."""
    return movement.guesswork is Guesswork.BY_SIGNATURE or any(bar.spelled_as is not None for bar in movement.bars)


def _weights(movement: Movement) -> tuple[Sequence[int], Sequence[int]]:
    if follows_signatures(movement):
        return weights.WEIGHTS, weights.REVIEW_WEIGHTS
    # These serve free guesses too, which fitting to four times as many songs did not better.
    return first_release.WEIGHTS, first_release.REVIEW_WEIGHTS


def choose(choices: Choices, first_weights: Sequence[int], review_weights: Sequence[int]) -> dict[Struck, int]:
    spellings, close_calls = first_guesses(choices, first_weights)
    for index, review_features in close_calls:
        if sum(map(mul, review_features, review_weights)) > 0:
            spellings[index] += 12
    if spellings and not _FLATTEST <= min(spellings) <= max(spellings) <= _SHARPEST:
        spellings = [own - 12 if own > _SHARPEST else own + 12 if own < _FLATTEST else own for own in spellings]
    return dict(zip(choices.notes, spellings, strict=True))


def _sounds(movement: Movement) -> Sounds:
    notes, struck, chains = sounds = Sounds([], [], [])
    for part in movement.parts:
        links = tie_links(part)
        continued = {id(note) for _, note in links.values()}
        for voice in part.voices:
            for event in voice.events:
                for note in event.notes:
                    if note.unpitched or (note.tie_stop and id(note) in continued):
                        continue
                    notes.append(note)
                    if note.tie_start:
                        chain = tie_chain(event, note, links)
                        struck.append((event.onset, note.pitch, chain[-1][0].end))
                        chains.append((struck[-1], [held for _, held in chain]))
                    else:
                        struck.append((event.onset, note.pitch, event.onset + event.length))
                if event.graces or event.after_graces:
                    # Just before the note that they lead to, so that it counts as their resolution.
                    for time, graces in ((event.onset, event.graces), (event.end, event.after_graces)):
                        pitched = [note for grace in graces for note in grace.notes if not note.unpitched]
                        notes += pitched
                        struck += [(time - 0.5, note.pitch, time) for note in pitched]
    return sounds
