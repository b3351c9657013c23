"""Which parts and voices a user means by numbers and names."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence

from cnconvert.analysis.choir import StaffLine, choir_lines, is_sung, part_lines, staff_voices, voice_types_in
from cnconvert.diagnostics import Log
from cnconvert.model import Movement, Part, Score

Wanted = str | int | Sequence[str | int]
Choice = int | StaffLine  # a whole part by its index, or one of its lines

_RANGE = re.compile(r"(\d{1,9})(?: ?[-–] ?(\d{1,9}))?")
_VOICE = re.compile(r"(\d{1,9})\.(\d{1,9})")
_MOST_LISTED = 60
_WHOLE_NAME = 3


def find_choices(score: Score, wanted: Wanted, log: Log) -> list[list[Choice]]:
    """What is chosen in each movement, in the score's order. Fails if a name matches nothing."""
    chosen: list[set[Choice]] = [set() for _ in score.movements]
    for term in _terms(score, wanted):
        matches = _matches(score, term, log)
        if not any(matches):
            log.fail("no-such-part", f"no part is {term!r}; {_listing(score)}")
        for choices, found in zip(chosen, matches, strict=True):
            choices.update(found)
    return [_in_order(choices) for choices in chosen]


def part_of(choice: Choice) -> int:
    return choice if isinstance(choice, int) else choice.part


def distinct_names(parts: Sequence[Part]) -> Iterator[str]:
    """Parts of one name are numbered, and those with none are `Part N`."""
    names = [" ".join(part.name.split()) or f"Part {number}" for number, part in enumerate(parts, 1)]
    times, taken = Counter(names), set(names)
    for name in names:
        if times[name] > 1:
            name = next(own for number in range(1, 2 * len(names)) if (own := f"{name} {number}") not in taken)
            taken.add(name)
        yield name


def _in_order(choices: set[Choice]) -> list[Choice]:
    """A whole part has all its lines in it."""
    kept = [choice for choice in choices if isinstance(choice, int) or choice.part not in choices]
    return sorted(kept, key=lambda choice: (choice,) if isinstance(choice, int) else choice)


def _terms(score: Score, wanted: Wanted) -> Iterator[str]:
    """A comma parts names, unless it stands in one."""
    names = {_words(part.name) for movement in score.movements for part in movement.parts if "," in part.name}
    for text in map(str, wanted if isinstance(wanted, Sequence) and not isinstance(wanted, str) else [wanted]):
        terms = [text] if _words(text) in names else text.split(",")
        yield from [term.strip() for term in terms if term.strip()] or [text]


def _matches(score: Score, term: str, log: Log) -> list[Sequence[Choice]]:
    """A whole name outweighs some words of one: `violin` is both violins."""
    if numbers := _RANGE.fullmatch(term):
        first, last = int(numbers[1]), int(numbers[2] or numbers[1])
        if first < 1 or last > max((len(movement.parts) for movement in score.movements), default=0):
            return []
        return [range(first - 1, min(last, len(movement.parts))) for movement in score.movements]
    if numbers := _VOICE.fullmatch(term):
        return [_numbered_line(movement, int(numbers[1]), int(numbers[2])) for movement in score.movements]
    words = _words(term)
    grades = [
        [_likeness(words, part, name) for part, name in zip(own.parts, distinct_names(own.parts), strict=True)]
        for own in score.movements
    ]
    best = max((grade for own in grades for grade in own), default=0)
    matches: list[Sequence[Choice]] = []
    for movement, own in zip(score.movements, grades, strict=True):
        parts = [index for index, grade in enumerate(own) if grade == best > 0]
        lines = _singers(movement, words, best, parts, log) or ([] if best else _named_lines(movement, words))
        if lines and best == _WHOLE_NAME:
            matches.append([*lines, *(index for index in parts if all(line.part != index for line in lines))])
        else:
            matches.append(lines or parts)
    return matches


def _numbered_line(movement: Movement, part: int, voice: int) -> list[StaffLine]:
    if not 1 <= part <= len(movement.parts) or voice < 1:
        return []
    return part_lines(movement, part - 1)[voice - 1 : voice]


def _singers(movement: Movement, words: str, grade: int, parts: list[int], log: Log) -> list[StaffLine]:
    """The lines that a word such as `alto` stands for. It may better suit some `parts`, such as an Alto Sax."""
    types = voice_types_in(words) if len(words.split()) == 1 else []
    lines = [line for voice_type, line in choir_lines(movement) if [voice_type] == types] if types else []
    if grade == _WHOLE_NAME:
        return [line for line in lines if line.part in parts]
    if grade:
        return [line for line in lines if line.part in parts and _is_choral(movement.parts[line.part])]
    for line in lines:
        if not voice_types_in(movement.parts[line.part].name):
            message = f"the {types[0]} is taken to be line {line.place + 1} of staff {line.staff + 1}"
            log.note("voice-by-place", f"{message} in part {line.part + 1}")
    return lines


def _is_choral(part: Part) -> bool:
    return bool(voice_types_in(part.name)) or is_sung(part)


def _named_lines(movement: Movement, words: str) -> list[StaffLine]:
    lines = []
    for index, part in enumerate(movement.parts):
        for line in part_lines(movement, index):
            for voice in staff_voices(part, line.staff)[line.place : line.place + 1]:
                if words.strip() and words in (_words(part.voices[voice].name), _words(part.voices[voice].label)):
                    lines.append(line)
    return lines


def _likeness(words: str, part: Part, distinct_name: str) -> int:
    name, others = _words(part.name), (_words(part.abbreviation), _words(part.instrument.name))
    if not words.strip():
        return 0
    if words in (name, _words(distinct_name)):
        return _WHOLE_NAME
    return 2 if words in name else int(any(words in other for other in others))


def _words(name: str) -> str:
    """With no case, accents or punctuation, and a space on each side of every word."""
    letters = "".join(char for char in unicodedata.normalize("NFKD", name) if not unicodedata.combining(char))
    typed = letters.casefold().replace("♭", "b").replace("♯", "#")
    return " " + " ".join(re.findall(r"[\w#]+", typed)) + " "


def _listing(score: Score) -> str:
    entries = []
    for movement in score.movements:
        for index, part in enumerate(movement.parts):
            number, lines = index + 1, len(part_lines(movement, index))
            voices = f" (voices {number}.1 to {number}.{lines})" if lines > 1 else ""
            entries.append(f"{number} {part.name or '(no name)'}{voices}")
    names = list(dict.fromkeys(entries))
    shown = ", ".join(names[:_MOST_LISTED]) + ", …" * (len(names) > _MOST_LISTED)
    return f"the parts are {shown}" if names else "the score has no parts"
