"""Pedal marks.

A pedal goes down a little after the notes that it is written under, and comes up as the next are struck. A pianist's
foot is later and less regular than a program's, so its marks go to the bass notes and its changes are joined.
Where it hardly rests, scores say "con Ped." once, and so do we.
"""

from bisect import bisect_left, bisect_right

from cnconvert.model import Movement, Part, Pedal, Words
from cnconvert.model.walk import bar_index
from cnconvert.transcription.events import Ruler, nearest

_DELAY = 1 / 16  # quarters after its notes, at which a pedal goes down
_LATEST = 1.0  # and at the latest, when a pianist changes it
_SNAP = 0.5  # quarters within which a release moves to a note's edge
_CHANGE = 1.0  # a pianist's pedal that is up for no more quarters is changed
_DAB = 0.75  # one that is down for fewer only joins two notes, and is not written
_REST_BARS = 4  # without pedal, which end a pedalled passage
_PASSAGE_BARS = 8  # the fewest for which words stand
_MOST_BARS_A_CHANGE = 3  # on average, in such a passage
_LONG_BARS = 3  # a pedal that is held over so many bar lines is an effect, and keeps its line


def pedal_marks(
    presses: list[tuple[int, int]], part: Part, movement: Movement, ruler: Ruler, by_foot: bool
) -> list[Pedal]:
    quarter = movement.resolution
    lowest: dict[int, int] = {}
    for event in (event for voice in part.voices for event in voice.events):
        lowest[event.onset] = min(event.notes[0].pitch, lowest.get(event.onset, event.notes[0].pitch))
    onsets = sorted(lowest)
    edges = sorted({*onsets, *(event.end for voice in part.voices for event in voice.events)})
    pedals: list[Pedal] = []
    lifted = float("-inf")
    for down, up in presses:
        time = ruler.exactly(down) - _DELAY * quarter
        start = nearest(onsets, time)
        if by_foot:
            earliest = max(time - _LATEST * quarter, lifted - _SNAP * quarter)
            caught = onsets[bisect_left(onsets, earliest) : bisect_right(onsets, start)]
            start = min(reversed(caught), key=lowest.__getitem__, default=start)
        end = nearest(edges, lifted := ruler.exactly(up))
        if abs(end - ruler.near(up)) > _SNAP * quarter:
            end = min(ruler.near(up), movement.end)
        if pedals and start <= pedals[-1].onset:
            pedals[-1].end = max(end, pedals[-1].end)
        elif end > start:
            if pedals and start - pedals[-1].end <= by_foot * _CHANGE * quarter:
                pedals[-1].end = start
            pedals.append(Pedal(start, part.staves - 1, end))
    return [pedal for pedal in pedals if not by_foot or pedal.end - pedal.onset >= _DAB * quarter]


def with_words_for_steady_pedalling(pedals: list[Pedal], movement: Movement) -> list[Pedal | Words]:
    """Words take the place of the lines in each long pedalled passage."""

    def bars_between(start: int, end: int) -> int:
        return bar_index(movement.bars, end) - bar_index(movement.bars, start)

    passages: list[list[Pedal]] = []
    for pedal in pedals:
        if not passages or bars_between(passages[-1][-1].end, pedal.onset) > _REST_BARS:
            passages.append([])
        passages[-1].append(pedal)
    marks: list[Pedal | Words] = []
    for passage in passages:
        start, end, staff = passage[0].onset, passage[-1].end, passage[0].staff
        long = [pedal for pedal in passage if bars_between(pedal.onset, pedal.end - 1) >= _LONG_BARS]
        bars = bars_between(start, end - 1) + 1
        if bars < _PASSAGE_BARS or bars > _MOST_BARS_A_CHANGE * (len(passage) - len(long)):
            marks += passage
            continue
        marks += [Words(start, staff, "con Ped.", below=True), *long]
        if bars_between(end, movement.end - 1) > _REST_BARS:
            marks.append(Words(end, staff, "senza Ped.", below=True))
    return marks
