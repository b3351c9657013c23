"""Turns the words of a bar's several playings into verses."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from cnconvert.model import Bar, Event, Lyric, Movement, Part
from cnconvert.model.walk import bar_index, with_graces

_Place = tuple[int, int, int]  # in a bar: the voice, the tick, and the rank among a note and its grace notes
_Words = dict[_Place, tuple[Lyric, ...]]


def sung_words(part: Part, bars: Sequence[Bar]) -> list[_Words]:
    words: list[_Words] = [{} for _ in bars]
    for index, place, event in _placed(part, bars):
        if event.lyrics:
            words[index][place] = event.lyrics
    return words


def add_verses(folded: Movement, played: Movement, order: Sequence[int], sections: Sequence[range]) -> None:
    """`order` has the folded bar for each played one. Within a section, either all bars have verses or none."""
    playings: list[list[int]] = [[] for _ in folded.bars]
    for played_index, index in enumerate(order):
        playings[index].append(played_index)
    for part, played_part in zip(folded.parts, played.parts, strict=True):
        words = sung_words(played_part, played.bars)
        if not any(words):
            continue
        events: list[dict[_Place, Event]] = [{} for _ in folded.bars]
        for index, place, event in _placed(part, folded.bars):
            events[index][place] = event
        for section in sections:
            times = {index: [words[playing] for playing in playings[index]] for index in section}
            is_refrain = all(_is_refrain(sung) for sung in times.values())
            for index in () if is_refrain else section:
                _deal(times[index], events[index], folded.bars[index])


def _placed(part: Part, bars: Sequence[Bar]) -> Iterator[tuple[int, _Place, Event]]:
    for number, voice in enumerate(part.voices):
        ranks = Counter[int]()
        for event in with_graces(voice):
            index = bar_index(bars, event.onset)
            yield index, (number, event.onset - bars[index].start, ranks[event.onset]), event
            ranks[event.onset] += 1


def _is_refrain(times: list[_Words]) -> bool:
    """One line of words under a repeat is sung every time."""
    is_one_line = all(lyric.verse == 1 for lyrics in times[0].values() for lyric in lyrics)
    return len(times) == 1 or (is_one_line and all(words == times[0] for words in times))


def _deal(times: list[_Words], events: dict[_Place, Event], bar: Bar) -> None:
    """The inverse of unfolding, which gives verse 1 to the first time through, verse 2 to the second, and so on."""
    for event in events.values():
        event.lyrics = ()
    lines = [{(place[0], lyric.verse) for place, lyrics in words.items() for lyric in lyrics} for words in times]
    # Where a time has no words in this bar, it would take those of another.
    needs_passes = any(sung != lines[0] for sung in lines)
    first_verse = bar.ending[0] if len(times) == 1 and bar.ending else 1
    for time, words in enumerate(times):
        for place, lyrics in words.items():
            host = events.get(place) or next((event for at, event in events.items() if at[1:] == place[1:]), None)
            if host is None:
                continue  # the check of the whole fold finds that these words are missing
            for lyric in lyrics:
                verse = (lyric.verse - 1) * len(times) + time + first_verse
                host.lyrics += (replace(lyric, verse=verse, passes=(time + 1,) if needs_passes else ()),)
            host.lyrics = tuple(sorted(host.lyrics, key=lambda lyric: lyric.verse))
