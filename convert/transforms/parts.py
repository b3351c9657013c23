"""Choosing some of a score's parts, and making a score of each."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from cnconvert.diagnostics import Log
from cnconvert.model import Movement, Part, Score

_RANGE = re.compile(r"(\d{1,9})(?: ?[-–] ?(\d{1,9}))?")
_MOST_LISTED = 60


def choose_parts(score: Score, wanted: str | int | Sequence[str | int], log: Log) -> Score:
    """Keeps the score's order. A movement with none of the parts is left out. Fails if a name matches nothing."""
    chosen: list[set[int]] = [set() for _ in score.movements]
    for term in _terms(score, wanted):
        matches = _matches(score, term)
        if not any(matches):
            log.fail("no-such-part", f"no part is {term!r}; {_listing(score)}")
        for own, found in zip(chosen, matches, strict=True):
            own.update(found)
    if absent := sum(not own for own in chosen):
        log.note("movement-left-out", "a movement that has none of these parts is left out", count=absent)
    pairs = zip(score.movements, chosen, strict=True)
    return replace(score, movements=[_with_parts(movement, sorted(own)) for movement, own in pairs if own])


def split_parts(score: Score) -> dict[str, Score]:
    """A score for each part, by its name. Parts of one name are numbered, and those with none are `Part N`."""
    movements: dict[str, list[Movement]] = {}
    for movement in score.movements:
        for index, name in enumerate(_distinct_names(movement.parts)):
            movements.setdefault(name, []).append(_with_parts(movement, [index]))
    return {name: replace(score, movements=own) for name, own in movements.items()}


def _distinct_names(parts: Sequence[Part]) -> Iterator[str]:
    names = [" ".join(part.name.split()) or f"Part {number}" for number, part in enumerate(parts, 1)]
    times, taken = Counter(names), set(names)
    for name in names:
        if times[name] > 1:
            name = next(own for number in range(1, 2 * len(names)) if (own := f"{name} {number}") not in taken)
            taken.add(name)
        yield name


def _terms(score: Score, wanted: str | int | Sequence[str | int]) -> Iterator[str]:
    """A comma parts names, unless it stands in one."""
    names = {_words(part.name) for movement in score.movements for part in movement.parts if "," in part.name}
    for text in map(str, [wanted] if isinstance(wanted, str | int) else wanted):
        terms = [text] if _words(text) in names else text.split(",")
        yield from [term.strip() for term in terms if term.strip()] or [text]


def _matches(score: Score, term: str) -> list[Sequence[int]]:
    """The indexes in each movement. A whole name outweighs some words of one: `violin` is both violins."""
    if numbers := _RANGE.fullmatch(term):
        first, last = int(numbers[1]), int(numbers[2] or numbers[1])
        if first < 1 or last > max((len(movement.parts) for movement in score.movements), default=0):
            return []
        return [range(first - 1, min(last, len(movement.parts))) for movement in score.movements]
    words = _words(term)
    grades = [
        [_likeness(words, part, name) for part, name in zip(own.parts, _distinct_names(own.parts), strict=True)]
        for own in score.movements
    ]
    best = max((grade for own in grades for grade in own), default=0)
    return [[index for index, grade in enumerate(own) if grade == best > 0] for own in grades]


def _likeness(words: str, part: Part, distinct_name: str) -> int:
    name, others = _words(part.name), (_words(part.abbreviation), _words(part.instrument.name))
    if not words.strip():
        return 0
    if words in (name, _words(distinct_name)):
        return 3
    return 2 if words in name else int(any(words in other for other in others))


def _words(name: str) -> str:
    """With no case, accents or punctuation, and a space on each side of every word."""
    letters = "".join(char for char in unicodedata.normalize("NFKD", name) if not unicodedata.combining(char))
    return " " + " ".join(re.findall(r"[\w#♭♯]+", letters.casefold())) + " "


def _listing(score: Score) -> str:
    numbered = (enumerate(movement.parts, 1) for movement in score.movements)
    names = list(dict.fromkeys(f"{number} {part.name or '(no name)'}" for own in numbered for number, part in own))
    shown = ", ".join(names[:_MOST_LISTED]) + ", …" * (len(names) > _MOST_LISTED)
    return f"the parts are {shown}" if names else "the score has no parts"


def _with_parts(movement: Movement, indexes: list[int]) -> Movement:
    groups = []
    for group in movement.groups:
        places = [place for place, index in enumerate(indexes) if group.first <= index <= group.last]
        if len(places) > 1 or len(places) == group.last - group.first + 1:
            groups.append(replace(group, first=places[0], last=places[-1]))
    # A player's own part is transposed, even if the full score is not.
    is_taken_out = len(indexes) == 1 < len(movement.parts)
    parts = [movement.parts[index] for index in indexes]
    return replace(movement, parts=parts, groups=groups, concert_pitch=movement.concert_pitch and not is_taken_out)
