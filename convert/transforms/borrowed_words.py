"""Words for a voice that has none of its own, as the lower voices of a hymn have none."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from operator import attrgetter

from cnconvert.model import Bar, Event, Lyric, Syllabic, Voice
from cnconvert.model.events import ELISION
from cnconvert.model.walk import bar_index

_onset = attrgetter("onset")


def borrow_words(
    events: Sequence[Event],
    written: Sequence[Event],
    beside: Sequence[Voice],
    others: Sequence[Voice],
    bars: Sequence[Bar],
) -> bool:
    """Adds syllables to `events`, but not in bars where the voice has its own as `written`. Returns whether it did.

    Each verse comes from one voice: from one `beside` it on the staff, unless one of the `others` has far more of it.
    """
    own = Counter(lyric.verse for event in written for lyric in event.lyrics)
    covered = {(bar_index(bars, event.onset), lyric.verse) for event in written for lyric in event.lyrics}
    sources = [*beside, *others]
    counts = [Counter(lyric.verse for event in voice.events for lyric in event.lyrics) for voice in sources]
    struck = [event for event in events if not all(note.tie_stop for note in event.notes)]
    has_borrowed = False
    for verse in sorted(set().union(*counts)):
        enough = max(count[verse] for count in counts) / 2
        if own[verse] > enough:
            continue
        source = next(voice for voice, count in zip(sources, counts, strict=True) if count[verse] > enough)
        sung = [event for event in source.events if event.lyrics]
        for event, end in zip(sung, [*map(_onset, sung[1:]), sung[-1].end], strict=True):
            for lyric in event.lyrics:
                if lyric.verse == verse and (bar_index(bars, event.onset), verse) not in covered:
                    has_borrowed |= _place(lyric, event, end, struck, events)
    return has_borrowed


def _place(lyric: Lyric, source: Event, end: int, struck: Sequence[Event], events: Sequence[Event]) -> bool:
    """Puts the syllable on the first note that is struck while it is sung, or else on the note that is held then."""
    first, last = bisect_left(struck, source.onset, key=_onset), bisect_left(struck, end, key=_onset)
    if first < last and struck[first].onset < source.end:
        if _syllable(struck[first], lyric.verse):
            return False
        _set(struck[first], replace(lyric, extend=lyric.syllabic.ends_word and last - first > 1))
        return True
    index = bisect_left(events, source.onset + 1, key=_onset) - 1
    if not first or index < 0 or not events[index].notes or events[index].end <= source.onset:
        return False  # the voice rests
    held = struck[first - 1]
    if before := _syllable(held, lyric.verse):
        text = before.text + (ELISION if before.syllabic.ends_word else "") + lyric.text
        syllabic = Syllabic.of(starts_word=before.syllabic.starts_word, ends_word=lyric.syllabic.ends_word)
        lyric = replace(before, text=text, syllabic=syllabic)
    _set(held, replace(lyric, extend=False))
    return True


def _syllable(event: Event, verse: int) -> Lyric | None:
    return next((lyric for lyric in event.lyrics if lyric.verse == verse), None)


def _set(event: Event, lyric: Lyric) -> None:
    others = [other for other in event.lyrics if other.verse != lyric.verse]
    event.lyrics = tuple(sorted([*others, lyric], key=attrgetter("verse")))
