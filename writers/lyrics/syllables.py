"""Who sings which syllables, in the order of play."""

import re
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby
from operator import attrgetter

from cnconvert.diagnostics import Log
from cnconvert.limits import Limits
from cnconvert.model import ELISION, Bar, Event, Lyric, Mark, Movement, Part, Voice
from cnconvert.model.walk import with_graces
from cnconvert.transforms.unfold import unfold

_NUMBERED = re.compile(r"(\d+\.)[\s‿]*(?=\D|$)")
_DASHES = "-‐‑_ "
_PAUSES = frozenset({Mark.FERMATA, Mark.BREATH, Mark.CAESURA})
_SHORTEST_SHARED = 4  # syllables; fewer in one verse alone are notes that the other verses slur
_LONGEST_MELISMA = 8  # quarters after its first note; what follows is taken to be played
_onset = attrgetter("onset")


@dataclass(frozen=True, slots=True)
class Syllable:
    text: str
    ends_word: bool
    label: str
    verse: int  # as written
    written: int  # its tick as written
    is_shared: bool = False  # the only words at a place where other places have several verses
    onset: int = 0  # as played
    end: int = 0  # of its last note
    pause: bool = False  # a fermata or a breath mark follows


@dataclass(slots=True)
class Singer:
    """Voices that never sing at once, so that their words make one text."""

    name: str
    part: int
    rounds: dict[int, list[Syllable]] = field(default_factory=dict)  # each time that the whole music is sung

    def words(self) -> set[str]:
        syllables = (syllable for sung in self.rounds.values() for syllable in sung)
        text = "".join(syllable.text + " " * syllable.ends_word for syllable in syllables)
        return set(re.findall(r"\w+", text.casefold()))


def singers(movement: Movement, limits: Limits, log: Log) -> tuple[Movement, list[Singer]]:
    """The movement as played, and its singers, without those who only have another's words."""
    table: list[Syllable] = []
    parts = [replace(part, voices=_indexed(part, table)) for part in movement.parts]
    played = unfold(replace(movement, bars=_with_enough_passes(movement.bars, table), parts=parts), limits, log)
    voices = [
        Singer(" ".join((voice.name or part.name).split()), index, _rounds(voice, table, movement.resolution))
        for index, part in enumerate(played.parts)
        for voice in part.voices
    ]
    most = max((_size(voice) for voice in voices), default=0)
    # The top voice leads, unless it has much less to sing than another.
    voices = sorted(filter(_size, voices), key=lambda voice: _size(voice) < 0.7 * most)
    kept: list[Singer] = []
    for voice in voices:
        if partner := next((singer for singer in kept if _take_turns(singer, voice)), None):
            for number, sung in voice.rounds.items():
                taken = set(map(_onset, partner.rounds.get(number, ())))
                added = [syllable for syllable in sung if syllable.onset not in taken]
                partner.rounds[number] = sorted([*partner.rounds.get(number, ()), *added], key=_onset)
        elif voice.words().difference(*(singer.words() for singer in kept)):
            kept.append(voice)
    return played, kept


def _size(singer: Singer) -> int:
    return sum(map(len, singer.rounds.values()))


def _take_turns(singer: Singer, other: Singer) -> bool:
    """Whether each is silent while the other sings, but for syllables that they sing together.

    Within a part, a second voice often holds the notes that one verse alone needs, even inside a word.
    """
    for number, sung in other.rounds.items():
        earlier = singer.rounds.get(number, [])
        for syllable in sung:
            index = bisect_right(earlier, syllable.onset, key=_onset)
            before = earlier[index - 1] if index else None
            if before and before.onset == syllable.onset:
                if before.text != syllable.text:
                    return False
            elif singer.part != other.part and before and (before.end > syllable.onset or not before.ends_word):
                return False
    return True


def _indexed(part: Part, table: list[Syllable]) -> list[Voice]:
    """Each lyric's text becomes its index in `table`, by which it is found again after unfolding renumbers it."""
    shared = _shared_ticks(part)

    def indexed(event: Event) -> Event:
        if not (event.lyrics or event.graces or event.after_graces):
            return event
        lyrics = []
        for lyric in event.lyrics:
            lyrics.append(replace(lyric, text=str(len(table))))
            table.append(_syllable(lyric, event.onset, event.onset in shared))
        graces, after = tuple(map(indexed, event.graces)), tuple(map(indexed, event.after_graces))
        return replace(event, lyrics=tuple(lyrics), graces=graces, after_graces=after)

    return [replace(voice, events=list(map(indexed, voice.events))) for voice in part.voices]


def _syllable(lyric: Lyric, tick: int, is_shared: bool) -> Syllable:
    """Some sources type a verse's number, a hyphen or a melisma line into the text."""
    text, label = " ".join(lyric.text.split()), lyric.label
    if numbered := _NUMBERED.match(text):
        text, label = text[numbered.end() :], label or numbered[1]
    is_hyphenated = re.search(r"\w[-‐‑]$", text) is not None
    text = text.replace(ELISION, " ").strip(_DASHES)
    return Syllable(text, lyric.syllabic.ends_word and not is_hyphenated, label, lyric.verse, tick, is_shared)


def _shared_ticks(part: Part) -> set[int]:
    """Where a song of several verses has one line of words for them all."""
    lyrics: dict[int, dict[int, Lyric]] = {}
    for event in (event for voice in part.voices for event in with_graces(voice)):
        for lyric in event.lyrics:
            if lyric.text:
                lyrics.setdefault(event.onset, {}).setdefault(lyric.verse, lyric)
    shared = set()
    if 6 * sum(len(verses) > 1 for verses in lyrics.values()) >= len(lyrics):
        for is_alone, run in groupby(sorted(lyrics), key=lambda tick: len(lyrics[tick]) == 1):
            ticks = list(run)
            starts = [tick for tick in ticks if all(lyric.syllabic.starts_word for lyric in lyrics[tick].values())]
            words = [tick for tick in ticks if starts and tick >= starts[0]]
            verses = {verse for tick in words for verse in lyrics[tick]}
            # A few notes of one verse, and then of another, are the same music in two rhythms.
            if is_alone and len(words) >= _SHORTEST_SHARED * len(verses):
                shared.update(words)
    return shared


def _with_enough_passes(bars: Sequence[Bar], table: Sequence[Syllable]) -> list[Bar]:
    """A plain repeat that holds all of a song's verses is sung once for each, though its sign says twice."""
    closings = [index for index, bar in enumerate(bars) if bar.repeat_times]
    if len(closings) != 1 or any(bar.ending or bar.jump for bar in bars):
        return list(bars)
    last = bars[closings[0]]
    start = max((bar.start for bar in bars[: closings[0] + 1] if bar.repeat_start), default=0)
    inside = {syllable.verse for syllable in table if start <= syllable.written < last.end}
    outside = [syllable for syllable in table if not start <= syllable.written < last.end]
    if any(syllable.verse > 1 and not syllable.is_shared for syllable in outside):
        return list(bars)
    return [replace(bar, repeat_times=max(bar.repeat_times, len(inside))) if bar is last else bar for bar in bars]


def _rounds(voice: Voice, table: Sequence[Syllable], resolution: int) -> dict[int, list[Syllable]]:
    rounds: dict[int, list[Syllable]] = {}
    for number, syllable in _sung(voice, table, resolution):
        rounds.setdefault(1 if syllable.is_shared else number, []).append(syllable)
    return dict(sorted(rounds.items()))


def _sung(voice: Voice, table: Sequence[Syllable], resolution: int) -> Iterator[tuple[int, Syllable]]:
    events = list(with_graces(voice))
    for index, event in enumerate(events):
        if not event.lyrics:
            continue
        last = index
        while last + 1 < len(events) and _holds_on(events[last], events[last + 1]):
            if events[last + 1].onset > event.end + _LONGEST_MELISMA * resolution:
                break
            last += 1
        pause = any(_PAUSES.intersection(held.marks) for held in events[index : last + 1])
        for lyric in event.lyrics:
            syllable = table[int(lyric.text)]
            if syllable.text or syllable.label:
                yield lyric.verse, replace(syllable, onset=event.onset, end=events[last].end, pause=pause)


def _holds_on(event: Event, following: Event) -> bool:
    return bool(following.notes) and not following.lyrics and following.onset <= event.end
