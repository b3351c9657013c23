"""Stanzas with their chords, and grids for the bars between them."""

from bisect import bisect_right
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

from cnconvert.diagnostics import Log
from cnconvert.model import Movement
from cnconvert.model.walk import bar_index
from cnconvert.writers.chordpro.chords import Chord, Chords
from cnconvert.writers.chordpro.grid import grids
from cnconvert.writers.chordpro.text import directives, plain
from cnconvert.writers.lyrics.stanzas import Stanza, silent_bars, spaced
from cnconvert.writers.lyrics.syllables import Syllable


def song_blocks(
    stanzas: Sequence[Stanza], played: Movement, chords: Chords, names: Mapping[int, str], log: Log
) -> Iterator[list[str]]:
    """Where the music is sung several times, its introduction stands once at the start, and its close at the end."""

    def interlude(indexes: range) -> Iterator[list[str]]:
        if indexes and chords.between(played.bars[indexes[0]].start, played.bars[indexes[-1]].end):
            yield from grids(played, indexes, chords, names, log)

    lines = [line for stanza in stanzas for line in stanza.lines]
    spans = iter(_spans(lines, played))
    reached = 0
    refrain: list[str] = []
    for stanza in stanzas:
        texts: list[str] = []
        for line in stanza.lines:
            start, end = next(spans)
            if not texts:
                yield from interlude(range(reached, bar_index(played.bars, start)))
            texts.append(_line(line, chords.between(start, end), played.resolution, log))
            reached = bar_index(played.bars, end - 1) + 1
        kind = "chorus" if stanza.is_refrain else "verse"
        label = f"Verse {stanza.label[:-1]}" if stanza.label[:-1].isdigit() else stanza.label.rstrip(":")
        if stanza.is_refrain and texts == refrain:
            yield directives("chorus", label, log) or ["{chorus}"]
        else:
            yield [
                *(directives(f"start_of_{kind}", label, log) or [f"{{start_of_{kind}}}"]),
                *texts,
                f"{{end_of_{kind}}}",
            ]
        if stanza.is_refrain:
            refrain = texts
    furthest = max(max(line[-1].onset, line[-1].end - 1) for line in lines)
    yield from interlude(range(bar_index(played.bars, furthest) + 1, len(played.bars)))


def _spans(lines: Sequence[Sequence[Syllable]], played: Movement) -> list[tuple[int, int]]:
    """The ticks whose chords stand in each line. Those in a rest go to the line whose bar they are in."""

    def bar_start(syllable: Syllable) -> int:
        return played.bars[bar_index(played.bars, syllable.onset)].start

    def bar_end(syllable: Syllable) -> int:
        return played.bars[bar_index(played.bars, max(syllable.onset, syllable.end - 1))].end

    edges = [bar_start(lines[0][0])]
    for line, following in pairwise(lines):
        last, first = line[-1], following[0]
        if first.onset <= last.onset or len(silent_bars(played, last, first)) > 1:
            edges += [bar_end(last), bar_start(first)]
        else:
            edges += [min(first.onset, max(last.end, bar_start(first)))] * 2
    edges.append(bar_end(lines[-1][-1]))
    return list(zip(edges[::2], edges[1::2], strict=True))


def _line(line: Sequence[Syllable], chords: Sequence[Chord], resolution: int, log: Log) -> str:
    """A chord stands before the syllable that is sung to it, or after the one that is held when it comes."""
    onsets = [syllable.onset for syllable in line]
    before, after = [""] * len(line), [""] * len(line)
    opening = ""
    for chord in chords:
        index = bisect_right(onsets, chord.onset) - 1
        if index < 0:
            opening += f"[{chord.name}] "
            continue
        late = chord.onset - onsets[index]
        is_anticipated = 2 * late <= resolution and chord.onset < line[index].end and not before[index]
        if late == 0 or is_anticipated:
            before[index] += f"[{chord.name}]"
        else:
            after[index] += " " * line[index].ends_word + f"[{chord.name}]"
    words = []
    for syllable, text, first, later in zip(line, spaced(line), before, after, strict=True):
        words.append(first + plain(syllable.text, log) + later + " " * text.endswith(" "))
    return opening + "".join(words)
