"""What a word sounds like."""

import re
from dataclasses import dataclass
from enum import Enum
from functools import lru_cache

from cnconvert.notations.counternote.dialects import DRIFT_CENTS, STRAND_OCTAVES, Dialect, Knitting, Stops, ToneBase

MIDDLE_C = 60


class WordForm(Enum):
    TONE = "tone"
    SPAN = "span"
    STOP = "double stop"
    CHORD = "chord"  # no voicing is given
    VOICING = "voicing"


@dataclass(frozen=True, slots=True)
class Reading:
    form: WordForm
    pitches: tuple[int, ...]  # low to high
    cents: int = 0
    root: int | None = None  # a knit's, as a pitch class
    older_letters: bool = False


@dataclass(frozen=True, slots=True)
class Setting:
    """All that a word's pitch depends on."""

    dialect: Dialect
    root: int = MIDDLE_C
    seeded: bool = False


def signed(rank: int) -> int:
    """A rank as notches from the root of its file, -5 to 6."""
    return (rank + 5) % 12 - 5


def nearest(rank: int, pitch: int) -> int:
    """The pitch of class `rank` that is nearest to `pitch`."""
    return pitch + signed(rank - pitch)


@lru_cache(maxsize=65_536)
def read_word(word: str, setting: Setting) -> Reading | None:
    """None if it is no tone, span or knit."""
    found = _read(word, setting)
    if found is None and setting.dialect.older_letters:
        # A word's first letter is a start, which never changed.
        newer = word[0] + word[1:].translate(str.maketrans(setting.dialect.older_letters))
        found = _read(newer, setting)
        if found:
            return Reading(found.form, found.pitches, found.cents, found.root, older_letters=True)
    return found


def lone_rank(letter: str, setting: Setting) -> int | None:
    """The pitch class that one letter names in a trill or lick."""
    dialect = setting.dialect
    if dialect.tone_base is ToneBase.ROOT:
        return (setting.root + dialect.tone_starts[letter]) % 12 if letter in dialect.tone_starts else None
    rank = dialect.threads.find(dialect.older_letters.get(letter, letter))
    return (setting.root + rank) % 12 if rank >= 0 else None


def tone_pitch(word: str, setting: Setting) -> int | None:
    dialect = setting.dialect
    if word[:1] not in dialect.tone_starts or word[1:] not in dialect.tone_rhymes:
        return None
    notches, file = dialect.tone_starts[word[0]], dialect.tone_rhymes[word[1:]]
    if dialect.tone_base is ToneBase.NEAR_ROOT:
        return nearest(notches, setting.root) + 12 * file
    return (MIDDLE_C if dialect.tone_base is ToneBase.FIXED else setting.root) + notches + 12 * file


def span_pitch(word: str, setting: Setting) -> int | None:
    dialect = setting.dialect
    if word[:-1] not in dialect.span_starts or word[-1] not in dialect.threads:
        return None
    return setting.root + 12 * dialect.span_starts[word[:-1]] + signed(dialect.threads.index(word[-1]))


def capital_rank(capital: str, setting: Setting) -> int | None:
    """The pitch class of a knit's capital."""
    dialect = setting.dialect
    degree = dialect.degrees.get(capital)
    tone = None if dialect.tone_base is ToneBase.ROOT else dialect.tone_starts.get(capital.lower())
    if degree is not None and (setting.seeded or tone is None):
        return (setting.root + degree) % 12
    return None if tone is None else tone % 12


def _read(word: str, setting: Setting) -> Reading | None:
    if word.islower():
        return _single(word, setting) or _stop(word, setting)
    match = re.fullmatch(r"([a-z]*)([A-Z])([a-z]*)", word)
    if match is None:
        return None
    prefix, capital, threads = match.groups()
    if setting.dialect.stops is Stops.FROM_ROOT and word[0] == "A" and len(threads) == 2 and threads[0] in "hlt":
        other = span_pitch(threads, setting)
        if other is not None:
            return Reading(WordForm.STOP, tuple(sorted((setting.root, other))), root=setting.root % 12)
    root = capital_rank(capital, setting)
    if root is None:
        return None
    knit = _weave if setting.dialect.knitting is Knitting.WEAVE else _braid
    return knit(prefix, root, threads, setting)


def _single(word: str, setting: Setting) -> Reading | None:
    kinds = ((WordForm.SPAN, span_pitch), (WordForm.TONE, tone_pitch))
    for form, pitch_of in kinds if setting.seeded else kinds[::-1]:
        if (pitch := pitch_of(word, setting)) is not None:
            return Reading(form, (pitch,))
        if (
            len(word) > 2
            and word[-1] in setting.dialect.threads
            and (pitch := pitch_of(word[:-1], setting)) is not None
        ):
            return Reading(form, (pitch,), DRIFT_CENTS[setting.dialect.threads.index(word[-1])])
    return None


def _stop(word: str, setting: Setting) -> Reading | None:
    dialect = setting.dialect
    rank = dialect.threads.find(word[-1])
    for split in (2, 3) if rank >= 0 else ():
        first, start = _single(word[:split], setting), word[split:-1]
        if first is None or first.cents:
            continue
        if dialect.stops is Stops.ADDED_SPAN and start in dialect.span_starts:
            interval = 12 * dialect.span_starts[start] + rank
        elif dialect.stops is Stops.DIRECTED_SPAN and start in STRAND_OCTAVES:
            octaves = STRAND_OCTAVES[start]
            interval = 12 * octaves + (rank if octaves < 0 else rank or 12)
        elif dialect.stops is Stops.DIRECTED_SPAN and word[split:] == "aa":
            interval = 0
        else:
            continue
        pitch = first.pitches[0]
        return Reading(WordForm.STOP, tuple(sorted((pitch, pitch + interval))), root=pitch % 12)
    return None


def _weave(start: str, root: int, threads: str, setting: Setting) -> Reading | None:
    dialect = setting.dialect
    if not start:
        stacked = _stack(nearest(root, setting.root), root, threads.removeprefix("a"), dialect, "x", 0)
        return Reading(WordForm.CHORD, stacked, root=root) if stacked else None
    if start not in dialect.span_starts or not threads or threads[0] not in dialect.threads:
        return None
    lowest = nearest(root + dialect.threads.index(threads[0]), setting.root) + 12 * dialect.span_starts[start]
    stacked = _stack(lowest, root, threads[1:], dialect, "x", 0)
    return Reading(WordForm.VOICING, stacked, root=root) if stacked else None


def _braid(prefix: str, root: int, threads: str, setting: Setting) -> Reading | None:
    dialect = setting.dialect
    is_chord = len(prefix) < 2
    lowest = nearest(root, setting.root) if is_chord else tone_pitch(prefix, setting)
    if lowest is None or (len(prefix) == 1 and prefix not in dialect.threads):
        return None
    if is_chord:
        threads = threads.removeprefix("a")
    if threads.startswith("x"):
        threads = dialect.threads[(lowest - root) % 12] + threads[1:]
    stacked = _stack(lowest, root, threads, dialect, "xh", 1)
    if stacked and len(prefix) == 1:
        stacked = (lowest - 12 + dialect.threads.index(prefix), *stacked)
    return Reading(WordForm.CHORD if is_chord else WordForm.VOICING, stacked, root=root) if stacked else None


def _stack(lowest: int, root: int, threads: str, dialect: Dialect, skips: str, least_step: int) -> tuple[int, ...]:
    """Each thread at the nearest pitch `least_step` or more above the last. Empty if a letter is no thread."""
    pitches, floor = [lowest], lowest + least_step
    for thread in threads:
        if thread in skips:
            floor += 12
        elif thread in dialect.threads:
            pitches.append(floor + (root + dialect.threads.index(thread) - floor) % 12)
            floor = pitches[-1] + least_step
        else:
            return ()
    return () if threads and threads[-1] in skips else tuple(pitches)
