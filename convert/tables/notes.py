"""A score as a table with a row for each note, in written order, with tied notes as one."""

from bisect import bisect_right
from collections.abc import Iterator
from itertools import accumulate
from typing import NamedTuple

from cnconvert.analysis.keys.centres import infer_centres
from cnconvert.analysis.rhythm.pickups import lead_in
from cnconvert.analysis.spelling.speller import spell
from cnconvert.analysis.tempo_map import with_fermatas, written_tempos
from cnconvert.analysis.ties import sounds
from cnconvert.model import Centre, Event, Lyric, Meter, Mode, Movement, Note, Score
from cnconvert.model.pitch import pitch_name
from cnconvert.model.walk import bar_index, with_graces
from cnconvert.notations.general_midi import drum
from cnconvert.tables.in_force import chords_of, key_name, meter_name, programs_of
from cnconvert.tables.played import Press, pair_presses

_DEGREES_BY_FIFTHS = "1526374"
_QUARTERS = Meter(1, 4)


class NoteRow(NamedTuple):
    """Numbers count from 1, and times from the start of the movement."""

    movement: int
    part: str
    part_number: int
    staff: int
    voice: int
    bar: int
    beat: float
    onset: float  # quarters
    length: float
    onset_seconds: float
    length_seconds: float
    pitch: int
    cents: float
    name: str
    degree: str
    kind: str
    velocity: int  # 0 where the note has none of its own
    lyric: str
    syllabic: str
    other_verses: str
    key: str
    meter: str
    chord: str
    program: int  # from 0
    played_onset: float  # seconds
    played_length: float


def note_rows(score: Score) -> list[NoteRow]:
    """By movement, onset, part, voice and pitch. Grace notes stand beside their host, in their own order."""
    rows: list[NoteRow] = []
    for number, movement in enumerate(score.movements, 1):
        rows += sorted(_Tabulator(movement, number).rows(), key=lambda row: (row.onset, row.part_number, row.voice))
    return rows


class _Tabulator:
    def __init__(self, movement: Movement, number: int) -> None:
        self._movement, self._number = movement, number
        self._spellings = spell(movement)
        self._centres = infer_centres(movement)
        self._keys = list(map(key_name, self._centres))
        self._tempos = written_tempos(movement)
        self._played_tempos = with_fermatas(self._tempos, movement)

    def rows(self) -> Iterator[NoteRow]:
        for part_number, part in enumerate(self._movement.parts, 1):
            self._part, self._part_number = part, part_number
            self._chords, self._programs = chords_of(part, self._movement), programs_of(part)
            lengths = {id(held.note): held.length for held in sounds(part)}
            presses = pair_presses(part, self._movement)
            for voice_number, voice in enumerate(part.voices, 1):
                for event in with_graces(voice):
                    struck = (note for note in event.notes if not note.tie_stop)
                    for note in struck:
                        length, press = lengths.get(id(note), 0), presses.written.get(id(note))
                        yield self._row(voice_number, event, note, length, press)
            yield from map(self._unwritten_row, presses.unwritten)

    def _unwritten_row(self, press: Press) -> NoteRow:
        tick = min(max(0, round(press.quarters * self._movement.resolution)), self._movement.end - 1)
        row = self._row(1, Event(tick, 0), Note(press.key, unpitched=press.drum), 0, press)
        return row._replace(kind="unwritten")

    def _row(self, voice: int, event: Event, note: Note, length: int, press: Press | None) -> NoteRow:
        movement, part = self._movement, self._part
        index = bar_index(movement.bars, event.onset)
        start, end = event.onset / movement.resolution, (event.onset + length) / movement.resolution
        seconds = self._tempos.seconds(start)
        played_onset, played_length = (press.onset, press.length) if press else self._played(note, start, end)
        spelling = None if note.unpitched else self._spellings.get(id(note), note.spelling)
        first, *others = sorted(event.lyrics, key=lambda lyric: lyric.verse) or [Lyric("")]
        if first.verse > 1:
            first, others = Lyric(""), [first, *others]
        return NoteRow(
            movement=self._number,
            part=part.name or f"Part {self._part_number}",
            part_number=self._part_number,
            staff=1 + (part.voices[voice - 1].staff if note.staff is None else note.staff),
            voice=voice,
            bar=movement.bars[index].number,
            beat=self._beat(index, event.onset),
            onset=start,
            length=length / movement.resolution,
            onset_seconds=seconds,
            length_seconds=self._tempos.seconds(end) - seconds,
            pitch=note.pitch,
            cents=note.cents,
            name=(note.name or drum(note.pitch).name) if note.unpitched else pitch_name(note.pitch, spelling),
            degree=_degree(spelling, self._centres[index]),
            kind=_kind(event, note),
            velocity=note.velocity or (press.velocity if press else 0),
            lyric=first.text,
            syllabic=first.syllabic.value if first.text else "",
            other_verses=" | ".join(f"{lyric.verse}. {lyric.text}" for lyric in others),
            key=self._keys[index],
            meter=meter_name(movement.bars[index].meter),
            chord=self._chords.at(event.onset),
            program=(part.instrument.kit or 0) if note.unpitched else self._programs.at(event.onset),
            played_onset=played_onset,
            played_length=played_length,
        )

    def _played(self, note: Note, start: float, end: float) -> tuple[float, float]:
        """The onset and length in seconds of a note that nobody was recorded playing."""
        if note.played:
            start, end = start + note.played.delay, start + note.played.delay + note.played.length
        onset = self._played_tempos.seconds(start)
        return onset, self._played_tempos.seconds(end) - onset

    def _beat(self, index: int, tick: int) -> float:
        """In felt beats, so that the second half of a 6/8 bar is beat 2. A pickup counts back from its bar line."""
        bars, resolution = self._movement.bars, self._movement.resolution
        meter = bars[index].meter or _QUARTERS
        lacking = lead_in(bars, index, resolution)
        whole_bars, units = divmod((tick - bars[index].start + lacking) * meter.unit / (4 * resolution), meter.beats)
        groups = meter.beat_groups()
        starts = list(accumulate(groups, initial=0))
        beat = bisect_right(starts, units) - 1
        return 1 + whole_bars * len(groups) + beat + (units - starts[beat]) / groups[beat]


def _degree(spelling: int | None, centre: Centre | None) -> str:
    """Within the mode's own scale: in A minor, C is `3` and G sharp `#7`."""
    if spelling is None or centre is None:
        return ""
    above_tonic = spelling - centre.tonic
    alter = (above_tonic + (centre.mode or Mode.MAJOR).fifths + 1) // 7
    return "#" * alter + "b" * -alter + _DEGREES_BY_FIFTHS[above_tonic % 7]


def _kind(event: Event, note: Note) -> str:
    return "silent" if note.silent else "grace" if event.grace else "unpitched" if note.unpitched else "note"
