"""Lines up the voices and chants of each bar. Only spaces change, so words, remarks and wrapping stay as typed."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from cnconvert.assist.checking import Checked, check, lines_of
from cnconvert.limits import Limits
from cnconvert.notations.counternote.holds import HOLDS, QUARTER
from cnconvert.options import Options
from cnconvert.readers.counternote.markup.words import SOUNDS, Line, Word, WordKind
from cnconvert.readers.counternote.sheet import BarText, Segment, TrackText
from cnconvert.readers.counternote.sounds import TICKS_PER_QUARTER
from cnconvert.writers.columns import Cell, align, render, text_width

_TICKS_PER_COLUMN = TICKS_PER_QUARTER / 6
_STRUCK = SOUNDS - {WordKind.TIE, WordKind.BREATH}


class CannotRealign(Exception):
    """Its text is for the user."""


@dataclass(slots=True)
class _Row:
    index: int  # of its line
    head: str  # the label and the opening sign
    cells: list[Cell]
    foot: str
    groove: str = ""  # which must go on touching the opening sign
    jumps: str = ""  # which stand apart, at the bar line


def realigned(checked: Checked, limits: Limits) -> list[str]:
    """The text's lines, as many as before. Raises CannotRealign."""
    if checked.markup is None or checked.outcome is None:
        raise CannotRealign("mend the errors first: columns follow from when each sound starts")
    lines = lines_of(checked.text)
    for track in checked.markup.sheet.tracks:
        for index, text in _track(track, checked.markup.lines):
            lines[index] = text
    again = check("\n".join(lines), limits).outcome
    if again is None or again.score != checked.outcome.score:
        raise CannotRealign("other spacing would change this text's music, so it is left as it is")
    return lines


def _track(track: TrackText, lines: list[Line]) -> Iterator[tuple[int, str]]:
    voices = [voice for bar in track.bars for voice in bar.voices]
    texts = (voice.segments[0].music.line for voice in voices)
    indent = min((text[: len(text) - len(text.lstrip())] for text in texts), key=len, default="")
    label_width = max((text_width(voice.label) for voice in voices), default=0)
    for bar in track.bars:
        starts = _starts(bar, lines)
        blocks = [[row for one in block for row in _rows(one, lines, starts)] for block in _blocks(bar, lines)]
        margins = len(indent) + label_width + len("|  |")
        for rows, (left, right) in zip(blocks, _align(bar, blocks, lines, margins), strict=True):
            jump_width = _jump_width(rows)
            for row in rows:
                body = row.groove + " " + render(row.cells, left, right)[len(row.groove) :]
                head = " " * (label_width + 1 - text_width(row.head)) + row.head
                jumps = f" {row.jumps}".ljust(jump_width) if jump_width else ""
                yield row.index, f"{indent}{head}{body}{jumps} {row.foot}".rstrip()


def _blocks(bar: BarText, lines: list[Line]) -> list[list[Segment]]:
    """The lines that stand over each other: between blank lines, the first of each voice, the second, and so on."""
    blocks: dict[tuple[int, int], list[Segment]] = {}
    for voice in bar.voices:
        seen: list[int] = []
        for segment in voice.segments:
            paragraph = sum(not line.text.strip() for line in lines[bar.where.number : segment.music.number])
            blocks.setdefault((paragraph, seen.count(paragraph)), []).append(segment)
            seen.append(paragraph)
    return list(blocks.values())


def _starts(bar: BarText, lines: list[Line]) -> dict[int, int]:
    """By line number, how far its voice has got. A line with no sound, such as a closing tweak, stands there."""
    starts = {}
    for voice in bar.voices:
        reached = 0
        for segment in voice.segments:
            starts[segment.music.number] = reached
            words = lines[segment.music.number - 1].words
            reached = max([reached, *(int(word.timing.end) for word in words if word.timing)])
    return starts


def _rows(segment: Segment, lines: list[Line], starts: dict[int, int]) -> Iterator[_Row]:
    music, line = segment.music, lines[segment.music.number - 1]
    words = [word for word in line.words if music.start <= word.start < music.stop]
    groove = words.pop(0).text if words and words[0].role == "groove" else ""
    first_jump = len(words)
    while first_jump and words[first_jump - 1].role == "jump":
        first_jump -= 1
    cells, jumps = _cells(words[:first_jump], starts[music.number]), _spaced(words[first_jump:])
    head, foot = "".join(line.text[: music.start].split()), line.text[music.stop :].strip()
    yield _Row(
        music.number - 1,
        head,
        [Cell(min([0, *(cell.onset for cell in cells)]) - 1, groove), *cells] if groove else cells,
        foot,
        groove,
        jumps,
    )
    struck = {int(word.timing.onset) for word in words if word.timing and word.kind in _STRUCK}
    for chant in segment.chants:
        opening, *words = lines[chant.number - 1].words
        ending = [word for word in words if word.role in ("quote", "chant")]
        syllables = _syllables(words[: len(words) - len(ending)], cells, struck)
        yield _Row(chant.number - 1, opening.text, syllables, _spaced(ending))


def _syllables(words: list[Word], sounds: list[Cell], struck: set[int]) -> list[Cell]:
    """`struck` are the onsets that take a syllable. Those after the last keep room for one."""
    syllables = _cells(words)
    if not (sounds and syllables):
        return syllables
    if syllables[0].onset < sounds[0].onset:  # it goes with several lines
        return [Cell(sounds[0].onset, _spaced(words))]
    syllables += [Cell(onset, " ") for onset in sorted(struck) if onset > syllables[-1].onset]
    glued = {sound.onset for sound in sounds if sound.glued}
    for syllable in syllables:
        syllable.floats = syllable.onset in glued and not syllable.glued
        if syllable.lead.endswith("-"):
            syllable.lead, syllable.word = syllable.lead[:-1], "-" + syllable.word
    return syllables


def _onsets(words: list[Word]) -> dict[int, int]:
    """By index, those of the words that get a column: later sounds, holds that stand apart, and closing tweaks."""
    sounds: dict[int, int] = {}
    latest = end = -1
    for index, word in enumerate(words):
        if word.timing and not word.timing.grace:
            end = max(end, int(word.timing.end))
            if int(word.timing.onset) > latest:
                latest = sounds[index] = int(word.timing.onset)
    if not sounds:
        return {}
    onsets, following = {}, end
    earlier = [*sounds.values()]
    for index, word in reversed(list(enumerate(words))):
        stands_apart = not index or word.start > words[index - 1].stop
        if index in sounds:
            following = onsets[index] = earlier.pop()
        elif word.role == "holds" and stands_apart:
            onset = following - sum(HOLDS.get(hold, 0) for hold in word.text) * TICKS_PER_QUARTER // QUARTER
            if onset < following and (not earlier or onset > earlier[-1]):
                following = onsets[index] = onset
        elif word.role == "tweak" and stands_apart and index == len(words) - 1 and end > latest:
            onsets[index] = end
    return dict(reversed(onsets.items()))


def _cells(words: list[Word], start: int = 0) -> list[Cell]:
    """Signs between two part at the first space."""
    onsets = _onsets(words)
    if not onsets:
        return [Cell(start, _spaced(words))] if words else []
    cells = [Cell(onset, words[index].text) for index, onset in onsets.items()]
    first, last = min(onsets), max(onsets)
    cells[0].lead = _spaced(words[: first + 1]).removesuffix(cells[0].word)
    cells[-1].tail = _spaced(words[last:]).removeprefix(cells[-1].word)
    for (left, right), (first, last) in zip(pairwise(cells), pairwise(onsets), strict=True):
        gap = next((at for at in range(first + 1, last + 1) if words[at].start > words[at - 1].stop), None)
        right.glued = gap is None
        left.tail = _spaced(words[first : gap or last]).removeprefix(left.word)
        right.lead = _spaced(words[gap or last : last + 1]).removesuffix(right.word)
    return cells


def _spaced(words: list[Word]) -> str:
    """With one space where there was any."""
    later = (" " * (word.start > before.stop) + word.text for before, word in pairwise(words))
    return words[0].text + "".join(later) if words else ""


def _jump_width(rows: list[_Row]) -> int:
    return max((len(row.jumps) + 1 for row in rows if row.jumps), default=0)


def _align(bar: BarText, blocks: list[list[_Row]], lines: list[Line], margins: int) -> list[tuple[int, int]]:
    """Returns each block's first and last column. As in the writer, a bar is lined up whole and then wrapped."""
    rows = {row.index: row for block in blocks for row in block}
    whole: dict[tuple[int, int], list[Cell]] = defaultdict(list)  # each voice and each of its chants
    for number, voice in enumerate(bar.voices):
        for segment in voice.segments:
            for verse, stretch in enumerate((segment.music, *segment.chants)):
                whole[number, verse] += rows[stretch.number - 1].cells
    ends = [word.timing.end for index in rows for word in lines[index].words if word.timing]
    bar_line = Cell(int(max(ends, default=0)) + 1, "")
    align([*whole.values(), [bar_line]], _TICKS_PER_COLUMN)
    edges = []
    for block in blocks:
        filled = [row.cells for row in block if row.cells]
        left = min((cells[0].start for cells in filled), default=0)
        right = max((cells[-1].stop for cells in filled), default=0)
        if len(blocks) == 1:  # the bar line stands where the next sound would, so that like bars are equally wide
            right = max(right, min(bar_line.column - 1, Options().width - margins - _jump_width(block)))
        edges.append((left, right))
    return edges
