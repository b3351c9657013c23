"""A lane as the words of a voice, with their signs, slurs and fingerings."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

from cnconvert.model import Event, Mark, Note
from cnconvert.notations import tnote
from cnconvert.writers.lanes import ChordOrRest, Lane, with_rests
from cnconvert.writers.tnote.values import spelled, values
from cnconvert.writers.tnote.voices import Timing, nearest_pitch

_SIGNS = {mark: sign for sign, mark in tnote.SIGNS.items()} | {Mark.UPPER_MORDENT: "~"}
_FINGERING = re.compile(rf"([{tnote.LEFT}{tnote.RIGHT}]?)([1-5])")
_DIGITS = dict(zip(tnote.FINGERS, tnote.FINGER_DIGITS, strict=True))
_SHORTEST_GRACE = 64


@dataclass(slots=True)
class Word:
    bar: int  # its index
    onset: int
    pitches: tuple[int, ...]
    value: str
    signs: str = ""
    tied: bool = False
    slurred: bool = False
    grace: bool = False
    fingers: str = ""
    event: Event | None = None
    notes: Sequence[Note] = ()


def lane_words(lane: Lane, timing: Timing, hand: str) -> list[Word]:
    words: list[Word] = []
    for index, chords in lane.items():
        for chord in with_rests(chords, timing.ends[index]):
            event = chord.event
            if event and event.graces:
                words += _graces(event.graces, index, chord.onset, timing.beat, hand)
            words += _timed(chord, index, timing.beat, hand)
            if event and event.after_graces:
                words += _graces(event.after_graces, index, chord.end, timing.beat, hand)
    return words


def silent_words(index: int, timing: Timing) -> list[Word]:
    return _timed(ChordOrRest(0, timing.ends[index]), index, timing.beat, "") if timing.ends[index] else []


def _timed(chord: ChordOrRest, index: int, beat: int, hand: str) -> list[Word]:
    words = []
    onset = chord.onset
    for value, length in values(chord, beat):
        words.append(Word(index, onset, chord.pitches, value, tied=bool(chord.pitches)))
        onset += length
    words[-1].tied = chord.tied
    if chord.event:
        words[0].event, words[0].signs = chord.event, _signs(chord.event.marks)
    words[0].notes, words[0].fingers = chord.notes, _fingers(chord.notes, hand)
    return words


def _graces(graces: Sequence[Event], index: int, onset: int, beat: int, hand: str) -> Iterator[Word]:
    for grace in graces:
        notes = {nearest_pitch(note): note for note in grace.notes if not note.unpitched}
        if notes and grace.grace:
            pitches = tuple(sorted(notes))
            printed = 1 << max(1, min(grace.grace.value, _SHORTEST_GRACE)).bit_length() - 1
            value = spelled(4 * beat // printed, beat)[0][0]
            ordered = [notes[pitch] for pitch in pitches]
            signs = tnote.APPOGGIATURA + _signs(grace.marks)
            yield Word(
                index,
                onset,
                pitches,
                value,
                signs,
                grace=True,
                fingers=_fingers(ordered, hand),
                event=grace,
                notes=ordered,
            )


@lru_cache(maxsize=256)
def _signs(marks: tuple[Mark, ...]) -> str:
    return "".join(sorted({_SIGNS[mark] for mark in marks if mark in _SIGNS}))


def _fingers(notes: Sequence[Note], hand: str) -> str:
    """A chord's fingers count from its lowest note, so they stop at the first note that has none."""
    digits = ""
    for note in notes:
        match = _FINGERING.fullmatch(note.fingering) if note.fingering else None
        if not match:
            break
        digits += _DIGITS[match[1] or hand, match[2]]
    return digits


def add_slurs(words: Sequence[Word]) -> set[int]:
    """Chains the words under each slur that would read back as that slur, and returns their numbers."""
    kept = set()
    opened: dict[int, int] = {}  # the slurs that could still be kept, and the index of their first word
    for index, word in enumerate(words):
        event = word.event
        starts = [(opened[slur], slur) for slur in event.slurs_closed if slur in opened] if event and opened else []
        if starts and (under := [before for before in words[min(starts)[0] : index] if not before.tied]):
            for before in under:
                before.slurred = True
            kept.add(min(starts)[1])
            # A slur from here, or from a note tied to this one, would join this one.
            opened = {}
            continue
        if event and event.slurs_opened and not _follows_slur(words, index):
            opened.update(dict.fromkeys(event.slurs_opened, index))
        if opened and not _can_link(words, index):
            opened = {}
    return kept


def _follows_slur(words: Sequence[Word], index: int) -> bool:
    while index and words[index - 1].tied:
        index -= 1
    return index > 0 and words[index - 1].slurred


def _can_link(words: Sequence[Word], index: int) -> bool:
    """Whether `_` after this word would not be read as a tie that the score lacks."""
    word = words[index]
    if (
        index + 1 == len(words)
        or not word.pitches
        or not words[index + 1].pitches
        or words[index + 1].bar > word.bar + 1
    ):
        return False
    if word.tied or word.grace:
        return True
    following = next((words[later] for later in range(index + 1, len(words)) if not words[later].grace), None)
    return following is None or set(word.pitches).isdisjoint(following.pitches)


def abridged(words: Sequence[Word]) -> Iterator[str]:
    """The words of one bar. Its first octave and value are written out, so that each line stands on its own."""
    octave = value = ""
    for word in words:
        own_octave, text = _chord(word.pitches)
        if own_octave and own_octave != octave:
            text, octave = own_octave + text, own_octave
        if word.value != value:
            text, value = text + word.value, word.value
        yield text + word.signs + (tnote.LINK if word.tied or word.slurred else "")


@lru_cache(maxsize=4096)
def _chord(pitches: tuple[int, ...]) -> tuple[str, str]:
    """The octave's letter, and the pitch classes."""
    if not pitches:
        return "", tnote.REST
    text = ""
    below = pitches[0] - 1
    for pitch in pitches:
        text += "+" * ((pitch - below - 1) // 12) + tnote.PITCH_CLASSES[pitch % 12]
        below = pitch
    return tnote.OCTAVES[pitches[0] // 12], text
