"""Tempos: the metronome marks in words, and one tempo from all that is said at one time."""

import re
from collections import defaultdict
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from cnconvert.model import Movement, Tempo
from cnconvert.model.walk import bar_index

SLOWEST, FASTEST = 0.01, 100_000  # quarters a minute
_SAME_COUNT = 0.1  # beats a minute: exporters round the speed
# Unicode's notes, whole or as a head and a stem, and the letters that Sibelius's and Finale's fonts draw as notes.
_NOTES = {
    "\U0001d15c": Fraction(8),
    "\U0001d15d": Fraction(4),
    **dict.fromkeys(("\U0001d15e", "\U0001d157\U0001d165", "h"), Fraction(2)),
    **dict.fromkeys(("♪", "\U0001d160", "\U0001d158\U0001d165\U0001d16e", "e"), Fraction(1, 2)),
    **dict.fromkeys(("♩", "\U0001d15f", "\U0001d158\U0001d165", "q"), Fraction(1)),
    "\U0001d161": Fraction(1, 4),
    "\U0001d162": Fraction(1, 8),
    "\U0001d163": Fraction(1, 16),
}
_BEAT = rf"({'|'.join(_NOTES)})((?: ?\.){{0,3}})"
_COUNT = r"[0-9]{1,5}(?:\.[0-9]{1,9})?"
_METRONOME_MARK = re.compile(
    rf"(?:(?<![A-Za-z])|(?![a-z])){_BEAT} {{0,3}}= {{0,3}}"
    rf"(?:(?![a-z]){_BEAT}|((?:ca?\.? ?|circa )?{_COUNT}(?: ?[-–] ?{_COUNT})?)\.?)(?=[\s)\]]|\Z)"
)
_CHANGE_OF_TEMPO = re.compile(
    r"\b(?:rit(?!orn|m)|rall|accel|allarg|string(?:\.|endo)|calando|morendo|smorz|sosten|tempo\b)", re.I
)
_EMPTY_BRACKETS = re.compile(r"[(\[] {0,9}[)\]]")


class TempoMark(NamedTuple):
    tick: int
    tempo: Tempo  # with all that its metronome mark prints; its offset counts for nothing
    is_stated: bool  # the source gives its speed, which is not worked out from the mark


def metronome_in_words(text: str) -> Tempo | None:
    """Reads "Allegro (♩ = c. 120)" or "♩ = ♩." as a tempo with a mark and the other words."""
    found = _METRONOME_MARK.search(text) if "=" in text else None
    if not found:
        return None
    beat = _beat(found[1], found[2])
    words = _EMPTY_BRACKETS.sub("", text[: found.start()] + text[found.end() :])
    mark = Tempo(0, beat=beat, equals=_beat(found[3], found[4])) if found[3] else metronome_mark(beat, found[5])
    return replace(mark, text=re.sub(" {2,}", " ", words).strip())


def names_a_change_of_tempo(text: str) -> bool:
    return bool(_CHANGE_OF_TEMPO.search(text))


def metronome_mark(beat: Fraction, count: str) -> Tempo:
    """Of a range, the first number is played."""
    first = re.search(_COUNT, count)
    return Tempo(0, possible_speed(beat * Fraction(first[0])) if first else None, beat=beat, count=count)


def possible_speed(quarters_per_minute: Fraction | float | None) -> float | None:
    return float(quarters_per_minute) if quarters_per_minute and SLOWEST <= quarters_per_minute <= FASTEST else None


def _beat(note: str, dots: str) -> Fraction:
    return _NOTES[note] * (2 - Fraction(1, 2 ** dots.count(".")))


def settle_tempos(marks: list[TempoMark], movement: Movement) -> None:
    """Every part may print the same tempo, and its words, its metronome mark and its speed may come apart."""
    bars = movement.bars
    last_sixteenth = max(bars[-1].start, movement.end - max(1, movement.resolution // 4))
    together: defaultdict[tuple[int, tuple[int, ...]], list[TempoMark]] = defaultdict(list)
    for mark in marks:
        together[mark.tick if mark.tick < movement.end else last_sixteenth, mark.tempo.passes].append(mark)
    by_bar: defaultdict[int, list[Tempo]] = defaultdict(list)
    for tick, passes in sorted(together):
        index = bar_index(bars, tick)
        by_bar[index] += [replace(tempo, offset=tick - bars[index].start) for tempo in _merged(together[tick, passes])]
    for index, tempos in by_bar.items():
        bars[index].tempos += tuple(tempos)


def _merged(marks: list[TempoMark]) -> list[Tempo]:
    tempos = [mark.tempo for mark in marks]
    text = ""
    for words in dict.fromkeys(tempo.text for tempo in tempos):
        text = text if words in text else f"{text} {words}".strip()
    timed = [mark for mark in marks if mark.tempo.quarters_per_minute]
    # A stated speed outweighs a printed one, and one with a mark one that only playback has.
    played = max(timed, key=lambda mark: (mark.is_stated, mark.tempo.beat is not None), default=marks[0]).tempo
    printed = {(tempo.beat, tempo.count, tempo.equals): tempo for tempo in (played, *tempos) if tempo.beat}
    first, *others = printed.values() or [played]
    speed, ramp = played.quarters_per_minute, next((tempo.ramp for tempo in tempos if tempo.ramp), None)
    first = replace(first, quarters_per_minute=speed, text=text, ramp=ramp)
    is_number = re.fullmatch(_COUNT, first.count or "")
    if first.beat and speed and is_number and abs(speed / first.beat - float(is_number[0])) < _SAME_COUNT:
        first = replace(first, count=None)
    return [first, *(replace(other, quarters_per_minute=None, text="", ramp=None) for other in others)]
