"""Choosing some of a strophic song's verses, and writing the song out once for each."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

from cnconvert.analysis.play_order import play_order
from cnconvert.diagnostics import Log
from cnconvert.limits import Limits
from cnconvert.model import Lyric, Movement, Score
from cnconvert.model.walk import bar_index, part_events
from cnconvert.transforms.copying import with_own_events
from cnconvert.transforms.unfold import unfold_in_order

_SHORTEST_REFRAIN = 4  # syllables; fewer are where the other verses hold a note
_NEVER = (0,)  # as `passes`, which count from 1


def choose_verses(score: Score, wanted: Sequence[int], writes_out: bool, limits: Limits, log: Log) -> Score:
    """Keeps the verses `wanted`, or all if none is named. Fails if no movement has one of them."""
    songs = [_Song(movement, limits) for movement in score.movements]
    most = max((song.verses for song in songs), default=1)
    as_text = {number for movement in score.movements for number in _text_verses(movement) if number > most}
    for verse in wanted:
        if verse in as_text and writes_out:
            log.fail("no-such-verse", f"verse {verse} is only text under the music, so it cannot be sung")
        if verse > most and verse not in as_text:
            has = f"the verses are 1 to {most}" if most > 1 else "only one verse stands under the notes"
            log.fail("no-such-verse", f"there is no verse {verse}; {has}")
    if as_text and writes_out and not wanted:
        log.note("text-verses", "verses that are only text under the music are not sung", count=len(as_text))
    elif most == 1 and not as_text:
        log.note("one-verse", "no more than one verse stands under the notes, so --verses changes nothing")
    movements = []
    for song in songs:
        movement = song.movement
        verses = [verse for verse in wanted if verse <= song.verses] or range(1, song.verses + 1)
        if song.verses > 1 and writes_out:
            movement = song.sung_through(verses, limits, log)
        elif song.verses > 1 and wanted:
            movement = song.printed_with(sorted(set(verses)))
        movements.append(_with_text_verses(movement, wanted) if wanted else movement)
    return replace(score, movements=movements)


def _text_verses(movement: Movement) -> list[int]:
    """The numbers of the stanzas under the music."""
    stanzas = (stanza for credit in movement.credits if credit.below for stanza in credit.text.split("\n\n"))
    return list(filter(None, map(_number_of, stanzas)))


def _with_text_verses(movement: Movement, wanted: Sequence[int]) -> Movement:
    credits = []
    for credit in movement.credits:
        stanzas = [text for text in credit.text.split("\n\n") if not credit.below or _number_of(text) in (0, *wanted)]
        if stanzas:
            credits.append(replace(credit, text="\n\n".join(stanzas)))
    return replace(movement, credits=credits)


def _number_of(stanza: str) -> int:
    """0 for a text with no number."""
    match = re.match(r"\s*([0-9]{1,2})[.)]\s", stanza)
    return int(match[1]) if match else 0


class _Song:
    """How a movement's lines of words make verses.

    Either a repeat goes round once for each verse, or each verse takes the whole movement. A repeat inside such a
    verse may have a line of words for each pass.
    """

    def __init__(self, movement: Movement, limits: Limits) -> None:
        self.movement, bars = movement, movement.bars
        self.order = play_order(bars, limits, Log())
        lines_at: dict[int, set[int]] = {}
        for part in movement.parts:
            for event in part_events(part):
                if event.lyrics:
                    lines_at.setdefault(event.onset, set()).update(lyric.verse for lyric in event.lyrics)
        self.refrain = _refrain(lines_at, movement)
        self.lines: dict[int, int] = {}  # the last line of each bar that has verses
        for onset in sorted(lines_at.keys() - self.refrain):
            index = bar_index(bars, onset)
            self.lines[index] = max(self.lines.get(index, 1), *lines_at[onset])
        times, most = Counter(self.order), max(self.lines.values(), default=1)
        once = [lines for index, lines in self.lines.items() if times[index] == 1 and not bars[index].ending]
        repeated = [index for index, lines in self.lines.items() if times[index] > 1 and lines == most]
        is_whole_movement = not repeated or (len(once) > 1 and max(once) > 1 and most % max(once) == 0)
        self.verses = max(once) if repeated and is_whole_movement else most
        self.lines_per_verse = most // self.verses
        self.repeated_bar = None if is_whole_movement else repeated[0]

    def printed_with(self, verses: Sequence[int]) -> Movement:
        """The movement with only these verses, on the first lines."""
        parts = [with_own_events(part) for part in self.movement.parts]
        for event in (event for part in parts for event in part_events(part) if event.lyrics):
            size, lyrics = self._size(bar_index(self.movement.bars, event.onset)), []
            for lyric in event.lyrics:
                verse, line = divmod(lyric.verse - 1, size)
                if event.onset in self.refrain:
                    lyrics.append(replace(lyric, verse=1))
                elif verse + 1 in verses:
                    lyrics.append(replace(lyric, verse=verses.index(verse + 1) * size + line + 1))
            event.lyrics = tuple(lyrics)
        return replace(self.movement, parts=parts)

    def sung_through(self, verses: Sequence[int], limits: Limits, log: Log) -> Movement:
        """The movement unfolded, with one of these verses after another."""
        order: list[int] = []
        visits: dict[int, list[tuple[int, int]]] = {}  # each time that a bar is played: the verse, and the written pass
        for verse, bars in zip(verses, self._rounds(verses), strict=True):
            order += bars
            limits.check("unfolded_bars", len(order), log)
            passes = Counter[int]()
            for index in bars:
                passes[index] += 1
                is_round = self.repeated_bar is not None and index in self.lines
                visits.setdefault(index, []).append((verse, verse if is_round else passes[index]))

        def times(passes: tuple[int, ...], index: int) -> tuple[int, ...]:
            found = tuple(time for time, (_, turn) in enumerate(visits.get(index, ()), 1) if turn in passes)
            return passes and (found or _NEVER)

        parts = [with_own_events(part) for part in self.movement.parts]
        for event in (event for part in parts for event in part_events(part)):
            index = bar_index(self.movement.bars, event.onset)
            for note in event.notes:
                note.passes = times(note.passes, index)
            event.lyrics = tuple(
                replace(lyric, passes=times(lyric.passes, index) or self._sung_on(lyric, event.onset, visits))
                for lyric in event.lyrics
            )
        written = [
            replace(bar, tempos=tuple(replace(tempo, passes=times(tempo.passes, index)) for tempo in bar.tempos))
            for index, bar in enumerate(self.movement.bars)
        ]
        return unfold_in_order(replace(self.movement, bars=written, parts=parts), order, limits, log)

    def _size(self, index: int) -> int:
        """How many lines one verse has in this bar."""
        return self.lines_per_verse if self.lines.get(index, 0) > self.verses else 1

    def _sung_on(self, lyric: Lyric, onset: int, visits: dict[int, list[tuple[int, int]]]) -> tuple[int, ...]:
        index = bar_index(self.movement.bars, onset)
        size = self._size(index)
        own_verse, line = divmod(lyric.verse - 1, size)
        times = []
        for time, (verse, turn) in enumerate(visits.get(index, ()), 1):
            is_its_turn = line == (turn - 1) % size or bool(self.movement.bars[index].ending)
            if onset in self.refrain or (verse == own_verse + 1 and is_its_turn):
                times.append(time)
        return tuple(times) or _NEVER

    def _rounds(self, verses: Sequence[int]) -> list[list[int]]:
        """The bars of each verse. What comes before and after a repeat that carries the verses is played once."""
        order = self.order
        if self.repeated_bar is None:
            return [order] * len(verses)
        places = [place for place, index in enumerate(order) if index == self.repeated_bar]
        returns = [place for place in range(1, len(order)) if order[place] <= order[place - 1]]
        cuts = [max(place for place in returns if place <= later) for later in places[1:]]
        first = order.index(order[cuts[0]]) if order[cuts[0]] in order[: places[0] + 1] else places[0]
        written = [order[start:stop] for start, stop in zip([first, *cuts], [*cuts, len(order)], strict=True)]
        rounds = [written[min(verse, len(cuts)) - 1] for verse in verses[:-1]] + [written[-1]]
        return [order[:first] + rounds[0], *rounds[1:]]


def _refrain(lines_at: dict[int, set[int]], movement: Movement) -> set[int]:
    """The onsets of the words that every verse has: a whole bar or several syllables with no other line."""
    onsets = sorted(lines_at)
    refrain: set[int] = set()
    for lines, group in groupby(onsets, lines_at.get):
        run = list(group)
        if lines and len(lines) == 1 and len(run) >= _SHORTEST_REFRAIN:
            refrain.update(run)
    for _, group in groupby(onsets, lambda onset: bar_index(movement.bars, onset)):
        run = list(group)
        if len(set().union(*(lines_at[onset] for onset in run))) == 1:
            refrain.update(run)
    return refrain
