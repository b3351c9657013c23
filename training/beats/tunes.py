"""Short, whole tunes: phrases of the songs' vocal lines, and tunes that are made up in the manner of folk songs.

How a tune starts and ends, and what it repeats, say much about its bars; so these are never cut in mid phrase.
"""

from dataclasses import replace
from itertools import accumulate, pairwise
from random import Random

from training.beats import textures
from training.beats.corpus import Note, Passage, Role
from training.beats.textures import pick

_FEWEST_NOTES = 12
_METERS = {(2, False): 22, (4, False): 30, (3, False): 27, (2, True): 18, (3, True): 1.5, (4, True): 1.5}
# Rhythms and how common they are. Each hexadecimal digit is a note's length in sixteenths.
_TWO_BEATS = {
    **{"44": 30, "8": 7, "62": 10, "422": 13, "224": 9, "2222": 18, "314": 3, "3122": 4, "431": 3, "2231": 1.5},
    **{"3131": 1.5, "21122": 1.5, "22211": 2, "242": 1, "2114": 0.7, "611": 1, "26": 0.4, "211211": 0.7},
    **{"11111111": 0.6, "111122": 0.7, "221111": 0.7, "22112": 0.5},
}
_FOUR_BEATS = {"c4": 3, "484": 1, "4624": 1, "c22": 1, "88": 3}
_THREE_BEATS = {
    **{"444": 25, "84": 22, "624": 12, "4422": 8, "2244": 9, "822": 6, "222222": 4, "42222": 4, "48": 3, "462": 2},
    **{"3144": 5, "4431": 2, "831": 2, "4224": 3, "22224": 2, "6222": 4, "c": 3, "22422": 3, "2262": 2, "228": 1},
}
_DOTTED_BEAT = {"42": 38, "222": 30, "312": 9, "6": 7, "411": 4, "2112": 2, "2211": 2, "24": 1.5, "11112": 0.6}
_PICKUPS = {
    False: {"": 42, "4": 28, "2": 12, "22": 8, "31": 3, "222": 2, "44": 2, "11": 1.5, "422": 0.5},
    True: {"": 30, "2": 58, "11": 5, "222": 2, "22": 2, "42": 2},
}
_FORMS = (
    *("abac", "abab", "aabc", "abcd", "aaba", "abcb", "aabb", "abcdb", "ababcd", "abacde", "aabbcd", "abcdef"),
    *("ababcdab", "abacdeac", "ababccde", "abcdefgh", "abacdedf", "ababcdeb", "aabcdd", "ababcb"),
)
_SCALES = {(0, 2, 4, 5, 7, 9, 11): 80, (0, 2, 3, 5, 7, 8, 11): 9, (0, 2, 3, 5, 7, 8, 10): 6, (0, 2, 3, 5, 7, 9, 10): 5}
# Chords, by the degree of their root: how often each follows another.
_NEXT_CHORDS = {
    0: {0: 3, 4: 4, 3: 2.5, 1: 0.8, 5: 0.6},
    1: {4: 5, 0: 1},
    3: {0: 4, 4: 3, 1: 0.7},
    4: {0: 7, 4: 1.5, 5: 0.6},
    5: {3: 2, 1: 2, 4: 1},
}
_STEP_ODDS = (0.7, 1, 0.45, 0.2, 0.08, 0.05, 0.005, 0.02)  # of moving by so many degrees
_LOWEST, _HIGHEST = -3, 9  # degrees


def sung(passage: Passage, wanted: int, chance: Random) -> Passage | None:
    """About `wanted` notes from the start of a phrase to the end of one, without the bars that the singer rests."""
    count = passage.beats_in_bar
    line = list({note.onset: note for note in passage.notes if note.role is Role.TUNE}.values())
    breaths = [at + 1 for at, (one, other) in enumerate(pairwise(line)) if other.onset - one.onset - one.length > 0.3]
    first = chance.choice([0, 0, *breaths])
    end = next((at for at in breaths if at >= first + wanted), len(line))
    line = line[first:end]
    if len(line) < _FEWEST_NOTES:
        return None
    if chance.random() < 0.3 and (again := [at - first for at in breaths if first + 6 < at < first + len(line) / 2]):
        opening = line[: chance.choice(again)]
        later = (line[len(opening)].onset - line[0].onset + count / 2) // count * count
        if opening[-1].onset < line[0].onset + later:
            line = opening + [note._replace(onset=note.onset + later) for note in line]
    notes, skipped, fills_rests = [], line[0].onset // count * count, chance.random() < 0.5
    for note, following in pairwise([*line, line[-1]._replace(onset=line[-1].onset + line[-1].length)]):
        silent = max(0, following.onset - note.onset - note.length) // count * count
        gap = following.onset - note.onset - silent
        notes.append(Note(note.onset - skipped, gap if fills_rests else min(gap, note.length), *note[2:]))
        skipped += silent
    return replace(passage, notes=notes)


def made_up(chance: Random) -> Passage:
    """A tune in two-bar phrases, over one chord in each bar."""
    count, compound = pick(_METERS, chance)
    composer = _Composer(count, compound, chance)
    form, phrases = chance.choice(_FORMS), {}
    scale, tonic = pick(_SCALES, chance), chance.randint(58, 70)
    notes, bar = [], 1

    def add(start: float, length: float, degree: int, role: Role) -> None:
        pitch = tonic + degree // 7 * 12 + scale[degree % 7]
        notes.append(Note(bar * count + start / composer.beat, length / composer.beat, pitch, role))

    for index, letter in enumerate(form):
        if letter not in phrases:
            phrases[letter] = composer.phrase(closes=index % 2 == 1, is_last=letter == form[-1])
        tune, chords = phrases[letter]
        shift = chance.choice((0, 0, 1, -1, 2)) if index and form[index - 1] == letter != form[-1] else 0
        for start, length, degree in tune:
            add(start, length, degree + shift, Role.TUNE)
        for place, root in enumerate(chords):
            for third in (0, 2, 4):
                add(place * composer.bar, composer.bar, (root + shift) % 7 - 14 + third, Role.LEFT)
        bar += len(chords)
    return Passage(sorted(notes), count, compound)


def arranged(tune: Passage, chance: Random) -> list[Note]:
    """A made-up tune: mostly alone, or else with a beginner's left hand."""
    notes = [note for note in tune.notes if note.role is Role.TUNE]
    if chance.random() < 0.7:
        return notes
    section = textures.section_of(tune, 1, tune.bars - 1, 3 if tune.compound else 2)
    left = pick({textures.as_written: 3, textures.outer_line: 2, textures.oom_pah: 3, textures.chords: 2}, chance)
    return sorted([*notes, *left(section, Role.LEFT, chance)])


class _Composer:
    """Keeps to a few rhythms, as one tune does. Times are in sixteenths, and pitches in degrees of the scale."""

    def __init__(self, count: int, compound: bool, chance: Random) -> None:
        self.beat = 6 if compound else 4
        self.bar = count * self.beat
        self._chance = chance
        cells = _DOTTED_BEAT if compound else _THREE_BEATS if count == 3 else _TWO_BEATS
        variety = chance.choice((0.02, 0.05, 0.15))
        self._cells = {cell: chance.gammavariate(variety * odds, 1) + 1e-9 for cell, odds in cells.items()}
        self._pickup = self._new_pickup()
        self._rhythms: list[list[int]] = []
        self._degree = chance.choice((0, 0, -3, 2, 4))

    def phrase(self, closes: bool, is_last: bool) -> tuple[list[tuple[int, int, int]], list[int]]:
        """The start, length and degree of each note, and each bar's chord."""
        chance = self._chance
        bars = 2 if chance.random() < 0.9 else chance.choice((1, 3, 3) if self.bar > 8 else (3, 4))
        ends_long = closes or is_last or chance.random() < 0.55
        lengths = [*self._pickup, *(length for place in range(bars - 1) for length in self._rhythm(place))]
        lengths += self._last_bar(ends_long)
        chords = [0 if not self._rhythms[2:] else pick({0: 5, 4: 2, 3: 2, 1: 0.5}, chance)]
        while len(chords) < bars:
            chords.append(pick(_NEXT_CHORDS[chords[-1]], chance))
        if is_last or closes:
            chords[-2:] = ([pick({4: 4, 0: 1}, chance), 0] if is_last or chance.random() < 0.5 else [0, 4])[-bars:]
        notes = []
        for start, length in zip(accumulate(lengths, initial=-sum(self._pickup)), lengths, strict=False):
            self._degree = self._next_degree(chords[max(0, start // self.bar)], start, length)
            notes.append((start, length, self._degree))
        start, length, degree = notes[-1]
        rest = self.beat // 2 * chance.choice((0, 0, 1, 2)) * (length > self.beat)
        notes[-1] = start, length - rest, round(degree / 7) * 7 if is_last else degree
        return notes, chords

    def _new_pickup(self) -> list[int]:
        lengths = _lengths(pick(_PICKUPS[self.beat == 6], self._chance))
        return lengths if sum(lengths) <= self.bar / 2 else []

    def _rhythm(self, place: int) -> list[int]:
        chance = self._chance
        if self._rhythms and chance.random() < 0.5:
            lengths = self._rhythms[0] if not place and chance.random() < 0.6 else chance.choice(self._rhythms)
        else:
            lengths = _lengths(pick(_FOUR_BEATS, chance)) if self.bar == 16 and chance.random() < 0.06 else []
            while sum(lengths) < self.bar:
                lengths += _lengths(pick(self._cells, chance))
        self._rhythms.append(lengths)
        return lengths

    def _last_bar(self, ends_long: bool) -> list[int]:
        """It leaves room for the next phrase's pickup."""
        room = self.bar - sum(self._pickup)
        last = room - 1
        if ends_long:
            last = pick({0: 6, self.beat: 1.5, self.bar // 2: 2 * (self.bar % (2 * self.beat) == 0)}, self._chance)
        starts = [start for start in accumulate(self._rhythm(1), initial=0) if start <= min(last, room - 1)]
        return [later - start for start, later in pairwise([*starts, room])]

    def _next_degree(self, root: int, start: int, length: int) -> int:
        """Near the last one; and in the chord, the more so the stronger its place."""
        pull = 8 if not start % self.bar or length > self.beat else 3 if not start % self.beat else 1.3
        odds = {
            degree: _STEP_ODDS[step] * (pull if (degree - root) % 7 in (0, 2, 4) else 1 if step < 2 else 0.2)
            for degree in range(_LOWEST, _HIGHEST + 1)
            if (step := abs(degree - self._degree)) < len(_STEP_ODDS)
        }
        return pick(odds, self._chance)


def _lengths(rhythm: str) -> list[int]:
    return [int(digit, 16) for digit in rhythm]
